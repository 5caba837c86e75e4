"""Moves for a mixed fleet: give a tour another kind of truck."""

import numpy as np

from dairy.support.jit import helper, inlined
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE
from evo.memetic.data.segments import positive
from evo.memetic.data.sequences import below
from evo.memetic.routing.state import Routing
from evo.memetic.routing.string_removal import neighbourhood
from evo.memetic.routing.tours import is_legal, put, touch, truck_of, update


@helper
def exchange_trucks(fleet: Fleet, routing: Routing, rng: np.random.Generator, seed: int) -> bool:
    """Swap the truck of `seed` for an idle one or another tour's. False if that cannot be done."""
    drop, places = routing.drops[seed], fleet.nearest[neighbourhood(fleet, routing, seed)]
    one, other = drop.tour, routing.spares[drop.day, below(rng, routing.spares.shape[1])]
    if other == NONE or rng.random() < 0.3:
        place = places[int(rng.random() ** 2 * len(places))]
        other = routing.drops[drop.day * routing.state[0].parts + place].tour
    if one == NONE or other == NONE:
        return False
    if truck_of(fleet, routing.tours[one]).kind == truck_of(fleet, routing.tours[other]).kind:
        return False
    swap_tours(fleet, routing, one, other)
    return is_legal(fleet, routing, one) and is_legal(fleet, routing, other)


@helper
def swap_tours(fleet: Fleet, routing: Routing, one: int, other: int) -> None:
    first, second = touch(routing, one), touch(routing, other)
    for at in range(max(first.length, second.length)):
        index = routing.stops[one, at].drop
        put(routing, one, at, routing.stops[other, at].drop)
        put(routing, other, at, index)
    first.length, second.length = second.length, first.length
    update(fleet, routing, one)
    update(fleet, routing, other)


@helper
def refit_trucks(fleet: Fleet, routing: Routing) -> None:
    """Give each touched tour the idle truck that suits its new load best."""
    state = routing.state[0]
    for item in range(state.touched):
        number = routing.touched[item]
        tour = routing.tours[number]
        if not tour.trips:
            continue
        best, least = NONE, tour.cost - tour.driver + state.load_penalty * tour.misfit - 1e-9 * tour.cost
        for spare in routing.spares[tour.day]:
            cost = least if spare == NONE else _cost_on(fleet, routing, number, spare, least)
            if cost < least:
                best, least = spare, cost
        if best != NONE:
            before = tour.cost + state.load_penalty * tour.misfit + state.time_penalty * tour.lateness
            swap_tours(fleet, routing, number, best)
            new = routing.tours[best]
            after = new.cost + state.load_penalty * new.misfit + state.time_penalty * new.lateness
            if after > before or not is_legal(fleet, routing, best):
                swap_tours(fleet, routing, number, best)


@inlined
def _cost_on(fleet: Fleet, routing: Routing, number: int, spare: int, bound: float) -> float:
    """A lower estimate of what a tour would cost with the truck of `spare`."""
    tour, stops, truck = routing.tours[number], routing.stops[number], truck_of(fleet, routing.tours[spare])
    cost = truck.fixed_cost if tour.trips <= truck.trips else bound
    for trip in range(tour.trips):
        load = routing.trips[number, trip].load
        cost += routing.state[0].load_penalty * (
            positive(load - truck.max_load) + positive(truck.min_load - load)
        )
    for at in range(1, tour.length if cost < bound else 0):
        cost += fleet.trip[truck.network, stops[at - 1].place, stops[at].place]
    return cost
