"""A day tries the routes of a cheaper day with about the same stops.

Orders repeat from week to week, so such days pose almost the same problem. Whether a truck can be saved is
largely luck in a cooling, and this spreads the luck of one day to the others.
"""

import math

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.visits import Routes, Visits
from evo.memetic.quantities.order_book import OrderBook
from evo.memetic.search.router import Router, geometric


def borrowed(router: Router, routes: Routes, book: OrderBook, moves: int) -> tuple[Routes, float]:
    """The routes after about so many moves, and their gain."""
    context, parameters = router.context, router.context.settings.cooling
    router.load(routes, book)
    routes = router.anneal(context.route_days, 0, geometric(1.0))
    visited = Visits(context.fleet, routes.stops).by_center(np.ones(len(routes.loads))) > 0
    costs, late, gain = router.day_costs(), router.late, 0.0
    while (pair := _draw_days(context.rng, visited, costs, parameters.alike)) and not context.expired():
        day, donor = pair
        effort = parameters.borrowing_moves * int(visited[day].sum())
        if context.rng.random() * effort >= moves:
            break
        moves, only = moves - effort, np.array([day])
        router.load(_with_day(context.fleet, routes, day, routes.stops[donor], visited[day], book), book)
        trial = router.anneal(only, effort, geometric(parameters.borrowing_hot, parameters.routes_cold))
        if router.best_cost < costs[day]:
            gain += float(costs[day]) - router.best_cost if costs[day] < math.inf else 0.0
            routes, costs[day], late[day] = trial, router.best_cost, False
    router.late = late
    return routes, gain


def _draw_days(
    rng: np.random.Generator, visited: np.ndarray, costs: Floats, alike: float
) -> tuple[int, int] | None:
    """A day and its donor. The larger the difference in their costs, the likelier."""
    shared = visited.astype(float) @ visited.T
    either = visited.sum(axis=1) + visited.sum(axis=1)[:, None] - shared
    costs = np.minimum(costs, 2 * costs[costs < math.inf].max(initial=0))
    weights = (np.maximum(costs[:, None] - costs, 0) * (shared > alike * either)).ravel()
    if not weights.any():
        return None
    return divmod(int(rng.choice(len(weights), p=weights / weights.sum())), len(costs))


def _with_day(
    fleet: Fleet, routes: Routes, day: int, model: Ints, wanted: np.ndarray, book: OrderBook
) -> Routes:
    """The day gets the `model`'s first visit to each `wanted` center, on the trips that it can make."""
    stops, before, donor = routes.stops.copy(), Visits(fleet, routes.stops), Visits(fleet, model[None])
    kept = np.zeros(len(donor.place), bool)
    kept[np.unique(donor.place, return_index=True)[1]] = True
    kept &= wanted[donor.center] & (donor.rank < fleet.trucks["trips"][day, donor.vehicle])
    for vehicle, tour in enumerate(stops[day]):
        own = np.flatnonzero(kept & (donor.vehicle == vehicle))
        items = np.insert(donor.place[own], np.flatnonzero(np.diff(donor.trip[own])) + 1, 0)
        tour[: len(items) + 1] = [len(items), *items]
    loads = [
        routes.loads[before.day < day],
        book.loads[day, donor.center[kept]],
        routes.loads[before.day > day],
    ]
    return Routes(stops, np.concatenate(loads))
