"""Edits of one day's routes, of which the moves are made."""

import math

from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import copy, insert, place_at, remove


@helper
def locate(routes: Ints, place: int, first: int) -> tuple[int, int]:
    """A vehicle that visits a place, looking from `first` on, and the position; or NONE and 0."""
    for step in range(len(routes)):
        vehicle = first + step if first + step < len(routes) else first + step - len(routes)
        for at in range(1, routes[vehicle, 0] + 1):
            if routes[vehicle, at] == place:
                return vehicle, at
    return NONE, 0


@helper
def has_room(routes: Ints, items: int) -> bool:
    """Whether so many more items would leave all of the day's within one list, as exchanges need."""
    for vehicle in range(len(routes)):
        items += routes[vehicle, 0]
    return items < routes.shape[1]


@helper
def drop_empty_trips(routes: Ints) -> None:
    for route in routes:
        for at in range(route[0], 0, -1):
            if route[at] == 0 and (at == 1 or place_at(route, at + 1) == 0):
                remove(route, at)


@helper
def reverse(route: Ints, first: int, last: int) -> None:
    for step in range((last - first + 1) // 2):
        route[first + step], route[last - step] = route[last - step], route[first + step]


@helper
def exchange_tails(one: Ints, one_at: int, other: Ints, other_at: int, buffer: Ints) -> None:
    """Exchange the stops from these positions on. From position 1, two routes exchange their trucks."""
    copy(one, buffer)
    length = other[0]
    for step in range(length - other_at + 1):
        one[one_at + step] = other[other_at + step]
    one[0] = one_at + length - other_at
    for step in range(buffer[0] - one_at + 1):
        other[other_at + step] = buffer[one_at + step]
    other[0] = other_at + buffer[0] - one_at


@helper
def insert_cheapest(fleet: Fleet, routes: Ints, day: int, place: int, only: int) -> None:
    """Add a stop where the detour is cheapest, for any vehicle or `only` one. Loads and times are ignored."""
    best, best_at, least = NONE, 0, math.inf
    for vehicle in range(len(routes)):
        route, truck = routes[vehicle], fleet.trucks[day, vehicle]
        if (only != NONE and only != vehicle) or not truck.trips or not fleet.serves[vehicle, place]:
            continue
        legs = fleet.trip[truck.network]
        for at in range(1, route[0] + 2):
            here, there = place_at(route, at - 1), place_at(route, at)
            cost = legs[here, place] + legs[place, there] - legs[here, there]
            cost += 0.0 if route[0] else truck.fixed_cost
            if cost < least:
                best, best_at, least = vehicle, at, cost
    if best != NONE and has_room(routes, 1):
        insert(routes[best], best_at, place)
