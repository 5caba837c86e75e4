"""Writing `.xlsx` files through XlsxWriter, with its surprises kept in this one place."""

import datetime
import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from dairy.errors import InputError
from dairy.io.limits import MAX_TABLE_ROWS
from dairy.support.atomic import write_atomically
from dairy.tables.parsing.grid import Page

Style = tuple[tuple[str, Any], ...]

A4 = 9
_WIDEST_COLUMN = 110
_WIDEST_PORTRAIT = 120
_ROW_POINTS = 14.25
_LONGEST_TITLE = 80
_DATE_FORMATS = {datetime.date: "yyyy-mm-dd", datetime.datetime: "yyyy-mm-dd hh:mm", datetime.time: "hh:mm"}
_FONT = {"font_name": "Arial", "font_size": 10}  # Every system has it, or a font of the same widths.
_HEADING: Style = (("bold", True), ("font_color", "#FFFFFF"), ("bg_color", "#1F4E79"))
_LEFT: Style = (("align", "left"), ("indent", 1))
_WRAPPED: Style = (*_LEFT, ("text_wrap", True))
# The indent keeps a heading clear of its filter's button.
_RIGHT: Style = (("align", "right"), ("indent", 2))


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and a float may need 17."""

    def __format__(self, _spec: str) -> str:
        return repr(float(self))


class Book:
    """A workbook in the making. The rows of a sheet must be written from top to bottom.

    Args:
        path: Where `save` puts it.
        title: Printed at the top of each page.
    """

    def __init__(self, path: Path, title: str = "") -> None:
        import xlsxwriter  # It is slow to import, and most commands write no workbook.

        self._path, self._content = path, io.BytesIO()
        # In a page's header, & begins a command.
        self._title = "".join(filter(str.isprintable, title[:_LONGEST_TITLE])).replace("&", "+")
        self._book = xlsxwriter.Workbook(
            self._content, {"constant_memory": True, "default_format_properties": _FONT}
        )
        self._formats: dict[tuple[Style, str], Any] = {}

    def add_sheet(self, name: str) -> Any:
        """An empty sheet whose pages have a title and a number."""
        sheet = self._book.add_worksheet(name)
        sheet.set_paper(A4)
        sheet.set_margins(left=0.5, right=0.5, top=0.75, bottom=0.75)
        sheet.set_header(f"&L{self._title}&R&A")
        sheet.set_footer("&CPage &P of &N")
        return sheet

    def add_table(self, page: Page, *, hidden: bool = False) -> None:
        """A sheet with a heading over each column, laid out for filtering and printing."""
        if len(page.rows) >= MAX_TABLE_ROWS:
            raise InputError(
                f"{self._path}: the sheet {page.name} would have more than {MAX_TABLE_ROWS:,} rows"
            )
        sheet = self.add_sheet(page.name)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(page.rows), len(page.header) - 1)
        sheet.hide_gridlines(0)
        sheet.repeat_rows(0)
        sheet.fit_to_pages(1, 0)
        widths = [self._add_heading(sheet, page, column) for column in range(len(page.header))]
        styles = [_WRAPPED if width > _WIDEST_COLUMN else _LEFT for width in widths]
        if sum(widths) > _WIDEST_PORTRAIT:
            sheet.set_landscape()
        if _WRAPPED not in styles:
            sheet.set_default_row(_ROW_POINTS)  # LibreOffice prints blank pages after long tables otherwise.
        for number, row in enumerate(page.rows, start=1):
            for column, value in enumerate(row):
                if value is not None and value != "":
                    self.put(sheet, number, column, value, styles[column] if isinstance(value, str) else ())
        if hidden:
            sheet.hide()

    def _add_heading(self, sheet: Any, page: Page, column: int) -> int:
        """Returns the width that the column needs, in characters."""
        heading = page.header[column]
        cells = [row[column] for row in page.rows[:500] if column < len(row) and row[column] is not None]
        width = max(len(heading) + 2, 9, *(len(cell) for cell in cells if isinstance(cell, str))) + 3
        sheet.set_column(column, column, min(width, _WIDEST_COLUMN))
        side = _RIGHT if cells and not isinstance(cells[0], str) else _LEFT
        self.put(sheet, 0, column, heading, _HEADING + side)
        if page.hints and page.hints[column]:
            sheet.write_comment(0, column, page.hints[column], {"width": 320, "height": 110})
        return width

    def put(self, sheet: Any, row: int, column: int, value: Any, style: Style = (), span: int = 1) -> None:
        """Write a cell that is `span` columns wide. Text stays text, and a `timedelta` is a clock time."""
        if span > 1:
            sheet.merge_range(row, column, row, column + span - 1, None, self._format(style))
        if value is None or value == "":
            sheet.write_blank(row, column, None, self._format(style))
        elif isinstance(value, str):
            # Without this format, a spreadsheet would take `=1+1` for a formula once the cell is edited.
            sheet.write_string(row, column, value, self._format(style, "@"))
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value, self._format(style))
        elif isinstance(value, datetime.timedelta):
            sheet.write_number(
                row, column, _Exact(value / datetime.timedelta(1)), self._format(style, "[hh]:mm")
            )
        elif isinstance(value, datetime.date | datetime.time):
            sheet.write_datetime(row, column, value, self._format(style, _DATE_FORMATS[type(value)]))
        elif isinstance(value, float) and float(f"{value:.15g}") != value:
            shown = "#,##0.00" if abs(value) >= 0.1 else "0.0000"
            sheet.write_number(row, column, _Exact(value), self._format(style, shown))
        else:
            sheet.write_number(row, column, value, self._format(style))

    def _format(self, style: Style, number_format: str = "") -> Any:
        key = style, number_format
        if key not in self._formats:
            self._formats[key] = self._book.add_format(
                {"num_format": number_format or "General"} | dict(style)
            )
        return self._formats[key]

    def save(self) -> None:
        """Replace the file in one step."""
        from xlsxwriter.exceptions import FileCreateError

        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # The OSError of a temporary file.
        write_atomically(self._path, self._content.getvalue())


def write_workbook(path: Path, pages: Iterable[Page]) -> None:
    """One sheet a page."""
    book = Book(path)
    for page in pages:
        book.add_table(page)
    book.save()
