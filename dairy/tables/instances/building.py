"""From checked tables to an instance."""

import datetime
import math
from typing import Any

import numpy as np

from dairy.instance import Floats, Instance
from dairy.io.instance_format import FORMAT, GROUPS, array_specs, instance_from_dict, without_repeats
from dairy.io.limits import MAX_COUNT
from dairy.tables.instances.arrays import Axes
from dairy.tables.instances.reading import Tables, days_in
from dairy.tables.instances.sheets import SHEETS
from dairy.tables.instances.transport import transport
from dairy.tables.parsing.grid import Problems
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.schema import Row, Table

_RANGES = {"products": "lot", "recipes": "batch", "vehicles": "load"}


def build_instance(source: Tables, problems: Problems) -> Instance:
    """Raises `InputError` with every problem, those that reading found included."""
    if not {"products", "lines", "centers", "vehicles", "calendar"} <= source.tables.keys():
        problems.raise_any()
    axes = _horizon(source, problems)
    for table in source.tables.values():
        _drop_days_outside(axes, table)
        _check_repeats(axes, table)
        _check_ranges(table, problems)
    document: dict[str, Any] = {group: {} for group in GROUPS}
    _add_names(document, source, problems)
    _add_arrays(document, axes)
    arc_costs, document["centers"]["coordinates"] = transport(axes)
    document["vehicles"] |= arc_costs
    document["opening_stock"] = _opening_stock(axes)
    problems.raise_any()
    settings = source.settings
    for name in settings.keys() & {"cooling_days", "storage_capacity", "split_lots", "split_families"}:
        document[name] = settings[name]
    if axes.start_date:
        document["start_date"] = axes.start_date.isoformat()
    if "shift_start" in settings:
        document["shift_start"] = settings["shift_start"].total_seconds() / 60
    top = {"format": FORMAT, "name": settings["name"], "days": axes.days}
    return instance_from_dict(top | document)


def _horizon(source: Tables, problems: Problems) -> Axes:
    days = [
        day
        for name in ("calendar", "orders")
        if name in source.tables
        for day in days_in(source.tables[name])
    ]
    dates = [day for day in days if isinstance(day, datetime.date)]
    start = source.settings.get("start_date")
    if not start and dates and len(dates) == len(days):
        start = min(dates)
    numbering = Axes(source, start, 0, problems)
    last = min(max(map(numbering.day_number, days), default=1), MAX_COUNT["days"])
    return Axes(source, start, source.settings.get("days", max(last, 1)), problems)


def _drop_days_outside(axes: Axes, table: Table) -> None:
    def fault(day: int | datetime.date) -> str:
        if isinstance(day, datetime.date) and not axes.start_date:
            return "a date among day numbers; set `start_date` in the settings"
        if 1 <= axes.day_number(day) <= axes.days:
            return ""
        first = axes.start_date if isinstance(day, datetime.date) else None
        span = f"{first} to {first + datetime.timedelta(axes.days - 1)}" if first else f"1 to {axes.days}"
        return f"expected a day from {span}, found {day}"

    kept = []
    for row in table.rows:
        if cause := "day" in row.values and fault(row.values["day"]):
            axes.problems.refuse(table.cell(row, "day"), cause)
        else:
            kept.append(row)
    for label in table.labels if table.across == "day" else ():
        if cause := fault(label):
            axes.problems.refuse(f"{table.place}, column {label}", cause)
            axes.problems.raise_any()
    table.rows = kept


def _check_repeats(axes: Axes, table: Table) -> None:
    first: dict[tuple[Any, ...], Row] = {}
    repeats = []
    for row in table.rows:
        keys = (row.values.get(key.name) for key in table.sheet.keys)
        same = tuple(axes.day_number(key) if isinstance(key, datetime.date) else key for key in keys)
        if first.setdefault(same, row) is not row:
            repeats.append((f"{table.place}, row {row.number}", f"repeats row {first[same].number}"))
    if repeats and table.sheet.repeats:
        others = f", as are {len(repeats) - 1} more" if len(repeats) > 1 else ""
        axes.problems.notice(repeats[0][0], f"{repeats[0][1]}; the two are added up{others}")
    for place, cause in () if table.sheet.repeats else repeats:
        axes.problems.refuse(place, f"{cause}; expected each to be listed once")


def _check_ranges(table: Table, problems: Problems) -> None:
    if subject := _RANGES.get(table.sheet.name):
        for row in table.rows:
            least, most = row.values.get(f"min_{subject}", 0), row.values.get(f"max_{subject}", math.inf)
            if least > most:
                problems.refuse(
                    table.cell(row, f"min_{subject}"), f"{least:g} is above max_{subject}, {most:g}"
                )


def _add_names(document: dict[str, Any], source: Tables, problems: Problems) -> None:
    def parents(sheet: str, key: str, parent: str) -> list[str]:
        parent_of = {
            row.values[key]: row.values[parent] for row in source.rows(sheet) if parent in row.values
        }
        return [parent_of.get(name, name) for name in source.names[sheet].position]

    recipes = parents("families", "family", "recipe")
    if "families" not in source.tables:  # Then each family is made from the recipe of its own name.
        known = source.names.setdefault("recipes", NameList("", recipes))
        for family in (family for family in recipes if len(known.matches(family)) != 1):
            problems.refuse(
                source.tables["recipes"].place, f"expected a row for {family!r}, or a table of families"
            )
        recipes = [next(iter(known.matches(family)), family) for family in recipes]
    document["families"]["recipe"] = recipes
    document["products"]["family"] = parents("products", "product", "family")
    for group in GROUPS.keys() - {"calendar", "roads"}:
        document[group]["name"] = list(source.names[group].position)


def _add_arrays(document: dict[str, Any], axes: Axes) -> None:
    for group in GROUPS:
        for key, spec in array_specs(group).items():
            if "places" not in spec.axes:
                absent = 0.0 if key in ("rate", "demand") else spec.absent
                document[group][key] = _array(axes, f"{group}.{key}", spec.axes, absent)
    calendar, places = document["calendar"], {name: table.place for name, table in axes.source.tables.items()}
    longest = calendar["max_minutes"]
    calendar["max_minutes"] = np.where(np.isnan(longest), calendar["regular_minutes"], longest)
    if axes.problems.found:
        return  # What is missing below may be a cell that was refused.
    for day in np.flatnonzero(np.isnan(np.broadcast_to(calendar["regular_minutes"], axes.days))):
        label = axes.start_date + datetime.timedelta(int(day)) if axes.start_date else f"day {day + 1}"
        axes.problems.refuse(
            places["calendar"], f"expected regular_minutes for {label}; give 0 if it is closed"
        )
    products = axes.source.tables["products"]
    unpriced = np.isnan(np.atleast_2d(document["centers"]["shortage_cost"])).any(axis=0)
    for row in products.rows:
        at = axes.position("products", row.values["product"])
        if "day" not in row.values and np.broadcast_to(unpriced, axes.size("products"))[at]:
            axes.problems.refuse(
                products.cell(row, "shortage_cost"), "is empty; expected the cost of a shortage"
            )


def _array(axes: Axes, target: str, along: tuple[str, ...], absent: float | None) -> Floats:
    """NaN marks what is required and not given."""
    array = np.array(np.nan if absent is None else absent)
    for name, sheet in SHEETS.items():
        for column in (column.name for column in sheet.columns if column.target == target):
            if any(column in row.values for row in axes.source.rows(name)):
                array = axes.full(along, array)
                axes.fill(array, along, axes.source.tables[name], column)
    return without_repeats(array)


def _opening_stock(axes: Axes) -> list[dict[str, Any]]:
    stock = []
    for row in axes.source.rows("opening_stock"):
        made = row.values["made_day"]
        if axes.day_number(made) > 0:
            before = axes.start_date or "day 1, which is 0 or less; a date needs the setting `start_date`"
            place = axes.source.tables["opening_stock"].cell(row, "made_day")
            axes.problems.refuse(place, f"expected a day before {before}, found {made}")
        product, quantity = row.values["product"], row.values["quantity"]
        stock.append({"product": product, "made_day": axes.day_number(made), "quantity": quantity})
    return stock
