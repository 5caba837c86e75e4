"""A day's shipments must be fresh enough for the centers that ask for more than the product's own rate."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.quantities.blocks.cohorts import LOOSE, Cohorts
from evo.memetic.quantities.blocks.early_delivery import EarlyDelivery
from evo.memetic.quantities.blocks.supply import Supply
from evo.memetic.simplex.program import Builder


class Freshness:
    """For each age: the deliveries to centers that take nothing older are within the shipments of such."""

    def __init__(
        self, instance: Instance, lp: Builder, cohorts: Cohorts, max_age: Ints, orders: Floats
    ) -> None:
        """`max_age` is `[centers, products]` and `orders` `[days, centers, products]`, or by pool."""
        self._lp = lp
        exists = (cohorts.opening > 0) | (cohorts.made >= 0)[:, None]
        oldest = np.where(cohorts.may_ship & exists[:, :, None], cohorts.age, np.iinfo(np.int64).min).max(
            axis=0
        )
        limits = [
            (day, product, age)
            for product, ages in enumerate(max_age.T)
            for age in np.unique(ages[ages < instance.max_age[product]])
            for day in np.flatnonzero(oldest[product] > age)
        ]
        self._day, self._product, self._age = np.array(limits, np.int64).reshape(-1, 3).T
        self._strict = max_age.T[self._product] <= self._age[:, None]
        ordered = self.ordered(orders)
        self.rows = lp.rows(ordered, ordered + 2 * LOOSE * cohorts.wanted[self._day, self._product])

    def ordered(self, orders: Floats) -> Floats:
        """The least activity of each row."""
        return (orders[self._day, :, self._product] * self._strict).sum(axis=1)

    def add_columns(self, supply: Supply, shortages: Ints) -> None:
        cohort, product, day = supply.shipping.T
        shipments = np.full((len(supply.cohorts.made), *supply.cohorts.wanted.shape), -1)
        shipments[cohort, day, product] = supply.shipments
        columns = shipments[:, self._day, self._product]
        self._lp.add(
            self.rows, columns, (columns >= 0) & (self._day - supply.cohorts.made[:, None] <= self._age)
        )
        self._lp.add(self.rows[:, None], shortages[self._day, :, self._product], self._strict)

    def add_early_columns(self, early: EarlyDelivery) -> None:
        row, option = np.nonzero((early.day == self._day[:, None]) & self._strict[:, early.center])
        self._lp.add(self.rows[row], early.columns[option, self._product[row]], -1)
