"""Move production to other days, and let the visits follow.

With early delivery, the visits have adapted to the days of production, so no move of a lot pays alone. Here
the lots are annealed as if the centers were one store that any truck could fill, and are then routed.
"""

import math

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.cooling.chain import Chain
from evo.memetic.cooling.rounds import Cooler
from evo.memetic.data.sequences import occupied
from evo.memetic.quantities.order_book import OrderBook
from evo.memetic.search.router import geometric
from evo.memetic.search.soft_prices import SoftPrices

_MOVES = 40
"""For each product and day."""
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
    scale, soft = plant.temperature_scale(), SoftPrices(shortage=context.settings.annealing.soft_shortage)
    free = chain._replace(prices=soft)
    if not tried[1:]:
        free = cooler.anneal_lots(free, scale * np.geomspace(0.3, 0.02, 30), 5 * _MOVES * cells, scale, False)
    cooler.anneal_lots(free, scale * np.geomspace(0.05, 0.005, 3), _MOVES * cells, scale, True)
    lots = _untried(cooler, tried, scale)
    plant.offer(lots, plant.stops, math.inf)
    router.load(chain.routes, book, plant.model, plant.model.values(plant.model.held))
    hot = cooler.parameters.routes_hot
    routes = router.anneal(context.route_days, _FOLLOWING * book.loads.shape[1], geometric(hot, hot))
    return chain._replace(lots=lots, trial_lots=lots, routes=routes, pattern=pattern_of(lots))


def _untried(cooler: Cooler, tried: list[str], scale: float) -> Ints:
    """Look round the program's lots by a few moves at a time."""
    plant, near = cooler.plant, cooler.plant.lots.copy()
    best, least = near, math.inf if pattern_of(near) in tried else -math.inf
    for _ in range(_TRIES if least == math.inf else 0):
        plant.anneal(6, 0.1 * scale, 0.0, cooler.horizon)
        cost = plant.cost + 0.02 * scale * cooler.context.rng.gumbel()
        if cost < least and plant.valid and pattern_of(plant.lots) not in tried:
            best, least = plant.lots.copy(), cost
    return best


def _most_held(book: OrderBook) -> Floats:
    """`[days, products]`: what the centers hold each evening if all are filled as early as they can be."""
    starts, ends = book.stretches(np.zeros(book.loads.shape), book.reach)
    return np.maximum((book.brought(starts, ends, book.orders) - book.orders).sum(axis=1).cumsum(axis=0), 0)
