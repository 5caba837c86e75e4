"""Ways to put part of one plan into another. The results are proposals: the checker has not seen them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.stock import delivered, produced
from dairy.instance import Floats, Instance
from dairy.plan import Lot, Plan, Route, Stop

_DUST = 1e-7


def with_lots(instance: Instance, base: Plan, donor: Plan, taken: Callable[[Lot], bool]) -> Plan:
    """`base` with the donor's lots in place of its own, among those that are `taken`."""
    own, other = _runs(base.lots), _runs(donor.lots)
    lots: list[Lot] = []
    for key in sorted(own.keys() | other.keys()):
        run = [lot for lot in own[key] if not taken(lot)] + [lot for lot in other[key] if taken(lot)]
        lots += _in_order(instance, run, other[key] if all(map(taken, run)) else own[key] + other[key])
    return replace(base, lots=tuple(lots))


def with_running_order(instance: Instance, base: Plan, donor: Plan, day: int, line: str) -> Plan:
    """`base` with one line's lots of a day in the donor's order."""
    runs = _runs(base.lots)
    runs[day, line] = _in_order(instance, runs[day, line], _runs(donor.lots)[day, line] + runs[day, line])
    return replace(base, lots=tuple(lot for run in runs.values() for lot in run))


def _runs(lots: Iterable[Lot]) -> dict[tuple[int, str], list[Lot]]:
    runs = defaultdict(list)
    for lot in lots:
        runs[lot.day, lot.line].append(lot)
    return runs


def _in_order(instance: Instance, run: Sequence[Lot], model: Sequence[Lot]) -> list[Lot]:
    """Families, and products within them, in the order of their first lot in `model`."""
    products = [instance.position["products"][lot.product] for lot in model]
    families = instance.family_of_product[products].tolist()

    def rank(lot: Lot) -> tuple[int, int]:
        at = products.index(instance.position["products"][lot.product])
        return families.index(families[at]), at

    return sorted(run, key=rank)


def linked_trucks(base: Plan, donor: Plan, day: int) -> Iterator[set[str]]:
    """The smallest groups of trucks that serve the same centers in both plans, so can be swapped whole."""
    groups: list[tuple[set[str], set[str]]] = []
    for route in (route for route in base.routes + donor.routes if route.day == day):
        trucks, centers = {route.vehicle}, {stop.center for stop in route.stops}
        for group in [group for group in groups if group[0] & trucks or group[1] & centers]:
            groups.remove(group)
            trucks, centers = trucks | group[0], centers | group[1]
        groups.append((trucks, centers))
    return (trucks for trucks, _ in groups)


def with_routes(base: Plan, donor: Plan, taken: Callable[[Route], bool]) -> Plan:
    """`base` with the donor's routes and their deliveries in place of its own, among those `taken`."""
    routes = [route for route in base.routes if not taken(route)] + list(filter(taken, donor.routes))
    return replace(base, routes=tuple(sorted(routes, key=lambda route: route.day)))


def with_deliveries(instance: Instance, plan: Plan, wanted: Floats, guide: Plan) -> Plan:
    """The plan with its routes changed as little as will deliver `wanted`, `[days, centers, products]`.

    A stop that is left with nothing goes. A center without a visit gets one beside its neighbour in `guide`.
    """
    centers, products = instance.position["centers"], instance.products.name
    change = wanted - delivered(instance, plan)
    routes = with_visits(instance, plan, change.max(axis=2) > _DUST, guide).routes

    def refilled(day: int, stop: Stop) -> Stop | None:
        due = change[day - 1, centers[stop.center]]
        if not (differing := np.flatnonzero(np.abs(due) > _DUST)).size:
            return stop
        left = dict(stop.deliveries)
        for at in differing:
            before = left.get(products[at], 0.0)
            left[products[at]] = max(before + float(due[at]), 0.0)
            due[at] -= left[products[at]] - before
        left = {product: quantity for product, quantity in left.items() if quantity > _DUST}
        return Stop(stop.center, left) if left else None

    filled = [
        replace(route, stops=tuple(filter(None, (refilled(route.day, stop) for stop in route.stops))))
        for route in routes
    ]
    return replace(plan, routes=tuple(route for route in filled if route.stops))


def with_visits(instance: Instance, plan: Plan, needed: np.ndarray, guide: Plan) -> Plan:
    """The plan with an empty stop for each `needed[day, center]` that it lacks, placed as `guide` has it."""
    result, centers = list(plan.routes), instance.position["centers"]
    route_of = {(route.day, stop.center): at for at, route in enumerate(result) for stop in route.stops}
    for model in guide.routes:
        day, names = model.day, [stop.center for stop in model.stops]
        for place, name in enumerate(names):
            if (day, name) in route_of or not needed[day - 1, centers[name]]:
                continue
            visited = [at for at, other in enumerate(names) if (day, other) in route_of]
            if not visited:
                route_of[day, name] = len(result)
                result.append(replace(model, stops=(Stop(name, {}),)))
                continue
            nearest = visited[int(np.abs(np.subtract(visited, place)).argmin())]
            host = route_of[day, name] = route_of[day, names[nearest]]
            stops = list(result[host].stops)
            beside = [stop.center for stop in stops].index(names[nearest])
            stops.insert(beside + (nearest < place), Stop(name, {}))
            result[host] = replace(result[host], stops=tuple(stops))
    return replace(plan, routes=tuple(result))


def without_empty_stops(plan: Plan) -> Plan:
    """The plan without the stops that get nothing."""
    routes = (
        replace(route, stops=tuple(stop for stop in route.stops if stop.deliveries)) for route in plan.routes
    )
    return replace(plan, routes=tuple(route for route in routes if route.stops))


def with_lots_resized(instance: Instance, plan: Plan, sized_for: Plan, *, shrink: bool) -> Plan:
    """The plan with lots that follow its deliveries, where they are those of `sized_for` now.

    A difference goes to the product's latest lot that has cooled by then, or else to its first.
    """
    change = (delivered(instance, plan) - delivered(instance, sized_for)).sum(axis=1)
    lots = sorted(plan.lots, key=lambda lot: lot.day)
    extra = np.zeros(len(lots))
    for day, product in np.argwhere(np.abs(change) > _DUST).tolist():
        own = [at for at, lot in enumerate(lots) if lot.product == instance.products.name[product]]
        cooled = [at for at in own if lots[at].day + instance.cooling_days <= day + 1]
        if own:
            extra[cooled[-1] if cooled else own[0]] += change[day, product]
    resized = (
        replace(lot, quantity=lot.quantity + more) if more else lot
        for lot, more in zip(lots, (extra if shrink else extra.clip(0)).tolist(), strict=True)
    )
    return replace(plan, lots=tuple(lot for lot in resized if lot.quantity > _DUST))


def with_shipments(instance: Instance, plan: Plan, sources: Sequence[Plan]) -> Plan:
    """The plan with shipments for its lots and deliveries, product by product.

    They are those of a valid source that makes and delivers the same, or else the oldest goods.
    """

    def flows(plan: Plan) -> Floats:
        return np.vstack([produced(instance, plan), *delivered(instance, plan)])

    own, open_products = flows(plan), set(instance.products.name)
    shipments = []
    for source in sources:
        alike = np.flatnonzero((np.abs(flows(source) - own) <= _DUST).all(axis=0))
        settled = open_products & {instance.products.name[at] for at in alike}
        shipments += [row for row in source.shipments if row.product in settled]
        open_products -= settled
    if open_products:
        shipments += [
            row for row in ship_oldest_first(instance, plan).shipments if row.product in open_products
        ]
    return replace(plan, shipments=tuple(shipments))
