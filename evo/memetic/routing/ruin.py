"""Ruin and recreate by removing strings of stops (Christiaens and Vanden Berghe, 2020), for fixed drops."""

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.records import Records
from evo.memetic.data.sequences import below, find, insert, place_at, remove
from evo.memetic.data.tables import Fleet
from evo.memetic.simplex.program import NONE

_MEAN_REMOVED = 9
_LONGEST_STRING = 10
_MOST_UNVISITED = 5
"""Places that no route visited before the ruin, and are offered again."""
_BLINK = 0.02
"""The chance of overlooking a better position."""


@helper
def ruin(fleet: Fleet, routes: Ints, drops: Records, rng: np.random.Generator, seed: int) -> None:
    """Cut a string out of each of a few routes near `seed`, and mark the places to be put back as `loose`."""
    stops, used = _note_carriers(routes, drops)
    longest = min(_LONGEST_STRING, stops / max(used, 1))
    removed = min(_MEAN_REMOVED, len(drops) / 3)
    strings = 1 + int(rng.random() * max(4 * removed / (1 + longest) - 1, 1))
    unvisited = _MOST_UNVISITED
    for place in fleet.nearest[fleet.vehicles[drops[seed].carrier].network, seed]:
        if drops[place].carrier == NONE and unvisited and drops[place].worth > 0:
            drops[place].loose = True
            unvisited -= 1
        elif strings and drops[place].carrier >= 0:
            _cut_string(routes[drops[place].carrier], drops, rng, place, longest)
            strings -= 1


@helper
def _note_carriers(routes: Ints, drops: Records) -> tuple[int, int]:
    for place in range(len(drops)):
        drops[place].carrier = NONE
    stops = used = 0
    for vehicle in range(len(routes)):
        stops, used = stops + routes[vehicle, 0], used + (routes[vehicle, 0] > 0)
        for at in range(1, routes[vehicle, 0] + 1):
            drops[routes[vehicle, at]].carrier = vehicle
    return stops, used


@helper
def _cut_string(route: Ints, drops: Records, rng: np.random.Generator, place: int, longest: float) -> None:
    """Remove a string through `place`; at times a stretch in its middle stays."""
    for at in range(1, route[0] + 1):
        drops[route[at]].carrier = NONE - 1  # one string a route
    length = min(1 + int(rng.random() * min(longest + 0.5, route[0])), route[0])
    spared = below(rng, route[0] - length + 1) if length > 1 and rng.random() < 0.4 else 0
    first = max(1, min(find(route, place) - below(rng, length + spared), route[0] - length - spared + 1))
    gap = 1 + below(rng, length - 1)
    for number in range(length):
        drops[remove(route, first + (spared if number >= gap else 0))].loose = True


@helper
def recreate(
    fleet: Fleet, routes: Ints, drops: Records, trucks: Records, rng: np.random.Generator, penalty: float
) -> None:
    """Insert each loose place where it costs least, unless that is more than it is worth."""
    for vehicle in range(len(routes)):
        trucks[vehicle].load = 0.0
        for at in range(1, routes[vehicle, 0] + 1):
            trucks[vehicle].load += drops[routes[vehicle, at]].weight
    for number in range(_queue_loose(fleet, drops, rng)):
        place = drops[number].queue
        vehicle, at = _cheapest_position(fleet, routes, drops, trucks, rng, place, penalty)
        if vehicle != NONE:
            insert(routes[vehicle], at, place)
            trucks[vehicle].load += drops[place].weight


@helper
def _queue_loose(fleet: Fleet, drops: Records, rng: np.random.Generator) -> int:
    """Order the loose places at random, or the largest, the farthest or the nearest first."""
    count, draw = 0, rng.random()
    for place in range(1, len(drops)):
        drop = drops[place]
        if drop.loose:
            arc = fleet.arcs[0, 0, place]
            distance = arc.trip + arc.haul * drop.weight
            drop.rank = rng.random() if draw < 0.4 else drop.weight if draw < 0.7 else distance
            drop.rank, drop.loose = -drop.rank if draw < 0.9 else drop.rank, False
            at = count
            while at and drops[drops[at - 1].queue].rank > drop.rank:
                drops[at].queue = drops[at - 1].queue
                at -= 1
            drops[at].queue = place
            count += 1
    return count


@helper
def _cheapest_position(
    fleet: Fleet,
    routes: Ints,
    drops: Records,
    trucks: Records,
    rng: np.random.Generator,
    place: int,
    penalty: float,
) -> tuple[int, int]:
    size, least = drops[place].weight, drops[place].worth
    best_vehicle, best_at = NONE, 0
    for vehicle in range(len(routes)):
        route, truck, on_board = routes[vehicle], fleet.vehicles[vehicle], trucks[vehicle].load
        surcharge = penalty * min(max(on_board + size - truck.most, 0.0), size) + (
            0 if route[0] else truck.cost
        )
        if surcharge >= least:
            continue
        arcs, here, haul = fleet.arcs[truck.network], 0, 0.0
        for at in range(1, route[0] + 2):
            there = place_at(route, at)
            into, out, skipped = arcs[here, place], arcs[place, there], arcs[here, there]
            cost = surcharge + into.trip + out.trip - (skipped.trip if route[0] else 0.0)
            cost += size * (haul + into.haul) + on_board * (into.haul + out.haul - skipped.haul)
            if cost < least and rng.random() > _BLINK:
                best_vehicle, best_at, least = vehicle, at, cost
            here, haul, on_board = there, haul + skipped.haul, on_board - drops[there].weight
    return best_vehicle, best_at
