"""Reading every table of a source, each after those whose names it uses."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from dairy.errors import InputError
from dairy.io.files import require_format
from dairy.io.validation import nearest
from dairy.tables.instances.reading.contents import Tables
from dairy.tables.instances.reading.converting import convert_measures
from dairy.tables.instances.reading.declaring import declare
from dairy.tables.instances.reading.glossary import add_title_unit, own_names
from dairy.tables.instances.reading.sources import GUIDE, Source
from dairy.tables.instances.reading.statuses import Statuses
from dairy.tables.instances.settings import FORMAT
from dairy.tables.instances.sheets import SETTING_NAMES, SHEETS
from dairy.tables.instances.vocabulary import STILL_DUE
from dairy.tables.language.phrases import mentions
from dairy.tables.parsing.grid import Grid, Problems, fold, slug
from dairy.tables.parsing.headings.header import Header
from dairy.tables.parsing.headings.matching import Basis, Glossary, Match, matches, reader
from dairy.tables.parsing.notices import NoticeKind, Tally
from dairy.tables.parsing.rows import REFUSED, parse_table
from dairy.tables.parsing.schema import NOTE, Row, Sheet, Table
from dairy.tables.parsing.spelling import CellError, Spelling


def read_tables(path: Path, problems: Problems) -> Tables:
    """The tables of a workbook or folder. What is wrong with them goes to `problems`."""
    source, files = Tables(), Source(path, SHEETS.values(), problems)
    own = own_names(_read_columns(source, files, problems), problems)
    files.find(own.sheets)
    grids = files.grids([GUIDE])
    source.files = {grid.path for grid in grids.values() if grid.path}
    everything = [grid for name, grid in grids.items() if name != "columns"]
    shown: set[str | bool] = set()
    if "settings" in grids:
        _read_settings(
            source, Spelling(grids["settings"], everything, shown=shown), own.glossaries["settings"], problems
        )
    mark, day_first, start = map(source.settings.get, ("decimal_mark", "date_order", "start_date"))
    for name, sheet in SHEETS.items():
        if name not in grids or name in ("settings", "columns"):
            continue
        spelling = Spelling(grids[name], everything, mark, day_first, start, shown)
        glossary = own.glossaries[name]
        if name in files.guessed or name in own.sheets:
            add_title_unit(glossary, sheet, files.found[name].name)
        is_optional_guess = not sheet.required and (name in files.guessed or sheet.since > 1)
        if is_optional_guess and not _holds(source, sheet, spelling, glossary, problems):
            continue
        if name in files.guessed:
            problems.notice(grids[name].place, f"read as the table {name}")
        _read_table(source, sheet, spelling, glossary, problems)
    named = {table.place for table in (source.layouts | source.tables).values()} | {
        x.place for x in problems.tallies
    }
    problems.tallies += [
        Tally(grid.place, name, 0) for name, grid in grids.items() if grid.place not in named
    ]
    convert_measures(source, own.glossaries, problems)
    return source


def _read_columns(source: Tables, files: Source, problems: Problems) -> Table | None:
    sheet, entry = SHEETS["columns"], files.named("columns")
    if not entry or not (grid := entry.load(sheet, problems)).rows:
        return None
    trial = Header(sheet, Spelling(grid, [grid]), {}, Problems(quiet=True), Glossary()).table
    if not trial or not {"column", "sheet"} & {*trial.columns} or len(trial.columns) < 2:
        _leave_out(grid, "not read; expected the headings table, heading and column", problems)
        return None
    table = parse_table(sheet, Spelling(grid, [grid]), {}, problems)
    if table and table.rows:
        source.tables["columns"] = table
    return table


def _holds(source: Tables, sheet: Sheet, spelling: Spelling, glossary: Glossary, problems: Problems) -> bool:
    """Whether a sheet has the columns of the table that its name suggests. It may be the user's own."""
    trial, table = Problems(quiet=True), None
    with suppress(InputError):
        table = Header(sheet, spelling, source.names, trial, glossary).table if spelling.grid.rows else None
    lacks = [text.partition(": ")[2] for text in trial.found if "expected a column" in text]
    if table and sheet.name == "opening_stock" and not {"made_day", "best_before"} & {*table.columns}:
        table, lacks = None, ["expected a column 'made_day' or 'best_before'"]
    if not table and spelling.grid.rows:
        cause = f": {lacks[0]}" if lacks else ""
        _leave_out(spelling.grid, f"not read as the table {sheet.name}{cause}", problems)
    return table is not None


def _leave_out(grid: Grid, reason: str, problems: Problems) -> None:
    problems.warn(grid.place, reason)
    problems.tallies.append(Tally(grid.place, "", len(grid.rows) - 1, left_out=reason))


def _read_table(
    source: Tables, sheet: Sheet, spelling: Spelling, glossary: Glossary, problems: Problems
) -> None:
    statuses, repeat = Statuses(sheet.name, source.settings), "empty_keys" in source.settings
    is_void = partial(_is_void, statuses, source.settings)
    table = parse_table(sheet, spelling, source.names, problems, glossary, is_void, keys_repeat=repeat)
    _note_spelling(source, spelling)
    if not table:
        source.refused |= {sheet.name} if spelling.grid.rows else set()
        return
    source.layouts[sheet.name] = table
    if table.rows:
        source.tables[sheet.name] = table
        declare(source, table, problems)
        statuses.mark(table, problems)
        _heed_quantity_heading(table)
    elif sheet.required and not problems.found:
        if sheet.spreads:  # A plan without orders or rates is possible, if seldom meant.
            problems.warn(table.place, "has no rows")
        else:
            problems.refuse(table.place, "has no rows")


def _heed_quantity_heading(table: Table) -> None:
    """An open quantity is net of deliveries already, and one in the base unit is not in the sales unit."""
    heading, unused = table.heading("quantity"), []
    if mentions(heading, f"{STILL_DUE}, open, to ship"):
        unused.append("delivered_quantity")
    base = "base|stock" if table.sheet.name == "orders" else "base"
    if mentions(heading, base) and not mentions(table.heading("unit"), base):
        unused.append("unit")
    table.columns = [name for name in table.columns if name not in unused]
    for row in table.rows if unused else ():
        row.values = {name: value for name, value in row.values.items() if name not in unused}


def _note_spelling(source: Tables, spelling: Spelling) -> None:
    if spelling.used_day_first is not None:
        source.spelling.setdefault("date_order", set()).add(
            "day first" if spelling.used_day_first else "month first"
        )
    if spelling.used_mark:
        source.spelling.setdefault("decimal_mark", set()).add(
            "point" if spelling.used_mark == "." else "comma"
        )


def _is_void(statuses: Statuses, settings: Mapping[str, Any], row: Mapping[str, Any]) -> bool:
    """Whether a row will be left out anyway, so that its customer or product need not be known."""
    if statuses.table != "orders":
        return statuses.table == "opening_stock" and (row.get("quantity") == 0 or bool(statuses.reason(row)))
    day, start = row.get("day"), settings.get("start_date")
    if isinstance(day, datetime.date) and start:
        day = (day - start).days + 1
    return bool(statuses.reason(row)) or (isinstance(day, int) and not 1 <= day <= settings.get("days", day))


def _read_settings(source: Tables, spelling: Spelling, glossary: Glossary, problems: Problems) -> None:
    table = parse_table(SHEETS["settings"], spelling, {}, problems, glossary)
    if not table:
        return
    source.layouts["settings"] = table
    rows = _setting_rows(table, glossary, problems)
    for setting in SETTING_NAMES.columns:
        row, match = rows.get(setting.name, (Row({}), Match(setting, Basis.NAMED)))
        source.setting_notes[setting.name] = row.values.get("note")
        source.setting_rows |= {setting.name: row.number} if row.number else {}
        try:
            if "value" in row.values:
                read = reader(setting.kind, match.conversion, spelling, ())
                source.settings[setting.name] = read(row.values["value"])
            elif setting.required:
                problems.refuse(table.place, f"expected the setting {setting.name}: {setting.hint}")
        except CellError as error:
            problems.refuse(table.cell(row, "value"), f"{setting.name}: {error}")
        spelling.decimal_mark = source.settings.get("decimal_mark", spelling.decimal_mark)
        spelling.day_first = source.settings.get("date_order", spelling.day_first)
    _note_spelling(source, spelling)
    for guess, kind in spelling.guesses.items():
        problems.notice(table.place, guess, kind)


def _setting_rows(table: Table, glossary: Glossary, problems: Problems) -> dict[str, tuple[Row, Match]]:
    rows: dict[str, tuple[Row, Match]] = {}
    for row in (row for row in table.rows if row.values["setting"] is not REFUSED):
        name, place = row.values["setting"], table.cell(row, "setting")
        if slug(name) == "format" and "value" in row.values:
            require_format({"format": fold(row.values["value"])}, FORMAT)
        found = [match for match in matches(SETTING_NAMES, name, glossary) if match.column is not NOTE]
        if found and rows.setdefault(found[0].column.name, (row, found[0]))[0] is not row:
            problems.refuse(place, f"repeats row {rows[found[0].column.name][0].number}")
        elif found or fold(name) in glossary.headings:
            continue
        elif hint := nearest(slug(name), [x.name for x in SETTING_NAMES.columns if x.since < 3]):
            problems.refuse(place, f"unknown setting {slug(name)!r:.60}{hint}")
        else:
            hint = nearest(slug(name), SETTING_NAMES.headings)
            kind = NoticeKind.DOUBT if hint else NoticeKind.NOT_READ
            problems.notice(place, f"unknown setting {name!r:.60}, not read{hint}", kind)
            table.skipped.setdefault("an unknown setting", []).append(row.number)
    guesses = [
        f"{row.values['setting']} as {name}"
        for name, (row, match) in rows.items()
        if match.basis is Basis.GUESSED
    ]
    if guesses:
        problems.notice(table.place, f"read {', '.join(guesses)}")
    return rows
