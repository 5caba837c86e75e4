"""What a plan leaves of the user's constraints, for the ways of serving more."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dairy.diagnosis.causes import Cause
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.quantities import Tally
from dairy.instance import TOLERANCE, ConstraintRow, Floats, Weights, compact

Limit = Cause | ConstraintRow
"""Something that can stand in the way of an order, and can be lifted."""


class Headroom(NamedTuple):
    """One test of a constraint. A soft one counts as a limit too, since the plan chose not to exceed it.

    Attributes:
        weights: Its expression, with no weight on the days that the test leaves out.
        to_max: What the expression may still gain.
        to_min: What it may still lose.
    """

    row: ConstraintRow
    weights: Weights
    to_max: float
    to_min: float

    def room(self, fixed: Floats, per_unit: Floats) -> Floats:
        """The units that fit below the maximum, where serving any at all takes `fixed` of the expression."""
        left = self.to_max + TOLERANCE / 100 - fixed
        units = np.where(per_unit > 0, left / np.where(per_unit > 0, per_unit, 1), np.inf)
        return np.where(left >= 0, units, 0.0)


def headrooms(outcome: Outcome) -> Iterator[Headroom]:
    instance = outcome.instance
    for use in Tally(outcome).uses:
        row, weights = use.row, {}
        for name, full in instance.weights(row.expression).items() if row.excess_cost else ():
            counts = np.isin(np.arange(instance.days), row.days).reshape(-1, *[1] * (full.ndim - 1))
            if (masked := compact(full) * counts).any():
                weights[name] = np.broadcast_to(masked, full.shape)
        if weights:
            yield Headroom(row, weights, max(row.max - use.value, 0.0), max(use.value - row.min, 0.0))


def remedy(row: ConstraintRow) -> str:
    """How to lift a constraint, in the form of `causes.LIMITS`."""
    limits = [
        f"{name} {limit:g}" for name, limit in (("min", row.min), ("max", row.max)) if np.isfinite(limit)
    ]
    return f"a looser constraint on {row.label} ({', '.join(limits)})"
