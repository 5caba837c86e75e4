"""Orders that arrive before their day, and the room that they take at the center."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.data.records import NONE
from evo.memetic.quantities.blocks.cohorts import LOOSE
from evo.memetic.quantities.blocks.orders import Orders
from evo.memetic.simplex.program import Builder


def center_room(instance: Instance) -> Floats:
    """`[days, centers]`: the load that each center can still take in for the night."""
    held = instance.opening_stock_left @ instance.products.load_per_unit
    return np.maximum(instance.centers.storage_capacity - held, 0)


def early_options(instance: Instance, can_visit: np.ndarray) -> tuple[Ints, Ints, Ints]:
    """The day of delivery, the day of the order and the center of each order that may come early.

    Goods are used oldest first, so a product's orders of the days in between must fit in the center too.
    """
    demand, early, room = instance.net_demand, instance.centers.early_days, center_room(instance)
    options, between = [np.zeros((0, 3), np.int64)], np.zeros(demand.shape)
    for nights in range(1, min(int(early.max()), instance.days - 1) + 1):
        between = between[:-1]
        fits = ((between < room[:-nights, :, None]) & (demand[nights:] > 0)).any(axis=2)
        day, center = np.nonzero(fits & can_visit[:-nights] & (early >= nights))
        options.append(np.column_stack([day, day + nights, center]))
        between += demand[nights:] * instance.products.load_per_unit
    day, due, center = np.concatenate(options).T
    return day, due, center


class EarlyDelivery:
    """An option is a center's order of one day, brought on an earlier one: a column for each product."""

    def __init__(self, instance: Instance, lp: Builder, can_visit: np.ndarray) -> None:
        self._instance, self._lp, demand = instance, lp, instance.net_demand
        self.day, self.due, self.center = early_options(instance, can_visit)
        self.span = int((self.due - self.day).max(initial=0)) + 1
        """The most days whose orders one visit can bring."""
        first_day = np.full(can_visit.shape, instance.days)
        np.minimum.at(first_day, (self.due, self.center), self.day)
        self._shared = (first_day < instance.days)[:, :, None] & (demand > 0)
        self._order_rows = np.full(demand.shape, NONE)
        self._order_rows[self._shared] = lp.rows(-LOOSE * demand[self._shared], 0)
        loads, room = demand @ instance.products.load_per_unit, center_room(instance)
        most_held = [((first_day <= day) * loads)[day + 1 :].sum(axis=0) for day in range(instance.days)]
        tight = np.array(most_held) > room
        self._room_rows = np.full(tight.shape, NONE)
        self._room_rows[tight] = lp.rows(-0.01 * room[tight], room[tight])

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

    def first_columns(self) -> Ints:
        """`[days, places, span]`: by the day of delivery, the first column of each option, or NONE."""
        days, centers, _ = self._instance.net_demand.shape
        first = np.full((days, centers + 1, self.span), NONE)
        first[self.day, self.center + 1, self.due - self.day] = self.columns[:, 0]
        return first

    def totals(self, values: Floats, days: Ints) -> Floats:
        """`[days, centers, products]`: the options' values, added up by `day` or by `due`."""
        totals = np.zeros(self._instance.net_demand.shape)
        np.add.at(totals, (days, self.center), values)
        return totals
