"""From a workbook or a folder of CSV files to checked tables, with the names and days that they declare."""

import datetime
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dairy.errors import InputError
from dairy.instance import Floats
from dairy.io.files import require_format
from dairy.io.limits import MAX_COUNT
from dairy.io.validation import nearest
from dairy.tables.instances.sheets import FORMAT, PLANT, SETTINGS, SHEETS, SPELLING_SETTINGS
from dairy.tables.parsing import csv_files
from dairy.tables.parsing.grid import Grid, Problems, fold, slug
from dairy.tables.parsing.header import misspelling_of
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.notices import Notice
from dairy.tables.parsing.rows import REFUSED, parse_table
from dairy.tables.parsing.schema import Row, Sheet, Table, by_heading
from dairy.tables.parsing.spelling import CellError, Spelling

GUIDE = "guide"


@dataclass
class Tables:
    """What a source holds. `names` lacks a kind whose table could not be read."""

    settings: dict[str, Any] = field(default_factory=dict)
    setting_notes: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    names: dict[str, NameList] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    km: Floats | None = None

    def rows(self, sheet: str) -> list[Row]:
        return self.tables[sheet].rows if sheet in self.tables else []


def read_tables(path: Path, problems: Problems) -> Tables:
    grids = read_grids(path, SHEETS.values(), [GUIDE], problems)
    source = Tables()
    everything = list(grids.values())
    if "settings" in grids:
        _read_settings(source, Spelling(grids["settings"], everything), problems)
    marks = source.settings.get("decimal_mark"), source.settings.get("date_order")
    for name, sheet in SHEETS.items():
        if name in grids and name != "settings":
            table = parse_table(sheet, Spelling(grids[name], everything, *marks), source.names, problems)
            if table and table.rows:
                source.tables[name] = table
                _declare(source, table, problems)
            elif table and sheet.required and not problems.found:
                # A plan without orders or rates is possible, if seldom meant.
                (problems.notice if sheet.spreads else problems.refuse)(table.place, "has no rows")
    return source


def read_grids(
    path: Path, sheets: Iterable[Sheet], unread: Collection[str], problems: Problems
) -> dict[str, Grid]:
    """The grid of each of `sheets` that the workbook or folder has, by the sheet's name."""
    known = {name: sheet for sheet in sheets for name in (sheet.name, *sheet.aliases.split())}
    if path.is_dir():
        found = dict(_folder(path, known, problems))
    else:
        from dairy.tables.parsing.workbook import read_workbook  # openpyxl is slow to import

        found = read_workbook(path, lambda title: slug(title) in known)
    titles = {title: slug(Path(title).stem if path.is_dir() else title) for title in found}
    grids: dict[str, Grid] = {}
    for title, key in titles.items():
        if key in known and grids.setdefault(known[key].name, found[title]) is not found[title]:
            problems.refuse(found[title].place, f"a second table of {known[key].name}")
    absent = {sheet.name: sheet for sheet in known.values() if sheet.name not in grids}
    for title, key in titles.items():
        if key not in known and key not in unread:
            if meant := misspelling_of(key, absent):
                problems.refuse(found[title].place, f"unknown table; did you mean {meant!r}?")
            else:
                problems.notice(found[title].place, f"unknown table, not read{nearest(key, absent)}")
    for name in (name for name, sheet in absent.items() if sheet.required):
        problems.refuse(f"{name}.csv" if path.is_dir() else f"sheet {name}", "is missing")
    return grids


def _folder(path: Path, known: Mapping[str, Sheet], problems: Problems) -> Iterator[tuple[str, Grid]]:
    try:
        files = [file for file in sorted(path.iterdir()) if file.suffix.lower() in csv_files.SUFFIXES]
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    encoding = next(
        (csv_files.declared_encoding(file) for file in files if slug(file.stem) == "settings"), None
    )
    for file in (file for file in files if not file.name.startswith((".", "~"))):
        grid = Grid(file.name, [])
        if sheet := known.get(slug(file.stem)):
            try:
                grid = csv_files.read_csv(file, sheet.column, encoding, problems)
            except InputError as error:
                problems.found.update(dict.fromkeys(error.problems))
        yield file.name, grid
    problems.raise_any()


def _read_settings(source: Tables, spelling: Spelling, problems: Problems) -> None:
    table = parse_table(SHEETS["settings"], spelling, {}, problems)
    if not table:
        return
    known = by_heading(SPELLING_SETTINGS + SETTINGS)
    rows: dict[str, Row] = {}
    for row in (row for row in table.rows if row.values["setting"] is not REFUSED):
        name = slug(row.values["setting"])
        if name == "format" and "value" in row.values:
            require_format({"format": fold(row.values["value"])}, FORMAT)
        if name not in known:
            problems.refuse(table.cell(row, "setting"), f"unknown setting {name!r:.60}{nearest(name, known)}")
        elif rows.setdefault(name, row) is not row:
            problems.refuse(table.cell(row, "setting"), f"repeats row {rows[name].number}")
    for name, setting in known.items():
        values = rows[name].values if name in rows else {}
        source.setting_notes[name] = values.get("note")
        try:
            if "value" in values:
                source.settings[name] = setting.kind(values["value"], spelling)
            elif setting.required:
                problems.refuse(table.place, f"expected the setting {name}: {setting.hint}")
        except CellError as error:
            problems.refuse(table.cell(rows[name], "value"), f"{name}: {error}")
        spelling.decimal_mark = source.settings.get("decimal_mark")
        spelling.day_first = source.settings.get("date_order")


def _declare(source: Tables, table: Table, problems: Problems) -> None:
    key = table.sheet.declares
    if not key:
        return
    group, plant = table.sheet.name, source.settings.get("plant", PLANT)
    names = source.names[group] = NameList(f"one of the {group}")
    general = [row for row in table.rows if "day" not in row.values]
    for row in general or table.rows:
        name = row.values[key]
        if group == "centers" and fold(name) == fold(plant):
            continue
        if names.matches(name) not in ([], [name]):
            problems.notice(
                table.cell(row, key), f"{name!r} is taken to differ from {names.matches(name)[0]!r}"
            )
        names.add(name)
    if not 0 < len(names.position) <= MAX_COUNT[group]:
        raise InputError(f"{table.place}: {len(names.position)} {group}, expected 1 to {MAX_COUNT[group]}")
    if group == "centers":
        what = f"a center or the plant, which the setting `plant` calls {plant!r}"
        names = source.names["places"] = NameList(what, [plant, *names.position])
    _spell_as_declared(table, key, names, problems)
    if group == "products":
        _link(source, table, "family", "families", problems)
    if group == "families":
        _link(source, table, "recipe", "recipes", problems)


def _spell_as_declared(table: Table, column: str, names: NameList, problems: Problems) -> None:
    for row in list(table.rows):
        try:
            if isinstance(row.values.get(column), str):
                row.values[column] = names.find(row.values[column])
        except CellError as error:
            problems.refuse(table.cell(row, column), str(error))
            if column == table.sheet.declares:
                table.rows.remove(row)


def _link(source: Tables, table: Table, column: str, group: str, problems: Problems) -> None:
    """Tie products to families, or families to recipes. Without their own table, a mention declares them."""
    general = [row for row in table.rows if "day" not in row.values] or table.rows
    for row in (row for row in general if column not in row.values):
        if column == "family" and (column in table.columns or group in source.names):
            problems.refuse(table.cell(row, column), "is empty; expected the product's family")
        row.values[column] = row.values[str(table.sheet.declares)]
    if column not in table.columns:
        table.columns = [*table.columns, column]
    if group not in source.names:
        names = source.names[group] = NameList(f"one of the {group}")
        for name in (str(row.values[column]) for row in general):
            if not names.matches(name):
                names.add(name)
    _spell_as_declared(table, column, source.names[group], problems)


def days_in(table: Table) -> Iterator[int | datetime.date]:
    """Every day that a table mentions."""
    yield from table.labels if table.across == "day" else ()
    yield from (row.values["day"] for row in table.rows if "day" in row.values)
