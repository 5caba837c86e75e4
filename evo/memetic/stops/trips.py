"""Moves for several trips of a truck, and for several visits of a center."""

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import below, find, insert, place_at, remove
from evo.memetic.stops.routes import has_room, locate


@helper
def move_trips(fleet: Fleet, routes: Ints, day: int, buffer: Ints, rng: np.random.Generator) -> None:
    """Draw one of this module's moves."""
    vehicle, place = below(rng, len(routes)), 1 + below(rng, fleet.nearest.shape[2])
    route, draw = routes[vehicle], below(rng, 5)
    at = 1 + below(rng, route[0] + 1)
    if draw == 0:
        merge_trips(route)
    elif not has_room(routes, 2):
        return
    elif draw == 1:
        split_trip(route, at)
    elif draw == 2:
        move_trip(route, at, routes[below(rng, len(routes))], rng.random() < 0.5, buffer)
    else:
        other, there = locate(routes, place, below(rng, len(routes)))
        if other != NONE and (fleet.sites[day, place].visits < 2 or rng.random() < 0.3):
            remove(routes[other], there)
        add_visit(route, min(at, route[0] + 1), place, draw == 3 and fleet.trucks[day, vehicle].trips > 1)


@helper
def merge_trips(route: Ints) -> None:
    at = find(route, 0)
    if at:
        remove(route, at)


@helper
def split_trip(route: Ints, at: int) -> None:
    insert(route, at, 0)


@helper
def add_visit(route: Ints, at: int, place: int, own_trip: bool) -> None:
    """Stop at a place, at that position or on a trip of its own before the trip there."""
    while own_trip and at <= route[0] and place_at(route, at - 1):
        at -= 1
    last = at > route[0]
    insert(route, at, place)
    if own_trip:
        insert(route, at if last else at + 1, 0)


@helper
def move_trip(source: Ints, at: int, target: Ints, first: bool, buffer: Ints) -> None:
    """Make the trip at a position the first or the last of `target`, which may be the same route."""
    while place_at(source, at - 1):
        at -= 1
    buffer[0] = 0
    while place_at(source, at):
        insert(buffer, buffer[0] + 1, remove(source, at))
    insert(target, 1 if first else target[0] + 1, 0)
    start = 0 if first else target[0]
    for moved in range(1, buffer[0] + 1):
        insert(target, start + moved, buffer[moved])
