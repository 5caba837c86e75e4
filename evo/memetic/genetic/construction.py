"""A first plan, in about linear time: routes for the orders, and then lots for the routes."""

import math

import numpy as np

from dairy import Plan
from dairy.instance import Floats
from evo.memetic.data.genome import Genome
from evo.memetic.data.visits import Routes
from evo.memetic.lots.period_by_period import period_by_period
from evo.memetic.quantities.model import Model
from evo.memetic.quantities.order_book import OrderBook
from evo.memetic.search.plans import layout_of
from evo.memetic.search.pooled_state import PooledState
from evo.memetic.search.router import Router, geometric

_MOVES_A_CENTER = 10
_MOST_MOVES = 1000
"""For one day. The first plan need only be sensible."""


def first_plan(plant: PooledState, router: Router, start: Plan | None) -> tuple[Genome, Floats]:
    """The plan, and what it could deliver but for the user's limits on routes. A `start` gives its layout."""
    context, limits = plant.context, plant.model.production.limits
    if start is None:
        lots, (routes, book) = None, first_routes(router, supplied_share(plant.model, context.rng))
    else:
        (lots, routes), book = layout_of(context, limits, start), router.all_orders
    plant.set_routes(routes, book, np.zeros(len(context.rules.low)))
    plant.load(
        period_by_period(context.instance, limits, plant.goods.sum(axis=1), context.rng)
        if lots is None
        else lots
    )
    unconstrained = plant.model.supplied(plant.goods)
    plant.set_routes(routes, book)
    plant.solve_afresh()
    return plant.genome(book), unconstrained


def first_routes(router: Router, supplied: Floats) -> tuple[Routes, OrderBook]:
    """Routes that bring each order on its day, or on the last open one before; and those orders."""
    context = router.context
    orders = context.instance.net_demand * (context.shortage_cost > 0)
    if context.instance.centers.early_days.any():
        supplied = np.maximum.accumulate(supplied)
    for day, shares in enumerate(supplied):
        orders[day] = _concentrated(context.rng, orders[day] * (shares > 0), shares.max())
    book, routes = router.book(orders), Routes(context.idle.stops, np.zeros(0))
    if len(days := context.route_days):
        router.load(routes, book)
        moves = min(_MOVES_A_CENTER * orders.shape[1], _MOST_MOVES)
        routes = router.anneal(days, moves * len(days), geometric(0.3), strict=True)
    return routes, book


def _concentrated(rng: np.random.Generator, orders: Floats, share: float) -> Floats:
    """About that share of the orders. Scarce goods go to fewer centers, lest no stop be worth making."""
    if share == 1:
        return orders
    ordering = rng.permutation(np.flatnonzero(orders.any(axis=1)))
    served = ordering[: math.ceil(len(ordering) * min(2 * math.sqrt(share), 1))]
    goods = np.zeros(orders.shape)
    goods[served] = orders[served] * min(share * len(ordering) / max(len(served), 1), 1)
    return goods


def supplied_share(model: Model, rng: np.random.Generator) -> Floats:
    """`[days, products]`: a rough, slightly random share of the orders that could be filled."""
    instance, possible = model.instance, np.maximum(model.production.limits, 0)
    filled = np.maximum(instance.line_deadline, 0) * instance.lines.rate.max(axis=1)
    capacity = np.minimum(
        np.minimum(possible.sum(axis=2), filled).sum(axis=1), instance.calendar.plant_capacity
    ).sum()
    capacity += model.cohorts.opening.sum()
    share = min(capacity * rng.uniform(1, 1.6) / max(model.cohorts.ordered.sum(), 1e-12), 1.0)
    cohort, product, day = model.supply.shipping.T
    has_goods = model.cohorts.opening > 0
    has_goods[: instance.days] = possible.any(axis=1)
    reachable = np.zeros((instance.days, possible.shape[2]))
    np.maximum.at(reachable, (day, product), has_goods[cohort, product])
    return share * reachable
