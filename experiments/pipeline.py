"""The main job as a function: instance, uncertainty, search, reference, checker, result.

It knows neither Hydra nor MLflow.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import dairy
import evo
import exact
from dairy import InfeasibleError, InputError, Instance, Plan, Uncertainty
from dairy.io.files import FilePath
from experiments.runs.folder import SolutionWriter
from experiments.runs.solution import Solution

__all__ = ["Solution", "solve"]


def solve(
    instance: Instance,
    variant: evo.Variant | None = None,
    reference: exact.Highs | exact.Plain | None = None,
    *,
    uncertainty: Uncertainty | None = None,
    seed: int = 0,
    start: Plan | None = None,
    observer: Callable[[Any], object] | None = None,
    interrupted: Callable[[], bool] | None = None,
    folder: FilePath | None = None,
    checkpoint: FilePath | None = None,
    cache: FilePath | None = None,
) -> Solution:
    """Search with `variant`, then solve with the `reference` settings; either may be None.

    With a `folder`, the search's plan is saved before the reference starts, so that it survives whatever
    happens there. Once `interrupted()` is true, the best plan so far is returned. Raises InfeasibleError
    if there is no plan.
    """
    if variant is None and reference is None:
        raise InputError("nothing to run: give a GA variant, a reference or both")
    interrupted = interrupted or (lambda: False)
    uncertainty = uncertainty or Uncertainty()
    solution = Solution(uncertainty.apply(instance), penalty=uncertainty.penalty(instance))
    dairy.require_feasible(solution.instance)
    writer = None if folder is None else SolutionWriter(Path(folder), solution.instance)

    def advance(**solved: Any) -> Solution:
        advanced = replace(solution, **solved)
        if writer:
            writer.write(advanced)
        return advanced

    if variant is not None:
        search = evo.solve(
            solution.instance,
            variant,
            seed=seed,
            start=start,
            observer=observer,
            interrupted=interrupted,
            checkpoint=checkpoint,
        )
        solution = advance(search=search)
    if reference is not None and not interrupted():
        solved = exact.solve(solution.instance, reference, cache=cache, interrupted=interrupted)
        solution = advance(reference=solved)
    if solution.plan is None:
        raise InfeasibleError(_why_no_plan(solution))
    return solution


def _why_no_plan(solution: Solution) -> str:
    # The idle plan is valid on any other instance, so the store is the only possible cause.
    if solution.reference and solution.reference.status == "infeasible":
        return "infeasible: the opening stock overfills the store (storage_capacity), whatever ships"
    return "the reference stopped before it found a plan that ships enough of the opening stock"
