"""From an instance to tables that read back as the same instance."""

import csv
import datetime
import io
import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from dairy.errors import InputError
from dairy.instance import NAMED_GROUPS, Floats, Instance, Ints, Unit, array_specs, compact
from dairy.instance.expressions import KEY_OF_AXIS, limit_on
from dairy.instance.groups import TEXT_LABELS
from dairy.io.labels import date_of
from dairy.io.limits import MAX_TABLE_CELLS
from dairy.tables.instances.building.arrays import keys_along
from dairy.tables.instances.building.transport import CLOCK_FIELDS
from dairy.tables.instances.reading import Tables
from dairy.tables.instances.settings import PLANT
from dairy.tables.instances.sheets import SHEETS, spec_of
from dairy.tables.parsing.grid import fold, tidy
from dairy.tables.parsing.headings.totals import is_total
from dairy.tables.parsing.schema import Column, Row, Sheet, Table

Labels = dict[str, Sequence[Any]]

_LONGEST_CELL = 32_767
_LONG = ("rates", "access")
# Two tables can hold each of these. The first serves if the field does not change along this axis.
_SIMPLER = {
    "centers.shortage_cost": ("products", 0),
    "centers.critical_rate": ("centers", 1),
    "centers.holding_cost": ("centers", 1),
}


def tabulate(instance: Instance) -> Tables:
    """Raises `InputError` for a name that a table would change, and for a table that would be too large."""
    labels: Labels = {group: getattr(instance, group).name for group in NAMED_GROUPS}
    own = [expression.name for expression in instance.expressions]
    for name in (instance.name, *own, *(name for names in labels.values() for name in names)):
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
    tables = {name: _table(instance, sheet, labels) for name, sheet in SHEETS.items() if sheet.keys}
    _add_links(instance, tables, labels)
    tables["expressions"] = Table(SHEETS["expressions"], [], list(_terms(instance)))
    tables["constraints"].rows = list(_limits(instance))
    _join_periods(tables["centers"], "window", "opens", "closes")
    _join_periods(tables["vehicles"], "shift", "start", "end")
    _name_closing_stock(instance, tables["products"])
    for table in tables.values():
        for row in table.rows[-1:]:
            if is_total(row.values.get(table.sheet.declares or "")):
                row.values["note"] = "A name, not a row of totals."
        used = {name for row in table.rows for name in row.values}
        spread = (table.across, table.sheet.spreads) if table.across else ()
        table.columns = [
            column.name
            for column in table.sheet.columns
            if (column.name in used or column.required) and column.name not in spread
        ] + ["note"] * ("note" in used)
    kept = {name: table for name, table in tables.items() if table.rows or table.sheet.required}
    return Tables(_settings(instance, plant), {}, kept)


def _settings(instance: Instance, plant: str) -> dict[str, Any]:
    same = ("name", "start_date", "days", "cooling_days", "storage_capacity", "split_lots", "split_families")
    shift = None if instance.shift_start is None else datetime.timedelta(minutes=instance.shift_start)
    settings = {name: getattr(instance, name) for name in same} | {"shift_start": shift, "plant": plant}
    latest = (instance.vehicles.end_minute, instance.centers.closes_minute)
    if any((np.isfinite(times) & (times > 24 * 60)).any() for times in map(compact, latest)):
        settings["night_windows"] = False  # The instance's times all count from one midnight already.
    return settings | ({"leg_costs": "add"} if _has_km(instance) else {})


def _has_km(instance: Instance) -> bool:
    by_the_km = instance.roads.km, instance.vehicles.cost_per_km, instance.vehicles.cost_per_unit_km
    return any(compact(values).any() for values in by_the_km)


def _table(instance: Instance, sheet: Sheet, labels: Labels) -> Table:
    table = Table(sheet, [], [])
    rows: dict[frozenset[tuple[str, Any]], Row] = {}
    if sheet.declares:
        names = labels[sheet.name]
        rows = {frozenset({(sheet.declares, name)}): Row({sheet.declares: name}) for name in names}
    last = sheet.keys[-1]
    if sheet.spreads and sheet.name not in _LONG and not any(map(sheet.column, labels[last.axis])):
        table.across, table.labels = last.name, labels[last.axis]
    for column in (column for column in sheet.columns if _is_written(instance, sheet, column)):
        for keys, value in _entries(instance, table, column, labels):
            rows.setdefault(frozenset(keys.items()), Row(keys)).values[column.name] = value
    table.rows = list(rows.values())
    return table


def _is_written(instance: Instance, sheet: Sheet, column: Column) -> bool:
    """Whether a column is the one that holds its field, and the field has anything to hold."""
    if not column.target:
        return False
    array = compact(instance.array(column.target))
    if column.target in _SIMPLER:
        simpler, axis = _SIMPLER[column.target]
        return _is_constant(array, axis) == (sheet.name == simpler)
    if column.target == "roads.km":
        return _has_km(instance)
    if column.target == "roads.minutes":  # Without the table, a clock would be given a speed.
        has_clock = any(
            (instance.array(f"{group}.{key}") != spec.absent).any() for group, key, spec in CLOCK_FIELDS
        )
        return sheet.name == "travel_times" and (has_clock or bool(array.any()))
    return sheet.name not in ("trip_costs", "load_costs") or bool(array.any())


def _entries(
    instance: Instance, table: Table, column: Column, labels: Labels
) -> Iterator[tuple[dict[str, Any], Any]]:
    """The keys and value of each cell that has to be written, without the keys that change nothing."""
    spec, array = spec_of(column), instance.array(str(column.target))
    assert spec is not None
    keys = list(zip(keys_along(spec.axes, table), spec.axes, strict=True))
    for axis, (key, _) in reversed(list(enumerate(keys))):
        if key is None or (not key.required and _is_constant(compact(array), axis)):
            array = np.moveaxis(array, axis, 0)[0, ...]
            del keys[axis]
    named = [(key.name, axis) for key, axis in keys if key]
    order = [key.name for key in table.sheet.keys]
    in_order = sorted(named, key=lambda key: order.index(key[0]))
    array = array.transpose([named.index(key) for key in in_order])
    in_order = [key for key in in_order if key[0] != table.across]
    always = (
        "places" in spec.axes
        or column.name == "units_per_minute"
        or (spec.absent is None and column.name != "quantity")
    )
    if (array.size if always else np.count_nonzero(array != (spec.absent or 0.0))) > MAX_TABLE_CELLS:
        raise InputError(
            f"the table {table.sheet.name} would be above the limit of {MAX_TABLE_CELLS:,} cells"
        )
    usual = np.broadcast_to(spec.absent or 0.0, array.shape)
    if table.sheet.name in ("centers", "vehicles") and ("day", "days") in in_order:
        usual = np.take_along_axis(array, _usual_day(instance, table.sheet.name)[:, None], axis=1)
        for at in np.flatnonzero(usual[:, 0] != spec.absent).tolist():
            yield {in_order[0][0]: labels[in_order[0][1]][at]}, usual[at, 0].item()
    differs = (array != usual).reshape(*array.shape[: len(in_order)], -1).any(axis=-1)
    for index in np.argwhere(differs | always):
        value = array[tuple(index)].tolist()
        keys_of_row = {name: labels[axis][at] for (name, axis), at in zip(in_order, index, strict=True)}
        yield keys_of_row, bool(value) if spec.unit is Unit.FLAG else value


def _usual_day(instance: Instance, group: str) -> Ints:
    """For each center or vehicle, a day of its commonest kind, so that only others need rows of their own."""
    fields = [f"{group}.{key}" for key, spec in array_specs(group).items() if spec.axes == ("days", group)]
    by_thing = np.stack([instance.array(name) for name in fields], axis=2).swapaxes(0, 1)
    kinds = (Counter(map(tuple, days)) for days in by_thing.tolist())
    usual = [list(counted.most_common(1)[0][0]) for counted in kinds]
    return np.array([days.index(day) for days, day in zip(by_thing.tolist(), usual, strict=True)])


def _is_constant(array: Floats, axis: int) -> bool:
    return bool((array == array.take([0], axis)).all())


def _add_links(instance: Instance, tables: dict[str, Table], labels: Labels) -> None:
    """What is not an array of numbers along the keys of its table."""
    for sheet, column in (("families", "recipe"), ("products", "family"), *TEXT_LABELS.items()):
        for row, text in zip(tables[sheet].rows, getattr(getattr(instance, sheet), column), strict=False):
            row.values |= {column: text} if text else {}
    if instance.centers.coordinates is not None:
        tables["centers"].rows.insert(0, Row({"center": labels["places"][0]}))
        for row, (x, y) in zip(tables["centers"].rows, instance.centers.coordinates.tolist(), strict=False):
            row.values |= {"x": x, "y": y}
    if not tables["trip_costs"].rows and not tables["load_costs"].rows:
        for row in tables["vehicles"].rows[: len(instance.vehicles.name)]:
            row.values.setdefault("cost_per_km", 0)
    tables["opening_stock"].rows = [
        Row(asdict(row) | {"made_day": date_of(instance, row.made_day)}) for row in instance.opening_stock
    ]


def _terms(instance: Instance) -> Iterator[Row]:
    for expression in instance.expressions:
        once = {key: value for key in ("unit", "price") if (value := getattr(expression, key))}
        for term in expression.terms:
            values = {"expression": expression.name, "counts": term.of, "weight": term.weight} | once
            for axis, key in KEY_OF_AXIS.items():
                if (members := getattr(term, key)) and axis == "days":
                    values["days"] = tuple(date_of(instance, day) for day in members)
                elif members:
                    values[key] = _listed(members, instance.position[axis])
            yield Row(values)
            once = {}


def _listed(members: Sequence[str], names: Collection[str]) -> str:
    """Names with semicolons between, in quotes if they could be taken for others."""
    plain = "; ".join(members)
    if len(members) == 1 or not (
        any(sign in "".join(members) for sign in ';"\r\n') or fold(plain) in map(fold, names)
    ):
        return plain
    text = io.StringIO()
    csv.writer(text, delimiter=";", quoting=csv.QUOTE_ALL, lineterminator="").writerow(members)
    return text.getvalue()


def _limits(instance: Instance) -> Iterator[Row]:
    """A row for each constraint, and below it one for each day if its limits differ by day."""
    for constraint in instance.constraints:
        given = {key: value for key, value in asdict(constraint).items() if value is not None}
        by_day = {key: value for key, value in given.items() if isinstance(value, tuple)}
        yield Row({key: value for key, value in given.items() if key not in by_day})
        for day in range(instance.days):
            if limits := {key: value for key in by_day if (value := limit_on(by_day[key], day)) is not None}:
                yield Row({"expression": constraint.expression, "day": date_of(instance, day + 1)} | limits)


def _join_periods(table: Table, period: str, first: str, last: str) -> None:
    """Write `06:00-11:00` in one cell, if that serves for every row."""
    key = str(table.sheet.declares)
    usual = {row.values[key]: row.values for row in table.rows if "day" not in row.values}
    timed = [
        (row, usual[row.values[key]] | row.values) for row in table.rows if row.values.keys() & {first, last}
    ]
    if all(0 < values.get(last, 0) < math.inf for _, values in timed):
        for row, values in timed:
            row.values = {name: value for name, value in row.values.items() if name not in (first, last)}
            row.values[period] = values.get(first, 0.0), values[last]


def _name_closing_stock(instance: Instance, table: Table) -> None:
    """A target for the last evening alone is a closing stock, which stays at the end as the plan rolls on."""
    targets = instance.products.safety_stock
    if instance.days > 1 and not targets[:-1].any():
        for row in table.rows:
            row.values.pop("safety_stock", None)
        for row, target in zip(table.rows, targets[-1].tolist(), strict=False):
            row.values |= {"closing_stock": target} if target else {}
            if target:
                row.values.setdefault("safety_cost", 0)
        table.rows = [row for row in table.rows if row.values.keys() != {"product", "day"}]
