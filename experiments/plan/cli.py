"""The command line. It takes ordinary arguments, because Hydra's grammar refuses many ordinary file names."""

import argparse
import io
import math
import sys
from collections.abc import Sequence
from pathlib import Path

import dairy
from experiments.console.exit_status import run_command
from experiments.plan.checking import check

_INPUT = "an .xlsx workbook, a folder of CSV files, a .json instance, or kalleh for the built-in case"


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A name need not fit the terminal's encoding.
    return run_command(lambda: arguments.command(arguments))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m experiments.plan", description="From a spreadsheet to a plan."
    )
    commands = parser.add_subparsers(required=True, metavar="{solve,check,convert}")

    def command(name: str, purpose: str, run: object) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=purpose, description=purpose)
        own.add_argument("input", metavar="INPUT", help=_INPUT)
        own.set_defaults(command=run)
        return own

    option = command("solve", "Make a plan, with its workbook and report.", _solve).add_argument
    option("--out", metavar="DIR", type=Path, help="where the files go (default: a new folder in outputs)")
    option("--time-limit", metavar="S", type=_seconds, help="seconds of search (default: 10 to 120, by size)")
    option(
        "--seed", metavar="N", type=_seed, default=0, help="another seed gives another search (default: 0)"
    )
    option("--bound", action="store_true", help="take as long again to prove how far from optimal it can be")
    option("--bound-time-limit", metavar="S", type=_seconds, help="as --bound, with seconds of its own")
    option("--whole-units", action="store_true", help="make every quantity a whole number")
    option("--start", metavar="PLAN", type=Path, help="begin from an earlier plan, and list what changed")
    option("--freeze-through", metavar="DAY", help="keep its lots and routes up to this day's number or date")
    checker = command("check", "Price a plan and name each broken rule.", _check)
    checker.add_argument("plan", metavar="PLAN", help="a plan.xlsx, edited or not, or a plan.json")
    converter = command("convert", "Write the data in another form.", _convert)
    converter.add_argument(
        "output", metavar="OUTPUT", help="a .json or .xlsx file; any other name is a CSV folder"
    )
    return parser


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, found {text!r}")


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number of 0 or more, found {text!r}")
    return int(text)


def _solve(arguments: argparse.Namespace) -> int:
    # The other commands start faster without the solvers.
    from experiments.plan.solving import Request, solve

    return solve(Request(**{key: value for key, value in vars(arguments).items() if key != "command"}))


def _check(arguments: argparse.Namespace) -> int:
    return check(arguments.input, arguments.plan)


def _convert(arguments: argparse.Namespace) -> None:
    dairy.convert(arguments.input, arguments.output)
    print(f"wrote {arguments.output}")
