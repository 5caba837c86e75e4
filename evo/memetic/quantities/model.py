"""The linear programs that set the quantities of any layout.

A layout says which lots run where in what order, and which truck visits whom in what order. A program has
a column for every lot that could exist; a layout opens some of them by their bounds.
"""

import functools
import math
from abc import ABC, abstractmethod

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.data.context import Context
from evo.memetic.data.records import NONE, records
from evo.memetic.data.tables import Dispatch, Usage
from evo.memetic.quantities.blocks.cohorts import LOOSE, Cohorts
from evo.memetic.quantities.blocks.constraints import Constraints
from evo.memetic.quantities.blocks.lot_limits import lot_limits
from evo.memetic.quantities.blocks.production import Production
from evo.memetic.quantities.blocks.store import SafetyStock, Store
from evo.memetic.quantities.blocks.supply import Supply
from evo.memetic.simplex.program import Builder, Program


class Model(ABC):
    """The plant's blocks, to which a subclass adds the orders. Each keeps its rows' and columns' indices."""

    priced: tuple[str, ...] = ()
    """The quantities that the program cannot decide. A constraint on one of them has a price instead."""
    dispatch: Dispatch
    shortages: Ints
    """The columns of what does not arrive on its day."""

    def __init__(self, context: Context) -> None:
        instance, shortage_cost = context.instance, context.shortage_cost
        self.instance, self.fleet, self.shortage_cost, self.rules = (
            instance,
            context.fleet,
            shortage_cost,
            context.rules,
        )
        demand, products = instance.net_demand, instance.products
        self.typical_order = float(demand.sum() / np.count_nonzero(demand)) if demand.any() else 1.0
        dearest = max(shortage_cost.max(), products.safety_cost.max())
        if instance.constraints:  # Then a plan may have to make what is worth nothing.
            dearest += products.unit_cost.max() + context.dearest_visit / context.daily_orders / 100
        self.highest_price = float(dearest + products.waste_cost.max()) or 1.0
        self.cohorts = cohorts = Cohorts(instance)
        limits = lot_limits(instance, LOOSE * (cohorts.useful[: instance.days] + self._asked_for()))

        lp = Builder()
        self.supply = supply = Supply(instance, lp, cohorts, limits)
        self.production = Production(instance, lp, limits)
        store, safety = Store(instance, lp, supply), SafetyStock(instance, lp, supply)
        self.constraints = Constraints(instance, lp, context.fleet, context.rules, supply)
        supply.add_columns(self._add_order_rows(lp))
        self.production.add_columns(supply)
        store.add_columns()
        safety.add_columns()
        slacks = np.r_[self.production.small_batches.ravel(), store.overflow]
        self._plant_columns = np.setdiff1d(np.arange(lp.count), slacks, assume_unique=True)
        self.constraints.add_columns()
        self._count_plant()
        self.hard_slacks = np.r_[slacks, self._add_order_columns(lp)]
        """Those of the model's own rules."""
        is_held = (context.rules.excess_cost == math.inf) & ~context.rules.counting(self.priced)
        slacks = np.r_[self.hard_slacks, self.constraints.excess[:, is_held].ravel()]

        self.plant = self.production.tables(supply)
        self.usage = self.constraints.usage(
            tuple(name for name in Usage._fields[3:] if name not in self.priced)
        )
        self.tolerance = min(1e-9 * self.typical_order, 1e-5)
        self.program: Program = lp.program(self.tolerance, dual_tolerance=1e-13 * self.highest_price)
        self.variables = np.asarray(self.program.variables)
        self._unopened = self.variables.view(np.uint8).copy()
        slacks = slacks[self.variables["high"][slacks] > 0]
        self.slacks = records(len(slacks), column=slacks, penalty=0.0)
        """Columns that bend a rule at a penalty."""

    @abstractmethod
    def _add_order_rows(self, lp: Builder) -> Ints:
        """Returns the rows that the shipments count in, `[days, products]`."""

    @abstractmethod
    def _add_order_columns(self, lp: Builder) -> Ints:
        """Returns those that are slack."""

    @abstractmethod
    def cap_shortage_costs(self, margin: float) -> None:
        """Let a shortage cost at most `margin` more than the goods. Solve the program afresh after this."""

    def reset(self, basis: Ints) -> None:
        """Close all lots and drops. A basis is only a hint: one that does not fit is dropped."""
        np.copyto(self.variables.view(np.uint8), self._unopened)
        self.variables["row"][basis[basis < len(self.variables)]] = 0  # Any row marks a variable as basic.

    def basis(self) -> Ints:
        return np.sort(self.program.rows["basic"]).astype(np.int64)

    def values(self, columns: Ints) -> Floats:
        return self.variables["value"][columns]

    def spent(self, columns: Ints) -> float:
        return float(np.sum(self.variables["cost"][columns] * self.values(columns)))

    def lot_sizes(self) -> Floats:
        """`[days, lines, products]`"""
        return self.values(self.production.lots).sum(axis=3)

    def plant_cost(self) -> float:
        """What the quantities at the plant cost, without slack."""
        return self.spent(self._plant_columns)

    def _asked_for(self) -> float:
        """The most units that a minimum of the user's could need, beyond those for the orders."""
        rules, units = self.rules, 0.0
        for name in {"made", "stock"} & rules.weights.keys():
            entries = rules.weights[name].tocoo()
            units = max(units, np.max(rules.low[entries.row] / entries.data, initial=0))
        return units

    def _count_plant(self) -> None:
        count, supply, production = (
            functools.partial(self.constraints.count, at_plant=True),
            self.supply,
            self.production,
        )
        count("made", tuple(np.indices(production.lots.shape, sparse=True)[:3]), production.lots)
        count("overtime", (np.arange(self.instance.days),), production.overtime, production.overtime_minutes)
        for evening in range(self.instance.days):
            columns, product = supply.in_store(evening)
            count("stock", (evening, product), columns)
        cohort, product = np.nonzero(supply.write_off != NONE)
        count("waste", (supply.write_off[cohort, product], product), supply.leftovers[cohort, product])
        cohort, product, day = supply.shipping.T
        count("age", (day, product), supply.shipments, day - self.cohorts.made[cohort])
