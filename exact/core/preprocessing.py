"""Which decisions of an instance can matter, and the tightest limit on each. Days count from 0."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dairy import Instance

MAX_VARIABLES = 300_000
"""Pyomo and HiGHS together need about 1 GB for a model of this size."""
MAX_SEARCH_WORK = 10**8
"""Days x vehicles x centers cubed. A round of the route search then takes seconds; a bound needs many."""

Index = tuple[int, ...]


def indices(mask: ArrayLike) -> list[Index]:
    return [tuple(index) for index in np.argwhere(mask).tolist()]


@dataclass(frozen=True)
class Scope:
    instance: Instance

    @cached_property
    def fresh(self) -> np.ndarray:
        """`[day made, day shipped, product]`: whether goods are cool and young enough."""
        days = np.arange(self.instance.days)
        age = (days - days[:, None])[:, :, None]
        return (self.instance.cooling_days <= age) & (age <= self.instance.max_age)

    @cached_property
    def lot_limit(self) -> np.ndarray:
        """`[day, line, product]`: the largest lot worth making, or -1 where none can run."""
        instance, recipe = self.instance, self.instance.recipe_of_product
        minutes = (
            instance.line_deadline[:, :, None]
            - instance.ready_minute[:, :, recipe]
            - instance.lines.setup_minutes
        )
        room = np.minimum(instance.recipes.max_batch[:, recipe], instance.calendar.plant_capacity[:, None])
        min_batch = instance.recipes.min_batch[:, recipe]
        reach = (self.fresh * instance.centers.demand.sum(axis=1)).sum(axis=1)
        # A lot above its minimum, its recipe's and all the demand in its reach can shrink at no cost.
        useful = np.maximum(np.maximum(instance.products.min_lot, min_batch), reach)
        limit = np.minimum(np.minimum(room, instance.products.max_lot), useful)[:, None, :]
        limit = np.minimum(limit, instance.lines.rate * minutes)
        possible = (
            (instance.lines.rate > 0)
            & (instance.line_deadline > 0)[:, :, None]
            & (min_batch <= room)[:, None, :]
        )
        possible &= (limit >= instance.products.min_lot - 1e-9) & reach.any(axis=1)[:, None, None]
        return np.where(possible, np.maximum(limit, instance.products.min_lot), -1.0)

    @cached_property
    def can_make(self) -> np.ndarray:
        """`[day, product]`"""
        return self.lot_limit.max(axis=1) >= 0

    @cached_property
    def can_run(self) -> np.ndarray:
        """`[day, line, family]`"""
        members = self.instance.family_of_product[:, None] == np.arange(len(self.instance.families.name))
        return (self.lot_limit >= 0) @ members

    @cached_property
    def opening_stock(self) -> dict[Index, float]:
        """By day made, which is negative, and product."""
        stock: dict[Index, float] = defaultdict(float)
        for row in self.instance.opening_stock:
            stock[row.made_day - 1, self.instance.position["products"][row.product]] += row.quantity
        return dict(stock)

    def shipping_days(self, made: int, product: int) -> range:
        last = min(made + self.instance.max_age[product], self.instance.days - 1)
        return range(max(made + self.instance.cooling_days, 0), last + 1)

    @cached_property
    def _from_opening_stock(self) -> np.ndarray:
        on_hand = np.zeros(self.can_make.shape, bool)
        for made, product in self.opening_stock:
            on_hand[list(self.shipping_days(made, product)), product] = True
        return on_hand

    @cached_property
    def orders(self) -> np.ndarray:
        """`[day, center, product]`: the demand that any goods can reach."""
        supplied = (self.fresh & self.can_make[:, None, :]).any(axis=0) | self._from_opening_stock
        return self.instance.centers.demand * supplied[:, None, :]

    @cached_property
    def max_load(self) -> np.ndarray:
        """`[day, vehicle]`: no more than the day's orders, and 0 if they are below the minimum load."""
        most = np.minimum(self.instance.vehicles.max_load, self.orders.sum(axis=(1, 2))[:, None])
        least = self.instance.vehicles.min_load
        return np.where(most >= least - 1e-9, np.maximum(most, least), 0.0)

    @cached_property
    def driving_days(self) -> list[int]:
        return np.flatnonzero(self.max_load.any(axis=1)).tolist()

    @cached_property
    def least_carriage(self) -> np.ndarray:
        """`[center]`: the least load cost of bringing a unit there, by any vehicle and any way round."""
        arcs = self.instance.vehicles.load_cost
        reached = arcs[:, 0].copy()
        reached[:, 0] = 0
        while ((shorter := (reached[:, :, None] + arcs).min(axis=1)) < reached).any():
            reached = np.minimum(reached, shorter)
        return reached.min(axis=0)[1:]

    def unit_cost_bound(self) -> float:
        """A bound that needs no solver: each unit ordered is either short, or made and carried."""
        instance = self.instance
        served = np.where(self._from_opening_stock, 0, instance.products.unit_cost)[:, None, :]
        saving = np.maximum(instance.centers.shortage_cost - served - self.least_carriage[:, None], 0)
        return float((instance.centers.demand * instance.centers.shortage_cost - self.orders * saving).sum())

    @cached_property
    def arc_count(self) -> int:
        centers = len(self.instance.centers.name)
        return int(np.count_nonzero(self.max_load)) * centers * (centers + 1)

    def too_large(self, *, with_arcs: bool) -> str:
        """Why the model will not be solved, or nothing if it will."""
        lots, changeovers = (self.lot_limit >= 0).sum(), (self.can_run.sum(axis=2) ** 2).sum()
        count = 2 * lots + changeovers + self.fresh.sum() + np.count_nonzero(self.orders)
        count += 2 * self.arc_count * with_arcs
        if count > MAX_VARIABLES:
            return f"its model would have about {count:,} variables, and the limit is {MAX_VARIABLES:,}"
        routes, centers = np.count_nonzero(self.max_load), len(self.instance.centers.name)
        if not with_arcs and routes * centers**3 > MAX_SEARCH_WORK:
            return f"{routes:,} possible routes through {centers:,} centers are too many to search"
        return ""
