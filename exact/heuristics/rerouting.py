"""Routes for given production, one day at a time, each by a short branch and price."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exact.branch_price.master import RouteLp
from exact.branch_price.tree import Tree
from exact.core import clock
from exact.core.matrix import Matrix
from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour, with_routes

_SEARCH_BUDGET = 3000
"""Far below that of a bound: a plan needs good routes, and no proof that none is better."""


class Routed(NamedTuple):
    cost: float
    values: np.ndarray
    tours: list[Tour]


def route_all_days(stock: Matrix, data: Preprocessed, values: np.ndarray, seconds: float) -> list[Tour]:
    """Relax-and-fix over days: earlier days keep their routes, and later ones their deliveries."""
    routed, days = Routed(math.inf, stock.padded(values), []), data.driving_days
    for done, day in enumerate(days):
        waiting = stock.mask("deliver") & (stock.day > day)
        held = stock.fixed(stock.mask("output", "batch_runs") | waiting, routed.values)
        base = with_routes(routed.tours, held, data, days[done:])
        routed = _route_day(base, data, day, routed._replace(cost=math.inf), seconds / len(days))
    return routed.tours


def reroute_day(
    stock: Matrix, data: Preprocessed, values: np.ndarray, tours: Sequence[Tour], day: int, seconds: float
) -> list[Tour] | None:
    """The tours with cheaper ones on this day, if any are found."""
    values, others = stock.padded(values), [tour for tour in tours if tour.day != day]
    base = with_routes(others, stock.fixed(stock.mask("output", "batch_runs"), values), data, [day])
    now = Routed(with_routes(tours, stock, data).cost_of(values), values, others)
    routed = _route_day(base, data, day, now, seconds)
    return None if routed is now else routed.tours


def _route_day(base: Matrix, data: Preprocessed, day: int, start: Routed, seconds: float) -> Routed:
    """Add the day's tours to `start`, if they cost less than it does. Runs on until it has some cost."""
    lp, deadline, best = RouteLp(base, data, [day], _SEARCH_BUDGET), clock.now() + seconds, start

    def cutoff() -> float:
        return best.cost * (1 - 1e-5)

    def keep(values: np.ndarray, tours: list[Tour]) -> None:
        nonlocal best
        if lp.objective < cutoff():
            best = Routed(lp.objective, values, start.tours + tours)

    tree = Tree(lp, cutoff, keep, probes=0)
    while not tree.exhausted and (clock.now() < deadline or best.cost == math.inf):
        tree.step(max(seconds, 0.5))
    return best
