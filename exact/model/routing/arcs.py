"""Trips as a flow of load on arcs. Place 0 is the plant.

The axis `trip` runs over every trip that a day can have: first each vehicle's first, then each vehicle's
second, and so on. So where no vehicle makes two, a trip's number is its vehicle's.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from pyomo.core import quicksum

from dairy import Instance
from exact.core.preprocessing import ROUNDING_MINUTES, Index, Preprocessed, indices
from exact.core.routes import Tour
from exact.model.parts import Constraints, Model, Rows, binary, continuous, grouped

constraints = Constraints()


def add_arcs(model: Model, data: Preprocessed) -> None:
    """Add the binaries `drives`, `visits` and `arc`, the loads `on_board` and `drop`, and `stop_rank`."""
    instance = data.instance
    trips = [(day, trip) for day, vehicle in indices(data.max_trips) for trip in trips_of(data, day, vehicle)]
    arcs = [(*at, *arc) for at in trips for arc in indices(_usable_arcs(data, *truck_of(instance, *at)))]
    stops = [(*at, *center) for at in trips for center in indices(data.can_visit[truck_of(instance, *at)])]
    model.drives = binary("day trip", trips)
    model.visits = binary("day trip center", stops)
    model.arc = binary("day trip place place", arcs)
    model.on_board = continuous("day trip place place", [arc for arc in arcs if arc[3]])
    model.drop = continuous("day trip center", stops)
    counted = data.required("visits").max(axis=2)
    ranked = [at for at in stops if counted[truck_of(instance, *at)]]
    model.stop_rank = continuous("day trip center", ranked, lambda _: instance.size["centers"] - 1)
    constraints.impose(model, data)


def trips_of(data: Preprocessed, day: int, vehicle: int) -> range:
    """The numbers of a vehicle's trips, in running order."""
    vehicles = len(data.instance.vehicles.name)
    return range(vehicle, data.max_trips[day, vehicle] * vehicles, vehicles)


def truck_of(instance: Instance, day: int, trip: int, *_: int) -> tuple[int, int]:
    """The day and the vehicle of an index that begins with a day and a trip."""
    return day, trip % len(instance.vehicles.name)


def routes_of(arcs: Iterable[Index], instance: Instance) -> list[Tour]:
    """Follow the arcs in use from the plant. A loop that misses the plant carries nothing and is left out."""
    onward = {(day, trip, origin): destination for day, trip, origin, destination in arcs}
    tours = []
    for day, trip in sorted(at[:2] for at in onward if at[2] == 0):
        places = [onward[day, trip, 0]]
        while place := onward[day, trip, places[-1]]:
            places.append(place)
        tours.append(Tour(*truck_of(instance, day, trip), tuple(place - 1 for place in places)))
    return tours


def binaries_of(tours: Sequence[Tour], instance: Instance) -> dict[str, set[Index]]:
    """The entries of `drives`, `visits` and `arc` that are 1 for these tours."""
    made: Counter[Index] = Counter()
    in_use: dict[str, set[Index]] = {"drives": set(), "visits": set(), "arc": set()}
    for tour in tours:
        at = tour.day, tour.vehicle + made[tour[:2]] * len(instance.vehicles.name)
        made[tour[:2]] += 1
        in_use["drives"].add(at)
        in_use["visits"].update((*at, center) for center in tour.centers)
        in_use["arc"].update((*at, *arc) for arc in zip(*tour.arcs, strict=True))
    return in_use


def _usable_arcs(data: Preprocessed, day: int, vehicle: int) -> np.ndarray:
    """`[place, place]`: the arcs between places that the vehicle may visit, which it can drive in time."""
    instance, at = data.instance, (day, vehicle)
    done = np.append(
        instance.vehicles.start_minute[at], data.earliest_service[at] + instance.centers.service_minutes
    )
    due = np.append(instance.vehicles.end_minute[at], data.latest_service[at])
    allowed = np.append(True, data.can_visit[at])
    in_time = done[:, None] + instance.roads.minutes <= due + ROUNDING_MINUTES
    return in_time & allowed & allowed[:, None] & ~np.eye(len(allowed), dtype=bool)


def _degree_rows(model: Model, arcs: dict[Index, list[object]]) -> Rows:
    visits = grouped(model.visits, lambda day, trip, _: (day, trip))
    for at, drives in model.drives.items():
        for place, there in ((0, drives), *((each.index()[2] + 1, each) for each in visits[at])):
            yield (*at, place), quicksum(arcs[*at, place]) == there


@constraints.over("day trip place")
def leaves_once(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """A trip leaves the plant and each center that it visits by one arc."""
    return _degree_rows(model, grouped(model.arc, lambda day, trip, origin, _: (day, trip, origin)))


@constraints.over("day trip place")
def arrives_once(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """A trip reaches the plant and each center that it visits by one arc."""
    return _degree_rows(model, grouped(model.arc, lambda day, trip, _, destination: (day, trip, destination)))


@constraints.over("day trip center")
def visit_needs_vehicle(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """Only a trip that is driven visits a center."""
    for at, visits in model.visits.items():
        yield at, visits <= model.drives[at[:2]]


@constraints.over("day trip place place")
def no_loop_of_stops(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """The Miller-Tucker-Zemlin constraints. Or a loop that misses the plant could meet a `min` on visits."""
    rank = model.stop_rank
    for (day, trip, origin, destination), arc in model.arc.items() if rank else ():
        if origin and (day, trip, destination - 1) in rank:
            slack = instance.size["centers"] * (1 - arc)
            yield arc.index(), rank[day, trip, destination - 1] >= rank[day, trip, origin - 1] + 1 - slack


@constraints.over("day trip")
def trips_in_order(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A later trip needs the one before it, so the first alone can carry the vehicle's fixed cost."""
    vehicles = len(instance.vehicles.name)
    for (day, trip), drives in model.drives.items():
        if trip >= vehicles:
            yield (day, trip), drives <= model.drives[day, trip - vehicles]


@constraints.over("day center")
def max_visits(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A center takes so many visits a day, those that leave nothing included."""
    for at, visits in grouped(model.visits, lambda day, _, center: (day, center)).items():
        yield at, quicksum(visits) <= min(instance.centers.max_visits[at], len(visits))


@constraints.over("day trip place place")
def max_load(model: Model, instance: Instance, data: Preprocessed) -> Rows:
    """Load moves only along arcs in use, and within the vehicle's capacity."""
    for at, load in model.on_board.items():
        yield at, load <= data.max_load[truck_of(instance, *at)] * model.arc[at]


@constraints.over("day trip")
def min_load(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """Each trip leaves with at least the minimum load, and delivers all of it."""
    for at, drops in grouped(model.drop, lambda day, trip, _: (day, trip)).items():
        yield at, quicksum(drops) >= instance.vehicles.min_load[truck_of(instance, *at)[1]] * model.drives[at]


@constraints.over("day trip center")
def load_falls_by_drop(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """What arrives at a center and does not leave is its drop. So a loop that misses the plant is empty."""
    arriving = grouped(model.on_board, lambda day, trip, _, destination: (day, trip, destination - 1))
    leaving = grouped(model.on_board, lambda day, trip, origin, _: (day, trip, origin - 1))
    for at, drop in model.drop.items():
        yield at, quicksum(arriving[at]) - quicksum(leaving[at]) == drop


@constraints.over("day trip center")
def drop_needs_visit(model: Model, instance: Instance, data: Preprocessed) -> Rows:
    """A visit leaves at most what the center can take and the vehicle can carry."""
    for at, drop in model.drop.items():
        most = min(data.max_drop[at[0], at[2]], data.max_load[truck_of(instance, *at)])
        yield at, drop <= most * model.visits[at]


@constraints.over("day center")
def drops_are_delivered(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A center's drops add up to the load of its deliveries. Any of its visits may bring any product."""
    drops = grouped(model.drop, lambda day, _, center: (day, center))
    delivered = grouped(model.deliver, lambda day, center, _: (day, center))
    load = instance.products.load_per_unit
    for at in sorted({*drops, *delivered}):
        yield at, quicksum(drops[at]) == quicksum(load[each.index()[2]] * each for each in delivered[at])
