"""The joint program: the plant, and a column for every order and every drop that could exist."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.data.context import Context
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.visits import Visits
from evo.memetic.quantities.blocks.early_delivery import EarlyDelivery, early_options
from evo.memetic.quantities.blocks.freshness import Freshness
from evo.memetic.quantities.blocks.orders import Orders
from evo.memetic.quantities.blocks.trips import Trips
from evo.memetic.quantities.model import Model
from evo.memetic.simplex.program import Builder

_SPARES = 3


def joint_columns(instance: Instance, fleet: Fleet) -> int:
    """About how many columns the program would have."""
    days, centers, products = instance.centers.demand.shape
    slots = np.maximum(fleet.trucks.trips.max(axis=0), 1).sum()
    options = len(early_options(instance, fleet.sites.visits[:, 1:] > 0)[0])
    return int(
        days * (centers * (products + slots) + len(instance.lines.name) * products) + options * products
    )


class JointModel(Model):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        if self.dispatch.spares > 1:
            entries, drops = self.program.by_column, self.variables[self.trips.drops.ravel()[[0, -1]]]
            of_drops = (drops["start"][0] <= np.arange(len(entries))) & (
                np.arange(len(entries)) < drops["end"][1]
            )
            km_rows = entries["value"] * (of_drops & np.isin(entries["index"], self.constraints.rows))
            self.dispatch = self.dispatch._replace(km_rows=km_rows)

    def _add_order_rows(self, lp: Builder) -> Ints:
        instance = self.instance
        self.orders, self.trips = Orders(instance, lp), Trips(instance, lp, self.fleet)
        self.early = EarlyDelivery(instance, lp, self.fleet.sites.visits[:, 1:] > 0)
        self._freshness = Freshness(instance, lp, self.cohorts, instance.center_max_age, instance.net_demand)
        return self.orders.product_rows

    def _add_order_columns(self, lp: Builder) -> Ints:
        self.orders.add_columns(self.shortage_cost)
        self.shortages = self.orders.shortages
        self.trips.add_columns(self.orders, _SPARES if "load_km" in self.rules.weights else 1)
        self.early.add_columns(self.orders, self.shortage_cost)
        self._freshness.add_columns(self.supply, self.shortages)
        self._freshness.add_early_columns(self.early)
        self.dispatch = self.trips.tables(self.orders, self.early)
        self._count_orders(lp)
        return self.trips.light_loads.ravel()

    def _count_orders(self, lp: Builder) -> None:
        count, early, products = self.constraints.count, self.early, np.arange(self.shortages.shape[2])
        every = np.ix_(*map(np.arange, self.shortages.shape))
        count("short", every, self.shortages)
        count("short", (early.due[:, None], early.center[:, None], products), early.columns, -1)
        count("delivered", every, lp.columns([1], 1, 0), self.instance.net_demand)
        count("delivered", every, self.shortages, -1)
        count("delivered", (early.day[:, None], early.center[:, None], products), early.columns)
        days = np.arange(self.instance.days)[:, None, None, None]
        count("load_km", (days, self.trips.vehicle[:, None]), self.trips.drops)

    def reset(self, basis: Ints) -> None:
        super().reset(basis)
        np.copyto(
            self.program.by_column["value"][: len(self.dispatch.km_rows)],
            self.dispatch.km_rows,
            where=self.dispatch.km_rows != 0,
        )

    def cap_shortage_costs(self, margin: float) -> None:
        costs = np.minimum(self.shortage_cost, self.instance.products.unit_cost + margin)
        self.variables["cost"][self.shortages] = costs
        self.variables["cost"][self.early.columns] = self.early.holding - costs[self.early.center]

    def deliveries(self) -> Floats:
        """`[days, centers, products]`: what arrives."""
        on_the_day = np.maximum(self.instance.net_demand - self.values(self.shortages), 0)
        return on_the_day + self._early(self.early.day)

    def unmet(self) -> Floats:
        """`[days, centers, products]`: the orders that are lost."""
        return np.maximum(self.values(self.shortages) - self._early(self.early.due), 0)

    def loads(self, visits: Visits) -> Floats:
        slots = self.trips.first_slot[visits.vehicle] + visits.rank
        return np.maximum(self.values(self.trips.drops[visits.day, visits.center, slots]).sum(axis=1), 0)

    def row_values(self) -> Floats:
        """Of the user's constraints."""
        block = self.constraints
        above, below = self.values(block.excess)
        return (self.values(block.rows) + above - below) / block.scale

    def centers_cost(self) -> float:
        """Holding at the centers, and shortages at the instance's own costs."""
        centers, unmet = self.instance.centers, self.unmet()
        unmet[unmet <= self.tolerance] = 0
        held = np.sum(self.early.holding * self.values(self.early.columns)) + self.orders.opening_holding
        return float(held + np.sum(unmet * centers.shortage_cost))

    def _early(self, days: Ints) -> Floats | float:
        return self.early.totals(np.maximum(self.values(self.early.columns), 0), days) if len(days) else 0.0
