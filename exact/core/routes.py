"""Routes without quantities, and the core with such routes in place."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from dairy import Instance, Plan, Route, Stop
from dairy.evaluation.duty import TOLERANCE, duty_of
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.quantities import Tally
from dairy.instance import Weights
from exact.core.matrix import Columns, Matrix
from exact.core.preprocessing import Preprocessed
from exact.core.user_rules import ON_THE_ROAD, Stage


class Tour(NamedTuple):
    """One trip. In a list of tours, those of a vehicle and day stand in running order."""

    day: int
    vehicle: int
    centers: tuple[int, ...]

    @property
    def arcs(self) -> tuple[list[int], list[int]]:
        """The places that it leaves and those that it reaches, the plant being 0."""
        places = [center + 1 for center in self.centers]
        return [0, *places], [*places, 0]

    def empty_cost(self, instance: Instance) -> float:
        """The cost of its legs with no load, plus the vehicle's fixed cost for the day."""
        return (
            instance.vehicles.fixed_cost[self.vehicle] + instance.trip_prices(self.vehicle, self.centers)[0]
        )

    def carriage(self, instance: Instance) -> np.ndarray:
        """The cost of hauling a unit of load to each stop."""
        return instance.trip_prices(self.vehicle, self.centers)[1]


def tours_of(instance: Instance, plan: Plan) -> list[Tour]:
    """The plan's routes, in its order."""
    vehicles, centers = instance.position["vehicles"], instance.position["centers"]
    return [
        Tour(route.day - 1, vehicles[route.vehicle], tuple(centers[stop.center] for stop in route.stops))
        for route in plan.routes
    ]


def driving_cost(tours: Sequence[Tour], instance: Instance) -> float:
    """What the tours cost with no load, drivers included; infinite if they break a rule of the road."""
    fleet, cost = instance.vehicles, 0.0
    visits = Counter((tour.day, center) for tour in tours for center in tour.centers)
    if any(count > instance.centers.max_visits[at] for at, count in visits.items()):
        return math.inf
    days = defaultdict(list)
    for tour in tours:
        days[tour.day, tour.vehicle].append(tour.centers)
    for (day, vehicle), trips in days.items():
        allowed = all(len(set(trip)) == len(trip) > 0 and fleet.serves[vehicle, trip].all() for trip in trips)
        if not allowed or len(trips) > fleet.max_trips[day, vehicle]:
            return math.inf
        duty = duty_of(instance, day, vehicle, trips)
        if not duty.in_time or duty.minutes > fleet.max_duty_minutes[vehicle] + TOLERANCE:
            return math.inf
        cost += fleet.fixed_cost[vehicle] + fleet.minute_cost[vehicle] * duty.minutes
        cost += sum(instance.trip_prices(vehicle, trip)[0] for trip in trips)
    return float(cost)


def with_routes(
    tours: Sequence[Tour], core: Matrix, data: Preprocessed, open_days: Sequence[int] = ()
) -> Matrix:
    """The problem given its routes: deliveries pay their haul and make up each load.

    Args:
        tours: The routes.
        core: Any matrix with the columns `deliver`.
        data: That of the matrix.
        open_days: Days whose routes are yet to come. On any other, a center with no visit receives nothing.

    Returns:
        A matrix whose last rows are the tours' loads, and whose offset is infinite if they break a rule of
        the road. If a center has several visits in a day, it has the further columns
        `share[day, number of the tour, center, product]` for what each brings.
    """
    instance, deliver = data.instance, core.columns["deliver"]
    stops = [(tour.day, number, center) for number, tour in enumerate(tours) for center in tour.centers]
    day, number, center = np.array(stops, np.int64).reshape(-1, 3).T
    haul = np.concatenate([np.empty(0), *(tour.carriage(instance) for tour in tours)])
    visits = np.zeros(data.orders.shape[:2], np.int64)
    np.add.at(visits, (day, center), 1)

    # An entry for each product that a stop may bring, in the delivery's own column unless it is shared.
    received = deliver.grid(data.orders.shape)[day, center]
    stop, product = np.nonzero(received >= 0)
    column, shared = received[stop, product], visits[day, center][stop] > 1
    problem = core
    if shared.any():
        keys = np.column_stack([day[stop], number[stop], center[stop], product])[shared]
        problem = _with_shares(core, keys, column[shared])
        column[shared] = problem.columns["share"].at

    load = instance.products.load_per_unit[product]
    cost, upper = problem.cost.copy(), problem.upper.copy()
    cost[column] += haul[stop] * load
    upper[deliver.at[(visits[deliver.axes[:2]] == 0) & ~np.isin(deliver.axes[0], open_days)]] = 0
    loads = sparse.csr_array((load, (number[stop], column)), shape=(len(tours), problem.width))
    priced = replace(problem, cost=cost, upper=upper, offset=core.offset + driving_cost(tours, instance))
    if data.user_rules.quantities & ON_THE_ROAD and math.isfinite(priced.offset):
        dropped = sparse.csr_array((load, (stop, column)), shape=(len(stops), problem.width))
        priced = _with_user_rules(priced, data, _RoadSums(instance, tours, dropped), open_days)
    vehicles = [tour.vehicle for tour in tours]
    return priced.with_rows(loads, instance.vehicles.min_load[vehicles], instance.vehicles.max_load[vehicles])


class _RoadSums:
    """What given tours add to a weighted sum. `dropped[stop, column]` gives the load left at each stop."""

    def __init__(self, instance: Instance, tours: Sequence[Tour], dropped: sparse.csr_array) -> None:
        vehicles, centers = instance.vehicles.name, instance.centers.name
        routes = [
            Route(day + 1, vehicles[vehicle], tuple(Stop(centers[center], {}) for center in stops))
            for day, vehicle, stops in tours
        ]
        self._empty = Tally(Outcome(instance, Plan(instance.name, 0.0, routes=tuple(routes))))
        self._dropped, self._days = dropped, instance.days
        self._truck = tuple(
            np.array([tour[:2] for tour in tours for _ in tour.centers], int).reshape(-1, 2).T
        )
        self._km = np.concatenate([[], *(instance.roads.km[tour.arcs].cumsum()[:-1] for tour in tours)])

    def of(self, weights: Weights) -> tuple[np.ndarray, sparse.csr_array]:
        """For each day, the sum with no load on board, and what each column adds to it."""
        empty = np.zeros(self._days)
        for quantity in weights.keys() & ON_THE_ROAD:
            empty += (weights[quantity] * self._empty.quantity(quantity)).reshape(self._days, -1).sum(axis=1)
        haul = self._km * (weights["load_km"][self._truck] if "load_km" in weights else 0)
        by_stop = sparse.csr_array(
            (haul, (self._truck[0], np.arange(len(haul)))), shape=(self._days, len(haul))
        )
        return empty, by_stop @ self._dropped


def _with_user_rules(
    problem: Matrix, data: Preprocessed, road: _RoadSums, open_days: Sequence[int]
) -> Matrix:
    """With the prices on the road, and with rows that define each expression's part there."""
    empty, loaded = road.of(data.instance.prices)
    problem = replace(problem, cost=problem.cost + loaded.sum(axis=0), offset=problem.offset + empty.sum())
    parts = problem.columns["part"]
    day, number, stage = parts.axes
    for at, each in enumerate(data.user_rules.sums.values()):
        if (chosen := (number == at) & (stage == Stage.ROAD) & ~np.isin(day, open_days)).any():
            (empty, loaded), days = road.of(each.weights), day[chosen]
            own = sparse.eye_array(problem.width, format="csr")[parts.at[chosen]]
            problem = problem.with_rows(own - loaded[days], empty[days], empty[days])
    return problem


def _with_shares(core: Matrix, keys: np.ndarray, deliveries: np.ndarray) -> Matrix:
    """With a column for each share, and rows that add them up to the columns `deliveries`."""
    shares = Columns(keys, core.width + np.arange(len(keys)))
    totals, row = np.unique(deliveries, return_inverse=True)
    wider = replace(core.with_amounts(np.zeros(len(keys))), columns=core.columns | {"share": shares})
    entries = np.repeat([1.0, -1.0], [len(keys), len(totals)])
    places = np.append(row, np.arange(len(totals))), np.append(shares.at, totals)
    return wider.with_rows(sparse.csr_array((entries, places), shape=(len(totals), wider.width)), 0, 0)
