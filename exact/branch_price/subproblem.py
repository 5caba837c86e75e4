"""One day's routing at given prices: the compiled search behind a plain interface."""

import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from exact.branch_price.pricing import (
    FoundRoutes,
    PricedOrders,
    Truck,
    fill_truck,
    pack_routes,
    search_routes,
)
from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour

FULL_BUDGET = 200_000
"""Partial routes that one search may visit, in about 0.1 s."""


class LoadedTour(NamedTuple):
    tour: Tour
    drops: np.ndarray  # [stop, product]
    cost: float


class Packing(NamedTuple):
    """A bound on what whole routes earn, whether these reach it, and each vehicle's centers as a mask."""

    profit_bound: float
    reached: bool
    centers: dict[int, np.ndarray]


class DayPricing:
    """A unit delivered earns `prices[center, product]`, and a stop pays `visit_price[center]`."""

    def __init__(self, data: Preprocessed, day: int, prices: np.ndarray, visit_price: np.ndarray) -> None:
        self._data, self._day, self._fleet = data, day, data.instance.vehicles
        prices = np.where(data.orders[day] > 0, prices, -np.inf)
        self._by_price = np.arange(len(visit_price))[:, None], np.argsort(-prices, axis=1)
        self._offers = PricedOrders(
            prices[self._by_price], data.orders[day][self._by_price], visit_price.copy()
        )

    def best_routes(
        self, vehicle: int, floor: float, budget: int, barred: np.ndarray, most: int
    ) -> tuple[float, list[LoadedTour]]:
        """A bound on what any route earns, and the `most` best found above `floor`."""
        truck = self._truck(vehicle, barred)
        profit_bound, best_found = self._search(vehicle, truck, floor, budget, listing=False)
        least = floor + self._fleet.fixed_cost[vehicle] + 1e-6
        best = [
            first for first in np.argsort(-best_found.earnings)[:most] if best_found.earnings[first] > least
        ]
        return profit_bound, [self._loaded(vehicle, truck, best_found.stops[first]) for first in best]

    @cached_property
    def _best_by_vehicle(self) -> dict[int, float]:
        vehicles = np.flatnonzero(self._data.max_load[self._day]).tolist()
        return {
            vehicle: self._search(vehicle, self._truck(vehicle, False), 0.0, FULL_BUDGET, listing=False)[0]
            for vehicle in vehicles
        }

    @property
    def lagrangian_bound(self) -> float:
        """Routes earn at most all the visit prices, if none is negative, and each vehicle's best route."""
        return self._offers.visit_price.sum() + sum(self._best_by_vehicle.values())

    def pack(self, allowance: float) -> Packing:
        """Pack the routes within `allowance` of their vehicle's best, by dynamic programming over subsets.

        A plan with any other route falls short of the Lagrangian bound by as much as the route does.
        """
        visit_price, relaxed = self._offers.visit_price, self.lagrangian_bound
        members = np.arange(2 ** len(visit_price))[:, None] >> np.arange(len(visit_price)) & 1
        packed, unlisted, steps = np.zeros(len(members)), 0.0, []
        for vehicle, best in self._best_by_vehicle.items():
            profit_bound, best_found = self._search(
                vehicle, self._truck(vehicle, False), best - allowance, FULL_BUDGET, listing=True
            )
            steps.append(
                (
                    vehicle,
                    packed,
                    best_found.by_subset + members @ visit_price - self._fleet.fixed_cost[vehicle],
                )
            )
            packed = pack_routes(*steps[-1][1:])
            unlisted = max(unlisted, relaxed - best + profit_bound)
        subsets, left, centers = np.arange(len(members)), len(members) - 1, {}
        for vehicle, before, earnings in reversed(steps):
            earnings[0] = 0
            within = subsets[subsets & left == subsets]
            if taken := within[(before[left ^ within] + earnings[within]).argmax()]:
                centers[vehicle], left = members[taken] > 0, left ^ taken
        return Packing(min(relaxed, max(packed[-1], unlisted)), packed[-1] >= unlisted, centers)

    def tours_of(self, packing: Packing) -> list[Tour]:
        """The best order for each vehicle's centers."""
        tours, free_visits = [], copy.copy(self)
        free_visits._offers = self._offers._replace(visit_price=np.zeros_like(self._offers.visit_price))
        for vehicle, centers in packing.centers.items():
            _, routes = free_visits.best_routes(vehicle, 0.0, FULL_BUDGET, np.append(False, ~centers), 1)
            tours += [route.tour for route in routes]
        return tours

    def _truck(self, vehicle: int, barred: np.ndarray | bool) -> Truck:
        fleet, max_load = self._fleet, self._data.max_load[self._day, vehicle]
        networks = self._data.instance.networks
        network = networks.of_vehicle[vehicle]
        trip_cost = np.ascontiguousarray(np.where(barred, np.inf, networks.trip[network]))
        return Truck(
            np.array(networks.haul[network], order="C"), trip_cost, fleet.min_load[vehicle], max_load
        )

    def _search(
        self, vehicle: int, truck: Truck, floor: float, budget: int, listing: bool
    ) -> tuple[float, FoundRoutes]:
        centers, fixed_cost = len(self._offers.visit_price), self._fleet.fixed_cost[vehicle]
        by_subset = np.full(2**centers if listing else 0, -np.inf)
        best_found = FoundRoutes(np.full(centers, -np.inf), np.empty((centers, centers), np.int64), by_subset)
        return search_routes(
            self._offers, truck, floor + fixed_cost, budget, best_found
        ) - fixed_cost, best_found

    def _loaded(self, vehicle: int, truck: Truck, padded: np.ndarray) -> LoadedTour:
        stops = padded[padded >= 0]
        tour = Tour(self._day, vehicle, tuple(stops.tolist()))
        carriage, shape = tour.carriage(self._data.instance), (len(stops), self._offers.prices.shape[1])
        ranked, drops = np.zeros(shape), np.zeros(shape)
        fill_truck(self._offers, truck, stops, carriage, len(stops), ranked)
        drops[np.arange(len(stops))[:, None], self._by_price[1][stops]] = ranked
        return LoadedTour(tour, drops, tour.empty_cost(self._data.instance) + carriage @ drops.sum(axis=1))
