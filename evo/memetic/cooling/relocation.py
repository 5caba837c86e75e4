"""Move production to other days, and let the visits follow.

With early delivery, the visits have adapted to the days of production, so no move of a lot pays alone. Here
the lots are annealed as if the centers were one store that any truck could fill, and are then routed.
"""

import math
from collections.abc import Callable

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.cooling.chain import Chain
from evo.memetic.cooling.rounds import Cooler
from evo.memetic.data.sequences import occupied
from evo.memetic.quantities.order_book import OrderBook
from evo.memetic.search.router import geometric

_MOVES, _SOFT_MOVES = 13, 7
"""For each product, day and temperature."""
_SOFT_STEPS = 30
_RISE, _FALL, _LEAST_PRICE = 1.3, 0.93, 1.2
_TRIES = 200
_FOLLOWING = 3
"""Moves of the router for each center, before the pooled program judges the deliveries again."""


def pattern_of(lots: Ints) -> str:
    """Which products are made on which days."""
    day, line, at = np.nonzero(occupied(lots))
    return str(sorted(set(zip(day.tolist(), lots[day, line, at + 1].tolist(), strict=True))))


def relocated(cooler: Cooler, chain: Chain, tried: list[str]) -> Chain:
    """The chain with the cheapest lots found whose pattern has not been `tried`, and routes for them."""
    plant, router, context = cooler.plant, cooler.router, cooler.context
    book, cells = cooler.book(chain.supplied), len(plant.lot_days) * chain.supplied.shape[1]
    plant.model.set_orders(book.orders, ahead=_most_held(book))
    plant.load(chain.lots)
    context.multipliers = chain.multipliers.values
    scale = plant.temperature_scale()
    if len(tried) < 2:
        _anneal_through_shortage(cooler, _SOFT_MOVES * cells, scale)
    for temperature in np.geomspace(0.05, 0.005, 3):
        plant.anneal(_MOVES * cells, temperature * scale, 0.0, cooler.horizon)
    plant.return_to_best()
    lots = _untried(cooler, tried, scale, holding_at_plant(plant.instance, book))
    plant.offer(lots, plant.stops, math.inf)
    router.load(chain.routes, book, plant.model, plant.model.values(plant.model.held))
    hot = cooler.parameters.routes_hot
    routes = router.anneal(context.route_days, _FOLLOWING * book.loads.shape[1], geometric(hot, hot))
    return chain._replace(lots=lots, trial_lots=lots, routes=routes, pattern=pattern_of(lots))


def _anneal_through_shortage(cooler: Cooler, moves: int, scale: float) -> None:
    """Saving a lot shifts several others, and each of those moves alone leaves orders short.

    So a shortage has a soft price here, which rises while it lasts. The program is left with the last lots
    that had no more shortage than the first.
    """
    plant, price = cooler.plant, cooler.context.settings.annealing.soft_shortage
    lots, setup_cost, allowed = plant.lots.copy(), scale / plant.lot_size(), plant.model.lost() + 1e-6 * scale
    for temperature in np.geomspace(
        0.3, 0.02, _SOFT_STEPS if cooler.context.settings.steps.soft_shortage else 0
    ):
        plant.cap_shortage_costs(price * setup_cost)
        plant.anneal(moves, temperature * scale, 0.0, cooler.horizon)
        is_short = plant.model.lost() > allowed
        lots = lots if is_short or not plant.valid else plant.lots.copy()
        price = max(price * (_RISE if is_short else _FALL), _LEAST_PRICE)
    plant.offer(lots, plant.stops, math.inf)
    plant.cap_shortage_costs(math.inf)


def _untried(cooler: Cooler, tried: list[str], scale: float, holding: Callable[[Ints], float]) -> Ints:
    """Anneal round the program's lots by a few moves at a time, with the `holding` that it leaves out."""
    plant, rng = cooler.plant, cooler.context.rng
    near, near_cost = plant.lots.copy(), plant.cost + holding(plant.lots)
    best, least = near, math.inf if pattern_of(near) in tried else near_cost
    for _ in range(_TRIES):
        plant.anneal(6, 0.1 * scale, 0.0, cooler.horizon)
        if cooler.context.expired():
            break
        cost = plant.cost + holding(plant.lots)
        ranked = cost + 0.02 * scale * rng.gumbel()
        if ranked < least and plant.valid and pattern_of(plant.lots) not in tried:
            best, least = plant.lots.copy(), ranked
        if cost < near_cost + 0.1 * scale * rng.exponential():
            near, near_cost = plant.lots.copy(), cost
        else:
            plant.offer(near, plant.stops, math.inf)
    return best


def holding_at_plant(instance: Instance, book: OrderBook) -> Callable[[Ints], float]:
    """What it costs, for some lots, that goods wait at the plant until their own center has room.

    One store for all centers hides this, since it lends a slow center's room to a busy one.
    """
    days, reach = np.arange(instance.days), np.maximum.accumulate(book.reach * book.is_open)
    costs = np.zeros((instance.days, instance.days, book.orders.shape[2]))
    for evening in days[:-1]:
        later = slice(evening + 1, instance.days)
        waits = np.clip(
            1 - (reach[evening] - book.before[later]) / np.maximum(book.loads[later], 1e-12), 0, 1
        )
        dearer = np.maximum(instance.products.holding_cost[evening] - instance.centers.holding_cost, 0)
        costs[evening, later] = np.einsum("dc,dcp,cp->dp", waits, book.orders[later], dearer)

    def holding(lots: Ints) -> float:
        day, line, at = np.nonzero(occupied(lots))
        ready = np.zeros((instance.days + instance.cooling_days, costs.shape[2]), np.int64)
        ready[day + instance.cooling_days, lots[day, line, at + 1]] = day + instance.cooling_days
        latest = np.maximum.accumulate(ready[: instance.days])
        return float(costs[days[:, None, None] >= latest].sum())

    return holding


def _most_held(book: OrderBook) -> Floats:
    """`[days, products]`: what the centers hold each evening if all are filled as early as they can be."""
    starts, ends = book.stretches(np.zeros(book.loads.shape), book.reach)
    return np.maximum((book.brought(starts, ends, book.orders) - book.orders).sum(axis=1).cumsum(axis=0), 0)
