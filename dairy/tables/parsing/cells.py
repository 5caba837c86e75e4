"""The kinds of cell. Each function reads a filled one, or raises `CellError` with what it expected."""

import datetime
import itertools
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

from dairy.io.limits import MAX_COUNT, MAX_NUMBER, YEARS
from dairy.tables.language.dates import Weekday, weekday
from dairy.tables.parsing.grid import Unreadable, fold, slug
from dairy.tables.parsing.notices import NoticeKind
from dairy.tables.parsing.spelling import CellError, Spelling

Kind = Callable[[Any, Spelling], Any]

UNLIMITED = "unlimited"
DASHES = ("-", "\N{EN DASH}", "\N{EM DASH}")
_NO_LIMIT = {UNLIMITED, "no limit", "inf", "infinity", "∞"}
_DURATION = re.compile(
    r"(\d{1,4})(?::| ?h ?)([0-5]\d)(?::([0-5]\d)| ?m(?:in)?)?(?: ?([ap])\.?m\.?| ?h| uhr)?"
)
_LOOSE_CLOCK = re.compile(r"(\d\d?)(?:\.([0-5]\d))? ?(?:([ap])\.?m\.?|uhr)")
_AM_OR_PM = re.compile(r"[ap]\.?m\.?$")
_COMPACT_CLOCK = re.compile(r"(\d\d?)([0-5]\d)|(\d\d)([0-5]\d)00")
_WITH_UNIT = re.compile(r"([\d.,e+-]+) ?(?:(h|hrs?|hours?|std\.?)|m|mins?\.?|minutes?)")
_RANGE = re.compile(r" ?(?:[\N{EN DASH}\N{EM DASH}]|(?<!e)-|\b(?:to|until|bis|à|a(?!\.m)|tot)\b) ?")
_DEGREES = re.compile(
    r"([nsew]?) ?([\d.,]+) ?°?(?: ?([\d.,]+) ?['\N{PRIME}](?: ?([\d.,]+) ?(?:\"|\N{PRIME}{2}))?)? ?([nsew]?)"
)
_CLOSED = {"closed", "off", "none", "geschlossen", "fermé", "cerrado", "chiuso", "gesloten"}
_DAY_NUMBER = re.compile(r"(?:day|period) ?(-?\d{1,9})")
_DATE_SERIALS = range(20_000, 80_000)
_SERIAL_ZERO = datetime.date(1899, 12, 30)
_NO_ROAD = 99_999
_DAY = 24 * 60


class Minutes(float):
    """A number whose heading says that it is a time, turned into minutes."""


def _expected(what: str, cell: Any) -> NoReturn:
    found = cell.description if isinstance(cell, Unreadable) else f"{str(cell)[:60]!r}"
    raise CellError(f"expected {what}, found {found}")


def number(cell: Any, spelling: Spelling, least: float = -math.inf, most: float = math.inf) -> float:
    """NaN if the cell is no number, which then fails every range."""
    if isinstance(cell, str):
        value = spelling.number(cell, least, most)
        return math.nan if value is None else value
    return float(cell) if type(cell) in (int, float, Minutes) and abs(cell) < 1e300 else math.nan


@dataclass(frozen=True)
class Between:
    """A number within bounds. The text may end in `suffix`, a pattern for the column's own unit."""

    least: float
    most: float
    what: str
    suffix: str = ""

    def __call__(self, cell: Any, spelling: Spelling) -> float:
        value = number(cell, spelling, self.least, self.most)
        if math.isnan(value) and self.suffix and isinstance(cell, str):
            value = number(re.sub(f" ?(?:{self.suffix})$", "", fold(cell)), spelling, self.least, self.most)
        return value if self.least <= value <= self.most else _expected(self.what, cell)


amount = Between(0, MAX_NUMBER, "a number of 0 or more")
positive = Between(math.ulp(0), MAX_NUMBER, "a number above 0")
days = Between(0, MAX_NUMBER, "a number of 0 or more", "d|days?|tage|jours?|días|giorni|dagen")
signed = Between(-MAX_NUMBER, MAX_NUMBER, "a number")
distance = Between(
    0, _NO_ROAD - 1, f"kilometres below {_NO_ROAD:,}, not metres (for a closed road, the way round)", "km"
)
_minutes = Between(0, MAX_NUMBER, "minutes, such as 20 or 0:20")


def whole(least: int, most: int) -> Kind:
    def read(cell: Any, spelling: Spelling) -> int:
        value = number(cell, spelling, least, most)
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
    dict.fromkeys(("yes", "y", "true", "1", "x", "ja", "oui", "si", "sí", "wahr", "vrai"), True)
    | dict.fromkeys(("no", "n", "false", "0", "nein", "non", "nee", "falsch", "faux"), False),
    "yes or no",
)


def share(cell: Any, spelling: Spelling) -> float:
    percent = isinstance(cell, str) and cell.endswith("%")
    value = number(cell[:-1].strip(), spelling, 0, 100) / 100 if percent else number(cell, spelling)
    return value if 0 <= value < 1 else _expected("a share below 1, such as 0.3 or 30%", cell)


def minutes(cell: Any, spelling: Spelling) -> float:
    """A number of minutes, or hours and minutes as a spreadsheet keeps a time."""
    duration = _duration(cell, spelling)
    return _minutes(cell, spelling) if duration is None or not 0 <= duration <= MAX_NUMBER else duration


def clock(cell: Any, spelling: Spelling) -> datetime.timedelta:
    minute = _clock(cell, spelling)
    if minute is None or not 0 <= minute < _DAY:
        _expected("a time of day, such as 06:00", cell)
    return datetime.timedelta(minutes=minute)


def clock_minute(cell: Any, spelling: Spelling) -> float:
    """A time of day as minutes after midnight. The hours may run past 24."""
    minute = _clock(cell, spelling)
    fits = minute is not None and 0 <= minute <= MAX_NUMBER
    return float(minute or 0) if fits else _expected("a time of day, such as 06:00", cell)


def period(cell: Any, spelling: Spelling) -> tuple[float, ...]:
    """The first and last minute of `06:00-11:00`, or nothing for `closed`."""
    if fold(cell) in _CLOSED:
        return ()
    ends = _RANGE.split(fold(cell)[:60]) if isinstance(cell, str) else []
    compact = any(re.fullmatch(r"0\d{3}", end) for end in ends)
    dotted = all(re.fullmatch(r"\d\d?\.[0-5]\d(?: uhr)?", end) for end in ends)
    ends = [end.replace(".", ":") for end in ends] if dotted else ends
    readings = [
        [_clock(text, spelling, compact=compact) for text in _with_am_or_pm(end, ends)] for end in ends
    ]
    times = [
        [minute for minute in end if minute is not None and 0 <= minute <= MAX_NUMBER] for end in readings
    ]
    if len(times) != 2 or not all(times):
        _expected("two times such as 06:00-11:00, or closed", cell)
    return min(itertools.product(*times), key=lambda both: (both[1] - both[0]) % _DAY or _DAY)


def _with_am_or_pm(end: str, ends: Sequence[str]) -> list[str]:
    """In `1-4pm` or `11-2pm`, the bare hour is the one that makes the period shortest."""
    is_bare = re.fullmatch(r"(?:[1-9]|1[0-2])(?:[:.][0-5]\d)?", end)
    return [f"{end}am", f"{end}pm"] if is_bare and any(map(_AM_OR_PM.search, ends)) else [end]


def _clock(cell: Any, spelling: Spelling, *, compact: bool = False) -> float | None:
    if (duration := _duration(cell, spelling)) is not None:
        return duration
    if isinstance(cell, str) and (found := _LOOSE_CLOCK.fullmatch(fold(cell))):
        hour = int(found[1]) % 12 + 12 * (found[3] == "p") if found[3] else int(found[1])
        return hour * 60 + int(found[2] or 0)
    if isinstance(cell, str) and re.fullmatch(r"0\d\.[0-5]\d", cell):
        return int(cell[:2]) * 60 + int(cell[3:])
    if (found := _COMPACT_CLOCK.fullmatch(str(cell))) and (compact or spelling.compact_times):
        return int(found[1] or found[3]) * 60 + int(found[2] or found[4])
    hours = number(cell, spelling, 0, 24)
    if 0 < hours < 1:  # A spreadsheet's time that has lost its format.
        return round(hours * _DAY * 60) / 60
    return hours * 60 if 0 <= hours <= 24 and hours.is_integer() else None


def _duration(cell: Any, spelling: Spelling) -> float | None:
    if isinstance(cell, Minutes):
        return float(cell)
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    elif isinstance(cell, datetime.datetime) and cell.year in (1900, 1904) and cell.month == 1:
        # 24:00 or more in a time's format reads as the first days of the workbook's calendar.
        cell -= datetime.datetime(1899, 12, 31) if cell.year == 1900 else datetime.datetime(1904, 1, 1)
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds() / 60
    if not isinstance(cell, str) or cell.replace(".", "").isdecimal():
        return None
    if found := _DURATION.fullmatch(fold(cell)):
        hours = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
        return hours * 60 + int(found[2]) + int(found[3] or 0) / 60
    found = _WITH_UNIT.fullmatch(fold(cell))
    return number(found[1], spelling) * (60 if found[2] else 1) if found else None


def date(cell: Any, spelling: Spelling, what: str = "a date, such as 2024-03-31") -> datetime.date:
    value = spelling.date(text(cell)) if type(cell) in (str, int, float) else cell
    if value is None and (serial := number(cell, spelling)).is_integer() and int(serial) in _DATE_SERIALS:
        guess = "a number such as 46398 is read as a spreadsheet's date without its format"
        spelling.guesses[guess] = NoticeKind.READ_AS
        value = _SERIAL_ZERO + datetime.timedelta(serial)
    if isinstance(value, datetime.date) and value.year in YEARS:
        return datetime.date(value.year, value.month, value.day)
    _expected(what, cell)


def day(cell: Any, spelling: Spelling) -> int | datetime.date:
    """A day's number or its date."""
    found = isinstance(cell, str) and _DAY_NUMBER.fullmatch(fold(cell))
    value, most = float(found[1]) if found else number(cell, spelling), MAX_COUNT["days"]
    if value.is_integer() and -100_000 <= value <= most:
        return int(value)
    return date(cell, spelling, f"a day's number up to {most}, or a date such as 2024-03-31")


def day_or_weekday(cell: Any, spelling: Spelling) -> int | datetime.date | Weekday:
    return (isinstance(cell, str) and weekday(cell)) or day(cell, spelling)


def several_days(cell: Any, spelling: Spelling) -> tuple[int | datetime.date | Weekday, ...]:
    """One day, or a list such as `Saturday; Sunday`."""
    is_one = not isinstance(cell, str) or (";" not in cell and spelling.date(cell))
    parts = [cell] if is_one else re.split(";" if ";" in cell else ",", cell)
    return tuple(day_or_weekday(part.strip() if isinstance(part, str) else part, spelling) for part in parts)


def degrees(most: int, letters: str) -> Kind:
    """A latitude or longitude, signed or with one of its two `letters`, of which the second is negative."""
    signed_degrees = Between(-most, most, f"degrees from -{most} to {most}")

    def read(cell: Any, spelling: Spelling) -> float:
        found = _DEGREES.fullmatch(fold(cell)) if isinstance(cell, str) else None
        if not found or found[2] == cell or found[1] + found[5] not in ("", *letters):
            return signed_degrees(cell, spelling)
        parts = (signed_degrees(part or 0, spelling) / 60**at for at, part in enumerate(found.group(2, 3, 4)))
        return signed_degrees(sum(parts) * (-1 if found[1] + found[5] == letters[1] else 1), spelling)

    return read


latitude, longitude = degrees(90, "ns"), degrees(180, "ew")


def position(cell: Any, spelling: Spelling) -> tuple[float, float]:
    """Latitude and longitude in one cell, as a map gives them."""
    parts = re.split(r"; *|, +|(?<=\d),(?=-?\d+\.)| +(?=-?\d)", text(cell).strip("()")[:60])
    if len(parts) != 2:
        _expected("latitude and longitude, such as 52.9, -2.5", cell)
    return latitude(parts[0], spelling), longitude(parts[1], spelling)


def text(cell: Any, _spelling: Spelling | None = None) -> str:
    if isinstance(cell, Unreadable) or str(cell).encode(errors="ignore").decode() != str(cell):
        _expected("text", cell)
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def as_typed(cell: Any, _spelling: Spelling) -> Any:
    return cell
