"""What one more stop does to a vehicle's day, for many centers and each position at once."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from dairy.instance import TOLERANCE, Floats, Instance, Ints

Minutes = Floats | float


class _Stretch(NamedTuple):
    """Events in a row. `earliest_end` is infinite if a window cannot be met."""

    busy: Minutes
    earliest_end: Minutes
    latest_start: Minutes

    def then(self, gap: Minutes, other: "_Stretch") -> "_Stretch":
        arrival = self.earliest_end + gap
        end = np.maximum(arrival + other.busy, other.earliest_end)
        return _Stretch(
            self.busy + gap + other.busy,
            np.where(arrival > other.latest_start + TOLERANCE, np.inf, end),
            np.minimum(self.latest_start, other.latest_start - gap - self.busy),
        )


_NOTHING = _Stretch(0.0, 0.0, np.inf)


class InsertionTimes(NamedTuple):
    """The day with one more stop. Each array is `[positions, centers]`.

    Attributes:
        duty: Its shortest duty; infinite if a window is missed.
        back: Its earliest return.
        busy: Its minutes of driving, service and reloading, which is its duty if no center has a window.
    """

    duty: Floats
    back: Floats
    busy: Floats


def insertion_times(
    instance: Instance, day: int, vehicle: int, trips: Sequence[Sequence[int]], changed: int, centers: Ints
) -> InsertionTimes:
    """Put each of `centers` at each position of the trip `trips[changed]`, which may be empty."""
    known, minutes = instance.centers, instance.roads.minutes
    start, reload = instance.vehicles.start_minute[day, vehicle], instance.vehicles.reload_minutes[vehicle]

    def visit(center: int | Ints) -> _Stretch:
        service = known.service_minutes[center]
        return _Stretch(service, known.opens_minute[day, center] + service, known.closes_minute[day, center])

    def departure(trip: Sequence[int]) -> float:
        return float(known.picked_minute[day, list(trip)].max(initial=start))

    def driven(first: _Stretch, trip: Sequence[int]) -> list[_Stretch]:
        """`first`, and then the same up to each stop of the trip."""
        legs = zip([0, *(center + 1 for center in trip)], trip, strict=False)
        return list(
            accumulate(
                legs, lambda past, leg: past.then(minutes[leg[0], leg[1] + 1], visit(leg[1])), initial=first
            )
        )

    def whole(trip: Sequence[int]) -> _Stretch:
        return driven(_Stretch(0.0, departure(trip), np.inf), trip)[-1].then(
            minutes[trip[-1] + 1, 0], _NOTHING
        )

    trip, after = trips[changed], _NOTHING
    before = _Stretch(0.0, np.maximum(departure(trip), known.picked_minute[day, centers]), np.inf)
    for earlier in reversed(trips[:changed]):
        before = whole(earlier).then(reload, before)
    for later in trips[changed + 1 :]:
        after = after.then(reload, whole(later))
    places, heads, days = [0, *(center + 1 for center in trip), 0], driven(before, trip), []
    for at in reversed(range(len(heads))):
        with_stop = heads[at].then(minutes[places[at], centers + 1], visit(centers))
        days.append(with_stop.then(minutes[centers + 1, places[at + 1]], after))
        if at:
            after = visit(trip[at - 1]).then(minutes[places[at], places[at + 1]], after)
    busy, back, latest = (np.array(values[::-1]) for values in zip(*days, strict=True))
    waited = np.subtract(back, latest, out=np.full(back.shape, np.inf), where=back < np.inf)
    return InsertionTimes(np.maximum(busy, waited), back, busy)
