"""A day's shipments must be fresh enough for the centers that ask for more than the product's own rate."""

import numpy as np

from dairy import Instance
from evo.memetic.quantities.blocks.cohorts import LOOSE, Cohorts
from evo.memetic.quantities.blocks.early_delivery import EarlyDelivery
from evo.memetic.quantities.blocks.orders import Orders
from evo.memetic.quantities.blocks.supply import Supply
from evo.memetic.simplex.program import Builder


class Freshness:
    """For each age: the deliveries to centers that take nothing older are within the shipments of such."""

    def __init__(self, instance: Instance, lp: Builder, cohorts: Cohorts) -> None:
        self._instance, self._lp, self._limits = instance, lp, []
        exists = (cohorts.opening > 0) | (cohorts.made >= 0)[:, None]
        for product, ages in enumerate(instance.center_max_age.T):
            for age in np.unique(ages[ages < instance.max_age[product]]):
                older = cohorts.may_ship[:, product] & exists[:, product, None] & (cohorts.age[:, 0] > age)
                strict = ages <= age
                for day in np.flatnonzero(older.any(axis=0)):
                    ordered = instance.net_demand[day, strict, product].sum()
                    row = lp.rows(ordered, ordered + 2 * LOOSE * cohorts.wanted[day, product])
                    self._limits.append((row, day, product, age, strict))

    def add_columns(self, supply: Supply, orders: Orders, early: EarlyDelivery) -> None:
        cohort, shipped, on_day = supply.shipping.T
        ages = on_day - supply.cohorts.made[cohort]
        for row, day, product, age, strict in self._limits:
            self._lp.add(row, supply.shipments[(on_day == day) & (shipped == product) & (ages <= age)])
            self._lp.add(row, orders.shortages[day, strict, product])
            self._lp.add(row, early.columns[(early.day == day) & strict[early.center], product], -1)
