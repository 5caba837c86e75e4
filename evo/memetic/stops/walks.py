"""A random walk over short legs. Where a detour is cheaper or quicker than the direct road, it may take
several stops that leave nothing, and no single one of them pays.
"""

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import below, insert, place_at, remove
from evo.memetic.stops.parameters import STOP_MOVES
from evo.memetic.stops.routes import has_room, locate


@helper
def walk(fleet: Fleet, routes: Ints, day: int, rng: np.random.Generator) -> None:
    """Replace a few stops of a route by a walk, which ends once the next stop is about as near as any."""
    vehicle = below(rng, len(routes))
    route, truck = routes[vehicle], fleet.trucks[day, vehicle]
    at, distance = below(rng, route[0] + 1), fleet.distance[truck.neighbourhood]
    if 0 < at == route[0] and truck.trips > 1 and has_room(routes, 2) and rng.random() < 0.5:
        at += 1
        insert(route, at, 0)
    while place_at(route, at + 1) and rng.random() < 0.6:
        remove(route, at + 1)
    for step in range(STOP_MOVES.longest_walk):
        here, rank = place_at(route, at), 0
        while rng.random() < 0.55:
            rank += 1
        place = fleet.nearest[truck.neighbourhood, here, (rank + (here > 0)) % fleet.nearest.shape[2]]
        is_near = distance[here, place_at(route, at + 1)] <= 3 * distance[here, place]
        if not has_room(routes, 1) or (step and is_near and rng.random() < 0.6):
            return
        other, there = locate(routes, place, vehicle)
        if other == vehicle and there <= at and (truck.trips == 1 or rng.random() < 0.5):
            continue
        if other != NONE and (fleet.sites[day, place].visits < 2 or rng.random() < 0.3):
            remove(routes[other], there)
            at -= other == vehicle and there <= at
        at += 1
        insert(route, at, place)
