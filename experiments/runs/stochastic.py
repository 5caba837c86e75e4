"""A run with uncertain demand: the search, the two-stage reference, and their replays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import dairy
import evo
import exact
from dairy import Forecast, InputError, Instance, Plan, Stochastic
from dairy.io.files import FilePath
from dairy.scenarios.outlook import SAMPLES, outlook_of
from dairy.scenarios.reservations import as_reserved, with_orders
from exact.two_stage import two_stage_obstacle
from experiments.runs.folder import SolutionWriter
from experiments.runs.replays import Replays
from experiments.runs.solution import Solution

_SAMPLES_IF_INTERRUPTED = 40


def replays_of(
    instance: Instance, plan: Plan, forecast: Forecast, risk: float, *, in_a_hurry: bool = False
) -> Replays:
    """A plan's replay on unseen samples. `instance` has the orders as given."""
    samples = 2 if forecast.is_certain else _SAMPLES_IF_INTERRUPTED if in_a_hurry else SAMPLES
    return Replays(
        outlook_of(instance, plan, forecast, samples), risk, forecast.has_errors, forecast.is_certain
    )


def with_replays(solution: Solution, certain: Forecast | None) -> Solution:
    """An ordinary solution with the replay's numbers, if it is that of a forecast without error."""
    if certain is None or solution.plan is None:
        return solution
    return replace(solution, replays=replays_of(solution.instance, solution.plan, certain, 0.0))


@dataclass(frozen=True)
class StochasticRun:
    """The arguments are those of `experiments.pipeline.solve`.

    Raises:
        InputError: If the settings do not fit together.
    """

    instance: Instance
    settings: Stochastic
    forecast: Forecast
    variant: evo.Variant | None
    reference: exact.Highs | exact.Plain | None
    objectives: Sequence[str] = ("cost",)
    whole_units: bool = False

    def __post_init__(self) -> None:
        reference = self.reference
        if len(self.objectives) > 1:
            raise InputError(
                f"objectives: uncertainty=stochastic has one objective; give {self.objectives[-1]} a price"
            )
        if self.whole_units:
            raise InputError("whole_units cannot round a plan that reserves goods for uncertain demand")
        if reference and (getattr(reference, "solver", "highs"), reference.export, reference.start) != (
            "highs",
            None,
            "none",
        ):
            raise InputError("exact: with uncertainty=stochastic, leave solver, export and start as they are")
        if self.variant is None and (obstacle := self._obstacle()):
            raise InputError(f"{obstacle}; choose a GA")

    def solve(
        self,
        folder: FilePath | None,
        interrupted: Callable[[], bool],
        before_search: Callable[[], object] | None,
        after_search: Callable[[Solution], object] | None,
        **options: Any,
    ) -> Solution:
        """Search, save, and then solve the reference. `options` go to the search."""
        dairy.require_feasible(self.instance)
        if before_search:
            before_search()
        solution, settings = None, self.settings
        if self.variant:
            solved, search = evo.solve_stochastic(
                self.instance,
                self.variant,
                self.forecast,
                risk=settings.risk,
                samples=settings.samples,
                interrupted=interrupted,
                **options,
            )
            replays = replays_of(
                self.instance, search.plan, self.forecast, settings.risk, in_a_hurry=interrupted()
            )
            solution = _saved(Solution(solved, search, replays=replays), folder)
            if after_search:
                after_search(solution)
            if self.reference is None or interrupted():
                return solution
        return _saved(self._with_reference(solution, interrupted), folder)

    def _obstacle(self) -> str:
        return two_stage_obstacle(self.instance, self.forecast, self.settings.reference_scenarios)

    def _with_reference(self, searched: Solution | None, interrupted: Callable[[], bool]) -> Solution:
        if searched and (obstacle := self._obstacle()):
            return replace(searched, reference=exact.Reference("no_plan", None, None, 0.0, "", note=obstacle))
        count = self.settings.reference_scenarios
        model = exact.solve_two_stage(
            self.instance, self.forecast, self.reference, scenarios=count, interrupted=interrupted
        )
        # Its bound is none on the cost of a plan for known orders, so it stands apart.
        note = f"the two-stage model over {len(model.scenarios)} scenarios"
        reference = exact.Reference(model.status, None, None, model.seconds, "", note=note)
        if model.plan is None:
            if searched is None:
                raise dairy.no_plan(self.instance, [], proven=False)
            return replace(searched, reference=replace(reference, status="no_plan"))
        own = replays_of(
            self.instance, model.plan, self.forecast, self.settings.risk, in_a_hurry=interrupted()
        )
        solved = as_reserved(self.instance, model.plan)
        if searched:  # One instance.json is to hold both plans.
            solved = with_orders(solved, np.maximum(solved.centers.demand, searched.instance.centers.demand))
        reference = replace(reference, plan=dairy.certify(solved, model.plan))
        solution = (
            replace(searched, instance=solved, reference=reference)
            if searched
            else Solution(solved, None, reference)
        )
        assert solution.plan
        replays = solution.replays or own
        is_paired = len(own.outlook.replayed.costs) == len(replays.outlook.replayed.costs)
        return replace(
            solution,
            replays=replace(
                replays,
                two_stage=model,
                reference_outlook=own.outlook if is_paired else None,
                on_its_scenarios=model.cost_of(self.instance, solution.plan),
            ),
        )


def _saved(solution: Solution, folder: FilePath | None) -> Solution:
    if folder is not None:
        SolutionWriter(Path(folder), solution.instance).write(solution)
    return solution
