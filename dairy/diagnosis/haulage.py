"""What it would cost to bring more to a center, on top of a plan."""

from collections.abc import Collection

import numpy as np

from dairy.diagnosis.causes import Cause
from dairy.evaluation.outcome import Outcome
from dairy.instance import Floats
from dairy.plan import Route


class Haulage:
    """Each way to deliver more: a larger drop, one more stop, or a new trip, as `[days, vehicles, centers]`.

    A new stop goes where it suits the center's whole shortage. Less than `least` does not count as more.
    """

    def __init__(self, outcome: Outcome, least: Floats, frozen_days: int) -> None:
        self.instance, self.frozen_days = outcome.instance, frozen_days
        self.short, self.least = outcome.unmet.sum(axis=2), least[:, None, :]
        vehicles = self.instance.vehicles
        shape = self.instance.days, len(vehicles.name), len(self.instance.centers.name)
        round_trip = (
            vehicles.fixed_cost[:, None] + vehicles.trip_cost[:, 0, 1:] + vehicles.trip_cost[:, 1:, 0]
        )
        self.fixed_cost = np.broadcast_to(round_trip, shape).copy()
        self.cost_per_unit = np.broadcast_to(vehicles.load_cost[:, 0, 1:], shape).copy()
        self.load = np.zeros((*shape[:2], 1))
        self.visits = np.zeros(shape, dtype=bool)
        for route in outcome.plan.routes:
            self._follow(route)

    def unit_cost(self, wanted: Floats, lifted: Collection[Cause]) -> Floats:
        """`[days, centers]`: the cheapest way within the limits that are not lifted; infinite if none.

        A stop's fixed costs are spread over all of `wanted`, `[days, centers]`, that fits on the truck.
        """
        vehicles, wanted = self.instance.vehicles, wanted[:, None, :]
        visited = self.visits.any(axis=1, keepdims=True)
        room = np.inf if Cause.TRUCK_FULL in lifted else vehicles.max_load[:, None] - self.load
        served = np.minimum(room, wanted)
        fits = (self.visits | ~visited) & (served >= self.least)
        if Cause.MIN_LOAD not in lifted:
            fits &= self.visits.any(axis=2, keepdims=True) | (wanted >= vehicles.min_load[:, None])
        if Cause.FROZEN not in lifted:
            fits[: self.frozen_days] = False
        cost = self.fixed_cost / np.maximum(served, self.least) + self.cost_per_unit
        return np.where(fits, cost, np.inf).min(axis=1)

    def _follow(self, route: Route) -> None:
        instance = self.instance
        day, vehicle = route.day - 1, instance.position["vehicles"][route.vehicle]
        trip, haul = instance.vehicles.trip_cost[vehicle], instance.vehicles.load_cost[vehicle]
        centers = np.array([instance.position["centers"][stop.center] for stop in route.stops])
        before, after = np.append(0, centers + 1), np.append(centers + 1, 0)
        on_board = route.load - np.cumsum([0, *(stop.quantity for stop in route.stops)])
        to_reach = np.append(0, haul[before, after].cumsum()[:-1])

        def detour(cost: Floats) -> Floats:
            return cost[before, 1:] + cost[1:, after].T - cost[before, after][:, None]

        fixed = detour(trip) + detour(haul) * on_board[:, None]
        per_unit = to_reach[:, None] + haul[before, 1:]
        best = np.argmin(fixed + per_unit * self.short[day], axis=0), np.arange(fixed.shape[1])
        self.fixed_cost[day, vehicle], self.cost_per_unit[day, vehicle] = fixed[best], per_unit[best]
        self.fixed_cost[day, vehicle, centers], self.cost_per_unit[day, vehicle, centers] = 0, to_reach[1:]
        self.load[day, vehicle], self.visits[day, vehicle, centers] = route.load, True
