"""From tables to a workbook or a folder of CSV files."""

import datetime
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dairy.instance import Unit
from dairy.io.labels import clock_text
from dairy.support.atomic import write_atomically
from dairy.tables.instances.reading import GUIDE, Tables, days_in
from dairy.tables.instances.settings import SETTINGS, SPELLING_SETTINGS
from dairy.tables.instances.sheets import SETTING_NAMES, SHEETS, SPANS, spec_of
from dairy.tables.language.dates import Weekday
from dairy.tables.parsing import cells, csv_files
from dairy.tables.parsing.grid import Page, Unreadable, slug
from dairy.tables.parsing.schema import Column, Row, Table

# Written even when empty, since most plants come to need them.
_OFFERED = ("changeovers", "distances", "opening_stock")


def write_tables_workbook(source: Tables, path: Path) -> None:
    from dairy.tables.parsing.writer import write_workbook  # XlsxWriter is slow to import

    write_workbook(path, [guide(), *_pages(source)])


def write_tables_folder(source: Tables, folder: Path) -> None:
    """Write a new folder, which the caller puts in place once it is whole."""
    folder.mkdir()
    for page in _pages(source):
        (folder / f"{page.name}.csv").write_bytes(csv_files.csv_bytes(page))


def copy_tables_folder(written: Path, folder: Path) -> None:
    """A table left from an earlier conversion is emptied, or it would be read with the new ones."""
    for name, sheet in SHEETS.items():
        new, path = written / f"{name}.csv", folder / f"{name}.csv"
        if new.exists():
            write_atomically(path, new.read_bytes())
        elif path.exists():
            csv_files.write_csv(path, Page(name, [column.name for column in sheet.columns], []))


def guide() -> Page:
    """What every sheet, column and setting means."""
    rows: list[list[Any]] = []
    for name, sheet in SHEETS.items():
        rows.append([name, None, "required" if sheet.required else "optional", sheet.hint])
        columns = SETTINGS + SPELLING_SETTINGS if name == "settings" else sheet.columns
        rows += [
            [None, column.name, "required" if column.required else None, column.hint] for column in columns
        ]
    return Page(
        GUIDE,
        ["sheet", "column", "needed", "meaning (an empty number is 0 unless this says otherwise)"],
        rows,
    )


def _pages(source: Tables) -> Iterator[Page]:
    version = _version(source)
    values = source.settings | {"format": f"tables/{version}"}
    rows = [
        [
            setting.name,
            _cell(values.get(setting.name)),
            setting.hint,
            _cell(source.setting_notes.get(setting.name)),
        ]
        for setting in SETTINGS
        if setting.since <= version
    ]
    if source.unit not in ("", "piece") and any(
        source.gives("products", f"{x}_weight") for x in ("unit", "net")
    ):
        rows.append(["order_unit", source.unit])  # Goods with a weight would otherwise count as pieces.
    yield Page("settings", ["setting", "value", "meaning", "note"], rows)
    for name, sheet in SHEETS.items():
        if name != "settings" and (name in source.tables or sheet.required or name in _OFFERED):
            yield _page(source.tables.get(name) or _empty(name))


def _empty(name: str) -> Table:
    return Table(SHEETS[name], [column.name for column in SHEETS[name].columns if column.since == 1], [])


def _version(source: Tables) -> int:
    """The oldest version of the format that has every table, column and setting in use."""
    versions = [setting.since for setting in SETTINGS if setting.name in source.settings]
    for table in source.tables.values():
        versions += [table.sheet.since, *(table.sheet.headings[name].since for name in table.columns)]
        versions += [3] * (table.sheet.name == "columns" and any(map(_names_a_unit, table.rows)))
        versions += [2 for day in days_in(table) if isinstance(day, Weekday)][:1]
    return max(versions, default=1)


def _page(table: Table) -> Page:
    sheet = table.sheet
    before = [column.name for column in sheet.columns if column.name in table.columns]
    after = ["note"] * ("note" in table.columns)

    def line(row: Row) -> list[Any]:
        spread = row.values[str(sheet.spreads)] if table.across else []
        return [
            *(cell_of(sheet.headings[name], row.values.get(name)) for name in before),
            *(map(_cell, spread) if sheet.name == "access" else spread),
            *(_cell(row.values.get(name)) for name in after),
        ]

    spread_hint = f"{sheet.spreads} for this {table.across}. {sheet.hint}"
    hints = [
        *(sheet.headings[name].hint for name in before),
        *(spread_hint if at == 0 else "" for at in range(len(table.labels))),
        *(sheet.headings[name].hint for name in after),
    ]
    rows = [row for row in table.rows if sheet.name != "columns" or _still_applies(row)]
    return Page(sheet.name, [*before, *map(str, table.labels), *after], list(map(line, rows)), hints)


def _names_a_unit(mapping: Row) -> bool:
    return slug(mapping.values.get("column")) == "unit" and "unit" in mapping.values


def _still_applies(mapping: Row) -> bool:
    """The copy has our names and units, so the user's may stay only for the headings of a later export."""
    ours = {name for sheet in (*SHEETS.values(), SETTING_NAMES) for name in sheet.headings}
    heading = mapping.values.get("heading")
    return heading is not None and slug(heading) not in ours and "sheet" not in mapping.values


def cell_of(column: Column, value: Any) -> Any:
    """A value as a planner would type it."""
    if column.kind is cells.period and isinstance(value, tuple):
        closed = "closed" if column.name == "window" else "off"
        return "-".join(map(_clock_text, value)) or closed
    if column.kind is cells.position and isinstance(value, tuple):
        return ", ".join(
            f"{degrees:.17g}" if round(degrees, 7) != degrees else f"{degrees:.7f}" for degrees in value
        )
    if column.kind is cells.several_days and isinstance(value, tuple):
        return "; ".join(map(str, value)) if value[1:] else _cell(value[0])
    if column.name == "over":
        return SPANS.get(value)
    spec = spec_of(column)
    if spec and spec.unit is Unit.CLOCK and isinstance(value, float) and value < math.inf:
        return datetime.timedelta(minutes=value) if _is_on_the_clock(value) else _clock_text(value)
    return _cell(value)


def _is_on_the_clock(minute: float) -> bool:
    return float(minute).is_integer() and minute < 48 * 60


def _clock_text(minute: float) -> str:
    return clock_text(minute) if _is_on_the_clock(minute) else f"{_unambiguous(minute)} min"


def _unambiguous(number: float) -> str:
    """With a fourth decimal, 1.234 can never be taken for thousands."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(float(number)).removesuffix(".0"))


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Weekday):
        return str(value)
    return None if isinstance(value, Unreadable) else cells.UNLIMITED if value == math.inf else value
