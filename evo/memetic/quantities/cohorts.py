"""Where goods can come from, and on which days they may ship."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints


class Sources:
    """One source for each day, then one for each age of opening stock."""

    def __init__(self, instance: Instance) -> None:
        days = np.arange(instance.days)
        earlier = sorted({row.made_day - 1 for row in instance.opening_stock})
        self.made = np.array([*days, *earlier], dtype=np.int64)
        self.opening = np.zeros((len(self.made), len(instance.products.name)))
        for row in instance.opening_stock:
            source = instance.days + earlier.index(row.made_day - 1)
            self.opening[source, instance.position["products"][row.product]] += row.quantity
        age = (days - self.made[:, None])[:, None, :]
        wanted = instance.centers.demand.sum(axis=1).T
        self.may_ship = (age >= instance.cooling_days) & (age <= instance.max_age[:, None]) & (wanted > 0)
        """`[sources, products, days]`"""
        self.sellable = (self.may_ship * wanted).sum(axis=2)
        self._held = np.pad(instance.products.holding_cost.cumsum(axis=0), ((1, 0), (0, 0)))

    def holding(self, source: Ints, product: Ints, until: Ints) -> Floats:
        """The cost of keeping a unit until the morning of day `until`."""
        return self._held[until, product] - self._held[np.maximum(self.made[source], 0), product]
