"""CSV files in whatever encoding and dialect they were saved."""

import csv
import datetime
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from dairy.errors import InputError
from dairy.io.files import read_bytes
from dairy.io.labels import clock_text
from dairy.io.limits import MAX_TABLE_CELLS, MAX_TABLE_ROWS
from dairy.io.text import unicode_encoding
from dairy.support.atomic import write_atomically
from dairy.tables.parsing.grid import Grid, Page, Problems, tidy

SUFFIXES = (".csv", ".tsv")
_SEPARATORS = ";\t,|"
_STATED_SEPARATOR = re.compile(r'"?sep=([;\t,|])"?[ ]*(?=[\r\n])')
# Western text has its accents one or two at a time, and no symbols inside words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{4}|[ÂÃ][^\x00-\x7fÀ-ÿ]|[ƒ†‡ˆ‰˜¡-¬¯±³¶-¹¼-¿×÷][^\W\d]|[^\W\d][³¹¼-¿]"  # noqa: RUF001
)
# A spreadsheet runs text that starts like a formula. An apostrophe in front keeps it text.
_LIKE_A_FORMULA = re.compile(r"'*[=+\-@]")


def read_csv(
    path: Path,
    is_heading: Callable[[str], object],
    encoding: str | None,
    problems: Problems,
    may_be_heading: Callable[[str], object] = bool,
) -> Grid:
    """The cells of one file. Its headings show the separator; `encoding` serves if it is not Unicode."""
    text, encoding = _decode(path.name, read_bytes(path), encoding, problems)
    if stated := _STATED_SEPARATOR.match(text):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = _separator(text[:100_000], is_heading, may_be_heading)
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MAX_TABLE_ROWS or text.count(separator) + lines > MAX_TABLE_CELLS:
        raise InputError(
            f"{path.name}: above the limit of {MAX_TABLE_CELLS:,} cells or {MAX_TABLE_ROWS:,} rows"
        )
    rows, number, is_fenced = [], 0, text.startswith("```")
    try:
        for number, fields in enumerate(_records(text, separator), start=1):
            if any(cells := [_cell(field) for field in fields]) and not (is_fenced and _is_fence(fields)):
                rows.append((number, cells))
    except csv.Error as error:
        raise InputError(
            f"{path.name}, row {number + 1}: not valid CSV ({error}); is a quote open?"
        ) from None
    return Grid(path.name, rows, separator, path, encoding=encoding)


def records_of(grid: Grid) -> tuple[str, list[list[str]], str]:
    """A grid's file as it was typed: its `sep=` line if any, its fields by row, and its line ending."""
    text = read_bytes(str(grid.path)).decode(grid.encoding or "utf-8")
    stated = found[0] if (found := _STATED_SEPARATOR.match(text)) else ""
    return (
        stated,
        list(_records(text[len(stated) :], str(grid.separator))),
        "\r\n" if "\r\n" in text else "\n",
    )


def declared_encoding(settings: Path) -> str | None:
    """The `encoding` setting, which has to be known before its own file can be decoded."""
    found = re.search(
        rb"(?im)(?:^|\r)[ \t\"]*encoding[ \t\",;|]+([\w-]+)[ \t\"]*(?:[,;|\t\r]|$)", read_bytes(settings)
    )
    return found[1].decode() if found else None


def write_csv(path: Path, page: Page) -> None:
    write_atomically(path, csv_bytes(page))


def csv_bytes(page: Page) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel takes it for a local code page."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_MINIMAL).writerows(
        map(field_of, row) for row in (page.header, *page.rows)
    )
    return text.getvalue().encode("utf-8-sig")


def _decode(name: str, content: bytes, declared: str | None, problems: Problems) -> tuple[str, str]:
    """The text, and its encoding. A spreadsheet's plain `CSV` is in the computer's code page."""
    encoding = unicode_encoding(content)
    try:
        return content.decode(encoding), encoding
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
    marked = encoding if encoding != "utf-8" else None
    try:
        text = "" if marked else content.decode(declared or "cp1252")
    except (ValueError, LookupError):
        text = ""
    if text and declared:
        return text, declared
    if text and not _NOT_WESTERN.search(text):
        problems.notice(
            f"{name}, row {row}", "not UTF-8; read as Western European (cp1252), so check the names"
        )
        return text, "cp1252"
    raise InputError(
        f"{name}, row {row}: not text in the encoding {marked or declared or 'UTF-8'}. Save the file as "
        "'CSV UTF-8', or name its code page in the setting `encoding`, such as cp1251"
    )


def _records(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _separator(sample: str, *tests: Callable[[str], object]) -> str:
    """The separator that reveals the most headings. The looser test is for a file where few are ours.

    `csv.Sniffer` counts characters instead, so titles and decimal commas mislead it.
    """
    for is_heading in tests:
        fits = {
            candidate: _fit(sample, candidate, is_heading)
            for candidate in _SEPARATORS
            if candidate in sample or candidate == ","
        }
        best = max(fits, key=fits.__getitem__)
        if fits[best][0] > 1 or not any(alike for _, alike, _ in fits.values()):
            break
    return best


def _fit(sample: str, separator: str, is_heading: Callable[[str], object]) -> tuple[int, int, bool]:
    """How well a separator suits a file: the headings it reveals, then the rows it splits alike."""
    rows = list(islice(_records(sample, separator), 40))
    headings = max((sum(bool(is_heading(field)) for field in row) for row in rows), default=0)
    alike = max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
    return headings, alike, not alike and separator == ","


def _is_fence(fields: list[str]) -> bool:
    """A table that is copied from a chat or a README comes between two such lines."""
    return len(fields) == 1 and fields[0].strip() in ("```", "```csv", "```tsv")


def _cell(field: str) -> str | None:
    text = tidy(field)
    return (text[1:] if text.startswith("'") and _LIKE_A_FORMULA.match(text) else text) or None


def field_of(value: Any) -> str:
    """A value as text that reads back as the same value."""
    if isinstance(value, str):
        return f"'{value}" if _LIKE_A_FORMULA.match(value) else value
    if isinstance(value, datetime.timedelta):
        return clock_text(value.total_seconds() / 60, seconds=True)
    if isinstance(value, float):
        # With a fourth decimal, 1.234 can never be taken for thousands.
        return re.sub(r"^(-?[1-9]\d{0,2}\.\d{3})$", r"\g<1>0", repr(float(value)).removesuffix(".0"))
    return "" if value is None else str(value)
