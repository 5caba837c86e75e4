"""Each order is delivered on its day, or it is not."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats
from evo.memetic.simplex.program import Builder


class Orders:
    """Orders are net of the centers' opening stock, which is used first in every plan."""

    def __init__(self, instance: Instance, lp: Builder) -> None:
        self._instance, self._lp = instance, lp
        by_product = instance.net_demand.sum(axis=1)
        by_center = instance.net_demand @ instance.products.load_per_unit
        self.product_rows, self.center_rows = lp.rows(by_product, by_product), lp.rows(by_center, by_center)

    def add_columns(self, shortage_cost: Floats) -> None:
        instance, lp = self._instance, self._lp
        self.shortages = lp.columns(instance.net_demand, instance.net_demand, shortage_cost)
        """`[days, centers, products]`: what does not arrive on the day. It may have come earlier."""
        lp.add(self.product_rows[:, None, :], self.shortages)
        lp.add(self.center_rows[:, :, None], self.shortages, instance.products.load_per_unit)
        self.opening_holding = float(np.sum(instance.opening_stock_left * instance.centers.holding_cost))
        lp.columns([1], 1, self.opening_holding)
