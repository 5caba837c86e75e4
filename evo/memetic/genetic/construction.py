"""First layouts: one built from nothing, and what still fits of a given plan."""

import math
from contextlib import nullcontext

import numpy as np

from dairy import Plan
from dairy.evaluation.checker import known_part
from dairy.instance import Floats, Ints
from evo.memetic.data.sequences import from_lists
from evo.memetic.genetic.mutation import Resizer
from evo.memetic.search.local_search import Improver
from evo.memetic.search.state import Workbench

_STILL_FILLING = 0.97
_SIZED_SHARE = 0.8
"""How often lot sizing lays out the first lots, where the plant is large enough for its orders."""
_MANY_LOTS = 160
"""Days times products to supply, past which adding the lots one move at a time takes too long."""


def construct(improver: Improver, resizer: Resizer) -> None:
    """Route the orders that the plant might fill, then add the lots that those routes pay for."""
    bench = improver.bench
    demand, stops = bench.instance.centers.demand, bench.stops.copy()
    supplied = _supplied_share(bench)
    for day in bench.route_days:
        if supplied[day].any() and not improver.budget.expired():
            goods = _concentrated(bench, demand[day] * (supplied[day] > 0), supplied[day].max())
            stops[day] = improver.router.routes_for(goods, stops[day], 20 * len(goods), 0.3)
    bench.offer(bench.lots, stops, math.inf)
    share = supplied.max()
    if share * len(bench.lot_days) * demand.shape[2] > _MANY_LOTS:
        _adopt_day_by_day(improver, _sized_lots(resizer))
    elif share == 1 and bench.rng.random() < _SIZED_SHARE:
        bench.adopt_lots(_sized_lots(resizer))
    _fill(improver, scarce=share < 1)


def _sized_lots(resizer: Resizer) -> Ints:
    instance, rng = resizer.bench.instance, resizer.bench.rng
    recipes = np.concatenate([rng.permutation(len(instance.recipes.name)) for _ in range(3)])
    return resizer.resized(recipes, range(instance.days))


def _adopt_day_by_day(improver: Improver, lots: Ints) -> None:
    """All at once would be one solve of seconds, with no look at the clock."""
    bench = improver.bench
    for day in bench.lot_days[::-1]:
        if not improver.budget.expired():
            bench.adopt_lots(np.concatenate([bench.lots[:day], lots[day:]]))


def _fill(improver: Improver, scarce: bool) -> None:
    """Anneal at one temperature, for as long as that saves much."""
    bench, before = improver.bench, math.inf
    days, _, products = bench.instance.centers.demand.shape
    moves = 10 * len(bench.lot_days) * products
    while bench.cost < _STILL_FILLING * before:
        before, temperature, crowded = bench.cost, 0.1 * bench.stake(), bench.crowded
        route_moves = moves if scarce and not crowded else 0
        with bench.lots_only() if crowded else nullcontext():
            improver.anneal(range(days), temperature, temperature, moves, route_moves, steps=1)
        # On a small plant, a batch below its minimum is often the first step to the best plan.
        if len(bench.lot_days) * products > _MANY_LOTS:
            bench.cancel_undersized()


def _concentrated(bench: Workbench, orders: Floats, share: float) -> Floats:
    """About that share of the orders. Scarce goods go to fewer centers, lest no stop be worth making."""
    ordering = bench.rng.permutation(np.flatnonzero(orders.any(axis=1)))
    served = ordering[: math.ceil(len(ordering) * min(2 * math.sqrt(share), 1))]
    goods = np.zeros(orders.shape)
    goods[served] = orders[served] * min(share * len(ordering) / len(served), 1)
    return goods


def _supplied_share(bench: Workbench) -> Floats:
    """`[days, products]`: a rough, slightly random share of the orders that could be filled."""
    instance, model = bench.instance, bench.model
    possible = np.maximum(model.plant.lots.most, 0)
    capacity = np.minimum(possible.max(axis=2).sum(axis=1), instance.calendar.plant_capacity).sum()
    capacity += sum(row.quantity for row in instance.opening_stock)
    share = min(capacity * bench.rng.uniform(1, 1.6) / max(instance.centers.demand.sum(), 1e-12), 1.0)
    source, product, day = model.shipping.T
    has_goods = model.sources.opening > 0
    has_goods[: instance.days] = possible.any(axis=1)
    reachable = np.zeros((instance.days, possible.shape[2]))
    np.maximum.at(reachable, (day, product), has_goods[source, product])
    return share * reachable


def adopt(bench: Workbench, plan: Plan) -> None:
    """Take over a plan's layout, which may be out of date: routes or lines that cannot run are left out."""
    lots, stops = _layout(bench, plan)
    bench.offer(bench.lots, stops, math.inf)
    bench.adopt_lots(lots)


def _layout(bench: Workbench, plan: Plan) -> tuple[Ints, Ints]:
    instance = bench.instance
    known, _ = known_part(instance, plan)
    position, family = instance.position, instance.family_of_product
    runs: list[list[list[int]]] = [[[] for _ in instance.lines.name] for _ in range(instance.days)]
    for lot in known.lots:
        line, product = position["lines"][lot.line], position["products"][lot.product]
        run = runs[lot.day - 1][line]
        if product not in run and bench.model.plant.lots.most[lot.day - 1, line, product] >= 0:
            siblings = [at for at, other in enumerate(run, start=1) if family[other] == family[product]]
            run.insert(max(siblings, default=len(run)), product)
    routes: list[list[list[int]]] = [[[] for _ in instance.vehicles.name] for _ in range(instance.days)]
    for route in known.routes:
        for stop in route.stops:
            place = position["centers"][stop.center] + 1
            if not any(place in other for other in routes[route.day - 1]):
                routes[route.day - 1][position["vehicles"][route.vehicle]].append(place)
    return from_lists(runs, bench.lots.shape), from_lists(routes, bench.stops.shape)
