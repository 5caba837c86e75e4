"""The tables by day: how busy each line and truck is, and each product's orders, output and stock."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dairy.evaluation.outcome import Outcome
from dairy.tables.plans.trips import Trip, has_clock
from experiments.report.naming import rough


class Load(NamedTuple):
    """The share of its limit that a line or truck uses on a day, with the figures behind it."""

    share: float
    detail: str


Loads = dict[str, list[Load | None]]
"""By name and day. None is a day off."""


def line_loads(outcome: Outcome) -> Loads:
    """The time on lots and changeovers, against the time from when the line is ready until it must end."""
    instance, busy = outcome.instance, defaultdict[tuple[int, str], float](float)
    for slot in outcome.slots:
        busy[slot.lot.day - 1, slot.lot.line] += slot.end - slot.start + slot.changeover_minutes
    room = instance.line_deadline - instance.ready_minute.min(axis=2)

    def load(minutes: float, available: float) -> Load | None:
        if available <= 0:
            return Load(1.0, f"{minutes / 60:.1f} h") if minutes else None
        return Load(
            minutes / available, f"{rough(minutes / 60)} of {rough(available / 60)} h" * (minutes > 0)
        )

    return {
        name: [load(busy[day, name], room.item(day, line)) for day in range(instance.days)]
        for line, name in enumerate(instance.lines.name)
    }


def truck_loads(outcome: Outcome, trips: Sequence[Trip]) -> Loads:
    """The load on the day's trips, against what those trips could carry."""
    instance, timed, by_day = (
        outcome.instance,
        has_clock(outcome),
        defaultdict[tuple[int, str], list[Trip]](list),
    )
    for trip in trips:
        by_day[trip.route.day - 1, trip.route.vehicle].append(trip)

    def load(own: Sequence[Trip], day: int, vehicle: int) -> Load | None:
        if not own:
            return Load(0.0, "") if instance.vehicles.max_trips[day, vehicle] else None
        room = len(own) * instance.vehicles.max_load.item(vehicle)
        detail = [*[f"{len(own)} trips"] * (len(own) > 1), *[f"{own[0].duty.minutes / 60:.1f} h"] * timed]
        return Load(sum(trip.load for trip in own) / room if room else 0.0, ", ".join(detail))

    return {
        name: [load(by_day[day, name], day, vehicle) for day in range(instance.days)]
        for vehicle, name in enumerate(instance.vehicles.name)
    }


class ProductRow(NamedTuple):
    """Each list has a figure for each day."""

    name: str
    ordered: list[float]
    short: list[float]
    made: list[float]
    stock: list[float]


def product_rows(outcome: Outcome, names: Mapping[str, str]) -> list[ProductRow]:
    """The products that are ordered, made or in stock."""
    instance = outcome.instance
    arrays = instance.centers.demand.sum(axis=1), outcome.unmet.sum(axis=1), outcome.produced, outcome.kept
    return [
        ProductRow(names[name], *(array[:, at].round(3).tolist() for array in arrays))
        for at, name in enumerate(instance.products.name)
        if any(array[:, at].any() for array in arrays)
    ]
