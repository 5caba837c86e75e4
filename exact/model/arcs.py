"""Routes as a flow of load on arcs. Place 0 is the plant."""

from collections.abc import Iterable
from itertools import permutations

from pyomo.core import quicksum

from dairy import Instance
from exact.core.preprocessing import Index, Scope, indices
from exact.core.routes import Tour
from exact.model.parts import Model, Rows, Rules, amount, grouped, switch

rules = Rules()


def add_arcs(model: Model, scope: Scope) -> None:
    fleet, centers = scope.instance.vehicles, range(len(scope.instance.centers.name))
    trucks = indices(scope.max_load > 0)
    arcs = [(*truck, *arc) for truck in trucks for arc in permutations(range(len(centers) + 1), 2)]
    stops = [(*truck, center) for truck in trucks for center in centers]
    model.drives = switch("day vehicle", trucks)
    model.visits = switch("day vehicle center", stops)
    model.arc = switch("day vehicle place place", arcs)
    model.on_board = amount("day vehicle place place", [arc for arc in arcs if arc[3]])
    model.drop = amount("day vehicle center", stops)
    rules.impose(model, scope)
    model.cost.expr += (
        quicksum(fleet.fixed_cost[vehicle] * drives for (_, vehicle), drives in model.drives.items())
        + quicksum(fleet.trip_cost[at[1:]] * arc for at, arc in model.arc.items())
        + quicksum(fleet.load_cost[at[1:]] * load for at, load in model.on_board.items())
    )


def routes_of(arcs: Iterable[Index]) -> list[Tour]:
    """Follow the arcs in use from the plant. A loop that misses the plant carries nothing and is left out."""
    onward = {(day, vehicle, origin): destination for day, vehicle, origin, destination in arcs}
    tours = []
    for day, vehicle in sorted(at[:2] for at in onward if at[2] == 0):
        places = [onward[day, vehicle, 0]]
        while place := onward[day, vehicle, places[-1]]:
            places.append(place)
        tours.append(Tour(day, vehicle, tuple(place - 1 for place in places)))
    return tours


def _at_place(model: Model, day: int, vehicle: int, place: int) -> object:
    return model.visits[day, vehicle, place - 1] if place else model.drives[day, vehicle]


@rules.over("day vehicle place")
def leaves_once(model: Model, _instance: Instance, _: Scope) -> Rows:
    for at, arcs in grouped(model.arc, lambda day, vehicle, origin, _: (day, vehicle, origin)).items():
        yield at, quicksum(arcs) == _at_place(model, *at)


@rules.over("day vehicle place")
def arrives_once(model: Model, _instance: Instance, _: Scope) -> Rows:
    arriving = grouped(model.arc, lambda day, vehicle, _, destination: (day, vehicle, destination))
    for at, arcs in arriving.items():
        yield at, quicksum(arcs) == _at_place(model, *at)


@rules.over("day vehicle center")
def visit_needs_vehicle(model: Model, _instance: Instance, _: Scope) -> Rows:
    for at, visits in model.visits.items():
        yield at, visits <= model.drives[at[:2]]


@rules.over("day center")
def one_visit(model: Model, _instance: Instance, _: Scope) -> Rows:
    for at, visits in grouped(model.visits, lambda day, _, center: (day, center)).items():
        yield at, quicksum(visits) <= 1


@rules.over("day vehicle place place")
def max_load(model: Model, _: Instance, scope: Scope) -> Rows:
    for at, load in model.on_board.items():
        yield at, load <= scope.max_load[at[:2]] * model.arc[at]


@rules.over("day vehicle")
def min_load(model: Model, instance: Instance, _: Scope) -> Rows:
    for at, drops in grouped(model.drop, lambda day, vehicle, _: (day, vehicle)).items():
        yield at, quicksum(drops) >= instance.vehicles.min_load[at[1]] * model.drives[at]


@rules.over("day vehicle center")
def load_falls_by_drop(model: Model, _instance: Instance, _: Scope) -> Rows:
    """This also keeps goods off any loop that misses the plant."""
    arriving = grouped(model.on_board, lambda day, vehicle, _, destination: (day, vehicle, destination - 1))
    leaving = grouped(model.on_board, lambda day, vehicle, origin, _: (day, vehicle, origin - 1))
    for at, drop in model.drop.items():
        yield at, quicksum(arriving[at]) - quicksum(leaving[at]) == drop


@rules.over("day vehicle center")
def drop_needs_visit(model: Model, _: Instance, scope: Scope) -> Rows:
    ordered = scope.orders.sum(axis=2)
    for (day, vehicle, center), drop in model.drop.items():
        most = min(ordered[day, center], scope.max_load[day, vehicle])
        yield drop.index(), drop <= most * model.visits[day, vehicle, center]


@rules.over("day center")
def drops_are_delivered(model: Model, _instance: Instance, _: Scope) -> Rows:
    drops = grouped(model.drop, lambda day, _, center: (day, center))
    delivered = grouped(model.deliver, lambda day, center, _: (day, center))
    for at in sorted({*drops, *delivered}):
        yield at, quicksum(drops[at]) == quicksum(delivered[at])
