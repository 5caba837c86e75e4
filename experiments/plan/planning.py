"""A planner's run as a function, from a request to a result. It prints nothing and writes no file."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import dairy
from dairy import Notice, Plan, Shortage
from dairy.evaluation.outcome import Outcome
from dairy.replanning.actuals import Remark
from dairy.replanning.changes import Change, changes
from dairy.replanning.closing_stock import closing_stock_warning
from dairy.replanning.oldest_first import oldest_first
from dairy.replanning.past import IS_A_FACT
from experiments.pipeline import LEAST_SECONDS_TO_ROUND
from experiments.plan.freezing import as_whole, shortages_of
from experiments.plan.keeping import SEARCH_SHARE, Keeper, free_share
from experiments.plan.problem import Problem, noted, pose
from experiments.plan.request import Request
from experiments.plan.searching import Observer, default_seconds, prepare, search, start_of
from experiments.plan.uncertain import weighed, with_buffers_held, with_outlook
from experiments.report.attention import by_urgency
from experiments.runs.cores import available_cores
from experiments.runs.solution import Solution


@dataclass(frozen=True)
class Result:
    """The answer to a request.

    Attributes:
        problem: What the files said.
        solution: The checked plan of the whole horizon, with the content of `result.json`.
        shortages: Each shortage with its reason.
        changes: The differences from the `--start` plan, if there is one.
        notices: All that there is to tell, the most urgent first.
        interrupted: Whether the run was cut short. It then has no shortages and no changes.
    """

    problem: Problem
    solution: Solution
    shortages: tuple[Shortage, ...] = ()
    changes: tuple[Change, ...] | None = None
    notices: tuple[Notice, ...] = ()
    interrupted: bool = False

    @property
    def plan(self) -> Plan:
        assert self.solution.plan
        return self.solution.plan

    @property
    def lacks_whole_units(self) -> bool:
        """Whether whole units were asked for, and none were found."""
        asked = self.problem.request.whole_units and self.problem.frozen.rest is not None
        return asked and "cost_of_whole_units" not in self.solution.result["details"]


def make_plan(
    request: Request, observer: Observer | None = None, interrupted: Callable[[], bool] = bool
) -> Result:
    """Read the input, search, weigh the changes from an earlier plan, and round.

    Args:
        request: The files and the options. `out` is not used.
        observer: Is told of the progress.
        interrupted: Polled once the search has begun. When it is true, the best plan so far is the answer.

    Raises:
        InputError: If a file or an option is bad.
        InfeasibleError: If there is no plan, or none is found.
    """
    observer, problem = observer or Observer(), pose(request)
    observer.accepted(problem)
    frozen, earlier, remarks = problem.frozen, problem.earlier, list[Remark]()
    if not frozen.rest:
        return result_of(problem, None)
    prepare(problem, observer)
    seconds = request.time_limit or default_seconds(frozen.rest)
    observer.search_begins(seconds)

    def found(part: Solution) -> None:
        observer.plan_found(as_whole(frozen, part))

    def left(part: Solution) -> float:
        return seconds - (part.search.seconds if part.search else 0.0)

    start = earlier.plan if earlier else None
    share = free_share(request.change_cost) if earlier and not request.trade_off else 1.0
    part, keeper = search(problem, start, share * seconds, request.seed, observer, interrupted, found), None
    if earlier and not request.trade_off and not interrupted():
        observer.stage("weighing each change from the earlier plan against what it saves")
        days = [day - frozen.days for day in earlier.days or () if day > frozen.days]
        keeper = Keeper(part, frozen.rest_of(earlier.plan), days, request.change_cost, interrupted)
        cores = request.workers or available_cores()
        free, start = part, start_of(problem, earlier.plan)
        part = keeper.search(start, SEARCH_SHARE * left(part), request.seed, cores)
        if problem.forecast:
            kept, before = keeper.with_nearest_quantities(part, left(part)), frozen.rest_of(earlier.plan)
            part, keeper = weighed(request, problem.forecast, free, kept, before, days, interrupted), None
    if request.whole_units and not interrupted():
        from experiments.plan.rounding import rounded  # Pyomo is slow to import.

        held = with_buffers_held(part) if problem.forecast else part
        part, remarks = rounded(held, max(seconds, LEAST_SECONDS_TO_ROUND), interrupted)
        part = replace(part, instance=frozen.rest) if problem.forecast else part
    if keeper and not interrupted():
        part = keeper.with_nearest_quantities(part, seconds / 2 if request.whole_units else left(part))
    if interrupted():
        return Result(problem, as_whole(frozen, part), interrupted=True)
    return result_of(problem, part, remarks, request.trade_off)


def result_of(
    problem: Problem, part: Solution | None, remarks: list[Remark] | None = None, kept: Sequence[str] = ()
) -> Result:
    """The result for a solution of the time that remains, explained.

    It ships oldest first, as far as that raises none of the `kept` expressions.
    """
    # With buffers, the shipments decide which goods are spare.
    if part and part.search and part.plan and not problem.forecast:
        part = replace(part, search=replace(part.search, plan=oldest_first(part.instance, part.plan, kept)))
    solution, earlier = as_whole(problem.frozen, part), problem.earlier
    if part and problem.forecast:
        solution = with_outlook(solution, part, problem.forecast, problem.request.risk, problem.frozen)
    plan = solution.plan
    assert plan
    notices = [*noted([*(remarks or ()), *_remarks_on(problem, plan)]), *problem.notices]
    changed = changes(earlier.plan, plan, earlier.days) if earlier else None
    return Result(problem, solution, shortages_of(problem.frozen, plan), changed, tuple(by_urgency(notices)))


def _remarks_on(problem: Problem, plan: Plan) -> Iterator[Remark]:
    if warning := closing_stock_warning(Outcome(problem.instance, plan)):
        yield Remark("the plan", warning, True)
    # Frozen days may lie in the future, and then a limit that they pass needs a look.
    is_doubt = bool(problem.request.freeze_through)
    for each in dairy.check(problem.instance, plan).violations if problem.frozen.past.now.day else ():
        yield Remark("the past", f"{each.message}. {IS_A_FACT}", is_doubt)
