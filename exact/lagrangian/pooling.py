"""The plant with its centers pooled into a few, and no roads: production's half of the decomposition."""

from dataclasses import replace

import numpy as np

from dairy import Instance
from dairy.instance import Centers, Roads, Vehicles
from exact.core.matrix import Matrix
from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour
from exact.core.user_rules import rules_at_the_plant
from exact.lagrangian.loads import Loads, RoutingCut
from exact.model import build_supply
from exact.model.production.valid_inequalities import tighten_supply

POOLED_ORDERS = 2000
"""Fine tiers are as many as keep the pooled orders near this number."""
FEWEST_TIERS, MOST_TIERS = 3, 20


class Pools:
    """Orders pooled by their center's group and, for each product, into tiers of like worth.

    A tier's shortage costs the least that any of its orders is worth. The lowest tiers are the smallest,
    since they are the first to go short. Few will do where little is short, and `fine` asks for many.

    Attributes:
        instance: It has a center for each group and tier, and one vehicle that carries anything for nothing.
            Of the user's prices and constraints it keeps what the plant alone decides.
    """

    def __init__(
        self, plant: Instance, amounts: np.ndarray, worth: np.ndarray, group: np.ndarray, fine: bool
    ) -> None:
        """`amounts` and `worth` are by day, center and product, and `group` numbers the centers from 0."""
        (days, _, products), groups = amounts.shape, int(group.max()) + 1
        self._tiers = int(
            np.clip(fine * POOLED_ORDERS // (days * products * groups), FEWEST_TIERS, MOST_TIERS)
        )
        self._amounts, self._group = amounts, group
        pool = group[:, None] * self._tiers + _tier_of(amounts, worth, self._tiers)
        self._at = np.arange(days)[:, None, None], pool, np.arange(products)
        count = groups * self._tiers
        demand, least = np.zeros((days, count, products)), np.full((days, count, products), np.inf)
        np.add.at(demand, self._at, amounts)
        np.minimum.at(least, self._at, np.where(amounts > 0, worth, np.inf))
        names, free = tuple(f"pool {number}" for number in range(count)), np.zeros((1, count + 1, count + 1))
        centers = Centers(names, demand, np.where(demand.any(axis=0), least.min(axis=0), 0))
        room = 2 * (demand @ plant.products.load_per_unit).sum() + 1
        vehicles = Vehicles(("any",), np.array([room]), np.zeros(1), np.zeros(1), free, free)
        self.instance = replace(rules_at_the_plant(plant), centers=centers, vehicles=vehicles, roads=Roads())

    def widest(self, by_center: np.ndarray) -> np.ndarray:
        """The greatest value in each pool's group, along the first axis."""
        groups = [by_center[self._group == group].max(axis=0) for group in range(self._group.max() + 1)]
        return np.repeat(groups, self._tiers, axis=0).astype(float)

    def set(self, **fields: np.ndarray) -> None:
        """Give the pooled centers further fields."""
        self.instance = replace(self.instance, centers=replace(self.instance.centers, **fields))  # type: ignore[arg-type]

    @property
    def tours(self) -> list[Tour]:
        """To every pool that is open."""
        is_open = self.instance.centers.max_visits > 0
        return [Tour(day, 0, tuple(at.nonzero()[0].tolist())) for day, at in enumerate(is_open) if at.any()]

    def shares(self, matrix: Matrix, values: np.ndarray) -> np.ndarray:
        """`[day, center, product]`: the share of each order that a solution for the pools serves."""
        demand, short = self.instance.centers.demand, matrix.columns["short"]
        shares = np.zeros(demand.shape)
        shares[short.axes] = 1 - values[short.at] / demand[short.axes]
        return np.asarray(shares.clip(0, 1)[self._at] * (self._amounts > 0))


def _tier_of(amounts: np.ndarray, worth: np.ndarray, tiers: int) -> np.ndarray:
    """Orders of equal worth share a tier."""
    tier = np.zeros(amounts.shape, np.int64)
    for product in np.flatnonzero(amounts.any(axis=(0, 1))):
        values, weights = worth[..., product].ravel(), amounts[..., product].ravel()
        shares = (np.arange(1, tiers) / tiers) ** 2.5
        edges = np.quantile(values, shares, weights=weights, method="inverted_cdf")
        # Orders that are worth next to nothing would drag down any tier that took them.
        edges[0] = min(edges[-1] / 2, edges[0]) if tiers == FEWEST_TIERS else edges[0]
        tier[..., product] = np.searchsorted(edges, worth[..., product], side="right")
    return tier


def supply_of(data: Preprocessed) -> Matrix:
    """`Relaxations.supply`, without the work of modelling the lines."""
    model = build_supply(data)
    tighten_supply(model, data)
    return Matrix.of(model)


def relaxed_pools(
    loads: Loads, cut: RoutingCut, shortage_cost: np.ndarray, *, fine: bool
) -> tuple[Pools, float]:
    """Pools whose optimum, plus the number, is a lower bound on the cost of any plan.

    Every order is charged the cut's price as if it were served, and a shortage earns that back. Pools have
    no limit on storage or freshness, and are open whenever one of their centers is.
    """
    data, instance = loads.data, loads.data.instance
    price = cut.prices[:, :, None] * instance.products.load_per_unit
    group = np.unique(loads.early_days, return_inverse=True)[1]
    pools = Pools(instance, loads.demand, np.maximum(shortage_cost - price, 0), group, fine)
    pools.set(
        early_days=pools.widest(loads.early_days),
        max_visits=pools.widest(data.orders.max(axis=2).T > 0).T,
        holding_cost=loads.pooled_holding,
    )
    return pools, float((loads.demand * np.minimum(price, shortage_cost)).sum()) - cut.rebate
