"""All stops of a layout as flat arrays, in the order of day, vehicle and position."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.sequences import occupied


class Routes(NamedTuple):
    stops: Ints
    """`[days, vehicles]` lists of places, in visiting order. 0 parts two trips."""
    loads: Floats
    """What each of their `Visits` takes off the truck."""


class Visits:
    def __init__(self, fleet: Fleet, stops: Ints) -> None:
        self._fleet, self._stops = fleet, stops
        lists = stops[:, :, : stops[:, :, 0].max(initial=0) + 1]
        places = lists[:, :, 1:] * occupied(lists)
        self.day, self.vehicle, self.at = self._where = np.nonzero(places)
        self.place = places[self._where]
        self.center = self.place - 1
        self.origin = np.where(self.at, places[self.day, self.vehicle, self.at - 1], 0)
        """The place before."""
        self.trip = np.cumsum(self.origin == 0) - 1
        """Trips are numbered through all days."""
        self.first = np.flatnonzero(self.origin == 0)
        """`[trips]`: the first visit of each."""
        self.is_last = np.roll(self.origin == 0, -1)
        self.rank = self.trip - self.trip[self.at == 0][np.cumsum(self.at == 0) - 1]
        """How many trips the truck has made before on that day."""

    @cached_property
    def trucks(self) -> np.ndarray:
        """`[trips]`"""
        return np.asarray(self._fleet.trucks)[self.day[self.first], self.vehicle[self.first]]

    @cached_property
    def haul(self) -> Floats:
        """What it costs to carry a unit of load to each visit."""
        return self.along(self._fleet.haul[self.trucks["network"][self.trip], self.origin, self.place])

    def along(self, legs: Floats) -> Floats:
        """The sums of the legs to each visit, from the start of its trip."""
        sums = legs.cumsum()
        return sums - (sums - legs)[self.first][self.trip]

    def driving_cost(self) -> float:
        """Of the trucks and their legs, without drivers and loads."""
        network, legs = self.trucks["network"], self._fleet.trip
        last = self.place[self.is_last]
        fixed = self.trucks["fixed_cost"][self.at[self.first] == 0].sum()
        return float(
            fixed + legs[network[self.trip], self.origin, self.place].sum() + legs[network, last, 0].sum()
        )

    def by_trip(self, values: Floats) -> Floats:
        return np.bincount(self.trip, values, len(self.first)).astype(float)

    def by_center(self, values: Floats) -> Floats:
        """`[days, centers]`"""
        days, centers = len(self._stops), self._fleet.sites.shape[1] - 1
        sums = np.bincount(self.day * centers + self.center, values, days * centers)
        return sums.astype(float).reshape(days, centers)

    def shares(self, loads: Floats) -> Floats:
        """Each visit's share of what its center gets that day."""
        totals = self.by_center(loads)[self.day, self.center]
        even = 1 / self.by_center(np.ones(len(loads)))[self.day, self.center]
        return np.divide(loads, totals, out=even, where=totals > 0)

    def without(self, trips: np.ndarray, loads: Floats) -> Routes:
        """The routes less the trips that a mask marks."""
        stops, kept = self._stops.copy(), ~trips[self.trip]
        for day, vehicle in set(zip(self.day[~kept], self.vehicle[~kept], strict=True)):
            own = np.flatnonzero(kept & (self.day == day) & (self.vehicle == vehicle))
            items = np.insert(self.place[own], np.flatnonzero(self.origin[own] == 0), 0)[1:]
            stops[day, vehicle, : len(items) + 1] = [len(items), *items]
        return Routes(stops, loads[kept])
