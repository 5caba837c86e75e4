"""Routes in milliseconds by cheapest insertion, so that there is a plan before any route is searched for.

It knows no rule of the road, and unlike `dispatch` it needs no compiling.
"""

import math

import numpy as np

from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour

PASSES = 4


def tours_by_insertion(data: Preprocessed, deliveries: np.ndarray) -> list[Tour]:
    """Routes for as much of `deliveries[day, center, product]` as fits, none below its minimum load."""
    return [tour for day in data.driving_days for tour in _Dispatch(data, day, deliveries[day]).tours()]


class _Dispatch:
    """One day's routes as they are built."""

    def __init__(self, data: Preprocessed, day: int, deliveries: np.ndarray) -> None:
        self._day, self._fleet, self._max_load = day, data.instance.vehicles, data.max_load[day]
        self._networks = data.instance.networks
        self._wanted, self._drops = deliveries.sum(axis=1), np.zeros(len(deliveries))
        self._worth = (deliveries * data.instance.centers.shortage_cost).sum(axis=1)
        self._routes: dict[int, list[int]] = {vehicle: [] for vehicle in self._max_load.nonzero()[0].tolist()}

    def tours(self) -> list[Tour]:
        heaviest_first = [center for center in np.argsort(-self._wanted).tolist() if self._wanted[center] > 0]
        for center in heaviest_first * PASSES:
            self._place(center)
        while light := [vehicle for vehicle, route in self._routes.items() if route and self._lacks(vehicle)]:
            for center in self._routes.pop(max(light, key=self._lacks)):
                self._place(center)
        return [Tour(self._day, vehicle, tuple(route)) for vehicle, route in self._routes.items() if route]

    def _lacks(self, vehicle: int) -> float:
        return max(self._fleet.min_load[vehicle] - self._drops[self._routes[vehicle]].sum(), 0.0)

    def _place(self, center: int) -> None:
        """Move a center to where it costs least, counting the worth of what does not fit there."""
        for route in self._routes.values():
            if center in route:
                route.remove(center)
        least, best = math.inf, None
        for vehicle, route in self._routes.items():
            drop = min(self._wanted[center], self._max_load[vehicle] - self._drops[route].sum())
            if drop > 0:
                costs = self._detours(vehicle, center, drop)
                cost = costs.min() + self._worth[center] * (1 - drop / self._wanted[center])
                if cost < least:
                    least, best = cost, (route, int(costs.argmin()), drop)
        if best:
            route, position, self._drops[center] = best
            route.insert(position, center)

    def _detours(self, vehicle: int, center: int, drop: float) -> np.ndarray:
        """What the stop adds at each position of the vehicle's route."""
        route, place = self._routes[vehicle], center + 1
        network = self._networks.of_vehicle[vehicle]
        before, after = Tour(self._day, vehicle, tuple(route)).arcs
        trip, haul = self._networks.trip[network], self._networks.haul[network]
        on_board = np.append(self._drops[route][::-1].cumsum()[::-1], 0)
        carriage = np.append(0, haul[before, after][:-1].cumsum()) + haul[before, place]
        replaced = (trip[before, after] + haul[before, after] * on_board) if route else 0
        added = (
            trip[before, place] + trip[place, after] + (haul[before, place] + haul[place, after]) * on_board
        )
        return added - replaced + drop * carriage + (0 if route else self._fleet.fixed_cost[vehicle])
