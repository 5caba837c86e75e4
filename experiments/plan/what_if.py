"""What other inputs would cost or save, by searches that share all that they find.

Two independent searches differ by more than most changes to a plant are worth. So each other input starts
from the base's plan, the base then searches on from what each has found, and in the end every input takes the
cheapest of all plans that is valid for it. A looser plant can always take the base's plan.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import dairy
from dairy import InfeasibleError, InputError, Plan
from dairy.replanning.changes import changes
from experiments.plan.keeping import Keeper
from experiments.plan.planning import Result, result_of
from experiments.plan.problem import Problem, pose
from experiments.plan.request import Request
from experiments.plan.searching import Observer, default_seconds, prepare, search, start_of
from experiments.runs.solution import Solution

_CENT = 0.005


@dataclass(frozen=True)
class Scenario:
    """One input's answer.

    Attributes:
        input: Its name as it was given.
        result: Its plan, whose `changes` are from the base's; None if it has no plan.
        change: Its cost less the base's.
        noise: How much the last searches still gained, on the base or on this input.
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

    def search_from(self, start: Plan | None, seconds: float, what: str) -> None:
        if self._interrupted():
            raise KeyboardInterrupt
        self._observer.stage(f"{self.problem.request.input}: {what}")
        self._observer.search_begins(seconds)
        seed, self._searches = 100 * self.problem.request.seed + self._searches, self._searches + 1
        try:
            found = search(self.problem, start, seconds, seed, self._observer, self._interrupted)
        except InfeasibleError as error:
            self.failure = str(error)
            return
        self.part = self.part or found
        self._take(found.plan)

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

    def draw_near(self, plan: Plan, seconds: float) -> None:
        """Undo the differences from a plan that save nothing."""
        assert self.part
        assert self.part.search
        problem, days = self.problem, range(1, self.part.instance.days + 1)
        keeper = Keeper(self.part, problem.frozen.rest_of(plan), days, 0.0, self._interrupted)
        seconds += self.part.search.seconds
        part = keeper.search(start_of(problem, plan), seconds, problem.request.seed, 1)
        self._take(keeper.with_nearest_quantities(part, seconds).plan)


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
    first = base.plan
    for rival in rivals:
        rival.search_from(first, seconds / 2, "from the base's plan")
    rivals = [rival for rival in rivals if rival.part]
    for rival in rivals:
        base.search_from(rival.plan, seconds / 4, f"from the plan of {rival.problem.request.input}")
    gains = {}
    for rival in rivals:
        rival.offer(base.plan)
        before = rival.plan
        rival.search_from(before, seconds / 4, "once more")
        gains[rival] = before.cost - rival.plan.cost
        base.offer(rival.plan)
    for rival in rivals:
        rival.draw_near(base.plan, max(seconds / 4, 1))
        base.offer(rival.plan)
    for rival in rivals:
        for other in (*rivals, base):  # The base comes last, so that at equal cost nothing differs from it.
            rival.offer(other.plan)
    of_base = max(first.cost - base.plan.cost, 0.0)
    return {base: of_base} | {rival: max(gain, of_base) for rival, gain in gains.items()}
