"""Goods of one cohort either ship on some day or are left over."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.data.records import NONE, Records, records
from evo.memetic.quantities.blocks.cohorts import LOOSE, Cohorts
from evo.memetic.simplex.program import Builder


class Supply:
    def __init__(self, instance: Instance, lp: Builder, cohorts: Cohorts, lot_limits: Floats) -> None:
        self._instance, self._lp, self.cohorts = instance, lp, cohorts
        self.rows = lp.rows(cohorts.opening, cohorts.opening)
        """`[cohorts, products]`"""
        self.most_made = cohorts.opening.copy()
        self.most_made[: instance.days] += np.maximum(lot_limits, 0).sum(axis=1)
        self.shipping = np.argwhere(cohorts.may_ship)
        """The cohort, product and day of each shipment."""

    def add_columns(self, product_rows: Ints) -> None:
        instance, lp, cohorts = self._instance, self._lp, self.cohorts
        cohort, product, day = self.shipping.T
        self._most = LOOSE * cohorts.wanted[day, product]
        on_hand = self._most * (cohorts.opening[cohort, product] > 0)
        self.shipments = lp.columns(0, on_hand, cohorts.holding(cohort, product, day))
        lp.add(self.rows[cohort, product], self.shipments)
        lp.add(product_rows[day, product], self.shipments)
        origin, kind = np.indices(cohorts.opening.shape).reshape(2, -1)
        write_off = np.maximum(cohorts.made[origin] + instance.max_age[kind], 0)
        waste = instance.products.waste_cost[kind] * (write_off < instance.days)
        until = np.minimum(write_off, instance.days)
        leftovers = lp.columns(
            0, LOOSE * self.most_made.ravel(), cohorts.holding(origin, kind, until) + waste
        )
        lp.add(self.rows.ravel(), leftovers)
        self.write_off = np.where(write_off < instance.days, write_off, NONE).reshape(self.rows.shape)
        """The day on which each of the `leftovers` is thrown away."""
        self.leftovers = leftovers.reshape(self.rows.shape)
        self._stays = (
            np.r_[self.shipments, leftovers],
            np.r_[product, kind],
            cohorts.made[np.r_[cohort, origin]],
            np.r_[day, until],
        )

    def in_store(self, evening: int, least_age: int = 0) -> tuple[Ints, Ints]:
        """The columns whose goods are at the plant on that evening, and their products."""
        columns, product, made, until = self._stays
        kept = (made <= evening - least_age) & (evening < until)
        return columns[kept], product[kept]

    def shipment_records(self) -> Records:
        return records(len(self.shipments), column=self.shipments, most=self._most)
