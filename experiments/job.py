"""One configured run in its folder, from its manifest to its MLflow run, whatever goes wrong on the way."""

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
from experiments.runs.manifest import Manifest, read_manifest, write_manifest
from experiments.tracking.upload import track

log = logging.getLogger(__name__)

Observer = Callable[[Any], object]


def earlier_manifest(folder: Path) -> Manifest | None:
    """The manifest that an earlier run left in the folder, if it can be read."""
    try:
        return read_manifest(folder)
    except InputError as error:
        log.warning("%s; the run starts anew", error)
        return None


def claim(folder: Path, manifest: Manifest) -> Manifest:
    """Make the folder this job's. An unfinished try of the same job keeps its checkpoint and MLflow run."""
    earlier = earlier_manifest(folder)
    if earlier and earlier.status != "finished" and earlier.same_job(manifest):
        manifest = manifest.changed(
            started=earlier.started, key=earlier.key, mlflow_run_id=earlier.mlflow_run_id
        )
    else:
        for name in (*files.PRODUCTS, files.CHECKPOINT):
            (folder / name).unlink(missing_ok=True)
    write_manifest(folder, manifest)
    return manifest


def run_job(
    settings: Settings, folder: Path, manifest: Manifest, observer: Observer | None = None
) -> tuple[Manifest, BaseException | None]:
    """Solve, save and log. Returns the closed manifest and any error, a signal during logging included."""
    error: BaseException | None = None
    manifest = manifest.changed(
        status="running", started=manifest.started if manifest.mlflow_run_id else time.time()
    )
    with interruptible() as interrupted:
        try:
            with handling_signals():  # There is nothing to save yet, so a signal ends the run at once.
                write_manifest(folder, manifest)
                write_atomically(folder / files.CONFIG, settings.resolved_config)
                for warning in dairy.diagnose(settings.instance):
                    log.warning("%s", warning)
                manifest = track(folder, manifest)
                if settings.variant:
                    evo.warm_up(settings.variant)
            _solve_and_draw(settings, folder, observer, interrupted)
            manifest = manifest.closed("finished")
        except (Exception, KeyboardInterrupt) as caught:  # noqa: BLE001 - the manifest must tell of any failure
            error = KeyboardInterrupt() if interrupted() else caught
            # A signal may have come as the MLflow run was created.
            manifest = earlier_manifest(folder) or manifest
            manifest = manifest.closed(
                "killed" if isinstance(error, KeyboardInterrupt) else "failed", explain(error)
            )
        manifest = _close(folder, manifest)
        return manifest, KeyboardInterrupt() if interrupted() else error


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


def _close(folder: Path, manifest: Manifest) -> Manifest:
    try:
        if manifest.status == "killed" and manifest.mlflow_run_id is None:
            write_manifest(folder, manifest)  # Reaching the store now would keep the user waiting.
        else:
            manifest = track(folder, manifest)
    except OSError:
        if manifest.status == "finished":
            raise
        # On a full disk the run's own error, which says where the plan went, is the one to show.
    if manifest.status == "finished":
        (folder / files.CHECKPOINT).unlink(missing_ok=True)
    return manifest
