"""Other routes for the same visits, which leave room on a truck as far as that pays."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

import numpy as np

from dairy import Plan, Route
from dairy.instance import Floats, Ints
from evo.stochastic.layout import Layout
from evo.stochastic.simulation import Simulation
from evo.stochastic.tours import Stops, Trucks, anneal

_SAMPLES = 48
_NEIGHBOURS = 12
_STAYING = 0.15
"""The share of a stop's load, from the cheapest shortage up, that sets the price of leaving goods behind."""
_HEATS, _COLD = (0.02, 0.4, 0.1, 0.2), 0.004
"""The first temperatures of the runs, and the last, as shares of the cost of a stop."""
_MOVES_A_CALL = 20_000


def rerouted(
    layout: Layout,
    values: Floats,
    demands: Floats,
    caution: float,
    moves: int,
    rng: np.random.Generator,
    halt: Callable[[], bool],
) -> Plan:
    """The plan with each day annealed. Its trucks may be overloaded until its quantities are set anew.

    Args:
        layout: The lots and routes.
        values: Their quantities.
        demands: Samples of the orders.
        caution: A factor on the cost of a shortage.
        moves: For each stop and run.
        rng: The source of randomness.
        halt: Polled. Once it is true, the days stay as they are.
    """
    plan, loads = layout.plan(values), _wanted_loads(layout, values, demands)
    planned = [stop for route in plan.routes for stop in route.stops]
    days = [_Day(layout, day, loads, caution) for day in np.unique(layout.visit_day).tolist()]
    for heat in _HEATS:
        for day in days:
            day.anneal(heat, moves, rng, halt)
    routes = [
        Route(day.day + 1, vehicle, tuple(planned[day.visits[stop - 1]] for stop in trip))
        for day in days
        for vehicle, tour in zip(layout.instance.vehicles.name, day.best, strict=True)
        for is_trip, trip in groupby(tour[1 : tour[0] + 1].tolist(), bool)
        if is_trip
    ]
    return replace(plan, routes=tuple(routes))


def _wanted_loads(layout: Layout, values: Floats, demands: Floats) -> Floats:
    """`[samples, visits]`: the loads if trucks had no limit. Visits that share a center keep their shares."""
    simulation = Simulation(layout)
    carried = simulation.run(values, demands).loads.mean(axis=0) + 1e-12
    wanted = simulation.run(values, demands, unlimited_trucks=True).loads
    _, order = np.unique(
        layout.visit_day * layout.instance.size["centers"] + layout.visit_center, return_inverse=True
    )
    totals = np.array([np.bincount(order, sample) for sample in wanted])
    return totals[:, order] * carried / np.bincount(order, carried)[order]


class _Day:
    def __init__(self, layout: Layout, day: int, loads: Floats, caution: float) -> None:
        self.day, self.visits = day, np.flatnonzero(layout.visit_day == day)
        self._stops, self._trucks = (
            _stops(layout, day, self.visits, loads[:, self.visits], caution),
            _trucks(layout, day),
        )
        self.best: Ints = np.zeros((len(self._trucks.trips), 2 * len(self.visits) + 4), np.int64)
        for stop, visit in enumerate(self.visits, start=1):
            tour = self.best[layout.visit_vehicle[visit]]
            tour[0] += 1 + (tour[0] and layout.visit_trip[visit] != layout.visit_trip[visit - 1])
            tour[tour[0]] = stop

    def anneal(self, heat: float, moves: int, rng: np.random.Generator, halt: Callable[[], bool]) -> None:
        tours, count = self.best.copy(), len(self.visits)
        cost = anneal(self._stops, self._trucks, self.best, np.empty(0), np.empty((0, 7)), tours)
        if not 0 < cost < np.inf:
            return
        temperatures = np.geomspace(heat, _COLD, moves * count) * cost / count
        for part in np.array_split(temperatures, 1 + len(temperatures) // _MOVES_A_CALL):
            if halt():
                return
            anneal(self._stops, self._trucks, self.best, part, rng.random((len(part), 7)), tours)


def _stops(layout: Layout, day: int, visits: Ints, loads: Floats, caution: float) -> Stops:
    instance, centers, at = layout.instance, layout.instance.centers, layout.visit_center[visits]
    # Samples at even steps of the day's load stand for all.
    steps = (np.arange(_SAMPLES) + 0.5) * len(loads) / _SAMPLES
    chosen = loads[np.argsort(loads.sum(axis=1))[steps.astype(int)]].T
    legs = np.ix_(at + 1, at + 1)
    apart = instance.networks.trip[0][legs] + instance.vehicles.minute_cost[0] * instance.roads.minutes[legs]
    nearest = np.argsort(apart + np.diag(np.full(len(at), np.inf)), axis=1, kind="stable")
    arrays = (
        *(
            at + 1,
            chosen,
            loads.mean(axis=0),
            chosen.max(axis=1),
            caution * _overflow_prices(layout, day)[at],
        ),
        *(centers.opens_minute[day, at], centers.closes_minute[day, at], centers.picked_minute[day, at]),
        *(centers.service_minutes[at], 1 + nearest[:, : max(min(_NEIGHBOURS, len(at) - 1), 1)]),
    )
    return Stops(*(np.ascontiguousarray(np.insert(each, 0, 0, axis=0)) for each in arrays))


def _overflow_prices(layout: Layout, day: int) -> Floats:
    """`[centers]`: what is lost with a unit of load that stays behind. The goods are kept for later."""
    instance, products = layout.instance, layout.instance.products
    order = np.argsort(instance.centers.shortage_cost - 1e-9 * products.load_per_unit, axis=1)
    prices = np.maximum(instance.centers.shortage_cost - products.unit_cost, 0) / products.load_per_unit
    loads = np.take_along_axis(layout.most[day] * products.load_per_unit + 1e-12, order, axis=1)
    shares = np.diff(np.minimum(loads.cumsum(axis=1) / loads.sum(axis=1, keepdims=True), _STAYING), prepend=0)
    return np.asarray((shares * np.take_along_axis(prices, order, axis=1)).sum(axis=1) / _STAYING)


def _trucks(layout: Layout, day: int) -> Trucks:
    instance, fleet, networks = layout.instance, layout.instance.vehicles, layout.instance.networks
    arrays = (
        *(networks.of_vehicle, networks.trip, networks.haul, instance.roads.minutes, fleet.serves),
        *(fleet.max_trips[day], fleet.fixed_cost, fleet.min_load, fleet.max_load, fleet.minute_cost),
        *(fleet.reload_minutes, fleet.start_minute[day], fleet.end_minute[day], fleet.max_duty_minutes),
    )
    return Trucks(*(np.array(each, order="C") for each in arrays))
