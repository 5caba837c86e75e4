"""Changing some rows and cells in a copy of a workbook or folder, and nothing else."""

import csv
import datetime
import io
import itertools
import re
import shutil
import warnings
import zipfile
from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dairy.support.atomic import write_atomically
from dairy.tables.parsing import csv_files
from dairy.tables.parsing.grid import Grid, Page, Problems, Unreadable, letter
from dairy.tables.parsing.notices import NoticeKind
from dairy.tables.parsing.schema import Table
from dairy.tables.parsing.spelling import Spelling


@dataclass
class Edit:
    """The changes to one table. Rows have their numbers in the file, and columns count from 0.

    Attributes:
        added: New last rows, each as the row that it copies, if any, and the cells that differ.
        cleared_columns: Emptied below the header.
    """

    table: Table
    cells: dict[tuple[int, int], Any] = field(default_factory=dict)
    dropped_rows: set[int] = field(default_factory=set)
    dropped_columns: set[int] = field(default_factory=set)
    cleared_columns: set[int] = field(default_factory=set)
    added: list[tuple[int | None, dict[int, Any]]] = field(default_factory=list)

    @property
    def grid(self) -> Grid:
        assert self.table.grid is not None
        return self.table.grid

    def put(self, row: int, column: int, value: Any) -> None:
        self.cells[row, column] = value

    def column(self, name: str) -> int:
        """The position of a column, which is added on the right if the table lacks it."""
        if name not in self.table.positions:
            at = self.table.positions[name] = max(len(line) for _, line in self.grid.rows)
            self.put(self.table.header_row, at, name)
        return self.table.positions[name]

    def settle(self) -> None:
        """Add what follows from the changes: keys that repeated a dropped row, and stale sums."""
        for above, row in itertools.pairwise(self.table.rows):
            if above.number in self.dropped_rows:
                for at, cell in (row.repeated or {}).items():
                    self.cells.setdefault((row.number, at), cell)
        if (
            self.dropped_rows
            or self.added
            or self.cleared_columns
            or self.table.sheet.name == "opening_stock"
        ):
            self.dropped_rows.update(self.table.total_rows)
        self.cells |= {(row.number, at): None for row in self.table.rows for at in self.cleared_columns}


def write_edited(
    source: Path,
    target: Path,
    edits: Collection[Edit],
    pages: Sequence[Page],
    read: Collection[Path],
    problems: Problems,
) -> None:
    """Copy a workbook or folder with `edits` made and `pages` added. `read` are the tables' files."""
    for edit in edits:
        edit.settle()
    if not source.is_dir():
        _edit_workbook(source, target, edits, pages, problems)
        return
    target.mkdir(parents=True)
    for file in source.iterdir():
        own = [edit for edit in edits if edit.grid.path == file]
        if own and own[0].grid.separator:
            _edit_text(own[0], target / file.name)
        elif own:
            _edit_workbook(file, target / file.name, own, (), problems)
        elif file in read or (file.suffix.lower() in csv_files.SUFFIXES and file.is_file()):
            shutil.copyfile(file, target / file.name)
    for page in pages:
        csv_files.write_csv(target / f"{page.name}.csv", page)


def _edit_text(edit: Edit, target: Path) -> None:
    grid = edit.grid
    stated, records, ending = csv_files.records_of(grid)
    has_comma = (Spelling(grid, [grid]).mark or ("," if grid.separator == ";" else ".")) == ","

    def changed(record: list[str], cells: dict[int, Any]) -> list[str]:
        record = record + [""] * (max(width, max(cells, default=-1) + 1) - len(record)) if cells else record
        for at, value in cells.items():
            written = csv_files.field_of(value)
            record[at] = _with_comma(written) if has_comma and isinstance(value, float) else written
        return [cell for at, cell in enumerate(record) if at not in edit.dropped_columns]

    width = len(records[edit.table.header_row - 1])
    by_row: dict[int, dict[int, Any]] = {}
    for (number, at), value in edit.cells.items():
        by_row.setdefault(number, {})[at] = value
    rows = [
        changed(record, by_row.get(number, {}))
        for number, record in enumerate(records, start=1)
        if number not in edit.dropped_rows
    ] + [changed(records[model - 1] if model else [], cells) for model, cells in edit.added]
    out = io.StringIO()
    csv.writer(out, delimiter=str(grid.separator), lineterminator=ending).writerows(rows)
    try:
        content = (stated + out.getvalue()).encode(grid.encoding or "utf-8")
    except UnicodeEncodeError:
        content = (stated + out.getvalue()).encode("utf-8-sig")
    write_atomically(target, content)


def _with_comma(number: str) -> str:
    return re.sub(r"(,\d{3})$", r"\g<1>0", number.replace(".", ","))


def _edit_workbook(
    source: Path, target: Path, edits: Collection[Edit], pages: Sequence[Page], problems: Problems
) -> None:
    book = _opened(source, problems)
    for edit in edits:
        _edit_sheet(book[edit.grid.title], edit, problems)
    for page in pages:
        empty = [
            sheet for sheet in book.worksheets if sheet.title.lower() == page.name and sheet.max_row == 1
        ]
        sheet = empty[0] if empty else book.create_sheet(page.name)
        for number, line in enumerate([page.header, *page.rows], start=1):
            for at, value in enumerate(line):
                _put(sheet.cell(number, at + 1), value)
                sheet.column_dimensions[letter(at)].width = 18
    for cell in (cell for sheet in book.worksheets for cell in sheet._cells.values()):
        if isinstance(cell.value, float) and float(f"{cell.value:.16g}") != cell.value:
            cell.value = repr(cell.value)  # openpyxl keeps 16 digits, and a float may need 17.
            cell.data_type = "n"
        if cell.comment:
            cell.comment.width, cell.comment.height = 320, 110
    content = io.BytesIO()
    book.save(content)
    write_atomically(target, content.getvalue())


def _opened(path: Path, problems: Problems) -> Any:
    """The workbook with its formatting if openpyxl can open it, and otherwise with its values alone."""
    import openpyxl  # It is slow to import.

    from dairy.tables.parsing.workbook import Workbook

    values = Workbook(path)
    with zipfile.ZipFile(path) as archive:
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
        if any(re.search(rb"<(?:\w+:)?f[ >/]", archive.read(name)) for name in sheets):
            problems.notice(path.name, "formulas are replaced by their values in the copy", NoticeKind.DOUBT)
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about features lost on saving.
            book = openpyxl.load_workbook(path, data_only=True, keep_vba=path.suffix.lower() == ".xlsm")
        if [sheet.title for sheet in book.worksheets] == values.titles:
            return book
    except Exception as error:  # noqa: BLE001 - a style that it does not know surfaces as any error
        problems.notice(path.name, f"its formatting could not be copied ({error!s:.60})", NoticeKind.NOT_READ)
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title in values.titles:
        sheet = book.create_sheet(title)
        for number, line in values.grid(title).rows:
            for at, value in enumerate(line):
                _put(sheet.cell(number, at + 1), None if isinstance(value, Unreadable) else value)
    return book


def _put(cell: Any, value: Any) -> None:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    if isinstance(value, str):
        escaped = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", value)
        cell.value = ILLEGAL_CHARACTERS_RE.sub(lambda found: f"_x{ord(found[0]):04X}_", escaped)
        cell.data_type, cell.number_format = "s", "@"  # Text that looks like a formula stays text.
        return
    if not isinstance(value, datetime.date) and (cell.is_date or cell.number_format == "@"):
        cell.number_format = "General"
    cell.value = value


def _edit_sheet(sheet: Any, edit: Edit, problems: Problems) -> None:
    from dairy.tables.rolling.moving import Deletion, extend_over, show_columns  # It imports openpyxl.

    header, width, last = edit.table.header_row, sheet.max_column, edit.grid.rows[-1][0]
    for merged in list(sheet.merged_cells.ranges):
        if merged.max_row > header:
            sheet.unmerge_cells(merged.coord)
    usual = edit.table.rows[-1].number if edit.table.rows else None
    # A totals row without stored values is not among the rows that were read.
    sums = {_last_row(table) for table in sheet.tables.values() if table.totalsRowCount}
    last = max(last, *sums, 0)
    for number, (model, cells) in enumerate(edit.added, start=last + 1):
        for column in range(1, width + 1) if model or usual else ():
            old, new = sheet.cell(model or usual, column), sheet.cell(number, column)
            new._style = copy(old._style)
            if model:
                new._value, new.data_type = old._value, old.data_type
        for at, value in cells.items():
            _put(sheet.cell(number, at + 1), value)
    for (number, at), value in edit.cells.items():
        _put(cell := sheet.cell(number, at + 1), value)
        if at in edit.cleared_columns:
            cell._hyperlink = cell.comment = None
    show_columns(sheet, (at + 1 for at in edit.cleared_columns))
    dropped = edit.dropped_rows | (sums if edit.dropped_rows or edit.added else set())
    deletion = Deletion(sheet, dropped, (at + 1 for at in edit.dropped_columns))
    deletion.apply()
    extend_over(sheet, header, last - len(dropped), len(edit.added))
    _rename_table_columns(sheet)
    if deletion.lost:
        text = f"the copy lacks what belonged to the days that are gone: {', '.join(sorted(deletion.lost))}"
        problems.notice(edit.table.place, text, NoticeKind.NOT_READ)


def _last_row(table: Any) -> int:
    return int(re.split(r"\D+", table.ref)[-1])


def _rename_table_columns(sheet: Any) -> None:
    """A formatted table lists its headings as text, and a spreadsheet refuses one whose cells differ."""
    for table in sheet.tables.values():
        for column, cell in zip(table.tableColumns, sheet[table.ref][0], strict=False):
            if table.headerRowCount and cell.value is not None:
                column.name = cell.value if isinstance(cell.value, str) else csv_files.field_of(cell.value)
                if not isinstance(cell.value, str):
                    _put(cell, column.name)
