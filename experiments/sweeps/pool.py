"""A launcher's workers: how many a sweep gets, the cores of each, and a head start for them."""

import contextlib
import signal
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from multiprocessing import resource_tracker

from omegaconf import DictConfig, OmegaConf

from experiments.console.signals import interruptible
from experiments.runs.cores import available_cores

_POOL_KEYS = ("temp_folder", "max_nbytes", "mmap_mode")
"""joblib keeps its workers for the next call only if these are the same."""


def worker_count(config: DictConfig) -> int:
    """The workers that the launcher is set to use; 0 if it is not joblib."""
    if not (wanted := OmegaConf.select(config, "hydra.launcher.n_jobs")):
        return 0
    from joblib import effective_n_jobs

    return effective_n_jobs(wanted)


def cores_per_job(config: DictConfig) -> int | None:
    """A job's share of the cores, so that its reference takes none from another's search; None for all."""
    if workers := worker_count(config):
        return max(available_cores() // workers, 1)
    if config.hydra.launcher._target_.endswith("BasicLauncher"):
        return None
    return OmegaConf.select(config, "hydra.launcher.cpus_per_task") or 1


@contextlib.contextmanager
def workers_starting(config: DictConfig, prepare: Callable[[], None]) -> Iterator[None]:
    """Start the launcher's workers and have them call `prepare`, while the block does other work."""
    from joblib import Parallel, delayed

    count = worker_count(config)
    options = {key: config.hydra.launcher[key] for key in _POOL_KEYS}
    pool = Parallel(count, backend="loky", return_as="generator", **options)
    with interruptible() as interrupted, _blocking_ctrl_c():
        preparing = pool(delayed(prepare)() for _ in range(count))
    try:
        if interrupted():
            raise KeyboardInterrupt
        yield
    except BaseException as error:
        time.sleep(0.1)  # loky's thread dies with a traceback if it has not yet queued the calls.
        preparing.throw(error)  # So that joblib kills the workers, and does not wait for them.
        raise
    with contextlib.suppress(BrokenExecutor):  # The launcher replaces a dead worker.
        list(preparing)


@contextlib.contextmanager
def _blocking_ctrl_c() -> Iterator[None]:
    """New workers inherit the mask, or Ctrl-C would print a traceback from each that is still importing."""
    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    for tracker in (resource_tracker, loky_tracker):
        tracker.ensure_running()  # Its start would lift the mask.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
