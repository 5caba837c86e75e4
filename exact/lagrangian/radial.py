"""Prices on load that need no solver (after Haimovich and Rinnooy Kan, 1985).

A trip costs at least the round trip to any of its centers, so each unit on board can be charged its share of
a full truck's round trip to its own center. Where trucks are large, it is better to charge each visit the
cheapest legs in and out.
"""

import numpy as np

from exact.core.preprocessing import shortest_from_plant
from exact.lagrangian.loads import Loads, RoutingCut, VehicleClass


def radial_cut(loads: Loads, classes: list[VehicleClass]) -> RoutingCut:
    """The better of the cut by round trips and the cut by cheapest legs."""
    candidates = [_prices(loads, classes, by_legs) for by_legs in (False, True)]
    lost = (loads.demand * loads.data.instance.centers.shortage_cost).sum(axis=2)
    return RoutingCut(max(candidates, key=lambda prices: np.minimum(prices * loads.load, lost).sum()), 0.0)


def _prices(loads: Loads, classes: list[VehicleClass], by_legs: bool) -> np.ndarray:
    data, delivering = loads.data, np.full(loads.load.shape, np.inf)
    for kind in classes:
        a_trip, a_visit = 0.0, kind.minute_cost * data.instance.centers.service_minutes
        if by_legs:
            legs = kind.driving_cost + np.diag(np.full(len(kind.driving_cost), np.inf))
            a_visit = a_visit + (legs.min(axis=0) + legs.min(axis=1))[1:] / 2
        else:
            a_trip = shortest_from_plant(kind.driving_cost) + shortest_from_plant(kind.driving_cost.T)
        for day in np.flatnonzero(kind.count):
            drop = np.minimum(data.max_drop[day], kind.max_load[day])
            fixed = kind.reload_cost + kind.fixed_cost / kind.max_trips[day]
            price = kind.carriage + (fixed + a_trip) / kind.max_load[day] + a_visit / np.where(drop, drop, 1)
            served = kind.can_visit[day] & (drop > 0)
            delivering[day] = np.minimum(delivering[day], np.where(served, price, np.inf))
    prices = delivering.copy()
    for early in range(1, loads.early_days.max() + 1):
        held = np.where(loads.early_days >= early, delivering[:-early] + early * loads.holding, np.inf)
        prices[early:] = np.minimum(prices[early:], held)
    return np.where(np.isfinite(prices), prices, 0)
