"""Ruin: cut strings of stops out of neighbouring trips (Christiaens and Vanden Berghe, 2020)."""

import numpy as np

from dairy.support.jit import helper, inlined
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import below
from evo.memetic.routing.state import Routing
from evo.memetic.routing.tours import loosen, truck_of

_FARTHEST = 150
"""The rank of the last neighbour at which a string may be cut."""


@inlined
def neighbourhood(fleet: Fleet, routing: Routing, index: int) -> tuple[int, int]:
    """The row of `Fleet.nearest` for a drop and the truck that makes it."""
    drop = routing.drops[index]
    tour = routing.tours[max(drop.tour, 0)]
    return truck_of(fleet, tour).neighbourhood, int(drop.place)


@helper
def remove_strings(fleet: Fleet, routing: Routing, rng: np.random.Generator, seed: int, mean: float) -> None:
    """Loosen a string of each of a few trips near the drop `seed`, and some drops that no truck makes."""
    state, parameters = routing.state[0], routing.parameters
    longest = min(state.string, 2 * mean - 1)
    strings = 1 + int(rng.random() * max(4 * mean / (1 + longest) - 1, 1.3))
    unrouted, whole = parameters.most_unrouted, rng.random() < parameters.whole_trip
    first, places = routing.drops[seed].day * state.parts, fleet.nearest[neighbourhood(fleet, routing, seed)]
    for rank in range(min(len(places), _FARTHEST)):
        if not strings and rank >= parameters.neighbours:
            break
        index = first + places[rank]
        while index:
            drop = routing.drops[index]
            if drop.tour == NONE:
                if unrouted and drop.worth > 0 and not drop.noted:
                    loosen(routing, index)
                    unrouted -= 1
            elif strings and routing.trips[drop.tour, drop.trip].cut != state.move:
                _cut_string(routing, rng, index, longest, whole)
                strings, whole = strings - 1, False
            index = drop.sibling


@inlined
def _cut_string(routing: Routing, rng: np.random.Generator, index: int, longest: float, whole: bool) -> None:
    drop = routing.drops[index]
    stops, trips = routing.stops[drop.tour], routing.trips[drop.tour]
    trips[drop.trip].cut = routing.state[0].move
    start, end = trips[drop.trip].start + 1, trips[drop.trip + 1].start
    size = end - start
    length = min(size, int(4 * longest)) if whole else 1 + int(rng.random() * min(longest, size))
    splits = length > 1 and rng.random() < routing.parameters.split_string
    spared = below(rng, size - length + 1) if splits else 0
    first = max(start, min(drop.at - below(rng, length + spared), end - length - spared))
    gap = 1 + below(rng, length - 1)
    for number in range(length):
        loosen(routing, stops[first + number + (spared if number >= gap else 0)].drop)


@helper
def remove_cluster(fleet: Fleet, routing: Routing, rng: np.random.Generator, seed: int, mean: float) -> None:
    """Loosen the drops of the centers nearest to `seed`, whether or not a truck makes them on its day."""
    first, places = (
        routing.drops[seed].day * routing.state[0].parts,
        fleet.nearest[neighbourhood(fleet, routing, seed)],
    )
    for rank in range(min(1 + int(rng.random() * (2 * mean - 1)), len(places))):
        loosen(routing, first + places[rank])


@helper
def queue_loose(fleet: Fleet, routing: Routing, rng: np.random.Generator) -> int:
    """Order the loose drops at random, or by weight, distance or window. Returns their number."""
    journal, count, draw = routing.journal, routing.state[0].noted, rng.random()
    by_window = fleet.timed and rng.random() < 0.3
    for item in range(count):
        index = journal[item].drop
        drop = routing.drops[index]
        site = fleet.sites[drop.day, drop.place]
        if by_window:
            rank = site.closes - site.opens if draw < 0.4 else site.opens if draw < 0.7 else -site.closes
        elif draw < 0.72:
            rank = rng.random() if draw < 0.36 else -drop.weight
        else:
            distance = fleet.trip[0, 0, drop.place] + fleet.haul[0, 0, drop.place] * drop.weight
            rank = -distance if draw < 0.91 else distance
        at = item
        while at and journal[at - 1].rank > rank:
            journal[at].queue, journal[at].rank = journal[at - 1].queue, journal[at - 1].rank
            at -= 1
        journal[at].queue, journal[at].rank = index, rank
    return count
