"""A user's expressions and constraints, in the form that the MILP and its preprocessing need."""

import math
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dairy import ConstraintRow, Instance
from dairy.instance import QUANTITIES, TOLERANCE, Weights, compact

ON_THE_ROAD = frozenset(name for name, quantity in QUANTITIES.items() if "vehicles" in quantity.axes)
AT_THE_PLANT = (
    frozenset(name for name, kind in QUANTITIES.items() if "centers" not in kind.axes) - ON_THE_ROAD
)
SET_BY_BINARIES = (ON_THE_ROAD - {"load_km"}) | {"lots", "lines", "batches"}


class Stage(IntEnum):
    """The steps in which the MILP grows. Each brings the variables of further quantities."""

    SUPPLY = 0
    LINES = 1
    ROAD = 2


class LimitedSum(NamedTuple):
    """An expression that a constraint limits, counted in multiples of `size` so that no weight is above 1."""

    name: str
    weights: Weights
    size: float


@dataclass(frozen=True)
class UserRules:
    """The constraints of an instance."""

    instance: Instance

    @cached_property
    def rows(self) -> list[ConstraintRow]:
        """Those whose excess is forbidden or costs something."""
        return [self._snapped(row) for row in self.instance.constraint_rows if row.excess_cost]

    def _snapped(self, row: ConstraintRow) -> ConstraintRow:
        """A route's km cannot be trimmed to a limit that was rounded down, so allow what the checker does."""
        if row.hard and self.instance.expression(row.expression).quantities <= SET_BY_BINARIES:
            return replace(row, min=row.min - 0.9 * TOLERANCE, max=row.max + 0.9 * TOLERANCE)
        return row

    @cached_property
    def sums(self) -> dict[str, LimitedSum]:
        """The expressions of these rows. The MILP numbers them in this order."""
        sums = {}
        for name in dict.fromkeys(row.expression for row in self.rows):
            weights = self.instance.weights(name)
            size = 2.0 ** math.ceil(
                math.log2(max((compact(each).max() for each in weights.values()), default=1))
            )
            scaled = {key: np.broadcast_to(compact(each) / size, each.shape) for key, each in weights.items()}
            sums[name] = LimitedSum(name, scaled, size)
        return sums

    @cached_property
    def quantities(self) -> frozenset[str]:
        """Those that have a price or a limit."""
        return frozenset(self.instance.prices).union(*(each.weights for each in self.sums.values()))

    @cached_property
    def enough(self) -> Weights:
        """For each quantity with a `min`: the amount in each cell that alone meets every `min` on it."""
        enough: Weights = {}
        for row in (row for row in self.rows if row.min > 0):
            _, weights, size = self.sums[row.expression]
            days = slice(row.days.start, row.days.stop)
            for quantity, each in weights.items():
                amounts = enough.setdefault(quantity, np.zeros(each.shape))
                needed = row.min / size / np.where(each[days] > 0, each[days], np.inf)
                amounts[days] = np.maximum(amounts[days], needed)
        return enough


def rules_at_the_plant(instance: Instance) -> Instance:
    """A relaxation whose expressions name no center and no vehicle.

    No weight is negative, so a price or a `max` stays valid on part of its terms. A `min` does not.
    """
    expressions = tuple(
        replace(each, terms=tuple(term for term in each.terms if term.of in AT_THE_PLANT))
        for each in instance.expressions
    )
    constraints = tuple(
        each if counted <= AT_THE_PLANT else replace(each, min=None)
        for each in instance.constraints
        if (counted := instance.expression(each.expression).quantities) & AT_THE_PLANT
    )
    return replace(instance, expressions=expressions, constraints=constraints)


def without_costs(instance: Instance) -> Instance:
    """The same valid plans, all of them free."""
    return instance.rescaled(money=math.inf, quantity=1)


def with_elastic_constraints(instance: Instance) -> Instance:
    """An instance whose only cost is the share of its limit by which each hard constraint is missed."""
    free, largest = without_costs(instance), [1.0] * len(instance.constraints)
    for row in free.constraint_rows:
        largest[row.constraint] = max(largest[row.constraint], row.min, row.max if row.max < math.inf else 0)
    elastic = tuple(
        replace(each, excess_cost=100 / limit)
        for each, limit in zip(free.constraints, largest, strict=True)
        if each.excess_cost is None
    )
    return replace(free, constraints=elastic)
