"""Matching the days of an earlier plan to those of newer data."""

from dataclasses import replace
from typing import Any

import numpy as np

from dairy.evaluation.checker import check, states_its_cost
from dairy.instance import Instance
from dairy.io.limits import MAX_COUNT
from dairy.plan import Plan

# A shift is believed only if it leaves at most this share of the misfit that the day numbers leave.
_CLEARLY_BETTER = 0.5


def shifted(plan: Plan, days: int) -> Plan:
    """The plan with `days` added to each day's number."""
    return replace(
        plan,
        lots=tuple(replace(lot, day=lot.day + days) for lot in plan.lots),
        routes=tuple(replace(route, day=route.day + days) for route in plan.routes),
        shipments=tuple(
            replace(shipment, day=shipment.day + days, made_day=shipment.made_day + days)
            for shipment in plan.shipments
        ),
    )


def between(plan: Plan, first: int, last: int) -> Plan:
    """The lots, routes and shipments from day `first` to day `last`."""

    def kept(rows: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(row for row in rows if first <= row.day <= last)

    return replace(plan, lots=kept(plan.lots), routes=kept(plan.routes), shipments=kept(plan.shipments))


def days_gone_by(instance: Instance, plan: Plan) -> int:
    """For a plan without dates: how many of its days lie before the instance's first.

    The answer is 0 unless, with that many days gone, its deliveries fit the orders clearly better.
    """
    verdict = check(instance, plan)
    last = max((route.day for route in plan.routes), default=0)
    if not 1 < last <= MAX_COUNT["days"] or (verdict.valid and states_its_cost(plan, verdict)):
        return 0
    demand = instance.centers.demand
    centers, products = instance.position["centers"], instance.position["products"]
    delivered = np.zeros((last, *demand.shape[1:]))
    for route in (route for route in plan.routes if route.day >= 1):
        for stop in (stop for stop in route.stops if stop.center in centers):
            for product in stop.deliveries.keys() & products.keys():
                delivered[route.day - 1, centers[stop.center], products[product]] += stop.deliveries[product]

    def misfit(gone: int) -> float:
        overlap = min(last - gone, instance.days)
        ordered, brought = demand[:overlap], delivered[gone : gone + overlap]
        total = (ordered + np.abs(brought)).sum()
        return float(np.abs(ordered - brought).sum() / total) if total else 1.0

    best = min(range(last), key=misfit)
    return best if misfit(best) < _CLEARLY_BETTER * misfit(0) else 0
