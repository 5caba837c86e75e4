"""`experiments.plan solve`: read, freeze, search, prove, round, write."""

import datetime
import logging
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import dairy
import evo
import exact
from dairy import InfeasibleError, InputError, Instance, Plan
from dairy.evaluation.checker import known_part
from dairy.io.files import read_bytes, write_atomically
from dairy.scenarios.replanning import Freeze, freeze
from experiments import pipeline
from experiments.console.exit_status import DONE, FAILED
from experiments.console.progress import Progress
from experiments.console.signals import interruptible
from experiments.plan.output import WORKBOOK, hand_over
from experiments.runs.folder import PLAN, REFERENCE_HISTORY, REFERENCE_PLAN, REPORT, SolutionWriter
from experiments.runs.solution import Solution

_LEAST_SECONDS_TO_ROUND = 30

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Request:
    """The command's arguments."""

    input: str
    out: Path | None
    time_limit: float | None
    seed: int
    bound: bool
    bound_time_limit: float | None
    whole_units: bool
    start: Path | None
    freeze_through: str | None


def solve(request: Request) -> int:
    if request.freeze_through and not request.start:
        raise InputError("--freeze-through needs --start, the plan whose days it keeps")
    instance = dairy.load_instance(request.input)
    earlier = dairy.load_plan(request.start, instance) if request.start else None
    frozen = freeze(instance, earlier or Plan("", 0.0), _last_frozen_day(request, instance))
    dairy.require_feasible(instance)
    for warning in dairy.diagnose(instance):
        _log.warning("%s", warning)
    folder = _prepare_folder(request)
    writer = SolutionWriter(folder, instance)
    if frozen.rest:
        print("preparing the search; the first run after installing also compiles it", file=sys.stderr)
        evo.warm_up(evo.Memetic())
    with interruptible() as interrupted:
        if frozen.rest:
            solution, complete = _solve_rest(request, frozen, frozen.rest, earlier, writer, interrupted)
        else:
            solution, complete = _as_whole(frozen, None), True
        writer.write(solution)
    if interrupted():
        _log.warning("interrupted; the best plan so far is %s, and --start goes on from it", folder / PLAN)
        return FAILED
    hand_over(folder, solution, frozen.days, earlier)
    return DONE if complete else FAILED


def _last_frozen_day(request: Request, instance: Instance) -> int:
    text = request.freeze_through or "0"
    with suppress(ValueError):
        if instance.start_date and "-" in text:
            return (datetime.date.fromisoformat(text) - instance.start_date).days + 1
        return int(text)
    dates = f", or a date such as {instance.start_date}" if instance.start_date else ""
    raise InputError(f"--freeze-through: expected a day from 1 to {instance.days}{dates}, found {text!r}")


def _prepare_folder(request: Request) -> Path:
    """Find out before the search that the files can be written, and that none of the user's is lost."""
    folder = request.out or Path("outputs", f"plan-{datetime.datetime.now():%Y-%m-%d-%H%M%S}")
    if (folder / WORKBOOK).resolve() == Path(request.input).resolve():
        raise InputError(f"--out: the plan would overwrite {request.input}; choose another folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"--out: {folder} cannot be written: {error.strerror}") from None
    if request.start and request.start.resolve() in ((folder / name).resolve() for name in (PLAN, WORKBOOK)):
        write_atomically(folder / f"earlier_{request.start.name}", read_bytes(request.start))
    return folder


def _solve_rest(
    request: Request,
    frozen: Freeze,
    rest: Instance,
    earlier: Plan | None,
    writer: SolutionWriter,
    interrupted: Callable[[], bool],
) -> tuple[Solution, bool]:
    """The solution for all days, and whether it is all that was asked for."""
    seconds = request.time_limit or _default_seconds(rest)
    variant = evo.Memetic(time_limit=seconds)
    start = earlier and known_part(rest, frozen.rest_of(earlier))[0]
    with Progress(time_limit=seconds) as progress:
        part = pipeline.solve(
            rest,
            variant,
            seed=request.seed,
            start=start,
            observer=lambda row: progress(row | {"best": row["best"] + frozen.frozen.cost}),
            interrupted=interrupted,
        )
    writer.write(_as_whole(frozen, part))  # Safe, whatever happens next.
    for name in (WORKBOOK, REPORT, REFERENCE_PLAN, REFERENCE_HISTORY):
        (writer.folder / name).unlink(missing_ok=True)  # They would belong to an earlier plan.
    if (request.bound or request.bound_time_limit) and not interrupted():
        settings = exact.Highs(time_limit=request.bound_time_limit or seconds)
        print(f"proving a bound, for up to {settings.time_limit:g} s", file=sys.stderr)
        part = replace(part, reference=exact.solve(rest, settings, interrupted=interrupted))
        if part.reference_plan and part.plan and part.reference_plan.cost < part.plan.cost - 1e-6:
            part = _with_plan(part, part.reference_plan, source="reference")
    if request.whole_units and part.plan and not interrupted():
        from exact.whole_units import in_whole_units  # Pyomo is slow to import.

        try:
            whole = in_whole_units(rest, part.plan, max(seconds, _LEAST_SECONDS_TO_ROUND), interrupted)
        except InfeasibleError as error:
            _log.warning("%s, so the quantities are left as they were", error)
            return _as_whole(frozen, part), False
        part = _with_plan(part, whole, cost_of_whole_units=whole.cost - part.plan.cost)
    return _as_whole(frozen, part), True


def _default_seconds(instance: Instance) -> float:
    """A second for every 50 orders, from 10 seconds to 2 minutes."""
    return min(max(int((instance.centers.demand > 0).sum()) // 50, 10), 120)


def _with_plan(solution: Solution, plan: Plan, **details: object) -> Solution:
    search = solution.search
    return replace(solution, search=search and replace(search, plan=plan, details=search.details | details))


def _as_whole(frozen: Freeze, part: Solution | None) -> Solution:
    """A solution of the days that are not frozen, as one of all days."""
    if part is None or part.search is None:
        return Solution(frozen.instance, evo.Result(frozen.whole(None), (), 0.0, 0, 0, "frozen", {}))
    if not frozen.days:
        return part

    def raised(cost: float | None) -> float | None:
        return None if cost is None else cost + frozen.frozen.cost

    search, reference = part.search, part.reference
    history = tuple(
        row | {key: row[key] + frozen.frozen.cost for key in ("best", "mean")} for row in search.history
    )
    if reference:
        reference = replace(
            reference,
            plan=reference.plan and frozen.whole(reference.plan),
            bound=raised(reference.bound),
            history=tuple(
                step._replace(cost=raised(step.cost), bound=raised(step.bound)) for step in reference.history
            ),
        )
    details = search.details | {"frozen_days": frozen.days}
    search = replace(search, plan=frozen.whole(search.plan), history=history, details=details)
    return Solution(frozen.instance, search, reference)
