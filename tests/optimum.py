"""The proven optimum of a tiny instance, without the start-up of the reference's own process."""

import time

import dairy
from exact.core.state import SolverState
from exact.runtime.plain import solve_plain


def optimum(instance):
    """None if the instance is infeasible."""
    news = []
    solve_plain(SolverState(instance, time.monotonic() + 120, news.append), "highs")
    plans = [item for item in news if isinstance(item, dairy.Plan)]
    return min(plans, key=lambda plan: plan.cost, default=None)
