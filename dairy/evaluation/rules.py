"""The rules of the problem. Each is a function, named for the rule, that yields one message per breach."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.stock import arrivals
from dairy.plan import Lot, Route, Shipment

TOLERANCE = 1e-4

Breaches = Iterator[str]


def _outside(value: float, least: float, most: float) -> str:
    """How `value` misses its range; empty if it does not."""
    if value < least - TOLERANCE:
        return f"{value:.10g} is below the minimum of {least:.10g}"
    if not value <= most + TOLERANCE:
        return f"{value:.10g} is above the maximum of {most:.10g}"
    return ""


def _lot(lot: Lot) -> str:
    return f"day {lot.day}, line {lot.line}, {lot.product}"


def _route(route: Route) -> str:
    return f"day {route.day}, vehicle {route.vehicle}"


def _shipment(shipment: Shipment) -> str:
    return f"day {shipment.day}, {shipment.product} made on day {shipment.made_day}"


def line_makes_product(outcome: Outcome) -> Breaches:
    position = outcome.instance.position
    for lot in outcome.plan.lots:
        if not outcome.instance.lines.rate[position["lines"][lot.line], position["products"][lot.product]]:
            yield f"{_lot(lot)}: the line cannot make this product"


def lot_size(outcome: Outcome) -> Breaches:
    products = outcome.instance.products
    for lot in outcome.plan.lots:
        product = outcome.instance.position["products"][lot.product]
        if miss := _outside(lot.quantity, products.min_lot[product], products.max_lot[product]):
            yield f"{_lot(lot)}: the lot of {miss}"


def one_lot_per_line(outcome: Outcome) -> Breaches:
    for place, count in Counter(map(_lot, outcome.plan.lots)).items():
        if count > 1:
            yield f"{place}: {count} lots of one product"


def product_on_one_line(outcome: Outcome) -> Breaches:
    if not outcome.instance.split_lots:
        yield from _on_several_lines({(lot.day, lot.product, lot.line) for lot in outcome.plan.lots})


def family_on_one_line(outcome: Outcome) -> Breaches:
    if not outcome.instance.split_families:
        yield from _on_several_lines({(slot.lot.day, slot.family, slot.lot.line) for slot in outcome.slots})


def _on_several_lines(runs: set[tuple[int, str, str]]) -> Breaches:
    for (day, name), count in Counter(run[:2] for run in sorted(runs)).items():
        if count > 1:
            yield f"day {day}, {name}: runs on {count} lines, and may run on one"


def family_runs_once(outcome: Outcome) -> Breaches:
    starts = [slot for slot in outcome.slots if slot.family != slot.previous_family]
    blocks = Counter((start.lot.day, start.lot.line, start.family) for start in starts)
    for (day, line, family), count in blocks.items():
        if count > 1:
            yield f"day {day}, line {line}: the lots of family {family} are not adjacent"


def line_hours(outcome: Outcome) -> Breaches:
    for (day, line), end in outcome.line_ends.items():
        place = f"day {day + 1}, line {outcome.instance.lines.name[line]}"
        deadline = outcome.instance.line_deadline[day, line]
        if deadline <= 0:
            yield f"{place}: the line is closed"
        elif end > deadline + TOLERANCE:
            yield f"{place}: ends at minute {end:.10g}, and must end by {deadline:.10g}"


def batch_size(outcome: Outcome) -> Breaches:
    recipes = outcome.instance.recipes
    for (day, recipe), size in outcome.batches.items():
        if miss := _outside(size, recipes.min_batch[day, recipe], recipes.max_batch[day, recipe]):
            yield f"day {day + 1}, recipe {recipes.name[recipe]}: the batch of {miss}"


def plant_capacity(outcome: Outcome) -> Breaches:
    for day, output in enumerate(outcome.produced.sum(axis=1)):
        if miss := _outside(output, -np.inf, outcome.instance.calendar.plant_capacity[day]):
            yield f"day {day + 1}: the plant's output of {miss}"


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


def one_route_per_vehicle(outcome: Outcome) -> Breaches:
    for place, count in Counter(map(_route, outcome.plan.routes)).items():
        if count > 1:
            yield f"{place}: {count} routes in one day"


def route_has_stops(outcome: Outcome) -> Breaches:
    for route in outcome.plan.routes:
        if not route.stops:
            yield f"{_route(route)}: the route visits no center"


def vehicle_load(outcome: Outcome) -> Breaches:
    vehicles = outcome.instance.vehicles
    for route in outcome.plan.routes:
        vehicle = outcome.instance.position["vehicles"][route.vehicle]
        if miss := _outside(route.load, vehicles.min_load[vehicle], vehicles.max_load[vehicle]):
            yield f"{_route(route)}: the load of {miss}"


def one_visit_per_center(outcome: Outcome) -> Breaches:
    visits = Counter((route.day, stop.center) for route in outcome.plan.routes for stop in route.stops)
    for (day, center), count in visits.items():
        if count > 1:
            yield f"day {day}, center {center}: visited {count} times"


def delivery_within_demand(outcome: Outcome) -> Breaches:
    instance = outcome.instance
    for route in outcome.plan.routes:
        for stop in route.stops:
            for product, quantity in stop.deliveries.items():
                if not quantity >= -TOLERANCE:
                    yield f"{_route(route)}, center {stop.center}, {product}: delivers {quantity:.10g}"
    demand = instance.centers.demand
    for day, center, item in np.argwhere(outcome.delivered > demand + TOLERANCE):
        yield (
            f"day {day + 1}, center {instance.centers.name[center]}, {instance.products.name[item]}: "
            f"gets {outcome.delivered[day, center, item]:.10g}, but wants {demand[day, center, item]:.10g}"
        )


RULES: tuple[Callable[[Outcome], Breaches], ...] = (
    line_makes_product,
    lot_size,
    one_lot_per_line,
    product_on_one_line,
    family_on_one_line,
    family_runs_once,
    line_hours,
    batch_size,
    plant_capacity,
    freshness,
    in_stock,
    shipments_match_deliveries,
    storage_capacity,
    one_route_per_vehicle,
    route_has_stops,
    vehicle_load,
    one_visit_per_center,
    delivery_within_demand,
)
