"""The rules of the road: trips, loads, visits and the clock."""

from collections import Counter
from collections.abc import Iterator

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.rules.breaches import TOLERANCE, Breaches, outside, route_place


def _too_many_trips(outcome: Outcome) -> Iterator[tuple[str, int, int]]:
    """The place, the number of trips and their limit."""
    instance = outcome.instance
    for duty in outcome.duties:
        most = int(instance.vehicles.max_trips[duty.day - 1, instance.position["vehicles"][duty.vehicle]])
        if len(duty.trips) > most:
            yield f"day {duty.day}, vehicle {duty.vehicle}", len(duty.trips), most


def one_route_per_vehicle(outcome: Outcome) -> Breaches:
    for place, count, most in _too_many_trips(outcome):
        if most == 1:
            yield f"{place}: {count} routes in one day"


def trips_per_vehicle(outcome: Outcome) -> Breaches:
    for place, count, most in _too_many_trips(outcome):
        if most == 0:
            yield f"{place}: the vehicle is off on this day"
        elif most > 1:
            yield f"{place}: {count} trips, and it may make {most}"


def route_has_stops(outcome: Outcome) -> Breaches:
    for route in outcome.plan.routes:
        if not route.stops:
            yield f"{route_place(route)}: the route visits no center"


def vehicle_load(outcome: Outcome) -> Breaches:
    vehicles = outcome.instance.vehicles
    for route, loads in zip(outcome.plan.routes, outcome.stop_loads, strict=True):
        vehicle = outcome.instance.position["vehicles"][route.vehicle]
        if miss := outside(loads.sum(), vehicles.min_load[vehicle], vehicles.max_load[vehicle]):
            yield f"{route_place(route)}: the load of {miss}"


def vehicle_access(outcome: Outcome) -> Breaches:
    position, serves = outcome.instance.position, outcome.instance.vehicles.serves
    for route in outcome.plan.routes:
        for stop in route.stops:
            if not serves[position["vehicles"][route.vehicle], position["centers"][stop.center]]:
                yield f"{route_place(route)}: the vehicle does not serve center {stop.center}"


def _max_visits(outcome: Outcome, day: int, center: str) -> int:
    return int(outcome.instance.centers.max_visits[day - 1, outcome.instance.position["centers"][center]])


def _too_many_visits(outcome: Outcome) -> Iterator[tuple[str, int, int]]:
    """The place, the number of visits and their limit."""
    visits = Counter((route.day, stop.center) for route in outcome.plan.routes for stop in route.stops)
    for (day, center), count in visits.items():
        if count > (most := _max_visits(outcome, day, center)):
            yield f"day {day}, center {center}", count, most


def one_visit_per_center(outcome: Outcome) -> Breaches:
    for place, count, most in _too_many_visits(outcome):
        if most == 1:
            yield f"{place}: visited {count} times"


def visits_per_center(outcome: Outcome) -> Breaches:
    for place, count, most in _too_many_visits(outcome):
        if most == 0:
            yield f"{place}: the center is closed on this day"
        elif most > 1:
            yield f"{place}: visited {count} times, and it takes {most} visits"


def one_stop_per_trip(outcome: Outcome) -> Breaches:
    for route in outcome.plan.routes:
        for center, count in Counter(stop.center for stop in route.stops).items():
            if count > 1 and _max_visits(outcome, route.day, center) > 1:  # Or else it has too many visits.
                yield f"{route_place(route)}: one trip stops {count} times at center {center}"


def _clock(minute: float) -> str:
    hours, minutes = divmod(round(minute), 60)
    return f"{hours:02}:{minutes:02}"


def time_window(outcome: Outcome) -> Breaches:
    for duty in outcome.duties:
        for stop in (stop for trip in duty.trips for stop in trip.stops if stop.late):
            yield (
                f"day {duty.day}, vehicle {duty.vehicle}, center {stop.center}: service cannot begin before "
                f"{_clock(stop.start)}, {stop.late:.6g} minutes after it closes at "
                f"{_clock(stop.start - stop.late)}"
            )


def back_in_time(outcome: Outcome) -> Breaches:
    for duty in outcome.duties:
        if duty.late:
            yield (
                f"day {duty.day}, vehicle {duty.vehicle}: cannot be back before {_clock(duty.back)}, "
                f"{duty.late:.6g} minutes after its day ends at {_clock(duty.back - duty.late)}"
            )


def duty_limit(outcome: Outcome) -> Breaches:
    instance = outcome.instance
    for duty in outcome.duties:
        most = instance.vehicles.max_duty_minutes[instance.position["vehicles"][duty.vehicle]]
        if duty.in_time and duty.minutes > most + TOLERANCE:
            yield (
                f"day {duty.day}, vehicle {duty.vehicle}: a duty of {duty.minutes:.10g} minutes is above the "
                f"maximum of {most:.10g}"
            )
