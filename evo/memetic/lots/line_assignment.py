"""Give new lot sizes their lines, greedily. Annealing improves on this."""

import math

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.data.sequences import insert

_SLIVER = 0.08
"""A share of a lot too small to be worth a second line; the program moves it to another day."""
_CROWDED = 0.8
"""The share of the lines' time from which a minute is worth the orders that it could fill."""


class DayPacker:
    """One day's lines: `runs` is edited in place, and `sizes` (`[lines, products]`) is what they hold."""

    def __init__(self, instance: Instance, day: int, runs: Ints, sizes: Floats, limits: Floats) -> None:
        self.instance, self.day, self.runs, self.limits = instance, day, runs, limits
        lines, self._family = instance.lines, instance.family_of_product
        self.minutes = np.divide(1, lines.rate, out=np.zeros(lines.rate.shape), where=lines.rate > 0)
        self.holds = np.zeros(sizes.shape, bool)
        self._sequences = np.full((len(runs), len(instance.families.name) + 1), -1)
        """The families of each line in running order, then -1."""
        self.busy = np.zeros(len(runs))
        for line, run in enumerate(runs):
            if run[0]:
                self.holds[line, run[1 : run[0] + 1]] = True
                families = list(dict.fromkeys(self._family[run[1 : run[0] + 1]].tolist()))
                self._sequences[line, : len(families)] = families
                self.busy[line] = instance.ready_minute[day, line, instance.recipe_of_family[families[0]]]
                self.busy[line] += lines.changeover_minutes[line, families[:-1], families[1:]].sum()
        self.sizes = sizes * self.holds
        self.busy += (self.holds * lines.setup_minutes + self.sizes * self.minutes).sum(axis=1)
        self.hours = np.maximum(instance.line_deadline[day] - instance.ready_minute[day].mean(axis=1), 0)
        self._minute_cost = instance.line_day_cost[day].sum() / max(self.hours.sum(), 1)
        able = np.maximum((lines.rate > 0).sum(axis=0), 1)
        self.unit_minutes = self.minutes.sum(axis=0) / able
        """`[products]`: on the average line."""
        setups = np.bincount(
            self._family,
            (lines.setup_minutes * (lines.rate > 0)).sum(axis=0) / able,
            self._sequences.shape[1] - 1,
        )
        self.setup_minutes = setups + lines.changeover_minutes.mean(axis=(0, 1))
        """`[families]`: about how long it takes to start a family and each of its products."""

    def setup_costs(self) -> Floats:
        """`[families]`: about what that costs, with its share of a batch."""
        instance, recipe = self.instance, self.instance.recipe_of_family
        batch = instance.recipes.batch_cost[self.day, recipe] / np.bincount(recipe)[recipe]
        return (
            batch
            + instance.lines.changeover_cost[self.day].mean(axis=(0, 1))
            + self._minute_cost * self.setup_minutes
        )

    def work(self, sizes: Floats) -> float:
        """About how many minutes it takes to make so much of each product."""
        return float(sizes @ self.unit_minutes + self.setup_minutes[np.unique(self._family[sizes > 0])].sum())

    def pack(self, sizes: Floats, rng: np.random.Generator) -> None:
        """Add an output for each product, first the families that are large and have few lines."""
        if not sizes.any():
            return
        crowding = (self.work(sizes) + self.busy.sum()) / max(self.hours.sum(), 1) - _CROWDED
        worth = sizes @ self.instance.centers.shortage_cost.mean(axis=0) / self.work(sizes)
        minute_cost = self._minute_cost + worth * min(max(crowding, 0), 1)
        choice = np.maximum((self.limits >= 0).sum(axis=0), 1)
        priority = np.bincount(self._family, sizes / choice**3)
        for family in np.argsort(-priority * rng.uniform(0.7, 1.3, len(priority)))[
            : np.count_nonzero(priority)
        ]:
            products = np.flatnonzero((self._family == family) & (sizes > 0))
            if len(products) > 1 and self._place(products, sizes[products], 1.0, minute_cost, rng):
                continue
            for product in products[np.argsort(-sizes[products])]:
                left = sizes[product]
                while left > _SLIVER * sizes[product]:
                    least = self.instance.products.min_lot[product] / left
                    left *= 1 - (
                        self._place(np.array([product]), np.array([left]), least, minute_cost, rng) or 1
                    )

    def _place(
        self, products: Ints, sizes: Floats, least: float, minute_cost: float, rng: np.random.Generator
    ) -> float:
        """Put lots of one family where a unit costs least. Returns the share that fits, if `least` does."""
        instance, day, family = self.instance, self.day, self._family[products[0]]
        has_family, is_idle = (self._sequences == family).any(axis=1), self._sequences[:, 0] < 0
        position, changeover, cost = self._changeovers(family, minute_cost)
        ready = instance.ready_minute[day, :, instance.recipe_of_family[family]]
        start = (
            np.maximum(self.busy, ready)
            + changeover * ~has_family
            + instance.lines.setup_minutes[:, products].sum(axis=1)
        )
        filling = self.minutes[:, products] @ sizes
        share = np.minimum(
            (instance.line_deadline[day] - start) / np.maximum(filling, 1e-300),
            (self.limits[:, products] / sizes).min(axis=1),
        )
        share = np.minimum(share, 1)
        allowed = (share >= least) & (share > 0) & ~self.holds[:, products].any(axis=1)
        if not instance.split_families and has_family.any():
            allowed &= has_family
        if not allowed.any() or (not instance.split_lots and self.holds[:, products].any()):
            return 0.0
        end = start + np.maximum(share, 0) * filling
        overtime = np.maximum(end - max(instance.calendar.regular_minutes[day], self.busy.max()), 0)
        cost = (
            cost * ~has_family
            + is_idle * instance.line_day_cost[day]
            + 0.3 * overtime * instance.calendar.overtime_cost[day]
        )
        cost += minute_cost * (end - np.maximum(self.busy, ready)) * rng.uniform(0.95, 1.05, len(end)) + 1e-9
        cost += 0.1 * instance.line_day_cost[day].mean() * rng.uniform(0, 2, len(end))
        line = np.argmin(np.where(allowed, cost / np.maximum(share, 1e-12), math.inf))
        if not has_family[line]:
            self._sequences[line] = np.insert(self._sequences[line], position[line], family)[:-1]
        run, sequence = self.runs[line], self._sequences[line]
        earlier = sequence[: np.argmax(sequence == family) + 1]
        at = 1 + sum(kind in earlier for kind in self._family[run[1 : run[0] + 1]])
        for product in products[::-1]:
            insert(run, at, product)
        self.holds[line, products], self.sizes[line, products], self.busy[line] = (
            True,
            share[line] * sizes,
            end[line],
        )
        return float(share[line])

    def _changeovers(self, family: int, minute_cost: float) -> tuple[Ints, Floats, Floats]:
        """For each line: the best position for a new family after the first, and its minutes and cost."""
        lines, width = self.instance.lines, max((self._sequences >= 0).sum(axis=1).max(), 1)
        before, after, line = (
            self._sequences[:, :width],
            self._sequences[:, 1 : width + 1],
            np.arange(len(self.runs)),
        )
        minutes, cost = (
            (
                table[line[:, None], before, family]
                + (table[line[:, None], family, after] - table[line[:, None], before, after]) * (after >= 0)
            )
            * (before >= 0)
            for table in (lines.changeover_minutes, lines.changeover_cost[self.day])
        )
        best = np.where(before >= 0, cost + minute_cost * minutes, math.inf).argmin(axis=1)
        return best + (before[:, 0] >= 0), minutes[line, best], cost[line, best]
