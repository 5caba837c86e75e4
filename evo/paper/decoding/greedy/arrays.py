"""The arrays that the decoders read and write, bundled for Numba. Days count from 0."""

from typing import NamedTuple

import numpy as np

from dairy.instance import Floats, Instance, Ints

NOTHING = 1e-7
"""A quantity this small is rounding noise."""
_MOST_COPIED = 10_000_000


class Plant(NamedTuple):
    """The production side of an instance."""

    split_lots: bool
    split_families: bool
    line_order: Ints  # the order in which PBD takes the lines
    family: Ints  # [products]
    recipe: Ints  # [products]
    members: Ints  # products by family, and within one by falling shortage cost
    first_member: Ints  # [families + 1], into `members`
    makers: Floats  # [products]: the number of lines that PBA splits a need over
    rate: Floats  # [lines, products]
    setup_minutes: Floats  # [lines, products]
    changeover_minutes: Floats  # [lines, families, families]
    ready: Floats  # [days, lines, families]
    deadline: Floats  # [days, lines]
    regular_minutes: Floats  # [days]
    capacity: Floats  # [days]
    min_lot: Floats  # [products]
    max_lot: Floats  # [products]
    min_batch: Floats  # [days, recipes]
    max_batch: Floats  # [days, recipes]
    pallets_per_unit: Floats  # [products]
    base_per_unit: Floats  # [products]


class Prices(NamedTuple):
    """What production costs."""

    unit: Floats  # [products]
    batch: Floats  # [days, recipes]
    line: Floats  # [days, lines]
    changeover: Floats  # [days, lines, families, families]
    overtime: Floats  # [days]


class Store(NamedTuple):
    """The cold store. A cohort is the goods of one day: opening stock first, then each day of the plan."""

    cooling_days: int
    capacity: float
    made_day: Ints  # [cohorts]
    opening: Floats  # [opening cohorts, products]
    ships_from: Ints  # [cohorts, products]: the first day on which the goods may ship
    ships_before: Ints  # [cohorts, products]: the day after the last
    max_age: Ints  # [products]: the age at which goods are written off
    holding_cost: Floats  # [days, products]
    waste_cost: Floats  # [products]
    orders: Floats  # [days, products]


class Distribution(NamedTuple):
    """The distribution side of an instance. Place `c + 1` is center `c`."""

    demand: Floats  # [days, centers, products]
    order_size: Floats  # [days, centers]
    shortage_cost: Floats  # [centers, products]
    all_short: float  # the cost of delivering nothing
    urgent_centers: Ints  # [products, centers], by falling shortage cost, then rising transport cost
    urgent_products: Ints  # [centers, products], by falling shortage cost
    min_load: Floats  # [vehicles]
    max_load: Floats  # [vehicles]
    fixed_cost: Floats  # [vehicles]
    network: Ints  # [vehicles]
    trip_cost: Floats  # [networks, places, places]
    load_cost: Floats  # [networks, places, places]


class Output(NamedTuple):
    """A decoder's lots, with running totals."""

    quantity: Floats  # [days, lines, products]
    sequence: Ints  # [days, lines, families]: the families in running order
    length: Ints  # [days, lines]: how much of `sequence` is in use
    end: Floats  # [days, lines]
    made: Floats  # [days, products]
    batch: Floats  # [days, recipes]
    total: Floats  # [days]
    pallets: Floats  # [days]: taken by that day's output


class Needs(NamedTuple):
    """What production looks ahead to, assuming that every order ships."""

    uncovered: Floats  # [days, products]: orders that no goods are set aside for
    held: Floats  # [days]: pallets taken by goods of earlier days
    share: Floats  # [products]: the most that one line makes today
    cursor: Ints  # [lines]: the next gene to read
    tried: Ints  # [families]: 1 for those that this line has read today


class Stock(NamedTuple):
    """The store while the days go by."""

    on_hand: Floats  # [cohorts, products]
    oldest: Ints  # [products]: the first cohort that may hold goods
    shipped: Floats  # [days, products]
    available: Floats  # [products]: fit to ship today and not yet loaded


class Tours(NamedTuple):
    """A decoder's routes."""

    stops: Ints  # [days, vehicles, centers]
    length: Ints  # [days, vehicles]
    deliveries: Floats  # [days, centers, products]; valid for the centers that are visited
    wanted: Floats  # [centers, products]: the most to leave there today
    visited: Ints  # [centers]
    turn: Floats  # [vehicles]: the lowest leaves first


class Problem(NamedTuple):
    plant: Plant
    prices: Prices
    store: Store
    roads: Distribution


class Draft(NamedTuple):
    """The work space of a decoder, which holds its plan afterwards."""

    output: Output
    needs: Needs
    stock: Stock
    tours: Tours


def problem_of(instance: Instance, line_order: Ints) -> Problem:
    """The instance as the kernels take it."""
    prices = Prices(
        unit=_own(instance.products.unit_cost),
        batch=_own(instance.recipes.batch_cost),
        line=_own(instance.line_day_cost),
        changeover=_own(instance.lines.changeover_cost),
        overtime=_own(instance.calendar.overtime_cost),
    )
    return Problem(_plant(instance, line_order), prices, _store(instance), _roads(instance))


def empty_draft(problem: Problem) -> Draft:
    """A work space of the right shape."""
    days, lines, families = problem.plant.ready.shape
    (centers, products), vehicles = problem.roads.shortage_cost.shape, len(problem.roads.max_load)

    def reals(*shape: int) -> Floats:
        return np.zeros(shape)

    def indices(*shape: int) -> Ints:
        return np.zeros(shape, dtype=np.int64)

    return Draft(
        Output(
            quantity=reals(days, lines, products),
            sequence=indices(days, lines, families),
            length=indices(days, lines),
            end=reals(days, lines),
            made=reals(days, products),
            batch=reals(*problem.plant.min_batch.shape),
            total=reals(days),
            pallets=reals(days),
        ),
        Needs(reals(days, products), reals(days), reals(products), indices(lines), indices(families)),
        Stock(
            on_hand=reals(len(problem.store.made_day), products),
            oldest=indices(products),
            shipped=reals(days, products),
            available=reals(products),
        ),
        Tours(
            stops=indices(days, vehicles, centers),
            length=indices(days, vehicles),
            deliveries=reals(days, centers, products),
            wanted=reals(centers, products),
            visited=indices(centers),
            turn=reals(vehicles),
        ),
    )


def draft_copy(draft: Draft) -> Draft:
    """A copy of the plan in a work space, which shares the parts that only decoding needs."""
    output, tours = Output._make(map(np.copy, draft.output)), Tours._make(map(np.copy, draft.tours))
    return Draft(output, draft.needs, draft.stock, tours)


def _own(array: np.ndarray) -> np.ndarray:
    """A writable copy in C order, so that every instance has the same Numba type."""
    return np.array(array, order="C")


def _plant(instance: Instance, line_order: Ints) -> Plant:
    family, lines = instance.family_of_product, instance.lines
    members = np.lexsort((-instance.centers.shortage_cost.mean(axis=0), family))
    splits = instance.split_lots and instance.split_families
    return Plant(
        split_lots=instance.split_lots,
        split_families=instance.split_families,
        line_order=line_order,
        family=_own(family),
        recipe=_own(instance.recipe_of_product),
        members=members,
        first_member=np.searchsorted(family[members], np.arange(len(instance.families.name) + 1)),
        makers=np.maximum((lines.rate > 0).sum(axis=0) * splits, 1.0),
        rate=_own(lines.rate),
        setup_minutes=_own(lines.setup_minutes),
        changeover_minutes=_own(lines.changeover_minutes),
        ready=_own(instance.ready_minute[:, :, instance.recipe_of_family]),
        deadline=_own(instance.line_deadline),
        regular_minutes=_own(instance.calendar.regular_minutes),
        capacity=_own(instance.calendar.plant_capacity),
        min_lot=_own(instance.products.min_lot),
        max_lot=_own(instance.products.max_lot),
        min_batch=_own(instance.recipes.min_batch),
        max_batch=_own(instance.recipes.max_batch),
        pallets_per_unit=_own(instance.products.pallets_per_unit),
        base_per_unit=_own(instance.products.base_per_unit),
    )


def _store(instance: Instance) -> Store:
    opening_days = sorted({row.made_day - 1 for row in instance.opening_stock})
    opening = np.zeros((len(opening_days), len(instance.products.name)))
    for row in instance.opening_stock:
        opening[opening_days.index(row.made_day - 1), instance.position["products"][row.product]] += (
            row.quantity
        )
    made_days = [*opening_days, *range(instance.days)]
    windows = [
        [instance.shipping_days(made, product) for product in range(opening.shape[1])] for made in made_days
    ]
    return Store(
        cooling_days=instance.cooling_days,
        capacity=instance.storage_capacity,
        made_day=np.array(made_days, dtype=np.int64),
        opening=opening,
        ships_from=np.array([[days.start for days in cohort] for cohort in windows], dtype=np.int64),
        ships_before=np.array([[days.stop for days in cohort] for cohort in windows], dtype=np.int64),
        max_age=_own(instance.max_age),
        holding_cost=_own(instance.products.holding_cost),
        waste_cost=_own(instance.products.waste_cost),
        orders=_own(instance.centers.demand.sum(axis=1)),
    )


def _roads(instance: Instance) -> Distribution:
    centers, vehicles = instance.centers, instance.vehicles
    from_plant = transport_costs(instance)[:, 0, 1:].mean(axis=0)
    urgent_centers = [np.lexsort((from_plant, -costs)) for costs in centers.shortage_cost.T]
    return Distribution(
        demand=_own(centers.demand),
        order_size=_own(centers.demand.sum(axis=2)),
        shortage_cost=_own(centers.shortage_cost),
        all_short=float((centers.demand * centers.shortage_cost).sum()),
        urgent_centers=np.array(urgent_centers),
        urgent_products=_own(np.argsort(-centers.shortage_cost, axis=1, kind="stable")),
        min_load=_own(vehicles.min_load),
        max_load=_own(vehicles.max_load),
        fixed_cost=_own(vehicles.fixed_cost),
        network=_own(instance.networks.of_vehicle),
        trip_cost=_own(instance.networks.trip),
        load_cost=_own(instance.networks.haul),
    )


def transport_costs(instance: Instance) -> Floats:
    """`[vehicles, places, places]`: an arc's cost with the mean order of a center and day on board."""
    sizes = instance.centers.demand.sum(axis=2)
    typical = sizes.sum() / max(np.count_nonzero(sizes), 1)
    networks = instance.networks
    costs, shape = (
        networks.trip + typical * networks.haul,
        (len(networks.of_vehicle), *networks.trip.shape[1:]),
    )
    if len(costs) == 1 and np.prod(shape) > _MOST_COPIED:
        return np.broadcast_to(costs, shape)  # A view costs one more compilation, so small ones are copied.
    return _own(costs[networks.of_vehicle])
