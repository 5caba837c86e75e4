"""From a grid to a table of checked values."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import Problems, letter
from dairy.tables.parsing.header import Header, is_total
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.schema import NOTE, Column, Row, Sheet, Table
from dairy.tables.parsing.spelling import CellError, Spelling

# Stands for a value that was refused, so that its absence is not reported a second time.
REFUSED = math.nan


def parse_table(
    sheet: Sheet, spelling: Spelling, names: Mapping[str, NameList], problems: Problems
) -> Table | None:
    """None if a column is missing. Keys are looked up in `names`; a row with a bad key is left out."""
    if not spelling.grid.rows:
        if sheet.required:
            problems.refuse(spelling.grid.place, "is empty")
        return None
    header = Header(sheet, spelling, names, problems)
    return header.table and _Body(header, header.table).read()


class _Body:
    def __init__(self, header: Header, table: Table) -> None:
        self.header, self.table, self.sheet = header, table, table.sheet
        self.spelling, self.problems = header.spelling, header.problems
        self.columns = {self.sheet.headings[name]: at for name, at in table.positions.items()}
        self.keys = {column: at for column, at in self.columns.items() if column.axis}
        self.read_at = {at for column, at in self.columns.items() if column is not NOTE}
        self.read_at.update(table.label_positions)
        below = header.grid.rows[header.index + 1 :]
        self.rows = [
            row
            for row in below
            if any(cell is not None and at in self.read_at for at, cell in enumerate(row[1]))
        ]
        self.headed = {at for at, cell in enumerate(header.cells) if cell is not None} | {*self.keys.values()}

    def read(self) -> Table:
        above: Any = None
        first_key = min(self.keys.values(), default=0)
        totals = []
        for number, given in self.rows:
            line = given + [None] * (len(self.header.cells) - len(given))
            if self.table.across and self.sheet.repeats and not self._is_sum(number, line):
                # The first key of a wide table is often a merged cell, which is saved in its top row only.
                above = line[first_key] = above if line[first_key] is None else line[first_key]
            if self._is_labelled_total(line) or self._is_sum(number, line):
                totals.append(number)
            else:
                self._check_width(number, given)
                self._read_row(Row({}, number), line)
        if totals:
            rows = f"row{'s' * (len(totals) > 1)} {', '.join(map(str, totals[:10]))}"
            self.problems.notice(f"{self.table.place}, {rows}", "taken as totals, and not read")
        return self.table

    def _is_labelled_total(self, line: list[Any]) -> bool:
        if self.sheet.declares:
            return False  # There, Total may be a name.
        names = self.header.names
        return any(
            is_total(line[at]) and not (key.axis in names and names[key.axis].matches(line[at]))
            for key, at in self.keys.items()
        )

    def _is_sum(self, number: int, line: list[Any]) -> bool:
        """Whether this is a last row without a name of its own, or a note, that adds up a column."""
        keys = [line[at] for key, at in self.keys.items() if key.required]
        if number != self.rows[-1][0] or not keys or not all(key is None or is_total(key) for key in keys):
            return False
        if NOTE in self.columns and line[self.columns[NOTE]] is not None:
            return False
        for at in self.read_at - {*self.keys.values()}:
            with suppress(CellError):
                above = (row[at] for _, row in self.rows[:-1] if at < len(row) and row[at] is not None)
                total = sum(cells.signed(cell, self.spelling) for cell in above)
                if total and math.isclose(total, cells.signed(line[at], self.spelling), rel_tol=1e-3):
                    return True
        return False

    def _check_width(self, number: int, given: list[Any]) -> None:
        place = f"{self.table.place}, row {number}"
        stray = next(
            (at for at, cell in enumerate(given) if cell is not None and at not in self.headed), None
        )
        separator = self.header.grid.separator
        # Even an empty field too many may mean that a decimal comma has split a number.
        if separator and len(given) > len(self.header.cells) and (separator == "," or stray is not None):
            self.problems.refuse(
                place, f"more fields than the header; quote a value that holds {separator!r}"
            )
        elif stray is not None:
            report = self.problems.refuse if self.table.across else self.problems.notice
            report(f"{place}, column {letter(stray)}", "a value under no heading, which is not read")
            self.headed.add(stray)

    def _read_row(self, row: Row, line: list[Any]) -> None:
        for column, at in self.columns.items():
            try:
                if line[at] is not None:
                    row.values[column.name] = self._value(column, line[at])
                elif column.required and (column.axis or not self._is_exception(line)):
                    raise CellError(f"is empty; expected {column.hint.split('.')[0].lower()}")
            except CellError as error:
                self.problems.refuse(self.table.cell(row, column.name), str(error))
                row.values[column.name] = REFUSED
        if self.table.across and self.sheet.spreads:
            kind = self.sheet.headings[self.sheet.spreads].kind
            row.values[self.sheet.spreads] = [
                None if line[at] is None else self._spread_value(kind, row, label, line[at])
                for label, at in enumerate(self.table.label_positions)
            ]
        if all(row.values.get(key.name) is not REFUSED for key in self.keys):
            self.table.rows.append(row)

    def _is_exception(self, line: list[Any]) -> bool:
        """Where rows for single days override a general one, none of them need be complete."""
        days = [line[at] for key, at in self.keys.items() if key.axis == "days" and not key.required]
        return any(day is not None or not self.sheet.declares for day in days)

    def _value(self, column: Column, cell: Any) -> Any:
        value = column.kind(cell, self.spelling)
        refers = column.axis in self.header.names and column.name != self.sheet.declares
        return self.header.names[column.axis].find(value) if refers else value

    def _spread_value(self, kind: cells.Kind, row: Row, label: int, cell: Any) -> Any:
        # A matrix often has a dash where a place meets itself.
        if cell in ("-", "\N{EN DASH}", "\N{EM DASH}"):
            return None
        try:
            return kind(cell, self.spelling)
        except CellError as error:
            self.problems.refuse(self.table.label_cell(row, label), str(error))
            return REFUSED
