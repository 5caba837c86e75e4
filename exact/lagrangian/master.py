"""The restricted master of distribution: trips that cover the orders, solved near the last duals.

A simplex method spends most of the time here, and its duals jump about. So each solve is a proximal step:
it maximises the dual objective less a square penalty on leaving the last duals. That is the augmented
Lagrangian method, and its inner problem is solved one column at a time (Hildreth, 1957).
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from dairy.support.jit import kernel
from exact.lagrangian.loads import INSTANTS, Loads, VehicleClass
from exact.lagrangian.pricing import TripPrices, Trips

VISIT_SLACK = 2e-3
"""Added to each limit on visits. Of equal duals this picks the lowest prices, which production needs."""
COLUMNS_AN_ORDER = 12
FLEET_STEP = 5.0
"""The duals of the rows of a class take longer steps, as a truck is worth several orders."""


class MasterRows(NamedTuple):
    """Row numbers by day, and then by center or by class. Each row reads `... >= right`."""

    cover: np.ndarray  # The share of an order that is delivered.
    visits: np.ndarray
    load: np.ndarray  # Trips carry no more than their trucks do on average, which undoes the rounding.
    minutes: np.ndarray  # Trips and reloads fit the duties of the vehicles that go out.
    trips: np.ndarray
    out: np.ndarray  # [day, class, instant]: No more trips are out than vehicles.


@kernel(_nrt=False, error_model="numpy")
def _descend(
    columns: tuple[np.ndarray, np.ndarray, np.ndarray],
    cost: np.ndarray,
    most: np.ndarray,
    weights: np.ndarray,
    unclipped: np.ndarray,
    highest: np.ndarray,
    step: np.ndarray,
    order: np.ndarray,
) -> None:
    """Give each column in `order` its best weight. The duals are `unclipped`, held within 0 and `highest`."""
    starts, rows, entries = columns
    for column in order:
        gain, curvature = -cost[column], 1e-300
        for at in range(starts[column], starts[column + 1]):
            gain += entries[at] * min(max(unclipped[rows[at]], 0.0), highest[rows[at]])
            curvature += entries[at] * entries[at] * step[rows[at]]
        change = min(max(gain / curvature, -weights[column]), most[column] - weights[column])
        if change != 0:
            weights[column] += change
            for at in range(starts[column], starts[column + 1]):
                unclipped[rows[at]] -= change * entries[at] * step[rows[at]]


class CoveringMaster:
    """Its first columns are the vehicles of each class that go out on each day, and the rest are trips.

    `wanted`, `worth` and `first` are by day and center: the share of the order to cover, the price at which
    it may go uncovered, and the price to start from. Without `instants`, their rows have no price.
    """

    def __init__(
        self,
        loads: Loads,
        classes: list[VehicleClass],
        wanted: np.ndarray,
        worth: np.ndarray,
        first: np.ndarray,
        *,
        instants: bool = True,
    ) -> None:
        self._loads, self._classes, self._wanted = loads, classes, wanted
        self._order_load = np.where(loads.load > 0, loads.load, np.inf)
        self._max_visits = loads.data.instance.centers.max_visits
        orders, fleets = wanted.size, len(wanted) * len(classes)
        self._height, self._fleets = 2 * orders + (3 + INSTANTS) * fleets, fleets
        *parts, out = np.split(np.arange(self._height), np.cumsum([orders, orders, fleets, fleets, fleets]))
        cover, visits, load, minutes, trips = (part.reshape(len(wanted), -1) for part in parts)
        self.rows = MasterRows(cover, visits, load, minutes, trips, out.reshape(*trips.shape, INSTANTS))
        self._right = np.zeros(self._height)
        self._right[cover], self._right[visits] = wanted, -self._max_visits - VISIT_SLACK
        self._highest = np.r_[worth.ravel(), np.full(self._height - orders, np.inf)]
        self._step = np.ones(self._height)  # A row whose step is 0 keeps a dual of 0.
        self._step[np.r_[load, minutes, trips]], self._step[out] = FLEET_STEP, instants
        self.duals = np.r_[np.minimum(first, worth).ravel(), np.zeros(self._height - orders)]

        self._most, max_trips = (
            np.column_stack([getattr(kind, name) for kind in classes]).ravel().astype(float)
            for name in ("count", "max_trips")
        )
        counted = np.stack([np.isfinite(kind.instants) for kind in classes], axis=1).reshape(fleets, -1)
        entries = np.column_stack([np.ones(fleets), max_trips, counted])
        rows = np.column_stack([minutes.ravel(), trips.ravel(), out.reshape(fleets, -1)])
        at = rows[entries > 0], entries.nonzero()[0]
        self._columns = sparse.csc_array((entries[entries > 0], at), (self._height, fleets))
        self._cost = np.resize([kind.fixed_cost for kind in classes], fleets)
        self.duals[self.rows.trips.ravel()] = self._cost / np.maximum(max_trips, 1)
        self._weights, self._idle = np.zeros(fleets), np.zeros(fleets)
        self._random = np.random.default_rng(0)

    def solve(self, step: float, passes: int) -> None:
        """Move the duals, by `step` for each whole order that the best mixture of trips leaves uncovered."""
        columns, steps = self._columns, step * self._step
        arrays = columns.indptr.astype(np.int64), columns.indices.astype(np.int32), columns.data
        unclipped = self.duals + steps * (self._right - columns @ self._weights)
        state = arrays, self._cost, self._most, self._weights, unclipped, self._highest, steps
        for _ in range(passes):
            _descend(*state, self._random.permutation(len(self._cost)))
            in_use = np.flatnonzero(self._weights)
            _descend(*state, np.concatenate([self._random.permutation(in_use) for _ in range(6)]))
        self.duals = unclipped.clip(0, self._highest)
        self._idle = np.where(self._weights > 0, 0, self._idle + 1)

    @property
    def visits(self) -> np.ndarray:
        """`[day, center]`: the visits in the last solution."""
        return -(self._columns @ self._weights)[self.rows.visits]

    def load_prices(self, duals: np.ndarray) -> np.ndarray:
        """`[day, center]`: what these duals pay for a unit of load."""
        return duals[self.rows.cover] / self._order_load

    def trip_prices(self, duals: np.ndarray, day: int, number: int) -> tuple[TripPrices, float]:
        """The prices for a class on a day, and the profit at which a trip begins to pay for its vehicle."""
        kind, (room, minute, duty) = self._classes[number], self._fleet_duals(duals, day, number)
        earned = self._loads.within_reach(day, self.load_prices(duals)) - room / kind.max_load[day]
        prices = TripPrices(earned, duals[self.rows.visits[day]], minute, duals[self.rows.out[day, number]])
        vehicle = max(kind.fixed_cost - duty, 0) / kind.max_trips[day]
        return prices, vehicle + kind.reload_cost + minute * kind.reload_minutes - room

    def fleet_profit(self, duals: np.ndarray, day: int, number: int, lead: float) -> float:
        """The most that a class earns on a day, if its best trip is `lead` above that profit."""
        kind, (_, _, duty) = self._classes[number], self._fleet_duals(duals, day, number)
        return float(kind.count[day] * (kind.max_trips[day] * lead + max(duty - kind.fixed_cost, 0)))

    def lagrangian(self, duals: np.ndarray, fleet_profit: float) -> tuple[float, float]:
        """The Lagrangian bound at these duals, and the rebate of their cut."""
        rebate = float((duals[self.rows.visits] * self._max_visits).sum()) + fleet_profit
        return float((duals[self.rows.cover] * self._wanted).sum()) - rebate, rebate

    def _share_of_duty(self, day: int, number: int) -> float:
        """Of a minute. The row is left empty where there is no limit, or only one trip to keep it."""
        kind = self._classes[number]
        duty = kind.duty[day] + kind.reload_minutes
        return float(1 / duty) if kind.max_trips[day] > 1 and duty > 0 else 0.0

    def _fleet_duals(self, duals: np.ndarray, day: int, number: int) -> tuple[float, float, float]:
        """The prices of a truck's whole room, of a minute, and of a whole duty with all its instants."""
        at = day, number
        duty = duals[self.rows.minutes[at]]
        return (
            duals[self.rows.load[at]],
            duty * self._share_of_duty(day, number),
            duty + duals[self.rows.out[at]].sum(),
        )

    def forget_trips(self) -> None:
        """Keep only the vehicles' columns, and the duals."""
        self._keep(np.arange(self._fleets))

    def _keep(self, kept: np.ndarray) -> None:
        self._columns, self._cost, self._most = self._columns[:, kept], self._cost[kept], self._most[kept]
        self._weights, self._idle = self._weights[kept], self._idle[kept]

    def add(self, found: list[tuple[int, int, Trips]]) -> None:
        """Take these trips, by day and class, and forget those that have long been idle."""
        columns = [self._columns_of(*each) for each in found]
        cost = np.concatenate([trips.cost + self._classes[number].reload_cost for _, number, trips in found])
        self._idle[: self._fleets] = 0
        room = COLUMNS_AN_ORDER * self._wanted.size + 500
        self._keep(np.flatnonzero(self._idle <= np.sort(self._idle)[:room][-1]))
        self._columns = sparse.hstack([self._columns, *columns], format="csc")
        self._cost, self._most = np.r_[self._cost, cost], np.r_[self._most, cost + np.inf]
        self._weights, self._idle = (np.r_[each, 0 * cost] for each in (self._weights, self._idle))

    def _columns_of(self, day: int, number: int, trips: Trips) -> sparse.csc_array:
        kind, every = self._classes[number], np.arange(len(trips.cost))
        trip, stop, early = trips.drops.nonzero()
        center = trips.places[trip, stop] - 1
        share = trips.drops[trip, stop, early] / self._order_load[day + early, center]
        visitor, visited = trips.places.nonzero()[0], trips.places[trips.places > 0] - 1
        trip_out, instant = trips.out.nonzero()
        duty = (trips.minutes + kind.reload_minutes) * self._share_of_duty(day, number)
        parts = [
            (share, self.rows.cover[day + early, center], trip),
            (-1.0, self.rows.visits[day, visited], visitor),
            (1 - trips.drops.sum(axis=(1, 2)) / kind.max_load[day], self.rows.load[day, number], every),
            (-duty, self.rows.minutes[day, number], every),
            (-1.0, self.rows.trips[day, number], every),
            (-1.0, self.rows.out[day, number, instant], trip_out),
        ]
        entries, rows, columns = map(
            np.concatenate, zip(*(np.broadcast_arrays(*p) for p in parts), strict=True)
        )
        return sparse.csc_array((entries, (rows, columns)), shape=(self._height, len(every)))
