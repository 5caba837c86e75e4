"""The rules of stock and freshness, at the plant and at the centers."""

from collections import defaultdict

import numpy as np

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.rules.breaches import TOLERANCE, Breaches, route_place
from dairy.evaluation.stock import arrivals
from dairy.plan import Shipment

# What all the errors of rounding in one product's rows may come to.
TOTAL_TOLERANCE = 100 * TOLERANCE


def _shipment(shipment: Shipment) -> str:
    return f"day {shipment.day}, {shipment.product} made on day {shipment.made_day}"


def freshness(outcome: Outcome) -> Breaches:
    instance = outcome.instance
    for shipment in outcome.plan.shipments:
        age = shipment.day - shipment.made_day
        max_age = instance.max_age[instance.position["products"][shipment.product]]
        if shipment.quantity > TOLERANCE and age < instance.cooling_days:
            yield f"{_shipment(shipment)}: not yet cooled; it may ship from age {instance.cooling_days}"
        elif shipment.quantity > TOLERANCE and age > max_age:
            yield f"{_shipment(shipment)}: too old; it may ship up to age {max_age}"


def in_stock(outcome: Outcome) -> Breaches:
    left = defaultdict(float, arrivals(outcome.instance, outcome.plan))
    for shipment in sorted(outcome.plan.shipments, key=lambda shipment: shipment.day):
        goods = shipment.product, shipment.made_day
        if not -TOLERANCE <= shipment.quantity <= left[goods] + TOLERANCE:
            yield f"{_shipment(shipment)}: ships {shipment.quantity:.10g}, with {left[goods]:.10g} in stock"
            left[goods] = 0.0
        else:
            left[goods] -= shipment.quantity


def shipments_match_deliveries(outcome: Outcome) -> Breaches:
    instance = outcome.instance
    shipped, received = np.zeros(outcome.produced.shape), outcome.delivered.sum(axis=1)
    for shipment in outcome.plan.shipments:
        shipped[shipment.day - 1, instance.position["products"][shipment.product]] += shipment.quantity
    for day, product in np.argwhere(np.abs(shipped - received) > TOLERANCE):
        yield (
            f"day {day + 1}, {instance.products.name[product]}: {shipped[day, product]:.10g} leave the "
            f"store, and {received[day, product]:.10g} are delivered"
        )


def storage_capacity(outcome: Outcome) -> Breaches:
    instance = outcome.instance
    for day, pallets in enumerate(outcome.kept @ instance.products.pallets_per_unit):
        if pallets > instance.storage_capacity + TOLERANCE:
            yield f"day {day + 1}: {pallets:.10g} pallets in a store for {instance.storage_capacity:.10g}"


def rounding_adds_up(outcome: Outcome) -> Breaches:
    """Each row may be off by the tolerance, but many such rows may not make goods out of nothing."""
    instance = outcome.instance
    left = defaultdict(float, arrivals(instance, outcome.plan))
    errors: list[tuple[str, float]] = []
    for shipment in sorted(outcome.plan.shipments, key=lambda shipment: shipment.day):
        goods = shipment.product, shipment.made_day
        ages = instance.shippable_ages(instance.position["products"][shipment.product])
        available = max(left[goods], 0.0) if shipment.day - shipment.made_day in ages else 0.0
        errors.append((shipment.product, max(shipment.quantity - available, -shipment.quantity)))
        left[goods] -= shipment.quantity
    drops = outcome.drops
    for at in np.flatnonzero(drops.quantity < 0):
        errors.append((instance.products.name[drops.product[at]], -drops.quantity[at]))
    totals: dict[str, float] = defaultdict(float)
    for product, error in errors:
        if 0 < error <= 2 * TOLERANCE:  # A larger one breaks a rule of its own.
            totals[product] += error
    for product, total in totals.items():
        if total > TOTAL_TOLERANCE:
            yield f"{product}: many tiny quantities add up to {total:.10g} that do not exist"


def center_freshness(outcome: Outcome) -> Breaches:
    instance = outcome.instance
    strict = instance.center_max_age < instance.max_age
    for oldest in np.unique(instance.center_max_age[strict]):
        choosy = strict & (instance.center_max_age <= oldest)
        wanted, young = (outcome.delivered * choosy).sum(axis=1), np.zeros(outcome.produced.shape)
        for shipment in outcome.plan.shipments:
            if shipment.day - shipment.made_day <= oldest:
                young[shipment.day - 1, instance.position["products"][shipment.product]] += shipment.quantity
        at_limit = (outcome.delivered > 0) & strict & (instance.center_max_age == oldest)
        for day, product in np.argwhere((wanted > young + TOLERANCE) & at_limit.any(axis=1)):
            center = instance.centers.name[at_limit[day, :, product].argmax()]
            yield (
                f"day {day + 1}, {instance.products.name[product]}: centers that accept nothing older than "
                f"age {oldest}, such as {center}, get {wanted[day, product]:.10g}, and only "
                f"{young[day, product]:.10g} so fresh are shipped"
            )


def delivery_within_demand(outcome: Outcome) -> Breaches:
    instance, drops = outcome.instance, outcome.drops
    stops = [(route, stop) for route in outcome.plan.routes for stop in route.stops]
    for at in np.flatnonzero(~(drops.quantity >= -TOLERANCE)):
        (route, stop), product = stops[drops.stop[at]], instance.products.name[drops.product[at]]
        yield f"{route_place(route)}, center {stop.center}, {product}: delivers {drops.quantity[at]:.10g}"
    surplus = outcome.center_stock.surplus
    for day, center, item in np.argwhere(surplus > TOLERANCE):
        gets, ahead = outcome.delivered[day, center, item], int(instance.centers.early_days[center])
        until = f" up to day {min(day + 1 + ahead, instance.days)}" if ahead else ""
        yield (
            f"day {day + 1}, center {instance.centers.name[center]}, {instance.products.name[item]}: "
            f"gets {gets:.10g}, but wants {gets - surplus[day, center, item]:.10g}{until}"
        )


def center_storage(outcome: Outcome) -> Breaches:
    centers = outcome.instance.centers
    load = outcome.center_stock.held @ outcome.instance.products.load_per_unit
    for day, center in np.argwhere(load > centers.storage_capacity + TOLERANCE):
        yield (
            f"day {day + 1}, center {centers.name[center]}: holds a load of {load[day, center]:.10g} "
            f"overnight, and has room for {centers.storage_capacity[center]:.10g}"
        )
