"""From an instance to tables that read back as the same instance."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from dairy.errors import InputError
from dairy.instance import Floats, Instance
from dairy.io.instance_format import GROUPS, array_specs
from dairy.io.labels import date_of
from dairy.tables.instances.arrays import keys_along
from dairy.tables.instances.reading import Tables
from dairy.tables.instances.sheets import PLANT, SHEETS
from dairy.tables.parsing.grid import fold, tidy
from dairy.tables.parsing.header import is_total
from dairy.tables.parsing.schema import Column, Row, Sheet, Table

_LONGEST_CELL = 32_767


def tabulate(instance: Instance) -> Tables:
    labels: dict[str, Sequence[Any]] = {
        group: getattr(instance, group).name for group in GROUPS if group not in ("calendar", "roads")
    }
    for name in (instance.name, *(name for names in labels.values() for name in names)):
        if tidy(name) != name or len(name) > _LONGEST_CELL // 7:
            raise InputError(
                f"the name {name!r:.60} would not read back from a table, which drops spaces at the ends "
                "and joins accents to their letters; rename it"
            )
    plant, taken = PLANT, set(map(fold, instance.centers.name))
    while fold(plant) in taken:
        plant += " site"
    labels |= {"places": [plant, *instance.centers.name]}
    labels |= {"days": [date_of(instance, day + 1) for day in range(instance.days)]}
    tables = {name: _table(instance, sheet, labels) for name, sheet in SHEETS.items() if name != "settings"}
    _add_links(instance, tables, labels)
    for table in tables.values():
        for row in table.rows[-1:]:
            if is_total(row.values.get(table.sheet.declares or "")):
                row.values["note"] = "A name, not a row of totals."
        used = {name for row in table.rows for name in row.values}
        table.columns = [
            column.name for column in table.sheet.columns if column.name in used or column.required
        ]
        table.columns = [
            name
            for name in table.columns
            if not table.across or name not in (table.across, table.sheet.spreads)
        ]
        table.columns += ["note"] * ("note" in used)
    kept = {name: table for name, table in tables.items() if table.rows or table.sheet.required}
    return Tables(_settings(instance, plant), {}, kept)


def _settings(instance: Instance, plant: str) -> dict[str, Any]:
    same = ("name", "start_date", "days", "cooling_days", "storage_capacity", "split_lots", "split_families")
    shift = None if instance.shift_start is None else datetime.timedelta(minutes=instance.shift_start)
    return {name: getattr(instance, name) for name in same} | {"shift_start": shift, "plant": plant}


def _table(instance: Instance, sheet: Sheet, labels: dict[str, Sequence[Any]]) -> Table:
    table = Table(sheet, [], [])
    rows: dict[frozenset[tuple[str, Any]], Row] = {}
    if sheet.declares:
        names = labels[sheet.name]
        rows = {frozenset({(sheet.declares, name)}): Row({sheet.declares: name}) for name in names}
    last = sheet.keys[-1]
    if sheet.spreads and sheet.name != "rates" and not any(map(sheet.column, labels[last.axis])):
        table.across, table.labels = last.name, labels[last.axis]
    for column in (column for column in sheet.columns if column.target):
        for keys, value in _entries(instance, table, column, labels):
            rows.setdefault(frozenset(keys.items()), Row(keys)).values[column.name] = value
    table.rows = list(rows.values())
    return table


def _entries(
    instance: Instance, table: Table, column: Column, labels: dict[str, Sequence[Any]]
) -> Iterator[tuple[dict[str, Any], Any]]:
    """The keys and value of each cell that has to be written, without the keys that change nothing."""
    group, name = str(column.target).split(".")
    spec, array = array_specs(group)[name], getattr(getattr(instance, group), name)
    keys = keys_along(spec.axes, table)
    if name == "shortage_cost" and _is_constant(array, 0) != (table.sheet.name == "products"):
        return
    if "places" in spec.axes and not array.any():
        return
    for axis, key in reversed(list(enumerate(keys))):
        if key is None or (not key.required and _is_constant(array, axis)):
            array = array.take(0, axis)
            del keys[axis]
    in_order = [key for key in table.sheet.keys if key in keys]
    array = array.transpose([keys.index(key) for key in in_order])
    in_order = [key for key in in_order if key.name != table.across]
    always = "places" in spec.axes or name == "rate" or (spec.absent is None and name != "demand")
    for index in np.ndindex(array.shape[: len(in_order)]):
        if always or (array[index] != (spec.absent or 0)).any():
            named = {key.name: labels[key.axis][at] for key, at in zip(in_order, index, strict=True)}
            yield named, array[index].tolist()


def _is_constant(array: Floats, axis: int) -> bool:
    return bool((array == array.take([0], axis)).all())


def _add_links(instance: Instance, tables: dict[str, Table], labels: dict[str, Sequence[Any]]) -> None:
    """What is not an array of numbers along the keys of its table."""
    for sheet, column in (("families", "recipe"), ("products", "family")):
        for row, parent in zip(tables[sheet].rows, getattr(getattr(instance, sheet), column), strict=False):
            row.values[column] = parent
    if instance.centers.coordinates is not None:
        points = zip(labels["places"], instance.centers.coordinates.tolist(), strict=True)
        tables["centers"].rows = [Row({"center": name, "x": x, "y": y}) for name, (x, y) in points]
    if not tables["trip_costs"].rows and not tables["load_costs"].rows:
        for row in tables["vehicles"].rows:
            row.values["cost_per_km"] = 0
    tables["opening_stock"].rows = [
        Row(asdict(row) | {"made_day": date_of(instance, row.made_day)}) for row in instance.opening_stock
    ]
