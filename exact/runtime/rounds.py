"""Solves again with more care where a first solve ends and the arithmetic has left a gap.

The first round lowers shortage costs that mean "must deliver". If its plan still has such a shortage, or a
better plan has made the first round's scale too coarse, the next round has the full costs and is scaled to
that plan.
"""

import math
from collections.abc import Callable

import dairy
from dairy import Plan
from exact.core.scaling import Units, ill_scaled_field
from exact.core.state import SolverState
from exact.reference import BestSoFar, Bound
from exact.runtime.process import WorkerTask

MOST_ROUNDS = 6


def solve_in_rounds(
    task: WorkerTask,
    method: Callable[[SolverState], str | None],
    deadline: float,
    report: Callable[[Plan | Bound], None],
) -> str:
    """Returns why there is no proof although there was time for one, or nothing."""
    instance, units = task.instance, Units.suited_to(task.instance)
    standing = BestSoFar(math.inf)  # It is for the parent to find a bound wrong.

    def record(news: Plan | Bound) -> None:
        standing.add(news)
        report(news)

    idle = dairy.idle_plan(instance)
    for plan in (task.start, idle if dairy.check(instance, idle).valid else None):
        if plan:
            standing.add(plan)
    state, scaled_to = (
        SolverState(instance, deadline, record, start=standing.plan, cores=task.cores),
        math.inf,
    )
    nearly_over = min(0.12 * state.seconds_left + 2, state.seconds_left / 2)
    for _ in range(MOST_ROUNDS):
        state.has_start_plan = task.start is not None
        reason = method(state)
        # Some solvers are told to stop a little early, which is no fault of the arithmetic.
        out_of_time = state.seconds_left <= (0 if state.bound >= state.cutoff else nearly_over)
        if standing.within(0) or out_of_time:
            return ""
        if reason or standing.cost >= scaled_to / 2:
            break
        scaled_to = standing.cost
        state = SolverState(
            instance, deadline, record, start=standing.plan, cores=task.cores, units=units.around(scaled_to)
        )
        state.ill_conditioned = True
    field = ill_scaled_field(units.convert(instance)) or ill_scaled_field(state.data.instance)
    cause = f"{field} is too many orders of magnitude from the other data" if field else "of rounding errors"
    return reason or f"the bound is lowered by its possible error and proves no optimum, because {cause}"
