"""The steps from checked tables to an instance."""

from dataclasses import replace
from typing import Any

import numpy as np

from dairy.instance import GROUPS, NAMED_GROUPS, Instance, array_fields
from dairy.instance.groups import TEXT_LABELS
from dairy.io.instance_format import FORMAT, instance_from_dict
from dairy.tables.instances.building.arrays import Axes
from dairy.tables.instances.building.doubts import report_doubts
from dairy.tables.instances.building.entries import entries, labels
from dairy.tables.instances.building.horizon import check_repeats, horizon, keep_days_within
from dairy.tables.instances.building.hours import align_with_shifts, check_ranges, restate_hours
from dairy.tables.instances.building.ledger import tally_rows
from dairy.tables.instances.building.orders import demand
from dairy.tables.instances.building.own_rules import add_own_rules
from dairy.tables.instances.building.stock import add_closing_stock, opening_stock
from dairy.tables.instances.building.transport import add_transport
from dairy.tables.instances.reading import Tables
from dairy.tables.parsing.grid import Problems
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.notices import NoticeKind, listing
from dairy.tables.parsing.schema import Row, Table

_BY_THE_KM = ("cost_per_km", "cost_per_unit_km")
_OF_A_PLACE = {
    "center",
    "address",
    "x",
    "y",
    "latitude",
    "longitude",
    "coordinates",
    "note",
    "phone",
    "instructions",
}


def build_instance(tables: Tables, problems: Problems) -> Instance:
    """Raises `InputError` with every problem, those that reading found included.

    The pins, the actuals and the labels are left in `tables`.
    """
    if not {"products", "lines", "centers", "vehicles", "calendar"} <= tables.tables.keys():
        problems.raise_any()
    copies = {name: replace(table) for name, table in tables.tables.items() if name != "columns"}
    source = replace(tables, tables=copies, names=dict(tables.names))
    axes = _rows_that_count(source, problems)
    places = _set_plant_apart(source, problems)
    document: dict[str, Any] = {group: {} for group in GROUPS}
    _add_names(document, source, problems)
    _add_arrays(document, axes)
    document["centers"]["demand"], order_numbers = demand(axes)
    _check_complete(document, axes)
    add_closing_stock(document, axes)
    _limit_access(document, axes)
    align_with_shifts(document, axes)
    km = add_transport(document, axes, places)
    document["opening_stock"] = opening_stock(axes)
    add_own_rules(document, axes, has_km=km is not None)
    problems.raise_any()
    settings = source.settings
    for name in settings.keys() & {"cooling_days", "storage_capacity", "split_lots", "split_families"}:
        document[name] = settings[name]
    if axes.start_date:
        document["start_date"] = axes.start_date.isoformat()
    if "shift_start" in settings:
        document["shift_start"] = settings["shift_start"].total_seconds() / 60
    top = {"format": FORMAT, "name": settings["name"], "days": axes.days}
    instance = instance_from_dict(top | document, label_km=km)
    report_doubts(instance, axes, places)
    tables.pins, tables.actuals = entries(axes, "pins"), entries(axes, "actuals")
    tables.forecast_share = axes.source.forecast_share
    tables.labels = labels(axes, order_numbers)
    for name, table in (tables.layouts | tables.tables).items():
        if name not in ("orders", "opening_stock") or not table.rows:
            tally_rows(table, problems)
    return instance


def _rows_that_count(source: Tables, problems: Problems) -> Axes:
    axes = horizon(source, problems)
    for name, table in source.tables.items():
        if name in ("orders", "expressions", "constraints"):
            continue  # These see to their own days.
        if name not in ("pins", "actuals"):
            check_repeats(axes, table)
        if name in ("centers", "vehicles"):
            restate_hours(table, problems)
        check_ranges(table, problems)
        keep_days_within(axes, table)
    products = source.tables["products"]
    products.rows = [_restated(products, row, problems) for row in products.rows]
    return axes


def _restated(table: Table, product: Row, problems: Problems) -> Row:
    """A product's figures as an instance has them. Exports have 0 for a case or a pallet of unknown size."""
    values = {name: value for name, value in product.values.items() if (name, value) != ("case_size", 0)}
    if values.get("units_per_pallet"):
        values.setdefault("pallets_per_unit", 1 / values["units_per_pallet"])
    if (left := values.get("min_life_days")) and (life := values.get("shelf_life_days")):
        if left > life:
            problems.refuse(
                table.cell(product, "min_life_days"), f"{left:g} is above shelf_life_days, {life:g}"
            )
        # Goods ship while more than the critical share is left, and exactly these days are enough.
        values["critical_rate"] = max(values.get("critical_rate", 0), (left - 1) / life)
    return replace(product, values=values)


def _set_plant_apart(source: Tables, problems: Problems) -> Table:
    """Take the plant out of the centers. Returns the general row of each place, the plant's too."""
    centers, known = source.tables["centers"], source.names["centers"].position
    places = replace(centers, rows=[row for row in centers.rows if "day" not in row.values])
    for row in (row for row in centers.rows if row.values["center"] not in known):
        if unused := [name for name in centers.columns if name not in _OF_A_PLACE and row.values.get(name)]:
            text = f"the plant has no {listing(unused)}; its hours are those of the calendar and the vehicles"
            problems.notice(f"{centers.place}, row {row.number}", text, NoticeKind.NOT_READ)
    centers.rows = [row for row in centers.rows if row.values["center"] in known]
    return places


def _add_names(document: dict[str, Any], source: Tables, problems: Problems) -> None:
    def texts(sheet: str, column: str) -> dict[str, str]:
        rows = (row.values for row in source.rows(sheet) if column in row.values)
        return {values[str(source.tables[sheet].sheet.declares)]: values[column] for values in rows}

    def parents(sheet: str, parent: str) -> list[str]:
        parent_of = texts(sheet, parent)
        return [parent_of.get(name, name) for name in source.names[sheet].position]

    recipes = parents("families", "recipe")
    if "families" not in source.tables:  # Then each family is made from the recipe of its own name.
        known = source.names.setdefault("recipes", NameList("", recipes))
        for family in (family for family in recipes if len(known.matches(family)) != 1):
            problems.refuse(
                source.tables["recipes"].place, f"expected a row for {family!r}, or a table of families"
            )
        recipes = [next(iter(known.matches(family)), family) for family in recipes]
    document["families"]["recipe"] = recipes
    document["products"]["family"] = parents("products", "family")
    for group in NAMED_GROUPS:
        document[group]["name"] = list(source.names[group].position)
    for group, column in TEXT_LABELS.items():
        labels = texts(group, column)
        document[group][column] = [labels.get(name, "") for name in document[group]["name"]]


def _add_arrays(document: dict[str, Any], axes: Axes) -> None:
    for group, key, spec in array_fields():
        if "places" not in spec.axes and key not in (*_BY_THE_KM, "demand"):
            absent = 0.0 if key == "rate" else spec.absent
            document[group][key] = axes.field(f"{group}.{key}", spec.axes, absent)
    calendar = document["calendar"]
    longest = calendar["max_minutes"]
    overtime = axes.full(["days"], 0)
    axes.fill(overtime, ["days"], axes.source.tables["calendar"], "overtime_minutes")
    usual = np.where(
        calendar["regular_minutes"] > 0, calendar["regular_minutes"] + overtime, calendar["regular_minutes"]
    )
    calendar["max_minutes"] = np.where(np.isnan(longest), usual, longest)
    # A day that is closed needs no regular hours.
    regular = calendar["regular_minutes"]
    calendar["regular_minutes"] = np.where(np.isnan(regular) & (longest == 0), 0, regular)


def _check_complete(document: dict[str, Any], axes: Axes) -> None:
    source, refuse = axes.source, axes.problems.refuse
    products = source.tables["products"]
    if not source.gives("products", "shortage_cost") and "shortage_costs" not in source.tables:
        refuse(
            f"{products.place}, row {products.header_row}",
            "expected a column 'shortage_cost' with the cost of each ordered unit that is not delivered",
        )
    if axes.problems.found:
        return  # What is missing below may be a cell that was refused.
    for day in np.flatnonzero(np.isnan(np.broadcast_to(document["calendar"]["regular_minutes"], axes.days))):
        label = axes.day_label(int(day) + 1)
        refuse(
            source.tables["calendar"].place, f"expected regular_minutes for {label}; give 0 if it is closed"
        )
    unpriced = np.isnan(np.atleast_2d(document["centers"]["shortage_cost"])).any(axis=0)
    for row in products.rows:
        at = axes.position("products", row.values["product"])
        if "day" not in row.values and np.broadcast_to(unpriced, axes.size("products"))[at]:
            refuse(products.cell(row, "shortage_cost"), "is empty; expected the cost of a shortage")


def _limit_access(document: dict[str, Any], axes: Axes) -> None:
    """A center's largest truck bars the others, unless the table `access` says otherwise."""
    source, vehicles = axes.source, document["vehicles"]
    if source.gives("centers", "max_vehicle_load"):
        largest = axes.full(["centers"], np.inf)
        axes.fill(largest, ["centers"], source.tables["centers"], "max_vehicle_load")
        fits = axes.full(["vehicles"], vehicles["max_load"])[:, None] <= largest
        vehicles["serves"] = axes.full(["vehicles", "centers"], fits)
        if "access" in source.tables:
            axes.fill(vehicles["serves"], ["vehicles", "centers"], source.tables["access"], "allowed")
