"""The proven optimum of a tiny instance, without the start-up of the reference's own process."""

import time

import dairy
from exact.core.state import SolverState
from exact.runtime.plain import solve_plain

_SOLVED = {}


def optimum(instance):
    """None if the instance is infeasible. Each is solved once in a process."""
    if (key := (instance.name, dairy.fingerprint(instance))) not in _SOLVED:
        news = []
        solve_plain(SolverState(instance, time.monotonic() + 120, news.append), "highs")
        plans = [item for item in news if isinstance(item, dairy.Plan)]
        _SOLVED[key] = min(plans, key=lambda plan: plan.cost, default=None)
    return _SOLVED[key]
