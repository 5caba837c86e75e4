"""Sheets that are made to be printed: each form on a page of its own, in the largest print that fits."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from dairy.tables.parsing.writer import Book, Style

CONTINUED = " (continued)"
WIDTH = 35
"""The equal columns of a page, each about three digits wide."""

_BOX: Style = (("border", 1), ("border_color", "#9AA3AD"), ("valign", "vcenter"))
TITLE: Style = (("bold", True), ("font_size", 20), ("valign", "vcenter"), ("shrink", True))
SECTION: Style = (("bold", True), ("valign", "bottom"), ("shrink", True))
HEADING: Style = (*_BOX, ("bold", True), ("bg_color", "#E3E8EE"), ("align", "center"), ("shrink", True))
TEXT: Style = (*_BOX, ("align", "left"), ("text_wrap", True))
FIGURE: Style = (*_BOX, ("align", "center"), ("shrink", True))
TOTAL: Style = (*FIGURE, ("bold", True), ("bg_color", "#F3F5F7"))

# Lengths are in points, before the sheet is shrunk to the width of the paper.
_COLUMN_WIDTH = 19.5
_PAGE_HEIGHT = 1.32 * WIDTH * _COLUMN_WIDTH  # What both A4 and Letter leave within the margins.
_TITLE_HEIGHT = 30
_LETTER_WIDTH = 0.5  # As a share of the font's size.
_MOST_LINES = 6
_MOST_PAGES = 1000  # Excel keeps no more page breaks in a sheet.


class Print(NamedTuple):
    """The size of a page's text, and the room that a row has beyond its lines."""

    font_size: float
    padding: float


_PRINTS = (Print(12, 9), Print(12, 4), Print(11, 3), Print(10, 2), Print(9, 1), Print(8, 0), Print(7.5, 0))
_PRINT_ON_SEVERAL_PAGES = Print(10, 2)


class Cell(NamedTuple):
    """A value that takes `span` of the page's columns."""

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
    """A sheet of whole pages, each with its print and its rows."""

    name: str
    pages: Sequence[tuple[Print, Sequence[Row]]]

    def rows(self) -> Iterator[tuple[Print, dict[int, Cell]]]:
        """Each row's print, and its cells by the column in which they begin."""
        for size, rows in self.pages:
            for row in rows:
                yield size, dict(zip(accumulate((cell.span for cell in row), initial=0), row, strict=False))


def lay_out(name: str, forms: Iterable[Form]) -> list[Printout]:
    """The forms as one sheet, or as `name`, `name 2` and so on if they fill too many pages for one."""
    pages = []
    for form in forms:
        rows = [_title(form.title), *(row for block in form.blocks for row in (*block.head, *block.rows))]
        size = next(
            (size for size in _PRINTS if _height(rows, size) <= _PAGE_HEIGHT), _PRINT_ON_SEVERAL_PAGES
        )
        pages += [(size, page) for page in _pages(form, size)]
    return [
        Printout(f"{name} {part + 1}" if part else name, pages[first : first + _MOST_PAGES])
        for part, first in enumerate(range(0, len(pages), _MOST_PAGES))
    ]


def _title(text: str) -> Row:
    return [Cell(text, WIDTH, TITLE)]


def _pages(form: Form, size: Print) -> Iterator[list[Row]]:
    page, used = [_title(form.title)], float(_TITLE_HEIGHT)
    for block in form.blocks:
        head, whole = block.head, _height([*block.head, *block.rows], size)
        for row in block.rows:
            # A table that fits on a page of its own is not split.
            needed = whole if head and _TITLE_HEIGHT + whole <= _PAGE_HEIGHT else _height([*head, row], size)
            if len(page) > 1 and used + needed > _PAGE_HEIGHT + 1:
                yield page
                page, used, head = [_title(form.title + CONTINUED)], _TITLE_HEIGHT, block.head
            page += [*head, row]
            used += _height([*head, row], size)
            head = []
    yield page


def _height(rows: Iterable[Row], size: Print) -> float:
    return sum(_row_height(row, size) for row in rows)


def _row_height(row: Row, size: Print) -> float:
    if row[0].style is TITLE:
        return _TITLE_HEIGHT
    # A spreadsheet does not fit a row to the text of merged cells.
    letters = (len(cell.value) / cell.span for cell in row if cell.style is TEXT and cell.value)
    lines = math.ceil(max(letters, default=1) * _LETTER_WIDTH * size.font_size / _COLUMN_WIDTH)
    return (
        1.27 * size.font_size * (1.7 if row[0].style is SECTION else min(lines, _MOST_LINES)) + size.padding
    )


def add_printout(book: Book, printout: Printout) -> None:
    """Write the sheet, with a break after each page."""
    sheet = book.add_sheet(printout.name)
    sheet.hide_gridlines(2)
    sheet.set_column_pixels(0, WIDTH - 1, round(_COLUMN_WIDTH / 0.75))
    sheet.fit_to_pages(
        1, 0
    )  # A fixed scale would not do: the width of a column depends on the fonts at hand.
    sheet.set_h_pagebreaks(list(accumulate(len(rows) for _, rows in printout.pages[:-1])))
    for number, (size, row) in enumerate(printout.rows()):
        sheet.set_row(number, _row_height(list(row.values()), size))
        for column, cell in row.items():
            book.put(
                sheet, number, column, cell.value, (("font_size", size.font_size), *cell.style), cell.span
            )
