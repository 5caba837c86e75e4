"""Random edits of one day's routes. They never visit a center twice."""

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.sequences import below, copy, find, insert, place_at, remove
from evo.memetic.data.tables import Fleet
from evo.memetic.simplex.program import NONE


@helper
def move_stops(fleet: Fleet, routes: Ints, hand: Ints, rng: np.random.Generator) -> None:
    """Pick a point of a route and a center that is cheap to reach from it, and link the two."""
    centers = routes.shape[1] - 1
    vehicle, at = locate(routes, 1 + below(rng, centers))
    draw = rng.random()
    if vehicle == NONE or rng.random() < 0.3:
        vehicle, at = below(rng, len(routes)), 0
    elif draw < 0.10:
        _drop(routes[vehicle], at, rng)
        return
    elif draw < 0.16:
        exchange_tails(routes[vehicle], 1, routes[below(rng, len(routes))], 1, hand)
        return
    route = routes[vehicle]
    rank = int(centers ** rng.random() * rng.random() * 1.5) + (at > 0)
    place = fleet.nearest[fleet.vehicles[vehicle].network, place_at(route, at), rank % centers]
    if place != place_at(route, at):
        _link(routes, vehicle, at, place, hand, rng)


@helper
def _drop(route: Ints, at: int, rng: np.random.Generator) -> None:
    """Drop a stop, the rest of the route, or all of it."""
    draw = rng.random()
    if draw < 0.6:
        remove(route, at)
    else:
        route[0] = at - 1 if draw < 0.8 else 0


@helper
def _link(routes: Ints, vehicle: int, at: int, place: int, hand: Ints, rng: np.random.Generator) -> None:
    """Make `place` the stop after position `at`."""
    route, draw = routes[vehicle], rng.random()
    other, there = locate(routes, place)
    if draw < 0.3 and at < route[0]:
        if other != NONE:
            routes[other, there] = route[at + 1]
        route[at + 1] = place
    elif other == NONE:
        insert(route, at + 1, place)
    elif draw < 0.5 and other != vehicle:
        exchange_tails(route, at + 1, routes[other], there, hand)
    elif draw < 0.5:
        _reverse(route, min(at + 1, there), max(at, there))
    else:
        _relocate(route, at, routes[other], there, hand, rng)


@helper
def _relocate(route: Ints, at: int, source: Ints, there: int, hand: Ints, rng: np.random.Generator) -> None:
    """Move a stop, perhaps with the next few before or after it."""
    anchor, backwards = place_at(route, at), rng.random() < 0.4
    hand[0] = 0
    while 1 <= there <= source[0] and source[there] != anchor and (hand[0] == 0 or rng.random() < 0.35):
        insert(hand, hand[0] + 1, remove(source, there))
        there -= backwards
    at = find(route, anchor)
    for moved in range(1, hand[0] + 1):
        insert(route, at + moved, hand[moved])


@helper
def _reverse(route: Ints, first: int, last: int) -> None:
    for step in range((last - first + 1) // 2):
        route[first + step], route[last - step] = route[last - step], route[first + step]


@helper
def exchange_tails(one: Ints, one_at: int, other: Ints, other_at: int, hand: Ints) -> None:
    """Exchange the stops from these positions on. From position 1, two routes exchange their trucks."""
    copy(one, hand)
    length = other[0]
    for step in range(length - other_at + 1):
        one[one_at + step] = other[other_at + step]
    one[0] = one_at + length - other_at
    for step in range(hand[0] - one_at + 1):
        other[other_at + step] = hand[one_at + step]
    other[0] = other_at + hand[0] - one_at


@helper
def locate(routes: Ints, place: int) -> tuple[int, int]:
    """The vehicle that visits a place and the position of that stop, or NONE and 0."""
    for vehicle in range(len(routes)):
        for at in range(1, routes[vehicle, 0] + 1):
            if routes[vehicle, at] == place:
                return vehicle, at
    return NONE, 0


@helper
def borrow_route(routes: Ints, model: Ints, vehicle: int) -> None:
    """Give a vehicle the route `model`, taking its stops from the others."""
    for at in range(1, model[0] + 1):
        other, there = locate(routes, model[at])
        if other != NONE:
            remove(routes[other], there)
    copy(model, routes[vehicle])
