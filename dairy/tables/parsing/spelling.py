"""Numbers and dates that were saved as text. What can be read in two ways is read only on evidence."""

import datetime
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from dairy.tables.parsing.grid import Grid

_NUMBER = {
    point: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})"  # noqa: RUF001
        rf"(?:[{point}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for point, group in (".,", ",.")
}
_PLAIN = re.compile(r"\d+|0\.\d+|\d+\.(?:\d\d?|\d{4,})")  # Most cells, and quick to tell.
_TIME_OF_DAY = r"(?:[ T]+\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m|z|[+-]\d\d:?\d\d)?)?"
_NUMERIC_DATE = re.compile(rf"(\d{{1,4}})([-/.]) ?(\d\d?)\2 ?(\d{{1,4}})\.?{_TIME_OF_DAY}", re.IGNORECASE)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +", re.IGNORECASE)
_MONTHS = "january february march april may june july august september october november december"
_LONGEST = 60


class CellError(ValueError):
    """A cell that does not hold what its column needs. The message says what that is."""


@dataclass
class Spelling:
    """How one grid writes numbers and dates. The settings of its source come first, then the evidence."""

    grid: Grid
    source: Sequence[Grid]
    decimal_mark: str | None = None
    day_first: bool | None = None

    def number(self, text: str) -> float | None:
        if _PLAIN.fullmatch(text):
            return float(text)
        readings = _numbers(text)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        if not (mark := self.decimal_mark or self._evident_mark):
            raise CellError(
                f"{text!r} may be {readings['.']:g} or {readings[',']:g}; "
                "set `decimal_mark` in the settings to point or comma"
            )
        return readings[mark]

    def date(self, text: str) -> datetime.date | None:
        readings = _dates(text)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        day_first = self._evident_day_first if self.day_first is None else self.day_first
        if day_first is None:
            raise CellError(
                f"{text!r} may be {readings[True]} or {readings[False]}; write it like that, "
                "or set `date_order` in the settings to day first or month first"
            )
        return readings[day_first]

    @cached_property
    def _evident_mark(self) -> str | None:
        marks = _marks([self.grid])
        if (
            not marks
            and self.grid.separator == ","
            and not any("," in text for text in _texts([self.grid]) if _numbers(text))
        ):
            return "."
        marks = marks or _marks([grid for grid in self.source if grid.separator == self.grid.separator])
        return marks.pop() if len(marks) == 1 else None

    @cached_property
    def _evident_day_first(self) -> bool | None:
        orders = {next(iter(found)) for found in map(_dates, _texts(self.source)) if len(found) == 1}
        return orders.pop() if len(orders) == 1 else None


def _texts(grids: Sequence[Grid]) -> Iterator[str]:
    return (cell for grid in grids for _, cells in grid.rows for cell in cells if isinstance(cell, str))


def _marks(grids: Sequence[Grid]) -> set[str]:
    """The decimal marks of the numbers that can be read in one way only."""
    return {next(iter(found)) for found in map(_numbers, _texts(grids)) if len(found) == 1}


def _numbers(text: str) -> dict[str, float]:
    """The value of a text under each decimal mark that fits it."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text) if not re.search("[²³¹¼-¾]", text) else ""
        text = text.replace("\N{MINUS SIGN}", "-")
    readings = {}
    for point, pattern in _NUMBER.items():
        if len(text) <= _LONGEST and pattern.fullmatch(text):
            try:
                readings[point] = float(re.sub(rf"[^\deE+\-{point}]", "", text).replace(",", "."))
            except ValueError:  # A sign or a mark alone.
                continue
    return readings


def _dates(text: str) -> dict[bool, datetime.date]:
    """The date that a text means with the day first (True) and with the month first (False)."""
    text = _WEEKDAY.sub("", " ".join(unicodedata.normalize("NFKC", text[:_LONGEST]).split()))
    if found := _NUMERIC_DATE.fullmatch(text):
        first, mark, second, third = found.groups()
        if len(first) == 4:
            return _valid(dict.fromkeys((True, False), (first, second, third)))
        if mark == ".":  # No country puts the month first between points.
            return _valid(dict.fromkeys((True, False), (third, second, first)))
        return _valid({True: (third, second, first), False: (third, first, second)})
    words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text.lower()))
    numbers = [word for word in words if word.isdecimal()]
    months = [
        at
        for at, name in enumerate(_MONTHS.split(), 1)
        for word in words
        if name.startswith(word) and word[2:]
    ]
    if len(words) == 3 and len(numbers) == 2 and months:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _valid(dict.fromkeys((True, False), (year, str(months[0]), day)))
    return {}


def _valid(candidates: dict[bool, tuple[str, str, str]]) -> dict[bool, datetime.date]:
    dates = {}
    for day_first, (year, month, day) in candidates.items():
        try:
            if len(year) in (2, 4):
                dates[day_first] = datetime.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
        except (ValueError, OverflowError):
            continue
    return dates
