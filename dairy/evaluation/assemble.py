"""From a solver's indices to a checked plan. Days count from 0 here; opening stock is older."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from dairy.evaluation.checker import certify
from dairy.evaluation.stock import arrivals, delivered
from dairy.instance import Floats, Instance
from dairy.plan import Lot, Plan, Route, Shipment, Stop

_DUST = 1e-9


def assemble_plan(
    instance: Instance,
    lots: Iterable[tuple[int, int, int, float]],
    routes: Iterable[tuple[int, int, Sequence[int]]],
    deliveries: Floats,
    shipments: Iterable[tuple[int, int, int, float]] | None = None,
) -> Plan:
    """Name, price and check a plan; raises `BrokenPlanError` if it breaks a rule.

    lots: (day, line, product, quantity), in running order.
    routes: (day, vehicle, centers in visiting order).
    deliveries: `[days, centers, products]`.
    shipments: (day, product, day made, quantity); if left out, the oldest goods ship first.
    """
    products = instance.products.name

    def stop(day: int, center: int) -> Stop:
        drop = deliveries[day, center]
        left = {products[product]: float(drop[product]) for product in np.flatnonzero(drop > _DUST)}
        return Stop(instance.centers.name[center], left)

    plan = Plan(
        instance.name,
        0.0,
        tuple(
            Lot(int(day) + 1, instance.lines.name[line], products[product], max(0.0, float(quantity)))
            for day, line, product, quantity in lots
        ),
        tuple(
            Route(
                int(day) + 1, instance.vehicles.name[vehicle], tuple(stop(day, center) for center in centers)
            )
            for day, vehicle, centers in routes
        ),
        tuple(
            Shipment(int(day) + 1, products[product], int(made_day) + 1, float(quantity))
            for day, product, made_day, quantity in (() if shipments is None else shipments)
            if quantity > _DUST
        ),
    )
    return certify(instance, ship_oldest_first(instance, plan) if shipments is None else plan)


def ship_oldest_first(instance: Instance, plan: Plan) -> Plan:
    """The plan with shipments that cover its deliveries from the oldest fresh goods, as far as they reach."""
    left: dict[str, dict[int, float]] = {product: {} for product in instance.products.name}
    for (product, made_day), quantity in sorted(arrivals(instance, plan).items()):
        left[product][made_day] = quantity
    shipments = []
    for day, needs in enumerate(delivered(instance, plan).sum(axis=1).tolist(), start=1):
        for product, max_age, total in zip(instance.products.name, instance.max_age, needs, strict=True):
            need = total
            for made_day, on_hand in left[product].items():
                taken = min(need, on_hand)
                if taken > _DUST and instance.cooling_days <= day - made_day <= max_age:
                    shipments.append(Shipment(day, product, made_day, taken))
                    left[product][made_day] -= taken
                    need -= taken
    return replace(plan, shipments=tuple(shipments))
