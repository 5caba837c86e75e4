"""What one more hour on a line, or one more truck, would be worth to a plan.

Each figure prices the shortages that the limit is shown to cause, at their cost less that of making and
bringing the goods. It is an estimate for this plan; `plan what-if` searches again.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dairy import Cause, Shortage
from dairy.evaluation.outcome import Outcome
from dairy.tables.plans.trips import Trip
from experiments.report.loads import Loads

_HOUR = 60.0
_FULL = 0.95
_OF_THE_FLEET = (Cause.TRUCK_FULL, Cause.NO_TRIP_LEFT, Cause.NO_DUTY_TIME, Cause.TRUCK_OFF)


class Bottleneck(NamedTuple):
    """A limit, how near the plan is to it, and the `worth` of the `remedy` on its best `day`."""

    limit: str
    state: str
    remedy: str
    day: int | None
    worth: float


def bottlenecks(
    outcome: Outcome, shortages: Sequence[Shortage], trips: Sequence[Trip], lines: Loads, first_day: int
) -> list[Bottleneck]:
    """Each line that runs, the working day and the fleet, the most valuable first. Past days are left out."""
    days = range(first_day - 1, outcome.instance.days)
    found = [
        *_lines(outcome, shortages, lines, days),
        *_overtime(outcome, days),
        *_fleet(outcome, shortages, trips, days),
    ]
    return sorted(found, key=lambda each: -each.worth)


def _best_use(room: float, uses: Iterable[tuple[float, float]]) -> float:
    """The gain from filling the room best. Each use is its gain for a unit of room, and its size."""
    gain = 0.0
    for rate, size in sorted(uses, reverse=True):
        gain, room = gain + max(rate, 0) * min(size, room), max(room - size, 0)
    return gain


def _margin(outcome: Outcome, shortage: Shortage) -> float:
    product = outcome.instance.position["products"][shortage.product]
    return shortage.cost / shortage.quantity - outcome.instance.products.unit_cost.item(product)


def _on_best_day(limit: str, state: str, remedy: str, worth: dict[int, float]) -> Bottleneck:
    day = max(worth, key=worth.__getitem__, default=None)
    if day is None or worth[day] < 0.005:
        return Bottleneck(limit, state, remedy, None, 0.0)
    return Bottleneck(limit, state, remedy, day + 1, worth[day])


def _lines(
    outcome: Outcome, shortages: Sequence[Shortage], loads: Loads, days: range
) -> Iterator[Bottleneck]:
    instance, position = outcome.instance, outcome.instance.position
    held_back = [each for each in shortages if each.cause is Cause.LINES_FULL]
    for line, name in enumerate(instance.lines.name):
        shares = {day: load.share for day in days if (load := loads[name][day])}
        if not any(shares.values()):
            continue
        worth = {}
        for day in shares:
            uses = [
                (_margin(outcome, each) * rate, each.quantity / rate)
                for each in held_back
                for product in [position["products"][each.product]]
                if (rate := instance.lines.rate.item(line, product))
                if day in instance.making_days(each.day - 1, product, position["centers"][each.center])
            ]
            is_late = instance.line_deadline[day, line] >= instance.calendar.regular_minutes[day]
            wage = instance.calendar.overtime_cost.item(day) * is_late
            worth[day] = _best_use(_HOUR, ((gain - wage, minutes) for gain, minutes in uses))
        full = sum(share >= _FULL for share in shares.values())
        state = (
            f"full on {full} of {len(shares)} days" if full else f"at most {max(shares.values()):.0%} busy"
        )
        yield _on_best_day(f"Line {name}", state, "one more hour", worth)


def _overtime(outcome: Outcome, days: range) -> Iterator[Bottleneck]:
    minutes, cost = outcome.overtime_minutes, outcome.instance.calendar.overtime_cost
    if worth := {day: min(minutes.item(day), _HOUR) * cost.item(day) for day in days if minutes[day] >= 0.5}:
        state = (
            f"{minutes[days.start :].sum() / 60:.1f} h of overtime, on {len(worth)} "
            f"day{'s' * (len(worth) > 1)}"
        )
        yield _on_best_day("Regular working time", state, "one more hour", worth)


def _fleet(
    outcome: Outcome, shortages: Sequence[Shortage], trips: Sequence[Trip], days: range
) -> Iterator[Bottleneck]:
    instance, fleet = outcome.instance, outcome.instance.vehicles
    out = np.bincount([duty.day - 1 for duty in outcome.duties], minlength=instance.days)
    if not out[days.start :].any():
        return
    largest, worth = int(fleet.max_load.argmax()), {}
    day_on_the_road = sum(trip.cost for trip in trips) / len(outcome.duties)
    for day in days:
        uses = [
            (_margin(outcome, each) / load, each.quantity * load)
            for each in shortages
            if each.day == day + 1 and each.cause in _OF_THE_FLEET
            for load in [instance.products.load_per_unit.item(instance.position["products"][each.product])]
        ]
        room = fleet.max_load.item(largest) * max(fleet.max_trips.item(day, largest), 1)
        worth[day] = _best_use(room, uses) - day_on_the_road
    available = (fleet.max_trips > 0).sum(axis=1)
    full = sum(bool(0 < available[day] <= out[day]) for day in days)
    state = (
        f"all out on {full} of {len(days)} days"
        if full
        else f"at most {out[days.start :].max()} of {len(fleet.name)} out"
    )
    yield _on_best_day("Trucks", state, "one more truck", worth)
