"""What other inputs would cost or save, by searches that share all that they find.

Two independent searches differ by more than most changes to a plant are worth. So each other input starts
from the base's plan, the two then take from each other whatever pays, and in the end every input takes the
cheapest of all plans that is valid for it. A looser plant can always take the base's plan.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import dairy
from dairy import InfeasibleError, InputError, Plan
from dairy.replanning.changes import changes
from dairy.replanning.twins import handed_over
from experiments.plan.keeping import SEARCH_SHARE, Keeper
from experiments.plan.noise import Spread
from experiments.plan.planning import Result, result_of
from experiments.plan.problem import Problem, pose
from experiments.plan.request import Request
from experiments.plan.searching import Observer, default_seconds, prepare, search, start_of
from experiments.runs.cores import available_cores
from experiments.runs.solution import Solution

_CENT = 0.005
_REPEATS = 3


@dataclass(frozen=True)
class Scenario:
    """One input's answer.

    Attributes:
        input: Its name as it was given.
        result: Its plan, whose `changes` are from the base's; None if it has no plan.
        change: Its cost less the base's.
        noise: How large a change can come from the searches alone.
        failure: Why it has no plan.
    """

    input: str
    result: Result | None
    change: float | None = None
    noise: float | None = None
    failure: str = ""

    @property
    def verdict(self) -> str:
        """`saves`, `costs more`, `within the noise` or `no plan`."""
        if self.change is None or self.noise is None:
            return "no plan"
        if abs(self.change) <= self.noise + _CENT:
            return "within the noise"
        return "saves" if self.change < 0 else "costs more"


class _Contender:
    """An input with its cheapest plan so far."""

    def __init__(self, problem: Problem, observer: Observer, interrupted: Callable[[], bool]) -> None:
        self.problem, self._observer, self._interrupted = problem, observer, interrupted
        self.part: Solution | None = None
        self.failure, self._searches = "", 0

    @property
    def plan(self) -> Plan:
        assert self.part
        return self.problem.frozen.whole(self.part.plan)

    def search_from(self, start: Plan | None, seconds: float, what: str) -> Plan | None:
        """Returns the search's own plan of the time that remains, if it found one."""
        seed = self._begin(seconds, what)
        try:
            found = search(self.problem, start, seconds, seed, self._observer, self._interrupted)
        except InfeasibleError as error:
            self.failure = str(error)
            return None
        self.part = self.part or found
        self._take(found.plan)
        return found.plan

    def spread(self, seconds: float) -> Spread:
        """Search a few more times from nothing, and keep the best."""
        assert self.part
        plans = [self.part.plan]
        for _ in range(_REPEATS):
            plans.append(self.search_from(None, seconds, "once more, to measure the noise"))
        return Spread.of(self.part.instance, [plan for plan in plans if plan])

    def offer(self, plan: Plan) -> None:
        """Take another input's plan, if it is valid here and no dearer."""
        self._take(self.problem.frozen.rest_of(plan))

    def _take(self, plan: Plan | None) -> None:
        if not (plan and self.part and self.part.search and self.part.plan):
            return
        verdict = dairy.check(self.part.instance, plan)
        if verdict.valid and verdict.cost <= self.part.plan.cost + 1e-9:
            self.part = replace(
                self.part, search=replace(self.part.search, plan=replace(plan, cost=verdict.cost))
            )

    def cross_with(self, other: "_Contender", seconds: float, *, is_last: bool = False) -> float:
        """Search from both plans, keeping no difference that saves nothing. Returns the gain."""
        assert self.part
        problem, before, days = self.problem, self.plan.cost, range(1, self.part.instance.days + 1)
        plan = handed_over(other.plan, other.problem.instance, problem.instance)
        seed = self._begin(seconds, f"with the plan of {other.problem.request.input}", shows_progress=False)
        keeper = Keeper(self.part, problem.frozen.rest_of(plan), days, 0.0, self._interrupted)
        share, cores = SEARCH_SHARE if is_last else 1, problem.request.workers or available_cores()
        part = keeper.search(start_of(problem, plan), share * seconds, seed, cores)
        self._take(part.plan)
        if is_last:
            self._take(keeper.with_nearest_quantities(part, (1 - share) * seconds).plan)
        return before - self.plan.cost

    def _begin(self, seconds: float, what: str, *, shows_progress: bool = True) -> int:
        """Returns the seed of the next search."""
        if self._interrupted():
            raise KeyboardInterrupt
        self._observer.stage(f"{self.problem.request.input}: {what}")
        if shows_progress:
            self._observer.search_begins(seconds)
        self._searches += 1
        return 100 * self.problem.request.seed + self._searches - 1


def compare(
    request: Request,
    others: Sequence[str],
    observer: Observer | None = None,
    interrupted: Callable[[], bool] = bool,
) -> list[Scenario]:
    """Plan the request's input and each other one, for the request's time limit each.

    Returns:
        The base, and then the others in their order.

    Raises:
        InputError: If a file is bad, or an input has other days than the base.
        InfeasibleError: If the base has no plan.
        KeyboardInterrupt: If `interrupted` turns true.
    """
    observer, problem = observer or Observer(), pose(request)
    if not problem.frozen.rest:
        raise InputError("no time is left to plan: --now or --freeze-through is at the end of the last day")
    posed = [_pose_other(request, name, problem) for name in others]
    observer.accepted(problem)
    prepare(problem, observer)
    seconds = request.time_limit or default_seconds(problem.frozen.rest)
    base = _Contender(problem, observer, interrupted)
    rivals = [each if isinstance(each, str) else _Contender(each, observer, interrupted) for each in posed]
    base.search_from(problem.earlier.plan if problem.earlier else None, seconds, "the base's plan")
    if not base.part:
        raise InfeasibleError(base.failure)
    noise = _search_in_turn(base, [each for each in rivals if isinstance(each, _Contender)], seconds)
    if interrupted():
        raise KeyboardInterrupt
    first = result_of(problem, base.part)
    scenarios = [Scenario(request.input, first, 0.0, noise[base])]
    for name, rival in zip(others, rivals, strict=True):
        if isinstance(rival, str) or not rival.part:
            scenarios.append(Scenario(name, None, failure=rival if isinstance(rival, str) else rival.failure))
            continue
        result = result_of(rival.problem, rival.part)
        result = replace(result, changes=changes(first.plan, result.plan))
        scenarios.append(Scenario(name, result, result.plan.cost - first.plan.cost, noise[rival]))
    return scenarios


def _pose_other(request: Request, name: str, base: Problem) -> Problem | str:
    """The problem, or why it has no plan."""
    try:
        problem = pose(replace(request, input=name))
    except InfeasibleError as error:
        return str(error)
    own, usual = (
        f"{each.days} days from {each.start_date or 'day 1'}" for each in (problem.instance, base.instance)
    )
    if own != usual:
        raise InputError(f"{name}: has {own}, and the base {usual}; only costs of the same days compare")
    if problem.frozen.past.now != base.frozen.past.now:
        raise InputError(f"{name}: its actuals end on another day than the base's; give --now")
    return problem


def _search_in_turn(base: _Contender, rivals: list[_Contender], seconds: float) -> dict[_Contender, float]:
    """Search from each other's plans, and return the noise of each input that has a plan."""
    spread, first = base.spread(seconds / 4), base.plan
    for rival in rivals:
        rival.search_from(first, seconds / 3, "from the base's plan")
    rivals = [rival for rival in rivals if rival.part]
    for is_last in (False, True):
        of_base = sum(base.cross_with(rival, seconds / 6) for rival in rivals)
        gains = {rival: rival.cross_with(base, seconds / 6, is_last=is_last) for rival in rivals}
    for rival in rivals:
        base.offer(handed_over(rival.plan, rival.problem.instance, base.problem.instance))
    for rival in rivals:
        for other in (*rivals, base):  # The base comes last, so that at equal cost nothing differs from it.
            rival.offer(other.plan)
    return {base: max(of_base, math.hypot(*spread))} | {
        rival: max(gain, of_base, spread.between(base.plan, rival.plan)) for rival, gain in gains.items()
    }
