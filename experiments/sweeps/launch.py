"""Many runs through any of Hydra's launchers: one after another, on joblib's workers or on SLURM.

Each job's state is read from its folder and not from the launcher, which gives up at the first job that
dies and then returns nothing.
"""

import contextlib
import copy
import os
import time
import uuid
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import replace
from pathlib import Path

from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, read_write

from dairy import InputError
from dairy.support.ranges import require_count
from experiments.config.hydra_app import CommandLine, save_multirun, with_folder
from experiments.config.overrides import literal_text, quoted
from experiments.config.settings import RunSettings, read_settings
from experiments.console.exit_status import explain
from experiments.console.signals import handling_signals, raise_if_signalled
from experiments.job import claim, earlier_manifest, warm_up
from experiments.runs.manifest import MANIFEST, Manifest, write_manifest
from experiments.runs.remeasuring import results_afresh
from experiments.sweeps.jobs import Job, JobReport
from experiments.sweeps.parent_run import ParentRun
from experiments.sweeps.pool import cores_per_job, worker_count
from experiments.sweeps.worker import Worker
from experiments.tracking.upload import track

SECONDS_TO_SAVE = 15
"""How long an interrupted sweep waits for its running jobs. They need about one."""


def launch(
    command: CommandLine, root: DictConfig, jobs: Sequence[Job], parent: ParentRun, first_number: int = 0
) -> list[JobReport]:
    """Run the jobs in subfolders of the parent's folder, as children of its MLflow run.

    A job that has finished there is skipped, and a broken one resumes in its old MLflow run. Once they are
    launched, neither a failure nor a signal raises: the reports tell.

    Args:
        command: Composes the jobs' configs.
        root: The whole sweep's config, which names the launcher, the callbacks and the jobs' root config.
        jobs: What to run.
        parent: It is started when a job proves to have good settings.
        first_number: That of the first job, which is also the name of its folder by default.

    Returns:
        A report for each job, in their order.
    """
    root = copy.deepcopy(root)
    with read_write(root.hydra):
        root.hydra.sweep.dir = literal_text(parent.folder.resolve())
        # Launchers compose each job from these, and a time in the folder's name must not move on.
        root.hydra.overrides.hydra.append(f"hydra.sweep.dir={quoted(parent.folder.resolve())}")
    sweep = _Sweep(command, root, parent)
    with command.multirunning(root) as context:
        places = sweep.add_all(jobs, first_number)
        with contextlib.suppress(KeyboardInterrupt):
            sweep.run(context)
    return remeasured([_report(job, place) for job, place in zip(jobs, places, strict=True)])


def remeasured(reports: Sequence[JobReport]) -> list[JobReport]:
    """The reports with the finished jobs' results, measured against one best known value an instance."""
    results = results_afresh(
        report.folder for report in reports if report.folder and report.status == "finished"
    )
    return [
        replace(report, result=results.get(report.folder)) if report.folder else report for report in reports
    ]


class _Sweep:
    def __init__(self, command: CommandLine, root: DictConfig, parent: ParentRun) -> None:
        self._command, self._root, self._parent = command, root, parent
        self._folder = folder = parent.folder.resolve()
        found = {path.parent: earlier_manifest(path.parent) for path in sorted(folder.rglob(MANIFEST))}
        self._earlier = {place: manifest for place, manifest in found.items() if manifest and place != folder}
        self._taken = {folder, parent.own_folder.resolve(), *self._earlier}
        self._manifests: dict[Path, Manifest] = {}
        self._queue: dict[Path, tuple[int, Job]] = {}
        self._batch_size = _batch_size(root)
        self._stop_file = folder / f".stop-{uuid.uuid4().hex}"

    def add_all(self, jobs: Sequence[Job], first_number: int) -> list[Path | InputError]:
        """Each job's folder, or why it is refused."""
        places: list[Path | InputError] = []
        for number, job in enumerate(jobs, first_number):
            try:
                places.append(self._add(number, job))
            except InputError as error:
                places.append(error)
            raise_if_signalled()
        self._adopt()
        return places

    def run(self, context: HydraContext) -> None:
        """Launch the queue. When a worker dies, launch again what has not started."""
        waiting = list(self._queue)
        while waiting:
            raise_if_signalled()
            try:
                with handling_signals(self._stop):
                    self._launch(waiting, context)
                return
            except BrokenExecutor:
                self._close_orphans()
                before, waiting = waiting, self._in_state("waiting")
                if waiting == before:
                    raise
            except Exception:
                if not self._stop_file.exists():  # Else it is what a library made of the interrupt.
                    raise
                return

    def _add(self, number: int, job: Job) -> Path:
        """Check a job's settings, find it a folder and queue it unless it has finished."""
        config = self._command.compose_job(self._root, job.overrides, number, self._folder)
        settings, wanted = read_settings(config), Path(config.hydra.runtime.output_dir)
        place, earlier = self._place(self._manifest(settings, job), wanted)
        if earlier and earlier.status == "finished":
            self._manifests[place] = earlier
            return place
        if place != wanted and not earlier:
            settings = read_settings(with_folder(config, place))  # A setting may name the job's folder.
        with contextlib.suppress(Exception):  # The job meets the same failure, and the others go on.
            warm_up(settings)  # Once here, or each worker would compile for itself.
        self._manifests[place] = claim(place, self._manifest(settings, job))
        self._queue[place] = number, job
        return place

    def _manifest(self, settings: RunSettings, job: Job) -> Manifest:
        tags = {"sweep": self._folder.name, **settings.manifest.tags, **job.tags}
        return settings.manifest.changed(name=job.name or settings.manifest.name, tags=tags)

    def _adopt(self) -> None:
        """Put each job under the parent run, and log the finished ones that the store lacks."""
        for place, manifest in self._manifests.items():
            self._parent.start(manifest.experiment)
            tags = manifest.tags | {"sweep_id": self._parent.sweep_id}
            child = self._parent.adopted(manifest).changed(tags=tags)
            if place in self._queue:
                write_manifest(place, child)
            elif child != manifest or not manifest.logged:
                track(place, child)
        if self._manifests:
            save_multirun(self._root, self._folder)

    def _place(self, manifest: Manifest, wanted: Path) -> tuple[Path, Manifest | None]:
        """The folder of an earlier try, wherever the job stood in that sweep; or else a free one."""
        for place, earlier in self._earlier.items():
            if earlier.same_job(manifest):
                return place, self._earlier.pop(place)
        stem = wanted / "job" if wanted == self._folder else wanted
        place, copies = stem, 1
        while place in self._taken:
            copies += 1
            place = stem.with_name(f"{stem.name}-{copies}")
        self._taken.add(place)
        return place, None

    def _launch(self, places: list[Path], context: HydraContext) -> None:
        config = copy.deepcopy(self._root)
        if workers := worker_count(config):
            with read_write(config.hydra):
                # A worker that never gets a job would die of Ctrl-C, and take the others with it.
                config.hydra.launcher.n_jobs = min(workers, len(places))
        jobs = {place: self._queue[place] for place in places}
        worker = Worker(Path.cwd(), self._stop_file, os.getpid(), cores_per_job(config), jobs)
        launcher = Plugins.instance().instantiate_launcher(context, worker, config)
        print(f"running {len(places)} jobs in {self._folder}", flush=True)
        overrides = [
            [*job.overrides, f"hydra.sweep.subdir={quoted(os.path.relpath(place, self._folder))}"]
            for place, (_, job) in jobs.items()
        ]
        size = self._batch_size or len(overrides)
        for first in range(0, len(overrides), size):
            launcher.launch(overrides[first : first + size], initial_job_idx=first)

    def _stop(self, *_signal: object) -> None:
        """Tell the jobs to stop, and wait for them: the launcher kills its workers once this raises."""
        with handling_signals(lambda *_: None):
            self._stop_file.touch()
            deadline = time.monotonic() + SECONDS_TO_SAVE
            running = self._in_state("running")
            while running and time.monotonic() < deadline:
                time.sleep(0.05)
                running = [place for place in running if _status(place) == "running"]
        raise KeyboardInterrupt

    def _close_orphans(self) -> None:
        for place in self._in_state("running"):
            if manifest := earlier_manifest(place):
                track(place, manifest.closed("killed", "a worker process died, perhaps for lack of memory"))

    def _in_state(self, status: str) -> list[Path]:
        return [place for place in self._queue if _status(place) == status]


def _batch_size(root: DictConfig) -> int | None:
    """The most jobs that the launcher gets at once. By default, SLURM takes arrays of up to 1,001."""
    if (size := root.hydra.sweeper.get("max_batch_size")) is not None:
        require_count("hydra.sweeper.max_batch_size", size)
    return size


def _status(folder: Path) -> str | None:
    manifest = earlier_manifest(folder)
    return manifest.status if manifest else None


def _report(job: Job, place: Path | InputError) -> JobReport:
    if isinstance(place, InputError):
        return JobReport(job, "refused", explain(place))
    if manifest := earlier_manifest(place):
        return JobReport(job, manifest.status, manifest.error, place)
    return JobReport(job, "failed", f"{place / MANIFEST} is gone", place)
