"""The cost of changing an earlier plan, as prices and soft constraints that any search can see."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from dairy.instance import TOLERANCE, Constraint, Expression, Instance, Term
from dairy.plan import Plan

_NAME = "change from the earlier plan"
_ORDERS_FIRST = 10
_CHANGES_OF_A_LOT = 2
"""A lot that comes or goes changes its size and its line's running order."""


def with_change_costs(
    instance: Instance, earlier: Plan, charges: Sequence[float], days: Collection[int], *, orders_first: bool
) -> Instance:
    """The instance in which leaving the earlier plan costs about the charges for the changes that it takes.

    A new lot and a truck's new stop have a price. A lot pays for a change of size in proportion, up to the
    full charge when it is dropped. So does an order that goes short.

    Args:
        instance: The problem.
        earlier: A plan whose names and days the instance has.
        charges: The cost of a change on each day.
        days: The days that the earlier plan covered.
        orders_first: Weigh shortages so heavily that no order is left short to spare a change.
    """
    made, served = defaultdict[tuple[int, str], set[str]](set), defaultdict[tuple[int, str], set[str]](set)
    expressions, constraints, new = list[Expression](), list[Constraint](), list[Term]()
    for lot in earlier.lots:
        made[lot.day, lot.line].add(lot.product)
        if lot.quantity > TOLERANCE:
            name, charge = f"{_NAME} {len(expressions)}", _CHANGES_OF_A_LOT * charges[lot.day - 1]
            expressions.append(
                Expression(name, (Term("made", day=(lot.day,), line=(lot.line,), product=(lot.product,)),))
            )
            constraints.append(Constraint(name, "plan", lot.quantity, lot.quantity, charge / lot.quantity))
    for route in earlier.routes:
        served[route.day, route.vehicle].update(stop.center for stop in route.stops)
    for day in days:
        for line in instance.lines.name:
            if products := tuple(name for name in instance.products.name if name not in made[day, line]):
                new.append(
                    Term("lots", _CHANGES_OF_A_LOT * charges[day - 1], (day,), line=(line,), product=products)
                )
        for vehicle in instance.vehicles.name:
            if centers := tuple(name for name in instance.centers.name if name not in served[day, vehicle]):
                new.append(Term("visits", charges[day - 1], (day,), vehicle=(vehicle,), center=centers))
    expressions += [Expression(_NAME, tuple(new), price=1.0)] * bool(new)
    demand = instance.centers.demand
    mean_order = demand.sum(axis=0) / np.maximum((demand > 0).sum(axis=0), 1)
    weight = _ORDERS_FIRST if orders_first else 1
    missed = max(charges) / np.where(mean_order > 0, mean_order, np.inf)
    return replace(
        instance,
        centers=replace(instance.centers, shortage_cost=instance.centers.shortage_cost * weight + missed),
        expressions=(*instance.expressions, *expressions),
        constraints=(*instance.constraints, *constraints),
    )
