"""Many runs through any of Hydra's launchers: one after another, on joblib's workers or on SLURM.

Each job's state is read from its folder and not from the launcher, which gives up at the first job that
dies and then returns nothing.
"""

import contextlib
import functools
import os
import time
import uuid
from collections.abc import Mapping, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hydra.core.plugins import Plugins

import evo
from dairy import InputError
from experiments.config.hydra_app import RUN_CONFIG, CommandLine
from experiments.config.overrides import quoted
from experiments.config.settings import read_settings
from experiments.console.exit_status import BAD_INPUT, DONE, FAILED
from experiments.console.signals import handling_signals
from experiments.job import claim, earlier_manifest
from experiments.runs.folder import read_result
from experiments.runs.manifest import MANIFEST, Manifest
from experiments.sweeps.pool import worker_count, workers_starting
from experiments.sweeps.worker import prepare, work
from experiments.tracking.upload import track

SECONDS_TO_SAVE = 15
"""How long an interrupted sweep waits for its running jobs. They need about one."""


@dataclass(frozen=True)
class Job:
    """Overrides of `conf/config.yaml`. `name` is that of its MLflow run; `subdir`, of its folder."""

    overrides: Sequence[str]
    name: str | None = None
    tags: Mapping[str, str] = field(default_factory=dict)
    subdir: str | None = None


@dataclass(frozen=True)
class JobReport:
    """How a job ended: `refused` for bad settings, or a status of its manifest.

    `result` is the content of `result.json`, and None unless the job has finished.
    """

    job: Job
    status: str
    error: str | None = None
    folder: Path | None = None
    result: dict[str, Any] | None = None


def launch(
    command: CommandLine, jobs: Sequence[Job], folder: Path, *, parent_run_id: str | None = None
) -> list[JobReport]:
    """Run the jobs in subfolders of `folder`, with the launcher that the command line names.

    A job that has finished there is skipped, and a broken one resumes in its old MLflow run. The runs'
    `sweep` tag is the folder's name. Once they are launched, neither a failure nor a signal raises:
    the reports tell.
    """
    sweep = _Sweep(command, folder.resolve(), parent_run_id)
    places = sweep.add_all(jobs)
    with contextlib.suppress(KeyboardInterrupt):
        sweep.run()
    return [_report(job, place) for job, place in zip(jobs, places, strict=True)]


def exit_status(reports: Sequence[JobReport]) -> int:
    """0 if all finished, 2 if bad settings were the only trouble, and else 1."""
    troubles = {report.status for report in reports} - {"finished"}
    if not troubles:
        return DONE
    return BAD_INPUT if troubles == {"refused"} else FAILED


class _Sweep:
    def __init__(self, command: CommandLine, folder: Path, parent_run_id: str | None) -> None:
        self._command, self._folder, self._parent_run_id = command, folder, parent_run_id
        self._hydra_overrides = [*command.hydra_overrides, f"hydra.sweep.dir={quoted(folder)}"]
        found = {path.parent: earlier_manifest(path.parent) for path in sorted(folder.rglob(MANIFEST))}
        self._earlier = {place: manifest for place, manifest in found.items() if manifest and place != folder}
        self._taken = set(self._earlier)
        self._queue: dict[Path, list[str]] = {}
        self._stop_file = folder / f".stop-{uuid.uuid4().hex}"

    def add_all(self, jobs: Sequence[Job]) -> list[Path | InputError]:
        """Each job's folder, or why it is refused. Workers start as soon as there is a job for each."""
        config = self._command.compose(self._hydra_overrides, RUN_CONFIG)
        workers = worker_count(config)
        places: list[Path | InputError] = []
        with contextlib.ExitStack() as head_start:
            for number, job in enumerate(jobs):
                queued = len(self._queue)
                try:
                    places.append(self._add(number, job))
                except InputError as error:
                    places.append(error)
                if workers > 1 and queued < workers == len(self._queue):
                    head_start.enter_context(workers_starting(config, functools.partial(prepare, Path.cwd())))
        return places

    def _add(self, number: int, job: Job) -> Path:
        """Check a job's settings, find it a folder and queue it unless it has finished."""
        config = self._command.compose([*self._hydra_overrides, *job.overrides], RUN_CONFIG)
        config.hydra.job.num = config.hydra.job.id = number
        settings = read_settings(config)
        manifest = settings.manifest.changed(
            name=job.name or settings.manifest.name,
            tags={"sweep": self._folder.name, **settings.manifest.tags, **job.tags},
            parent_run_id=self._parent_run_id,
        )
        place, earlier = self._place(manifest, job.subdir or str(config.hydra.sweep.subdir))
        if earlier and earlier.status == "finished":
            if not earlier.logged or earlier.parent_run_id != self._parent_run_id:
                track(place, earlier.changed(parent_run_id=self._parent_run_id))
            return place
        if settings.variant:
            evo.warm_up(settings.variant)  # Once here, or each worker would compile for itself.
        claim(place, manifest)
        self._queue[place] = [*job.overrides, f"hydra.sweep.subdir={quoted(place)}"]
        return place

    def run(self) -> None:
        """Launch the queue. When a worker dies, launch again what has not started."""
        waiting = list(self._queue)
        while waiting:
            try:
                with handling_signals(self._stop):
                    self._launch(waiting)
                return
            except BrokenExecutor:
                self._close_orphans()
                before, waiting = waiting, self._in_state("waiting")
                if waiting == before:
                    raise

    def _place(self, manifest: Manifest, subdir: str) -> tuple[Path, Manifest | None]:
        """The folder of an earlier try, wherever the job stood in that sweep; or else a free one."""
        for place, earlier in self._earlier.items():
            if earlier.same_job(manifest):
                return place, self._earlier.pop(place)
        place, copy = self._folder / subdir, 1
        while place in self._taken:
            copy += 1
            place = self._folder / f"{subdir}-{copy}"
        self._taken.add(place)
        return place, None

    def _launch(self, places: list[Path]) -> None:
        config = self._command.compose(self._hydra_overrides, RUN_CONFIG)
        if workers := worker_count(config):
            # A worker that never gets a job would die of Ctrl-C, and take the others with it.
            config.hydra.launcher.n_jobs = min(workers, len(places))
        task = functools.partial(work, self._stop_file, os.getpid())
        launcher = Plugins.instance().instantiate_launcher(self._command.context(config), task, config)
        print(f"running {len(places)} jobs in {self._folder}", flush=True)
        launcher.launch([self._queue[place] for place in places], initial_job_idx=0)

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


def _status(folder: Path) -> str | None:
    manifest = earlier_manifest(folder)
    return manifest.status if manifest else None


def _report(job: Job, place: Path | InputError) -> JobReport:
    if isinstance(place, InputError):
        return JobReport(job, "refused", str(place))
    manifest = earlier_manifest(place) or Manifest(
        name="", status="failed", error=f"{place / MANIFEST} is gone"
    )
    result = read_result(place) if manifest.status == "finished" else None
    return JobReport(job, manifest.status, manifest.error, place, result)
