"""The replay of one layout, compiled, with the gradient of its cost by every quantity.

The gradient is that of each sample's path (infinitesimal perturbation analysis).
The simulation knows no constraints of the user's, so plans are ranked by the replay itself.
"""

from typing import Any, NamedTuple

import numpy as np

from dairy.instance import QUANTITIES, Floats, Ints
from dairy.support.jit import inlined, kernel
from evo.stochastic.layout import Layout
from evo.stochastic.tape import ZERO, Tape, charge, least, new_tape, number, plus, positive, rewind


class _Plant(NamedTuple):
    lot_cohort: Ints
    lot_cost: Floats
    first_cohort: Ints  # [products + 1]
    made: Ints
    end: Ints
    opening: Floats
    keeping: Floats  # [cohorts]: the cost of a unit that is never shipped
    shipping: Floats  # [cohorts, days]: what shipping it changes in that
    product: Ints
    ship_group: Ints
    ship_cohort: Ints
    ship_day: Ints
    first_shipment: Ints  # [days + 1]
    target: Floats  # [products, days]: the safety stock
    safety_cost: Floats
    first_night: Ints  # [products + 1], into `nights`
    nights: Ints  # those with a safety stock
    cooling: int


class _Road(NamedTuple):
    capacity: Floats
    load: Floats
    trip: Ints
    center: Ints
    price: Floats  # [visits, products]: of delivering a unit
    gain: Floats  # [visits, products]
    first_drop: Ints  # [cells + 1], into `drops`
    drops: Ints
    drop_visit: Ints
    drop_group: Ints
    first_turn: Ints  # [days + 1], into `turns`
    turns: Ints  # (visit, product), in the order in which spare goods are offered


class _Centers(NamedTuple):
    net_demand: Floats
    opening: Floats
    opening_left: Floats
    early: Ints
    oldest: Ints
    shortage_cost: Floats
    holding_cost: Floats


class _Nodes(NamedTuple):
    """The state of a sample."""

    spare: Ints  # [cohorts]
    evening: Ints  # [products, days]
    held: Ints  # [centers, products]
    short: Ints
    room: Ints  # [trips]
    unwanted: Ints  # [groups]


class Simulated(NamedTuple):
    costs: Floats
    """`[samples]`, without the costs of the layout and of overtime."""
    gradient: Floats
    """Of their mean."""
    loads: Floats
    """`[samples, visits]`"""
    delivered: Floats
    """`[samples, days, products]`"""


class Simulation:
    """The layout's instance has its prices folded."""

    def __init__(self, layout: Layout) -> None:
        self._layout, instance, centers = layout, layout.instance, layout.instance.centers
        prices = {
            name: np.broadcast_to(instance.prices.get(name, 0.0), [instance.size[axis] for axis in kind.axes])
            for name, kind in QUANTITIES.items()
        }
        self._plant, self._road = _plant(layout, prices), _road(layout, prices)
        arrays = (
            *(instance.net_demand, centers.opening_stock, instance.opening_stock_left),
            *(centers.early_days.astype(np.int64), instance.center_max_age),
            *(centers.shortage_cost + prices["short"], centers.holding_cost),
        )
        self._centers = _Centers(*(np.array(each, order="C") for each in arrays))
        plant, days = self._plant, instance.days
        a_step = 10 + 3 * int(np.diff(plant.first_night).max())
        takes = len(self._road.turns) * max(int(np.diff(plant.first_cohort).max()), 1)
        cells = centers.demand.size * (10 + 3 * min(int(centers.early_days.max()), days))
        self._tape = new_tape(
            cells + a_step * (takes + 2 * layout.size + len(plant.made) + days * len(plant.target))
        )

    def run(self, values: Floats, demands: Floats, *, unlimited_trucks: bool = False) -> Simulated:
        layout, road, count = self._layout, self._road, len(demands)
        if unlimited_trucks:
            road = road._replace(capacity=road.capacity + np.inf)
        days, centers, products = demands.shape[1:]
        sizes = len(self._plant.made), (products, days), (centers, products), (centers, products)
        nodes = _Nodes(*(np.zeros(size, np.int64) for size in (*sizes, len(road.capacity), layout.groups)))
        out = Simulated(
            np.zeros(count),
            np.zeros(layout.size),
            np.zeros((count, len(road.trip))),
            np.zeros((count, days, products)),
        )
        _simulate(
            self._tape, self._plant, road, self._centers, nodes, values, np.ascontiguousarray(demands), out
        )
        return out


def _starts(sorted_keys: Ints, count: int) -> Ints:
    return np.searchsorted(sorted_keys, np.arange(count + 1))


def _plant(layout: Layout, prices: dict[str, Floats]) -> _Plant:
    instance, products = layout.instance, layout.instance.products
    keeping = layout.keeping(products.holding_cost + prices["stock"], products.waste_cost + prices["waste"])
    ages = np.arange(instance.days) - layout.cohort_day[:, None]
    guarded, nights = np.nonzero((products.safety_stock * products.safety_cost).T)
    arrays = (
        layout.lot_cohort,
        (products.unit_cost + prices["made"])[layout.lot_day, layout.lot_line, layout.lot_product],
        _starts(layout.cohort_product, len(products.name)),
        *(layout.cohort_day, layout.cohort_end, layout.cohort_opening),
        *(keeping[:, 0], prices["age"].T[layout.cohort_product] * ages - keeping, layout.cohort_product),
        *(layout.ship_group, layout.ship_cohort, layout.ship_day, _starts(layout.ship_day, instance.days)),
        *(products.safety_stock.T, products.safety_cost, _starts(guarded, len(products.name)), nights),
    )
    return _Plant._make([*(np.array(each, order="C") for each in arrays), instance.cooling_days])


def _road(layout: Layout, prices: dict[str, Floats]) -> _Road:
    instance, day, center = layout.instance, layout.visit_day, layout.visit_center
    load, shape = instance.products.load_per_unit, instance.centers.demand.shape
    haul = np.outer(layout.visit_haul, load)
    by_km = np.outer(prices["load_km"][day, layout.visit_vehicle] * layout.visit_km, load)
    gain = instance.centers.shortage_cost[center] - haul
    visit, product = np.nonzero(gain > 0)
    turns = np.lexsort((center[visit], -gain[visit, product], day[visit]))
    cells = np.ravel_multi_index(layout.drop_cell, shape)
    drops = np.argsort(cells, kind="stable")
    arrays = (
        *(instance.vehicles.max_load[layout.trip_vehicle], load, layout.visit_trip, center),
        *(haul + by_km + prices["delivered"][day, center], gain),
        *(_starts(cells[drops], instance.centers.demand.size), drops, layout.drop_visit, layout.drop_group),
        *(_starts(day[visit][turns], instance.days), np.stack([visit, product], axis=1)[turns]),
    )
    return _Road(*(np.array(each, order="C") for each in arrays))


@kernel
def _simulate(
    tape: Tape,
    plant: _Plant,
    road: _Road,
    centers: _Centers,
    nodes: _Nodes,
    values: Floats,
    demands: Floats,
    out: Simulated,
) -> None:
    """Quantity `k` is node `k + 1`. What all samples share stays on the tape until the last is done."""
    tape.size[0], tape.cost[0] = 1, 0.0
    for value in values:
        number(tape, value)
    first_drop = 1 + len(plant.lot_cohort)
    first_shipment = first_drop + len(road.drops)
    _stock(tape, plant, nodes, first_shipment)
    planned, ahead = _planned(tape, road, centers, first_drop)
    spare, evening, shared, cost = nodes.spare.copy(), nodes.evening.copy(), tape.size[0], tape.cost[0]
    for at in range(shared):
        tape.slope[at] *= len(demands)
    for sample in range(len(demands)):
        tape.cost[0] = cost
        _begin(tape, road, centers, nodes, spare, evening)
        for day in range(demands.shape[1]):
            loads, delivered = out.loads[sample], out.delivered[sample, day]
            _deliver(
                tape,
                road,
                centers,
                nodes,
                day,
                demands[sample, day],
                planned,
                ahead,
                first_drop,
                loads,
                delivered,
            )
            _release(tape, plant, nodes, day, first_shipment)
            _top_up(tape, plant, road, centers, nodes, day, loads, delivered)
            for center in range(demands.shape[2]):
                for product in range(demands.shape[3]):
                    charge(tape, nodes.short[center, product], centers.shortage_cost[day, center, product])
                    charge(tape, nodes.held[center, product], centers.holding_cost[center, product])
        _charge_safety(tape, plant, nodes)
        out.costs[sample] = tape.cost[0]
        rewind(tape, shared)
    rewind(tape, 1 + len(values))
    for at in range(len(values)):
        out.gradient[at] = tape.slope[1 + at] / len(demands)


@inlined
def _stock(tape: Tape, plant: _Plant, nodes: _Nodes, first_shipment: int) -> None:
    """The goods that no planned shipment needs."""
    for cohort in range(len(plant.made)):
        if plant.opening[cohort]:
            _add(
                tape, plant, nodes, cohort, 0, number(tape, plant.opening[cohort]), 1.0, plant.keeping[cohort]
            )
    for lot, cohort in enumerate(plant.lot_cohort):
        _add(
            tape,
            plant,
            nodes,
            cohort,
            plant.made[cohort],
            1 + lot,
            1.0,
            plant.keeping[cohort] + plant.lot_cost[lot],
        )
    for at, cohort in enumerate(plant.ship_cohort):
        day = plant.ship_day[at]
        _add(tape, plant, nodes, cohort, day, first_shipment + at, -1.0, plant.shipping[cohort, day])


@inlined
def _add(
    tape: Tape, plant: _Plant, nodes: _Nodes, cohort: int, day: int, units: int, sign: float, price: float
) -> None:
    """Put goods in the store from that day on, or take them out."""
    product = plant.product[cohort]
    nodes.spare[cohort] = plus(tape, nodes.spare[cohort], units, sign)
    charge(tape, units, price)
    for at in range(plant.first_night[product], plant.first_night[product + 1]):
        night = plant.nights[at]
        if max(day, plant.made[cohort]) <= night < plant.end[cohort]:
            nodes.evening[product, night] = plus(tape, nodes.evening[product, night], units, sign)


@kernel
def _planned(tape: Tape, road: _Road, centers: _Centers, first_drop: int) -> tuple[Ints, Ints]:
    """By day, center and product: the planned delivery, and the evening stock that the plan has there."""
    shape = centers.net_demand.shape
    planned, ahead, unused = np.zeros(shape, np.int64), np.zeros(shape, np.int64), np.zeros(shape, np.int64)
    for at, (day, center, product) in enumerate(np.ndindex(shape)):
        cell: Any = day, center, product
        for drop in road.drops[road.first_drop[at] : road.first_drop[at + 1]]:
            planned[cell] = plus(tape, planned[cell], first_drop + drop, 1.0)
        early = centers.early[center]
        if early:
            unused[cell], unmet = planned[cell], number(tape, centers.net_demand[cell])
            ahead[cell] = number(tape, centers.opening_left[cell]) if centers.opening_left[cell] else ZERO
            for arrived in range(max(day - early, 0), day + 1):
                goods = unused[arrived, center, product]
                used = least(tape, goods, unmet)
                unused[arrived, center, product], unmet = (
                    plus(tape, goods, used, -1.0),
                    plus(tape, unmet, used, -1.0),
                )
                if day - arrived < early and day < shape[0] - 1:
                    ahead[cell] = plus(tape, ahead[cell], unused[arrived, center, product], 1.0)
    return planned, ahead


@inlined
def _begin(tape: Tape, road: _Road, centers: _Centers, nodes: _Nodes, spare: Ints, evening: Ints) -> None:
    for cohort, node in enumerate(spare):
        nodes.spare[cohort] = node
    for product, night in np.ndindex(evening.shape):
        nodes.evening[product, night] = evening[product, night]
    for center, product in np.ndindex(nodes.held.shape):
        cell: Any = center, product
        nodes.held[cell] = number(tape, centers.opening[cell]) if centers.opening[cell] else ZERO
    for trip, capacity in enumerate(road.capacity):
        nodes.room[trip] = number(tape, capacity)
    for group in range(len(nodes.unwanted)):
        nodes.unwanted[group] = ZERO


@inlined
def _deliver(
    tape: Tape,
    road: _Road,
    centers: _Centers,
    nodes: _Nodes,
    day: int,
    orders: Floats,
    planned: Ints,
    ahead: Ints,
    first_drop: int,
    loads: Floats,
    delivered: Floats,
) -> None:
    """Each center gets its planned goods, as far as it wants them."""
    for at, (center, product) in enumerate(np.ndindex(orders.shape)):
        cell: Any = center, product
        offered, kept = planned[day, center, product], ahead[day, center, product]
        open_order = plus(tape, number(tape, orders[cell]) if orders[cell] else ZERO, nodes.held[cell], -1.0)
        wanted = plus(tape, open_order, kept, 1.0)
        received = least(tape, positive(tape, wanted), offered)
        if received == wanted:
            nodes.short[cell], nodes.held[cell] = ZERO, kept
        else:
            lacking = plus(tape, open_order, received, -1.0)
            nodes.short[cell] = positive(tape, lacking)
            nodes.held[cell] = plus(tape, ZERO, lacking, -1.0) if tape.value[lacking] < 0 else ZERO
        first, last = road.first_drop[day * orders.size + at], road.first_drop[day * orders.size + at + 1]
        if first < last:
            group = road.drop_group[road.drops[first]]
            nodes.unwanted[group] = plus(
                tape, nodes.unwanted[group], plus(tape, offered, received, -1.0), 1.0
            )
        for drop in road.drops[first:last]:
            left = least(tape, received, first_drop + drop)
            received = plus(tape, received, left, -1.0)
            _carry(tape, road, nodes, road.drop_visit[drop], product, left, loads, delivered)


@inlined
def _carry(
    tape: Tape,
    road: _Road,
    nodes: _Nodes,
    visit: int,
    product: int,
    units: int,
    loads: Floats,
    delivered: Floats,
) -> None:
    trip = road.trip[visit]
    nodes.room[trip] = plus(tape, nodes.room[trip], units, -road.load[product])
    charge(tape, units, road.price[visit, product])
    loads[visit] += tape.value[units] * road.load[product]
    delivered[product] += tape.value[units]


@inlined
def _release(tape: Tape, plant: _Plant, nodes: _Nodes, day: int, first_shipment: int) -> None:
    """What was not wanted becomes spare, the newest goods first."""
    for at in range(plant.first_shipment[day + 1] - 1, plant.first_shipment[day] - 1, -1):
        group, cohort = plant.ship_group[at], plant.ship_cohort[at]
        kept = least(tape, nodes.unwanted[group], first_shipment + at)
        nodes.unwanted[group] = plus(tape, nodes.unwanted[group], kept, -1.0)
        _add(tape, plant, nodes, cohort, day, kept, 1.0, -plant.shipping[cohort, day])


@inlined
def _top_up(
    tape: Tape,
    plant: _Plant,
    road: _Road,
    centers: _Centers,
    nodes: _Nodes,
    day: int,
    loads: Floats,
    delivered: Floats,
) -> None:
    """Spare goods fill what is short, the dearest shortage and the oldest goods first."""
    for turn in range(road.first_turn[day], road.first_turn[day + 1]):
        visit, product = road.turns[turn, 0], road.turns[turn, 1]
        center, trip = road.center[visit], road.trip[visit]
        if nodes.short[center, product] == ZERO or nodes.room[trip] == ZERO:
            continue
        fitting = plus(tape, ZERO, nodes.room[trip], 1 / road.load[product])
        wanted, taken = least(tape, nodes.short[center, product], fitting), ZERO
        is_full = wanted == fitting
        for cohort in range(plant.first_cohort[product], plant.first_cohort[product + 1]):
            is_fresh = plant.cooling <= day - plant.made[cohort] <= centers.oldest[center, product]
            if is_fresh and nodes.spare[cohort] != ZERO and wanted != ZERO:
                more = least(tape, wanted, nodes.spare[cohort])
                more = _above_safety(tape, plant, nodes, cohort, day, more, road.gain[visit, product])
                _add(tape, plant, nodes, cohort, day, more, -1.0, plant.shipping[cohort, day])
                wanted, taken = plus(tape, wanted, more, -1.0), plus(tape, taken, more, 1.0)
        nodes.short[center, product] = plus(tape, nodes.short[center, product], taken, -1.0)
        _carry(tape, road, nodes, visit, product, taken, loads, delivered)
        if is_full and wanted == ZERO:
            nodes.room[trip] = ZERO


@inlined
def _above_safety(
    tape: Tape, plant: _Plant, nodes: _Nodes, cohort: int, day: int, units: int, gain: float
) -> int:
    """The part of `units` that may ship. The safety stock is drawn on only for a greater gain."""
    product, count = plant.product[cohort], 0
    nights = plant.nights[plant.first_night[product] : plant.first_night[product + 1]]
    for night in nights:
        count += day <= night < plant.end[cohort]
    if gain <= plant.safety_cost[product] * count:
        for night in nights:
            if day <= night < plant.end[cohort]:
                above = plus(
                    tape, nodes.evening[product, night], number(tape, plant.target[product, night]), -1.0
                )
                units = least(tape, units, positive(tape, above))
    return units


@inlined
def _charge_safety(tape: Tape, plant: _Plant, nodes: _Nodes) -> None:
    for product, cost in enumerate(plant.safety_cost):
        for night in plant.nights[plant.first_night[product] : plant.first_night[product + 1]]:
            below = plus(
                tape, number(tape, plant.target[product, night]), nodes.evening[product, night], -1.0
            )
            charge(tape, positive(tape, below), cost)
