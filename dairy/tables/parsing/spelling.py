"""Numbers and dates that were saved as text. What can be read in two ways is read only on evidence."""

import datetime
import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from dairy.tables.language.dates import dates, is_in_utc
from dairy.tables.parsing.grid import Grid
from dairy.tables.parsing.notices import NoticeKind, settings_rows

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
    """How one grid writes numbers and dates.

    The settings decide first, and then the table's own columns of figures. Other cells decide only with a
    warning, unless something else bears them out, and names never do.

    Attributes:
        shown: The decimal marks and date orders that the figures of the tables before this one showed.
        guesses: What there is to tell about the reading.
        used_day_first: Set once a date was read that could be read in two ways.
        used_mark: Likewise for a number.
        compact_times: Whether a time such as `0630` shows that the table's clock times have no colon.
    """

    grid: Grid
    source: Sequence[Grid]
    decimal_mark: str | None = None
    day_first: bool | None = None
    start_date: datetime.date | None = None
    shown: set[str | bool] = field(default_factory=set)
    guesses: dict[str, NoticeKind] = field(default_factory=dict)
    used_day_first: bool | None = None
    used_mark: str | None = None
    compact_times: bool = False
    _names: Collection[str] = ()

    def learn(self, figures: Collection[str], clock_times: Iterable[str], names: Collection[str]) -> None:
        """Take the evidence of the table's own cells, once it is known what each column holds."""
        self._names = names
        self.compact_times = any(re.fullmatch(r"0\d[0-5]\d(?:00)?", text) for text in clock_times)
        marks, orders = _marks(figures), _orders(figures)
        self.shown |= marks | orders
        if len(marks) == 1 and not self.decimal_mark:
            self.decimal_mark = marks.pop()
        if len(orders) == 1 and self.day_first is None:
            self.day_first = orders.pop()

    def number(self, text: str, least: float = -math.inf, most: float = math.inf) -> float | None:
        """None if the text is no number. Of two readings, one outside `least` to `most` does not count."""
        if _PLAIN.fullmatch(text):
            return float(text)
        if self.used_mark == "." and _THREE_DECIMALS.fullmatch(text):
            return float(text)
        readings = _numbers(text)
        readings = {mark: value for mark, value in readings.items() if least <= value <= most} or readings
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        if self.used_mark:
            return readings[self.used_mark]
        remedy = settings_rows("decimal_mark", "point", "comma")
        if not (mark := self.mark):
            raise AmbiguousCellError(f"{text!r} may be {readings['.']:g} or {readings[',']:g}; {remedy}")
        if not self.decimal_mark and mark not in self.shown and (mark, self.grid.separator) != (".", ","):
            self._doubt(f"{text!r} is read as {readings[mark]:g}", remedy)
        self.used_mark = mark
        return readings[mark]

    def date(self, text: str) -> datetime.date | None:
        readings = dates(text) or dates(text, self.start_date)
        if readings and is_in_utc(text):
            doubt = "its times are in UTC, where the date may not be the plant's; export local dates"
            self.guesses[doubt] = NoticeKind.DOUBT
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        if self.used_day_first is None:
            self.used_day_first = self._order(text, readings) if self.day_first is None else self.day_first
        return readings[self.used_day_first]

    def _order(self, text: str, readings: dict[bool, datetime.date]) -> bool:
        remedy = settings_rows("date_order", "day first", "month first")
        if (day_first := self._evident_day_first) is not None:
            if day_first not in self.shown and day_first != self._closest_day_first:
                self._doubt(f"{text!r} is read as {readings[day_first]}", remedy)
        elif (day_first := self._closest_day_first) is not None:
            order = "day" if day_first else "month"
            guess = f"dates are read with the {order} first, which keeps them close to the other dates"
            self.guesses[f"{guess}; the setting `date_order` decides it"] = NoticeKind.READ_AS
        else:
            raise AmbiguousCellError(f"{text!r} may be {readings[True]} or {readings[False]}; {remedy}")
        return day_first

    def _doubt(self, reading: str, remedy: str) -> None:
        self.guesses[f"{reading}, as only other columns suggest; to be sure, {remedy}"] = NoticeKind.DOUBT

    @property
    def mark(self) -> str | None:
        """The decimal mark, if it is known."""
        return self.decimal_mark or self._evident_mark

    def _texts(self, grids: Iterable[Grid]) -> set[str]:
        return {text for grid in grids for text in grid.texts if text not in self._names}

    @cached_property
    def _evident_mark(self) -> str | None:
        marks = _marks(texts := self._texts([self.grid]))
        if not marks and self.grid.separator == "," and not any("," in x and _numbers(x) for x in texts):
            return "."
        marks = marks or _marks(self._texts(x for x in self.source if x.separator == self.grid.separator))
        return marks.pop() if len(marks) == 1 else None

    @cached_property
    def _evident_day_first(self) -> bool | None:
        for grids in (self.source, [self.grid]):  # Files from two systems may differ.
            if len(orders := _orders(self._texts(grids))) == 1:
                return orders.pop()
        return None

    @cached_property
    def _closest_day_first(self) -> bool | None:
        """The one order that keeps the dates of the grid, or else of the source, close together."""
        for grids in ([self.grid], self.source):
            found = _dates_in(self._texts(grids), self.start_date)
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
            both[True].toordinal()
            for both in _dates_in(self._texts(self.source))
            if both.get(True) == both.get(False)
        }
        doubtful = [both for both in _dates_in(self._texts([self.grid])) if len({*both.values()}) == 2]
        close = [
            order
            for order in (True, False)
            if all(
                not certain.isdisjoint(range(both[order].toordinal() - 7, both[order].toordinal() + 8))
                for both in doubtful
            )
        ]
        return close[0] if len(close) == 1 else None


def _dates_in(texts: Iterable[str], near: datetime.date | None = None) -> list[dict[bool, datetime.date]]:
    return [found for text in texts if ("/" in text or "-" in text) and (found := dates(text, near))]


def _orders(texts: Iterable[str]) -> set[bool]:
    """Whether the day is first, in the dates that can be read in one way only."""
    return {next(iter(found)) for found in _dates_in(texts) if len(found) == 1}


def _marks(texts: Collection[str]) -> set[str]:
    """The decimal marks of the numbers that can be read in one way only."""
    marks: set[str] = set()
    for text in texts:
        if "," in text or ("." in text and ("." not in marks or text.count(".") > 1)):
            found = _bare_numbers(text)
            marks.update(found if len(found) == 1 else ())
    with_signs = (text for text in texts if not text[-1].isdigit() or not text[0].isdigit())
    return marks or {next(iter(found)) for text in with_signs if len(found := _numbers(text)) == 1}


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
