"""The clock on the road, as route segments that join in constant time (Vidal et al., 2013).

A truck that would be late travels back in time instead. That time warp measures how far a route is from
being drivable.
"""

import math

from dairy.support.jit import helper
from evo.memetic.data.records import Records

Segment = tuple[float, float, float, float]
"""The least duration, the time warp, and the earliest and the latest start that give both."""

_ROUNDING = 1e-8


@helper
def positive(number: float) -> float:
    return max(0.0, number)


@helper
def join(first: Segment, travel: float, second: Segment) -> Segment:
    duration, warp, earliest, latest = first
    reached = duration - warp + travel
    opens, closes = second[2] - reached, second[3] - reached
    wait, late = positive(opens - latest), positive(earliest - closes)
    return (
        duration + travel + wait + second[0],
        warp + late + second[1],
        (max(earliest, opens)) - wait,
        (min(latest, closes)) + late,
    )


@helper
def service(site: Records) -> Segment:
    return site.service, 0.0, site.opens, site.closes


@helper
def loading(truck: Records, picked: float) -> Segment:
    """The time at the plant before a trip. The first trip has it too, and `duty` takes it off again."""
    return truck.reload, 0.0, (max(truck.start, picked)) - truck.reload, math.inf


@helper
def last_return(truck: Records) -> Segment:
    return 0.0, 0.0, 0.0, truck.end


@helper
def duty(truck: Records, tour: Segment) -> tuple[float, float]:
    """The driver's cost for a truck's whole day, and the minutes by which that day breaks its limits."""
    minutes = tour[0] - truck.reload
    lateness = tour[1] + positive(minutes - truck.max_duty)
    return truck.minute_cost * minutes, lateness if lateness > _ROUNDING else 0.0
