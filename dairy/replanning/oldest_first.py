"""Among plans of equal cost, the one that ships the oldest goods, so that a store's dates never go back."""

from collections.abc import Collection
from dataclasses import replace

from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.checker import check
from dairy.instance import Instance
from dairy.plan import Plan

_NOISE = 1e-9


def oldest_first(instance: Instance, plan: Plan) -> Plan:
    """A valid plan with each product shipped oldest first, unless that costs more or breaks a rule."""
    repicked, limit = ship_oldest_first(instance, plan).shipments, plan.cost * (1 + _NOISE) + 1e-6

    def tried(plan: Plan, products: Collection[str]) -> Plan:
        shipments = [row for row in plan.shipments if row.product not in products]
        shipments += [row for row in repicked if row.product in products]
        changed = replace(plan, shipments=tuple(sorted(shipments, key=lambda row: row.day)))
        verdict = check(instance, changed)
        if verdict.valid and verdict.cost <= limit:
            return replace(changed, cost=verdict.cost)
        if len(products) == 1:
            return plan
        names, half = sorted(products), len(products) // 2
        return tried(tried(plan, names[:half]), names[half:])

    return tried(plan, instance.products.name)
