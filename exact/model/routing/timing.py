"""The clock on the road: departures, the start of each service, returns and duty.

A vehicle has these variables only on a day when a limit or a cost depends on its times. A trip that
is not driven takes no time, and stands where the one before it ended.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pyomo.core import quicksum

from dairy import Instance
from exact.core.preprocessing import Index, Preprocessed, indices
from exact.model.parts import Constraints, Model, Rows, continuous, grouped
from exact.model.routing.arcs import trips_of, truck_of

constraints = Constraints()


def add_road_timing(model: Model, data: Preprocessed) -> None:
    """Add `departure`, `service_start`, `back` and `duty`."""
    instance, vehicles = data.instance, data.instance.vehicles
    timed = (data.can_visit & np.isfinite(data.latest_service)).any(axis=2)
    timed |= np.isfinite(vehicles.max_duty_minutes) | (vehicles.minute_cost > 0) | data.counts("duty")
    end = {truck: _last_useful_minute(data, *truck) for truck in indices(timed & (data.max_trips > 0))}
    trips = [at for at in model.drives if truck_of(instance, *at) in end]
    stops = [at for at in model.visits if truck_of(instance, *at) in end]

    def first(at: Index) -> float:
        return vehicles.start_minute[truck_of(instance, *at)]

    def last(at: Index) -> float:
        return max(end[truck_of(instance, *at)], first(at))

    def earliest(at: Index) -> float:
        return data.earliest_service[*truck_of(instance, *at), at[2]]

    def latest(at: Index) -> float:
        return max(min(data.latest_service[*truck_of(instance, *at), at[2]], last(at)), earliest(at))

    model.departure = continuous("day trip", trips, last, first)
    model.service_start = continuous("day trip center", stops, latest, earliest)
    model.back = continuous("day trip", trips, last, first)
    model.duty = continuous("day vehicle", end, lambda at: min(vehicles.max_duty_minutes[at[1]], end[at]))
    constraints.impose(model, data)


def _last_useful_minute(data: Preprocessed, day: int, vehicle: int) -> float:
    """The end of the shift, or sooner a minute by which any day with the shortest duty can be over.

    A vehicle that leaves once everything is open and picked never waits, so leaving later gains nothing.
    """
    instance, allowed = data.instance, data.can_visit[day, vehicle]
    places = np.flatnonzero(np.append(True, allowed))
    longest_trip = instance.roads.minutes[np.ix_(places, places)].max(axis=1).sum()
    longest_trip += (
        instance.centers.service_minutes[allowed].sum() + instance.vehicles.reload_minutes[vehicle]
    )
    all_open = data.earliest_service[day, vehicle, allowed].max()
    return min(
        instance.vehicles.end_minute[day, vehicle], all_open + data.max_trips[day, vehicle] * longest_trip
    )


def _legs(model: Model, instance: Instance) -> Iterator[tuple[Index, float]]:
    """Each arc of a timed trip, with the minutes of the service before it and of the drive."""
    minutes = instance.roads.minutes + np.append(0, instance.centers.service_minutes)[:, None]
    return ((at, minutes[at[2:]]) for at in model.arc if at[:2] in model.departure)


def _after(later: Any, earlier: Any, minutes: float, applies: Any) -> Any:
    """`later >= earlier + minutes` if the binary `applies` is 1, with the least big-M."""
    return later >= earlier + minutes - max(earlier.ub + minutes - later.lb, 0) * (1 - applies)


@constraints.over("day trip place place")
def arc_takes_time(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """Along an arc in use, the next service or the return comes after the last service and the drive."""
    for at, minutes in _legs(model, instance):
        day, trip, origin, destination = at
        earlier = model.service_start[day, trip, origin - 1] if origin else model.departure[day, trip]
        later = model.service_start[day, trip, destination - 1] if destination else model.back[day, trip]
        if earlier.ub + minutes > later.lb:
            yield at, _after(later, earlier, minutes, model.arc[at])


@constraints.over("day trip")
def trip_takes_time(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A trip lasts at least its driving and service. With no big-M, this gives the relaxation a duty."""
    minutes = dict(_legs(model, instance))
    arcs = grouped(model.arc, lambda day, trip, *_: (day, trip))
    for at, departure in model.departure.items():
        yield at, model.back[at] >= departure + quicksum(minutes[arc.index()] * arc for arc in arcs[at])


@constraints.over("day trip center")
def leaves_once_picked(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A trip leaves no earlier than the goods of each of its stops are picked."""
    for day, trip, center in model.service_start:
        departure, visits = model.departure[day, trip], model.visits[day, trip, center]
        if (wait := instance.centers.picked_minute[day, center] - departure.lb) > 0:
            yield (day, trip, center), departure >= departure.lb + wait * visits


@constraints.over("day trip")
def reloads_between_trips(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A later trip leaves `reload_minutes` after the one before is back."""
    vehicles = len(instance.vehicles.name)
    for (day, trip), departure in model.departure.items():
        if trip >= vehicles:
            reloading = instance.vehicles.reload_minutes[trip % vehicles] * model.drives[day, trip]
            yield (day, trip), departure >= model.back[day, trip - vehicles] + reloading


@constraints.over("day vehicle")
def duty_spans_the_trips(model: Model, _: Instance, data: Preprocessed) -> Rows:
    """Duty runs from the first departure to the last return. Its upper bound is `max_duty_minutes`."""
    for (day, vehicle), duty in model.duty.items():
        trips = trips_of(data, day, vehicle)
        yield (day, vehicle), duty >= model.back[day, trips[-1]] - model.departure[day, trips[0]]
