"""From a solver's indices to a checked plan. Days count from 0 here; opening stock is older."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from dairy.evaluation.checker import certify
from dairy.evaluation.stock import arrivals, delivered
from dairy.instance import Floats, Instance
from dairy.plan import Lot, Plan, Route, Shipment, Stop

_DUST = 1e-9

Trip = tuple[int, int, Sequence[int]] | tuple[int, int, Sequence[int], Floats]


def assemble_plan(
    instance: Instance,
    lots: Iterable[tuple[int, int, int, float]],
    routes: Iterable[Trip],
    deliveries: Floats | None = None,
    shipments: Iterable[tuple[int, int, int, float]] | None = None,
    *,
    allow_unmet: bool = False,
    checked: bool = True,
) -> Plan:
    """Name, price and check a plan.

    Args:
        instance: The problem.
        lots: (day, line, product, quantity), in running order.
        routes: (day, vehicle, centers in visiting order), a vehicle's trips in running order. A fourth item,
            `[stops, products]`, gives what each stop gets; a center with several visits in a day needs it.
        deliveries: `[days, centers, products]`, for the routes without a fourth item.
        shipments: (day, product, day made, quantity). If left out, `ship_oldest_first` chooses them.
        allow_unmet: Let the plan miss hard constraints.
        checked: False leaves the check to the caller, such as `evo.solve`, and the plan's cost at 0.

    Returns:
        The plan, at the checker's cost.

    Raises:
        BrokenPlanError: If it breaks a rule.
    """
    products = instance.products.name

    def stop(center: int, drop: Floats) -> Stop:
        left = compress(zip(products, drop.tolist(), strict=True), (drop > _DUST).tolist())
        return Stop(instance.centers.name[center], dict(left))

    def route(trip: Trip) -> Route:
        day, vehicle, centers, *given = trip
        if given:
            drops = np.asarray(given[0], dtype=np.float64)
        elif deliveries is None:
            raise ValueError("a route without its own deliveries needs the argument `deliveries`")
        else:
            drops = deliveries[day, list(centers)].astype(np.float64)
        stops = tuple(stop(center, drop) for center, drop in zip(centers, drops, strict=True))
        return Route(int(day) + 1, instance.vehicles.name[vehicle], stops)

    plan = Plan(
        instance.name,
        0.0,
        tuple(
            Lot(int(day) + 1, instance.lines.name[line], products[product], max(0.0, float(quantity)))
            for day, line, product, quantity in lots
        ),
        tuple(map(route, routes)),
        tuple(
            Shipment(int(day) + 1, products[product], int(made_day) + 1, float(quantity))
            for day, product, made_day, quantity in (() if shipments is None else shipments)
            if quantity > _DUST
        ),
    )
    plan = ship_oldest_first(instance, plan) if shipments is None else plan
    return certify(instance, plan, allow_unmet=allow_unmet) if checked else plan


def ship_oldest_first(instance: Instance, plan: Plan) -> Plan:
    """The plan with shipments that cover its deliveries, as far as the goods reach.

    The strictest centers choose first, and each takes the oldest goods that it accepts. That leaves the
    freshest goods for later days, so the deliveries are covered if any shipments can cover them.
    """
    left: dict[str, dict[int, float]] = {product: {} for product in instance.products.name}
    for (product, made_day), quantity in sorted(arrivals(instance, plan).items()):
        left[product][made_day] = quantity
    received = delivered(instance, plan)
    limits = np.union1d(instance.center_max_age, instance.max_age).tolist()
    needs = [(received * (instance.center_max_age == oldest)).sum(axis=1).tolist() for oldest in limits]
    shipments = []
    for day in range(1, instance.days + 1):
        for at, (product, max_age) in enumerate(zip(instance.products.name, instance.max_age, strict=True)):
            shipped: dict[int, float] = defaultdict(float)
            need = 0.0  # What a strict center cannot get is shipped older, for the checker to name.
            for oldest, wanted in zip(limits, needs, strict=True):
                need += wanted[day - 1][at]
                for made_day, on_hand in left[product].items() if need > _DUST else ():
                    taken = min(need, on_hand)
                    if taken > _DUST and instance.cooling_days <= day - made_day <= min(oldest, max_age):
                        shipped[made_day] += taken
                        left[product][made_day] -= taken
                        need -= taken
            shipments += [Shipment(day, product, *goods) for goods in sorted(shipped.items())]
    return replace(plan, shipments=tuple(shipments))
