"""Solves again with more care where a first solve ends and the arithmetic has left a gap.

The first round lowers shortage costs that mean "must deliver". If its plan still has such a shortage, or a
better plan has made the first round's scale too coarse, the next round has the full costs and is scaled to
that plan.
"""

import math
from collections.abc import Callable

import dairy
from dairy import Plan
from exact.core.incumbent import Board
from exact.core.scaling import Units, far_out_field
from exact.reference import BestSoFar, Bound
from exact.runtime.process import WorkerTask

MOST_ROUNDS = 6


def solve_in_rounds(
    task: WorkerTask,
    method: Callable[[Board], str | None],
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
    board, scaled_to = Board(instance, deadline, record, start=standing.plan, cores=task.cores), math.inf
    nearly_over = min(0.12 * board.seconds_left + 2, board.seconds_left / 2)
    for _ in range(MOST_ROUNDS):
        board.started = task.start is not None
        reason = method(board)
        # Some solvers are told to stop a little early, which is no fault of the arithmetic.
        out_of_time = board.seconds_left <= (0 if board.bound >= board.cutoff else nearly_over)
        if standing.within(0) or out_of_time:
            return ""
        if reason or standing.cost >= scaled_to / 2:
            break
        scaled_to = standing.cost
        board = Board(
            instance, deadline, record, start=standing.plan, cores=task.cores, units=units.around(scaled_to)
        )
        board.delicate = True
    field = far_out_field(units.convert(instance)) or far_out_field(board.scope.instance)
    cause = f"{field} is too many orders of magnitude from the other data" if field else "of rounding errors"
    return reason or f"the bound is lowered by its possible error and proves no optimum, because {cause}"
