"""The clock on the road: when a vehicle leaves, arrives, serves and returns. Minutes count from midnight."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from dairy.instance import TOLERANCE, Instance
from dairy.plan import Plan, Route


@dataclass(frozen=True)
class StopTimes:
    """A visit.

    Attributes:
        center: The center's name.
        arrival: When the vehicle gets there.
        start: When service begins, after any wait for the center to open.
        end: When the vehicle drives on.
        km: The length of the leg that leads here; 0 if distances are not known.
        late: The minutes by which service begins after the center closes; 0 if it is in time.
    """

    center: str
    arrival: float
    start: float
    end: float
    km: float
    late: float


@dataclass(frozen=True)
class TripTimes:
    """A trip from the plant and back.

    Attributes:
        departure: When it leaves the plant.
        stops: Its visits, in order.
        back: When it is at the plant again.
        km: Its length, the way home included; 0 if distances are not known.
    """

    departure: float
    stops: tuple[StopTimes, ...]
    back: float
    km: float


@dataclass(frozen=True)
class Duty:
    """A vehicle's day, with the earliest departure that makes it as short as it can be.

    Attributes:
        day: The day, counted from 1.
        vehicle: The vehicle's name.
        trips: Its trips, in running order.
        minutes: The time from the first departure to the last return.
        late: The minutes by which it is back after its `end_minute`; 0 if it is in time.
    """

    day: int
    vehicle: str
    trips: tuple[TripTimes, ...]
    minutes: float
    late: float

    @property
    def departure(self) -> float:
        """When the first trip leaves."""
        return self.trips[0].departure

    @property
    def back(self) -> float:
        """When the last trip returns."""
        return self.trips[-1].back

    @property
    def km(self) -> float:
        """The length of all trips."""
        return sum(trip.km for trip in self.trips)

    @property
    def in_time(self) -> bool:
        """Whether every window and the end of the shift are met. The limit on duty is another matter."""
        return not (self.late or any(stop.late for trip in self.trips for stop in trip.stops))


def duties(instance: Instance, plan: Plan) -> tuple[Duty, ...]:
    """The timetable of the trucks.

    Args:
        instance: The problem.
        plan: A plan whose names and days the instance has. It may be late.

    Returns:
        A duty for each day and vehicle that goes out, ordered by both. Its trips are the vehicle's routes of
        that day, in the plan's order.
    """
    centers = instance.position["centers"]
    return tuple(
        duty_of(instance, day, vehicle, [[centers[stop.center] for stop in route.stops] for route in routes])
        for (day, vehicle), routes in sorted(routes_by_vehicle(instance, plan).items())
    )


def routes_by_vehicle(instance: Instance, plan: Plan) -> dict[tuple[int, int], list[Route]]:
    """The trips of each vehicle's day in running order, by the indices of the day and the vehicle."""
    routes: dict[tuple[int, int], list[Route]] = defaultdict(list)
    for route in plan.routes:
        routes[route.day - 1, instance.position["vehicles"][route.vehicle]].append(route)
    return dict(routes)


def duty_of(instance: Instance, day: int, vehicle: int, trips: Sequence[Sequence[int]]) -> Duty:
    """The times of one vehicle's day.

    Args:
        instance: The problem.
        day: The index of the day.
        vehicle: The index of the vehicle.
        trips: At least one trip, each as the indices of its centers.

    Returns:
        The duty. If it cannot be in time, it says where it is late and by how much.
    """
    earliest, slack, waiting = _drive(instance, day, vehicle, trips, 0.0)
    delay = min(slack, waiting)
    if delay <= 0 or not earliest.in_time:
        return earliest
    return _drive(instance, day, vehicle, trips, earliest.departure + delay)[0]


def _drive(
    instance: Instance, day: int, vehicle: int, trips: Sequence[Sequence[int]], not_before: float
) -> tuple[Duty, float, float]:
    """The duty without a needless wait, how much later it could leave and be in time, and all its waiting."""
    centers, fleet, minutes, km = (
        instance.centers,
        instance.vehicles,
        instance.roads.minutes,
        instance.known_km,
    )
    opens, closes = centers.opens_minute[day], centers.closes_minute[day]
    clock = max(not_before, fleet.start_minute.item(day, vehicle))
    timed: list[TripTimes] = []
    slack, waiting = math.inf, 0.0
    for trip in trips:
        ready = clock + fleet.reload_minutes.item(vehicle) if timed else clock
        # A wait before the first stop is spent at the plant.
        for_first = [opens.item(first) - minutes.item(0, first + 1) for first in trip[:1]]
        clock = departure = max([ready, *for_first, *(centers.picked_minute.item(day, at) for at in trip)])
        waiting += departure - ready if timed else 0.0
        here, stops = 0, []
        for center in trip:
            arrival = clock + minutes.item(here, center + 1)
            start = max(arrival, opens.item(center))
            waiting += start - arrival
            slack = min(slack, closes.item(center) - start + waiting)
            clock = start + centers.service_minutes.item(center)
            leg = 0.0 if km is None else km.item(here, center + 1)
            late = _lateness(start, closes.item(center))
            stops.append(StopTimes(centers.name[center], arrival, start, clock, leg, late))
            here = center + 1
        clock += minutes.item(here, 0)
        length = 0.0 if km is None else sum(stop.km for stop in stops) + km.item(here, 0)
        timed.append(TripTimes(departure, tuple(stops), clock, length))
    late = _lateness(clock, fleet.end_minute.item(day, vehicle))
    return Duty(day + 1, fleet.name[vehicle], tuple(timed), clock - timed[0].departure, late), slack, waiting


def _lateness(minute: float, deadline: float) -> float:
    return minute - deadline if minute > deadline + TOLERANCE else 0.0
