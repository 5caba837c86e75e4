"""The gaps of `result.json`, worked out from its costs, so that stored results can be measured again."""

import math
from collections.abc import Mapping
from typing import Any

Result = Mapping[str, Any]

NO_PLAN = "the reference found no plan"
ONLY_IDLE = "the reference has only the idle plan, and no proof that nothing is better"


def gaps_of(result: Result) -> dict[str, Any]:
    """Each gap, or None where it does not apply. `gap_note` says why a reference gives no `gap`."""
    gaps = dict.fromkeys(("gap", "improvement", "saving_gap", "gap_note", "gap_to_bound", "gap_to_best"))
    cost, reference = result["cost"], result["reference"]
    if cost is None:
        return gaps
    if result.get("stochastic"):
        return gaps | _gaps_in_the_replay(result)
    best = result["best_known"]["cost"]
    gaps["gap_to_best"] = _share(cost - best, cost)
    if reference and reference["bound"] is not None:
        gaps["gap_to_bound"] = _share(max(cost - reference["bound"], 0.0), cost)
    if reference and result["stop_reason"] is not None:
        gaps |= _gaps_to_reference(cost, reference, result["idle_cost"])
    return gaps


def below(cost: float, other: float) -> bool:
    """Lower by more than the tolerance to which the plan format states a cost."""
    return cost < other and not math.isclose(cost, other, rel_tol=1e-6, abs_tol=1e-3)


def is_only_idle(status: str, cost: float, idle_cost: float) -> bool:
    """Whether a reference of this status and cost says nothing about what a good plan costs."""
    return status != "optimal" and math.isclose(cost, idle_cost, rel_tol=1e-9)


def _gaps_to_reference(cost: float, reference: Result, idle_cost: float) -> dict[str, Any]:
    rival = reference["cost"]
    if rival is None:
        return {"gap_note": NO_PLAN}
    if is_only_idle(reference["status"], rival, idle_cost):
        return {"gap_note": ONLY_IDLE}
    return {
        "gap": _share(cost - rival, cost),
        "improvement": _share(rival - cost, rival),
        "saving_gap": _share(cost - rival, idle_cost - rival) if below(rival, idle_cost) else None,
    }


def _gaps_in_the_replay(result: Result) -> dict[str, Any]:
    """With uncertain demand, each plan is valid for other orders, so only their replays compare."""
    cost, rival = result["replay_cost"], (result["stochastic"]["two_stage"] or {}).get("replay_cost")
    if rival is None or result["stop_reason"] is None:
        return {}
    return {"gap": _share(cost - rival, cost), "improvement": _share(rival - cost, rival)}


def _share(part: float, whole: float) -> float | None:
    if part == 0:
        return 0.0
    return part / whole if whole else None
