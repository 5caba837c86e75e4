"""`experiments.plan workbook`: the usual files of a stored plan, such as a point of a front."""

from dataclasses import replace

import dairy
import evo
from dairy import InputError
from dairy.evaluation.checker import known_part
from experiments.console.exit_status import DONE, FAILED
from experiments.pipeline import LEAST_SECONDS_TO_ROUND
from experiments.plan.folder import PlanFolder, claimed, require_apart
from experiments.plan.output import hand_over, print_result
from experiments.plan.plan_files import read_dated_plan
from experiments.plan.planning import Result, result_of
from experiments.plan.problem import pose
from experiments.plan.request import Request
from experiments.runs.folder import FRONT
from experiments.runs.solution import Solution

_MOST_NAMED = 5


def workbook(request: Request) -> int:
    """Hand over the request's `start` plan. Returns the exit status."""
    require_apart(request.out, [request.input])
    if request.out and (request.out / FRONT).exists():
        raise InputError(f"--out: the plan would replace the front in {request.out}; choose another folder")
    result = _as_it_stands(request)
    with claimed(request.out, "plan") as path:
        folder = PlanFolder(path, result.problem)
        folder.save(result.solution)
        hand_over(folder, result)
    print_result(result, path)
    return FAILED if result.lacks_whole_units else DONE


def _as_it_stands(request: Request) -> Result:
    assert request.start
    instance = dairy.load_input(request.input, rounding=request.rounding).instance
    stored = read_dated_plan(request.start, instance)
    now = stored.annotations.now.within(instance)
    problem = pose(replace(request, now=now.stamp(instance) if now.day else None))
    frozen, part, remarks = problem.frozen, None, None
    unknown = known_part(instance, stored.plan)[1]
    if broken := unknown or frozen.broken(stored.plan, dairy.check(frozen.instance, stored.plan)):
        heading = f"{request.start}: the plan breaks these rules of the input; `solve --start` would mend it"
        raise InputError("\n  ".join([heading, *map(str, broken[:_MOST_NAMED])]))
    if frozen.rest:
        plan = dairy.certify(frozen.rest, frozen.rest_of(stored.plan))
        part = Solution(frozen.rest, evo.Result(plan, (), 0.0, 0, 0, "given", {"source": "start"}))
        if request.whole_units:
            from experiments.plan.rounding import rounded  # Pyomo is slow to import.

            part, remarks = rounded(part, LEAST_SECONDS_TO_ROUND, bool)
    # The plan may have been chosen for any of these.
    kept = ["age", "waste", "stock", *(each.name for each in problem.instance.expressions)]
    return replace(result_of(problem, part, remarks, kept), changes=None)
