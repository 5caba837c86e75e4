"""Finding a table's header in a grid, and what each of its columns holds."""

import difflib
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import zip_longest
from typing import Any

from dairy.io.limits import MAX_TABLE_COLUMNS
from dairy.io.validation import nearest
from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import Grid, Problems, fold, letter, slug
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.schema import Column, Sheet, Table
from dairy.tables.parsing.spelling import CellError, Spelling

_ROWS_SEARCHED = 30
_TOTAL = re.compile(r"(?:grand |sub-? ?)?(?:totals?|totale|totaal|sum|summe|gesamt)(?: .*|:)?|.* total")


def is_total(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(fold(cell)))


def misspelling_of(word: object, known: Collection[str]) -> str | None:
    """The known name that `word` is so close to that ignoring it would lose data."""
    key = slug(word)[:100]
    with_unit = [name for name in known if len(name) > 2 and key.startswith(f"{name}_") and "(" in str(word)]
    return next(iter(with_unit or difflib.get_close_matches(key, known, n=1, cutoff=0.78)), None)


class Header:
    """The header's row, and `table`: empty still, but with its columns placed. None if one is missing."""

    def __init__(
        self, sheet: Sheet, spelling: Spelling, names: Mapping[str, NameList], problems: Problems
    ) -> None:
        self.sheet, self.spelling, self.names, self.problems = sheet, spelling, names, problems
        self.grid: Grid = spelling.grid
        candidates = [self._with_row_above(at) for at in range(min(len(self.grid.rows), _ROWS_SEARCHED))]
        self.index = max(range(len(candidates)), key=lambda at: self._score(candidates[at]))
        self.cells = candidates[self.index]
        self.place = f"{self.grid.place}, row {self.grid.rows[self.index][0]}"
        self.table = self._table()

    def _with_row_above(self, at: int) -> list[Any]:
        """A heading may be merged down from the row above, as in a header of two rows."""
        above = self.grid.rows[at - 1][1] if at else []
        pairs = zip_longest(self.grid.rows[at][1][:MAX_TABLE_COLUMNS], above[:MAX_TABLE_COLUMNS])
        return [over if cell is None and over and self.sheet.column(over) else cell for cell, over in pairs]

    def _score(self, row: list[Any]) -> int:
        filled = [cell for cell in row if cell is not None]
        found = {column.name for cell in filled if (column := self.sheet.column(cell))}
        if not self.sheet.spreads or self.sheet.spreads in found:
            return 2 * len(found)
        others = [key for key in self.sheet.keys if key.required and key.name not in found]
        labels = (sum(self._is_label(key, cell) for cell in filled) for key in others)
        return 2 * len(found) + (max(labels, default=0) if found or len(self.sheet.keys) < 4 else 0)

    def _is_label(self, key: Column, cell: Any) -> bool:
        if key.axis == "days":
            with suppress(CellError):
                # A row of plain numbers is data, unless the other keys stand beside it.
                return cells.day(cell, self.spelling) is not None and not str(cell)[:1].isdigit()
        with suppress(CellError):
            return key.axis in self.names and bool(self.names[key.axis].matches(cells.text(cell)))
        return False

    def _table(self) -> Table | None:
        positions: dict[str, int] = {}
        others = []
        for at, cell in enumerate(self.cells):
            if cell is None or slug(cell) in self.sheet.derived:
                continue
            if not (column := self.sheet.column(cell)):
                others.append(at)
            elif positions.setdefault(column.name, at) != at:
                self.problems.refuse(self._cell(at), f"a second column for {column.name}")
        across = self._across(positions, others)
        table = Table(self.sheet, list(positions), [], place=self.grid.place, positions=positions)
        if across:
            self._place_labels(table, across, others)
        else:
            for at in others:
                self._report_unknown(at, positions)
        given = {*positions, *((across.name, self.sheet.spreads) if across else ())}
        missing = [
            column.name for column in self.sheet.columns if column.required and column.name not in given
        ]
        for name in missing:
            self.problems.refuse(self.place, f"expected a column {name!r}")
        return None if missing else table

    def _across(self, positions: dict[str, int], others: list[int]) -> Column | None:
        """The key whose names are headings, if the table is wide."""
        if not self.sheet.spreads or self.sheet.spreads in positions or not others:
            return None
        missing = [key for key in self.sheet.keys if key.required and key.name not in positions]
        if len(missing) == 2:
            return self._across_matrix(missing, positions, others)
        return missing[0] if len(missing) == 1 else None

    def _across_matrix(
        self, keys: list[Column], positions: dict[str, int], others: list[int]
    ) -> Column | None:
        """The rows' labels stand beside those of the columns, under an empty corner or a caption."""
        labelled = [(at, key) for at in others for key in keys[::-1] if self._is_label(key, self.cells[at])]
        if not labelled:
            return None
        first, across = labelled[0]
        corner = first - 1 if first else labelled[-1][0] + 1
        if corner in positions.values():
            return None
        positions[next(key.name for key in keys if key is not across)] = corner
        others[:] = [at for at in others if at != corner]
        self.cells += [None] * (corner + 1 - len(self.cells))
        return across

    def _place_labels(self, table: Table, across: Column, others: list[int]) -> None:
        labels: dict[Any, int] = {}
        for at in others:
            cell = self.cells[at]
            if is_total(cell) and not self._is_label(across, cell):
                continue
            try:
                label = across.kind(cell, self.spelling)
                label = self.names[across.axis].find(label) if across.axis in self.names else label
            except CellError as error:
                self.problems.refuse(self._cell(at), str(error))
                continue
            if labels.setdefault(label, at) != at:
                self.problems.refuse(self._cell(at), f"a second column for {label}")
        table.across, table.labels, table.label_positions = across.name, list(labels), list(labels.values())

    def _report_unknown(self, at: int, positions: Mapping[str, int]) -> None:
        heading = self.cells[at]
        absent = {key: column for key, column in self.sheet.headings.items() if column.name not in positions}
        if meant := misspelling_of(heading, absent):
            self.problems.refuse(self._cell(at), f"unknown column; did you mean {absent[meant].name!r}?")
        else:
            self.problems.notice(self._cell(at), f"unknown column, not read{nearest(slug(heading), absent)}")

    def _cell(self, at: int) -> str:
        return f"{self.place}, column {letter(at)} ({self.cells[at]!s:.60})"
