"""Moves of long stretches, which strings are too short for: 2-opt, 2-opt*, and a trip to another time."""

import numpy as np

from dairy.support.jit import helper
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import below
from evo.memetic.routing.state import BEFORE, Routing
from evo.memetic.routing.string_removal import neighbourhood
from evo.memetic.routing.tours import close_gaps, is_legal, make_room, put, touch


@helper
def relink(fleet: Fleet, routing: Routing, rng: np.random.Generator, seed: int) -> bool:
    """Link the drop `seed` to a neighbour or the plant, or move its trip. False if that cannot be done."""
    drop, places = routing.drops[seed], fleet.nearest[neighbourhood(fleet, routing, seed)]
    rank = min(1 + int(rng.random() ** 2 * routing.parameters.neighbours), len(places) - 1)
    near = routing.drops[drop.day * routing.state[0].parts + places[rank]]
    one, other, draw = drop.tour, near.tour, rng.random()
    if one == NONE:
        return False
    start, end = routing.trips[one, drop.trip].start, routing.trips[one, drop.trip + 1].start
    if draw < 0.15 or (draw < 0.4 and routing.tours[one].trips > 1):
        other = one - routing.tours[one].vehicle + below(rng, fleet.trucks.shape[1])
        if draw < 0.1 or other == one:
            other, first = one, start + 1 if rng.random() < 0.7 else drop.at
            reverse(routing, one, first, end - 1 if rng.random() < 0.7 else drop.at)
        elif fleet.trucks[drop.day, routing.tours[other].vehicle].trips > 1:
            move_trip(routing, one, drop.trip, other, below(rng, routing.tours[other].trips + 1))
        else:
            return False
    elif other == NONE or (other == one and near.trip != drop.trip):
        return False
    elif other == one:
        after = rng.random() < 0.5
        reverse(routing, one, min(drop.at, near.at) + after, max(drop.at, near.at) - 1 + after)
    elif draw < 0.75 and not fleet.timed and routing.tours[one].trips == routing.tours[other].trips == 1:
        exchange_reversed(routing, one, drop.at + 1, other, near.at)
    else:
        exchange_tails(routing, one, drop.at + 1, other, near.at)
    close_gaps(fleet, routing)
    return is_legal(fleet, routing, one) and is_legal(fleet, routing, other)


@helper
def reverse(routing: Routing, number: int, first: int, last: int) -> None:
    touch(routing, number)
    for step in range((last - first + 1) // 2):
        index = routing.stops[number, first + step].drop
        put(routing, number, first + step, routing.stops[number, last - step].drop)
        put(routing, number, last - step, index)


@helper
def exchange_tails(routing: Routing, one: int, one_at: int, other: int, other_at: int) -> None:
    """Exchange the stops from these positions on. It must be the move's first edit of either tour."""
    first, second = touch(routing, one), touch(routing, other)
    first.length, second.length = one_at, other_at
    _append(routing, one, other, other_at, second.old_length, 1)
    _append(routing, other, one, one_at, first.old_length, 1)


@helper
def exchange_reversed(routing: Routing, one: int, one_at: int, other: int, other_at: int) -> None:
    """Join the heads of two single trips to each other, and their tails likewise."""
    first, second = touch(routing, one), touch(routing, other)
    first.length, second.length = one_at, 0
    _append(routing, one, other, other_at, -1, -1)
    _append(routing, other, one, first.old_length - 1, one_at - 1, -1)
    _append(routing, other, other, other_at + 1, second.old_length, 1)


@helper
def _append(routing: Routing, number: int, source: int, start: int, stop: int, step: int) -> None:
    tour = routing.tours[number]
    for at in range(start, stop, step):
        put(routing, number, tour.length, routing.saved[BEFORE, source, at])
        tour.length += 1


@helper
def move_trip(routing: Routing, one: int, trip: int, other: int, before: int) -> None:
    """Give a trip to another truck, to run before its trip of that number."""
    start, end = routing.trips[one, trip].start, routing.trips[one, trip + 1].start
    target = routing.trips[other, before].start
    touch(routing, one)
    make_room(routing, other, target, end - start)
    for step in range(end - start):
        put(routing, other, target + step, routing.stops[one, start + step].drop)
        put(routing, one, start + step, 0)
