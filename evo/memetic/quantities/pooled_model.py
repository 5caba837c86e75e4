"""The pooled program: the plant, with the orders of similar centers added up.

Its size does not depend on the number of centers or trucks. It knows the routes only by the goods that they
can carry, and may deliver less of those.
"""

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.data.constraint_rows import OF_ORDERS, OF_ROUTES
from evo.memetic.quantities.blocks.cohorts import LOOSE
from evo.memetic.quantities.blocks.freshness import Freshness
from evo.memetic.quantities.blocks.trips import no_dispatch
from evo.memetic.quantities.model import Model
from evo.memetic.simplex.program import Builder

_CLASSES = 4
"""Of shortage costs, and of weights in constraints."""
_STRICT = 1e3
"""The penalty of a hard constraint, as a multiple of the highest price of goods."""


class PooledModel(Model):
    """For each product, a pool is the centers with one freshness limit and about one shortage cost."""

    priced = OF_ROUTES + OF_ORDERS

    def _add_order_rows(self, lp: Builder) -> Ints:
        instance, rules = self.instance, self.rules
        self._is_priced = rules.counting(self.priced)
        self._routes_usage = np.zeros(len(rules.low))
        self._multipliers: Floats | None = None
        # Centers that a constraint treats in different ways are in different pools, as far as they are few.
        probe = np.random.default_rng(0).random(len(rules.low))
        treatment = sum(rules.prices(name, probe).sum(axis=0) for name in OF_ORDERS if name in rules.weights)
        self._pool, max_age = _pools(instance.center_max_age, self.shortage_cost, treatment)
        self._members = np.array([self._pool == pool for pool in range(len(max_age))], float)
        self._orders = self._costs = np.zeros((instance.days, *max_age.shape))
        self._rows = lp.rows(np.zeros(self.cohorts.wanted.shape), 0)
        self._freshness = Freshness(instance, lp, self.cohorts, max_age, self._orders)
        self._most_load = LOOSE * self.cohorts.wanted @ instance.products.load_per_unit
        self._fleet_rows = lp.rows(0, self._most_load)
        self._ahead = np.zeros(self._rows.shape)
        return self._rows

    def _add_order_columns(self, lp: Builder) -> Ints:
        instance, (_, product, day) = self.instance, self.supply.shipping.T
        self.shortages = lp.columns(0, self._orders, 0)
        lp.add(self._rows[:, None, :], self.shortages)
        self._freshness.add_columns(self.supply, self.shortages)
        self.held = lp.columns(0, self._ahead, instance.centers.holding_cost.mean(axis=0))
        """`[days, products]`: the evening's stock at all centers, where the program may choose it."""
        lp.add(self._rows, self.held, -1)
        lp.add(self._rows[1:], self.held[:-1])
        if instance.centers.early_days.any():
            lp.add(self._fleet_rows[day], self.supply.shipments, instance.products.load_per_unit[product])
        if self.rules.counting(OF_ORDERS).any():
            self._count_shortages()
        self.dispatch = no_dispatch(instance.days)
        return np.zeros(0, np.int64)

    def _count_shortages(self) -> None:
        """In a constraint, a pool's shortage falls on its centers in the ratio of their orders."""
        demand, products = self.instance.net_demand, np.arange(self._rows.shape[1])
        every, ordered = np.ix_(*map(np.arange, demand.shape)), demand.sum(axis=0) + 1e-12
        shares = ordered / (self._members * ordered).sum(axis=1)[self._pool, products]
        for name, sign in (("short", 1), ("delivered", -1)):
            self.constraints.count(name, every, self.shortages[:, self._pool, products], sign * shares)

    def set_orders(self, goods: Floats, haul: Floats | None = None, ahead: Floats | None = None) -> None:
        """Ask for `goods`, `[days, centers, products]`. The program must then be solved afresh.

        Args:
            goods: What the routes can carry.
            haul: `[days, centers]`: what a unit of load costs to bring.
            ahead: `[days, products]`: how much the centers may hold each evening, of goods that are asked for
                later. The fleet's capacity is then the only limit on a day's deliveries.
        """
        self._orders = orders = np.einsum("dcp,kcp->dkp", goods, self._members)
        worth = np.einsum("dcp,kcp->dkp", goods, self._members * self.shortage_cost)
        if haul is not None:
            hauled = np.einsum("dcp,kcp->dkp", goods * haul[:, :, None], self._members)
            worth = np.maximum(worth - hauled * self.instance.products.load_per_unit, 0)
        self._costs = np.divide(worth, orders, out=np.zeros(orders.shape), where=orders > 0)
        self._ahead = np.zeros(self._rows.shape) if ahead is None else ahead
        self._write_orders()

    def set_constraints(self, routes_usage: Floats, multipliers: Floats | None) -> None:
        """What the routes add to each row, and the prices that stand for the rows.

        Without `multipliers` the program keeps the limits as far as it can, if need be by delivering less.
        """
        self._routes_usage, self._multipliers = routes_usage, multipliers
        self._write_constraints()

    def reset(self, basis: Ints) -> None:
        super().reset(basis)
        self._write_orders()
        self._write_constraints()

    def cap_shortage_costs(self, margin: float) -> None:
        self.variables["cost"][self.shortages] = np.minimum(
            self._costs, self.instance.products.unit_cost + margin
        )

    def lost(self) -> float:
        """What the goods that are not supplied are worth."""
        return float(np.sum(self._costs * self.values(self.shortages)))

    def supplied_share(self) -> float:
        return 1 - self.lost() / (np.sum(self._costs * self._orders) or 1.0)

    def supplied(self, goods: Floats) -> Floats:
        """The part of the last `set_orders` that there is. The centers of a pool share a shortage evenly."""
        short = self.values(self.shortages)
        if short.max() <= self.tolerance:
            return goods
        cut = np.divide(short, self._orders, out=np.zeros(short.shape), where=short > self.tolerance)
        return goods * np.clip(1 - cut, 0, 1)[:, self._pool, np.arange(goods.shape[2])]

    def _write_orders(self) -> None:
        low, high = self.variables["low"], self.variables["high"]
        trucks, is_free = self.fleet.trucks, self._ahead.any()
        low[self._rows] = high[self._rows] = self._orders.sum(axis=1)
        high[self.shortages], high[self.held] = self._orders, self._ahead
        capacity = (trucks["max_load"] * trucks["trips"]).sum(axis=1) * self.fleet.sites["visits"].any(axis=1)
        high[self._fleet_rows] = np.minimum(self._most_load, capacity if is_free else np.inf)
        low[self._freshness.rows] = 0 if is_free else self._freshness.ordered(self._orders)
        self.cap_shortage_costs(np.inf)

    def _write_constraints(self) -> None:
        block, variables, prices, own = self.constraints, self.variables, self._multipliers, self._is_priced
        low, high = block.low, block.high
        costs = np.where(self.rules.excess_cost == np.inf, _STRICT * self.highest_price, block.costs)
        if prices is not None:  # A limit that is always missed makes the cost of its excess a price.
            low = np.where(prices < 0, block.most, -1 / block.scale)
            high = np.where(prices > 0, 0, block.most + 1 / block.scale)
            costs = np.abs(prices) / block.scale
        for side, limit in (("low", low), ("high", high)):
            variables[side][block.routes_usage] = self._routes_usage * block.scale
            variables[side][block.rows[own]] = (limit * block.scale)[own]
        variables["cost"][block.excess[:, own]] = costs[own]


def _pools(max_age: Ints, shortage_cost: Floats, treatment: Floats | int) -> tuple[Ints, Ints]:
    """The pool of each center and product, and the oldest age that each pool of each product accepts."""
    keys = max_age
    for trait in (shortage_cost, treatment + 0 * shortage_cost):
        size = np.log(trait + 1e-9 * (trait.max() or 1.0))
        classes = (size - size.min(axis=0)) / (np.ptp(size, axis=0) + 1e-6) * _CLASSES
        keys = keys * _CLASSES + classes.astype(np.int64)
    pool = np.column_stack([np.unique(column, return_inverse=True)[1] for column in keys.T])
    ages = np.tile(max_age.max(axis=0), (pool.max() + 1, 1))
    ages[pool, np.arange(pool.shape[1])] = max_age
    return pool, ages
