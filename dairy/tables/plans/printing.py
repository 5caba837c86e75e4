"""Sheets that are made to be printed: each form begins on a page of its own, and fits on it if it can."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from dairy.tables.parsing.writer import Book, Style

_BOX: Style = (("border", 1), ("border_color", "#9AA3AD"), ("valign", "vcenter"), ("font_size", 10))
TITLE: Style = (("bold", True), ("font_size", 16), ("valign", "vcenter"), ("shrink", True))
SECTION: Style = (("bold", True), ("font_size", 11), ("valign", "bottom"), ("shrink", True))
HEADING: Style = (*_BOX, ("bold", True), ("bg_color", "#E3E8EE"), ("align", "center"), ("shrink", True))
TEXT: Style = (*_BOX, ("align", "left"), ("text_wrap", True))
FIGURE: Style = (*_BOX, ("align", "center"), ("shrink", True))
TOTAL: Style = (*FIGURE, ("bold", True), ("bg_color", "#F3F5F7"))

# In points: what both A4 and Letter leave within the margins, with a little to spare.
_PAGE_WIDTH, _PAGE_HEIGHT = 515, 670
_COLUMN_PIXELS = 32
_POINTS_PER_PIXEL = 0.75
_CHARACTER_PIXELS = 6.6
_LINE_POINTS = 13.5
_SMALLEST_SCALE = 0.6
_MOST_PAGES = 1000  # Excel keeps no more page breaks in a sheet.


class Cell(NamedTuple):
    """A value that takes `span` of the sheet's equal columns."""

    value: Any
    span: int = 1
    style: Style = FIGURE


Row = Sequence[Cell]


@dataclass(frozen=True)
class Block:
    """A table of a form. Its `head` is repeated if its rows run on to another page."""

    head: Sequence[Row]
    rows: Sequence[Row]


@dataclass(frozen=True)
class Form:
    """What one person is handed."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Printout:
    """A sheet of whole pages, which are printed at `scale`."""

    name: str
    columns: int
    scale: float
    pages: Sequence[Sequence[Row]]

    def cells(self) -> Iterator[dict[int, Cell]]:
        """Each row's cells by the column in which they begin."""
        for row in (row for page in self.pages for row in page):
            yield {sum(cell.span for cell in row[:at]): cell for at, cell in enumerate(row)}


def lay_out(name: str, forms: Sequence[Form]) -> list[Printout]:
    """The forms as one sheet, or as `name`, `name 2` and so on if they fill too many pages for one."""
    rows = (row for form in forms for block in form.blocks for row in (*block.head, *block.rows[:1]))
    columns = max((sum(cell.span for cell in row) for row in rows), default=1)
    tallest = max((_height(next(_pages(form, columns, math.inf))) for form in forms), default=1)
    widest = columns * _COLUMN_PIXELS * _POINTS_PER_PIXEL
    scale = min(_PAGE_WIDTH / widest, max(_PAGE_HEIGHT / tallest, _SMALLEST_SCALE), 1.0)
    pages = [page for form in forms for page in _pages(form, columns, _PAGE_HEIGHT / scale + 1)]
    return [
        Printout(f"{name} {part + 1}" if part else name, columns, scale, pages[first : first + _MOST_PAGES])
        for part, first in enumerate(range(0, len(pages), _MOST_PAGES))
    ]


def _pages(form: Form, columns: int, room: float) -> Iterator[list[Row]]:
    page: list[Row] = [[Cell(form.title, columns, TITLE)]]
    used = _height(page)
    for block in form.blocks:
        head = list(block.head)
        for row in block.rows:
            if len(page) > 1 and used + _height([*head, row]) > room:
                yield page
                page, head = [[Cell(f"{form.title} (continued)", columns, TITLE)]], list(block.head)
                used = _height(page)
            page += [*head, row]
            used += _height([*head, row])
            head = []
    yield page


def _height(rows: Iterable[Row]) -> float:
    return sum(map(_row_height, rows))


def _row_height(row: Row) -> float:
    if row[0].style is TITLE or row[0].style is SECTION:
        return 27 if row[0].style is TITLE else 21
    # A spreadsheet does not fit a row to the text of merged cells.
    texts = [cell for cell in row if cell.style is TEXT and cell.value]
    lines = [math.ceil(len(cell.value) * _CHARACTER_PIXELS / (cell.span * _COLUMN_PIXELS)) for cell in texts]
    return _LINE_POINTS * min(max(lines, default=1), 6)


def add_printout(book: Book, printout: Printout) -> None:
    """Write the sheet, with a break after each page."""
    sheet = book.add_sheet(printout.name)
    sheet.hide_gridlines(2)
    sheet.set_column_pixels(0, printout.columns - 1, _COLUMN_PIXELS)
    sheet.set_print_scale(int(100 * printout.scale))  # Excel ignores page breaks when it fits to a width.
    sheet.set_h_pagebreaks(list(accumulate(map(len, printout.pages[:-1]))))
    for number, row in enumerate(printout.cells()):
        sheet.set_row(number, _row_height(list(row.values())))
        for column, cell in row.items():
            book.put(sheet, number, column, cell.value, cell.style, cell.span)
