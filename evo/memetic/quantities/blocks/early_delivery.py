"""Orders that arrive before their day, and the room that they take at the center."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.data.records import NONE
from evo.memetic.quantities.blocks.cohorts import LOOSE
from evo.memetic.quantities.blocks.orders import Orders
from evo.memetic.simplex.program import Builder

_FEW_ORDERS = 600
"""Up to this many orders, or two for each center and day, each can have a row of its own."""


class EarlyDelivery:
    """An option is a center's order of one day, brought on an earlier one. It has a column for each product.

    With `overlap`, an order may come from several visits. Without, it comes from the last visit up to its
    day, which needs no row for the order and keeps the program of a large plant small.
    """

    def __init__(self, instance: Instance, lp: Builder, can_visit: np.ndarray) -> None:
        self._instance, self._lp = instance, lp
        centers, demand, days = instance.centers, instance.net_demand, np.arange(instance.days)
        ahead = (days - days[:, None])[:, :, None]
        allowed = (ahead > 0) & (ahead <= centers.early_days) & can_visit[:, None, :] & demand.any(axis=2)
        self.day, self.due, self.center = np.nonzero(allowed)
        self.span = int((self.due - self.day).max(initial=0)) + 1
        """The most days whose orders one visit can bring."""
        self._shared = allowed.any(axis=0)[:, :, None] & (demand > 0)
        self.overlap = bool(self._shared.sum() <= max(_FEW_ORDERS, 2 * can_visit.size))
        self._shared &= self.overlap
        self._order_rows = np.full(demand.shape, NONE)
        self._order_rows[self._shared] = lp.rows(-LOOSE * demand[self._shared], 0)
        weight = instance.products.load_per_unit
        self.room = np.maximum(centers.storage_capacity - instance.opening_stock_left @ weight, 0)
        """`[days, centers]`: the load that each center can still take in for the night."""
        ahead_of_time = np.zeros(self.room.shape)
        for evening in days:
            ahead_of_time[evening] = (allowed[: evening + 1].any(axis=0) * (demand @ weight))[
                evening + 1 :
            ].sum(axis=0)
        tight = ahead_of_time > self.room
        self._room_rows = np.full(tight.shape, NONE)
        self._room_rows[tight] = lp.rows(-0.01 * self.room[tight], self.room[tight])

    def add_columns(self, orders: Orders, shortage_cost: Floats) -> None:
        instance, lp, center = self._instance, self._lp, self.center
        weight, nights = instance.products.load_per_unit, (self.due - self.day)[:, None]
        self.holding = nights * instance.centers.holding_cost[center]
        self.columns = lp.columns(0, 0, self.holding - shortage_cost[center])
        """`[options, products]`"""
        lp.add(orders.product_rows[self.day], self.columns, -1)
        lp.add(orders.center_rows[self.day, center, None], self.columns, -weight)
        lp.add(self._order_rows[self._shared], orders.shortages[self._shared], -1)
        rows = self._order_rows[self.due, center]
        lp.add(rows, self.columns, rows != NONE)
        for night in range(self.span - 1):
            kept = self.day + night < self.due
            rows = self._room_rows[self.day[kept] + night, center[kept], None]
            lp.add(rows, self.columns[kept], weight * (rows != NONE))
        self.visited = lp.columns(0, np.zeros(self.room.shape if len(center) else 0), 0)
        """Columns in no row. Their upper bounds say who is visited, and are taken back with a trial."""

    def first_columns(self) -> Ints:
        """`[days, places, span]`: by the day of delivery, the first column of each option, or NONE."""
        first = np.full((self.room.shape[0], self.room.shape[1] + 1, self.span), NONE)
        first[self.day, self.center + 1, self.due - self.day] = self.columns[:, 0]
        return first

    def totals(self, values: Floats, days: Ints) -> Floats:
        """`[days, centers, products]`: the options' values, added up by `day` or by `due`."""
        totals = np.zeros(self._instance.net_demand.shape)
        np.add.at(totals, (days, self.center), values)
        return totals
