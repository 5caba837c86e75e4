"""What a launcher calls for each job of a sweep."""

import contextlib
import importlib
import os
import signal
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, open_dict

from dairy import InputError
from experiments.config.settings import read_settings
from experiments.console.exit_status import collect_garbage_rarely, explain, show_warnings
from experiments.console.signals import stopped_by
from experiments.job import earlier_manifest, run_job
from experiments.runs.manifest import write_manifest
from experiments.tracking.store import StoreError, open_store, store_errors


def prepare(cwd: Path) -> None:
    """Load what a first job would wait seconds for. If the store fails, the jobs will say so."""
    _set_up_process()
    importlib.import_module("experiments.report.convergence")
    with contextlib.chdir(cwd), contextlib.suppress(StoreError, InputError), store_errors():
        open_store()


def work(stop_file: Path, sweep_pid: int, config: DictConfig) -> None:
    """One job, in the sweep's own process, a worker or a cluster's node."""
    in_worker = os.getpid() != sweep_pid
    if in_worker:
        _set_up_process()
    with open_dict(config):
        config.hydra = HydraConfig.get()
    runtime = config.hydra.runtime
    folder = Path(runtime.output_dir)
    if stop_file.exists() or (manifest := earlier_manifest(folder)) is None:
        return
    with contextlib.chdir(runtime.cwd), stopped_by(stop_file):
        try:
            manifest, error = run_job(read_settings(config), folder, manifest)
        except (InputError, OSError) as caught:
            manifest, error = manifest.closed("failed", explain(caught)), caught
            write_manifest(folder, manifest)
    print(f"{manifest.status}: {manifest.name}", flush=True)
    if isinstance(error, KeyboardInterrupt) and not in_worker:
        raise error


def _set_up_process() -> None:
    signal.signal(signal.SIGINT, lambda *_: None)  # Between jobs, Ctrl-C is the sweep's business.
    show_warnings()
    collect_garbage_rarely()
