"""The command line of `experiments.run`, carried out as one run or as a sweep."""

import re
import shlex
from collections.abc import Sequence
from pathlib import Path

from hydra.types import RunMode

from experiments.config.hydra_app import output_folder, parse
from experiments.config.overrides import quoted
from experiments.config.settings import read_settings
from experiments.console.exit_status import DONE
from experiments.job import earlier_manifest
from experiments.sweeps.jobs import exit_status
from experiments.sweeps.single import run_single


def dispatch(argv: Sequence[str] | None) -> int:
    """Returns the exit status."""
    command = parse(argv=argv)
    config = command.compose_root()
    folder = output_folder(config)
    if config.hydra.mode == RunMode.MULTIRUN:
        from experiments.sweeps.sweep import run_sweep

        reports = run_sweep(command, config, folder)
        if any(report.status not in ("finished", "refused") for report in reports):
            _print_how_to_resume("hydra.sweep.dir", folder)
        return exit_status(reports)
    settings = read_settings(config)
    try:
        run_single(command, config, settings, folder)
    except KeyboardInterrupt:
        if earlier_manifest(folder):
            _print_how_to_resume("hydra.run.dir", folder)
        raise
    return DONE


def _print_how_to_resume(key: str, folder: Path) -> None:
    value = folder if re.fullmatch(r"[\w./-]+", str(folder), re.ASCII) else quoted(folder)
    print(f"to resume, run the same command with {shlex.quote(f'{key}={value}')}")
