"""The `yogurt-evo` command: `yogurt-evo NAME ...` does what `python -m experiments.NAME ...` does."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from experiments import include_users_modules
from experiments.console.invocation import PROGRAM, STARTED_AS_PROGRAM, add_version

COMMANDS = {
    "run": ("experiments.run", "one run, or with -m a sweep"),
    "plan": ("experiments.plan.cli", "a planner's run, from a workbook to next week's plan"),
    "study": ("experiments.study.running", "vary one value, and write tables and figures"),
    "tune": ("experiments.tune.running", "search for GA settings"),
    "compare": ("experiments.compare", "statistics over logged runs"),
    "ui": ("experiments.ui", "open the MLflow UI"),
    "log": ("experiments.log", "log run folders to MLflow afterwards"),
    "rerun": ("experiments.rerun.running", "repeat a run from its folder or MLflow id"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command that the first of `argv` names, and return its exit status."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    name = _parser().parse_args(arguments[:1]).command
    # Or `python -m` would give each worker process the user's `exact.py` in place of ours.
    os.environ["PYTHONSAFEPATH"] = os.environ[STARTED_AS_PROGRAM] = "1"
    include_users_modules(Path.cwd())
    return importlib.import_module(COMMANDS[name][0]).main(arguments[1:])


def _parser() -> argparse.ArgumentParser:
    listed = "".join(f"  {name:9}{job}\n" for name, (_, job) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog=PROGRAM,
        usage="%(prog)s [--version] COMMAND ...",
        description="Plan a yogurt supply chain by evolution, and measure it against an exact reference.",
        epilog=f"commands:\n{listed}\n`{PROGRAM} COMMAND --help` describes each.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add_version(parser)
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help=argparse.SUPPRESS)
    return parser


if __name__ == "__main__":
    sys.exit(main())
