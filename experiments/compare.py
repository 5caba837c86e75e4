"""`python -m experiments.compare`: statistics over logged runs."""

import argparse
import math
import sys
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from dairy import InputError
from experiments.comparison.analysis import compare
from experiments.comparison.runs import (
    fetch_curve,
    fetch_fronts,
    fetch_latest_sweep,
    fetch_runs,
    with_best_known,
)
from experiments.comparison.sweeps import folders
from experiments.comparison.tables import as_text, write_tables
from experiments.console.exit_status import run_command
from experiments.console.invocation import add_version, command
from experiments.tracking.store import OUTPUTS, reading_store

TARGETS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)
FORMATS = ("png", "svg", "pdf")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, and return the exit status."""
    return run_command(lambda: _compare(_parser().parse_args(argv)))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=command("compare"),
        description="Compare groups of runs, paired by instance and seed (default: the last sweep).",
    )
    several = {"nargs": "+", "action": "extend", "default": []}
    shares = {"nargs": "+", "type": float, "default": TARGETS}
    formats = {"nargs": "+", "choices": FORMATS, "default": FORMATS}
    for option, metavar, meaning, settings in (
        ("--sweep", "NAME", "take the runs of these sweeps, by name, folder or sweep_id", several),
        ("--study", "NAME", "take the runs of these studies", several),
        ("--filter", "QUERY", "take only runs that match, as \"params.size = 'large'\"", {"default": ""}),
        ("--by", "KEY", "settings or tags that define the groups (default: settings that vary)", several),
        ("--metric", "NAME", "any number of result.json (default: cost)", {"default": "cost"}),
        ("--level", "SHARE", "of the tests and intervals (default: 0.05)", {"type": float, "default": 0.05}),
        ("--target", "SHARE", "above the best known cost (default: 0.01)", {"type": float, "default": 0.01}),
        ("--targets", "SHARE", "of the ECDF and the expected times (default: 0.001 to 0.5)", shares),
        ("--formats", "ENDING", "of the figures (default: png svg pdf)", formats),
        ("--out", "DIR", "for tables and figures (default: under outputs/comparisons)", {"type": Path}),
    ):
        parser.add_argument(option, metavar=metavar, help=meaning, **settings)
    parser.add_argument("--no-figures", action="store_true", help="do not read each run's history")
    add_version(parser)
    return parser


def _compare(options: argparse.Namespace) -> None:
    if not 0 < options.level < 0.5:
        raise InputError(
            f"--level must be a share above 0 and below 0.5, such as 0.05, not {options.level:g}"
        )
    for option, share in (("--target", options.target), *(("--targets", it) for it in options.targets)):
        if not 0 <= share < math.inf:
            raise InputError(f"{option} must be a share of 0 or more, such as 0.01, not {share:g}")
    with reading_store() as client:
        if options.sweep or options.study or options.filter:
            runs = fetch_runs(client, options.sweep, options.study, options.filter)
        else:
            runs = fetch_latest_sweep(client)
            print(f"the last sweep: {folders(runs).iloc[0] or runs['tags.sweep'].iloc[0]}\n")
        runs = with_best_known(client, runs)
    comparison = compare(runs, options.by, options.metric, options.level)
    print(as_text(comparison), flush=True)
    folder = options.out or OUTPUTS / "comparisons" / f"{datetime.now():%Y-%m-%d_%H-%M-%S-%f}"
    write_tables(comparison, folder)
    if not options.no_figures:
        from experiments.comparison.drawing import Figures, write_figures  # Matplotlib is slow to import.

        with reading_store() as client:
            curves = {run_id: fetch_curve(client, run_id) for run_id in runs.index[runs["finished"]]}
            fronts = fetch_fronts(client, runs)
        write_figures(
            comparison,
            curves,
            fronts,
            options.target,
            sorted(set(options.targets)),
            Figures(folder, options.formats),
        )
    print(f"\nfiles: {folder}")


if __name__ == "__main__":
    sys.exit(main())
