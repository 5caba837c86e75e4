"""`python -m experiments.run`: one run, or with `-m` a sweep."""

import re
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from hydra.types import RunMode
from omegaconf import DictConfig

from experiments.config.hydra_app import CommandLine, parse
from experiments.config.overrides import quoted
from experiments.config.settings import read_settings
from experiments.console.exit_status import DONE, run_command
from experiments.console.progress import Progress
from experiments.console.summary import print_summary
from experiments.job import claim, run_job
from experiments.runs.folder import PLAN, read_result
from experiments.sweeps.launch import Job, exit_status, launch
from experiments.sweeps.table import print_sweep


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, and return the exit status."""
    return run_command(lambda: _run(parse(argv=argv)))


def _run(command: CommandLine) -> int:
    config = command.compose()
    if command.multirun or config.hydra.mode == RunMode.MULTIRUN:
        return _sweep(command, config)
    return _single(command, config)


def _single(command: CommandLine, config: DictConfig) -> int:
    settings = read_settings(config)
    folder = Path(config.hydra.run.dir)
    budgets = (settings.variant.generations, settings.variant.time_limit) if settings.variant else ()
    with Progress(*budgets) as progress:
        manifest, error = command.run(
            config, lambda: run_job(settings, folder, claim(folder, settings.manifest), progress)
        )
    if manifest.status != "failed" and (result := read_result(folder)):
        print_summary(result, folder)
    if manifest.logged:
        print(f"MLflow run {manifest.mlflow_run_id}; open it with: python -m experiments.ui")
    if error is None or manifest.status == "finished":
        return DONE
    if manifest.status == "killed":
        _print_how_to_resume("hydra.run.dir", folder)
    elif (folder / PLAN).exists():
        print(f"the plan is saved: {folder / PLAN}")
    raise error


def _sweep(command: CommandLine, config: DictConfig) -> int:
    grid = command.grid(config)
    common = set(grid[0]).intersection(*grid)
    jobs = [Job(own, " ".join(text for text in own if text not in common) or None) for own in grid]
    folder = Path(config.hydra.sweep.dir)
    reports = launch(command, jobs, folder)
    print_sweep(reports)
    print(f"files: {folder}\nMLflow tag: sweep = {folder.resolve().name}")
    if any(report.status not in ("finished", "refused") for report in reports):
        _print_how_to_resume("hydra.sweep.dir", folder)
    return exit_status(reports)


def _print_how_to_resume(key: str, folder: Path) -> None:
    value = folder if re.fullmatch(r"[\w./-]+", str(folder), re.ASCII) else quoted(folder)
    print(f"to resume, run the same command with {shlex.quote(f'{key}={value}')}")


if __name__ == "__main__":
    sys.exit(main())
