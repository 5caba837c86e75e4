"""Among plans of equal cost, the one that ships the oldest goods, so that a store's dates never go back."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.checker import check, expression_values
from dairy.instance import Floats, Instance
from dairy.plan import Plan

_NOISE = 1e-9


def oldest_first(instance: Instance, plan: Plan, kept: Sequence[str] = ()) -> Plan:
    """A valid plan with each product shipped oldest first.

    A product is left as it is if that would cost more, break a rule, or raise a `kept` expression.
    """
    repicked, limit = ship_oldest_first(instance, plan).shipments, plan.cost * (1 + _NOISE) + 1e-6

    def values(plan: Plan) -> Floats:
        return np.array([*expression_values(instance, plan, kept).values()] if kept else [])

    levels = values(plan) * (1 + _NOISE) + 1e-6

    def tried(plan: Plan, products: Collection[str]) -> Plan:
        shipments = [row for row in plan.shipments if row.product not in products]
        shipments += [row for row in repicked if row.product in products]
        changed = replace(plan, shipments=tuple(sorted(shipments, key=lambda row: row.day)))
        verdict = check(instance, changed)
        if verdict.valid and verdict.cost <= limit and (values(changed) <= levels).all():
            return replace(changed, cost=verdict.cost)
        if len(products) == 1:
            return plan
        names, half = sorted(products), len(products) // 2
        return tried(tried(plan, names[:half]), names[half:])

    return tried(plan, instance.products.name)
