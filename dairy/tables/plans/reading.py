"""Reading a plan workbook back, edited or not. Whether the plan obeys the rules is the checker's matter."""

import datetime
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from dairy.errors import InputError
from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.checker import check, known_part
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.rules import TOLERANCE
from dairy.instance import Instance
from dairy.io.files import require_format
from dairy.io.labels import clock_minutes
from dairy.plan import Lot, Plan, Route, Shipment, Stop
from dairy.replanning.entries import Entry
from dairy.replanning.past import Annotations, Now, read_now
from dairy.replanning.times import Times
from dairy.tables.parsing.grid import Grid, Problems, fold, slug
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.notices import Notice, NoticeKind
from dairy.tables.parsing.rows import parse_table
from dairy.tables.parsing.schema import Table
from dairy.tables.parsing.spelling import Spelling
from dairy.tables.plans import data_sheets, edits
from dairy.tables.plans.made import take_made
from dairy.tables.plans.sheets import (
    BASE,
    CHECKSUMS,
    DERIVED,
    DRIVERS,
    EDITABLE,
    FIRST_DAY,
    FLOOR,
    FORMAT,
    LAST_DAY,
    NOW,
    ROUTES,
    SUMMARY,
)
from dairy.tables.plans.trips import trips_of

Values = dict[str, Any]

_PRINTOUT = re.compile(rf"({DRIVERS}|{FLOOR}|{BASE})(_\d+)?")
_READ_BACK = "Only timetable (up to quantity), routes, shipments, pins and the floor's Made are read back"
_REMEDIES = {
    "timetable": "Times follow from the position and quantity of each lot",
    **dict.fromkeys((FLOOR, BASE), "To change a lot, edit the sheet timetable"),
    **dict.fromkeys(
        (DRIVERS, "trips", "stops", "loading"), "To change a truck, a stop or a load, edit the sheet routes"
    ),
}


@dataclass(frozen=True)
class LoadedPlan:
    """A stored plan with what its file says of its days.

    Attributes:
        plan: The plan. If the file has dates, its days are numbered as the instance's.
        dated: Whether the file has dates.
        days: The days that the plan was made for, numbered like the plan's; None if the file does not say.
        notices: What was ignored or mended. Each has been logged as a warning too.
        annotations: What has happened, true times, marked pins, and what the floor has made.
    """

    plan: Plan
    dated: bool = False
    days: range | None = None
    notices: tuple[Notice, ...] = ()
    annotations: Annotations = field(default_factory=Annotations)


def read_plan_workbook(path: Path, instance: Instance) -> Plan:
    """The plan at the cost that the checker gives it."""
    return load_plan_workbook(path, instance).plan


def load_plan_workbook(path: Path, instance: Instance) -> LoadedPlan:
    """Read a plan's workbook of any version, and name each edit that is not read.

    Args:
        path: The `.xlsx` file.
        instance: The data that its dates and spellings are matched to.

    Returns:
        The plan at the cost that the checker gives it, with its days and the notices.

    Raises:
        InputError: With the sheet, row and column of each cell that cannot be read.
    """
    from dairy.tables.parsing.workbook import read_workbook  # Its library is slow to import.

    found = read_workbook(path, _is_ours)
    try:
        return _load(found, instance, Problems())
    except InputError as error:
        raise error.within(path) from None


def _is_ours(title: str) -> bool:
    name = slug(title)
    return name in (SUMMARY.name, CHECKSUMS, *EDITABLE, *DERIVED) or bool(_PRINTOUT.fullmatch(name))


def _load(found: Mapping[str, Grid], instance: Instance, problems: Problems) -> LoadedPlan:
    grids = {slug(title): grid for title, grid in found.items() if _is_ours(title)}
    summary = _summary(grids.get(SUMMARY.name))
    require_format({"format": fold(summary.get("format", FORMAT))}, FORMAT)
    names = {group: NameList("", known, open_ended=True) for group, known in instance.position.items()}
    read = [grids[name] for name in EDITABLE if name in grids]
    tables = []
    for name, sheet in EDITABLE.items():
        if name in grids:
            tables.append(parse_table(sheet, Spelling(grids[name], read), names, problems))
        elif sheet.required:
            problems.refuse(f"sheet {name}", "is missing")
    days = [row.values.get("day") for table in filter(None, tables) for row in table.rows]
    dated = any(isinstance(day, datetime.date) for day in (*days, summary.get(FIRST_DAY)))
    rows = {table.sheet.name: list(_complete_rows(table, instance, problems)) for table in tables if table}
    made_for = _days(summary, instance)
    made: list[Entry] = []
    for name in (name for name in grids if _PRINTOUT.fullmatch(name) and name.startswith(FLOOR)):
        grids[name], entered = take_made(
            grids[name], instance, made_for or range(1, instance.days + 1), problems
        )
        made += entered
    notes = Annotations(_now(summary, instance, problems), _times(instance, rows), _pins(rows), tuple(made))
    problems.raise_any()
    plan = _follow_deliveries(instance, _plan(instance, defaultdict(list, rows)), problems)
    for grid in (grid for title, grid in found.items() if not _is_ours(title)):
        problems.notice(grid.place, f"unknown sheet, ignored. {_READ_BACK}", NoticeKind.NOT_READ)
    _name_ignored_edits(grids, instance, plan, problems)
    plan = replace(plan, cost=check(instance, plan).cost)
    return LoadedPlan(plan, dated, made_for, tuple(problems.notices), notes)


def _summary(grid: Grid | None) -> Values:
    return {fold(cells[0]): cells[1] for _, cells in (grid.rows if grid else ()) if any(cells[1:2])}


def _days(summary: Values, instance: Instance) -> range | None:
    first, last = summary.get(FIRST_DAY), summary.get(LAST_DAY)
    if isinstance(first, datetime.date) and isinstance(last, datetime.date) and instance.start_date:
        before = instance.start_date.toordinal() - 1
        return range(first.toordinal() - before, last.toordinal() - before + 1)
    return range(1, int(last) + 1) if isinstance(last, int | float) else None


def _now(summary: Values, instance: Instance, problems: Problems) -> Now:
    try:
        return read_now(str(summary[NOW]), instance) if NOW in summary else Now()
    except ValueError as error:
        problems.refuse(f"sheet summary, {NOW}", str(error))
        return Now()


def _times(instance: Instance, rows: Mapping[str, list[Values]]) -> Times:
    return Times(
        {
            (row["day"], row["line"], row["product"]): row["not_before"] - clock_minutes(instance, 0)
            for row in rows.get("timetable", ())
            if "not_before" in row
        },
        {
            (row["day"], row["vehicle"], int(row.get("trip", 1))): row["leaves"]
            for row in rows.get("routes", ())
            if "leaves" in row
        },
    )


def _pins(rows: Mapping[str, list[Values]]) -> tuple[Entry, ...]:
    keys = {
        "timetable": ("place", "day", "line", "product", "quantity"),
        "routes": ("place", "day", "vehicle", "center"),
    }
    return tuple(
        Entry(**{key: row[key] for key in keys[name]})
        for name in keys
        for row in rows.get(name, ())
        if row.get("pinned")
    )


def _plan(instance: Instance, rows: Mapping[str, list[Values]]) -> Plan:
    lots = sorted(rows["timetable"], key=lambda row: row.get("position", math.inf))
    return Plan(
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


def _name_ignored_edits(
    grids: Mapping[str, Grid], instance: Instance, plan: Plan, problems: Problems
) -> None:
    if CHECKSUMS in grids:
        written, verdict = edits.read_checksums(grids[CHECKSUMS]), "this edit is ignored"
    else:
        written = _expected_checksums(grids, instance, plan)
        verdict = "edited or out of date, and ignored"
        if grids.keys() - {SUMMARY.name, *EDITABLE}:
            text = f"it keeps no checksums, so not every edit can be found. {_READ_BACK}; the rest is ignored"
            problems.notice("the plan's workbook", text, NoticeKind.NOT_READ)
    for name, checksums in written.items():
        if grid := grids.get(slug(name)):
            remedy = _REMEDIES.get(name.split()[0], _READ_BACK)
            for place in edits.edited_places(name, grid, checksums):
                problems.notice(f"{grid.place}, {place}", f"{verdict}. {remedy}", NoticeKind.NOT_READ)


def _expected_checksums(
    grids: Mapping[str, Grid], instance: Instance, plan: Plan
) -> dict[str, edits.Checksums]:
    """For a workbook without checksums, as in version 1: those of the instructions that follow from it."""
    if known_part(instance, plan)[1]:
        return {}
    outcome = Outcome(instance, plan)
    return {
        page.name: edits.of_table(page, columns=grids[page.name].rows[0][1])
        for page in data_sheets.tables(outcome, trips_of(outcome), (), None, Annotations())
        if page.name in ("timetable", "trips", "loading") and page.name in grids and grids[page.name].rows
    }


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
        yield row.values | {"place": f"{table.place}, row {row.number}"}


def _routes(rows: list[Values]) -> Iterator[Route]:
    duties: dict[tuple[int, str], list[Values]] = defaultdict(list)
    for row in rows:
        duties[row["day"], row["vehicle"]].append(row)
    for (day, vehicle), duty in duties.items():
        numbered = {row["center"]: row["trip"] for row in reversed(duty) if "trip" in row}
        trips: dict[float, list[Values]] = defaultdict(list)
        for row in duty:
            trips[row.get("trip", numbered.get(row["center"], 1))].append(row)
        yield from (Route(day, vehicle, _stops(trips[number])) for number in sorted(trips))


def _stops(trip: list[Values]) -> tuple[Stop, ...]:
    numbered = {row["center"]: row["stop"] for row in trip if "stop" in row}
    stops: dict[tuple[float, str], dict[str, float]] = {}
    for row in trip:
        left = stops.setdefault((row.get("stop", numbered.get(row["center"], math.inf)), row["center"]), {})
        if "product" in row:
            left[row["product"]] = left.get(row["product"], 0.0) + row["quantity"]
    return tuple(Stop(stop[1], stops[stop]) for stop in sorted(stops, key=lambda stop: stop[0]))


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
