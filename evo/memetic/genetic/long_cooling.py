"""One layout that cools over many generations.

Hundreds of stops or lots need one long annealing rather than many short ones. Each generation takes it a step
further, whatever that costs, and gets its state as a child.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from evo.memetic.data.genome import Genome
from evo.memetic.genetic.crossover import mix_routes
from evo.memetic.genetic.parameters import LONG_COOLING, PARTITIONING
from evo.memetic.genetic.set_partitioning import Route, partition, suits
from evo.memetic.search.local_search import LocalSearch
from evo.memetic.search.parameters import SEARCH
from evo.memetic.search.router import geometric
from evo.stopping import Budget

_END = 0.985
"""The share of the budget by which the last cooling is over."""
_CLOCK_AHEAD = 0.2
"""With the clock this far ahead of the count of generations, it will be the clock that ends the search."""


class Walk(NamedTuple):
    genome: Genome
    began: float
    """The share of the budget at which this cooling began."""
    steps: int = 0
    penalties: tuple[float, float] | None = None
    routes: tuple[Route, ...] = ()
    """The pool for set partitioning."""
    partitions: int = 0

    def dump(self) -> dict[str, Any]:
        return self._asdict() | {"genome": self.genome.dump()}


def load_walk(data: dict[str, Any], idle: Genome) -> Walk:
    penalties = data["penalties"] and tuple(data["penalties"])
    routes = tuple(map(tuple, data["routes"]))
    return Walk(
        idle.load(data["genome"]), data["began"], data["steps"], penalties, routes, data["partitions"]
    )


def ends_by_clock(budget: Budget) -> bool:
    """Whether only time limits the search, so that a seed need not repeat."""
    limits = budget.limits
    return bool(limits.time_limit and not (limits.generations or limits.evaluations))


def cools_routes(search: LocalSearch) -> bool:
    state = search.state
    least = (
        LONG_COOLING.least_centers_of_one_truck
        if state.fleet.trucks.shape[1] == 1
        else LONG_COOLING.least_centers
    )
    return bool(state.fleet.nearest.shape[2] >= least and search.rerouting and len(state.route_days))


def cools_lots(search: LocalSearch) -> bool:
    lots = len(search.state.lot_days) * len(search.state.instance.products.name)
    least = LONG_COOLING.least_lots_with_routes if cools_routes(search) else LONG_COOLING.least_lots
    return lots >= least and search.effort > 0


def advance(search: LocalSearch, walk: Walk | None, best: Genome) -> Walk:
    """The walk a generation later. One that has cooled starts again from the best layout."""
    state, router, budget = search.state, search.router, search.budget
    moves = search.rerouting * LONG_COOLING.step * (SEARCH.reschedule_moves if router.reschedules else 1)
    pairs = len(state.route_days) * state.fleet.nearest.shape[2] ** 2
    partitions = _partitions(search, best)
    if (
        walk
        and partitions
        and walk.partitions < sum(_spent(budget, 0) >= each for each in PARTITIONING.after)
    ):
        return _partitioned(search, walk, best)
    steps = max(
        (PARTITIONING if partitions else LONG_COOLING).cycle * pairs / moves if cools_routes(search) else 1,
        LONG_COOLING.lot_steps * cools_lots(search),
        1,
    )
    steps = min(steps, budget.limits.stall or math.inf)
    if walk is None or (walk.steps >= steps and _spent(budget, 0) < _END):
        walk = _restarted(walk or Walk(best, 0.0), best, budget)
    passed = dict.fromkeys(walk.routes)
    began, done, started = walk.began, walk.steps, _spent(budget, 0)

    def phase(share: float, spent: float) -> float:
        return min(max((done + share) / steps, (spent - began) / (_END - began)), 1.05)

    state.load(walk.genome)
    if not cools_lots(search):
        state.offer(best.lots, state.stops)
    if cools_routes(search):
        temperature = geometric(LONG_COOLING.hot, LONG_COOLING.cold)
        router.load_current(router.reschedules, whole_orders=True)
        stops = router.anneal(
            state.route_days,
            round(moves),
            lambda share: temperature(phase(share, _spent(budget, share))),
            walk.penalties,
            wanders=True,
            passed=passed if partitions else None,
        )
        state.offer(state.lots, stops, math.inf)
    else:
        mix_routes(state, best)
    state.forget_best()
    temperature = geometric(LONG_COOLING.lots_hot, LONG_COOLING.lots_cold)
    hot, cold = temperature(phase(0, started)), temperature(phase(1, _spent(budget, 1)))
    search.cool_lots(hot, cold, LONG_COOLING.lot_share)
    penalties = router.penalties if cools_routes(search) else None
    routes = tuple(passed)[-PARTITIONING.routes :]
    return Walk(state.snapshot(), began, done + 1, penalties, routes, walk.partitions)


def _restarted(walk: Walk, genome: Genome, budget: Budget) -> Walk:
    """A new cooling from `genome`, which keeps the pool."""
    return walk._replace(genome=genome, began=min(_spent(budget, 0), _END - 0.01), steps=0, penalties=None)


def _partitions(search: LocalSearch, best: Genome) -> bool:
    """Whether one day's routes are all there is to decide, and set partitioning suits them."""
    state, days = search.state, search.state.route_days
    only_routes = cools_routes(search) and len(days) == 1 and not len(state.lot_days)
    return only_routes and suits(state.fleet, days[0], best.stops[days[0]])


def _partitioned(search: LocalSearch, walk: Walk, best: Genome) -> Walk:
    """The best layout with routes from the pool. The next cooling starts from it."""
    state, budget, day = search.state, search.budget, search.state.route_days[0]
    seconds = PARTITIONING.time_share * (budget.limits.time_limit or 0)
    until = budget.seconds + seconds if ends_by_clock(budget) else math.inf
    state.load(best)
    loads = np.append(0, state.model.deliveries()[day] @ state.instance.products.load_per_unit)
    stops = state.stops.copy()
    stops[day] = partition(
        state.fleet, day, loads, stops[day], walk.routes, lambda: budget.expired() or budget.seconds > until
    )
    state.offer(state.lots, stops)
    return _restarted(walk, state.snapshot(), budget)._replace(partitions=walk.partitions + 1)


def _spent(budget: Budget, share_of_generation: float) -> float:
    limits, spent = budget.limits, budget.share()
    if counted := limits.generations or limits.evaluations:
        spent += share_of_generation / counted
    by_clock = budget.seconds / limits.time_limit if limits.time_limit else 0.0
    return by_clock if by_clock > spent + _CLOCK_AHEAD else spent
