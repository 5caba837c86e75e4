"""`.xlsx` files through openpyxl, with its surprises kept in this one place."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils.escape import unescape

from dairy.errors import InputError
from dairy.io.files import read_bytes, write_atomically
from dairy.io.limits import MAX_TABLE_CELLS, MAX_TABLE_ROWS, MAX_UNPACKED_BYTES
from dairy.tables.parsing.grid import Grid, Page, Unreadable, letter, tidy

_MAX_ELEMENTS = 2 * MAX_TABLE_CELLS
_MAX_LAYOUT_ELEMENTS = 500_000  # Styles and the like, of which openpyxl makes a large object each.
_UNSAVED = Unreadable("a formula without a saved value; open the workbook in a spreadsheet and save it")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_WIDEST_COLUMN = 110
_LEFT, _RIGHT = Alignment(horizontal="left", indent=1), Alignment(horizontal="right")


def read_workbook(path: Path, is_wanted: Callable[[str], object]) -> dict[str, Grid]:
    """Each sheet by its title. Sheets that are not wanted are listed but left unread."""
    content = read_bytes(path)
    try:
        _check_size(content)
        with warnings.catch_warnings(action="ignore"):  # They are about features lost on saving.
            return _grids(content, is_wanted)
    except InputError as error:
        raise error.within(path) from None
    except Exception as error:  # noqa: BLE001 - a damaged file surfaces as any error of zip, XML or openpyxl
        raise InputError(
            f"{path}: not a readable .xlsx workbook ({error!s:.100}). It may be damaged, protected by a "
            "password, or in another format; save it again as .xlsx"
        ) from None


def _check_size(content: bytes) -> None:
    """Count before parsing, since a small archive can unpack to a great deal."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MiB")
        total = 0
        for part in archive.infolist():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(f"{part.filename} is packed in a way that workbooks are not")
            with archive.open(part) as stream:
                chunks = iter(lambda stream=stream: stream.read(2**20), b"")  # type: ignore[misc]
                elements = sum(chunk.count(b"<") - chunk.count(b"</") for chunk in chunks)
            total += elements
            layout = part.filename.endswith(("styles.xml", "workbook.xml", ".rels", "].xml"))
            if total > _MAX_ELEMENTS or (layout and elements > _MAX_LAYOUT_ELEMENTS):
                raise InputError(
                    f"holds more than the limit of {MAX_TABLE_CELLS:,} cells, or as much formatting"
                )


def _grids(content: bytes, is_wanted: Callable[[str], object]) -> dict[str, Grid]:
    def load(data_only: bool) -> Any:
        return openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False
        )

    with closing(load(data_only=False)) as typed:
        sheets = {sheet.title: _rows(sheet) if is_wanted(sheet.title) else {} for sheet in typed.worksheets}
    # With `data_only` alone, a formula that was never calculated would look like an empty cell.
    if with_formulas := [
        title for title, rows in sheets.items() if any(_UNSAVED in cells for cells in rows.values())
    ]:
        with closing(load(data_only=True)) as saved:
            for title in with_formulas:
                _fill_in_formulas(sheets[title], saved[title])
    return {
        title: Grid(f"sheet {title}", [row for row in rows.items() if row[1].count(None) < len(row[1])])
        for title, rows in sheets.items()
    }


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # Some writers state a wrong size, and openpyxl would cut the table to it.
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        cells += len(row)
        if cells > MAX_TABLE_CELLS or number > MAX_TABLE_ROWS:
            raise InputError(
                f"sheet {sheet.title}: more than {MAX_TABLE_CELLS:,} cells or {MAX_TABLE_ROWS:,} rows"
            )
        if row:
            yield number, row


def _rows(sheet: Any) -> dict[int, list[Any]]:
    return {number: [_value(cell) for cell in row] for number, row in _numbered(sheet)}


def _fill_in_formulas(rows: dict[int, list[Any]], saved: Any) -> None:
    for number, row in _numbered(saved):
        for column, cell in enumerate(row):
            if rows[number][column] is _UNSAVED and (cell.value is not None or cell.data_type == "str"):
                rows[number][column] = _value(cell)


def _value(cell: Any) -> Any:
    value = cell.value
    if cell.data_type == "f":
        return _UNSAVED
    if cell.data_type == "e":
        return Unreadable(f"the spreadsheet error {value}")
    if isinstance(value, str):
        return tidy(unescape(value)) or None
    if type(value) is int and cell.has_style and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # A code such as 007, typed as a number.
    return value


def write_workbook(path: Path, pages: Iterable[Page]) -> None:
    """One sheet a page, laid out for reading and printing."""
    book = openpyxl.Workbook(write_only=True)
    pages = list(pages)
    for page in pages:
        if len(page.rows) >= MAX_TABLE_ROWS:
            raise InputError(f"{path}: the sheet {page.name} would have more than {MAX_TABLE_ROWS:,} rows")
    for page in pages:
        sheet = book.create_sheet(page.name)
        _lay_out(sheet, page)
        sheet.append([_heading(sheet, page, column) for column in range(len(page.header))])
        for row in page.rows:
            sheet.append([_cell(sheet, value) for value in row])
    content = io.BytesIO()
    book.save(content)
    write_atomically(path, content.getvalue())


def _lay_out(sheet: Any, page: Page) -> None:
    # A streamed sheet states no size otherwise, and openpyxl then parses it twice on reading.
    sheet.calculate_dimension = lambda: f"A1:{letter(len(page.header) - 1)}{len(page.rows) + 1}"
    sheet.freeze_panes = "A2"
    sheet.print_options.gridLines = True
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    for column, heading in enumerate(page.header):
        texts = (row[column] for row in page.rows[:500] if isinstance(row[column], str))
        width = max(len(heading), 9, *map(len, texts)) + 3
        sheet.column_dimensions[letter(column)].width = min(width, _WIDEST_COLUMN)


def _heading(sheet: Any, page: Page, column: int) -> Any:
    cell = _text(sheet, page.header[column])
    cell.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
    cell.fill = PatternFill("solid", fgColor="1F4E79")
    if page.rows and not isinstance(page.rows[0][column], str | None):
        cell.alignment = _RIGHT
    if page.hints and page.hints[column]:
        cell.comment = Comment(page.hints[column], "", height=110, width=320)
    return cell


def _text(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    cell.data_type = "s"  # openpyxl would take `=1+1` for a formula, and `#N/A` for an error.
    cell.number_format = "@"  # And so would a spreadsheet, once the cell is edited.
    cell.alignment = _LEFT
    return cell


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, str):
        return _text(sheet, value) if value else None
    if isinstance(value, datetime.timedelta):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = "[hh]:mm"
        return cell
    if isinstance(value, float) and float(f"{value:.15g}") != value:
        cell = WriteOnlyCell(sheet, repr(float(value)))  # openpyxl keeps 16 digits, and a float may need 17.
        cell.data_type = "n"
        cell.number_format = "#,##0.00" if abs(value) >= 0.1 else "0.0000"
        return cell
    return value
