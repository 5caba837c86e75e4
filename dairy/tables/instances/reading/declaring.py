"""The names that a table introduces, which later tables refer to."""

from dairy.errors import InputError
from dairy.io.limits import MAX_COUNT
from dairy.tables.instances.reading.contents import Tables
from dairy.tables.instances.settings import PLANT
from dairy.tables.parsing.grid import Problems, fold
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.schema import Table
from dairy.tables.parsing.spelling import CellError


def declare(source: Tables, table: Table, problems: Problems) -> None:
    """Add the names of a table to those of its source, if it declares any."""
    key = table.sheet.declares
    if not key:
        return
    group, plant = table.sheet.name, source.settings.get("plant", PLANT)
    names = source.names[group] = NameList(f"one of the {group}")
    general = [row for row in table.rows if "day" not in row.values]
    if group == "centers":
        plant = _plant(source, table, plant)
    # A hired truck has rows only for its days. A row that gives a day off declares nothing.
    hired = [row for row in table.rows if group == "vehicles" and row.values.get("max_load")]
    for row in [*general, *hired] or table.rows:
        name = row.values[key]
        if general and "day" in row.values and names.matches(name):
            continue
        if group == "centers" and fold(name) == fold(plant):
            continue
        if names.matches(name) not in ([], [name]):
            problems.warn(
                table.cell(row, key), f"{name!r} is taken to differ from {names.matches(name)[0]!r}"
            )
        names.add(name)
    if not 0 < len(names.position) <= MAX_COUNT[group]:
        raise InputError(f"{table.place}: {len(names.position)} {group}, expected 1 to {MAX_COUNT[group]}")
    if group == "centers":
        what = f"a center or the plant, which the setting `plant` calls {plant!r}"
        names = source.names["places"] = NameList(what, [plant, *names.position])
    _spell_as_declared(table, key, names, problems)
    _add_other_names(table, key, names)
    _add_other_names(table, key, source.names[group])
    if group == "products":
        _link(source, table, "family", "families", problems)
    if group == "families":
        _link(source, table, "recipe", "recipes", problems)


def _add_other_names(table: Table, key: str, names: NameList) -> None:
    for row in (row for row in table.rows if row.values[key] in names.position):
        for other in (*row.other_names, row.values.get("description")):
            if isinstance(other, str):
                names.also_call(row.values[key], other)


def _plant(source: Tables, table: Table, plant: str) -> str:
    """The plant's key among the centers, where the setting gives its name and the key is a code."""
    if all(fold(row.values["center"]) != fold(plant) for row in table.rows):
        called = [row for row in table.rows if fold(plant) in map(fold, row.other_names)]
        if len(called) == 1:
            plant = source.settings["plant"] = called[0].values["center"]
    return plant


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
