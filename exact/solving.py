"""The way in: from an instance and settings to a `Reference`."""

import logging
from collections.abc import Callable
from dataclasses import replace

import dairy
from dairy import Instance
from dairy.io.files import FilePath
from exact.cache import Entry
from exact.core.preprocessing import Scope
from exact.core.scaling import Units
from exact.exporting import export
from exact.reference import Bound, Record, Reference
from exact.runtime.process import run_worker
from exact.settings import Highs, Plain

log = logging.getLogger(__name__)


def solve(
    instance: Instance,
    settings: Highs | Plain | None = None,
    *,
    cache: FilePath | None = None,
    interrupted: Callable[[], bool] | None = None,
) -> Reference:
    """Find a plan and a lower bound within `settings.time_limit`.

    `cache` is a folder that keeps results, so that jobs on the same data and settings solve it once.
    `interrupted` is polled; when it is true, the best so far is returned.
    """
    settings = settings or Highs()
    interrupted = interrupted or (lambda: False)
    if settings.export is not None:
        export(instance, settings.export)
    if cache is None:
        reference, _ = _solve_afresh(instance, settings, interrupted)
    else:
        reference = _solve_once(Entry(cache, instance, settings), instance, settings, interrupted)
    if reference.note:
        log.warning("The reference: %s.", reference.note)
    return reference


def _solve_once(
    entry: Entry, instance: Instance, settings: Highs | Plain, interrupted: Callable[[], bool]
) -> Reference:
    with entry.locked(interrupted):
        if stored := entry.read():
            return stored
        reference, complete = _solve_afresh(instance, settings, interrupted)
        if complete:
            entry.write(reference)
        return reference


def _solve_afresh(
    instance: Instance, settings: Highs | Plain, interrupted: Callable[[], bool]
) -> tuple[Reference, bool]:
    """The result, and whether it is all that these settings give."""
    record = Record(Units.suited_to(instance).noise)
    scope, idle = Scope(instance), dairy.idle_plan(instance)
    if dairy.check(instance, idle).valid:
        record.add(idle)
    if isinstance(settings, Highs):
        record.add(Bound(scope.unit_cost_bound(), "unit costs"))

    refusal = scope.too_large(with_arcs=isinstance(settings, Plain))
    if refusal:
        return record.close(f"declined, as {refusal}"), True
    failure = run_worker(instance, settings, record, interrupted)
    reference = record.close(failure)
    if reference.status == "infeasible":
        store = f"storage_capacity of {instance.storage_capacity:g} pallets"
        reference = replace(reference, note=f"the opening stock overfills the {store}, whatever ships")
    return reference, not failure
