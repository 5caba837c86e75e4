"""The way in: from an instance and settings to a `Reference`."""

import logging
from collections.abc import Callable
from dataclasses import replace

import dairy
from dairy import Instance, Plan
from dairy.io.files import FilePath
from exact.cache import Entry
from exact.core.preprocessing import Preprocessed
from exact.core.scaling import Units
from exact.core.user_rules import with_elastic_constraints
from exact.exporting import export
from exact.reference import BestSoFar, Bound, Moment, Reference
from exact.runtime.process import Finished, WorkerTask, run_worker
from exact.settings import Highs, Plain

log = logging.getLogger(__name__)


def solve(
    instance: Instance,
    settings: Highs | Plain | None = None,
    *,
    cache: FilePath | None = None,
    interrupted: Callable[[], bool] | None = None,
    start: Plan | None = None,
    progress: Callable[[Moment], object] | None = None,
    cores: int = 1,
) -> Reference:
    """Find a plan and a lower bound within `settings.time_limit`.

    The work is done in a process of its own, so a thread can call this beside a search.

    Args:
        instance: The planning problem.
        settings: The method and its limits; `Highs()` by default.
        cache: A folder that keeps results, so that jobs on the same data and settings solve it once.
        interrupted: Is polled; when it is true, the best so far is returned.
        start: A plan to take as the incumbent, so that the time goes to the bound.
        progress: Is called, in the calling thread, whenever the incumbent or the bound improves.
        cores: How many cores the solver may use.

    Returns:
        The best checked plan and the best bound.

    Raises:
        InputError: If `cores` is not a whole number above 0, or the export cannot be written.
        BrokenPlanError: If `start` breaks a rule.
        WrongBoundError: If a checked plan costs less than a bound, which is a fault of this package.
    """
    settings = settings or Highs()
    interrupted = interrupted or (lambda: False)
    if not isinstance(cores, int) or cores < 1:
        raise dairy.InputError(f"cores must be a whole number above 0, not {cores!r}")
    request = WorkerTask(instance, settings, start and dairy.certify(instance, start), cores)
    if settings.export is not None:
        export(instance, settings.export)
    if cache is None:
        reference, _ = _solve_afresh(request, interrupted, progress)
    else:
        reference = _solve_once(
            Entry(cache, instance, settings, request.start), request, interrupted, progress
        )
    if reference.note:
        log.warning("The reference: %s.", reference.note)
    return reference


def _solve_once(
    entry: Entry,
    request: WorkerTask,
    interrupted: Callable[[], bool],
    watch: Callable[[Moment], object] | None,
) -> Reference:
    with entry.locked(interrupted):
        if stored := entry.read():
            return stored
        reference, complete = _solve_afresh(request, interrupted, watch)
        if complete:
            entry.write(reference)
        return reference


def _solve_afresh(
    request: WorkerTask, interrupted: Callable[[], bool], watch: Callable[[Moment], object] | None
) -> tuple[Reference, bool]:
    """The result, and whether it is all that these settings give."""
    instance, settings, start, _ = request
    record = BestSoFar(Units.suited_to(instance).noise, watch)
    data, idle = Preprocessed(dairy.snap_limits(instance)), dairy.idle_plan(instance)
    if start:
        record.add(start)
    if dairy.check(instance, idle).valid:
        record.add(idle)
    if isinstance(settings, Highs):
        data.require_no_stock_of_today()
        record.add(Bound(data.unit_cost_bound(), "unit costs"))

    refusal = isinstance(settings, Plain) and data.too_large(with_arcs=True)
    task = request._replace(instance=data.instance)
    end = Finished(f"declined, as {refusal}") if refusal else run_worker(task, record, interrupted)
    reference = record.close("" if record.within(0) and end.complete else end.note)
    reference = replace(reference, start="search" if start else "none")
    if reference.plan is None and any(row.hard for row in instance.constraint_rows):
        proven, left = reference.status == "infeasible", settings.time_limit - reference.seconds
        closest, complete = _closest_plan(request, left, interrupted) if proven and left > 0 else (None, True)
        why = str(dairy.no_plan(instance, [closest], proven=proven)).removesuffix(".")
        note = f"{reference.note}. {why}" if reference.note else why
        return replace(reference, note=note, seconds=record.seconds), end.complete and complete
    if reference.status == "infeasible":
        store = f"storage_capacity of {instance.storage_capacity:g} pallets"
        reference = replace(reference, note=f"the opening stock overfills the {store}, whatever ships")
    return reference, end.complete


def _closest_plan(
    request: WorkerTask, seconds: float, interrupted: Callable[[], bool]
) -> tuple[Plan | None, bool]:
    """The plan that misses the hard constraints by the least share of their limits, whatever it costs."""
    settings = replace(request.settings, time_limit=seconds, gap=0.01)
    task = request._replace(instance=with_elastic_constraints(request.instance), settings=settings)
    reference, complete = _solve_afresh(task, interrupted, None)
    return reference.plan, complete
