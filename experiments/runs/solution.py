"""What the solvers made of one instance, judged by the checker: the content of `result.json`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import dairy
import evo
import exact
from dairy import Instance, Plan
from dairy.instance import Floats
from evo import views
from experiments.runs.best_known import BestKnown
from experiments.runs.folder import RESULT_FORMAT
from experiments.runs.front_numbers import front_numbers
from experiments.runs.gaps import ONLY_IDLE, below, gaps_of
from experiments.runs.replays import Replays, replay_numbers

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

MEASURES = {
    "QB": "production",
    "II": "inventory",
    "UnmD": "unmet_demand",
    "waste": "waste",
    "fill_rate": "fill_rate",
}


@dataclass(frozen=True, repr=False)
class Solution:
    """An instance as solved, with the search's result, the reference's, or both.

    Attributes:
        instance: The instance after uncertainty.
        search: The GA's result, if one ran.
        reference: The reference's result, if it ran.
        penalty: The `gamma` term of relaxed demand, which the paper's objective adds to the cost.
        best_known: The best plan and bound of other runs on this instance, which `result` measures against.
        record: Those that the instance's suite ships, which count among them.
        objectives: Their names, `cost` first.
        subproblems: With several objectives, what the reference found and proved along the front.
        best_front: The non-dominated plans of all runs with these objectives.
        replays: With uncertain demand, how the plans fare on unseen samples.
        certify: Checks and prices a plan. A plan whose past has happened already needs a check of its own.

    Raises:
        BrokenPlanError: A plan breaks a rule.
        exact.WrongBoundError: A plan costs less than the reference's bound.
    """

    instance: Instance
    search: evo.Result | None = None
    reference: exact.Reference | None = None
    penalty: float = 0.0
    best_known: BestKnown = field(default_factory=BestKnown)
    record: BestKnown | None = field(default=None, kw_only=True)
    objectives: tuple[str, ...] = field(default=("cost",), kw_only=True)
    subproblems: "exact.ReferenceFront | None" = field(default=None, kw_only=True)
    best_front: dairy.Front | None = field(default=None, kw_only=True)
    replays: Replays | None = field(default=None, kw_only=True)
    certify: Callable[[Instance, Plan], Plan] = field(default=dairy.certify, kw_only=True)

    def __post_init__(self) -> None:
        for plan in filter(None, (self.plan, self.reference_plan)):
            if self.reference and (claim := contradicted_claim(self.reference, plan)):
                raise wrong_bound(plan, claim)

    def __repr__(self) -> str:
        numbers = {"cost": ",.2f", "gap": ".2%", "gap_to_bound": ".2%", "gap_to_best": ".2%"}
        parts = [
            f"{key}={self.result[key]:{form}}"
            for key, form in numbers.items()
            if self.result[key] is not None
        ]
        parts += [f"reference={self.reference.status}"] if self.reference else []
        return f"<Solution of {self.instance.name!r}: {' '.join(parts) or 'no plan'}>"

    @cached_property
    def plan(self) -> Plan | None:
        """The search's plan, or without a search the reference's, at the checker's cost."""
        if self.search:
            return self.certify(self.instance, self.search.plan)
        return self.reference_front.plans[0] if self.reference_front else self.reference_plan

    @cached_property
    def reference_plan(self) -> Plan | None:
        """The reference's plan, at the checker's cost."""
        plan = self.reference.plan if self.reference else None
        return self.certify(self.instance, plan) if plan else None

    @cached_property
    def front(self) -> dairy.Front | None:
        """With several objectives, the search's non-dominated plans, or without a search the reference's."""
        return self.search.front if self.search else self.reference_front

    @cached_property
    def reference_front(self) -> dairy.Front | None:
        """With several objectives, the reference's non-dominated plans."""
        plans = [*filter(None, [self.reference_plan]), *(self.subproblems.plans if self.subproblems else ())]
        return (
            dairy.front_of(self.instance, self.objectives, plans) if plans and self.objectives[1:] else None
        )

    @cached_property
    def bound_set(self) -> Floats | None:
        """Points of which one is at least as good as any valid plan, in every objective."""
        return self.subproblems.bound_set if self.subproblems else None

    @cached_property
    def result(self) -> dict[str, Any]:
        """The content of `result.json`, with None for what does not apply."""
        cost = self.plan.cost if self.plan else None
        measures = dairy.measure(self.instance, self.plan) if self.plan else None
        verdict = dairy.check(self.instance, self.plan) if self.plan else None
        best = best_of(self)
        costs = {
            "format": RESULT_FORMAT,
            "instance": self.instance.name,
            "cost": cost,
            "idle_cost": dairy.idle_plan(self.instance).cost,
            "penalty": self.penalty,
            "objective": None if cost is None else cost + self.penalty,
            **{
                key: getattr(self.search, key, None)
                for key in ("seconds", "generations", "evaluations", "stop_reason", "details")
            },
            "reference": self._reference_numbers(),
            "best_known": {"cost": best.cost, "bound": best.bound},
            "suite": self._suite_numbers(best),
            **replay_numbers(self.replays),
        }
        gaps = gaps_of(costs)
        rival = None if gaps["gap_note"] == ONLY_IDLE else self.reference_front
        return {
            **costs,
            **gaps,
            "components": verdict.costs.as_dict() if verdict is not None else None,
            "expressions": dict(verdict.expressions) if verdict is not None else None,
            **{key: getattr(measures, name, None) for key, name in MEASURES.items()},
            **self._road_measures(),
            **front_numbers(self.front, rival, self.bound_set, self.best_front),
            "mlflow_run_id": None,
        }

    def history_frame(self) -> "pd.DataFrame":
        """The search's history, indexed by generation; empty without a search."""
        return views.history_frame(self.search.history if self.search else ())

    def lots_frame(self) -> "pd.DataFrame":
        """A row for each lot of `plan`, as in `evo.Result.lots_frame`."""
        return views.lots_frame(self.plan)

    def routes_frame(self) -> "pd.DataFrame":
        """A row for each delivery of `plan`, as in `evo.Result.routes_frame`."""
        return views.routes_frame(self.plan)

    def population_frame(self) -> "pd.DataFrame":
        """The search's last generation, as in `evo.Result.population_frame`; empty without a search."""
        return views.population_frame(self.search.population if self.search else ())

    def plot(self, ax: "Axes | None" = None, x: str = "generation") -> "Axes":
        """Draw the search's best and mean cost, with a level line for each cost that it is measured against.

        Args:
            ax: The Matplotlib axes to draw on; by default those of a new figure.
            x: `generation`, `evaluations` or `seconds`.

        Returns:
            The axes.
        """
        ax = views.plot_history(self.search.history if self.search else (), ax, x)
        reference, best = self.result["reference"] or {}, self.result["best_known"]
        # An idle plan and a bound of 0 say nothing, and would squash the curves.
        rival = None if self.result["gap_note"] else reference.get("cost")
        is_elsewhere = best["cost"] not in (self.result["cost"], reference.get("cost"))
        if self.result["stochastic"]:  # The history has replay costs.
            rival, best = (
                (self.result["stochastic"]["two_stage"] or {}).get("replay_cost"),
                dict.fromkeys(best),
            )
            ax.set_ylabel("replay cost")
        for label, cost, color, style in (
            ("reference's plan", rival, "C1", "--"),
            ("best known", best["cost"] if is_elsewhere else None, "C4", "-."),
            ("lower bound", best["bound"] or None, "C2", ":"),
        ):
            if cost is not None:
                ax.axhline(cost, label=label, color=color, linestyle=style)
                ax.legend()
        if self.search and "unchecked_fitness" in self.search.details:
            ax.set_ylabel("the search's own fitness")
        ax.set_title(self.instance.name, parse_math=False)
        return ax

    def _road_measures(self) -> dict[str, float | None]:
        if self.plan is None:
            return dict.fromkeys(("trips", "km", "duty_minutes"))
        duties = dairy.duties(self.instance, self.plan)
        return {
            "trips": len(self.plan.routes),
            "km": None if self.instance.known_km is None else math.fsum(duty.km for duty in duties),
            "duty_minutes": math.fsum(duty.minutes for duty in duties)
            if self.instance.roads.minutes.any()
            else None,
        }

    def _suite_numbers(self, best: BestKnown) -> dict[str, Any] | None:
        if self.record is None or self.record.cost is None or best.cost is None:
            return None
        own = min((plan.cost for plan in (self.plan, self.reference_plan) if plan), default=math.inf)
        is_record = below(own, self.record.cost) and not below(best.cost, own)
        return {"cost": self.record.cost, "bound": self.record.bound, "new_record": is_record}

    def _reference_numbers(self) -> dict[str, Any] | None:
        if self.reference is None:
            return None
        return {
            "status": self.reference.status,
            "cost": self.reference_plan.cost if self.reference_plan else None,
            **{
                key: getattr(self.reference, key)
                for key in ("bound", "seconds", "bound_method", "note", "cached", "start")
            },
        }


def best_of(solution: Solution) -> BestKnown:
    """The best values of other runs and of this solution."""
    proven = BestKnown(solution.reference_plan, solution.reference.bound if solution.reference else None)
    known = solution.best_known.merged(solution.record or BestKnown())
    return known.merged(BestKnown(solution.plan)).merged(proven)


def contradicted_claim(reference: exact.Reference, plan: Plan) -> str | None:
    """What the reference states that a checked plan shows to be false, if anything."""
    if reference.status == "infeasible":
        return "the reference calls the instance infeasible"
    if reference.bound is not None and below(plan.cost, reference.bound):
        return f"the reference's lower bound ({reference.bound_method}) is {reference.bound:,.4f}"
    return None


def wrong_bound(plan: Plan, claim: str) -> exact.WrongBoundError:
    return exact.WrongBoundError(
        f"wrong bound: a checked plan costs {plan.cost:,.4f}, but {claim}. The plan is valid and the "
        "reference is at fault; please report this with the instance."
    )
