"""Give new lot sizes their lines, greedily. Annealing improves on this."""

import math

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.data.sequences import insert

_SLIVER = 0.08
"""A share of a lot too small to be worth a second line; the program moves it to another day."""


class DayPacker:
    """One day's lines: `runs` is edited in place, and `sizes` (`[lines, products]`) is what they hold."""

    def __init__(self, instance: Instance, day: int, runs: Ints, sizes: Floats, limits: Floats) -> None:
        self.instance, self.day, self.runs, self.limits = instance, day, runs, limits
        lines = instance.lines
        self.minutes = np.divide(1, lines.rate, out=np.zeros(lines.rate.shape), where=lines.rate > 0)
        self.holds = np.zeros(sizes.shape, bool)
        for line, run in enumerate(runs):
            self.holds[line, run[1 : run[0] + 1]] = True
        self.busy = (self.holds * (lines.setup_minutes + sizes * self.minutes)).sum(axis=1)
        self.busy += instance.ready_minute[day].min(axis=1)

    def pack(self, sizes: Floats, rng: np.random.Generator) -> None:
        """Add an output for each product, first the families that are large and have few lines."""
        family = self.instance.family_of_product
        priority = np.bincount(family, sizes) * rng.uniform(0.7, 1.3, family.max() + 1)
        choice = np.maximum((self.limits >= 0).sum(axis=0), 1)
        for product in np.lexsort((-sizes, -priority[family] / choice**3)):
            left = sizes[product]
            while left > _SLIVER * sizes[product]:
                left -= self._place(product, left, rng) or left

    def _place(self, product: int, quantity: float, rng: np.random.Generator) -> float:
        """Put as much as fits on the line where a unit costs least, and return that much."""
        instance, day, lines = self.instance, self.day, self.instance.lines
        family = instance.family_of_product[product]
        has_family = self.holds[:, instance.family_of_product == family].any(axis=1)
        idle = ~self.holds.any(axis=1)
        changes = ~idle & ~has_family
        start = (
            self.busy
            + lines.setup_minutes[:, product]
            + changes * lines.changeover_minutes[:, :, family].mean(axis=1)
        )
        fits = np.minimum(
            (instance.line_deadline[day] - start) * lines.rate[:, product], self.limits[:, product]
        )
        fits = np.minimum(fits, quantity)
        allowed = (fits >= instance.products.min_lot[product]) & (fits > 0) & ~self.holds[:, product]
        if not instance.split_families and has_family.any():
            allowed &= has_family
        if not allowed.any() or (not instance.split_lots and self.holds[:, product].any()):
            return 0.0
        end = start + fits * self.minutes[:, product]
        overtime = np.maximum(end - np.maximum(instance.calendar.regular_minutes[day], self.busy), 0)
        rent = instance.line_day_cost[day]
        cost = idle * rent + changes * lines.changeover_cost[day, :, :, family].mean(axis=1)
        cost = cost + 0.3 * overtime * instance.calendar.overtime_cost[day] + 0.1 * rent.mean() + 1e-9
        line = np.argmin(
            np.where(allowed, cost / np.maximum(fits, 1e-12) * rng.uniform(0.8, 1.2, len(fits)), math.inf)
        )
        run = self.runs[line]
        siblings = np.flatnonzero(instance.family_of_product[run[1 : run[0] + 1]] == family)
        insert(run, siblings[-1] + 2 if len(siblings) else run[0] + 1, product)
        self.holds[line, product], self.busy[line] = True, end[line]
        return float(fits[line])
