"""Deleting rows and columns of a sheet as a spreadsheet does it.

openpyxl moves only the cells. Links, hidden rows and columns, dropdowns, formatting rules, tables and names
would stay where they were, on other data.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from copy import copy
from typing import Any

from openpyxl.formatting.formatting import ConditionalFormattingList
from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.utils.cell import column_index_from_string, get_column_letter
from openpyxl.worksheet.cell_range import CellRange, MultiCellRange

_CORNER = r"(\$?)([A-Za-z]{1,3})?(\$?)(\d+)?"
_REFERENCE = re.compile(rf"(?:(.+)!)?{_CORNER}(?::{_CORNER})?")


class _GoneError(Exception):
    """All the cells of a reference were deleted."""


class _Axis:
    """The rows or the columns of a sheet, counted from 1, of which some are deleted."""

    def __init__(self, deleted: Iterable[int]) -> None:
        self._deleted = sorted(deleted)

    def span(self, first: int, last: int) -> tuple[int, int]:
        """Where the remaining ones of a run end up."""
        first, last = first - bisect_left(self._deleted, first), last - bisect_right(self._deleted, last)
        if first > last:
            raise _GoneError
        return first, last

    def new(self, old: int) -> int | None:
        """None for one that is deleted."""
        before = bisect_left(self._deleted, old)
        return None if self._deleted[before : before + 1] == [old] else old - before

    def first_left(self, old: int) -> int:
        """The first that remains from here on, by its old number."""
        while self.new(old) is None:
            old += 1
        return old


class Deletion:
    """Deletes rows and columns of a sheet, and moves all that refers to the others.

    Attributes:
        lost: The kinds of thing that had to go with the deleted cells they depended on.
    """

    def __init__(self, sheet: Any, rows: Iterable[int], columns: Iterable[int]) -> None:
        self._sheet, self._rows, self._columns = sheet, _Axis(rows), _Axis(columns)
        self.lost: set[str] = set()

    def apply(self) -> None:
        sheet, book = self._sheet, self._sheet.parent
        merged = list(self._ranges(sheet.merged_cells.ranges))
        for each in list(sheet.merged_cells.ranges):
            sheet.unmerge_cells(each.coord)
        self._move_cells()
        for each in (each for each in merged if each.size != {"columns": 1, "rows": 1}):
            sheet.merge_cells(each.coord)
        self._move_dimensions()
        self._move_filter(sheet.auto_filter)
        self._move_tables()
        for other in book.worksheets:
            self._move_rules(other)
            self._move_links(other)
        for holder in (book, *book.worksheets):
            self._move_names(holder.defined_names)

    def _ranges(self, ranges: Iterable[CellRange]) -> Iterator[CellRange]:
        for each in ranges:
            try:
                (top, bottom), (left, right) = (
                    self._rows.span(each.min_row, each.max_row),
                    self._columns.span(each.min_col, each.max_col),
                )
            except _GoneError:
                continue
            yield CellRange(min_col=left, min_row=top, max_col=right, max_row=bottom)

    def _move_cells(self) -> None:
        cells = {}
        for (row, column), cell in self._sheet._cells.items():
            if (row := self._rows.new(row)) and (column := self._columns.new(column)):
                cell.row, cell.column = row, column
                cells[row, column] = cell
                if cell.hyperlink:
                    cell.hyperlink.ref = cell.coordinate
        self._sheet._cells = cells

    def _move_dimensions(self) -> None:
        rows, columns = self._sheet.row_dimensions, self._sheet.column_dimensions
        heights, widths = dict(rows), dict(columns)
        rows.clear()
        columns.clear()
        for old, dimension in heights.items():
            if new := self._rows.new(old):
                dimension.index, rows[new] = new, dimension
        for name, dimension in widths.items():
            own = column_index_from_string(name)
            try:
                dimension.min, dimension.max = self._columns.span(dimension.min or own, dimension.max or own)
            except _GoneError:
                continue
            dimension.index = get_column_letter(dimension.min)
            columns[dimension.index] = dimension

    def _move_filter(self, own: Any) -> None:
        if own is None or not own.ref:
            return
        old = CellRange(own.ref)
        new = next(self._ranges([old]), None)
        own.ref, own.sortState, chosen = new and new.coord, None, []
        for each in own.filterColumn:
            if new and (column := self._columns.new(old.min_col + each.colId)):
                each.colId = column - new.min_col
                chosen.append(each)
        own.filterColumn = chosen

    def _move_tables(self) -> None:
        for table in list(self._sheet.tables.values()):
            old = CellRange(table.ref)
            new = next(self._ranges([old]), None)
            if new is None or self._rows.new(old.min_row) is None:
                del self._sheet.tables[table.name]
                self.lost.add("a formatted table")
                continue
            places = enumerate(table.tableColumns, start=old.min_col)
            table.tableColumns = [column for at, column in places if self._columns.new(at)]
            if table.totalsRowCount and self._rows.new(old.max_row) is None:
                table.totalsRowCount = table.totalsRowShown = None
                for column in table.tableColumns:
                    column.totalsRowFunction = column.totalsRowLabel = column.totalsRowFormula = None
                self.lost.add("a table's totals row")
            self._move_filter(table.autoFilter)
            # A table needs a row under its headings, even an empty one.
            new.max_row = max(new.max_row, new.min_row + 1 + (table.totalsRowCount or 0))
            table.ref, table.sortState = new.coord, None
            if table.autoFilter:
                table.autoFilter.ref = CellRange(
                    min_col=new.min_col,
                    min_row=new.min_row,
                    max_col=new.max_col,
                    max_row=new.max_row - (table.totalsRowCount or 0),
                ).coord

    def _move_rules(self, sheet: Any) -> None:
        """Dropdowns and formatting rules. Those of another sheet may take their lists from this one."""
        kept = []
        for rule in sheet.data_validations.dataValidation:
            if moved := self._rule(sheet, rule.sqref, [rule.formula1, rule.formula2], "a dropdown"):
                rule.sqref, (rule.formula1, rule.formula2) = moved
                kept.append(rule)
        sheet.data_validations.dataValidation = kept
        formats, sheet.conditional_formatting = sheet.conditional_formatting, ConditionalFormattingList()
        for each in formats:
            for rule in each.rules:
                if moved := self._rule(sheet, each.sqref, rule.formula, "a formatting rule"):
                    rule.formula = moved[1]
                    sheet.conditional_formatting.add(str(moved[0]), rule)

    def _rule(
        self, sheet: Any, cells: MultiCellRange, formulas: Iterable[Any], kind: str
    ) -> tuple[MultiCellRange, list[Any]] | None:
        is_own, ranges = (
            sheet is self._sheet,
            sorted(cells.ranges, key=lambda each: (each.min_col, each.min_row)),
        )
        left = [each for each in ranges if not is_own or list(self._ranges([each]))]
        if not left:
            return None
        try:
            if is_own:  # A formula is written for the first cell of its range, which may be gone.
                origin = f"{get_column_letter(ranges[0].min_col)}{ranges[0].min_row}"
                first = get_column_letter(self._columns.first_left(left[0].min_col)) + str(
                    self._rows.first_left(left[0].min_row)
                )
                formulas = [
                    text and Translator(f"={text}", origin).translate_formula(first)[1:] for text in formulas
                ]
            formulas = [text and self._formula(text, is_own=is_own) for text in formulas]
        except (_GoneError, TokenizerError, TranslatorError):
            self.lost.add(kind)
            return None
        return MultiCellRange(list(self._ranges(left)) if is_own else left), formulas

    def _move_links(self, sheet: Any) -> None:
        """Links that lead to a cell of this workbook."""
        for cell in sheet._cells.values():
            if (link := cell.hyperlink) and link.location and not link.target:
                try:
                    link.location = self._formula(link.location, is_own=sheet is self._sheet)
                except (_GoneError, TokenizerError):
                    cell._hyperlink = None
                    self.lost.add("a link")

    def _move_names(self, names: Any) -> None:
        for name, defined in list(names.items()):
            try:
                defined.attr_text = self._formula(defined.attr_text or "", is_own=False)
            except (_GoneError, TokenizerError):
                del names[name]
                self.lost.add("a named range")

    def _formula(self, text: str, *, is_own: bool) -> str:
        """The formula with its references to this sheet moved. `is_own` says that it stands on this sheet."""
        return "".join(
            self._reference(token.value, is_own) if token.subtype == Token.RANGE else token.value
            for token in Tokenizer(f"={text}").items
        )

    def _reference(self, text: str, is_own: bool) -> str:
        found = _REFERENCE.fullmatch(text)
        title = found and found[1] and found[1].removeprefix("'").removesuffix("'").replace("''", "'")
        if not found or not (title == self._sheet.title if title else is_own):
            return text
        corners = [list(found.groups()[1:5]), *[list(found.groups()[5:])] * (":" in text.rpartition("!")[2])]
        if len(corners) == 1 and not (corners[0][1] and corners[0][3]):
            return text  # A name.
        for at, axis, read, write in (
            (1, self._columns, column_index_from_string, get_column_letter),
            (3, self._rows, int, str),
        ):
            if corners[0][at] and corners[-1][at]:
                first, last = axis.span(read(corners[0][at]), read(corners[-1][at]))
                corners[0][at], corners[-1][at] = write(first), write(last)
        return (f"{found[1]}!" if title else "") + ":".join(
            "".join(filter(None, corner)) for corner in corners
        )


def extend_over(sheet: Any, header: int, last: int, added: int) -> None:
    """Extend the filter, the tables and the dropdowns over the rows that were added below the last."""
    if not added:
        return
    for own in (sheet.auto_filter, *sheet.tables.values()):
        if own.ref and (cells := CellRange(own.ref)).min_row <= header and cells.max_row <= last + added:
            cells.max_row = last + added
            for ranged in filter(None, (own, getattr(own, "autoFilter", None))):
                ranged.ref = cells.coord
    for rule in sheet.data_validations.dataValidation:
        ranges = [copy(each) for each in rule.sqref.ranges]
        for each in (each for each in ranges if each.min_row <= header + 1 and each.max_row == last > header):
            each.max_row += added
        rule.sqref = MultiCellRange(ranges)


def show_columns(sheet: Any, columns: Iterable[int]) -> None:
    """Unhide columns that get other data."""
    wanted = set(columns)
    for name, dimension in sheet.column_dimensions.items():
        own = column_index_from_string(name)
        if wanted.intersection(range(dimension.min or own, (dimension.max or own) + 1)):
            dimension.hidden = False
