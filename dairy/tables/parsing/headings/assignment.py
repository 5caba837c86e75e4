"""Giving each column to the best of the headings that may stand for it."""

import datetime
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from dairy.tables.language.phrases import LAST_RESORT
from dairy.tables.language.words import known_words
from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import fold
from dairy.tables.parsing.headings.locating import HEADINGS_GUESSED, HeaderRow
from dairy.tables.parsing.headings.matching import Basis, Match, partial_match, reader
from dairy.tables.parsing.schema import NOTE, Column
from dairy.tables.parsing.spelling import AmbiguousCellError, CellError

Pair = tuple[int, Match]

_SAMPLE = 200
# These words leave open what a column holds, as in `Pack type`.
_VAGUE = {"unit", "uom", "measure", "code", "name", "type", "quantity", "description", "text"}


class Assignment:
    """Gives each column to its best heading. The cells below a heading can rule out that heading alone.

    Attributes:
        placed: The match of each heading that is read, by its position.
        rivals: For a heading that is not read as it, the column that another heading took.
    """

    def __init__(self, header: HeaderRow) -> None:
        self.header, self.sheet, self.names = header, header.sheet, header.names
        self.spelling = replace(header.spelling, guesses={}, compact_times=True)  # Trials leave no trace.
        self.sample = [line for _, line in header.body[:: len(header.body) // _SAMPLE + 1]]
        self.placed: dict[int, Match] = {}
        self.rivals: dict[int, Match] = {}
        self._fits: dict[tuple[int, Match], float] = {}

    def place(self, candidates: Mapping[int, list[Match]], skipped: Collection[str | None]) -> None:
        """`skipped` are the columns that a wide table does without."""
        pairs = [
            (at, match) for at, found in candidates.items() for match in found if self._may_be(at, match)
        ]
        fitting = [(at, match) for at, match in pairs if match.is_firm or self.fit(at, match)]
        best = {match.column: at for at, match in sorted(fitting, key=lambda pair: -pair[1].rank)}
        matched = {*best.values(), *(at for at, match in fitting if match.is_firm or not match.column.axis)}
        unknown = [at for at in candidates if at not in matched and at < HEADINGS_GUESSED and self.filled(at)]
        for column in self.sheet.columns if self.sheet.phrases else ():
            if column.required and column.name not in skipped and not self.has(column):
                pairs = self._with_weaker_matches(column, pairs, unknown)
        wanted = Counter(match.column for _, match in pairs)
        pairs.sort(key=lambda pair: self._merit(*pair, contested=wanted[pair[1].column] > 1))
        for at, match in pairs:
            # A key comes first, since `Name` describes a product only where a code names it.
            if match.column.axis or not any(other.column.axis for other in candidates[at]):
                self._offer(at, match)
        for at, match in pairs:
            self._offer(at, match)
        self._recognise([at for at in unknown if at not in self.placed])

    def _may_be(self, at: int, match: Match) -> bool:
        column = match.column
        if match.is_firm:
            return True
        if column.axis == "days" and self.sheet.declares and match.rank > -1:
            # A `Date` beside every truck or customer says when it was added, and not when it works.
            return len(self.filled(at)) < len(self.sample) and self.fit(at, match) > 0
        # A column of a later version must not make a fault of cells that an earlier one left unread.
        return column.required or self.fit(at, match) >= (1 if column.since > 2 else 1e-9)

    def _with_weaker_matches(self, column: Column, pairs: list[Pair], unknown: Sequence[int]) -> list[Pair]:
        """Add the headings that have a column's words among others, or else whose cells are its names."""
        is_found = any(x.column is column and (x.is_firm or self.fit(at, x)) for at, x in pairs)
        if is_found and not self.sheet.repeats:
            return pairs
        partial = ((at, partial_match(self.sheet, column, str(self.header.cells[at]))) for at in unknown)
        found = [(at, match) for at, match in partial if match and self.fit(at, match) > 0.8]
        if not is_found and not found and column.axis and column.name != self.sheet.declares:
            found = [
                (at, Match(column, Basis.CELLS, LAST_RESORT)) for at in unknown if self._holds(at, column)
            ]
        return [pair for pair in pairs if is_found or not found or pair[1].column is not column] + found

    def _merit(self, at: int, match: Match, *, contested: bool) -> tuple[Any, ...]:
        """Lowest first: the user's word, a whole phrase, cells that fit, dates, and then the wording."""
        standing: tuple[float, ...] = (False, False, match.rank >= LAST_RESORT, False, False)
        if contested and match.column.name == self.sheet.declares:
            standing = (-1, -self._usage(at))
        elif match.basis is not Basis.MAPPED and (contested or not match.is_firm):
            is_undated = contested and match.column.axis == "days" and not self._holds(at, match.column)
            is_own = self.sheet.column(self.header.cells[at]) is match.column
            fit = self.fit(at, match)
            standing = (fit < 0.5, not self.filled(at), standing[2], is_undated, is_undated and not is_own)
        tier, filled = round(match.rank), len(self.filled(at))
        by_wording = (
            (match.rank,) if match.basis is Basis.MAPPED or not self.sheet.repeats else (tier, -filled)
        )
        return match.basis is not Basis.MAPPED, match.basis >= Basis.PARTIAL, standing, by_wording, match.rank

    def _offer(self, at: int, match: Match) -> None:
        if at in self.placed:
            return
        if match.column is NOTE or match.column.joins or not self.has(match.column):
            self.placed[at] = match
        else:
            self.rivals.setdefault(at, match)

    def _recognise(self, unknown: Sequence[int]) -> None:
        """Find units and cancellations under a heading that does not say what else it holds."""
        for at in unknown:
            if known_words(str(self.header.cells[at])) <= _VAGUE.union(self.sheet.context.split()):
                for column in self.sheet.columns:
                    if column.recognises and column.recognises(self.distinct(at)):
                        self._offer(at, Match(column, Basis.CELLS, LAST_RESORT))

    def _holds(self, at: int, key: Column) -> bool:
        """Whether the cells are dates, or the names of this key."""
        if key.axis == "days":
            return _share(self.filled(at), lambda cell: cells.date(cell, self.spelling)) > 0.8
        return key.axis in self.names and self.fit(at, Match(key, Basis.CELLS)) > 0.8

    def has(self, column: Column) -> bool:
        return any(match.column is column for match in self.placed.values())

    def filled(self, at: int) -> list[Any]:
        """A sample of the cells below a heading."""
        return [line[at] for line in self.sample if at < len(line) and line[at] is not None]

    def distinct(self, at: int) -> list[Any]:
        """Each of them once, from all rows, but for a header that is repeated."""
        found = dict.fromkeys(line[at] for _, line in self.header.body if at < len(line))
        return [cell for cell in found if cell not in (None, self.header.cells[at])]

    def has_numbers(self, at: int) -> bool:
        return _share(self.filled(at), lambda cell: cells.signed(cell, self.spelling)) > 0

    def fit(self, at: int, match: Match) -> float:
        """The share of the cells below a heading that its column can read. 1 if there are none."""
        if (at, match) not in self._fits:
            values = self.distinct(at) if match.column.since > 2 else self.filled(at)
            values = [cell for cell in values if match.column.since < 3 or cell not in cells.DASHES]
            self._fits[at, match] = _share(values, self.reader(at, match)) if values else 1
        return self._fits[at, match]

    def reader(self, at: int, match: Match) -> Callable[[Any], Any]:
        """What gives the meaning of a cell: a day's number, the names that it may be, or a value."""
        column, start = match.column, self.spelling.start_date
        read = reader(column.kind, match.conversion, self.spelling, self.filled(at))

        def meaning(cell: Any) -> Any:
            value = read(cell)
            if column.axis in self.names and column.name != self.sheet.declares:
                return self.names[column.axis].resolve(value)
            is_numbered = column.axis == "days" and start and isinstance(value, int)
            return start + datetime.timedelta(value - 1) if start and is_numbered else value

        return meaning

    def _usage(self, at: int) -> float:
        """How well a column serves as the key: its cells differ, and the other tables use them."""
        own = {fold(cell).lstrip("0") for cell in self.filled(at)}
        others = (grid for grid in self.spelling.source if grid is not self.spelling.grid)
        sampled = (line for grid in others for _, line in grid.rows[:: len(grid.rows) // 2000 + 1])
        used = {fold(cell).lstrip("0") for cell in {cell for line in sampled for cell in line[:30]}}
        return len(own) + 0.5 * (bool(own) and 2 * len(own & used) >= len(own))


def _share(values: Sequence[Any], read: Callable[[Any], Any]) -> float:
    readable = 0
    for cell in values:
        try:
            readable += read(cell) != []  # An empty list is a name that was not found.
        except CellError as error:
            readable += isinstance(error, AmbiguousCellError)  # Reading it will ask which is meant.
    return readable / max(len(values), 1)
