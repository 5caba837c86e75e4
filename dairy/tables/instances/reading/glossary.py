"""The table `columns`: the user's own names for tables and columns."""

from collections import defaultdict
from dataclasses import dataclass, field

from dairy.io.validation import nearest
from dairy.tables.instances.sheets import SETTING_NAMES, SHEETS
from dairy.tables.language.phrases import Conversion, counted_in, stated_conversion
from dairy.tables.parsing.grid import Problems, fold, slug
from dairy.tables.parsing.headings.matching import Glossary
from dairy.tables.parsing.schema import Row, Sheet, Table

IGNORE = "ignore"


@dataclass
class OwnNames:
    """The name of the sheet or file of some tables, and the glossary of each table."""

    sheets: dict[str, str] = field(default_factory=dict)
    glossaries: dict[str, Glossary] = field(default_factory=lambda: defaultdict(Glossary))


def own_names(table: Table | None, problems: Problems) -> OwnNames:
    """What the rows say. One that names its table overrides one that does not."""
    names = OwnNames()
    for row in sorted(table.rows, key=lambda row: "table" in row.values) if table else ():
        if table and all(isinstance(value, str) for name, value in row.values.items() if name != "note"):
            _add(names, table, row, problems)
    return names


def _add(names: OwnNames, table: Table, row: Row, problems: Problems) -> None:
    given = row.values
    known = {name: sheet for sheet in SHEETS.values() for name in (sheet.name, *sheet.aliases.split())}
    sheets = list(SHEETS.values())
    if "table" in given:
        if (name := slug(given["table"])) not in known:
            problems.refuse(
                table.cell(row, "table"),
                f"expected one of our tables, found {name!r:.60}{nearest(name, known)}",
            )
            return
        sheets = [known[name]]
    if "sheet" in given and "table" not in given:
        problems.refuse(table.cell(row, "table"), "is empty; expected the table that this sheet holds")
    elif "sheet" in given:
        names.sheets[sheets[0].name] = given["sheet"]
    if "column" in given:
        _add_column(names, sheets + [SETTING_NAMES] * (SHEETS["settings"] in sheets), table, row, problems)
    elif given.keys() & {"heading", "unit"}:
        problems.refuse(table.cell(row, "column"), f"is empty; expected our name for it, or {IGNORE}")


def _add_column(names: OwnNames, sheets: list[Sheet], table: Table, row: Row, problems: Problems) -> None:
    heading, name, unit = row.values.get("heading"), slug(row.values["column"]), row.values.get("unit")
    sheets_with_it = [sheet for sheet in sheets if name == IGNORE or sheet.column(name)]
    if not sheets_with_it:
        hint = nearest(name, [column for sheet in sheets for column in sheet.headings])
        problems.refuse(table.cell(row, "column"), f"expected one of our columns, found {name!r:.60}{hint}")
    for sheet in sheets_with_it:
        glossary, column = names.glossaries[sheet.name], sheet.column(name)
        if heading and unit and name == "unit":
            glossary.cell_units[fold(heading)] = unit
            if not counted_in(unit):
                cause = f"expected a unit such as kg, case or 12 pieces, found {unit!r:.60}"
                problems.refuse(table.cell(row, "unit"), cause)
            continue
        if heading:
            glossary.headings[fold(heading)] = column.name if column else None
        if unit and column:
            units, key = (glossary.heading_units, fold(heading)) if heading else (glossary.units, column.name)
            units[key] = unit
            if stated_conversion(unit, column.unit, strictly=True) is None:
                fitting = column.unit.removesuffix(" per day") or "no unit"
                problems.refuse(table.cell(row, "unit"), f"{unit!r:.60} cannot be converted to {fitting}")


def add_title_unit(glossary: Glossary, sheet: Sheet, title: str) -> None:
    """A sheet called `Distances (miles)` gives the unit of its figures, unless a heading does."""
    column = sheet.column(sheet.spreads)
    change = (column and stated_conversion(title, column.unit)) or Conversion()
    if column and (change.factor != 1 or change.goods):
        glossary.title_unit = title
