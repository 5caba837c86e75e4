"""Moves that link a point of a route to a center nearby, and those that drop stops or exchange trucks."""

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import below, find, insert, place_at, remove
from evo.memetic.stops.parameters import STOP_MOVES
from evo.memetic.stops.routes import exchange_tails, has_room, locate, reverse


@helper
def move_stops(fleet: Fleet, routes: Ints, day: int, buffer: Ints, rng: np.random.Generator) -> None:
    """Draw one of this module's moves, at a random stop or at the start of a random route."""
    centers = fleet.nearest.shape[2]
    vehicle, at = locate(routes, 1 + below(rng, centers), below(rng, len(routes)))
    draw = rng.random()
    if vehicle == NONE or rng.random() < STOP_MOVES.from_plant:
        vehicle, at = below(rng, len(routes)), 0
    elif draw < STOP_MOVES.drop_stops:
        drop_stops(routes[vehicle], at, rng)
        return
    elif draw < STOP_MOVES.drop_stops + STOP_MOVES.exchange_trucks:
        exchange_tails(routes[vehicle], 1, routes[below(rng, len(routes))], 1, buffer)
        return
    here = place_at(routes[vehicle], at)
    rank = int(centers ** rng.random() * rng.random() * 1.5) + (at > 0)
    place = fleet.nearest[fleet.trucks[day, vehicle].neighbourhood, here, rank % centers]
    if place != here:
        link(routes, vehicle, at, place, buffer, rng)


@helper
def drop_stops(route: Ints, at: int, rng: np.random.Generator) -> None:
    """Drop a stop, the rest of the route, or all of it."""
    draw = rng.random()
    if draw < STOP_MOVES.drop_one:
        remove(route, at)
    else:
        route[0] = at - 1 if draw < (1 + STOP_MOVES.drop_one) / 2 else 0


@helper
def link(routes: Ints, vehicle: int, at: int, place: int, buffer: Ints, rng: np.random.Generator) -> None:
    """Make `place` the stop after position `at`: by a swap, an insertion, 2-opt*, 2-opt or a relocation."""
    route, draw = routes[vehicle], rng.random()
    other, there = locate(routes, place, below(rng, len(routes)))
    if draw < STOP_MOVES.swap and at < route[0]:
        if other != NONE:
            routes[other, there] = route[at + 1]
        route[at + 1] = place
    elif other == NONE:
        if has_room(routes, 1):
            insert(route, at + 1, place)
    elif draw >= STOP_MOVES.swap + STOP_MOVES.two_opt:
        relocate(route, at, routes[other], there, buffer, rng)
    elif other != vehicle:
        exchange_tails(route, at + 1, routes[other], there, buffer)
    else:
        reverse(route, min(at + 1, there), max(at, there))


@helper
def relocate(route: Ints, at: int, source: Ints, there: int, buffer: Ints, rng: np.random.Generator) -> None:
    """Move a stop, perhaps with the next few before or after it."""
    anchor, backwards = place_at(route, at), rng.random() < STOP_MOVES.backwards
    buffer[0] = 0
    while 1 <= there <= source[0] and source[there] != anchor:
        insert(buffer, buffer[0] + 1, remove(source, there))
        there -= backwards
        if rng.random() >= STOP_MOVES.longer_string:
            break
    at = find(route, anchor) if anchor else 0
    for moved in range(1, buffer[0] + 1):
        insert(route, at + moved, buffer[moved])
