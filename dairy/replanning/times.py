"""The true times of a day that was planned again while it was under way.

The model starts each lot as early as it can, and each truck when its duty is shortest. Work that was added at
11:00 cannot begin at 09:00, so such a plan carries the times that differ.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from dairy.evaluation.duty import Duty, TripTimes
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.timetable import Slot

_HALF_A_MINUTE = 0.5


@dataclass(frozen=True)
class Times:
    """When lots and trips begin.

    Attributes:
        lots: By day, line and product: the start of its changeover, in minutes from the start of the shift.
        trips: By day, vehicle and the trip's number from 1: its departure, in minutes from midnight.
    """

    lots: Mapping[tuple[int, str, str], float] = field(default_factory=dict)
    trips: Mapping[tuple[int, str, int], float] = field(default_factory=dict)

    def shifted(self, days: int) -> "Times":
        """With `days` added to each day's number."""
        return Times(
            {(day + days, line, product): at for (day, line, product), at in self.lots.items()},
            {(day + days, vehicle, trip): at for (day, vehicle, trip), at in self.trips.items()},
        )


def times_of(outcome: Outcome) -> Times:
    """When every lot and trip of a plan begins."""
    return Times(
        {(slot.lot.day, slot.lot.line, slot.lot.product): begin_of(slot) for slot in outcome.slots},
        {
            (duty.day, duty.vehicle, number): trip.departure
            for duty in outcome.duties
            for number, trip in enumerate(duty.trips, start=1)
        },
    )


def begin_of(slot: Slot) -> float:
    """When the line turns to a lot: the start of its changeover, or else its own."""
    return slot.start - slot.changeover_minutes


def unlike_the_model(outcome: Outcome, times: Times) -> Times:
    """Of `times`, those that do not follow from the plan itself."""
    usual = times_of(outcome)
    lots = {key: at for key, at in times.lots.items() if at > usual.lots.get(key, at) + _HALF_A_MINUTE}
    moved = {
        key[:2] for key, at in times.trips.items() if abs(at - usual.trips.get(key, at)) > _HALF_A_MINUTE
    }
    return Times(lots, {key: at for key, at in times.trips.items() if key[:2] in moved})


@dataclass(frozen=True)
class TimedOutcome(Outcome):
    """An outcome whose timetables keep to `times`. It is for showing: costs come from a plain `Outcome`."""

    times: Times = field(default_factory=Times)

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        slots: list[Slot] = []
        for slot in Outcome(self.instance, self.plan).slots:
            lot, free = slot.lot, 0.0 if slot.previous_family is None else slots[-1].end
            delay = max(free, self.times.lots.get((lot.day, lot.line, lot.product), 0.0)) - begin_of(slot)
            slots.append(replace(slot, start=slot.start + delay, end=slot.end + delay) if delay > 0 else slot)
        return tuple(slots)

    @cached_property
    def duties(self) -> tuple[Duty, ...]:
        moved = {key[:2] for key in self.times.trips}
        return tuple(
            self._moved(duty) if (duty.day, duty.vehicle) in moved else duty
            for duty in Outcome(self.instance, self.plan).duties
        )

    def _moved(self, duty: Duty) -> Duty:
        trips = tuple(self._moved_trips(duty))
        return replace(duty, trips=trips, minutes=trips[-1].back - trips[0].departure)

    def _moved_trips(self, duty: Duty) -> Iterator[TripTimes]:
        position, opens = self.instance.position, self.instance.centers.opens_minute[duty.day - 1]
        reload, ready = self.instance.vehicles.reload_minutes.item(position["vehicles"][duty.vehicle]), 0.0
        for number, trip in enumerate(duty.trips, start=1):
            departure = max(ready, self.times.trips.get((duty.day, duty.vehicle, number), trip.departure))
            delay, stops = departure - trip.departure, []
            for stop in trip.stops:
                start = max(stop.arrival + delay, opens.item(position["centers"][stop.center]))
                arrival, delay = stop.arrival + delay, start - stop.start
                stops.append(replace(stop, arrival=arrival, start=start, end=stop.end + delay))
            yield replace(trip, departure=departure, stops=tuple(stops), back=trip.back + delay)
            ready = trip.back + delay + reload
