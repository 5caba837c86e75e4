"""One run as Hydra's only job, with its progress and its summary on the terminal."""

import contextlib
import sys
from pathlib import Path
from typing import Any

from omegaconf import DictConfig

from experiments.config.hydra_app import CommandLine
from experiments.config.settings import RunSettings
from experiments.console import invocation
from experiments.console.background import Background
from experiments.console.progress import Progress
from experiments.console.summary import print_summary
from experiments.job import claim, import_plotting, run_job
from experiments.runs.folder import PLAN, read_result


def run_single(command: CommandLine, config: DictConfig, settings: RunSettings, folder: Path) -> None:
    """Run the settings of `config` in `folder`. Raises what ended the run, unless it has finished."""
    command.run(config, lambda: _task(settings, folder))


def _task(settings: RunSettings, folder: Path) -> dict[str, Any] | None:
    """Returns the result or raises the failure, either of which Hydra passes to its callbacks."""
    budgets = (settings.variant.generations, settings.variant.time_limit) if settings.variant else ()
    plotting = contextlib.nullcontext() if "matplotlib" in sys.modules else Background(import_plotting)
    with plotting as plotter, Progress(*budgets) as progress:
        manifest, error = run_job(
            settings, folder, claim(folder, settings.manifest), progress, plotter=plotter
        )
    result = None if manifest.status == "failed" else read_result(folder)
    if result:
        print_summary(result, folder)
    if manifest.logged:
        print(f"MLflow run {manifest.mlflow_run_id}; open it with: {invocation.command('ui')}")
    if error is None or manifest.status == "finished":
        return result
    if manifest.status == "failed" and (folder / PLAN).exists():
        print(f"the plan is saved: {folder / PLAN}")
    raise error
