"""Reading a plan workbook back, edited or not. Whether the plan obeys the rules is the checker's matter."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.checker import check, known_part
from dairy.evaluation.rules import TOLERANCE
from dairy.instance import Instance
from dairy.io.files import require_format
from dairy.plan import Lot, Plan, Route, Shipment, Stop
from dairy.tables.instances.reading import read_grids
from dairy.tables.instances.sheets import CENTER, DAY, LINE, PRODUCT, VEHICLE
from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import Problems, fold
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.rows import parse_table
from dairy.tables.parsing.schema import Column, Sheet, Table
from dairy.tables.parsing.spelling import Spelling

FORMAT = "plan-workbook/1"

Values = dict[str, Any]

_QUANTITY = Column("quantity", cells.signed, "A number of units.", True)
_ORDER = "The order, lowest first; 1.5 goes between 1 and 2. Empty: last."
_SUMMARY = Sheet("summary", "", (Column("item", cells.as_typed, ""), Column("value", cells.as_typed, "")))
TIMETABLE = Sheet(
    "timetable",
    "The lots of each line.",
    (DAY, LINE, Column("position", cells.signed, _ORDER), PRODUCT, _QUANTITY),
    required=True,
    derived=("changeover_at", "start", "end", "family"),
)
ROUTES = Sheet(
    "routes",
    "What each truck leaves at each stop.",
    (
        *(DAY, VEHICLE, Column("stop", cells.signed, _ORDER), CENTER),
        replace(PRODUCT, required=False, hint="Empty where the truck only passes through."),
        replace(_QUANTITY, required=False),
    ),
    required=True,
)
SHIPMENTS = Sheet(
    "shipments",
    "Which day's goods leave the store.",
    (
        DAY,
        PRODUCT,
        Column("made_day", cells.day, "The day on which the goods were made.", True, "days"),
        _QUANTITY,
    ),
)
_OUTPUT_ONLY = ("trips", "loading", "stock", "waste", "shortages", "changes")


def read_plan_workbook(path: Path, instance: Instance) -> Plan:
    """The plan at the cost that the checker gives it."""
    problems = Problems()
    sheets = _SUMMARY, TIMETABLE, ROUTES, SHIPMENTS
    grids = read_grids(path, sheets, _OUTPUT_ONLY, problems)
    names = {group: NameList("", known, open_ended=True) for group, known in instance.position.items()}
    rows: dict[str, list[Values]] = defaultdict(list)
    for sheet in (sheet for sheet in sheets if sheet.name in grids):
        table = parse_table(sheet, Spelling(grids[sheet.name], list(grids.values())), names, problems)
        rows[sheet.name] = list(_complete_rows(table, instance, problems)) if table else []
        for row in rows[sheet.name] if sheet is _SUMMARY else ():
            if fold(row.get("item")) == "format":
                require_format({"format": fold(row.get("value"))}, FORMAT)
    problems.raise_any()
    lots = sorted(rows["timetable"], key=lambda row: row.get("position", math.inf))
    plan = Plan(
        instance.name,
        0.0,
        tuple(
            Lot(row["day"], row["line"], row["product"], row["quantity"])
            for row in sorted(lots, key=_day_and_line)
        ),
        tuple(_routes(rows["routes"])),
        tuple(
            Shipment(row["day"], row["product"], row["made_day"], row["quantity"])
            for row in rows["shipments"]
        ),
    )
    plan = _follow_deliveries(instance, plan, problems)
    return replace(plan, cost=check(instance, plan).cost)


def _day_and_line(row: Values) -> tuple[int, str]:
    return row["day"], row["line"]


def _complete_rows(table: Table, instance: Instance, problems: Problems) -> Iterator[Values]:
    """The rows, with day numbers for dates."""
    for row in table.rows:
        for column in ("day", "made_day"):
            if isinstance(day := row.values.get(column), datetime.date):
                if not instance.start_date:
                    problems.refuse(table.cell(row, column), "a date, but the data has no start_date")
                row.values[column] = (day - (instance.start_date or day)).days + 1
        if table.sheet is ROUTES and len(missing := {"product", "quantity"} - row.values.keys()) == 1:
            problems.refuse(table.cell(row, missing.pop()), "is empty; expected a product with its quantity")
        yield row.values


def _routes(rows: list[Values]) -> Iterator[Route]:
    trips: dict[tuple[int, str], list[Values]] = defaultdict(list)
    for row in rows:
        trips[row["day"], row["vehicle"]].append(row)
    for (day, vehicle), trip in trips.items():
        numbered = {row["center"]: row["stop"] for row in trip if "stop" in row}
        stops: dict[tuple[float, str], dict[str, float]] = {}
        for row in trip:
            left = stops.setdefault(
                (row.get("stop", numbered.get(row["center"], math.inf)), row["center"]), {}
            )
            if "product" in row:
                left[row["product"]] = left.get(row["product"], 0.0) + row["quantity"]
        in_order = sorted(stops, key=lambda stop: stop[0])
        yield Route(day, vehicle, tuple(Stop(stop[1], stops[stop]) for stop in in_order))


def _follow_deliveries(instance: Instance, plan: Plan, problems: Problems) -> Plan:
    """Pick a product's goods anew if its deliveries were edited, so that no one has to edit two sheets."""
    known, _ = known_part(instance, plan)
    excess: dict[tuple[int, str], float] = defaultdict(float)
    for shipment in known.shipments:
        excess[shipment.day, shipment.product] += shipment.quantity
    for route in known.routes:
        for product, quantity in (item for stop in route.stops for item in stop.deliveries.items()):
            excess[route.day, product] -= quantity
    edited = {product: None for (_, product), units in excess.items() if abs(units) > TOLERANCE}
    if not edited:
        return plan
    problems.notice(
        "sheet shipments", f"differs from the routes for {', '.join(edited)}; the oldest goods ship first"
    )
    repicked = [row for row in ship_oldest_first(instance, known).shipments if row.product in edited]
    return replace(plan, shipments=(*(row for row in plan.shipments if row.product not in edited), *repicked))
