"""The rows of a printed report that are not data: repeated headers, page numbers, rules and totals."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from dairy.tables.parsing import cells
from dairy.tables.parsing.headings.header import Header
from dairy.tables.parsing.headings.totals import is_only_total, is_total
from dairy.tables.parsing.schema import NOTE, Column
from dairy.tables.parsing.spelling import CellError

Line = tuple[int, list[Any]]

_FOOTER = re.compile(
    r"[-=_*+| ]{3,}|\W*(?:(?:page|seite|p[aá]gina):? ?\d+.*|end of (?:report|list)\W*"
    r"|\(?\d+ (?:rows?|records?|lines?)\b.*|(?:printed|generated|exported|applied filters)\b.*)",
    re.IGNORECASE | re.DOTALL,
)
_GROUP = re.compile(r".+ \(\d+\)")


def _filled(line: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(cell for cell in line if cell is not None)


def page_rows(header: Header, body: Sequence[Line]) -> set[int]:
    """The numbers of the rows that repeat the header or a title above it, or close a page."""
    heading = _filled(header.grid.rows[header.index][1])
    repeated = {
        number
        for number, line in body
        if len(heading) > 1 and heading[-1] in line and _filled(line) == heading
    }
    if not repeated and sum(column.required for column in header.sheet.columns) < 2:
        return set()  # There, a lone text is a complete row.
    titles = {_filled(line)[:1] for _, line in header.grid.rows[: header.index]}

    def is_page_header(line: list[Any]) -> bool:
        if len(line) - line.count(None) > 3 and not str(line[0]).startswith("--"):
            return False
        filled = _filled(line)
        if all(isinstance(cell, str) and _FOOTER.fullmatch(cell) for cell in filled):
            return True
        return bool(repeated) and filled[:1] in titles and isinstance(filled[0], str)

    return repeated | {number for number, line in body if is_page_header(line)}


class Totals:
    """Tells the rows that add others up."""

    def __init__(
        self, header: Header, columns: Mapping[Column, int], read_at: set[int], rows: Sequence[Line]
    ) -> None:
        self.header, self.columns, self.read_at, self.rows = header, columns, read_at, rows
        self.keys = {column: at for column, at in columns.items() if column.axis}
        self._words = {text for text in header.grid.texts if not text[0].isdigit() or text[-1] in "lL"}
        self._words = {text for text in self._words if is_total(text)}

    def label(self, line: list[Any]) -> str | None:
        """A key that looks like `Total` and is none of our names."""
        if not self._words or self.header.sheet.declares:
            return None  # Where names are declared, Total may be one.
        names = self.header.names
        for key, at in self.keys.items():
            if line[at] in self._words and not (key.axis in names and names[key.axis].matches(line[at])):
                return str(line[at])
        return None

    def is_sum(self, number: int, line: list[Any]) -> bool:
        return self._is_labelled(line) or self._counts_a_group(line) or self._is_last_sum(number, line)

    def _counts_a_group(self, line: list[Any]) -> bool:
        """A grouped export has `Telford (3)` and the sums of these three rows above them."""
        if not self.header.sheet.repeats or None not in line:
            return False
        keys = [line[at] for at in self.keys.values() if line[at] is not None]
        first = next(cell for cell in line if cell is not None)
        return (
            len(self.keys) > 1
            and keys in ([], [first])
            and bool(_GROUP.fullmatch(str(first)[:200]))
            and not self._is_item(line)
        )

    def _is_item(self, line: list[Any]) -> bool:
        """`Natural (1010)` under an empty day and customer is an order, if 1010 is a product."""
        key, at = max(self.keys.items(), key=lambda pair: pair[1])
        return key.axis in self.header.names and bool(self.header.names[key.axis].resolve(str(line[at])))

    def _is_labelled(self, line: list[Any]) -> bool:
        """`Total Garage` in a row that is complete otherwise is a customer, known or not."""
        if (label := self.label(line)) is None:
            unread = (cell for at, cell in enumerate(line) if at not in self.read_at)
            is_bare = bool(self._words) and all(line[at] is None for at in self.keys.values())
            return is_bare and any(cell in self._words for cell in unread)
        names = self.header.names.values()
        if is_only_total(label) or len(self.keys) == 1 or any(line[at] is None for at in self.keys.values()):
            return True
        subject = re.sub(r"(?i)^\S+ (?:for )?| total$", "", label)
        return any(known.resolve(subject) or known.resolve(label[:-6]) for known in names) and not any(
            known.resolve(label) for known in names
        )

    def _is_last_sum(self, number: int, line: list[Any]) -> bool:
        """Whether this is a last row without a name of its own, or a note, that adds up a column."""
        if number != self.rows[-1][0]:
            return False
        keys = [line[at] for key, at in self.keys.items() if key.required]
        if not keys or not all(key is None or is_total(key) for key in keys):
            return False
        if NOTE in self.columns and line[self.columns[NOTE]] is not None:
            return False
        for at in self.read_at - {*self.keys.values()}:
            with suppress(CellError):
                above = (row[at] for _, row in self.rows[:-1] if at < len(row) and row[at] is not None)
                total = sum(cells.signed(cell, self.header.spelling) for cell in above)
                if total and math.isclose(total, cells.signed(line[at], self.header.spelling), rel_tol=1e-3):
                    return True
        return False
