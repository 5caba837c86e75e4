"""One configured run in its folder, from its record to its MLflow run, whatever goes wrong on the way."""

import logging
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import dairy
import evo
from dairy import InputError
from dairy.io.files import write_atomically
from experiments.config.settings import Settings
from experiments.console.exit_status import explain
from experiments.console.signals import handling_signals, interruptible
from experiments.pipeline import Solution, solve
from experiments.runs import folder as files
from experiments.runs.manifest import Record, read_record, write_record
from experiments.tracking.upload import track

log = logging.getLogger(__name__)

Observer = Callable[[Any], object]


def earlier_record(folder: Path) -> Record | None:
    """The record that an earlier run left in the folder, if it can be read."""
    try:
        return read_record(folder)
    except InputError as error:
        log.warning("%s; the run starts anew", error)
        return None


def claim(folder: Path, record: Record) -> Record:
    """Make the folder this job's. An unfinished try of the same job keeps its checkpoint and MLflow run."""
    earlier = earlier_record(folder)
    if earlier and earlier.status != "finished" and earlier.same_job(record):
        record = record.changed(started=earlier.started, key=earlier.key, mlflow_run_id=earlier.mlflow_run_id)
    else:
        for name in (*files.PRODUCTS, files.CHECKPOINT):
            (folder / name).unlink(missing_ok=True)
    write_record(folder, record)
    return record


def run_job(
    settings: Settings, folder: Path, record: Record, observer: Observer | None = None
) -> tuple[Record, BaseException | None]:
    """Solve, save and log. Returns the closed record and any error, a signal during logging included."""
    error: BaseException | None = None
    record = record.changed(status="running", started=record.started if record.mlflow_run_id else time.time())
    with interruptible() as interrupted:
        try:
            with handling_signals():  # There is nothing to save yet, so a signal ends the run at once.
                write_record(folder, record)
                write_atomically(folder / files.CONFIG, settings.resolved_config)
                for warning in dairy.diagnose(settings.instance):
                    log.warning("%s", warning)
                record = track(folder, record)
                if settings.variant:
                    evo.warm_up(settings.variant)
            _solve_and_draw(settings, folder, observer, interrupted)
            record = record.closed("finished")
        except (Exception, KeyboardInterrupt) as caught:  # noqa: BLE001 - the record must tell of any failure
            error = KeyboardInterrupt() if interrupted() else caught
            record = earlier_record(folder) or record  # A signal may have come as the MLflow run was created.
            record = record.closed(
                "killed" if isinstance(error, KeyboardInterrupt) else "failed", explain(error)
            )
        record = _close(folder, record)
        return record, KeyboardInterrupt() if interrupted() else error


def _solve_and_draw(
    settings: Settings, folder: Path, observer: Observer | None, interrupted: Callable[[], bool]
) -> None:
    solution = solve(
        settings.instance,
        settings.variant,
        settings.reference,
        uncertainty=settings.uncertainty,
        seed=settings.seed,
        observer=observer,
        interrupted=interrupted,
        folder=folder,
        checkpoint=folder / files.CHECKPOINT,
        cache=settings.cache,
    )
    with handling_signals():  # The plans are saved, and pictures are not worth waiting for.
        if interrupted():
            raise KeyboardInterrupt
        _draw(solution, folder, settings.report)


def _draw(solution: Solution, folder: Path, report: bool) -> None:
    # Imported late: plotting libraries take a second, which a refused or interrupted run is spared.
    from experiments.report.convergence import write_convergence

    write_convergence(solution, folder / files.CONVERGENCE)
    if report:
        from experiments.report import write_report

        write_report(folder / files.REPORT, solution)


def _close(folder: Path, record: Record) -> Record:
    try:
        if record.status == "killed" and record.mlflow_run_id is None:
            write_record(folder, record)  # Reaching the store now would keep the user waiting.
        else:
            record = track(folder, record)
    except OSError:
        if record.status == "finished":
            raise
        # On a full disk the run's own error, which says where the plan went, is the one to show.
    if record.status == "finished":
        (folder / files.CHECKPOINT).unlink(missing_ok=True)
    return record
