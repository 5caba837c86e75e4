"""A first layout, built from nothing."""

import math
from contextlib import nullcontext

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.genetic.mutation import Resizer
from evo.memetic.genetic.parameters import GENETIC
from evo.memetic.search.local_search import LocalSearch
from evo.memetic.search.router import geometric
from evo.memetic.search.state import SearchState

_STILL_FILLING = 0.97
_MANY_LOTS = 160
"""Days times products to supply, past which adding the lots one move at a time takes too long."""


def construct(search: LocalSearch, resizer: Resizer) -> None:
    """Route the orders that the plant might fill, then add the lots that those routes pay for."""
    state = search.state
    demand, supplied = _on_open_days(state), _supplied_share(state)
    goods = np.zeros(demand.shape)
    for day in np.flatnonzero(supplied.any(axis=1)):
        goods[day] = _concentrated(state, demand[day] * (supplied[day] > 0), supplied[day].max())
    search.router.load(goods)
    stops = state.stops.copy()
    for day in state.route_days:
        stops[day] = search.router.anneal(np.array([day]), 10 * len(goods[day]), geometric(0.3))[day]
    state.offer(state.lots, stops, math.inf)
    share = supplied.max()
    if share * len(state.lot_days) * demand.shape[2] > _MANY_LOTS:
        _adopt_day_by_day(search, _sized_lots(resizer))
    elif share == 1 and len(state.lot_days) and state.rng.random() < GENETIC.lot_sizing:
        state.adopt_lots(_sized_lots(resizer))
    _fill(search, scarce=share < 1)


def _on_open_days(state: SearchState) -> Floats:
    """`[days, centers, products]`: the orders; those of a day without deliveries a day early, if allowed."""
    demand, early = state.instance.net_demand.copy(), state.instance.centers.early_days > 0
    closed = (state.fleet.sites["visits"][:, 1:] == 0) | ~state.fleet.trucks["trips"].any(
        axis=1, keepdims=True
    )
    for day in range(len(demand) - 1, 0, -1):
        demand[day - 1] += demand[day] * (closed[day] & early)[:, None]
    return demand * ~closed[:, :, None]


def _sized_lots(resizer: Resizer) -> Ints:
    instance, rng = resizer.state.instance, resizer.state.rng
    recipes = np.concatenate([rng.permutation(len(instance.recipes.name)) for _ in range(3)])
    return resizer.resized(recipes, range(instance.days))


def _adopt_day_by_day(search: LocalSearch, lots: Ints) -> None:
    """All at once would be one solve of seconds, with no look at the clock."""
    state = search.state
    for day in state.lot_days[::-1]:
        if not search.budget.expired():
            state.adopt_lots(np.concatenate([state.lots[:day], lots[day:]]))


def _fill(search: LocalSearch, scarce: bool) -> None:
    """Anneal at one temperature, for as long as that saves much."""
    state, before = search.state, math.inf
    days, _, products = state.instance.centers.demand.shape
    moves = 10 * len(state.lot_days) * products
    while moves and state.cost < _STILL_FILLING * before:
        before, temperature, crowded = state.cost, 0.1 * state.temperature_scale(), state.crowded
        route_moves = moves if scarce and not crowded else 0
        with state.lots_only() if crowded else nullcontext():
            search.anneal(range(days), temperature, temperature, moves, route_moves, steps=1)
        # On a small plant, a batch below its minimum is often the first step to the best plan.
        if len(state.lot_days) * products > _MANY_LOTS:
            state.cancel_undersized()


def _concentrated(state: SearchState, orders: Floats, share: float) -> Floats:
    """About that share of the orders. Scarce goods go to fewer centers, lest no stop be worth making."""
    ordering = state.rng.permutation(np.flatnonzero(orders.any(axis=1)))
    served = ordering[: math.ceil(len(ordering) * min(2 * math.sqrt(share), 1))]
    goods = np.zeros(orders.shape)
    goods[served] = orders[served] * min(share * len(ordering) / max(len(served), 1), 1)
    return goods


def _supplied_share(state: SearchState) -> Floats:
    """`[days, products]`: a rough, slightly random share of the orders that could be filled."""
    instance, model = state.instance, state.model
    possible = np.maximum(model.production.limits, 0)
    capacity = np.minimum(possible.max(axis=2).sum(axis=1), instance.calendar.plant_capacity).sum()
    capacity += sum(row.quantity for row in instance.opening_stock)
    share = min(capacity * state.rng.uniform(1, 1.6) / max(instance.net_demand.sum(), 1e-12), 1.0)
    cohort, product, day = model.supply.shipping.T
    has_goods = model.cohorts.opening > 0
    has_goods[: instance.days] = possible.any(axis=1)
    reachable = np.zeros((instance.days, possible.shape[2]))
    np.maximum.at(reachable, (day, product), has_goods[cohort, product])
    return share * reachable
