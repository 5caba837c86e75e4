"""The plant's stock in the evening: the room in the store, and the safety stock."""

import numpy as np

from dairy import Instance
from evo.memetic.data.records import NONE
from evo.memetic.quantities.blocks.cohorts import LOOSE
from evo.memetic.quantities.blocks.supply import Supply
from evo.memetic.simplex.program import Builder


class Store:
    """Rows of pallets are scaled to units of product, so that one tolerance serves all."""

    def __init__(self, instance: Instance, lp: Builder, supply: Supply) -> None:
        self._lp, self._supply, pallets = lp, supply, instance.products.pallets_per_unit
        bulkiest = pallets.max() or 1.0
        can_fill = instance.storage_capacity < (supply.most_made @ pallets).sum()
        self._bulk = pallets / bulkiest
        self._rows = lp.rows(np.zeros(instance.days if can_fill else 0), instance.storage_capacity / bulkiest)

    def add_columns(self) -> None:
        lp, most = self._lp, (self._supply.most_made @ self._bulk).sum()
        for evening, row in enumerate(self._rows):
            columns, product = self._supply.in_store(evening)
            lp.add(row, columns, self._bulk[product])
        self.overflow = lp.columns(np.zeros(len(self._rows)), most, 0)
        """Slack that enlarges the store."""
        lp.add(self._rows, self.overflow, -1)


class SafetyStock:
    def __init__(self, instance: Instance, lp: Builder, supply: Supply) -> None:
        self._lp, self._supply, self._products = lp, supply, instance.products
        target = instance.products.safety_stock
        self._wanted = (target > 0) & (instance.products.safety_cost > 0)
        most = 2 * LOOSE * (target + supply.most_made.sum(axis=0))
        self._rows = np.full(target.shape, NONE)
        self._rows[self._wanted] = lp.rows(target[self._wanted], most[self._wanted])

    def add_columns(self) -> None:
        lp, products, wanted = self._lp, self._products, self._wanted
        for evening in np.flatnonzero(wanted.any(axis=1)).tolist():
            columns, product = self._supply.in_store(evening)
            lp.add(self._rows[evening, product], columns, wanted[evening, product])
        cost = np.broadcast_to(products.safety_cost, wanted.shape)[wanted]
        lp.add(self._rows[wanted], lp.columns(0, LOOSE * products.safety_stock[wanted], cost))
