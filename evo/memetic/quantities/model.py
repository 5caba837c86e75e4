"""The linear program that sets the quantities of any layout.

A layout says which lots run where in what order, and which truck visits whom in what order. The program has
a column for every lot and drop that could exist; a layout opens some of them by their bounds.
"""

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import records
from evo.memetic.quantities.blocks.cohorts import LOOSE, Cohorts
from evo.memetic.quantities.blocks.early_delivery import EarlyDelivery
from evo.memetic.quantities.blocks.freshness import Freshness
from evo.memetic.quantities.blocks.lot_limits import lot_limits
from evo.memetic.quantities.blocks.orders import Orders
from evo.memetic.quantities.blocks.production import Production
from evo.memetic.quantities.blocks.store import SafetyStock, Store
from evo.memetic.quantities.blocks.supply import Supply
from evo.memetic.quantities.blocks.trips import Trips
from evo.memetic.quantities.shortage_costs import working_shortage_costs
from evo.memetic.simplex.program import Builder, Program


class Model:
    """The blocks, put together. They keep their rows and columns as index arrays, shaped by their axes."""

    def __init__(self, instance: Instance, fleet: Fleet) -> None:
        self.instance, self.fleet = instance, fleet
        demand, products = instance.net_demand, instance.products
        self.shortage_cost = working_shortage_costs(instance)
        self.typical_order = float(demand[demand > 0].mean()) if demand.any() else 1.0
        dearest = max(self.shortage_cost.max(), products.safety_cost.max())
        self.highest_price = float(dearest + products.waste_cost.max()) or 1.0
        self.cohorts = cohorts = Cohorts(instance)
        limits = lot_limits(instance, LOOSE * cohorts.useful[: instance.days])

        lp = Builder()
        self.supply = supply = Supply(instance, lp, cohorts, limits)
        self.orders = orders = Orders(instance, lp)
        self.trips = Trips(instance, lp, fleet)
        self.production = Production(instance, lp, limits)
        self.early = EarlyDelivery(instance, lp, fleet.sites.visits[:, 1:] > 0)
        store, safety = Store(instance, lp, supply), SafetyStock(instance, lp, supply)
        freshness = Freshness(instance, lp, cohorts)

        supply.add_columns(orders.product_rows)
        orders.add_columns(self.shortage_cost)
        self.production.add_columns(supply)
        self.trips.add_columns(orders)
        self.early.add_columns(orders, self.shortage_cost)
        store.add_columns()
        safety.add_columns()
        freshness.add_columns(supply, orders, self.early)

        self.plant, self.dispatch = self.production.tables(supply), self.trips.tables(orders, self.early)
        self.tolerance = min(1e-9 * self.typical_order, 1e-5)
        self.program: Program = lp.program(self.tolerance, dual_tolerance=1e-13 * self.highest_price)
        self._variables = np.asarray(self.program.variables)
        slacks = np.r_[self.trips.light_loads.ravel(), self.production.small_batches.ravel(), store.overflow]
        slacks = slacks[self._variables["high"][slacks] > 0]
        self.slacks = records(len(slacks), column=slacks, penalty=0.0)
        """Columns that bend a rule at a penalty."""

    def set_shortage_costs(self, costs: Floats) -> None:
        """`[centers, products]`. The program must then be solved afresh."""
        self._variables["cost"][self.orders.shortages] = costs
        self._variables["cost"][self.early.columns] = self.early.holding - costs[self.early.center]

    def values(self, columns: Ints) -> Floats:
        return self._variables["value"][columns]

    def lot_sizes(self) -> Floats:
        """`[days, lines, products]`"""
        return self.values(self.production.lots).sum(axis=3)

    def deliveries(self) -> Floats:
        """`[days, centers, products]`: what arrives."""
        on_the_day = np.maximum(self.instance.net_demand - self.values(self.orders.shortages), 0)
        return on_the_day + self._early(self.early.day)

    def unmet(self) -> Floats:
        """`[days, centers, products]`: the orders that are lost."""
        return np.maximum(self.values(self.orders.shortages) - self._early(self.early.due), 0)

    def cost(self) -> float:
        """The objective without slack, added up afresh and at the instance's own shortage costs."""
        terms = self._variables["cost"] * self._variables["value"]
        terms[self.slacks.column] = terms[self.orders.shortages] = terms[self.early.columns] = 0
        early, centers, unmet = self.early, self.instance.centers, self.unmet()
        held = early.holding * self.values(early.columns)
        unmet[unmet <= self.tolerance] = 0
        return float(terms.sum() + held.sum() + np.sum(unmet * centers.shortage_cost))

    def _early(self, days: Ints) -> Floats | float:
        return self.early.totals(np.maximum(self.values(self.early.columns), 0), days) if len(days) else 0.0
