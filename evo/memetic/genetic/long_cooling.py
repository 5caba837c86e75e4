"""One layout whose routes cool over many generations.

Hundreds of stops need one long annealing rather than many short ones. Each generation takes it a step
further, whatever that costs, and gets its state as a child.
"""

import math
from typing import Any, NamedTuple

from evo.memetic.data.genome import Genome
from evo.memetic.genetic.parameters import LONG_COOLING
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

    def dump(self) -> dict[str, Any]:
        return self._asdict() | {"genome": self.genome.dump()}


def load_walk(data: dict[str, Any], idle: Genome) -> Walk:
    penalties = data["penalties"] and tuple(data["penalties"])
    return Walk(idle.load(data["genome"]), data["began"], data["steps"], penalties)


def advance(search: LocalSearch, walk: Walk | None, best: Genome) -> Walk:
    """The walk a generation later. One that has cooled starts again from the best layout."""
    state, router, budget = search.state, search.router, search.budget
    moves = search.rerouting * LONG_COOLING.step * (SEARCH.reschedule_moves if router.reschedules else 1)
    cycle = LONG_COOLING.cycle * len(state.route_days) * state.fleet.nearest.shape[2] ** 2 / moves
    steps = max(min(cycle, budget.limits.stall or math.inf), 1)
    if walk is None or (walk.steps >= steps and _spent(budget, 0) < _END):
        walk = Walk(best, min(_spent(budget, 0), _END - 0.01))
    state.load(walk.genome)
    state.offer(best.lots, state.stops)
    began, done, temperature = walk.began, walk.steps, geometric(LONG_COOLING.hot, LONG_COOLING.cold)

    def cooling(share: float) -> float:
        return temperature(
            min(max((done + share) / steps, (_spent(budget, share) - began) / (_END - began)), 1.05)
        )

    router.load_current(router.reschedules, whole_orders=True)
    stops = router.anneal(state.route_days, round(moves), cooling, walk.penalties, wanders=True)
    state.offer(state.lots, stops, math.inf)
    state.forget_best()
    search.follow_routes(LONG_COOLING.lot_share)
    return Walk(state.genome(), began, done + 1, router.penalties)


def _spent(budget: Budget, share_of_generation: float) -> float:
    limits, spent = budget.limits, budget.share()
    if counted := limits.generations or limits.evaluations:
        spent += share_of_generation / counted
    by_clock = budget.seconds / limits.time_limit if limits.time_limit else 0.0
    return by_clock if by_clock > spent + _CLOCK_AHEAD else spent
