"""What the solvers made of one instance, judged by the checker: the content of `result.json`."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import dairy
import evo
import exact
from dairy import Instance, Plan

RESULT_FORMAT = "result/1"
MEASURES = {
    "QB": "production",
    "II": "inventory",
    "UnmD": "unmet_demand",
    "waste": "waste",
    "fill_rate": "fill_rate",
}


@dataclass(frozen=True)
class Solution:
    """An instance as solved, with the search's result, the reference's, or both.

    Raises BrokenPlanError if a plan breaks a rule, and exact.WrongBoundError if one is below the bound.
    """

    instance: Instance
    search: evo.Result | None = None
    reference: exact.Reference | None = None
    penalty: float = 0.0

    def __post_init__(self) -> None:
        for plan in filter(None, (self.plan, self.reference_plan)):
            self._require_above_bound(plan)

    @cached_property
    def plan(self) -> Plan | None:
        """The search's plan, or without a search the reference's, at the checker's cost."""
        return dairy.certify(self.instance, self.search.plan) if self.search else self.reference_plan

    @cached_property
    def reference_plan(self) -> Plan | None:
        """The reference's plan, at the checker's cost."""
        plan = self.reference.plan if self.reference else None
        return dairy.certify(self.instance, plan) if plan else None

    @cached_property
    def result(self) -> dict[str, Any]:
        """The content of `result.json`, with None for what does not apply."""
        cost = self.plan.cost if self.plan else None
        idle_cost = dairy.idle_plan(self.instance).cost
        measures = dairy.measure(self.instance, self.plan) if self.plan else None
        return {
            "format": RESULT_FORMAT,
            "instance": self.instance.name,
            "cost": cost,
            "idle_cost": idle_cost,
            "penalty": self.penalty,
            "objective": None if cost is None else cost + self.penalty,
            **{
                key: getattr(self.search, key, None)
                for key in ("seconds", "generations", "evaluations", "stop_reason", "details")
            },
            "reference": self._reference_numbers(),
            **self._gaps(idle_cost),
            "components": dairy.check(self.instance, self.plan).costs.as_dict() if self.plan else None,
            **{key: getattr(measures, name, None) for key, name in MEASURES.items()},
            "mlflow_run_id": None,
        }

    @property
    def _bound(self) -> float | None:
        return self.reference.bound if self.reference else None

    def _reference_numbers(self) -> dict[str, Any] | None:
        if self.reference is None:
            return None
        return {
            "status": self.reference.status,
            "cost": self.reference_plan.cost if self.reference_plan else None,
            "bound": self._bound,
            "seconds": self.reference.seconds,
            "bound_method": self.reference.bound_method,
            "note": self.reference.note,
            "cached": self.reference.cached,
        }

    def _gaps(self, idle_cost: float) -> dict[str, float | None]:
        gaps: dict[str, float | None] = dict.fromkeys(("gap", "improvement", "gap_to_bound", "saving_gap"))
        if self.plan and self._bound is not None:
            gaps["gap_to_bound"] = _share(max(self.plan.cost - self._bound, 0.0), self.plan.cost)
        if self.search and self.plan and self.reference_plan:
            cost, rival = self.plan.cost, self.reference_plan.cost
            gaps["gap"] = _share(cost - rival, cost)
            gaps["improvement"] = _share(rival - cost, rival)
            if _below(rival, idle_cost):
                gaps["saving_gap"] = _share(cost - rival, idle_cost - rival)
        return gaps

    def _require_above_bound(self, plan: Plan) -> None:
        if self.reference and self.reference.status == "infeasible":
            claim = "the reference calls the instance infeasible"
        elif self.reference and self._bound is not None and _below(plan.cost, self._bound):
            claim = f"the reference's lower bound ({self.reference.bound_method}) is {self._bound:,.4f}"
        else:
            return
        raise exact.WrongBoundError(
            f"wrong bound: a checked plan costs {plan.cost:,.4f}, but {claim}. The plan is valid and the "
            "reference is at fault; please report this with the instance."
        )


def _share(part: float, whole: float) -> float | None:
    if part == 0:
        return 0.0
    return part / whole if whole else None


def _below(cost: float, other: float) -> bool:
    """Lower by more than the tolerance to which the plan format states a cost."""
    return cost < other and not math.isclose(cost, other, rel_tol=1e-6, abs_tol=1e-3)
