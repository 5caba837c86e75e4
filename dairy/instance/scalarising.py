"""Subproblems of a front: an instance with further prices or caps on its objectives."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from dairy.instance.expressions import Constraint, Expression
from dairy.instance.problem import Instance


def priced(instance: Instance, names: Sequence[str], prices: Sequence[float]) -> Instance:
    """Each unit of these expressions costs so much more."""
    taken = max((len(each.name) for each in instance.expressions), default=0)
    added = (
        Expression(f"price on {name}".ljust(taken + 1, "_"), instance.expression(name).terms, float(price))
        for name, price in zip(names, prices, strict=True)
        if price
    )
    return replace(instance, expressions=(*instance.expressions, *added))


def capped(
    instance: Instance, names: Sequence[str], levels: Sequence[float], excess_costs: Sequence[float] = ()
) -> Instance:
    """The last constraints are one for each of these expressions. Without `excess_costs` they are hard."""
    added = (
        Constraint(name, max=level, excess_cost=cost)
        for name, level, cost in zip_longest(names, levels, excess_costs)
    )
    return replace(instance, constraints=(*instance.constraints, *added))
