"""One configured run in its folder, from its manifest to its MLflow run, whatever goes wrong on the way."""

import contextlib
import importlib
import logging
import shutil
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import dairy
import evo
from dairy import InputError
from dairy.support.atomic import write_atomically
from dairy.support.compile_progress import compile_progress
from evo.checkpoint import obstacle
from experiments.config.settings import RunSettings
from experiments.console.background import Background
from experiments.console.exit_status import explain
from experiments.console.progress import Progress, print_line
from experiments.console.signals import ended_by_signals, interruptible
from experiments.pipeline import Solution, solve
from experiments.runs import folder as files
from experiments.runs.manifest import Manifest, read_manifest, write_manifest
from experiments.runs.own_code import CODE, OWN_TAGS
from experiments.tracking.fluent import users_calls_to
from experiments.tracking.live import LiveRun
from experiments.tracking.upload import track

CONTINUES = "continues"
"""The tag that names the run whose search this one takes further."""

log = logging.getLogger(__name__)


def earlier_manifest(folder: Path) -> Manifest | None:
    """The manifest that an earlier run left in the folder, if it can be read."""
    try:
        return read_manifest(folder)
    except InputError as error:
        log.warning("%s; the run starts anew", error)
        return None


def claim(folder: Path, manifest: Manifest) -> Manifest:
    """Make the folder this job's.

    An unfinished try of the same job keeps its checkpoint and its MLflow run. A search whose limits are
    raised keeps its checkpoint, in a new MLflow run, because a logged setting cannot change.
    """
    earlier = earlier_manifest(folder)
    if earlier and earlier.status != "finished" and earlier.same_job(manifest):
        lineage = {tag: value for tag, value in earlier.tags.items() if tag == CONTINUES}
        manifest = manifest.changed(
            started=earlier.started,
            key=earlier.key,
            mlflow_run_id=earlier.mlflow_run_id,
            tags=manifest.tags | lineage,
        )
    elif earlier and manifest.extends(earlier) and _has_checkpoint(folder):
        manifest = manifest.changed(tags=manifest.tags | {CONTINUES: earlier.mlflow_run_id or earlier.key})
        _clear(folder, files.PRODUCTS, manifest)
    else:
        _clear(folder, (*files.PRODUCTS, files.START_PLAN, files.CHECKPOINT), manifest)
    if earlier and OWN_TAGS & earlier.tags.keys():
        shutil.rmtree(folder / CODE, ignore_errors=True)
    write_manifest(folder, manifest)
    return manifest


def _has_checkpoint(folder: Path) -> bool:
    if not (found := (folder / files.CHECKPOINT).exists()):
        log.warning("the earlier search in %s left no checkpoint, so the search starts anew", folder)
    return found


def _clear(folder: Path, names: Iterable[str], manifest: Manifest) -> None:
    """Delete an earlier run's files, but never the plan that this run starts from."""
    start = manifest.settings.get("start")
    for path in [path for name in (*names, files.FRONT_PLANS) for path in folder.glob(name)]:
        if not (start and path.resolve() == Path(str(start)).resolve()):
            path.unlink(missing_ok=True)


def warm_up(settings: RunSettings) -> None:
    """Compile the search's kernels. What a user's code logs meanwhile belongs to no run."""
    if settings.variant:
        calls = users_calls_to(None) if settings.has_own_modules else contextlib.nullcontext()
        with calls, compile_progress(print_line):
            evo.warm_up(settings.variant)
            if settings.forecast:
                importlib.import_module("evo.stochastic.search").warm_up_simulation()


def import_plotting() -> None:
    """Matplotlib takes a second, which a refused or interrupted run is spared."""
    importlib.import_module("experiments.report.convergence")
    importlib.import_module("matplotlib.backends.backend_agg")


def run_job(
    settings: RunSettings,
    folder: Path,
    manifest: Manifest,
    progress: Progress | None = None,
    cores: int | None = None,
    plotter: Background | None = None,
) -> tuple[Manifest, BaseException | None]:
    """Solve, save and log, on at most so many `cores`; by default on all.

    A `plotter` draws the run's picture while this process writes the report.

    Returns the closed manifest and any error, a signal during logging included.
    """
    error: BaseException | None = None
    started = manifest.started if manifest.mlflow_run_id else time.time()
    with interruptible() as interrupted:
        job = _Job(settings, folder, manifest.changed(status="running", started=started), interrupted)
        try:
            job.run(progress, cores, plotter)
            manifest = job.manifest.closed("finished")
        except (Exception, KeyboardInterrupt) as caught:  # noqa: BLE001 - the manifest must tell of any failure
            error = KeyboardInterrupt() if interrupted() else caught
            # A signal may have come as the MLflow run was created.
            manifest = earlier_manifest(folder) or job.manifest
            manifest = manifest.closed(
                "killed" if isinstance(error, KeyboardInterrupt) else "failed", explain(error)
            )
        manifest = _close(folder, manifest)
        return manifest, KeyboardInterrupt() if interrupted() else error


class _Job:
    """The steps round the pipeline. The slow ones are its hooks, so a concurrent reference hides them."""

    def __init__(
        self, settings: RunSettings, folder: Path, manifest: Manifest, interrupted: Callable[[], bool]
    ) -> None:
        self.manifest = manifest
        self._settings, self._folder, self._interrupted = settings, folder, interrupted
        self._observers: list[Callable[[Any], object]] = []
        self._stack = contextlib.ExitStack()
        self._live: LiveRun | None = None

    def run(self, progress: Progress | None, cores: int | None, plotter: Background | None) -> None:
        settings = self._settings
        with self._nothing_to_lose():
            self._write_inputs()
            for warning in (*settings.warnings, *dairy.diagnose(settings.instance)):
                log.warning("%s", warning)
        self._observers += [progress] if progress else []
        with self._stack:
            solution = solve(
                settings.instance,
                settings.variant,
                settings.reference,
                uncertainty=settings.uncertainty,
                forecast=settings.forecast,
                seed=settings.seed,
                start=settings.start,
                observer=self._observe,
                interrupted=self._interrupted,
                folder=self._folder,
                checkpoint=self._folder / files.CHECKPOINT,
                cache=settings.cache,
                record=settings.record,
                objectives=settings.objectives,
                cores=cores,
                reference_observer=progress.reference if progress else None,
                before_search=self._prepare_search,
                after_search=None if plotter else self._prepare_drawing,
            )
            with self._nothing_to_lose():
                _draw(solution, self._folder, settings, plotter)
        if self._live:
            self.manifest = self._live.opened()

    @contextlib.contextmanager
    def _nothing_to_lose(self) -> Iterator[None]:
        """There is no plan yet, or it is saved, so a signal ends the run at once."""
        with ended_by_signals():
            if self._interrupted():
                raise KeyboardInterrupt
            yield

    def _write_inputs(self) -> None:
        write_manifest(self._folder, self.manifest)
        write_atomically(self._folder / files.CONFIG, self._settings.resolved_config)
        dairy.write_instance(self._settings.given, self._folder / files.GIVEN_INSTANCE)
        for name, content in self._settings.own_files.items():
            write_atomically(self._folder / name, content)
        if self._settings.start:
            dairy.write_plan(self._settings.start, self._folder / files.START_PLAN)

    def _prepare_search(self) -> None:
        with self._nothing_to_lose():
            self._check_starting_points()
            self._live = self._stack.enter_context(LiveRun(self._folder, self.manifest))
            self._observers.append(self._live.observe)
            settings = self._settings
            if settings.has_own_modules:
                self._stack.enter_context(users_calls_to(self._live.opened()))
            warm_up(settings)
            if settings.variant and settings.variant.time_limit:
                self._live.opened()  # Or MLflow's import would take a core from a search against the clock.

    def _check_starting_points(self) -> None:
        """Say if the search cannot answer with its start plan, or go on from the folder's checkpoint."""
        settings, checkpoint = self._settings, self._folder / files.CHECKPOINT
        if not (settings.start or checkpoint.exists()):
            return
        if settings.variant is None:
            log.warning("start: only a search starts from a plan, so with ga=none it is not used")
            return
        instance = settings.uncertainty.apply(settings.instance)
        if settings.start and (broken := dairy.check(instance, settings.start).violations):
            log.warning("start: the plan breaks a rule, so it can only guide the search: %s", broken[0])
        if checkpoint.exists() and (
            reason := obstacle(
                checkpoint, instance, settings.variant, settings.seed, settings.start, settings.objectives
            )
        ):
            log.warning("%s: %s, so the search starts anew", checkpoint, reason)
            checkpoint.unlink()
            tags = {tag: value for tag, value in self.manifest.tags.items() if tag != CONTINUES}
            self.manifest = self.manifest.changed(tags=tags)

    def _observe(self, row: Mapping[str, float]) -> None:
        for observer in self._observers:
            observer(row)

    def _prepare_drawing(self, _searched: Solution) -> None:
        if not self._interrupted():
            import_plotting()


def _draw(solution: Solution, folder: Path, settings: RunSettings, plotter: Background | None) -> None:
    with ThreadPoolExecutor(1) as waiter:
        if plotter:
            # A user's genomes may not fit through a pipe. The details do, being JSON.
            plain = replace(solution, search=solution.search and replace(solution.search, population=()))
            picture = waiter.submit(plotter.call, _write_picture, plain, folder)
        else:
            _write_picture(solution, folder)
        if settings.report:
            from experiments.report import write_report

            write_report(folder / files.REPORT, solution, notices=settings.notices)
        if plotter:
            picture.result()


def _write_picture(solution: Solution, folder: Path) -> None:
    from experiments.report.convergence import write_convergence
    from experiments.report.front_picture import write_front

    write_convergence(solution, folder / files.CONVERGENCE)
    write_front(solution, folder / files.FRONT_PICTURE)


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
    return manifest
