"""Finding the edits of a plan's workbook that are not read, so that none is lost in silence.

A hidden sheet keeps a checksum of each row and column as written. Sorting a table changes none of them.
"""

import datetime
import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from dairy.tables.parsing.grid import Grid, Page, letter, tidy
from dairy.tables.plans.printing import Printout
from dairy.tables.plans.sheets import CHECKSUMS, EDITABLE

Checksums = dict[str, list[str]]
"""Of one sheet: `rows`, for an editable one also `keys` for the part that is read, and each column."""

_DIGITS = 8
_PER_CELL = 3000
_LONGEST_TEXT = 16_000  # A spreadsheet cuts longer text short.
_MOST_ROWS_NAMED = 8
_COLUMN = "column "


def of_table(page: Page, columns: Collection[str] | None = None) -> Checksums:
    """The checksums of what is not read back, in the given `columns` or in all."""
    header = [heading for heading in page.header if columns is None or heading in columns]
    return _of_records(page.name, header, [dict(zip(page.header, row, strict=True)) for row in page.rows])


def of_printout(printout: Printout) -> Checksums:
    """The checksums of the printed rows, in their order."""
    rows = ({at: cell.value for at, cell in row.items()} for _, row in printout.rows())
    return {"rows": [_checksum(row, row) for row in rows if any(map(_text, row.values()))]}


def checksum_page(sheets: Mapping[str, Checksums]) -> Page:
    """The hidden sheet."""
    rows = [
        [sheet, part, "#" + "".join(sums[first : first + _PER_CELL])]
        for sheet, parts in sheets.items()
        for part, sums in parts.items()
        for first in range(0, len(sums) or 1, _PER_CELL)
    ]
    return Page(CHECKSUMS, ["sheet", "part", "checksums"], rows)


def read_checksums(grid: Grid) -> dict[str, Checksums]:
    """What `checksum_page` wrote."""
    sheets: dict[str, Checksums] = defaultdict(dict)
    for sheet, part, text in (map(str, cells[:3]) for _, cells in grid.rows[1:] if len(cells) >= 3):
        sums = [text[at : at + _DIGITS] for at in range(1, len(text), _DIGITS)]
        sheets[sheet].setdefault(part, []).extend(sums)
    return dict(sheets)


def edited_places(name: str, grid: Grid, written: Checksums) -> Iterator[str]:
    """Where a sheet differs from what was written, in the part that is not read: `row 2, column B (km)`."""
    columns = [part.removeprefix(_COLUMN) for part in written if part.startswith(_COLUMN)]
    if columns:
        yield from _in_table(name, grid, columns, written)
    elif name not in EDITABLE:
        rows = [dict(enumerate(cells)) for _, cells in grid.rows]
        found, before = [_checksum(row, row) for row in rows], written.get("rows", [])
        if found != before:
            yield _rows(_unmatched([number for number, _ in grid.rows], found, before)) or "the list of rows"


def _in_table(name: str, grid: Grid, columns: Sequence[str], written: Checksums) -> Iterator[str]:
    top = next((at for at, (_, cells) in enumerate(grid.rows) if set(columns) & set(map(str, cells))), None)
    if top is None:
        yield from ["the headings"] * (name not in EDITABLE)
        return
    header, body = [str(cell) for cell in grid.rows[top][1]], grid.rows[top + 1 :]
    records = [dict(zip(header, cells, strict=False)) for _, cells in body]
    read = [column.name for column in EDITABLE[name].columns] if name in EDITABLE else []
    found = _of_records(name, [*read, *columns], records)
    numbers, before = [number for number, _ in body], written.get("rows", [])
    if read:
        # A row whose own figures were edited, or a new one, may keep the derived cells of any other.
        by_key = dict(zip(written.get("keys", []), before, strict=False))
        harmless = {*before, _checksum({}, ())}
        rows = [
            number
            for number, key, row in zip(numbers, found["keys"], found["rows"], strict=True)
            if row != by_key.get(key, row if row in harmless else None)
        ]
    else:
        rows = _unmatched(numbers, found["rows"], before)
        yield from _additions(grid, top, [at for at, heading in enumerate(header) if heading in columns])
        if len(body) < len(before):
            yield f"{len(before) - len(body)} deleted row{'s' * (len(before) - len(body) > 1)}"
    if rows:
        changed = [
            f"{letter(header.index(column))} ({column})"
            for column in columns
            if column in header and found[_COLUMN + column] != written[_COLUMN + column]
        ]
        plain = changed and len(body) == len(before)
        yield _rows(rows) + (f", column{'s' * (len(changed) > 1)} {', '.join(changed)}" if plain else "")


def _additions(grid: Grid, top: int, own: Sequence[int]) -> Iterator[str]:
    """Rows above the headings, and columns beside the table's own."""
    if top:
        yield _rows([number for number, _ in grid.rows[:top]])
    filled = {at for _, cells in grid.rows[top:] for at, cell in enumerate(cells) if cell is not None}
    yield from (f"column {letter(at)}" for at in sorted(filled.difference(own))[:_MOST_ROWS_NAMED])


def _unmatched(numbers: Sequence[int], found: Sequence[str], written: Iterable[str]) -> list[int]:
    left, rows = Counter(written), []
    for number, checksum in zip(numbers, found, strict=True):
        left[checksum] -= 1
        if left[checksum] < 0:
            rows.append(number)
    return rows


def _rows(numbers: Sequence[int]) -> str:
    more = f" and {len(numbers) - _MOST_ROWS_NAMED:,} more" * (len(numbers) > _MOST_ROWS_NAMED)
    listed = ", ".join(map(str, numbers[:_MOST_ROWS_NAMED]))
    return listed and f"row{'s' * (len(numbers) > 1)} {listed}{more}"


def _of_records(name: str, header: Sequence[str], records: Sequence[Mapping[str, Any]]) -> Checksums:
    read = [column.name for column in EDITABLE[name].columns] if name in EDITABLE else []
    unread = [heading for heading in header if heading not in read]
    if not unread:
        return {}
    checksums = {"rows": [_checksum(record, unread) for record in records]}
    if read:
        checksums["keys"] = [_checksum(record, read) for record in records]
    for heading in unread:
        checksums[_COLUMN + heading] = [_digest(sorted(_text(record.get(heading)) for record in records))]
    return checksums


def _checksum(record: Mapping[Any, Any], keys: Iterable[Any]) -> str:
    return _digest(f"{key}={text}" for key in keys if (text := _text(record.get(key))))


def _digest(texts: Iterable[str]) -> str:
    return f"{zlib.crc32(chr(31).join(texts).encode(errors='replace')):0{_DIGITS}x}"


def _text(value: Any) -> str:
    """What stays the same when a spreadsheet saves the cell again."""
    if value is None or isinstance(value, str):
        return " ".join(tidy(value or "")[:_LONGEST_TEXT].split())
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, datetime.time):
        value = datetime.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime.timedelta):
        return f"{round(value.total_seconds() / 60)} min"
    return f"{float(f'{value:.15g}') + 0:.10g}" if isinstance(value, int | float) else str(value)
