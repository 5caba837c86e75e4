"""The user's expressions in a replay: their values in each sample, as deliveries and stock leave the plan."""

import numpy as np

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.quantities import RELATIVE_TOLERANCE, Tally
from dairy.instance import QUANTITIES, TOLERANCE, Floats, compact

VARYING = ("stock", "waste", "age", "delivered", "short", "load_km")
"""The quantities that change when the lots and routes stay as they are."""


class SampledRules:
    """The priced or constrained expressions that orders can change. Days count from 0.

    An *effect* is what one more unit of something does to them, as an array `[expressions, days]`.
    """

    def __init__(self, outcome: Outcome, samples: int) -> None:
        instance, tally = outcome.instance, Tally(outcome)
        used = [each.name for each in instance.expressions if each.price]
        used += [row.expression for row in instance.constraint_rows]
        names = [name for name in dict.fromkeys(used) if instance.expression(name).quantities & {*VARYING}]
        weights = [instance.weights(name) for name in names]
        self._weights = {}
        for quantity in VARYING:
            shape = [instance.size[axis] for axis in QUANTITIES[quantity].axes]
            absent = np.zeros([1] * len(shape))
            parts = np.broadcast_arrays(absent, *(compact(each.get(quantity, absent)) for each in weights))
            self._weights[quantity] = np.broadcast_to(np.array(parts)[1:], (len(names), *shape))
        self._prices = np.array([instance.expression(name).price for name in names])
        self._rows = [
            (names.index(row.expression), row) for row in instance.constraint_rows if row.expression in names
        ]
        self._broken_anyway = any(
            use.row.hard and not use.met and use.row.expression not in names for use in tally.uses
        )
        planned = np.reshape([tally.by_day(name) for name in names], (len(names), instance.days))
        self._values = np.repeat(planned[:, :, None], samples, axis=2)
        self._planned_cost, self._none = self._cost(), np.zeros(planned.shape)

    def of_shipping(self, day: int, product: int, made_day: int, last_day: int) -> Floats:
        """The effect of shipping a unit that would otherwise stay until its write-off on `last_day`."""
        effect, weights = self._none.copy(), self._weights
        if effect.size:
            effect[:, day:last_day] -= weights["stock"][:, day:last_day, product]
            effect[:, last_day : last_day + 1] -= weights["waste"][:, last_day : last_day + 1, product]
            effect[:, day] += weights["age"][:, day, product] * (day - made_day)
        return effect

    def of_haul(self, day: int, vehicle: int, load_km: float) -> Floats:
        effect = self._none.copy()
        effect[:, day] = self._weights["load_km"][:, day, vehicle] * load_km
        return effect

    def of_filling(self, day: int, center: int, product: int) -> Floats:
        """The effect of delivering a unit of an order that is short."""
        effect, cell = self._none.copy(), (slice(None), day, center, product)
        effect[:, day] = self._weights["delivered"][cell] - self._weights["short"][cell]
        return effect

    def add(self, effect: Floats, units: Floats) -> None:
        """Book `[samples]` units of an effect."""
        if effect.size:
            self._values += effect[:, :, None] * units

    def add_at_centers(self, quantity: str, day: int, change: Floats) -> None:
        """Book a change of `delivered` or `short`, `[samples, centers, products]`."""
        self._values[:, day] += np.einsum("ecp,scp->es", self._weights[quantity][:, day], change)

    def price(self, effect: Floats) -> float:
        return float(self._prices @ effect.sum(axis=1))

    def room(self, effect: Floats) -> Floats | float:
        """`[samples]`: the units of an effect that take no constraint further outside its limits."""
        room: Floats | float = np.inf
        for at, row in self._rows:
            if row.excess_cost and (step := effect[at, row.days.start : row.days.stop].sum()):
                value = self._values[at, row.days.start : row.days.stop].sum(axis=0)
                room = np.minimum(room, (((row.max if step > 0 else row.min) - value) / step).clip(0))
        return room

    def more_cost(self) -> Floats:
        """`[samples]`: the prices and excess costs above the plan's."""
        return self._cost() - self._planned_cost

    def broken(self) -> np.ndarray:
        """`[samples]`: whether a hard constraint is missed."""
        broken = np.full(self._values.shape[2], self._broken_anyway)
        for (_, row), (value, excess) in zip(self._rows, self._tests(), strict=True):
            broken |= row.hard & (excess > TOLERANCE + RELATIVE_TOLERANCE * value)
        return broken

    def _cost(self) -> Floats:
        tests = zip(self._rows, self._tests(), strict=True)
        soft = sum(row.excess_cost * excess for (_, row), (_, excess) in tests if not row.hard)
        return np.asarray(self._prices @ self._values.sum(axis=1) + soft)

    def _tests(self) -> list[tuple[Floats, Floats]]:
        """The value and the excess of each row in each sample."""
        values = [self._values[at, row.days.start : row.days.stop].sum(axis=0) for at, row in self._rows]
        return [
            (value, np.maximum(row.min - value, value - row.max).clip(0))
            for (_, row), value in zip(self._rows, values, strict=True)
        ]
