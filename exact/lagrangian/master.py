"""The restricted master of distribution: trips that cover the orders of some days."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from exact.core.matrix import Matrix, Status, accepted, set_options
from exact.lagrangian.loads import Loads, VehicleClass
from exact.lagrangian.pricing import TripPrices, Trips

VISIT_SLACK = 1e-3
"""Added to each limit on visits. Of equal duals this picks the lowest prices, which production needs."""
BOX_GROWTH = 1.3
_DUAL, _PRIMAL = 1, 4


class MasterRows(NamedTuple):
    """Row numbers by day of the master, and then by center or by class. Each row reads `... >= right`."""

    cover: np.ndarray  # The share of an order that is delivered.
    visits: np.ndarray
    load: np.ndarray  # Trips carry no more than their trucks do on average, which undoes the rounding.
    minutes: np.ndarray  # Trips and reloads fit the duties of the vehicles that go out.
    trips: np.ndarray


class CoveringMaster:
    """An order may go uncovered at its `worth`, or at a lower price that grows while it does (boxstep).

    `wanted`, `worth` and `box` are by day and center: the share of the order to cover, and two prices of a
    whole order.
    """

    def __init__(
        self,
        loads: Loads,
        classes: list[VehicleClass],
        days: slice,
        wanted: np.ndarray,
        worth: np.ndarray,
        box: np.ndarray,
    ) -> None:
        self._loads, self._classes, self._days = loads, classes, days
        self._order_load = np.where(loads.load > 0, loads.load, np.inf)
        self._wanted, self._worth = wanted[days].ravel(), worth[days].ravel()
        self._box = np.minimum(box[days].ravel(), self._worth)
        self._max_visits = loads.scope.instance.centers.max_visits[days].ravel()
        orders, fleets = len(self._wanted), len(wanted[days]) * len(classes)
        parts = np.split(np.arange(2 * orders + 3 * fleets), np.cumsum([orders, orders, fleets, fleets]))
        self.rows = MasterRows(*(part.reshape(len(wanted[days]), -1) for part in parts))
        self.height = 2 * orders + 3 * fleets
        self._highs = self._without_trips().load(presolve="off")
        self._first_trip = orders + fleets
        self._columns, self._idle = sparse.csc_array((self.height, 0)), np.empty(0, np.int64)
        self._weights = np.empty(0)
        self.duals, self.objective, self.boxed = np.zeros(self.height), np.inf, True

    def _without_trips(self) -> Matrix:
        """A slack for each order, and the number of each class that goes out on each day."""
        count, max_trips = (
            np.column_stack([getattr(kind, name)[self._days] for kind in self._classes]).ravel()
            for name in ("count", "max_trips")
        )
        orders, fleets = len(self._wanted), len(count)
        out = orders + np.arange(fleets)
        at = np.r_[self.rows.cover.ravel(), self.rows.minutes.ravel(), self.rows.trips.ravel()]
        entries = np.r_[np.ones(orders + fleets), max_trips], (at, np.r_[np.arange(orders), out, out])
        return Matrix(
            cost=np.r_[self._box, np.resize([kind.fixed_cost for kind in self._classes], fleets)],
            offset=0.0,
            lower=np.zeros(orders + fleets),
            upper=np.r_[np.full(orders, np.inf), count],
            integer=np.zeros(orders + fleets, bool),
            rows=sparse.csr_array(entries, shape=(self.height, orders + fleets)),
            row_lower=np.r_[self._wanted, -self._max_visits - VISIT_SLACK, np.zeros(3 * fleets)],
            row_upper=np.full(self.height, np.inf),
            columns={},
        )

    def solve(self, seconds: float) -> bool:
        """Whether there are new duals."""
        highs = self._highs
        for strategy in (_PRIMAL, _DUAL):
            set_options(highs, simplex_strategy=strategy, time_limit=highs.getRunTime() + max(seconds, 0.01))
            highs.run()
            if highs.getModelStatus() in (Status.kOptimal, Status.kTimeLimit):
                break
            highs.clearSolver()
        if highs.getModelStatus() != Status.kOptimal:
            return False
        solution, orders = highs.getSolution(), len(self._wanted)
        values, self.duals = np.array(solution.col_value), np.maximum(solution.row_dual, 0)
        self.objective = highs.getObjectiveValue() + VISIT_SLACK * self.duals[self.rows.visits].sum()
        self._weights = values[self._first_trip :]
        self._idle = np.where(self._weights > 0, 0, self._idle + 1)
        self._forget_idle_trips()
        tight = np.flatnonzero((values[:orders] > 1e-6) & (self._box < self._worth))
        self._box[tight] = np.minimum(self._box[tight] * BOX_GROWTH, self._worth[tight])
        accepted(highs.changeColsCost(len(tight), tight, self._box[tight]))
        self.boxed = bool(len(tight))
        return True

    @property
    def visits(self) -> np.ndarray:
        """`[day of the master, center]`: the visits in the last solution."""
        return -(self._columns[:, : len(self._weights)] @ self._weights)[self.rows.visits]

    def load_prices(self, duals: np.ndarray) -> np.ndarray:
        """`[day, center]`: what these duals pay for a unit of load; 0 on the days of other masters."""
        prices = np.zeros(self._order_load.shape)
        prices[self._days] = duals[self.rows.cover] / self._order_load[self._days]
        return prices

    def trip_prices(self, duals: np.ndarray, day: int, number: int) -> tuple[TripPrices, float]:
        """The prices for a class on a day, and the profit at which a trip begins to pay for its vehicle."""
        kind, (room, minute, duty) = self._classes[number], self._fleet_duals(duals, day, number)
        earned = self._loads.within_reach(day, self.load_prices(duals)) - room / kind.max_load[day]
        prices = TripPrices(earned, duals[self.rows.visits[day - self._days.start]], minute)
        vehicle = max(kind.fixed_cost - duty, 0) / kind.max_trips[day]
        return prices, vehicle + kind.reload_cost + minute * kind.reload_minutes - room

    def fleet_profit(self, duals: np.ndarray, day: int, number: int, lead: float) -> float:
        """The most that a class earns on a day, if its best trip is `lead` above that profit."""
        kind, (_, _, duty) = self._classes[number], self._fleet_duals(duals, day, number)
        return float(kind.count[day] * (kind.max_trips[day] * lead + max(duty - kind.fixed_cost, 0)))

    def lagrangian(self, duals: np.ndarray, fleet_profit: float) -> tuple[float, float]:
        """The Lagrangian bound at these duals, and the rebate of their cut."""
        rebate = float(duals[self.rows.visits].ravel() @ self._max_visits) + fleet_profit
        return float(np.minimum(duals[self.rows.cover].ravel(), self._worth) @ self._wanted) - rebate, rebate

    def _share_of_duty(self, day: int, number: int) -> float:
        """Of a minute. The row is left empty where there is no limit, or only one trip to keep it."""
        kind = self._classes[number]
        duty = kind.duty[day] + kind.reload_minutes
        return float(1 / duty) if kind.max_trips[day] > 1 and duty > 0 else 0.0

    def _fleet_duals(self, duals: np.ndarray, day: int, number: int) -> tuple[float, float, float]:
        """The prices of a truck's whole room, of a minute, and of a whole duty."""
        at = day - self._days.start, number
        duty = duals[self.rows.minutes[at]]
        return duals[self.rows.load[at]], duty * self._share_of_duty(day, number), duty

    def add(self, found: list[tuple[int, int, Trips]]) -> int:
        """Take the trips, by day and class, that have a negative reduced cost. Returns how many."""
        columns = sparse.hstack([self._columns_of(*each) for each in found], format="csc")
        cost = np.concatenate([trips.cost + self._classes[number].reload_cost for _, number, trips in found])
        useful = cost - self.duals @ columns < -1e-6
        columns, cost, zeros = columns[:, useful], cost[useful], np.zeros(useful.sum(), np.int64)
        nonzeros = columns.nnz, columns.indptr[:-1], columns.indices, columns.data
        accepted(self._highs.addCols(len(cost), cost, zeros + 0.0, zeros + np.inf, *nonzeros))
        self._columns = sparse.hstack([self._columns, columns], format="csc")
        self._idle = np.append(self._idle, zeros)
        return len(cost)

    def _columns_of(self, day: int, number: int, trips: Trips) -> sparse.csc_array:
        kind, at, every = self._classes[number], day - self._days.start, np.arange(len(trips.cost))
        trip, stop, early = trips.drops.nonzero()
        center = trips.places[trip, stop] - 1
        share = trips.drops[trip, stop, early] / self._order_load[day + early, center]
        visitor, visited = trips.places.nonzero()[0], trips.places[trips.places > 0] - 1
        duty = (trips.minutes + kind.reload_minutes) * self._share_of_duty(day, number)
        parts = [
            (share, self.rows.cover[at + early, center], trip),
            (-1.0, self.rows.visits[at, visited], visitor),
            (1 - trips.drops.sum(axis=(1, 2)) / kind.max_load[day], self.rows.load[at, number], every),
            (-duty, self.rows.minutes[at, number], every),
            (-1.0, self.rows.trips[at, number], every),
        ]
        entries, rows, columns = map(
            np.concatenate, zip(*(np.broadcast_arrays(*p) for p in parts), strict=True)
        )
        return sparse.csc_array((entries, (rows, columns)), shape=(self.height, len(every)))

    def _forget_idle_trips(self) -> None:
        """Each column slows every pivot, and one that is wanted again is found again."""
        keep = 2 * len(self._wanted) + 200
        if len(self._idle) < 1.5 * keep:
            return
        stale = self._idle > np.sort(self._idle)[keep]
        stale &= ~np.isin(self._first_trip + np.arange(len(stale)), self._highs.getBasicVariables()[1])
        accepted(self._highs.deleteCols(stale.sum(), self._first_trip + np.flatnonzero(stale)))
        self._columns, self._idle = self._columns[:, ~stale], self._idle[~stale]
        self._weights = self._weights[~stale]
