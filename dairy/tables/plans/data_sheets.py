"""The tables of a plan's workbook. A column or sheet that the data gives no use for is left out."""

import datetime
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from dairy.diagnosis import Shortage
from dairy.evaluation.checker import check
from dairy.evaluation.measures import measure
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.quantities import Tally
from dairy.instance import Instance
from dairy.io.labels import clock_minutes, date_of
from dairy.replanning.changes import Change
from dairy.replanning.past import Annotations, Now
from dairy.replanning.pins import PREFIX
from dairy.tables.parsing.grid import Page
from dairy.tables.parsing.notices import Notice, NoticeKind
from dairy.tables.parsing.notices import Tally as InputTally
from dairy.tables.plans.sheets import ANNOTATIONS, EDITABLE, FIRST_DAY, FORMAT, LAST_DAY, NOW
from dairy.tables.plans.trips import Trip, best_before, has_clock

Rows = Iterable[Sequence[Any]]

_DUST = 1e-6
_DAY_COLUMNS = ("day", "made_day", "best_before")
_HOW_TO_EDIT = "To change the plan, edit timetable and routes, then check it. The other sheets do not follow."


def summary(
    outcome: Outcome, trips: Sequence[Trip], bound: float | None, notices: Sequence[Notice], now: Now
) -> Page:
    """The costs and totals."""
    instance = outcome.instance
    verdict, measures = check(instance, outcome.plan), measure(instance, outcome.plan)
    costs = verdict.costs
    left_out = any(notice.kind is NoticeKind.ORDER_LEFT_OUT for notice in notices)
    items = {
        "instance": instance.name,
        FIRST_DAY: date_of(instance, 1),
        LAST_DAY: date_of(instance, instance.days),
        NOW: now.stamp(instance) if now.day else None,
        "notices": f"{len(notices)}: see the sheet notices" if notices else None,
        "orders left out": "yes; the totals below do not count them" if left_out else None,
        "total cost": costs.total,
        "proven lower bound": bound,
        **{f"{name.replace('_', ' ')} cost": value for name, value in costs.as_dict().items()},
        "units ordered": instance.centers.demand.sum(),
        "units made": outcome.produced.sum(),
        "units delivered": outcome.delivered.sum(),
        "units short": outcome.unmet.sum(),
        "units written off": measures.waste,
        "units in store at the end": outcome.kept[-1].sum(),
        "fill rate, percent": 100 * measures.fill_rate,
        "overtime, minutes": outcome.overtime_minutes.sum(),
        "trips": len(trips),
        "km": None if instance.known_km is None else sum(trip.times.km for trip in trips),
        "duty, hours": sum(duty.minutes for duty in outcome.duties) / 60 if has_clock(outcome) else None,
    }
    rows = [[item, rounded(value)] for item, value in items.items() if value is not None]
    rows += [
        [
            f"total of {each.name}" + f", {each.unit}" * bool(each.unit),
            rounded(verdict.expressions[each.name]),
        ]
        for each in instance.expressions
        if not each.name.startswith(PREFIX)
    ]
    rows.append(["format", FORMAT])
    return Page("summary", ["item", "value"], rows, [_HOW_TO_EDIT, ""])


def input_page(tallies: Sequence[InputTally]) -> Page:
    """The totals to hold against the source."""
    rows = [[x.place, x.table, x.rows, rounded(x.quantity), x.unit, x.left_out or "used"] for x in tallies]
    return Page("input", ["source", "read_as", "rows", "quantity", "unit", "used_or_why_not"], rows)


def notice_page(notices: Sequence[Notice]) -> Page:
    """The reader's notices and the warnings about the plan, in the order given."""
    rows = [[str(notice.kind), notice.place, notice.text] for notice in notices]
    return Page("notices", ["kind", "where", "notice"], rows)


def tables(
    outcome: Outcome,
    trips: Sequence[Trip],
    shortages: Sequence[Shortage],
    changes: Sequence[Change] | None,
    notes: Annotations,
) -> list[Page]:
    """Every other table, in the workbook's order."""
    instance, unused = outcome.instance, _unused_columns(outcome, trips, notes)
    ledger = [row for row in outcome.ledger if row.on_hand > _DUST]
    wasted = [row for row in ledger if row.written_off > _DUST]
    shipments = sorted(outcome.plan.shipments, key=attrgetter("day"))
    sheets: dict[str, tuple[str, Rows | None]] = {
        "timetable": ("", _timetable(outcome, notes)),
        "routes": ("", _routes(trips, notes)),
        "trips": (
            "day vehicle trip load max_load cost departure return km stops_in_order",
            _trips(instance, trips),
        ),
        "stops": (
            "day vehicle trip stop center address opens closes arrival service_start departure km load",
            _stops(instance, trips),
        ),
        "loading": (
            "day vehicle trip product made_day quantity description cases best_before",
            _loading(instance, trips),
        ),
        "stock": (
            "day product made_day age_days on_hand shipped written_off kept",
            _fields(ledger, "day product made_day age on_hand shipped written_off kept"),
        ),
        "safety_stock": ("day product safety_stock kept below cost", _safety_stock(outcome) or None),
        "center_stock": ("day center product delivered ordered kept", _center_stock(outcome) or None),
        "waste": ("day product made_day quantity", _fields(wasted, "day product made_day written_off")),
        "shortages": (
            "day center product ordered short cost cause reason",
            _fields(shortages, "day center product ordered quantity cost cause.value reason"),
        ),
        "constraints": ("expression over day used min max unit outside cost", _constraints(outcome) or None),
        "changes": (
            "day what before now",
            None if changes is None else _fields(changes, "day subject before after"),
        ),
        "shipments": ("", _fields(shipments, "day product made_day quantity")),
    }
    return [
        _page(instance, name, header.split(), rows, unused)
        for name, (header, rows) in sheets.items()
        if rows is not None
    ]


def _unused_columns(outcome: Outcome, trips: Sequence[Trip], notes: Annotations) -> set[str]:
    instance = outcome.instance
    used = {
        "trip": (instance.vehicles.max_trips > 1).any() or any(trip.number > 1 for trip in trips),
        "departure return arrival service_start": has_clock(outcome),
        "opens closes": instance.centers.opens_minute.any()
        or np.isfinite(instance.centers.closes_minute).any(),
        "km": instance.known_km is not None,
        "not_before": bool(notes.times.lots),
        "leaves": bool(notes.times.trips),
        "address": any(instance.centers.address),
        "description": any(instance.products.description),
        "cases": (instance.products.case_size != 1).any(),
    }
    return {column for columns, is_used in used.items() if not is_used for column in columns.split()}


def _page(instance: Instance, name: str, header: list[str], rows: Rows, unused: Collection[str]) -> Page:
    hints: dict[str, str] = {}
    exact: Collection[str] = ()
    if sheet := EDITABLE.get(name):
        exact = [column.name for column in sheet.columns]
        hints = {column.name: column.hint for column in sheet.columns}
        hints |= dict.fromkeys(sheet.derived, "Follows from the rest; not read back.")
        header = sorted(hints, key=lambda heading: heading in ANNOTATIONS)

    def shown(heading: str, value: Any) -> Any:
        if heading in _DAY_COLUMNS:
            return date_of(instance, value)
        return value if heading in exact else rounded(value)

    kept = {at: heading for at, heading in enumerate(header) if heading not in unused}
    cells = [[shown(heading, row[at]) for at, heading in kept.items()] for row in rows]
    return Page(name, list(kept.values()), cells, [hints.get(heading, "") for heading in kept.values()])


def rounded(value: Any) -> Any:
    """A number to two decimals, unless it is small."""
    return round(float(value), 2 if abs(value) >= 0.1 else 6) if isinstance(value, float) else value


def clock(minutes: float) -> datetime.timedelta | None:
    """Minutes after midnight as a cell; empty for no limit."""
    return datetime.timedelta(minutes=round(min(minutes, 10**9))) if math.isfinite(minutes) else None


def description(instance: Instance, product: str) -> str:
    """What a product is called in full; empty if the data does not say."""
    return instance.products.description[instance.position["products"][product]]


def address(instance: Instance, center: str) -> str:
    """Where a center is; empty if the data does not say."""
    return instance.centers.address[instance.position["centers"][center]]


def case_size(instance: Instance, product: str) -> float:
    """The units in a case of a product; 0 if it has none."""
    size = float(instance.products.case_size[instance.position["products"][product]])
    return 0.0 if size == 1 else size


def _labels(instance: Instance, product: str, made_day: int, quantity: float) -> list[Any]:
    size = case_size(instance, product)
    cases = quantity / size if size else None
    return [description(instance, product), cases, best_before(instance, product, made_day)]


def _fields(records: Iterable[Any], names: str) -> Rows:
    return map(attrgetter(*names.split()), records)


def _timetable(outcome: Outcome, notes: Annotations) -> Iterator[list[Any]]:
    pinned = {(pin.day, pin.line, pin.product) for pin in notes.pins}
    instance, position = outcome.instance, 0
    for slot in outcome.slots:
        lot, position = slot.lot, 1 if slot.previous_family is None else position + 1
        changeover = slot.start - slot.changeover_minutes if slot.changes_family else math.inf
        times = (clock(clock_minutes(instance, minute)) for minute in (changeover, slot.start, slot.end))
        labels = _labels(instance, lot.product, lot.day, lot.quantity)
        key = lot.day, lot.line, lot.product
        marks = clock(clock_minutes(instance, notes.times.lots.get(key, math.inf))), "x" * (key in pinned)
        yield [lot.day, lot.line, position, lot.product, lot.quantity, *times, slot.family, *labels, *marks]


def _key(trip: Trip) -> tuple[int, str, int]:
    return trip.route.day, trip.route.vehicle, trip.number


def _routes(trips: Sequence[Trip], notes: Annotations) -> Iterator[list[Any]]:
    pinned = {(pin.day, pin.vehicle, pin.center) for pin in notes.pins}
    for trip in trips:
        leaves = clock(notes.times.trips.get(_key(trip), math.inf))
        for number, stop in enumerate(trip.route.stops, start=1):
            mark = "x" * ((trip.route.day, trip.route.vehicle, stop.center) in pinned)
            for delivery in stop.deliveries.items() or [(None, None)]:
                yield [*_key(trip), number, stop.center, *delivery, leaves, mark]


def _trips(instance: Instance, trips: Sequence[Trip]) -> Iterator[list[Any]]:
    for trip in trips:
        max_load = instance.vehicles.max_load[instance.position["vehicles"][trip.route.vehicle]]
        driving = clock(trip.times.departure), clock(trip.times.back), trip.times.km
        stops = " > ".join(stop.center for stop in trip.route.stops)
        yield [*_key(trip), trip.load, max_load, trip.cost, *driving, stops]


def _stops(instance: Instance, trips: Sequence[Trip]) -> Iterator[list[Any]]:
    opens, closes = instance.centers.opens_minute, instance.centers.closes_minute
    for trip in trips:
        for number, (stop, load) in enumerate(zip(trip.times.stops, trip.loads, strict=True), start=1):
            cell = trip.route.day - 1, instance.position["centers"][stop.center]
            times = map(clock, (opens[cell], closes[cell], stop.arrival, stop.start, stop.end))
            yield [*_key(trip), number, stop.center, address(instance, stop.center), *times, stop.km, load]


def _loading(instance: Instance, trips: Sequence[Trip]) -> Iterator[list[Any]]:
    for trip in trips:
        on_board: dict[tuple[str, int], float] = defaultdict(float)
        for goods in trip.goods:
            for lot, quantity in goods.items():
                on_board[lot] += quantity
        for lot in sorted(on_board, key=lambda lot: (instance.position["products"][lot[0]], lot[1])):
            yield [*_key(trip), *lot, on_board[lot], *_labels(instance, *lot, on_board[lot])]


def _constraints(outcome: Outcome) -> list[list[Any]]:
    return [
        [
            row.expression,
            row.over,
            row.days.stop,
            use.value,
            *limits,
            use.unit,
            use.excess * (not use.met),
            use.cost,
        ]
        for use in Tally(Outcome(outcome.instance, outcome.plan)).uses
        for row in [use.row]
        for limits in [[limit if math.isfinite(limit) else None for limit in (row.min, row.max)]]
    ]


def _safety_stock(outcome: Outcome) -> list[list[Any]]:
    products = outcome.instance.products
    columns = products.safety_stock, outcome.kept, outcome.below_safety
    return [
        [day + 1, products.name[at], *(column[day, at] for column in columns), cost]
        for day, at in np.argwhere(products.safety_stock > 0).tolist()
        for cost in [outcome.below_safety[day, at] * products.safety_cost[at]]
    ]


def _center_stock(outcome: Outcome) -> list[list[Any]]:
    instance, held = outcome.instance, outcome.center_stock.held
    columns = outcome.delivered, instance.centers.demand, held
    return [
        [day + 1, instance.centers.name[center], instance.products.name[product]]
        + [column[day, center, product] for column in columns]
        for day, center, product in np.argwhere(held > _DUST).tolist()
    ]
