"""The plan workbook: the sheets for the floor and the drivers."""

import datetime
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from typing import Any

from dairy.diagnosis import Shortage, explain_shortages
from dairy.evaluation.checker import check
from dairy.evaluation.costs import transport_cost
from dairy.evaluation.measures import measure
from dairy.evaluation.outcome import Outcome
from dairy.instance import Instance
from dairy.io.files import FilePath
from dairy.io.labels import clock_minutes, date_of
from dairy.plan import Plan
from dairy.scenarios.changes import Change
from dairy.tables.parsing.grid import Page
from dairy.tables.parsing.schema import Sheet
from dairy.tables.plans.reading import FORMAT, ROUTES, SHIPMENTS, TIMETABLE

Rows = Iterator[list[Any]]

_HOW_TO_EDIT = "To change the plan, edit timetable and routes, then check it. The other sheets do not follow."


def write_plan_workbook(
    instance: Instance,
    plan: Plan,
    path: FilePath,
    *,
    bound: float | None = None,
    shortages: Sequence[Shortage] | None = None,
    changes: Sequence[Change] | None = None,
) -> None:
    """Write a valid plan, with the proven `bound` and the `changes` from an earlier plan if there are any."""
    from dairy.tables.parsing.writer import write_workbook  # XlsxWriter is slow to import

    plan = replace(plan, routes=tuple(sorted(plan.routes, key=lambda route: route.day)))
    outcome = Outcome(instance, plan)
    shortages = explain_shortages(instance, plan) if shortages is None else shortages
    ledger = [row for row in outcome.ledger if row.on_hand > 1e-6]
    wasted = [row for row in ledger if row.written_off > 1e-6]
    tables = {
        "trips": ("day vehicle load max_load cost stops_in_order", _trips(outcome)),
        "loading": ("day vehicle product made_day quantity", _loading(plan)),
        "stock": (
            "day product made_day age_days on_hand shipped written_off kept",
            _fields(ledger, "day product made_day age on_hand shipped written_off kept"),
        ),
        "waste": ("day product made_day quantity", _fields(wasted, "day product made_day written_off")),
        "shortages": (
            "day center product ordered short cost cause reason",
            _fields(shortages, "day center product ordered quantity cost cause.value reason"),
        ),
    }
    if changes is not None:
        tables["changes"] = "day what before now", _fields(changes, "day subject before after")
    shipments = _fields(sorted(plan.shipments, key=attrgetter("day")), "day product made_day quantity")
    pages = [
        _editable(TIMETABLE, _timetable(outcome)),
        _editable(ROUTES, _routes(plan)),
        *(Page(name, header.split(), list(map(_rounded, rows))) for name, (header, rows) in tables.items()),
        _editable(SHIPMENTS, shipments),
    ]
    summary = Page(
        "summary", ["item", "value"], list(map(_rounded, _summary(outcome, bound))), [_HOW_TO_EDIT, ""]
    )
    write_workbook(Path(path), [summary, *(_with_dates(instance, page) for page in pages)])


def _fields(records: Iterable[Any], names: str) -> Rows:
    return map(list, map(attrgetter(*names.split()), records))


def _editable(sheet: Sheet, rows: Rows) -> Page:
    hints = [column.hint for column in sheet.columns]
    hints += ["Follows from the rest; not read back."] * len(sheet.derived)
    return Page(sheet.name, [*(column.name for column in sheet.columns), *sheet.derived], list(rows), hints)


def _rounded(row: list[Any]) -> list[Any]:
    return [
        round(float(value), 2 if abs(value) >= 0.1 else 6) if isinstance(value, float) else value
        for value in row
    ]


def _with_dates(instance: Instance, page: Page) -> Page:
    days = {at for at, heading in enumerate(page.header) if heading in ("day", "made_day")}
    return replace(
        page,
        rows=[
            [date_of(instance, cell) if at in days else cell for at, cell in enumerate(row)]
            for row in page.rows
        ],
    )


def _summary(outcome: Outcome, bound: float | None) -> Rows:
    instance, plan = outcome.instance, outcome.plan
    costs, measures = check(instance, plan).costs, measure(instance, plan)
    items: Mapping[str, Any] = {
        "instance": instance.name,
        "total cost": costs.total,
        **({} if bound is None else {"proven lower bound": bound}),
        **{f"{name} cost": value for name, value in costs.as_dict().items()},
        "units ordered": instance.centers.demand.sum(),
        "units made": outcome.produced.sum(),
        "units delivered": outcome.delivered.sum(),
        "units short": outcome.unmet.sum(),
        "units written off": measures.waste,
        "fill rate, percent": 100 * measures.fill_rate,
        "overtime, minutes": outcome.overtime_minutes.sum(),
        "format": FORMAT,
    }
    return (list(item) for item in items.items())


def _timetable(outcome: Outcome) -> Rows:
    def clock(minute: float) -> datetime.timedelta:
        return datetime.timedelta(minutes=min(round(clock_minutes(outcome.instance, minute)), 10**9))

    position = 0
    for slot in outcome.slots:
        lot, position = slot.lot, 1 if slot.previous_family is None else position + 1
        changeover = clock(slot.start - slot.changeover_minutes) if slot.changes_family else None
        times = changeover, clock(slot.start), clock(slot.end)
        yield [lot.day, lot.line, position, lot.product, lot.quantity, *times, slot.family]


def _routes(plan: Plan) -> Rows:
    for route in plan.routes:
        for number, stop in enumerate(route.stops, start=1):
            for delivery in stop.deliveries.items() or [(None, None)]:
                yield [route.day, route.vehicle, number, stop.center, *delivery]


def _trips(outcome: Outcome) -> Rows:
    vehicles = outcome.instance.vehicles
    for route in outcome.plan.routes:
        vehicle = outcome.instance.position["vehicles"][route.vehicle]
        cost = vehicles.fixed_cost[vehicle] + transport_cost(outcome.instance, route)
        stops = " > ".join(stop.center for stop in route.stops)
        yield [route.day, route.vehicle, route.load, vehicles.max_load[vehicle], cost, stops]


def _loading(plan: Plan) -> Rows:
    """What goes on each truck, with the day's shipments dealt out oldest first."""
    picked: dict[tuple[int, str], deque[tuple[int, float]]] = defaultdict(deque)
    for shipment in sorted(plan.shipments, key=lambda shipment: shipment.made_day):
        picked[shipment.day, shipment.product].append((shipment.made_day, shipment.quantity))
    for route in plan.routes:
        for product in dict.fromkeys(product for stop in route.stops for product in stop.deliveries):
            need = sum(stop.deliveries.get(product, 0) for stop in route.stops)
            pile = picked[route.day, product]
            while need > 1e-6 and pile:
                made_day, on_hand = pile.popleft()
                yield [route.day, route.vehicle, product, made_day, min(need, on_hand)]
                if on_hand > need + 1e-6:
                    pile.appendleft((made_day, on_hand - need))
                need -= on_hand
