"""The kinds of cell. Each function reads a filled one, or raises `CellError` with what it expected."""

import datetime
import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

from dairy.io.limits import MAX_COUNT, MAX_NUMBER, YEARS
from dairy.tables.parsing.grid import Unreadable, fold, slug
from dairy.tables.parsing.spelling import CellError, Spelling

Kind = Callable[[Any, Spelling], Any]

UNLIMITED = "unlimited"
_NO_LIMIT = {UNLIMITED, "no limit", "inf", "infinity", "∞"}
_DURATION = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?(?: ?([ap])m)?")
_DAY_NUMBER = re.compile(r"(?:day|period) ?(-?\d{1,9})")
_DATE_SERIALS = range(20_000, 80_000)
_NO_ROAD_KM = 99_999


def _expected(what: str, cell: Any) -> NoReturn:
    found = cell.description if isinstance(cell, Unreadable) else f"{str(cell)[:60]!r}"
    raise CellError(f"expected {what}, found {found}")


def _number(cell: Any, spelling: Spelling) -> float:
    """NaN if the cell is no number, which then fails every range."""
    if isinstance(cell, str):
        value = spelling.number(cell)
        return math.nan if value is None else value
    return float(cell) if type(cell) in (int, float) and abs(cell) < 1e300 else math.nan


def between(least: float, most: float, what: str) -> Kind:
    def read(cell: Any, spelling: Spelling) -> float:
        value = _number(cell, spelling)
        return value if least <= value <= most else _expected(what, cell)

    return read


amount = between(0, MAX_NUMBER, "a number of 0 or more")
signed = between(-MAX_NUMBER, MAX_NUMBER, "a number")
distance = between(0, _NO_ROAD_KM - 1, f"kilometres below {_NO_ROAD_KM:,} (for a closed road, the way round)")
_minutes = between(0, MAX_NUMBER, "minutes, such as 20 or 0:20")


def whole(least: int, most: int) -> Kind:
    def read(cell: Any, spelling: Spelling) -> int:
        value = _number(cell, spelling)
        fits = least <= value <= most and value.is_integer()
        return int(value) if fits else _expected(f"a whole number from {least} to {most}", cell)

    return read


def limit(kind: Kind) -> Kind:
    """`kind`, or a word for no limit."""
    return lambda cell, spelling: math.inf if fold(cell) in _NO_LIMIT else kind(cell, spelling)


def choice(options: Mapping[str, Any], what: str) -> Kind:
    def read(cell: Any, _spelling: Spelling) -> Any:
        key = slug(cell) or str(cell)
        return options[key] if key in options else _expected(what, cell)

    return read


flag = choice(
    dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False),
    "yes or no",
)


def share(cell: Any, spelling: Spelling) -> float:
    percent = isinstance(cell, str) and cell.endswith("%")
    value = _number(cell[:-1].strip(), spelling) / 100 if percent else _number(cell, spelling)
    return value if 0 <= value < 1 else _expected("a share below 1, such as 0.3 or 30%", cell)


def minutes(cell: Any, spelling: Spelling) -> float:
    """A number of minutes, or hours and minutes as a spreadsheet keeps a time."""
    duration = _duration(cell)
    return _minutes(cell, spelling) if duration is None or duration < 0 else duration


def clock(cell: Any, _spelling: Spelling) -> datetime.timedelta:
    duration = _duration(cell)
    if duration is None or not 0 <= duration < 24 * 60:
        _expected("a time of day, such as 06:00", cell)
    return datetime.timedelta(minutes=duration)


def _duration(cell: Any) -> float | None:
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    elif isinstance(cell, datetime.datetime) and cell.year in (1900, 1904) and cell.month == 1:
        # 24:00 or more in a time's format reads as the first days of the workbook's calendar.
        cell -= datetime.datetime(1899, 12, 31) if cell.year == 1900 else datetime.datetime(1904, 1, 1)
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds() / 60
    if isinstance(cell, str) and (found := _DURATION.fullmatch(fold(cell))):
        hours = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
        return hours * 60 + int(found[2]) + int(found[3] or 0) / 60
    return None


def date(cell: Any, spelling: Spelling, what: str = "a date, such as 2024-03-31") -> datetime.date:
    value = spelling.date(cell) if isinstance(cell, str) else cell
    if isinstance(value, datetime.date) and value.year in YEARS:
        return datetime.date(value.year, value.month, value.day)
    _expected(what, cell)


def day(cell: Any, spelling: Spelling) -> int | datetime.date:
    """A day's number or its date."""
    found = isinstance(cell, str) and _DAY_NUMBER.fullmatch(fold(cell))
    number = float(found[1]) if found else _number(cell, spelling)
    if not number.is_integer():
        return date(cell, spelling, "a day's number, or a date such as 2024-03-31")
    if int(number) in _DATE_SERIALS:
        raise CellError(f"{number:g} looks like a date without its format; format the cell as a date")
    most = MAX_COUNT["days"]
    return int(number) if -100_000 <= number <= most else _expected(f"a day up to {most}", cell)


def text(cell: Any, _spelling: Spelling | None = None) -> str:
    if isinstance(cell, Unreadable) or str(cell).encode(errors="ignore").decode() != str(cell):
        _expected("text", cell)
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def as_typed(cell: Any, _spelling: Spelling) -> Any:
    return cell
