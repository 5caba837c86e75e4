"""A user's constraints and remaining prices, as rows of weights on what a plan does."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from dairy import Instance
from dairy.instance import QUANTITIES, TOLERANCE, Floats

OF_ROUTES = ("vehicles", "trips", "visits", "km", "load_km", "duty")
OF_ORDERS = ("delivered", "short")


class ConstraintRows(NamedTuple):
    """Prices that did not fold into the instance's costs are a row too: a maximum of 0, at a cost of 1."""

    low: Floats
    high: Floats
    excess_cost: Floats
    """Infinite for a hard constraint."""
    weights: dict[str, Any]
    """For each quantity that counts, a sparse matrix of the rows by its cells."""
    shapes: dict[str, tuple[int, ...]]

    def counting(self, quantities: tuple[str, ...]) -> np.ndarray:
        """`[rows]`: which count one of these."""
        counts = [np.diff(self.weights[name].indptr) for name in quantities if name in self.weights]
        return sum(counts, np.zeros(len(self.low))) > 0

    def largest(self, quantity: str) -> Floats:
        """`[rows]`: the largest weight on it."""
        return self.weights[quantity].max(axis=1).toarray()

    def prices(self, quantity: str, multipliers: Floats) -> Floats:
        """What each of its cells costs, with a multiplier on each row."""
        if quantity not in self.weights:
            return np.broadcast_to(0.0, self.shapes[quantity])
        return (self.weights[quantity].T @ multipliers).reshape(self.shapes[quantity])

    def excess(self, values: Floats) -> Floats:
        """How far each value is above its maximum, or negative, below its minimum."""
        return values - np.clip(values, self.low, self.high)

    def judge(self, values: Floats) -> tuple[float, float]:
        """The violation of the hard rows, as the checker measures it, and the cost of the others."""
        excess, is_hard = self.excess(values), self.excess_cost == math.inf
        missed = np.abs(excess) / np.maximum(values - excess, 1) * (np.abs(excess) > TOLERANCE / 2)
        return float(missed[is_hard].sum()), float(np.abs(excess[~is_hard]) @ self.excess_cost[~is_hard])


def constraint_rows(instance: Instance) -> ConstraintRows:
    """`instance` has had its prices folded."""
    tests = [
        (row.expression, row.days, row.min, row.max, row.excess_cost) for row in instance.constraint_rows
    ]
    tests += [
        (each.name, range(instance.days), -math.inf, 0.0, each.price)
        for each in instance.expressions
        if each.price
    ]
    shapes = {name: tuple(instance.size[axis] for axis in kind.axes) for name, kind in QUANTITIES.items()}
    entries: dict[str, list[Any]] = {}
    for row, (expression, days, *_) in enumerate(tests):
        for name, weights in instance.weights(expression).items():
            counted = weights[days.start : days.stop].ravel()
            cells = np.flatnonzero(counted)
            entries.setdefault(name, []).append(
                (counted[cells], np.full(len(cells), row), cells + days.start * weights[0].size)
            )
    matrices = {}
    for name, parts in entries.items():
        values, *at = map(np.concatenate, zip(*parts, strict=True))
        matrices[name] = sparse.csr_array((values, at), (len(tests), math.prod(shapes[name])))
    low, high, cost = np.array([test[2:] for test in tests], float).reshape(-1, 3).T
    return ConstraintRows(low, high, cost, matrices, shapes)


def asks_minimum(instance: Instance) -> bool:
    """Whether a plan may have to make or drive what no order needs."""
    return any(row.min > 0 for row in instance.constraint_rows)
