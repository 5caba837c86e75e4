"""Choose anew on which days whole recipes are made, by dynamic programming (Wagner and Whitin, 1958).

Annealing cannot turn "every odd day" into "every even day", since each step on the way leaves orders short.
This works on rough, noisy costs; annealing then repairs the lines.
"""

import math
from collections.abc import Iterable

import numpy as np

from dairy import Instance
from dairy.instance import Floats
from dairy.support.compiling import Call
from dairy.support.jit import kernel
from evo.memetic.data.records import NONE, Records, records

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
        self._days = _day_records(instance.days)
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
                sizes[:, product] = self._cheapest_cover(product, need[:, product], setup, sizes.sum(axis=1))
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

    def _cheapest_cover(self, product: int, need: Floats, setup: Floats, others: Floats) -> Floats:
        """One product's output on each day, given the `others` that the plant makes then."""
        instance, capacity = self.instance, np.maximum(self._capacity, 1e-12)
        days = self._days
        days["need"], days["setup"], days["held"] = need, setup, self._held[:-1, product]
        days["capacity"], days["excess"] = capacity, others / capacity - _COMFORTABLE
        least = float(instance.products.min_lot[product])
        steepness = float(_STEEPNESS * (self._crowding or 0.01 * self._value.max()))
        ages = int(instance.cooling_days), int(instance.max_age[product])
        _cover(days, ages, least, float(self._value[product]), steepness)
        return np.where(days["quantity"] > 0, np.maximum(days["quantity"], least), 0)


def sample_cover() -> Call:
    return _cover, (_day_records(1), (0, 0), 0.0, 0.0, 0.0)


def _day_records(days: int) -> Records:
    fields = dict.fromkeys(("need", "setup", "held", "capacity", "excess", "rest", "quantity"), 0.0)
    return np.asarray(records(days, **fields, made=0, following=0))


@kernel
def _cover(days: Records, ages: tuple[int, int], least: float, value: float, steepness: float) -> None:
    """Each run of days is served by one lot or not at all. A fuller day makes a unit ever dearer."""
    count = len(days)
    for first in range(count - 1, -1, -1):
        start = days[first]
        start.rest = value * start.need + (days[first + 1].rest if first + 1 < count else 0.0)
        start.made, start.following, start.quantity = NONE, first + 1, 0.0
        for made in range(max(first - ages[1], 0), first - ages[0] + 1):
            day = days[made]
            cost, quantity = day.setup, 0.0
            for last in range(first, min(made + ages[1] + 1, count) if cost < math.inf else 0):
                quantity += days[last].need
                cost += days[last].need * (days[last].held - day.held)
                before, after = (
                    max(day.excess, 0.0),
                    max(day.excess + max(quantity, least) / day.capacity, 0.0),
                )
                total = cost + steepness * day.capacity * (after * after - before * before)
                total += days[last + 1].rest if last + 1 < count else 0.0
                if total < start.rest:
                    start.rest, start.made, start.following = total, made, last + 1
    first = 0
    while first < count:
        for served in range(first, days[first].following if days[first].made != NONE else 0):
            days[days[first].made].quantity += days[served].need
        first = days[first].following
