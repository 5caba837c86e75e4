"""Where goods can come from, and on which days they may ship."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints

LOOSE = 1.01
"""Bounds that the rows imply are set a little wider: a variable resting on one would distort the duals."""


class Cohorts:
    """One cohort for each day's output, then one for each age of opening stock."""

    def __init__(self, instance: Instance) -> None:
        days = np.arange(instance.days)
        earlier = sorted({row.made_day - 1 for row in instance.opening_stock})
        self.made = np.array([*days, *earlier], dtype=np.int64)
        self.opening = np.zeros((len(self.made), len(instance.products.name)))
        for row in instance.opening_stock:
            cohort = instance.days + earlier.index(row.made_day - 1)
            self.opening[cohort, instance.position["products"][row.product]] += row.quantity
        self.age = (days - self.made[:, None])[:, None, :]
        """`[cohorts, 1, days]`"""
        self.wanted = instance.max_delivery.sum(axis=1)
        """`[days, products]`: the most that can ship."""
        self.in_window = (self.age >= instance.cooling_days) & (self.age <= instance.max_age[:, None])
        self.may_ship = self.in_window & (self.wanted.T > 0)
        """`[cohorts, products, days]`"""
        products = instance.products
        targets = (products.safety_stock * (products.safety_cost > 0)).T
        in_store = (self.age >= 0) & (self.age < instance.max_age[:, None])
        self.ordered = instance.net_demand.sum(axis=(0, 1))
        """`[products]`"""
        sellable = np.minimum((self.may_ship * self.wanted.T).sum(axis=2), self.ordered)
        self.useful = sellable + (in_store * targets).max(axis=2)
        """`[cohorts, products]`: what can be sold or count as safety stock."""
        self._held = np.pad(products.holding_cost.cumsum(axis=0), ((1, 0), (0, 0)))

    def holding(self, cohort: Ints, product: Ints, until: Ints) -> Floats:
        """The cost of keeping a unit until the morning of day `until`."""
        return self._held[until, product] - self._held[np.maximum(self.made[cohort], 0), product]
