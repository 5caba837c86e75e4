"""What it costs to change an earlier plan: a change must save more than it disturbs."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dairy.evaluation.checker import check
from dairy.instance import Constraint, Expression, Instance, Term
from dairy.plan import Plan
from dairy.replanning.changes import Change, Facts, differences, facts

DEFAULT_SHARE = 0.05
"""Of the mean cost of a center's orders on a day: what a change must save by default."""
NEXT_DAYS = (4.0, 3.0, 2.0)
"""How many times as much a change on each of the next days must save."""

_TIE_BREAK = 1e-9
"""Of the plan's cost. Even if changes are free, none is made that saves nothing."""


@dataclass(frozen=True)
class ChangeCosts:
    """A charge for each change from an earlier plan.

    Attributes:
        earlier: A plan with the instance's day numbers. It may break rules, or name what is gone.
        threshold: What a change must save, apart from the next days.
        by_day: The charge on each day. It is 0 on those that the earlier plan did not cover.
    """

    earlier: Plan
    threshold: float
    by_day: tuple[float, ...]

    def changes(self, plan: Plan) -> list[Change]:
        """Those that are charged for."""
        days = [day for day, charge in enumerate(self.by_day, start=1) if charge]
        return list(differences(self._facts, facts(plan), days))

    def charged(self, plan: Plan) -> float:
        """A plan's cost with the charges for its changes."""
        return plan.cost + sum(self.by_day[change.day - 1] for change in self.changes(plan))

    @cached_property
    def _facts(self) -> Facts:
        return facts(self.earlier)


def change_costs(
    instance: Instance, earlier: Plan, days: Collection[int], given: float | None, usual: Plan
) -> ChangeCosts:
    """The charges on the `days` that the earlier plan covered.

    Args:
        instance: The problem.
        earlier: A plan with its day numbers.
        days: Counted from 1.
        given: The planner's own cost of a change, which holds on every day.
        usual: A valid plan, which gives the default in the instance's own money. That is higher on the next
            days, for which the floor and the drivers are already set.
    """
    costs, orders = check(instance, usual).costs, max(int(instance.centers.demand.any(axis=2).sum()), 1)
    threshold = DEFAULT_SHARE * (costs.total - costs.shortage) / orders if given is None else given
    factors = (*NEXT_DAYS * (given is None), *[1.0] * instance.days)
    least = _TIE_BREAK * max(costs.total, 1000)
    by_day = (max(threshold * factors[at], least) * (at + 1 in days) for at in range(instance.days))
    return ChangeCosts(earlier, threshold, tuple(by_day))


def with_shortage_limit(instance: Instance, plan: Plan) -> Instance:
    """The instance in which shortages may cost no more than they do in a plan."""
    costs, centers = instance.centers.shortage_cost, np.array(instance.centers.name)
    terms = tuple(
        Term("short", cost, center=tuple(centers[costs[:, at] == cost].tolist()), product=(product,))
        for at, product in enumerate(instance.products.name)
        for cost in np.unique(costs[:, at]).tolist()
    )
    name = "the cost of shortages, while planning again"
    return replace(
        instance,
        expressions=(*instance.expressions, Expression(name, terms)),
        constraints=(*instance.constraints, Constraint(name, max=check(instance, plan).costs.shortage)),
    )
