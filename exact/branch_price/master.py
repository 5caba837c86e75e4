"""The linear relaxation over whole routes, which are generated as their prices call for them."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from dairy import require_supported
from exact.branch_price.subproblem import FULL_BUDGET, DayPricing, LoadedTour
from exact.core import clock
from exact.core.matrix import Columns, Matrix, Status, accepted, set_options
from exact.core.modelled_rules import PLANT_RULES
from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour

SUPPORTED_RULES = PLANT_RULES
"""These routes have no clock, and bring one day's orders in one visit."""
QUICK_BUDGET = 300
ROUTES_PER_SEARCH = 2
_DUAL, _PRIMAL = 1, 4


class NodeBounds(NamedTuple):
    """What branching can change: bounds on the base's columns and on the counts, and barred arcs."""

    lower: np.ndarray
    upper: np.ndarray
    least: np.ndarray
    most: np.ndarray
    barred: np.ndarray  # [day, vehicle, place, place]


class RouteLp:
    """A base model whose deliveries on `routed_days` are a mixture of routes, each with its own drops.

    Counting rows add up the visits to each center, the routes of each vehicle and those of the fleet.
    A dear slack on every row keeps the LP feasible while routes are missing. It only relaxes the LP,
    so a bound holds whatever its price.
    """

    def __init__(
        self, base: Matrix, data: Preprocessed, routed_days: Iterable[int], budget: int | None = None
    ) -> None:
        require_supported(data.instance, SUPPORTED_RULES, "branch and price", "use the ng-route LP")
        self.base, self.data, self._budget = base, data, FULL_BUDGET if budget is None else budget
        (days, centers, _), vehicles = data.orders.shape, data.max_load.shape[1]
        self._routed = np.isin(np.arange(days), list(routed_days))
        index, at = base.columns["deliver"]
        self._deliver = Columns(index[self._routed[index[:, 0]]], at[self._routed[index[:, 0]]])
        self._first_link, links = base.rows.shape[0], len(self._deliver.at)
        self._link_row = np.zeros(data.orders.shape, np.int32)
        self._link_row[self._deliver.axes] = self._first_link + np.arange(links)
        counts = np.arange(days * (centers + vehicles + 1), dtype=np.int32).reshape(days, -1)
        self.visit_count, self.vehicle_count, self.fleet_count = np.split(counts, [centers, -1], axis=1)
        self._count_rows = self._first_link + links + counts.ravel()

        most, free = np.ones(counts.size), np.isin(np.arange(base.width), self._deliver.at)
        most[self.fleet_count] = np.inf
        # The routes already keep deliveries within demand, and a second bound would blur their prices.
        lower, upper = np.where(free, -np.inf, base.lower), np.where(free, np.inf, base.upper)
        barred = np.zeros((days, vehicles, centers + 1, centers + 1), bool)
        self.limits = self.unlimited = NodeBounds(lower, upper, np.zeros(counts.size), most, barred)

        linked = self._linked(replace(base.relaxed(), lower=lower, upper=upper))
        self._highs, self._first_route = linked.load(presolve="off"), linked.width
        self.cuts = sparse.csr_array((0, base.width))
        self.tours: list[Tour] = []
        self._arcs = np.empty((0, centers + 1), np.int64)
        self._idle_solves = np.empty(0, np.int64)
        self.objective, self.solved = math.inf, False
        self.values, self.weights = np.zeros(base.width), np.empty(0)
        self.prices, self.count_duals = np.zeros(data.orders.shape), np.zeros(counts.size)

    def _linked(self, base: Matrix) -> Matrix:
        instance, links, counts = self.data.instance, len(self._deliver.at), len(self._count_rows)
        dear_unit = 8 * max(instance.centers.shortage_cost.max(), 1.0)
        dear_visit = dear_unit * max(self.data.orders.sum(axis=(1, 2)).max(), 1.0)
        elastic = base.with_amounts(np.repeat([dear_unit, dear_visit], [links, counts]))
        deliveries = sparse.csr_array(
            (-np.ones(links), (np.arange(links), self._deliver.at)), shape=(links + counts, base.width)
        )
        rows = sparse.hstack([deliveries, sparse.eye_array(links + counts)])
        lower = np.repeat([0, -np.inf], [links, counts])
        return elastic.with_rows(rows, lower, np.append(np.zeros(links), self.limits.most))

    def counts_of(self, tour: Tour) -> list[int]:
        """The counts that a route adds one to."""
        day, vehicle, centers = tour
        return [*self.visit_count[day, centers], self.vehicle_count[day, vehicle], self.fleet_count[day, 0]]

    def restrict(self, limits: NodeBounds) -> None:
        changed = np.flatnonzero((limits.lower != self.limits.lower) | (limits.upper != self.limits.upper))
        self._bound(changed, limits.lower[changed], limits.upper[changed])
        for count in np.flatnonzero((limits.least != self.limits.least) | (limits.most != self.limits.most)):
            least, most = limits.least[count] or -np.inf, limits.most[count]
            accepted(self._highs.changeRowBounds(self._count_rows[count], least, most))
        was, now = (each.barred.ravel()[self._arcs].max(axis=1) for each in (self.limits, limits))
        changed = np.flatnonzero(was != now)
        self._bound(self._first_route + changed, np.zeros(len(changed)), np.where(now[changed], 0, np.inf))
        self.limits = limits

    def _bound(self, columns: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        accepted(self._highs.changeColsBounds(len(columns), columns, lower, upper))

    def set_prices(self, prices: np.ndarray) -> None:
        """Let each delivered unit earn `prices[day, center, product]`."""
        columns = self._deliver.at
        accepted(self._highs.changeColsCost(len(columns), columns, -prices[self._deliver.axes]))

    def renew_cuts(self, rows: sparse.csr_array) -> None:
        """Require `rows @ x <= 0` of the base's columns, and drop the earlier cuts that are slack."""
        slack = self.cuts @ self.values < -1e-4
        accepted(self._highs.deleteRows(slack.sum(), self._count_rows[-1] + 1 + np.flatnonzero(slack)))
        count = rows.shape[0]
        lower, upper = np.full(count, -np.inf), np.zeros(count)
        accepted(
            self._highs.addRows(count, lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
        )
        self.cuts = sparse.vstack([self.cuts[~slack], rows], format="csr")

    def solve(self, seconds: float, cutoff: float = math.inf, tolerance: float = 1e-8) -> float:
        """Add routes until the LP is within `tolerance` of its optimum, and return a bound on that.

        The bound is the LP's value less the most that each vehicle could still gain on each day. It holds
        after any round, so also when time runs out or it reaches `cutoff`.
        """
        deadline, bound, strategy = clock.now() + seconds, -math.inf, _DUAL
        self._forget_idle_routes()
        while True:
            status = self._run(strategy)
            if status != Status.kOptimal:
                return math.inf if status == Status.kInfeasible else bound
            enough = tolerance * abs(self.objective) if self.objective < cutoff else 0.0
            gain, found = self._price(QUICK_BUDGET, deadline)
            if not found and gain > enough:
                gain, found = self._price(self._budget, deadline)
            bound = max(bound, self.objective - gain)
            stalled = strategy == _PRIMAL and self._highs.getInfoValue("simplex_iteration_count")[1] == 0
            if not found or stalled or bound >= min(cutoff, self.objective - enough):
                return bound
            if clock.now() >= deadline:
                return bound
            self._add(found)
            strategy = _PRIMAL

    def _run(self, strategy: int) -> Status:
        set_options(self._highs, simplex_strategy=strategy)
        self._highs.run()
        if self._highs.getModelStatus() not in (Status.kOptimal, Status.kInfeasible):
            self._highs.clearSolver()
            set_options(self._highs, simplex_strategy=_DUAL)
            self._highs.run()
        status = self._highs.getModelStatus()
        self.solved = status == Status.kOptimal
        if self.solved:
            solution = self._highs.getSolution()
            self.objective = self._highs.getObjectiveValue()
            values, duals = np.array(solution.col_value), np.array(solution.row_dual)
            self.values, self.weights = values[: self.base.width], values[self._first_route :]
            self.prices = duals[self._link_row] * (self.data.orders > 0)
            self.count_duals = -duals[self._count_rows]
            self._idle_solves = np.where(self.weights > 0, 0, self._idle_solves + 1)
        return status

    def _price(self, budget: int, deadline: float) -> tuple[float, list[LoadedTour]]:
        gain, found = 0.0, []
        floors = self.count_duals[self.vehicle_count] + self.count_duals[self.fleet_count]
        can_drive = (self.data.max_load > 0) & ~self.limits.barred[:, :, 0].all(axis=2)
        for day in np.flatnonzero(can_drive.any(axis=1) & self._routed).tolist():
            if clock.now() > deadline:
                budget = min(budget, QUICK_BUDGET)
            priced = DayPricing(self.data, day, self.prices[day], self.count_duals[self.visit_count[day]])
            for vehicle in np.flatnonzero(can_drive[day]).tolist():
                profit_bound, routes = priced.best_routes(
                    vehicle, floors[day, vehicle], budget, self.limits.barred[day, vehicle], ROUTES_PER_SEARCH
                )
                gain += profit_bound - floors[day, vehicle]
                found += routes
        return gain, found

    def _add(self, routes: list[LoadedTour]) -> None:
        rows, entries, arcs = [], [], np.empty((len(routes), self._arcs.shape[1]), np.int64)
        for number, (tour, drops, _) in enumerate(routes):
            day, vehicle, centers = tour
            counts = self.counts_of(tour)
            rows.append(np.append(self._link_row[day, centers][drops > 1e-9], self._count_rows[counts]))
            entries.append(np.append(drops[drops > 1e-9], np.ones(len(counts))))
            used = np.ravel_multi_index((day, vehicle, *tour.arcs), self.limits.barred.shape)
            arcs[number], arcs[number, : len(used)] = used[0], used
        starts = np.cumsum([0, *map(len, rows)])
        cost, lower = np.array([route.cost for route in routes]), np.zeros(len(routes))
        nonzeros = starts[-1], starts[:-1], np.concatenate(rows), np.concatenate(entries)
        accepted(self._highs.addCols(len(routes), cost, lower, lower + np.inf, *nonzeros))
        self.tours += [route.tour for route in routes]
        self._arcs = np.vstack([self._arcs, arcs])
        self._idle_solves = np.append(self._idle_solves, np.zeros(len(routes), np.int64))

    def _forget_idle_routes(self) -> None:
        """Each column slows every pivot, and one that is wanted again is found again."""
        keep = 4 * len(self._count_rows) + 200
        if len(self.tours) < 2 * keep:
            return
        stale = self._idle_solves > np.sort(self._idle_solves)[keep]
        stale &= ~np.isin(self._first_route + np.arange(len(stale)), self._highs.getBasicVariables()[1])
        accepted(self._highs.deleteCols(stale.sum(), self._first_route + np.flatnonzero(stale)))
        self.tours = [tour for tour, gone in zip(self.tours, stale, strict=True) if not gone]
        self._arcs, self._idle_solves = self._arcs[~stale], self._idle_solves[~stale]
