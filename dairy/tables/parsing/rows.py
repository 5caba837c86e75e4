"""From a grid to a table of checked values."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

from dairy.tables.parsing import cells
from dairy.tables.parsing.empty_keys import EmptyKeys
from dairy.tables.parsing.grid import Problems, Unreadable, letter
from dairy.tables.parsing.headings.header import Header
from dairy.tables.parsing.headings.matching import Glossary, reader
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.notices import NoticeKind, rows_of
from dairy.tables.parsing.report_rows import Totals, page_rows
from dairy.tables.parsing.schema import NOTE, Column, Row, Sheet, Table
from dairy.tables.parsing.spelling import CellError, Spelling

# Stands for a value that was refused, so that its absence is not reported a second time.
REFUSED = math.nan


def parse_table(
    sheet: Sheet,
    spelling: Spelling,
    names: Mapping[str, NameList],
    problems: Problems,
    glossary: Glossary | None = None,
    is_void: Callable[[Mapping[str, Any]], object] | None = None,
    *,
    keys_repeat: bool = False,
) -> Table | None:
    """Read the grid of `spelling` as the table that `sheet` describes.

    Args:
        sheet: The table's description.
        spelling: The grid, and how it writes numbers and dates.
        names: The names that keys may have, by axis. A row with a bad key is left out.
        problems: Receives the errors and notices.
        glossary: The user's own headings and units.
        is_void: Tells by its values a row that will not be used, such as a cancelled order. Its other cells
            need not be valid.
        keys_repeat: Whether the user has said that an empty key repeats the row above.

    Returns:
        The table, or None if a column is missing.
    """
    if not spelling.grid.rows:
        if sheet.required:
            problems.refuse(spelling.grid.place, "is empty")
        return None
    header = Header(sheet, spelling, names, problems, glossary or Glossary())
    table = header.table and _Body(header, header.table, is_void).read(keys_repeat=keys_repeat)
    for guess, kind in spelling.guesses.items() if table else ():
        problems.notice(spelling.grid.place, guess, kind)
    return table


class _Body:
    def __init__(
        self, header: Header, table: Table, is_void: Callable[[Mapping[str, Any]], object] | None
    ) -> None:
        self.header, self.table, self.sheet, self.is_void = header, table, table.sheet, is_void
        self.spelling, self.problems = header.spelling, header.problems
        self.columns = {self.sheet.headings[name]: at for name, at in table.positions.items()}
        self.keys = {column: at for column, at in self.columns.items() if column.axis}
        self.read_at = {at for column, at in self.columns.items() if column is not NOTE}
        self.read_at.update(table.label_positions)
        below = header.body
        self.pages = page_rows(header, below) if self.sheet.phrases else set()
        self.rows = [
            (number, line)
            for number, line in below
            if number not in self.pages and any(line[at] is not None for at in self.read_at if at < len(line))
        ]
        self.headed = {at for at, cell in enumerate(header.cells) if cell is not None} | {*self.keys.values()}
        self._learn_spelling()
        self.totals = Totals(header, self.columns, self.read_at, self.rows)
        self.readers = [(column, at, self._reader(column, at)) for column, at in self.columns.items()]
        # A further part of an address, or a second note.
        self.further = [
            (match.column, at)
            for at, match in sorted(header.assignment.placed.items())
            if at not in self.columns.values()
        ]
        self.renamed: list[NameList] = []

    def _learn_spelling(self) -> None:
        def texts(positions: Collection[int]) -> set[str]:
            found = {line[at] for _, line in self.rows for at in positions if at < len(line)}
            return {cell for cell in found if isinstance(cell, str)}

        placed = {at: match.column for at, match in self.header.assignment.placed.items()}
        figures = [at for at, column in placed.items() if column.is_figure]
        clocks = [
            at for at in figures if placed[at].kind in (cells.clock_minute, cells.period, cells.as_typed)
        ]
        names = texts(placed.keys() - figures).union(
            *(known.position for known in self.header.names.values())
        )
        self.spelling.learn(texts([*figures, *self.table.label_positions]), texts(clocks), names)

    def _reader(self, column: Column, at: int) -> Callable[[Any], Any]:
        change = self.table.conversions[column.name]
        values = [line[at] for _, line in self.rows if at < len(line)] if change.percent else []
        read = reader(column.kind, change, self.spelling, values)
        names = self.header.names.get(column.axis) if column.name != self.sheet.declares else None
        known: dict[tuple[type, Any], Any] = {}

        def value(cell: Any) -> Any:
            if (key := (type(cell), cell)) not in known:
                known[key] = self._name(names, read(cell)) if names else read(cell)
            return known[key]

        return value

    def _name(self, names: NameList, text: str) -> str:
        name = names.find(text)
        if not names.open_ended and not names.matches(text) and names not in self.renamed:
            self.renamed.append(names)
            guess = f"{text!r:.60} is read as {name!r}, and other names likewise"
            self.spelling.guesses[guess] = NoticeKind.READ_AS
        return name

    def read(self, *, keys_repeat: bool) -> Table:
        table, width = self.table, len(self.header.cells)
        lines = [given + [None] * (width - len(given)) for _, given in self.rows]
        empty_keys = EmptyKeys(self.header, table, lines, always=keys_repeat)
        above: list[Any] = []
        totals, groups = [], []
        for (number, given), line in zip(self.rows, lines, strict=True):
            if self.totals.is_sum(number, line):
                totals.append(number)
                continue
            self._check_width(number, given)
            row = Row({}, number)
            empty_keys.fill(row, line, above)
            if empty_keys.heads_a_group(line):
                groups.append(number)
            else:
                self._read_row(row, line)
            above = line
        table.total_rows = totals
        seen = self.pages.union(number for number, _ in self.rows)
        table.skipped = {
            "totals": totals,
            "a page's header or footer": sorted(self.pages),
            "the heading of a group": groups,
            "nothing in the columns that are read": [x for x, _ in self.header.body if x not in seen],
        }
        if self.pages:
            self.problems.notice(
                rows_of(table.place, sorted(self.pages)), "taken as a page's header or footer"
            )
        if totals:
            text = "taken as totals, and not read"
            self.problems.notice(rows_of(table.place, totals), text, NoticeKind.NOT_READ)
        empty_keys.report()
        return table

    def _check_width(self, number: int, given: list[Any]) -> None:
        if len(given) <= len(self.headed) == len(self.header.cells):
            return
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
            place, cause = f"{place}, column {letter(stray)}", "a value under no heading, which is not read"
            if self.table.across:
                self.problems.refuse(place, cause)
            else:
                self.problems.notice(place, cause, NoticeKind.NOT_READ)
            self.headed.add(stray)

    def _read_row(self, row: Row, line: list[Any]) -> None:
        faults = {}
        for column, at, read in self.readers:
            try:
                if line[at] is not None:
                    row.values[column.name] = read(line[at])
                elif column.required and (column.axis or not self._is_exception(line)):
                    raise CellError(f"is empty; expected {column.hint.split('.')[0].lower()}")
            except CellError as error:
                if column.required or column.axis or line[at] not in cells.DASHES:  # A dash is an empty cell.
                    faults[column.name] = str(error)
        if self.further or self.table.other_names:
            self._read_further_texts(row, line)
        if self.table.across and self.sheet.spreads:
            row.values[self.sheet.spreads] = self._spread_values(row, line)
        if not faults or self._keep_as_typed(row, line, faults):
            self.table.rows.append(row)
            return
        for name, cause in faults.items():
            self.problems.refuse(self.table.cell(row, name), cause)
            row.values[name] = REFUSED
        if all(key.name not in faults for key in self.keys):
            self.table.rows.append(row)

    def _read_further_texts(self, row: Row, line: list[Any]) -> None:
        for column, at in self.further:
            if line[at] is not None and not isinstance(line[at], Unreadable):
                parts = row.values.get(column.name), line[at]
                row.values[column.name] = ", ".join(str(part) for part in parts if part is not None)
        row.other_names = [str(line[at]) for at in self.table.other_names if line[at] is not None]

    def _keep_as_typed(self, row: Row, line: list[Any], faults: Mapping[str, str]) -> bool:
        """Keep a faulty row as it was typed, if it is void anyway or may be a sum."""
        if (
            len(faults) == 1
            and (label := self.totals.label(line))
            and line[self.table.positions[min(faults)]] == label
        ):
            row.left_out = f"{label!r:.60} is none of the centers or products (add it, unless it is a sum)"
        elif not (self.is_void and self.is_void(row.values)):
            return False
        typed = {name: line[self.table.positions[name]] for name in faults}
        row.values |= {name: cell for name, cell in typed.items() if cell is not None}
        row.is_void = True
        return True

    def _is_exception(self, line: list[Any]) -> bool:
        """Where rows for single days override a general one, none of them need be complete."""
        days = [line[at] for key, at in self.keys.items() if key.name == "day" and not key.required]
        return any(day is not None or not self.sheet.declares for day in days)

    def _spread_values(self, row: Row, line: list[Any]) -> list[Any]:
        name = str(self.sheet.spreads)
        kind, change = self.sheet.headings[name].kind, self.table.conversions[name]
        read = reader(kind, change, self.spelling, ())
        values = [line[at] for at in self.table.label_positions]
        # A matrix has up to a million cells, and nearly all are numbers that need no look.
        least, most = (
            (kind.least, kind.most) if isinstance(kind, cells.Between) and change.factor == 1 else (1, 0)
        )
        for label, cell in enumerate(values):
            if type(cell) in (int, float) and least <= cell <= most:
                values[label] = float(cell)
            elif (
                cell is None or cell in cells.DASHES
            ):  # A matrix often has a dash where a place meets itself.
                values[label] = None
            else:
                try:
                    values[label] = read(cell)
                except CellError as error:
                    self.problems.refuse(self.table.label_cell(row, label), str(error))
                    values[label] = REFUSED
        return values
