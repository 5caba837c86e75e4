"""One search on the time that remains, by the best method that knows the problem's rules."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import dairy
import evo
import exact
from dairy import InfeasibleError, InputError, Instance, NoPlanError, Plan
from dairy.evaluation.checker import known_part
from dairy.replanning.pins import clashes, with_pinned_lots
from dairy.support.compile_progress import compile_progress
from experiments import pipeline
from experiments.plan.problem import Problem
from experiments.plan.uncertain import searched_with_buffers
from experiments.runs.cores import available_cores
from experiments.runs.solution import Solution

_log = logging.getLogger(__name__)


class Observer:
    """Is told how a planner's run goes. Override what you want to hear. Costs are of the whole horizon."""

    def accepted(self, problem: Problem) -> None:
        """The files are read, and nothing is wrong with them."""

    def stage(self, text: str) -> None:
        """A step begins that takes a while."""

    def search_begins(self, seconds: float) -> None:
        """The search is compiled. From here on, the run polls `interrupted`."""

    def generation(self, row: Mapping[str, Any]) -> None:
        """A row of the search's history."""

    def bound(self, moment: tuple[float, float | None, float | None]) -> None:
        """The reference's seconds, plan and bound, perhaps from another thread."""

    def plan_found(self, solution: Solution) -> None:
        """The search has ended with this solution, which later steps may still change."""


def default_seconds(instance: Instance) -> float:
    """A second for every 50 orders, from 10 seconds to 2 minutes."""
    return min(max(int((instance.centers.demand > 0).sum()) // 50, 10), 120)


def memetic(seconds: float, cores: int) -> evo.Memetic:
    """The settings of the planner's search."""
    return evo.Memetic(time_limit=seconds, workers=cores)


def prepare(problem: Problem, observer: Observer) -> None:
    """Compile the search, or load it, if the problem needs it."""
    if problem.frozen.rest and not declined(problem.frozen.rest):
        with compile_progress(observer.stage):
            evo.warm_up(evo.Memetic())
            if problem.forecast:
                from evo.stochastic.search import warm_up_simulation

                warm_up_simulation()


def declined(instance: Instance) -> str:
    """Why the memetic GA cannot plan this; empty if it can."""
    try:
        evo.Memetic().require_supported(instance)
    except InputError as error:
        return error.problems[0].partition(";")[0]
    return ""


def start_of(problem: Problem, plan: Plan) -> Plan:
    """A plan of the whole horizon as a start for the time that remains, with the pinned lots."""
    frozen = problem.frozen
    assert frozen.rest
    return known_part(frozen.rest, frozen.rest_of(with_pinned_lots(frozen.instance, plan, problem.pins)))[0]


def search(
    problem: Problem,
    start: Plan | None,
    seconds: float,
    seed: int,
    observer: Observer,
    interrupted: Callable[[], bool],
    after_search: Callable[[Solution], object] = lambda part: None,
) -> Solution:
    """A solution for `problem.frozen.rest`, with a bound if the request asks for one.

    Args:
        problem: A problem of which some time remains.
        start: A plan of the whole horizon to begin from. It may break rules.
        seconds: The time limit.
        seed: Seeds the search.
        observer: Is told of the progress.
        interrupted: Polled. Once it is true, the best plan so far is returned.
        after_search: Called with the solution before the bound is sought.

    Raises:
        InfeasibleError: If no plan is found. It names the pins and constraints that could not be met.
    """
    request, frozen, rest = problem.request, problem.frozen, problem.frozen.rest
    assert rest
    cores, reference = request.workers or available_cores(), None
    if request.bound or request.bound_time_limit:
        reference = exact.Highs(
            time_limit=request.bound_time_limit or request.time_limit or default_seconds(rest), start="search"
        )

    def raised(cost: float | None) -> float | None:
        return None if cost is None else cost + frozen.frozen.cost

    def searched(part: Solution) -> None:
        after_search(part)
        if reference and not interrupted():
            observer.stage(f"proving a bound, for up to {reference.time_limit:g} s")

    def observe(row: Mapping[str, Any]) -> None:
        observer.generation({**row, "best": raised(row["best"])})

    start = start and start_of(problem, start)
    try:
        if problem.forecast:
            options = {"seed": seed, "start": start, "observer": observe, "interrupted": interrupted}
            after_search(
                part := searched_with_buffers(
                    rest, memetic(seconds, cores), problem.forecast, request.risk, **options
                )
            )
            return part
        if not request.trade_off and (why := declined(rest)):
            _log.warning("%s, so the plan comes from the exact solver, which is slower on a large plant", why)
            part = _solved_exactly(rest, seconds, cores, interrupted, with_bound=reference is not None)
            after_search(part)
            return part
        return pipeline.solve(
            rest,
            memetic(seconds, cores),
            reference,
            seed=seed,
            objectives=["cost", *request.trade_off],
            start=start,
            observer=observe,
            reference_observer=lambda now: observer.bound((now[0], raised(now[1]), raised(now[2]))),
            interrupted=interrupted,
            cores=cores,
            keep_cheaper=not request.trade_off,
            after_search=searched,
        )
    except NoPlanError as error:
        raise _in_the_planners_terms(problem, error) from None


def _solved_exactly(
    rest: Instance, seconds: float, cores: int, interrupted: Callable[[], bool], *, with_bound: bool
) -> Solution:
    # Only the plain model knows goods that were made earlier on its first day.
    method = exact.Plain if any(row.made_day > 0 for row in rest.opening_stock) else exact.Highs
    settings = method(time_limit=max(seconds, pipeline.LEAST_SECONDS_TO_ROUND))
    part = pipeline.solve(rest, None, settings, interrupted=interrupted, cores=cores)
    assert part.plan
    assert part.reference
    search = evo.Result(
        part.plan, (), part.reference.seconds, 0, 0, part.reference.status, {"source": "reference"}
    )
    return replace(part, search=search, reference=part.reference if with_bound else None)


def _in_the_planners_terms(problem: Problem, error: NoPlanError) -> InfeasibleError:
    """The same error with the days of the whole horizon, and with what the pins break."""
    frozen, lines = problem.frozen, [str(error)]
    if error.closest and frozen.past.now.day:
        unmet = dairy.check(frozen.instance, frozen.joined(error.closest)).unmet
        # The rest of a day is posed with some caution, so nothing is proven of the whole.
        start = (
            "The problem is infeasible" if error.proven and not frozen.today else "No valid plan was found"
        )
        lines = [f"{start} after {frozen.past.now.text(frozen.instance)}. The closest plan misses these:"]
        lines += [f"  {use}" for use in unmet or error.unmet]
        if not unmet:
            lines[1:] = [
                "  the time that is left today does not hold all that the pins and constraints ask for"
            ]
    if broken := clashes(frozen.instance, problem.pins, certain=False):
        lines += ["Even alone, these pins break a rule:", *(f"  {each}" for each in broken)]
    return NoPlanError("\n".join(lines), error.proven and not frozen.today, error.unmet)
