"""By how much two plans can differ in cost through the luck of their searches alone."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import dairy
from dairy import Instance, Plan
from dairy.replanning.changes import changes


class Spread(NamedTuple):
    """The standard deviation of the costs of independent searches, at the plant and on the road."""

    plant: float
    road: float

    @classmethod
    def of(cls, instance: Instance, plans: Sequence[Plan]) -> "Spread":
        costs = [dairy.check(instance, plan).costs for plan in plans]
        road = np.array([it.vehicle + it.transport + it.driver + it.center_holding for it in costs])
        parts = [plan.cost for plan in plans] - road, road
        return cls(*np.std(parts, axis=1, ddof=int(len(plans) > 1)).tolist())

    def between(self, one: Plan, other: Plan) -> float:
        """Days that two plans have in common cancel out, and the others add up as independent errors."""
        found, variance = changes(one, other), 0.0
        for size, subject, work in (
            (self.plant, "Running order", (*one.lots, *other.lots)),
            (self.road, "Route", (*one.routes, *other.routes)),
        ):
            days = {change.day for change in found if change.subject.startswith(subject)}
            variance += size**2 * len(days) / max(len({each.day for each in work}), 1)
        return math.sqrt(variance)
