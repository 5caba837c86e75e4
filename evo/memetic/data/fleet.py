"""The trucks, the roads and the centers' hours, as the kernels see them."""

from typing import NamedTuple

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.data.constraint_rows import asks_minimum
from evo.memetic.data.records import Records, records

_MOST_NEIGHBOURS = 2_000_000
"""Entries of neighbour lists, past which all networks share one set."""
_MOST_DROPS = 200_000
"""Possible drops, past which a truck gets no more trips than the orders could plausibly need."""


class Fleet(NamedTuple):
    trucks: Records
    """`[days, vehicles]`. Trucks of one `kind` are alike on that day, and `twin` links them in a ring."""
    sites: Records
    """`[days, places]`: the hours of each center, and how many `visits` it takes."""
    serves: np.ndarray
    """`[vehicles, places]`"""
    trip: Floats
    """`[networks, places, places]`: the cost of each leg. Vehicles with the same costs share a network."""
    trip_into: Floats
    """`trip` transposed, so that the legs into a place lie together in memory."""
    haul: Floats
    """Like `trip`, for each unit of load on board."""
    visit_costs: Floats
    """`[days, vehicles, places]` in a `PricedFleet` whose constraints count visits, and otherwise empty."""
    minutes: Floats
    distance: np.ndarray
    """`[neighbourhoods, places, places]`: a leg's usual cost, with the load and the time that it takes."""
    nearest: np.ndarray
    """`[neighbourhoods, places, centers]`: the centers' places by `distance`, the place itself first."""
    hauled: bool
    """Whether the load has a cost."""
    timed: bool
    """Whether the clock can limit a route or has a cost."""


def fleet_of(instance: Instance) -> Fleet:
    vehicles, centers, networks = instance.vehicles, instance.centers, instance.networks
    trip, haul = np.array(networks.trip, order="C"), np.array(networks.haul, order="C")
    places = np.arange(trip.shape[1])
    trip[:, places, places] = haul[:, places, places] = 0.0
    into = trip.transpose(0, 2, 1)
    visits = _useful_visits(instance)
    limits = (centers.closes_minute, vehicles.end_minute, vehicles.max_duty_minutes)
    counts_duty = any(term.of == "duty" for each in instance.expressions for term in each.terms)
    counts_duty |= any(each.expression == "duty" for each in instance.constraints)
    timed = bool(
        counts_duty or vehicles.minute_cost.any() or any(np.isfinite(limit).any() for limit in limits)
    )
    distance = _distance(
        trip + haul * order_loads(instance).max(axis=0).mean(), instance.roads.minutes * timed
    )
    nearest = np.ascontiguousarray(np.argsort(distance[:, :, 1:], axis=2, kind="stable") + 1, np.uint32)
    return Fleet(
        trucks=_trucks(instance, _useful_trips(instance, visits), len(nearest)),
        sites=records(
            (instance.days, len(places)),
            visits=_with_plant(visits),
            opens=_with_plant(centers.opens_minute),
            closes=_with_plant(centers.closes_minute),
            service=_with_plant(centers.service_minutes),
            picked=_with_plant(centers.picked_minute),
        ),
        serves=np.ascontiguousarray(np.insert(vehicles.serves > 0, 0, True, axis=1)),
        trip=trip,
        trip_into=trip if np.array_equal(trip, into) else np.ascontiguousarray(into),
        haul=haul,
        visit_costs=np.zeros((0, 0, 0)),
        minutes=np.array(instance.roads.minutes, order="C"),
        distance=distance,
        nearest=nearest,
        hauled=bool(haul.any()),
        timed=timed,
    )


def order_loads(instance: Instance) -> Floats:
    """`[days, centers]`: the room that each order takes on a truck."""
    return instance.centers.demand @ instance.products.load_per_unit


def most_items(fleet: Fleet) -> int:
    """How many stops and returns between trips all trucks can have on one day."""
    returns = np.maximum(fleet.trucks.trips - 1, 0).sum(axis=1)
    # Two more, for a move that is yet to be found illegal.
    return int(max((fleet.sites.visits.sum(axis=1) + returns).max(), fleet.sites.shape[1] - 1)) + 2


def _with_plant(array: np.ndarray) -> np.ndarray:
    return np.insert(array, 0, 0, axis=-1)


def _distance(cost: Floats, minutes: Floats) -> np.ndarray:
    """Where time is limited it counts as much as money, whatever the driver is paid."""
    if cost.size > _MOST_NEIGHBOURS:
        cost = cost.mean(axis=0, keepdims=True)
    distance = (cost / (cost.mean() or 1.0) + minutes / (minutes.mean() or 1.0)).astype(np.float32)
    places = np.arange(cost.shape[1])
    distance[:, places, places] = -1.0
    return distance


def _useful_visits(instance: Instance) -> Ints:
    """`[days, centers]`: a limit of hundreds means any number, and a few more than truckloads will do."""
    capacity = instance.vehicles.max_load
    smallest = capacity[capacity > 0].min(initial=np.inf)
    truckloads = np.ceil(order_loads(instance).max(axis=0) * (instance.centers.early_days + 1) / smallest)
    trips = instance.vehicles.max_trips.sum(axis=1, keepdims=True)
    useful = trips if asks_minimum(instance) else np.minimum(truckloads + 3, trips)
    return np.minimum(instance.centers.max_visits, useful).astype(np.int64)


def _useful_trips(instance: Instance, visits: Ints) -> Ints:
    """`[days, vehicles]`"""
    vehicles = instance.vehicles
    trips = np.minimum(vehicles.max_trips, visits.sum(axis=1, keepdims=True))
    affordable = _MOST_DROPS // (visits.size * len(vehicles.name))
    needed = np.ceil(order_loads(instance).sum(axis=1).max() / max(vehicles.max_load.sum(), 1e-12))
    return np.minimum(trips, max(affordable, 3 * needed + 2)).astype(np.int64)


def _trucks(instance: Instance, trips: Ints, neighbourhoods: int) -> Records:
    vehicles, network = instance.vehicles, instance.networks.of_vehicle
    traits = {
        "fixed_cost": vehicles.fixed_cost,
        "min_load": vehicles.min_load,
        "max_load": vehicles.max_load,
        "minute_cost": vehicles.minute_cost,
        "max_duty": vehicles.max_duty_minutes,
        "reload": vehicles.reload_minutes,
        "start": vehicles.start_minute,
        "end": vehicles.end_minute,
        "trips": trips,
        "network": network.astype(np.int64),
    }
    trucks = records(trips.shape, **traits, neighbourhood=network % neighbourhoods, kind=0, twin=0)
    assign_kinds(trucks, vehicles.serves, np.zeros(trips.shape))
    return trucks


def assign_kinds(trucks: Records, serves: np.ndarray, other_traits: Floats) -> None:
    trucks["kind"] = trucks["twin"] = 0
    for day, traits in zip(trucks, other_traits.tolist(), strict=True):
        kinds: dict[tuple[object, ...], list[int]] = {}
        for vehicle, truck in enumerate(day.tolist()):
            kinds.setdefault((*truck, serves[vehicle].tobytes(), traits[vehicle]), []).append(vehicle)
        for kind, members in enumerate(kinds.values()):
            day.kind[members], day.twin[members] = kind, np.roll(members, -1)
