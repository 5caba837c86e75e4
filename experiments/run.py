"""`python -m experiments.run`: one run, or with `-m` a sweep."""

import re
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from hydra.types import RunMode

from experiments.config.hydra_app import CommandLine, output_folder, parse
from experiments.config.overrides import quoted
from experiments.config.settings import read_settings
from experiments.console.exit_status import DONE, run_command
from experiments.job import earlier_manifest
from experiments.sweeps.jobs import exit_status
from experiments.sweeps.single import run_single
from experiments.sweeps.sweep import run_sweep


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, and return the exit status."""
    return run_command(lambda: _run(parse(argv=argv)))


def _run(command: CommandLine) -> int:
    config = command.compose_root()
    folder = output_folder(config)
    if config.hydra.mode == RunMode.MULTIRUN:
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


if __name__ == "__main__":
    sys.exit(main())
