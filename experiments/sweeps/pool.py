"""A launcher's workers: how many a sweep gets, and the cores of each."""

from omegaconf import DictConfig, OmegaConf

from experiments.runs.cores import available_cores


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
