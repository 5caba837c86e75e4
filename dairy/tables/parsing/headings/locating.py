"""Finding the row of a grid that is its header."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from dairy.io.limits import MAX_TABLE_COLUMNS
from dairy.tables.language.phrases import is_unit, stated_conversion
from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import Grid, fold
from dairy.tables.parsing.headings.matching import Glossary, matches
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.schema import Column, Sheet
from dairy.tables.parsing.spelling import AmbiguousCellError, CellError, Spelling

_ROWS_SEARCHED = 30
HEADINGS_GUESSED = 300


class HeaderRow:
    """The `cells` of the header, its `index` among the grid's rows, and the `body` below it."""

    def __init__(
        self,
        sheet: Sheet,
        spelling: Spelling,
        names: Mapping[str, NameList],
        glossary: Glossary,
    ) -> None:
        self.sheet, self.names = sheet, names
        self.spelling = replace(spelling, guesses={})  # Rows are tried as headers without leaving a trace.
        self.grid: Grid = spelling.grid
        self.glossary = glossary
        candidates = [self._with_row_above(at) for at in range(min(len(self.grid.rows), _ROWS_SEARCHED))]
        self.index = self._header_among(candidates)
        self.spelling = spelling
        self.cells = candidates[self.index]
        self.place = f"{self.grid.place}, row {self.grid.rows[self.index][0]}"
        self.body = self.grid.rows[self.index + 1 :]
        if sheet.phrases and self.body and self._take_units(self.body[0][1]):
            self.body = self.body[1:]

    def _take_units(self, line: list[Any]) -> bool:
        """Read a row of units below the header, if that is what it is."""
        units = {}
        for heading, cell in zip_longest(self.cells, line):
            if cell is None or cell in cells.DASHES:
                continue
            if not isinstance(cell, str) or not is_unit(cell) or heading is None:
                return False
            for match in matches(self.sheet, f"{heading}", self.glossary)[:1]:
                if (
                    not match.column.unit
                    or match.column.axis
                    or not stated_conversion(cell, match.column.unit)
                ):
                    return False
                units[fold(heading)] = cell
        keys = (
            at for at, heading in enumerate(self.cells) if (key := self.sheet.column(heading)) and key.axis
        )
        if any(at < len(line) and line[at] is not None for at in keys) or (line[0] is not None and not units):
            return False
        self.glossary = replace(self.glossary, heading_units=units | self.glossary.heading_units)
        return True

    def _with_row_above(self, at: int) -> list[Any]:
        """A heading may be merged down from the row above, as in a header of two rows."""
        above = self.grid.rows[at - 1][1] if at else []
        pairs = zip_longest(self.grid.rows[at][1][:MAX_TABLE_COLUMNS], above[:MAX_TABLE_COLUMNS])
        return [over if cell is None and self._is_named(over) else cell for cell, over in pairs]

    def _is_named(self, cell: Any) -> bool:
        found = isinstance(cell, str) and matches(self.sheet, cell, self.glossary, guess=False)
        return bool(found and found[0].is_firm)

    def _header_among(self, rows: list[list[Any]]) -> int:
        """The row with the most of our own names, unless it is incomplete and guesses find a better one."""
        scores = [self._score(row, guess=False) for row in rows]
        best = scores.index(max(scores))
        needed = sum(column.required for column in self.sheet.columns)
        filled = [cell for cell in rows[best] if cell is not None]
        is_title = len(filled) == 1 and any(len(row) - row.count(None) > 1 for row in rows[best + 1 :])
        if scores[best] >= 2 * max(needed - bool(self.sheet.spreads), 1) and not is_title:
            return best
        scores = [self._score(row, guess=True) for row in rows]
        return scores.index(max(scores))

    def _score(self, row: list[Any], *, guess: bool) -> float:
        filled = [cell for cell in row if cell is not None]
        found: dict[str, float] = {}
        for at, cell in enumerate(filled):
            if not isinstance(cell, str) or cell[0].isdigit():
                continue
            for match in matches(self.sheet, cell, self.glossary, guess=guess and at < HEADINGS_GUESSED)[:1]:
                if match.is_firm:
                    found[match.column.name] = 2
                elif guess:
                    found.setdefault(match.column.name, 1.5)
        if not self.sheet.spreads or (found.get(self.sheet.spreads) == 2 and len(found) > 1):
            return sum(found.values())
        others = [key for key in self.sheet.keys if key.required and key.name not in found]
        # A row of plain numbers is data, unless the other keys stand beside it.
        worded = [cell for cell in filled if not str(cell)[:1].isdigit()]
        labels = (
            sum(self._is_label(key, cell) for cell in (worded if key.axis == "days" else filled))
            for key in others
        )
        return sum(found.values()) + (max(labels, default=0) if found or len(self.sheet.keys) < 4 else 0)

    def _is_label(self, key: Column, cell: Any) -> bool:
        try:
            if key.axis == "days":
                return key.kind(cell, self.spelling) is not None
            return key.axis in self.names and bool(self.names[key.axis].resolve(cells.text(cell)))
        except CellError as error:
            return isinstance(error, AmbiguousCellError)
