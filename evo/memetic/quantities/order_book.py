"""Deliveries without a program: each visit brings a center's next orders, in turn and in their own mix."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats
from evo.memetic.data.fleet import Fleet
from evo.memetic.quantities.blocks.early_delivery import center_room

_WHOLE = 1 - 1e-12


class OrderBook:
    """A center's orders lie end to end by their load, so that a delivery is a stretch from start to end."""

    def __init__(self, instance: Instance, fleet: Fleet, orders: Floats, span: int | None = None) -> None:
        """`orders` is `[days, centers, products]`, and `span` the most days whose orders a visit brings."""
        self.orders, self.loads = orders, orders @ instance.products.load_per_unit
        self.before = np.pad(self.loads.cumsum(axis=0), ((1, 0), (0, 0)))
        """`[days + 1, centers]`: the load of all earlier orders."""
        days = np.arange(instance.days)[:, None]
        nights = np.minimum(instance.centers.early_days, (span or instance.days) - 1).astype(np.int64)
        self.is_open = fleet.sites["visits"][:, 1:] > 0
        self.last_day = np.where(self.is_open, np.minimum(days + 1 + nights, instance.days), days)
        """`[days, centers]`: the first day whose order a visit must not bring."""
        self.reach = np.take_along_axis(self.before, self.last_day, axis=0)
        """`[days, centers]`: the farthest end of a delivery."""
        if nights.any():
            self.reach = np.minimum(self.reach, self.before[1:] + center_room(instance))
        self.span = (
            span or int(((self.before[:-1] < self.reach[:, None]) * (days.T - days)[:, :, None]).max()) + 1
        )

    def stretches(self, loads: Floats, until: Floats | None = None) -> tuple[Floats, Floats]:
        """The starts and ends of deliveries of these `loads`, which go on `until` those ends if they can."""
        starts, ends = np.zeros((2, *loads.shape))
        end = self.before[0]
        for day, load in enumerate(loads):
            starts[day] = start = np.maximum(end, self.before[day])
            wanted = start + load if until is None else np.maximum(start + load, until[day])
            ends[day] = end = np.maximum(np.minimum(wanted, self.reach[day]), start)
        return starts, ends

    def brought(self, starts: Floats, ends: Floats, values: Floats) -> Floats:
        """`values`, which are by the day of each order and its center, added up by the day of delivery."""
        total, days = np.zeros(values.shape), len(values)
        for nights in range(self.span):
            low, high, part = self.before[nights:-1], self.before[nights + 1 :], slice(days - nights)
            covered = np.minimum(ends[part], high) - np.maximum(starts[part], low)
            share = np.divide(covered, high - low, out=np.zeros(covered.shape), where=covered > 0)
            share = np.where(share > _WHOLE, 1.0, share * (share > 1 - _WHOLE))
            total[part] += share.reshape(share.shape + (1,) * (values.ndim - 2)) * values[nights:]
        return total

    def levels(self, ends: Floats) -> Floats:
        """`[days, centers]`: how many days' orders are settled at these ends, such as 2.5."""
        filled, steps = ends[:, None] * (1 + 1e-13) - self.before[:-1], np.diff(self.before, axis=0)
        parts = np.where(filled >= steps, 1.0, np.clip(filled, 0, steps) / np.maximum(steps, 1e-300))
        levels = parts.sum(axis=1)
        return np.where(np.abs(levels - levels.round()) < 1e-10, levels.round(), levels)


def follow_stock(instance: Instance, deliveries: Floats) -> tuple[Floats, Floats]:
    """`[days, centers, products]`: what is left of these deliveries each evening, and what is short."""
    balance = deliveries - instance.net_demand
    if instance.centers.early_days.any():
        for day in range(1, instance.days):
            balance[day] += np.maximum(balance[day - 1], 0)
    return np.maximum(balance, 0), np.maximum(-balance, 0)


def fill_rate(instance: Instance, unmet: Floats) -> float:
    """The share that is met of the orders that are worth more than their goods."""
    counts = instance.centers.shortage_cost > instance.products.unit_cost
    return float(
        1 - np.sum(unmet.sum(axis=0) * counts) / max(np.sum(instance.net_demand.sum(axis=0) * counts), 1e-12)
    )
