"""Choose anew on which days whole recipes are made, by dynamic programming (Wagner and Whitin, 1958).

Annealing cannot turn "every odd day" into "every even day", since each step on the way leaves orders short.
This works on rough, noisy costs; annealing then repairs the lines.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

from dairy import Instance
from dairy.instance import Floats

_NOISE = 0.2
_STEEPNESS = 4
_COMFORTABLE = 0.6
"""The share of a day's capacity from which more output starts to cost extra."""


class LotSizer:
    def __init__(self, instance: Instance, limits: Floats) -> None:
        """`limits` is `[days, lines, products]`: the largest lots, negative where none can run."""
        self.instance = instance
        lines, possible = instance.lines, limits >= 0
        able = np.maximum(possible.sum(axis=1), 1)
        minutes = np.clip(instance.line_deadline, 0, instance.calendar.regular_minutes[:, None])
        minutes = np.maximum(minutes, 0.8 * instance.line_deadline) * possible.any(axis=2)
        minute_cost = instance.line_day_cost / np.maximum(minutes, 1)
        setups = (possible * minute_cost[:, :, None] * lines.setup_minutes).sum(axis=1) / able
        self._setup = np.where(possible.any(axis=1), setups, math.inf)
        changeover = lines.changeover_cost.mean(axis=(2, 3))
        self._family_cost = 0.5 * np.minimum(changeover, instance.line_day_cost).mean(axis=1)
        rate = (possible * lines.rate).sum(axis=2) / np.maximum(possible.sum(axis=2), 1)
        self._capacity = np.minimum((minutes * rate).sum(axis=1), instance.calendar.plant_capacity)
        self._crowding = float(
            (instance.line_day_cost * (minutes > 0)).sum() / max((minutes * rate).sum(), 1e-12)
        )
        self._held = np.pad(instance.products.holding_cost.cumsum(axis=0), ((1, 0), (0, 0)))
        self._value = instance.centers.shortage_cost.mean(axis=0) - instance.products.unit_cost

    def resize(
        self, sizes: Floats, need: Floats, recipes: Iterable[int], days: range, rng: np.random.Generator
    ) -> Floats:
        """`sizes` (`[days, products]`) with these recipes' output on `days` planned anew to meet `need`."""
        instance, sizes = self.instance, sizes.copy()
        outside = np.ones(instance.days, bool)
        outside[days.start : days.stop] = False
        for recipe in recipes:
            products = np.flatnonzero(instance.recipe_of_product == recipe)
            noise = rng.lognormal(0, _NOISE, instance.days)
            sizes[days.start : days.stop, products] = 0
            order = products[np.argsort(instance.max_age[products] + 1.5 * rng.random(len(products)))]
            for product in order:
                setup = noise * self._setup_costs(sizes, product, products, product == order[0])
                setup[outside] = np.where(sizes[outside, product] > 0, 0, math.inf)
                sizes[:, product] = 0
                sizes[:, product] = self._cheapest_cover(
                    product, need[:, product], setup, self._load_cost(sizes)
                )
        return sizes

    def _setup_costs(self, sizes: Floats, product: int, siblings: np.ndarray, leads: bool) -> Floats:
        """A recipe's first product pays only its share of a batch, as the others will follow its days."""
        instance = self.instance
        family = instance.family_of_product == instance.family_of_product[product]
        batch_cost = instance.recipes.batch_cost[:, instance.recipe_of_product[product]]
        shared = batch_cost * ~sizes[:, siblings].any(axis=1) + self._family_cost * ~sizes[:, family].any(
            axis=1
        )
        return self._setup[:, product] + shared / (len(siblings) if leads else 1)

    def _load_cost(self, sizes: Floats) -> Callable[[int, float], float]:
        """What it costs to add a quantity to a day's output: nothing at first, then ever more."""
        loads, capacity = sizes.sum(axis=1).tolist(), np.maximum(self._capacity, 1e-12).tolist()
        steepness = _STEEPNESS * (self._crowding or 0.01 * self._value.max())

        def cost(day: int, quantity: float) -> float:
            before = max(loads[day] / capacity[day] - _COMFORTABLE, 0)
            after = max((loads[day] + quantity) / capacity[day] - _COMFORTABLE, 0)
            return steepness * capacity[day] * (after * after - before * before)

        return cost

    def _cheapest_cover(
        self, product: int, need: Floats, setup: Floats, load_cost: Callable[[int, float], float]
    ) -> Floats:
        instance, days = self.instance, len(need)
        wanted, held, max_age = need.tolist(), self._held[:, product].tolist(), int(instance.max_age[product])
        least, value = float(instance.products.min_lot[product]), float(self._value[product])
        rest: list[float] = [0.0] * (days + 1)
        choice: list[tuple[int, int]] = [(-1, day + 1) for day in range(days)]
        for first in reversed(range(days)):
            rest[first] = rest[first + 1] + value * wanted[first]
            for made in range(max(first - max_age, 0), first - instance.cooling_days + 1):
                cost, quantity = float(setup[made]), 0.0
                for last in range(first, min(made + max_age + 1, days) if cost < math.inf else 0):
                    quantity += wanted[last]
                    cost += wanted[last] * (held[last] - held[made])
                    total = cost + load_cost(made, max(quantity, least)) + rest[last + 1]
                    if total < rest[first]:
                        rest[first], choice[first] = total, (made, last + 1)
        sizes, first = np.zeros(days), 0
        while first < days:
            made, following = choice[first]
            if made >= 0:
                sizes[made] += sum(wanted[first:following])
            first = following
        return np.where(sizes > 0, np.maximum(sizes, least), 0)
