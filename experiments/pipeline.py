"""The main job as a function: instance, uncertainty, search, reference, checker, result.

It knows neither Hydra nor MLflow.
"""

import contextlib
import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import dairy
import evo
import exact
from dairy import InfeasibleError, InputError, Instance, Plan, Stochastic, Uncertainty
from dairy.evaluation.fronts import merged
from dairy.scenarios.reservations import with_orders
from dairy.support.atomic import FilePath
from experiments.runs.best_front import MOST_PLANS, update_best_front
from experiments.runs.best_known import BestKnown, BestKnownFile
from experiments.runs.cores import allocate, available_cores
from experiments.runs.folder import SolutionWriter
from experiments.runs.reference_run import ReferenceRun
from experiments.runs.solution import Solution, best_of
from experiments.runs.stochastic import StochasticRun, with_replays

__all__ = ["Solution", "solve"]

LEAST_SECONDS_TO_ROUND = 30

log = logging.getLogger(__name__)


def solve(
    instance: Instance,
    variant: evo.Variant | None = None,
    reference: exact.Highs | exact.Plain | None = None,
    *,
    uncertainty: Uncertainty | Stochastic | None = None,
    forecast: dairy.Forecast | None = None,
    seed: int = 0,
    objectives: Sequence[str] = ("cost",),
    start: Plan | None = None,
    observer: Callable[[Any], object] | None = None,
    interrupted: Callable[[], bool] | None = None,
    folder: FilePath | None = None,
    checkpoint: FilePath | None = None,
    cache: FilePath | None = None,
    record: BestKnown | None = None,
    cores: int | None = None,
    keep_cheaper: bool = False,
    whole_units: bool = False,
    reference_observer: Callable[[Any], object] | None = None,
    before_search: Callable[[], object] | None = None,
    after_search: Callable[[Solution], object] | None = None,
) -> Solution:
    """Run a GA, the reference or both on one instance, and check and measure what they find.

    With a core to spare the reference runs beside the search. Otherwise, or if its `start` is `search`,
    it runs afterwards.

    Args:
        instance: The instance before uncertainty.
        variant: The GA's settings, or None for no search.
        reference: The reference's settings, or None for no reference.
        uncertainty: How to turn the instance into the one that is solved. `Stochastic` plans for the
            replay's cost instead. Its reference runs afterwards, and it uses no checkpoint and no cache.
        forecast: For `Stochastic`, a distribution in place of the one that it describes.
        seed: Seeds the search.
        objectives: `cost`, and up to two expressions more for a front, whose cheapest plan is the answer.
        start: A plan for the search to start from.
        observer: Called with each row of the search's history.
        interrupted: Polled. Once it is true, the best plan so far is returned.
        folder: Where to write the plans and `result.json`. The search's plan is saved as soon as the
            search ends, so that it survives whatever happens to the reference.
        checkpoint: A file that the search saves itself to, and resumes from if it exists.
        cache: A folder that keeps the reference's results and each instance's best known values.
        record: The best known plan and bound of a suite's instance, to measure against. No solver sees them.
        cores: The most cores for both solvers together; by default all that the process may use.
        keep_cheaper: Answer with the reference's plan if it is cheaper than the search's.
        whole_units: Round the answer to whole units, at the cost given in the search's
            `details["cost_of_whole_units"]`. Where that fails, it warns and the key is absent.
        reference_observer: Called with the reference's `seconds`, `cost` and `bound` whenever they move,
            perhaps from another thread.
        before_search: Called once the input is accepted, when a reference beside the search has started.
        after_search: Called with the solution so far when the search has ended.

    Returns:
        The checked plans, with the content of `result.json`.

    Raises:
        InputError: There is nothing to run, or a solver declines a rule of the instance.
        InfeasibleError: No plan exists, or none was found.
        exact.WrongBoundError: A checked plan costs less than a bound that the reference has just proved.
    """
    if whole_units and variant is None:
        raise InputError("whole_units rounds the search's plan, so it needs a GA variant")
    interrupted = interrupted or (lambda: False)
    uncertainty = uncertainty or Uncertainty()
    objectives = dairy.require_objectives(instance, objectives)
    if isinstance(uncertainty, Stochastic):
        instance, forecast = (
            dairy.with_distances(instance, objectives),
            forecast or uncertainty.forecast(instance),
        )
        if not forecast.is_certain:
            require_supported(instance, variant, reference, objectives)
            run = StochasticRun(instance, uncertainty, forecast, variant, reference, objectives, whole_units)
            return run.solve(
                folder, interrupted, before_search, after_search, seed=seed, start=start, observer=observer
            )
        instance, uncertainty = with_orders(instance, forecast.scenarios[0]), Uncertainty()
    solved = dairy.with_distances(uncertainty.apply(instance), objectives)
    solution = Solution(solved, penalty=uncertainty.penalty(instance), record=record, objectives=objectives)
    require_supported(solution.instance, variant, reference, objectives)
    dairy.require_feasible(solution.instance)
    saver = _Saver(solution.instance, folder, cache)
    running = reference and ReferenceRun(
        solution.instance,
        reference,
        allocate(variant, reference, cores),
        cache,
        reference_observer,
        interrupted,
    )
    with running or contextlib.nullcontext():
        if before_search:
            before_search()
        search = variant and _searched(
            solved,
            variant,
            seed=seed,
            start=start,
            observer=observer,
            interrupted=interrupted,
            checkpoint=checkpoint,
            objectives=objectives,
        )
        failure = search if isinstance(search, dairy.NoPlanError) else None
        if isinstance(search, evo.Result):
            solution = saver.save(replace(solution, search=search))
            if after_search:
                after_search(solution)
        if running and (found := running.result(solution.plan, saver.best_plan)):
            solution = replace(solution, reference=found)
            solution = solution if failure else saver.save(solution)
    if failure or solution.plan is None:
        raise _no_plan(solution, failure)
    if len(objectives) > 1:
        solution = saver.save(_with_fronts(solution, reference, cache, cores, interrupted))
    answer = _with_cheaper_plan(solution) if keep_cheaper else solution
    if variant and whole_units and not interrupted():
        answer = _in_whole_units(answer, max(variant.time_limit or 0, LEAST_SECONDS_TO_ROUND), interrupted)
    answer = with_replays(answer, forecast)
    return solution if answer is solution else saver.save(answer)


def require_supported(
    instance: Instance,
    variant: evo.Variant | None,
    reference: exact.Highs | exact.Plain | None,
    objectives: Sequence[str] = ("cost",),
) -> None:
    """Raise InputError if there is no solver, if one declines a rule, or if the two do not fit together."""
    if variant:
        variant.require_supported(instance)
        variant.require_objectives(objectives)
    elif reference is None:
        raise InputError("nothing to run: give a GA variant, a reference or both")
    elif reference.start == "search":
        raise InputError("exact.start=search needs a search to start from; choose a GA, or exact.start=none")


class _Saver:
    """Takes each stage's solution to the best known values and to the folder."""

    def __init__(self, instance: Instance, folder: FilePath | None, cache: FilePath | None) -> None:
        self._writer = None if folder is None else SolutionWriter(Path(folder), instance)
        self._file = None if cache is None else BestKnownFile(cache, instance)
        self._best = BestKnown()

    def save(self, solution: Solution) -> Solution:
        """Returns the solution with the best known values."""
        self._best = self._file.update(best_of(solution)) if self._file else best_of(solution)
        solution = replace(solution, best_known=self._best)
        if self._writer:
            self._writer.write(solution)
        return solution

    def best_plan(self) -> Plan | None:
        return self._best.merged(self._file.read()).plan if self._file else self._best.plan


def _searched(instance: Instance, variant: evo.Variant, **options: Any) -> "evo.Result | dairy.NoPlanError":
    """Finding no plan is not the end, since the reference may yet prove that there is none."""
    try:
        return evo.solve(instance, variant, **options)
    except dairy.NoPlanError as error:
        return error


def _with_fronts(
    solution: Solution,
    reference: exact.Highs | exact.Plain | None,
    cache: FilePath | None,
    cores: int | None,
    interrupted: Callable[[], bool],
) -> Solution:
    """The solution with the reference's front, and the best known one."""
    instance, objectives = solution.instance, solution.objectives
    if reference and not interrupted():
        solved = exact.solve_front(
            instance,
            objectives,
            reference,
            cache=cache,
            interrupted=interrupted,
            cores=cores or available_cores(),
        )
        solution = replace(solution, subproblems=solved)
    found = merged([front for front in (solution.front, solution.reference_front) if front], MOST_PLANS)
    return replace(solution, best_front=found if cache is None else update_best_front(cache, instance, found))


def _with_cheaper_plan(solution: Solution) -> Solution:
    own, rival = solution.plan, solution.reference_plan
    if own and rival and rival.cost < own.cost - 1e-6:
        return _with_plan(solution, rival, source="reference")
    return solution


def _in_whole_units(solution: Solution, seconds: float, interrupted: Callable[[], bool]) -> Solution:
    from exact.whole_units import in_whole_units  # Pyomo is slow to import.

    assert solution.plan
    try:
        whole = in_whole_units(solution.instance, solution.plan, seconds, interrupted)
    except InfeasibleError as error:
        log.warning("%s, so the quantities are left as they were", error)
        return solution
    return _with_plan(solution, whole, cost_of_whole_units=whole.cost - solution.plan.cost)


def _with_plan(solution: Solution, plan: Plan, **details: object) -> Solution:
    search = solution.search
    return replace(solution, search=search and replace(search, plan=plan, details=search.details | details))


def _no_plan(solution: Solution, failure: dairy.NoPlanError | None) -> InfeasibleError:
    proven = solution.reference is not None and solution.reference.status == "infeasible"
    if solution.reference_plan:
        log.warning("the reference has a plan that keeps every constraint; ga=none answers with it")
    if failure and not proven:
        return failure
    if not failure and solution.reference and solution.reference.note and solution.instance.constraints:
        return dairy.NoPlanError(solution.reference.note, proven)  # It names the constraints that it missed.
    return dairy.no_plan(solution.instance, [failure.closest] if failure else [], proven=proven)
