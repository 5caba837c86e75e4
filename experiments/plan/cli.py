"""The command line. It takes ordinary arguments, because Hydra's grammar refuses many ordinary file names."""

import argparse
import io
import math
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from dairy.io.limits import MAX_NUMBER
from experiments.console import invocation
from experiments.console.exit_status import run_command
from experiments.plan.request import Request

# Each command imports what it needs when it runs, so that none waits for another's libraries.

_INPUT = "an .xlsx workbook, a folder of CSV files, a .json, .vrp or .prp instance, or kalleh for the example"
_ROUNDING = "of the distances of a .vrp or .prp file: nearest, none, tenths, down or up"
_OUT = "where the files go (default: a new folder in outputs)"
_WHOLE_UNITS = "make every quantity whole cases, or else whole units"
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
    commands = parser.add_subparsers(required=True, metavar="{solve,what-if,workbook,check,convert,roll}")

    def command(name: str, purpose: str, run: object) -> Callable[..., object]:
        own = commands.add_parser(name, help=purpose, description=purpose)
        own.add_argument("input", metavar="INPUT", help=_INPUT)
        if name != "roll":
            own.add_argument("--rounding", metavar="HOW", help=_ROUNDING)
        own.set_defaults(command=run)
        return own.add_argument

    _add_solve_options(command("solve", "Make a plan, with its workbook and report.", _solve))
    option = command("what-if", "Find what other inputs would cost or save.", _what_if)
    option("others", metavar="OTHER", nargs="+", help="another input with the same days")
    _add_search_options(option, "seconds of search for each input")
    option = command(
        "workbook", "Write the workbook and report of a plan, such as one of a front.", _workbook
    )
    option("start", metavar="PLAN", type=Path, help=_PLAN)
    option("--out", metavar="DIR", type=Path, help=_OUT)
    option("--whole-units", action="store_true", help=_WHOLE_UNITS)
    option = command("check", "Price a plan and name each broken rule.", _check)
    option("plan", metavar="PLAN", type=Path, help=_PLAN)
    option = command("convert", "Write the data in another form.", _convert)
    option("output", metavar="OUTPUT", help="a .json or .xlsx file; any other name is a CSV folder")
    option = command("roll", "Write the input of a later plan, with the stock that is left.", _roll)
    option("plan", metavar="PLAN", type=Path, help=_PLAN)
    option(
        "--to", metavar="DAY", help="the number or date of its first day (default: the day after the last)"
    )
    option("--out", metavar="NEXT", type=Path, required=True, help="a .json or .xlsx file, or a CSV folder")
    return parser


def _add_search_options(option: Callable[..., object], seconds: str) -> None:
    option("--out", metavar="DIR", type=Path, help=_OUT)
    option("--time-limit", metavar="S", type=_seconds, help=f"{seconds} (default: 10 to 120, by size)")
    option(
        "--seed",
        metavar="N",
        type=_whole_number(0),
        default=0,
        help="another seed, another search (default: 0)",
    )
    option("--workers", metavar="N", type=_whole_number(1), help="cores to use (default: all)")
    option("--start", metavar="PLAN", type=Path, help="begin from an earlier plan")
    option("--now", metavar="TIME", help="what has started by this time stands, as in 2027-01-12T11:00")
    option("--freeze-through", metavar="DAY", help="keep its lots and routes up to this day's number or date")


def _add_solve_options(option: Callable[..., object]) -> None:
    _add_search_options(option, "seconds of search")
    saving = (
        "what each change from --start must save (default: 5%% of a store's daily cost, more on the next "
        "days)"
    )
    option("--change-cost", metavar="COST", type=_cost, help=saving)
    option("--whole-units", action="store_true", help=_WHOLE_UNITS)
    trading = "also find what less of this expression costs, such as co2, age or waste; at most twice"
    option("--trade-off", metavar="NAME", action="append", default=[], help=trading)
    error = "plan buffers for forecasts that are off by up to this share, such as 20%%; or a table of shares"
    option("--forecast-error", metavar="SHARE", type=_share_or_table, help=error)
    option("--scenarios", metavar="TABLE", type=Path, help="plan buffers for these possible orders")
    option("--risk", metavar="R", type=_share, default=0.0, help="from 0, the mean cost, to 1, the worst 5%%")
    option("--bound", action="store_true", help="take as long again to prove how far from optimal it can be")
    option("--bound-time-limit", metavar="S", type=_seconds, help="as --bound, with seconds of its own")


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


def _share(text: str) -> float:
    with suppress(ValueError):
        share = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        if 0 <= share <= 1:
            return share
    raise argparse.ArgumentTypeError(f"expected a share from 0 to 1, such as 0.2 or 20%, found {text!r}")


def _share_or_table(text: str) -> float | Path:
    return Path(text) if Path(text).suffix[1:].isalpha() else _share(text)


def _whole_number(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"expected a whole number of {least} or more, found {text!r}")
        return int(text)

    return read


def _request(arguments: argparse.Namespace) -> Request:
    return Request(
        **{key: value for key, value in vars(arguments).items() if key not in ("command", "others")}
    )


def _solve(arguments: argparse.Namespace) -> int:
    from experiments.plan.solving import solve

    return solve(_request(arguments))


def _what_if(arguments: argparse.Namespace) -> int:
    from experiments.plan.comparing import what_if

    return what_if(_request(arguments), arguments.others)


def _workbook(arguments: argparse.Namespace) -> int:
    from experiments.plan.choosing import workbook

    return workbook(_request(arguments))


def _check(arguments: argparse.Namespace) -> int:
    from experiments.plan.checking import check

    return check(arguments.input, arguments.plan, arguments.rounding)


def _convert(arguments: argparse.Namespace) -> None:
    from dairy import convert

    convert(arguments.input, arguments.output, rounding=arguments.rounding)
    print(f"wrote {arguments.output}")


def _roll(arguments: argparse.Namespace) -> None:
    from experiments.plan.rolling import roll

    roll(arguments.input, arguments.plan, arguments.to, arguments.out)
