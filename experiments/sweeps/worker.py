"""What a launcher calls for each job of a sweep."""

import contextlib
import os
import signal
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, open_dict, read_write

from dairy import InputError
from experiments import include_users_modules
from experiments.config.hydra_app import hide_secrets
from experiments.config.settings import read_settings
from experiments.console.exit_status import CommandError, collect_garbage_rarely, explain, show_warnings
from experiments.console.signals import stopped_by
from experiments.job import earlier_manifest, run_job
from experiments.runs.folder import read_result
from experiments.runs.manifest import write_manifest
from experiments.sweeps.jobs import Job


@dataclass
class Worker:
    """Hydra's task function: one job, in the sweep's own process, a worker or a cluster's node.

    Attributes:
        cwd: The folder in which the command started.
        stop_file: It appears when the sweep is interrupted.
        sweep_pid: The process that launched the jobs.
        cores: Those that one job may use; None for all.
        jobs: Each job with its number in the sweep, by its folder.
    """

    cwd: Path
    stop_file: Path
    sweep_pid: int
    cores: int | None
    jobs: Mapping[Path, tuple[int, Job]]

    def __setstate__(self, state: dict[str, Any]) -> None:
        # On a cluster's node, the user's callbacks are unpickled next.
        include_users_modules(state["cwd"])
        vars(self).update(state)

    def __call__(self, config: DictConfig) -> dict[str, Any] | None:
        """Returns the result or raises the failure, either of which Hydra passes to its callbacks."""
        in_worker = os.getpid() != self.sweep_pid
        if in_worker:
            _set_up_process()
        with open_dict(config):
            config.hydra = HydraConfig.get()
        folder = Path(config.hydra.runtime.output_dir)
        hide_secrets(config)
        if self.stop_file.exists() or (manifest := earlier_manifest(folder)) is None:
            return None
        number, job = self.jobs[folder]
        with read_write(config.hydra):
            config.hydra.job.num = number  # The launcher counts only the jobs that are left to do.
        with contextlib.chdir(self.cwd), stopped_by(self.stop_file):
            try:
                settings = read_settings(config)
                # Only now are interpolations such as SLURM's job id known.
                tags = manifest.tags | settings.manifest.tags | dict(job.tags)
                manifest, error = run_job(settings, folder, manifest.changed(tags=tags), cores=self.cores)
            except (InputError, OSError) as caught:
                manifest, error = manifest.closed("failed", explain(caught)), caught
                write_manifest(folder, manifest)
        print(f"{manifest.status}: {manifest.name}", flush=True)
        if isinstance(error, KeyboardInterrupt) and not in_worker:
            raise error
        if manifest.status != "finished":
            raise CommandError(manifest.error)
        return read_result(folder)


def _set_up_process() -> None:
    signal.signal(signal.SIGINT, lambda *_: None)  # Between jobs, Ctrl-C is the sweep's business.
    show_warnings()
    collect_garbage_rarely()
