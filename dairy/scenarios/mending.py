"""Carrying an earlier plan's routes onto changed data, with as few stops moved as the road's rules allow."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dairy.evaluation.duty import duty_of
from dairy.evaluation.stock import stop_loads
from dairy.instance import TOLERANCE, Instance
from dairy.plan import Plan, Route, Stop

Trips = list[list[Stop]]


def with_drivable_routes(instance: Instance, plan: Plan) -> Plan:
    """Mend the routes that break a rule of trips, visits, access or the clock.

    A stop stays where it is if it can. Otherwise it moves, with its deliveries, to the place on the same day
    that adds the least driving, on a trip with room for it or on a new one. If there is none, it is dropped.

    Args:
        instance: The data as they are now.
        plan: An earlier plan whose names and days the instance has.

    Returns:
        The plan with such routes; `plan` itself if it has them. Its quantities and cost are not mended.
    """
    routes: list[Route] = []
    mended = False
    for day in range(instance.days):
        planned = [route for route in plan.routes if route.day == day + 1]
        fleet = _FleetDay(instance, day)
        displaced = [stop for route in planned for stop in fleet.keep(route)]
        for stop in displaced:
            fleet.insert(stop)
        routes += fleet.routes() if displaced else planned
        mended |= bool(displaced)
    return replace(plan, routes=tuple(routes)) if mended else plan


class _FleetDay:
    """The trips of one day, which obey those rules at every step."""

    def __init__(self, instance: Instance, day: int) -> None:
        self.instance, self.day = instance, day
        self.trips: list[Trips] = [[] for _ in instance.vehicles.name]
        self.visits: Counter[str] = Counter()

    def routes(self) -> list[Route]:
        named = zip(self.instance.vehicles.name, self.trips, strict=True)
        return [Route(self.day + 1, vehicle, tuple(trip)) for vehicle, trips in named for trip in trips]

    def keep(self, route: Route) -> list[Stop]:
        """Add what can be driven of a route after its vehicle's other trips, and return the other stops."""
        vehicle = self.instance.position["vehicles"][route.vehicle]
        before = self.trips[vehicle]
        kept, displaced = list(route.stops), list[Stop]()
        # Tried whole first, since a part of a trip can be slower than all of it.
        if not (all(self._may_stop(vehicle, stop) for stop in kept) and self._fits(vehicle, [*before, kept])):
            kept = []
            for stop in route.stops:
                stays = self._may_stop(vehicle, stop) and self._fits(vehicle, [*before, [*kept, stop]])
                (kept if stays else displaced).append(stop)
        if kept:
            before.append(kept)
            self.visits.update(stop.center for stop in kept)
        return displaced

    def insert(self, stop: Stop) -> None:
        """Put a stop that delivers something at the cheapest place that fits, if there is one."""
        vehicles = [at for at in range(len(self.trips)) if stop.quantity and self._may_stop(at, stop)]
        places = [
            (cost, vehicle, trips) for vehicle in vehicles for cost, trips in self._places(vehicle, stop)
        ]
        for _, vehicle, trips in sorted(places, key=lambda place: place[0]):
            if self._fits(vehicle, trips):
                self.trips[vehicle] = trips
                self.visits[stop.center] += 1
                return

    def _places(self, vehicle: int, stop: Stop) -> Iterator[tuple[float, Trips]]:
        """Each way to add a stop to a vehicle's day within its capacity, with the cost of the detour."""
        instance, trips, fleet = self.instance, self.trips[vehicle], self.instance.vehicles
        center = instance.position["centers"][stop.center]

        def has_room(trip: list[Stop]) -> bool:
            load = stop_loads(instance, Route(self.day + 1, "", (*trip, stop))).sum()
            return bool(load <= fleet.max_load[vehicle] + TOLERANCE)

        for number, trip in enumerate(trips):
            if has_room(trip):
                places = np.array([-1, *self._centers(trip), -1]) + 1
                new = np.full(len(trip) + 1, center + 1)
                legs = (places[:-1], new), (new, places[1:]), (places[:-1], places[1:])
                there, onward, direct = (instance.leg_costs(vehicle, *leg)[0] for leg in legs)
                for at, detour in enumerate((there + onward - direct).tolist()):
                    yield detour, [*trips[:number], [*trip[:at], stop, *trip[at:]], *trips[number + 1 :]]
        if has_room([]):
            cost = instance.trip_prices(vehicle, [center])[0] + (0 if trips else fleet.fixed_cost[vehicle])
            for number in range(len(trips) + 1):
                yield cost, [*trips[:number], [stop], *trips[number:]]

    def _centers(self, trip: list[Stop]) -> list[int]:
        return [self.instance.position["centers"][stop.center] for stop in trip]

    def _may_stop(self, vehicle: int, stop: Stop) -> bool:
        center = self.instance.position["centers"][stop.center]
        visit_left = self.visits[stop.center] < self.instance.centers.max_visits[self.day, center]
        return bool(visit_left and self.instance.vehicles.serves[vehicle, center])

    def _fits(self, vehicle: int, trips: Trips) -> bool:
        fleet, centers = self.instance.vehicles, [self._centers(trip) for trip in trips]
        if len(trips) > fleet.max_trips[self.day, vehicle] or any(
            len(set(trip)) < len(trip) for trip in centers
        ):
            return False
        duty = duty_of(self.instance, self.day, vehicle, centers)
        return bool(duty.in_time and duty.minutes <= fleet.max_duty_minutes[vehicle] + TOLERANCE)
