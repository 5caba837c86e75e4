"""The command line. It takes ordinary arguments, because Hydra's grammar refuses many ordinary file names."""

import argparse
import io
import math
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import dairy
from dairy.io.limits import MAX_NUMBER
from experiments.console import invocation
from experiments.console.exit_status import run_command
from experiments.plan.checking import check

_INPUT = "an .xlsx workbook, a folder of CSV files, a .json, .vrp or .prp instance, or kalleh for the example"
_PLAN = "a plan.xlsx, edited or not, or a plan.json"


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A name need not fit the terminal's encoding.
    return run_command(lambda: arguments.command(arguments))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(invocation.command("plan"), description="From a spreadsheet to a plan.")
    invocation.add_version(parser)
    commands = parser.add_subparsers(required=True, metavar="{solve,check,convert,roll}")

    def command(name: str, purpose: str, run: object) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=purpose, description=purpose)
        own.add_argument("input", metavar="INPUT", help=_INPUT)
        own.set_defaults(command=run)
        return own

    option = command("solve", "Make a plan, with its workbook and report.", _solve).add_argument
    option("--out", metavar="DIR", type=Path, help="where the files go (default: a new folder in outputs)")
    option("--time-limit", metavar="S", type=_seconds, help="seconds of search (default: 10 to 120, by size)")
    option(
        "--seed",
        metavar="N",
        type=_whole_number(0),
        default=0,
        help="another seed gives another search (default: 0)",
    )
    option("--workers", metavar="N", type=_whole_number(1), help="cores to use (default: all)")
    option("--bound", action="store_true", help="take as long again to prove how far from optimal it can be")
    option("--bound-time-limit", metavar="S", type=_seconds, help="as --bound, with seconds of its own")
    option("--whole-units", action="store_true", help="make every quantity whole cases, or else whole units")
    option("--start", metavar="PLAN", type=Path, help="begin from an earlier plan, and list what changed")
    option("--freeze-through", metavar="DAY", help="keep its lots and routes up to this day's number or date")
    option(
        "--change-cost",
        metavar="COST",
        type=_cost,
        help="what each change from it must save (default: a tenth of the mean cost of an order)",
    )
    checker = command("check", "Price a plan and name each broken rule.", _check)
    checker.add_argument("plan", metavar="PLAN", type=Path, help=_PLAN)
    converter = command("convert", "Write the data in another form.", _convert)
    converter.add_argument(
        "output", metavar="OUTPUT", help="a .json or .xlsx file; any other name is a CSV folder"
    )
    option = command(
        "roll", "Write the input of a later plan, with the stock that is left.", _roll
    ).add_argument
    option("plan", metavar="PLAN", type=Path, help=_PLAN)
    option(
        "--to", metavar="DAY", help="the number or date of its first day (default: the day after the last)"
    )
    option("--out", metavar="NEXT", type=Path, required=True, help="a .json or .xlsx file, or a CSV folder")
    return parser


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, found {text!r}")


def _cost(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) <= MAX_NUMBER:
            return float(text)
    raise argparse.ArgumentTypeError(f"expected a cost of 0 or more, found {text!r}")


def _whole_number(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"expected a whole number of {least} or more, found {text!r}")
        return int(text)

    return read


def _solve(arguments: argparse.Namespace) -> int:
    # The other commands start faster without the solvers.
    from experiments.plan.solving import Request, solve

    return solve(Request(**{key: value for key, value in vars(arguments).items() if key != "command"}))


def _check(arguments: argparse.Namespace) -> int:
    return check(arguments.input, arguments.plan)


def _convert(arguments: argparse.Namespace) -> None:
    dairy.convert(arguments.input, arguments.output)
    print(f"wrote {arguments.output}")


def _roll(arguments: argparse.Namespace) -> None:
    from experiments.plan.rolling import roll

    roll(arguments.input, arguments.plan, arguments.to, arguments.out)
