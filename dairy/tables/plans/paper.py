"""The pages to hand out: one for each truck and day, each line and day, and each day of the process room."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.timetable import Slot
from dairy.instance import Instance
from dairy.io.labels import amount_text, clock_minutes, clock_text, date_of
from dairy.replanning.entries import Labels
from dairy.tables.plans.data_sheets import address, case_size, description, rounded
from dairy.tables.plans.printing import FIGURE, HEADING, SECTION, TEXT, TOTAL, WIDTH, Block, Cell, Form, Row
from dairy.tables.plans.sheets import MADE
from dairy.tables.plans.trips import Goods, Trip, best_before, has_clock

_DATE_SPAN, _LEAST_NAME_SPAN, _MOST_NAME_SPAN = 3, 8, 12


class _Field(NamedTuple):
    """A column of a printed table. Text fields share the width that the others leave, by their `span`."""

    heading: str
    span: int
    values: Sequence[Any]
    is_text: bool = False
    always: bool = False


def driver_forms(outcome: Outcome, trips: Sequence[Trip], labels: Labels) -> list[Form]:
    """For each truck and day: the stops of each trip, and then the goods in the order of loading."""
    instance, timed, forms = outcome.instance, has_clock(outcome), []
    for (day, vehicle), group in groupby(trips, lambda trip: (trip.route.day, trip.route.vehicle)):
        own = list(group)
        blocks = [_stops(instance, trip, timed, labels) for trip in own]
        blocks += [*_notes(own, labels), *_goods(instance, own, labels.unit)]
        forms.append(Form(f"Truck {vehicle}, {_day(instance, day)}", blocks))
    return forms


def floor_forms(outcome: Outcome) -> list[Form]:
    """For each line and day: the lots in running order."""
    instance = outcome.instance
    return [
        Form(floor_title(instance, day, line), [_lots(instance, list(slots))])
        for (day, line), slots in groupby(outcome.slots, lambda slot: (slot.lot.day, slot.lot.line))
    ]


def floor_title(instance: Instance, day: int, line: str) -> str:
    return f"Line {line}, {_day(instance, day)}"


def base_forms(outcome: Outcome, labels: Labels) -> list[Form]:
    """For each day: the base to make by recipe, and when each line draws on it."""
    instance = outcome.instance
    per_unit, unit = _base_per_unit(instance, labels)
    by_day = groupby(outcome.slots, lambda slot: slot.lot.day)
    return [
        Form(f"Base to make, {_day(instance, day)}", _base(instance, list(slots), per_unit, unit))
        for day, slots in by_day
    ]


def _base_per_unit(instance: Instance, labels: Labels) -> tuple[dict[str, float], str]:
    """What a unit of each product takes of its batch, in kg wherever the data allows."""
    names, given = instance.products.name, instance.products.base_per_unit.tolist()
    weighed = all(name in labels.kg_per_unit for name in names)
    if weighed and set(given) == {1.0}:
        return dict(labels.kg_per_unit), "kg"
    in_kg = weighed and np.allclose(given, [labels.kg_per_unit[name] for name in names])
    unit = "kg" if in_kg else (labels.unit or "units") if set(given) == {1.0} else "the measure of batches"
    return dict(zip(names, given, strict=True)), unit


def _base(instance: Instance, slots: Sequence[Slot], per_unit: dict[str, float], unit: str) -> list[Block]:
    def time(minute: float) -> str:
        return clock_text(clock_minutes(instance, minute))

    def amount(some: Sequence[Slot]) -> str:
        total = sum(slot.lot.quantity * per_unit[slot.lot.product] for slot in some)
        return amount_text(math.ceil(total - 1e-6) if total > 9 else total)

    batches: dict[str, list[Slot]] = defaultdict(list)
    for slot in sorted(slots, key=lambda slot: slot.start):
        batches[instance.families.recipe[instance.position["families"][slot.family]]].append(slot)
    overview = _table(
        f"Batches in {unit}, in the order in which they are needed",
        [
            _Field("Recipe", 8, list(batches), is_text=True),
            _Field("Ready by", 4, [time(own[0].start) for own in batches.values()]),
            _Field("Used up by", 4, [time(max(slot.end for slot in own)) for own in batches.values()]),
            _Field("Amount", 5, [amount(own) for own in batches.values()]),
            _Field("Done", 5, [None] * len(batches), always=True),
        ],
    )
    drawn = [(recipe, slot) for recipe, own in batches.items() for slot in own]
    draws = _table(
        f"What the lines draw, in {unit}",
        [
            _Field("Recipe", 5, [recipe for recipe, _ in drawn], is_text=True),
            _Field("From", 3, [time(slot.start) for _, slot in drawn]),
            _Field("To", 3, [time(slot.end) for _, slot in drawn]),
            _Field("Line", 6, [slot.lot.line for _, slot in drawn], is_text=True),
            _Field("Product", 10, [_named(instance, slot.lot.product) for _, slot in drawn], is_text=True),
            _Field("Amount", 4, [amount([slot]) for _, slot in drawn]),
        ],
    )
    return [overview, draws]


def _named(instance: Instance, product: str) -> str:
    return "  ".join(filter(None, (product, description(instance, product))))


def in_cases(quantity: float, size: float) -> float | str:
    """Whole cases, with any loose units after a plus sign, as in `3+2`. Without a case size: the units."""
    if not size:
        return rounded(quantity)
    cases = math.floor((quantity + 0.005) / size)
    loose = quantity - cases * size
    return cases if loose < 0.005 else f"{cases}+{amount_text(loose)}"


def _day(instance: Instance, day: int) -> str:
    date = date_of(instance, day)
    return f"day {day}" if isinstance(date, int) else f"{date:%A} {date.day} {date:%B %Y}"


def _best_before(instance: Instance, product: str, made_day: int) -> str:
    date = date_of(instance, best_before(instance, product, made_day))
    return f"day {date}" if isinstance(date, int) else date.isoformat()


def _table(title: str, fields: Sequence[_Field]) -> Block:
    """Fields without any value are left out."""
    fields = [field for field in fields if field.always or any(field.values)]
    spans = [field.span for field in fields]
    texts = [at for at, field in enumerate(fields) if field.is_text]
    for turn in range(WIDTH - sum(spans)):
        spans[texts[-1 - turn % len(texts)]] += 1
    headings = [Cell(field.heading, span, HEADING) for field, span in zip(fields, spans, strict=True)]
    rows: list[Row] = [
        [
            Cell(value, span, TEXT if field.is_text else FIGURE)
            for value, field, span in zip(values, fields, spans, strict=True)
        ]
        for values in zip(*(field.values for field in fields), strict=True)
    ]
    return Block([[Cell(title, WIDTH, SECTION)], headings], rows)


def _stops(instance: Instance, trip: Trip, timed: bool, labels: Labels) -> Block:
    times, stops, measured = trip.times, trip.times.stops, instance.known_km is not None
    max_load = instance.vehicles.max_load[instance.position["vehicles"][trip.route.vehicle]]
    facts = [
        *[f"leave {clock_text(times.departure)}, back {clock_text(times.back)}"] * timed,
        *[f"{times.km:,.0f} km"] * measured,
        f"load {amount_text(trip.load)} of {amount_text(max_load)} {labels.load_unit}".rstrip(),
    ]
    return _table(
        f"Trip {trip.number}: {', '.join(facts)}",
        [
            _Field("Stop", 1, range(1, len(stops) + 1)),
            _Field("Center", 4, [stop.center for stop in stops], is_text=True),
            _Field(
                "Address",
                10,
                [_name_and_address(instance, stop.center, labels) for stop in stops],
                is_text=True,
            ),
            _Field("Window", 4, [_window(instance, trip.route.day, stop.center) for stop in stops]),
            _Field("Arrive", 2, [clock_text(stop.arrival) * timed for stop in stops]),
            _Field("Leave", 2, [clock_text(stop.end) * timed for stop in stops]),
            _Field("km", 2, [round(stop.km) for stop in stops]),
            _Field("Load", 2, [rounded(load) for load in trip.loads]),
            _Field("Received by", 4, [None] * len(stops), always=True),
        ],
    )


def _name_and_address(instance: Instance, center: str, labels: Labels) -> str:
    name, where = labels.center_names.get(center, ""), address(instance, center)
    return where if name in where else ", ".join(filter(None, (name, where)))


def _notes(trips: Sequence[Trip], labels: Labels) -> list[Block]:
    """The order numbers, phone numbers and instructions of the stops that have any."""
    rows = [
        (f"{trip.number}.{number}" if len(trips) > 1 else number, stop.center, *notes)
        for trip in trips
        for number, stop in enumerate(trip.route.stops, start=1)
        for orders in [", ".join(labels.order_numbers.get((trip.route.day, stop.center), ()))]
        if any(notes := (orders, labels.phones.get(stop.center), labels.instructions.get(stop.center)))
    ]
    if not rows:
        return []
    stops, centers, numbers, phones, instructions = zip(*rows, strict=True)
    fields = [
        _Field("Stop", 2, stops),
        _Field("Center", 4, centers, is_text=True),
        _Field("Order numbers", 7, numbers, is_text=True),
        _Field("Phone", 6, phones),
        _Field("Instructions", 15, instructions, is_text=True),
    ]
    return [_table("Orders and contacts", fields)]


def _window(instance: Instance, day: int, center: str) -> str:
    cell = day - 1, instance.position["centers"][center]
    opens, closes = instance.centers.opens_minute[cell], instance.centers.closes_minute[cell]
    if math.isinf(closes):
        return f"from {clock_text(opens)}" if opens else ""
    return f"{clock_text(opens)}-{clock_text(closes)}"


class _Pile(NamedTuple):
    """A column of the table of goods: those of one stop, or of a whole trip."""

    trip: int
    heading: str
    goods: Goods
    is_total: bool = False


def _goods(instance: Instance, trips: Sequence[Trip], unit: str) -> Iterator[Block]:
    """A row for each product and best-before date, and a column for each stop, the last stop first."""
    piles = [pile for trip in trips for pile in _piles(trip) if pile.goods]
    if not piles:
        return
    lots = {lot for pile in piles for lot in pile.goods}
    cased = any(case_size(instance, product) for product, _ in lots)
    longest = max(
        len(str(in_cases(quantity, case_size(instance, product))).removesuffix(".0"))
        for pile in piles
        if not pile.is_total
        for (product, _), quantity in pile.goods.items()
    )
    loose = "kg" if unit == "kg" else "units"
    unit = f"cases (3+2 is 3 cases and 2 {loose})" if cased else loose
    title = f"Goods in {unit}. Load from left to right: the last stop goes in first."
    narrow = min(math.ceil(longest / 3.5), 3)
    room = WIDTH - _LEAST_NAME_SPAN - _DATE_SPAN - cased
    block: list[tuple[_Pile, int]] = []
    for pile in piles:
        span = max(narrow, 2) if pile.is_total else narrow
        # A trip that does not fit beside those before it begins a new table.
        needed = span + narrow * len(trips[pile.trip - 1].goods) * pile.is_total
        if block and sum(taken for _, taken in block) + needed > room:
            yield _goods_block(instance, title, block, cased)
            title, block = "Goods, continued", []
        block.append((pile, span))
    yield _goods_block(instance, title, block, cased)


def _piles(trip: Trip) -> list[_Pile]:
    stops = [_Pile(trip.number, str(number), goods) for number, goods in enumerate(trip.goods, start=1)]
    lots = {lot for goods in trip.goods for lot in goods}
    total = {lot: sum(goods.get(lot, 0.0) for goods in trip.goods) for lot in lots}
    return [_Pile(trip.number, "All", total, is_total=True), *reversed(stops)]


def _goods_block(instance: Instance, title: str, piles: Sequence[tuple[_Pile, int]], cased: bool) -> Block:
    name_span = min(WIDTH - _DATE_SPAN - cased - sum(span for _, span in piles), _MOST_NAME_SPAN)
    labels = [("Product", name_span), ("Best before", _DATE_SPAN), *[("Case", 1)] * cased]
    over = [Cell(None, sum(span for _, span in labels), HEADING)] + [
        Cell(f"Trip {trip}: stop", sum(span for _, span in group), HEADING)
        for trip, group in groupby(piles, lambda entry: entry[0].trip)
    ]
    headings = [Cell(text, span, HEADING) for text, span in (*labels, *((p.heading, s) for p, s in piles))]

    def row(product: str, made_day: int) -> Row:
        size, lot = case_size(instance, product), (product, made_day)
        return [
            Cell(_named(instance, product), name_span, TEXT),
            Cell(_best_before(instance, product, made_day), _DATE_SPAN),
            *[Cell(size or "units")] * cased,
            *(
                Cell(
                    in_cases(pile.goods[lot], size) if lot in pile.goods else None,
                    span,
                    TOTAL if pile.is_total else FIGURE,
                )
                for pile, span in piles
            ),
        ]

    lots = {lot for pile, _ in piles for lot in pile.goods}
    in_order = sorted(lots, key=lambda lot: (instance.position["products"][lot[0]], lot[1]))
    return Block([[Cell(title, WIDTH, SECTION)], over, headings], [row(*lot) for lot in in_order])


def _lots(instance: Instance, slots: Sequence[Slot]) -> Block:
    def time(minute: float) -> str:
        return clock_text(clock_minutes(instance, minute))

    lots = [slot.lot for slot in slots]
    sizes = [case_size(instance, lot.product) for lot in lots]
    cases = [in_cases(lot.quantity, size) if size else None for lot, size in zip(lots, sizes, strict=True)]
    changeovers = [time(slot.start - slot.changeover_minutes) * slot.changes_family for slot in slots]
    units = amount_text(sum(lot.quantity for lot in lots))
    return _table(
        f"From {time(slots[0].start)} to {time(slots[-1].end)}, {units} units. Under Made, enter the units "
        "that were really made.",
        [
            _Field("Lot", 1, range(1, len(lots) + 1)),
            _Field("Product", 3, [lot.product for lot in lots], is_text=True),
            _Field("Description", 6, [description(instance, lot.product) for lot in lots], is_text=True),
            _Field("Changeover", 4, changeovers),
            _Field("Start", 2, [time(slot.start) for slot in slots]),
            _Field("End", 2, [time(slot.end) for slot in slots]),
            _Field("Units", 3, [rounded(lot.quantity) for lot in lots], always=True),
            _Field("Cases", 3, cases),
            _Field("Best before", 4, [_best_before(instance, lot.product, lot.day) for lot in lots]),
            _Field(MADE, 3, [None] * len(lots), always=True),
        ],
    )
