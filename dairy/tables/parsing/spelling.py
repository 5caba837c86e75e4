"""Numbers and dates that were saved as text. What can be read in two ways is read only on evidence."""

import datetime
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from dairy.tables.language.dates import dates
from dairy.tables.parsing.grid import Grid

_NUMBER = {
    point: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})"  # noqa: RUF001
        rf"(?:[{point}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for point, group in (".,", ",.")
}
_PLAIN = re.compile(r"\d+|0\.\d+|\d+\.(?:\d\d?|\d{4,})")  # Most cells, and quick to tell.
_THREE_DECIMALS = re.compile(r"\d+\.\d{3}")
_CURRENCY = r"(?:[£$€¥₹]|EUR|GBP|USD|CHF|kr\.?|zł)"
_MONEY = re.compile(rf"(-?) ?{_CURRENCY} ?(.+)|(.+?) ?{_CURRENCY}")
_CREDIT = re.compile(r"\(([\d.].*)\)|([\d.].*?) ?(?:-|CR)")
_LONGEST = 60
# With day and month swapped, dates a day apart are a month apart.
_SHORTEST_MONTH = datetime.timedelta(28)


class CellError(ValueError):
    """A cell that does not hold what its column needs. The message says what that is."""


class AmbiguousCellError(CellError):
    """A cell that can be read in two ways."""


@dataclass
class Spelling:
    """How one grid writes numbers and dates. The settings of its source come first, then the evidence.

    `guesses` gathers what was decided on weaker evidence, for a notice. `used_day_first` and
    `used_mark` are set once a date or a number was read that could be read in two ways.
    """

    grid: Grid
    source: Sequence[Grid]
    decimal_mark: str | None = None
    day_first: bool | None = None
    start_date: datetime.date | None = None
    guesses: dict[str, None] = field(default_factory=dict)
    used_day_first: bool | None = None
    used_mark: str | None = None

    def number(self, text: str, least: float = -math.inf, most: float = math.inf) -> float | None:
        """None if the text is no number. Of two readings, one outside `least` to `most` does not count."""
        if _PLAIN.fullmatch(text):
            return float(text)
        if _THREE_DECIMALS.fullmatch(text) and self.mark == ".":
            self.used_mark = "."
            return float(text)
        readings = _numbers(text)
        readings = {mark: value for mark, value in readings.items() if least <= value <= most} or readings
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        if not self.mark:
            raise AmbiguousCellError(
                f"{text!r} may be {readings['.']:g} or {readings[',']:g}; "
                "set `decimal_mark` in the settings to point or comma"
            )
        self.used_mark = self.mark
        return readings[self.mark]

    def date(self, text: str) -> datetime.date | None:
        readings = dates(text) or dates(text, self.start_date)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        day_first = self.day_first
        if day_first is None and (day_first := self._evident_day_first) is None:
            if (day_first := self._closest_day_first) is None:
                raise AmbiguousCellError(
                    f"{text!r} may be {readings[True]} or {readings[False]}; write it like that, "
                    "or set `date_order` in the settings to day first or month first"
                )
            order = "day" if day_first else "month"
            guess = f"dates are read with the {order} first, which keeps them close to the other dates"
            self.guesses[f"{guess}; the setting `date_order` decides it"] = None
        self.used_day_first = day_first
        return readings[day_first]

    @property
    def mark(self) -> str | None:
        """The decimal mark, if it is known."""
        return self.decimal_mark or self._evident_mark

    @cached_property
    def compact_times(self) -> bool:
        """Whether a time such as `0630` shows that the grid leaves out the colon."""
        return any(re.fullmatch(r"0\d[0-5]\d(?:00)?", text) for text in self.grid.texts)

    @cached_property
    def _evident_mark(self) -> str | None:
        marks = _marks([self.grid])
        if (
            not marks
            and self.grid.separator == ","
            and not any("," in text and _numbers(text) for text in self.grid.texts)
        ):
            return "."
        marks = marks or _marks([grid for grid in self.source if grid.separator == self.grid.separator])
        return marks.pop() if len(marks) == 1 else None

    @cached_property
    def _evident_day_first(self) -> bool | None:
        for grids in (self.source, [self.grid]):  # Files from two systems may differ.
            orders = {next(iter(found)) for found in _dates_in(grids) if len(found) == 1}
            if len(orders) == 1:
                return orders.pop()
        return None

    @cached_property
    def _closest_day_first(self) -> bool | None:
        """The one order that keeps the dates of the grid, or else of the source, close together."""
        for grids in ([self.grid], self.source):
            found = _dates_in(grids, self.start_date)
            close = []
            for order in (True, False):
                days = [both[order] for both in found if order in both] + [self.start_date]
                known = [day for day in days if day]
                close += [order] * (bool(known) and max(known) - min(known) < _SHORTEST_MONTH)
            if len(close) == 1:
                return close[0]
        # Or else the one that puts each of them near a date that is certain.
        cells = (cell for grid in self.source for _, line in grid.rows for cell in line)
        certain = {cell.toordinal() for cell in cells if isinstance(cell, datetime.date)}
        certain |= {
            both[True].toordinal() for both in _dates_in(self.source) if both.get(True) == both.get(False)
        }
        doubtful = [both for both in _dates_in([self.grid]) if len({*both.values()}) == 2]
        close = [
            order
            for order in (True, False)
            if all(
                not certain.isdisjoint(range(both[order].toordinal() - 7, both[order].toordinal() + 8))
                for both in doubtful
            )
        ]
        return close[0] if len(close) == 1 else None


def _dates_in(grids: Sequence[Grid], near: datetime.date | None = None) -> list[dict[bool, datetime.date]]:
    texts = (text for grid in grids for text in grid.texts if "/" in text or "-" in text)
    return [found for text in texts if (found := dates(text, near))]


def _marks(grids: Sequence[Grid]) -> set[str]:
    """The decimal marks of the numbers that can be read in one way only."""
    marks: set[str] = set()
    for text in (text for grid in grids for text in grid.texts):
        if "," in text or ("." in text and ("." not in marks or text.count(".") > 1)):
            found = _bare_numbers(text)
            marks.update(found if len(found) == 1 else ())
    return marks or {
        next(iter(found))
        for grid in grids
        for text in grid.texts
        if not text[-1].isdigit() or not text[0].isdigit()
        if len(found := _numbers(text)) == 1
    }


def _numbers(text: str) -> dict[str, float]:
    """The value of a text under each decimal mark that fits it, with a currency or a credit's sign."""
    if (readings := _bare_numbers(text)) or len(text) > _LONGEST:
        return readings
    text = " ".join(text.split())
    if credit := _CREDIT.fullmatch(text):
        return {mark: -value for mark, value in _bare_numbers(credit[1] or credit[2]).items()}
    money = _MONEY.fullmatch(text)
    return _bare_numbers(money[3] or money[1] + money[2]) if money else {}


def _bare_numbers(text: str) -> dict[str, float]:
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
