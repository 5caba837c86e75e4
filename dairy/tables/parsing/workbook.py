"""The values of an `.xlsx` file, whoever wrote it.

Only the cells and their number formats are parsed, so no style, drawing or namespace can stop a file from
opening. No library reads the same values. openpyxl refuses many writers' styles. python-calamine gives an
empty cell for `#DIV/0!` and for a formula without a saved value, which would make a cost 0 without a word,
and it drops the number format that makes 7 the code `007`.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from xml.parsers import expat

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_excel, from_ISO8601
from openpyxl.utils.escape import unescape

from dairy.errors import InputError
from dairy.io.files import read_bytes
from dairy.io.limits import MAX_TABLE_CELLS, MAX_TABLE_ROWS, MAX_UNPACKED_BYTES
from dairy.tables.parsing.grid import Grid, Unreadable, tidy

_MAX_ELEMENTS = 2 * MAX_TABLE_CELLS
_MAX_LAYOUT_ELEMENTS = 500_000  # Styles and the like, which are held in memory whole.
_UNSAVED = Unreadable("a formula without a saved value; open the workbook in a spreadsheet and save it")
_EASTERN_DATE_FORMATS = {*range(27, 37), *range(50, 59)}


def read_workbook(path: Path, is_wanted: Callable[[str], object]) -> dict[str, Grid]:
    """Each sheet by its title. Sheets that are not wanted are listed but left unread."""
    book = Workbook(path)
    return {
        title: book.grid(title) if is_wanted(title) else Grid(f"sheet {title}", []) for title in book.titles
    }


def _local(name: str) -> str:
    return name.rpartition("}")[2]


class Workbook:
    """A workbook whose sheets are read on demand. Whatever is wrong with it is an `InputError`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        content = read_bytes(path)
        with self._guarded():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            self._check_size()
            self._parts = {name.replace("\\", "/").lower(): name for name in self._archive.namelist()}
            main = next(part for kind, part in self._relations("").values() if kind == "officeDocument")
            self._related = self._relations(main)
            self._epoch = CALENDAR_WINDOWS_1900
            self._sheets: dict[str, str] = {}
            for element in self._elements(main):
                self._note(element)
            self.titles = list(self._sheets)

    def _note(self, element: Element) -> None:
        given = {_local(name): value for name, value in element.items()}
        if _local(element.tag) == "workbookPr" and given.get("date1904") in ("1", "true"):
            self._epoch = CALENDAR_MAC_1904
        if _local(element.tag) == "sheet":
            kind, part = self._related.get(given.get("id", ""), ("", ""))
            if kind == "worksheet":
                self._sheets[given["name"]] = part

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise error.within(self.path) from None
        except Exception as error:  # noqa: BLE001 - a damaged file surfaces as any error of zip or XML
            raise InputError(
                f"{self.path}: not a readable .xlsx workbook ({error!s:.100}). It may be damaged, protected "
                "by a password, or in another format; save it again as .xlsx"
            ) from None

    def _check_size(self) -> None:
        """Count before parsing, since a small archive can unpack to a great deal."""
        if sum(part.file_size for part in self._archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MiB")
        total = 0
        for part in self._archive.infolist():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(f"{part.filename} is packed in a way that workbooks are not")
            with self._archive.open(part) as stream:
                chunks = iter(lambda stream=stream: stream.read(2**20), b"")  # type: ignore[misc]
                elements = sum(chunk.count(b"<") - chunk.count(b"</") for chunk in chunks)
            total += elements
            layout = part.filename.endswith(("styles.xml", "workbook.xml", ".rels", "].xml"))
            if total > _MAX_ELEMENTS or (layout and elements > _MAX_LAYOUT_ELEMENTS):
                raise InputError(
                    f"holds more than the limit of {MAX_TABLE_CELLS:,} cells, or as much formatting"
                )

    def _elements(self, part: str) -> Iterator[Element]:
        """Each element of a part as it ends."""
        name = self._parts[part.lower()]
        self._refuse_doctype(name)
        with self._archive.open(name) as stream:
            for _, element in iterparse(stream):
                yield element

    def _refuse_doctype(self, name: str) -> None:
        """Entities can only be declared there, before the first element."""
        seen: list[bool] = []

        def refuse(*_: object) -> None:
            raise ValueError("it declares XML entities")

        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = refuse
        parser.StartElementHandler = lambda *_: seen.append(True)
        with self._archive.open(name) as stream:
            size = 1024
            while not seen and (chunk := stream.read(size := 2 * size)):
                parser.Parse(chunk)

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that `part` refers to, by its id."""
        folder, name = posixpath.split(part)
        return {
            element.attrib["Id"]: (
                element.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, element.attrib["Target"])).lstrip("/"),
            )
            for element in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if _local(element.tag) == "Relationship"
        }

    def _part_of_kind(self, wanted: str) -> Iterator[Element]:
        for kind, part in self._related.values():
            if kind == wanted and part.lower() in self._parts:
                yield from self._elements(part)
                return

    @cached_property
    def _strings(self) -> list[str | None]:
        strings = []
        for element in self._part_of_kind("sharedStrings"):
            if _local(element.tag) == "si":
                strings.append(_rich_text(element))
                element.clear()
        return strings

    @cached_property
    def _formats(self) -> dict[str | None, Callable[[Any], Any]]:
        """For each style that changes what a number means, the function that gives its value."""
        codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        codes |= dict.fromkeys(map(str, _EASTERN_DATE_FORMATS), "yyyy-mm-dd")
        used: list[str] = []
        for element in self._part_of_kind("styles"):
            if _local(element.tag) == "numFmts":
                codes |= {item.get("numFmtId", ""): item.get("formatCode", "") for item in element}
            elif _local(element.tag) == "cellXfs":
                used = [item.get("numFmtId", "0") for item in element]
        readers = {number: self._format_reader(codes.get(number, "")) for number in set(used)}
        return {str(style): read for style, number in enumerate(used) if (read := readers[number])}

    def _format_reader(self, code: str) -> Callable[[Any], Any] | None:
        def moment(number: float) -> Any:
            try:
                return from_excel(number, self._epoch, timedelta=is_duration)
            except (OverflowError, ValueError):
                return Unreadable(f"{number}, which its format makes a date beyond the calendar")

        if re.fullmatch("00+", code):  # A code such as 007, typed as a number.
            return lambda number: str(number).zfill(len(code)) if type(number) is int else number
        is_duration = is_timedelta_format(code[:300])
        return moment if is_date_format(code[:300]) else None

    def grid(self, title: str, prefix: str = "") -> Grid:
        """The cells of one sheet, hidden or not. A formula gives its saved value."""
        rows, number, count = [], 0, 0
        with self._guarded():
            for element in self._elements(self._sheets[title]):
                if not element.tag.endswith("row") or _local(element.tag) != "row":
                    continue
                number = int(float(element.get("r") or number + 1))
                cells = self._cells(element)
                element.clear()
                count += len(cells)
                if count > MAX_TABLE_CELLS or number > MAX_TABLE_ROWS:
                    raise InputError(
                        f"sheet {title}: more than {MAX_TABLE_CELLS:,} cells or {MAX_TABLE_ROWS:,} rows"
                    )
                if cells:
                    rows.append((number, cells))
        return Grid(f"{prefix}sheet {title}", rows, path=self.path, title=title)

    def _cells(self, row: Element) -> list[Any]:
        space, formats = row.tag.removesuffix("row"), self._formats
        value_tag, column = f"{space}v", 0
        cells: list[Any] = []
        for cell in row:
            place = cell.get("r")
            column = column_index_from_string(place.rstrip("0123456789")) if place else column + 1
            text, kind = cell.findtext(value_tag), cell.get("t", "n")
            if kind == "n" and text:
                value: Any = float(text) if "." in text or "e" in text or "E" in text else int(text)
                if read := formats.get(cell.get("s", "0")):
                    value = read(value)
            elif (value := self._other_value(cell, space, kind, text)) is None:
                continue
            if column != len(cells) + 1:
                if column <= len(cells):
                    cells[column - 1] = value
                    continue
                cells += [None] * (column - 1 - len(cells))
            cells.append(value)
        return cells

    def _other_value(self, cell: Element, space: str, kind: str, text: str | None) -> Any:
        if kind == "inlineStr" and (inline := cell.find(f"{space}is")) is not None:
            return _rich_text(inline)
        if not text:
            return _UNSAVED if kind != "str" and cell.find(f"{space}f") is not None else None
        if kind == "s":
            return self._strings[int(text)]
        if kind == "e":
            return Unreadable(f"the spreadsheet error {text}")
        if kind == "b":
            return text in ("1", "true")
        return from_ISO8601(text) if kind == "d" else tidy(unescape(text)) or None


def _rich_text(element: Element) -> str | None:
    """The text of all runs, without the hints on how to pronounce it."""
    space = element.tag[:-2]
    runs = (element, *element.findall(f"{space}r"))
    return tidy(unescape("".join(run.findtext(f"{space}t") or "" for run in runs))) or None
