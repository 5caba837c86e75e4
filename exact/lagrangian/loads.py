"""Distribution with the products added up to one load, and the vehicles in classes."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dairy import Rule, require_supported
from exact.core.preprocessing import Preprocessed, shortest_from_plant

SUPPORTED_RULES = frozenset(
    {
        *(
            Rule.TIME_WINDOWS,
            Rule.DUTY_LIMIT,
            Rule.DRIVER_COST,
            Rule.MULTIPLE_TRIPS,
            Rule.DAYS_OFF,
            Rule.ACCESS,
        ),
        *(Rule.SPLIT_DELIVERIES, Rule.CLOSED_CENTERS, Rule.LOAD_PER_UNIT),
        *(Rule.SAFETY_STOCK, Rule.CENTER_FRESHNESS, Rule.EARLY_DELIVERY, Rule.CENTER_STOCK),
        *(Rule.BASE_PER_UNIT, Rule.PRICES, Rule.MAX_CONSTRAINTS, Rule.MIN_CONSTRAINTS, Rule.HOLDING_BACK),
    }
)
"""Listed one by one, so that a rule which `dairy` gains is declined until the bound is known to hold."""
INSTANTS = 24
"""How often in a day the trips that are out are counted, where a vehicle may make several."""


class RoutingCut(NamedTuple):
    """Any plan's distribution costs at least `prices * load served`, summed, less `rebate`.

    Distribution is the vehicles, their legs and drivers, and `Loads.holding` at the centers.
    """

    prices: np.ndarray  # [day of the order, center]
    rebate: float


@dataclass(frozen=True)
class Loads:
    """The orders of an instance as the trucks see them."""

    data: Preprocessed

    def __post_init__(self) -> None:
        require_supported(self.data.instance, SUPPORTED_RULES, "the Lagrangian bound", "use exact=plain")

    @cached_property
    def early_days(self) -> np.ndarray:
        """`[center]`, as far as the horizon lets them matter."""
        instance = self.data.instance
        return np.minimum(instance.centers.early_days, instance.days - 1).astype(np.int64)

    @cached_property
    def demand(self) -> np.ndarray:
        """`[day, center, product]`: the net demand that any delivery can fill."""
        possible = self.data.orders > 0
        reached = possible.copy()
        for early in range(1, self.early_days.max() + 1):
            reached[early:] |= possible[:-early] & (self.early_days >= early)[:, None]
        return self.data.instance.net_demand * reached

    @cached_property
    def load(self) -> np.ndarray:
        """`[day, center]`: the load of `demand`."""
        return self.demand @ self.data.instance.products.load_per_unit

    @cached_property
    def pooled_holding(self) -> np.ndarray:
        """`[product]`: the part of a night at a center that production pays.

        Production would otherwise empty its store for nothing by delivering early.
        """
        instance = self.data.instance
        at_centers = instance.centers.holding_cost[self.early_days > 0].min(axis=0, initial=np.inf)
        return np.minimum(at_centers, instance.products.holding_cost.mean(axis=0))

    @cached_property
    def holding(self) -> np.ndarray:
        """`[center]`: the rest of that cost, for a unit of load."""
        instance = self.data.instance
        rest = np.maximum(instance.centers.holding_cost - self.pooled_holding, 0)
        return (rest / instance.products.load_per_unit).min(axis=1)

    @cached_property
    def unavoidable_cost(self) -> float:
        """Of the orders that no delivery can fill, and of holding the centers' opening stock."""
        data, centers = self.data, self.data.instance.centers
        lost = (data.instance.net_demand - self.demand) * centers.shortage_cost
        return float(lost.sum() + (data.instance.opening_stock_left * centers.holding_cost).sum())

    def within_reach(self, day: int, by_day: np.ndarray) -> np.ndarray:
        """`[center, days early]`: `by_day[day of the order, center]` that a delivery on `day` may fill."""
        ahead = by_day[day : day + self.early_days.max() + 1].T
        return ahead * (np.arange(ahead.shape[1]) <= self.early_days[:, None])


class VehicleClass:
    """Vehicles that count as alike, each with the lowest costs and the widest limits among them.

    A reload is paid with each trip and taken off the fixed cost, as a day has one fewer than it has trips.
    Arrays by place start with the plant, and a leg's minutes include the service at its start.
    """

    def __init__(self, data: Preprocessed, members: np.ndarray) -> None:
        self._data, self._members, fleet = data, members, data.instance.vehicles
        trips = data.loaded_trips[:, members]
        self.count, self.max_trips = np.count_nonzero(trips, axis=1), trips.max(axis=1)
        self.max_load = data.max_load[:, members].max(axis=1)
        self.minute_cost = float(fleet.minute_cost[members].min())
        self.reload_minutes = float(fleet.reload_minutes[members].min())
        self.reload_cost = float(min(self.minute_cost * self.reload_minutes, fleet.fixed_cost[members].min()))
        self.fixed_cost = float(fleet.fixed_cost[members].min()) - self.reload_cost
        shift = np.minimum(fleet.end_minute - fleet.start_minute, fleet.max_duty_minutes)
        self.duty = shift[:, members].max(axis=1)
        self.can_visit = (data.can_visit[:, members] & (trips > 0)[:, :, None]).any(axis=1)
        self.earliest = data.earliest_service[:, members].min(axis=1)
        self.latest = data.latest_service[:, members].max(axis=1)

    def _least(self, by_network: np.ndarray) -> np.ndarray:
        first, *others = np.unique(self._data.instance.networks.of_vehicle[self._members])
        least = np.array(by_network[first])
        for network in others:
            np.minimum(least, by_network[network], out=least)
        return least

    @cached_property
    def driving_cost(self) -> np.ndarray:
        """`[place, place]`, with the driver's time on the road."""
        instance = self._data.instance
        return self._least(instance.networks.trip) + self.minute_cost * instance.roads.minutes

    @cached_property
    def carriage(self) -> np.ndarray:
        """`[center]`: the least cost of hauling a unit of load there."""
        return shortest_from_plant(self._least(self._data.instance.networks.haul))

    @cached_property
    def leg_cost(self) -> np.ndarray:
        """`[place, place]`: the cheapest way, without the driver."""
        return shortest_paths(self._least(self._data.instance.networks.trip))

    @cached_property
    def instants(self) -> np.ndarray:
        """`[day, instant]`: minutes at which the trips that are out are counted; infinite for none."""
        instants = np.full((len(self.count), INSTANTS), np.inf)
        for day in np.flatnonzero(self.max_trips > 1):
            served = self.can_visit[day] & np.isfinite(self.latest[day])
            if served.any():
                instants[day] = np.linspace(
                    self.earliest[day, served].min(), self.latest[day, served].max(), INSTANTS
                )
        return instants

    @cached_property
    def detour_haul(self) -> np.ndarray:
        """`[place, place]`: what a unit of load pays on a leg beyond its `carriage`."""
        haul = shortest_paths(self._least(self._data.instance.networks.haul))
        return np.maximum(haul + haul[0][:, None] - haul[0], 0)


def shortest_paths(legs: np.ndarray) -> np.ndarray:
    """Floyd and Warshall. On these lengths a stop that leaves nothing never pays, so pricing omits it."""
    paths = np.array(legs, dtype=float, order="C")
    np.fill_diagonal(paths, 0)
    for via in range(len(paths) if paths.any() else 0):
        np.minimum(paths, paths[:, via, None] + paths[via], out=paths)
    return paths


def vehicle_classes(data: Preprocessed, most: int) -> list[VehicleClass]:
    """The vehicles that may go out. Beyond `most` kinds, those with a like cost per load share a class."""
    fleet, networks = data.instance.vehicles, data.instance.networks
    used = np.flatnonzero(data.loaded_trips.any(axis=0))
    traits = [
        networks.of_vehicle,
        fleet.max_load,
        fleet.fixed_cost,
        fleet.minute_cost,
        fleet.max_duty_minutes,
    ]
    _, first, kind = np.unique(np.column_stack(traits)[used], axis=0, return_index=True, return_inverse=True)
    examples = used[first]
    round_trip = 2 * networks.trip[:, 0].mean(axis=1)[networks.of_vehicle[examples]]
    by_cost = np.argsort((fleet.fixed_cost[examples] + round_trip) / fleet.max_load[examples])
    groups = np.array_split(by_cost, min(most, len(by_cost))) if len(used) else []
    return [VehicleClass(data, used[np.isin(kind, group)]) for group in groups]
