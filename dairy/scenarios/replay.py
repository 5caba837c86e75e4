"""How a plan fares when demand turns out otherwise, with its lots and routes fixed.

Each day a stop first gets its planned goods, up to its true order. Goods that no planned delivery will
need then serve the rest of the orders on the routes: dearest shortage first, within each truck's capacity,
and only where the haul costs less than the shortage. A truck leaves even below its minimum load, and the
store keeps what was not ordered even above its capacity.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dairy.errors import InputError
from dairy.evaluation.checker import check
from dairy.evaluation.stock import arrivals, delivered
from dairy.instance import Floats, Instance
from dairy.plan import Plan, Route
from dairy.support.ranges import require_count, require_share

TAIL = 0.05


@dataclass(frozen=True, eq=False)
class Replay:
    """The cost and fill rate of a plan under each sample of demand."""

    costs: Floats
    fill_rates: Floats

    @property
    def mean_cost(self) -> float:
        return float(self.costs.mean())

    @property
    def tail_cost(self) -> float:
        """The mean of the dearest 5% of the samples."""
        return float(np.sort(self.costs)[-math.ceil(TAIL * len(self.costs)) :].mean())

    @property
    def fill_rate(self) -> float:
        return float(self.fill_rates.mean())


def sample_demands(instance: Instance, samples: int = 500, spread: float = 0.3, seed: int = 0) -> Floats:
    """`[samples, days, centers, products]`: each order times a triangular draw from `1 ± spread`.

    Half of a deviation is shared by all orders of its day, or they would cancel out at the plant.
    """
    require_count("samples", samples)
    require_share("spread", spread)
    rng, demand = np.random.default_rng(seed), instance.centers.demand
    of_day = rng.uniform(-1, 1, (samples, instance.days, 1, 1))
    of_order = rng.uniform(-1, 1, (samples, *demand.shape))
    return demand * (1 + spread * (of_day + of_order) / 2)


def replay(instance: Instance, plan: Plan, demands: Floats) -> Replay:
    """Run a plan against each of `demands`. It may have been made for other orders than the instance's."""
    if demands.shape[1:] != instance.centers.demand.shape:
        raise InputError(
            f"demands: expected samples of shape {instance.centers.demand.shape}, not {demands.shape}"
        )
    planned, spare = delivered(instance, plan), _SpareGoods(instance, plan, len(demands))
    received = np.minimum(planned, demands)
    haul = np.zeros(planned.shape[:2])
    for day in range(instance.days):
        spare.release(day + 1, (planned[day] - received[:, day]).sum(axis=1))
        routes = [route for route in plan.routes if route.day == day + 1]
        for route in routes:
            for center, unit_cost in _hauls(instance, route):
                haul[day, center] = unit_cost
        _top_up(instance, routes, haul[day], demands[:, day], received[:, day], spare)
    costs = check(instance, plan).costs
    shortage = ((demands - received) * instance.centers.shortage_cost).sum(axis=(1, 2, 3))
    more_haul = ((received - planned).sum(axis=3) * haul).sum(axis=(1, 2))
    ordered, missed = demands.sum(axis=(1, 2, 3)), (demands - received).sum(axis=(1, 2, 3))
    return Replay(
        costs=costs.total - costs.shortage + shortage + more_haul + spare.more_storage,
        fill_rates=1 - missed / np.where(ordered > 0, ordered, 1),
    )


def _hauls(instance: Instance, route: Route) -> Iterator[tuple[int, float]]:
    """Each center on a route, with the cost of carrying one unit there."""
    load_cost = instance.vehicles.load_cost[instance.position["vehicles"][route.vehicle]]
    places = [instance.position["centers"][stop.center] + 1 for stop in route.stops]
    return zip(np.subtract(places, 1), load_cost[[0, *places[:-1]], places].cumsum(), strict=True)


def _top_up(
    instance: Instance,
    routes: list[Route],
    haul: Floats,
    orders: Floats,
    received: Floats,
    spare: "_SpareGoods",
) -> None:
    """Add spare goods to one day's `received`, which like `orders` is `[samples, centers, products]`."""
    room, route_of = {}, dict[int, Route]()
    for route in routes:
        centers = [instance.position["centers"][stop.center] for stop in route.stops]
        max_load = instance.vehicles.max_load[instance.position["vehicles"][route.vehicle]]
        room[route.vehicle] = np.maximum(max_load - received[:, centers].sum(axis=(1, 2)), 0)
        route_of |= dict.fromkeys(centers, route)
    gain = instance.centers.shortage_cost - haul[:, None]
    for center, product in sorted(np.argwhere(gain > 0).tolist(), key=lambda cell: -gain[*cell]):
        if visit := route_of.get(center):
            wanted = np.minimum(
                orders[:, center, product] - received[:, center, product], room[visit.vehicle]
            )
            taken = spare.take(visit.day, product, wanted)
            received[:, center, product] += taken
            room[visit.vehicle] -= taken


class _SpareGoods:
    """In each sample, the goods that no planned shipment needs. Days count from 1, as in the plan."""

    def __init__(self, instance: Instance, plan: Plan, samples: int) -> None:
        self._instance, self._plan, self._index = instance, plan, instance.position["products"]
        self._goods: list[dict[int, Floats]] = [{} for _ in self._index]
        for (product, made_day), quantity in sorted(arrivals(instance, plan).items()):
            self._goods[self._index[product]][made_day] = np.full(samples, quantity, dtype=float)
        for shipment in plan.shipments:
            self._goods[self._index[shipment.product]][shipment.made_day] -= shipment.quantity
        self.more_storage = np.zeros(samples)
        """Holding and waste costs above the plan's."""

    def release(self, day: int, unwanted: Floats) -> None:
        """Keep back `[samples, products]` of the day's planned shipments, the newest goods first."""
        shipments = [shipment for shipment in self._plan.shipments if shipment.day == day]
        for shipment in sorted(shipments, key=lambda shipment: -shipment.made_day):
            product = self._index[shipment.product]
            kept = np.minimum(unwanted[:, product], shipment.quantity)
            unwanted[:, product] -= kept
            self._add(day, product, shipment.made_day, kept)

    def take(self, day: int, product: int, wanted: Floats) -> Floats:
        """Ship up to `wanted` of the fresh goods, the oldest first; return how much that was."""
        taken = np.zeros_like(wanted)
        for made_day, goods in self._goods[product].items():
            if self._instance.cooling_days <= day - made_day <= self._instance.max_age[product]:
                more = np.maximum(np.minimum(wanted - taken, goods), 0)
                self._add(day, product, made_day, -more)
                taken += more
        return taken

    def _add(self, day: int, product: int, made_day: int, quantity: Floats) -> None:
        products, last_day = self._instance.products, made_day + self._instance.max_age[product]
        unit_cost = products.holding_cost[day - 1 : last_day - 1, product].sum()
        unit_cost += products.waste_cost[product] * (last_day <= self._instance.days)
        self._goods[product][made_day] += quantity
        self.more_storage += quantity * unit_cost
