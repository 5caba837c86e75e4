"""`experiments.plan solve`: read, freeze, run the pipeline, keep what pays of an earlier plan, write."""

import datetime
import logging
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import dairy
import evo
import exact
from dairy import InputError, Instance, Plan
from dairy.evaluation.checker import known_part
from dairy.loading import load_input
from dairy.scenarios.replanning import Freeze, freeze
from dairy.tables.plans.reading import LoadedPlan
from experiments import pipeline
from experiments.console.exit_status import DONE, FAILED
from experiments.console.progress import Progress
from experiments.console.signals import interruptible
from experiments.plan import plan_files
from experiments.plan.freezing import as_whole, day_number
from experiments.plan.output import hand_over
from experiments.plan.plan_files import WORKBOOK
from experiments.report.attention import data_warnings
from experiments.runs.cores import available_cores
from experiments.runs.folder import PLAN, REFERENCE_HISTORY, REFERENCE_PLAN, REPORT, SolutionWriter
from experiments.runs.solution import Solution

_LEAST_SECONDS_TO_BLEND = 10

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
    change_cost: float | None = None
    workers: int | None = None


def solve(request: Request) -> int:
    """Make a plan and hand it over. Returns the exit status."""
    if request.freeze_through and not request.start:
        raise InputError("--freeze-through needs --start, the plan whose days it keeps")
    if request.change_cost is not None and not request.start:
        raise InputError("--change-cost needs --start, the plan from which changes are counted")
    loaded = load_input(request.input)
    instance = loaded.instance
    earlier = plan_files.read_earlier_plan(request.start, instance) if request.start else None
    frozen_days = day_number(
        "--freeze-through", request.freeze_through or "0", instance, range(1, instance.days + 1)
    )
    frozen = freeze(instance, earlier.plan if earlier else Plan("", 0.0), frozen_days)
    dairy.require_feasible(instance)
    notices = [*loaded.notices, *(earlier.notices if earlier else ())]
    for warning in data_warnings(instance):
        _log.warning("%s", warning.text)
        notices.append(warning)
    folder = _prepare_folder(request)
    writer = SolutionWriter(folder, instance)

    def save(part: Solution | None) -> Solution:
        solution = as_whole(frozen, part)
        writer.write(solution)
        assert solution.plan
        plan_files.write_dated_plan(folder / PLAN, instance, solution.plan)
        return solution

    def save_first(part: Solution) -> None:
        save(part)  # Safe, whatever happens next.
        plan_files.clear_workbook(folder)
        for name in (REPORT, REFERENCE_PLAN, REFERENCE_HISTORY):
            (folder / name).unlink(missing_ok=True)  # They would belong to an earlier plan.

    if frozen.rest:
        print("preparing the search; the first run after installing also compiles it", file=sys.stderr)
        evo.warm_up(evo.Memetic())
    with interruptible() as interrupted:
        rest = frozen.rest
        part = _solve_rest(request, frozen, rest, earlier, save_first, interrupted) if rest else None
        solution = save(part)
    if interrupted():
        _log.warning("interrupted; the best plan so far is %s, and --start goes on from it", folder / PLAN)
        return FAILED
    hand_over(folder, solution, frozen.days, earlier, notices)
    return (
        FAILED
        if request.whole_units and part and "cost_of_whole_units" not in part.result["details"]
        else DONE
    )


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
    for path in (folder / PLAN, folder / WORKBOOK):
        if request.start and request.start.resolve() == path.resolve():
            plan_files.keep_copy(path)
    return folder


def _solve_rest(
    request: Request,
    frozen: Freeze,
    rest: Instance,
    earlier: LoadedPlan | None,
    after_search: Callable[[Solution], object],
    interrupted: Callable[[], bool],
) -> Solution:
    """The solution for the days that are not frozen."""
    seconds = request.time_limit or _default_seconds(rest)
    cores = request.workers or available_cores()
    reference = None
    if request.bound or request.bound_time_limit:
        reference = exact.Highs(time_limit=request.bound_time_limit or seconds, start="search")

    def searched(part: Solution) -> None:
        after_search(part)
        if reference and not interrupted():
            print(f"proving a bound, for up to {reference.time_limit:g} s", file=sys.stderr)

    def raised(cost: float | None) -> float | None:
        return None if cost is None else cost + frozen.frozen.cost

    with Progress(time_limit=seconds) as progress:
        part = pipeline.solve(
            rest,
            evo.Memetic(time_limit=seconds, workers=cores),
            reference,
            seed=request.seed,
            start=known_part(rest, frozen.rest_of(earlier.plan))[0] if earlier else None,
            observer=lambda row: progress(row | {"best": raised(row["best"])}),
            reference_observer=lambda now: progress.reference((now[0], raised(now[1]), raised(now[2]))),
            interrupted=interrupted,
            cores=cores,
            keep_cheaper=True,
            whole_units=request.whole_units,
            after_search=searched,
        )
    if earlier is None or interrupted():
        return part
    from experiments.plan.keeping import kept_close  # Pyomo is slow to import.

    days = [day - frozen.days for day in earlier.days or () if day > frozen.days]
    deadline = time.monotonic() + max(seconds / 2, _LEAST_SECONDS_TO_BLEND)
    return kept_close(part, frozen.rest_of(earlier.plan), days, request.change_cost, deadline, interrupted)


def _default_seconds(instance: Instance) -> float:
    """A second for every 50 orders, from 10 seconds to 2 minutes."""
    return min(max(int((instance.centers.demand > 0).sum()) // 50, 10), 120)
