"""From tables to a workbook or a folder of CSV files."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dairy.tables.instances.reading import GUIDE, Tables
from dairy.tables.instances.sheets import FORMAT, SETTINGS, SHEETS, SPELLING_SETTINGS
from dairy.tables.parsing import csv_files
from dairy.tables.parsing.cells import UNLIMITED
from dairy.tables.parsing.grid import Page, Unreadable
from dairy.tables.parsing.schema import Row, Table

# Written even when empty, since most plants come to need them.
_OFFERED = ("changeovers", "distances", "opening_stock")


def write_tables_workbook(source: Tables, path: Path) -> None:
    from dairy.tables.parsing.writer import write_workbook  # XlsxWriter is slow to import

    write_workbook(path, [guide(), *_pages(source)])


def write_tables_folder(source: Tables, folder: Path) -> None:
    pages = {page.name: page for page in _pages(source)}
    for name, sheet in SHEETS.items():
        path = folder / f"{name}.csv"
        # A table left from an earlier conversion would be read as part of this one.
        if name in pages or path.exists():
            csv_files.write_csv(
                path, pages.get(name) or Page(name, [column.name for column in sheet.columns], [])
            )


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
    values = source.settings | {"format": FORMAT}
    rows = [
        [
            setting.name,
            _cell(values.get(setting.name)),
            setting.hint,
            _cell(source.setting_notes.get(setting.name)),
        ]
        for setting in SETTINGS
    ]
    yield Page("settings", ["setting", "value", "meaning", "note"], rows)
    for name, sheet in SHEETS.items():
        if name != "settings" and (name in source.tables or sheet.required or name in _OFFERED):
            yield _page(
                source.tables.get(name) or Table(sheet, [column.name for column in sheet.columns], [])
            )


def _page(table: Table) -> Page:
    sheet = table.sheet
    before = [column.name for column in sheet.columns if column.name in table.columns]
    after = ["note"] * ("note" in table.columns)

    def line(row: Row) -> list[Any]:
        spread = row.values[str(sheet.spreads)] if table.across else []
        return [
            *(_cell(row.values.get(name)) for name in before),
            *spread,
            *(_cell(row.values.get(name)) for name in after),
        ]

    spread_hint = f"{sheet.spreads} for this {table.across}. {sheet.hint}"
    hints = [
        *(sheet.headings[name].hint for name in before),
        *(spread_hint if at == 0 else "" for at in range(len(table.labels))),
        *(sheet.headings[name].hint for name in after),
    ]
    return Page(sheet.name, [*before, *map(str, table.labels), *after], list(map(line, table.rows)), hints)


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return None if isinstance(value, Unreadable) else UNLIMITED if value == math.inf else value
