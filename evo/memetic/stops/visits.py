"""Moves between days: routes that another day drives, and visits that shift, merge or split."""

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.layouts import CURRENT, DRAFT, Layouts
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import below, copy, copy_all, nearby_day, remove
from evo.memetic.stops.parameters import STOP_MOVES
from evo.memetic.stops.routes import has_room, insert_cheapest, locate


@helper
def borrow(layouts: Layouts, rng: np.random.Generator, day: int) -> None:
    """Take a route, or all routes, from another day."""
    models = layouts.stops[CURRENT, below(rng, len(layouts.days))]
    if rng.random() < STOP_MOVES.borrow_day:
        copy_all(models, layouts.stops[DRAFT, day])
    else:
        vehicle = below(rng, len(models))
        borrow_route(layouts.stops[DRAFT, day], models[vehicle], vehicle)


@helper
def borrow_route(routes: Ints, model: Ints, vehicle: int) -> None:
    """Give a vehicle the route `model`, taking its stops from the others."""
    routes[vehicle, 0] = 0
    for at in range(1, model[0] + 1):
        other, there = locate(routes, model[at], 0)
        if other != NONE and model[at]:
            remove(routes[other], there)
    if has_room(routes, model[0]):
        copy(model, routes[vehicle])


@helper
def move_visits(fleet: Fleet, layouts: Layouts, rng: np.random.Generator, day: int) -> None:
    """For a center and perhaps its neighbours: exchange two days, or add or remove the visit of one."""
    other_day, draw = nearby_day(rng, day, len(layouts.days)), rng.random()
    layouts.days[other_day].routes_edited = True
    routes, others = layouts.stops[DRAFT, day], layouts.stops[DRAFT, other_day]
    places = fleet.nearest[0, 1 + below(rng, fleet.nearest.shape[2])]
    only = below(rng, len(routes)) if rng.random() < 0.3 else NONE
    if draw < 0.06 and other_day != day:
        vehicle = below(rng, len(routes))
        shift_route(fleet, routes[vehicle], others, other_day, vehicle if draw < 0.03 else only)
        return
    for place in places:
        if draw < 0.35:
            toggle_visit(fleet, routes, day, place, only)
        elif (locate(routes, place, 0)[0] == NONE) != (locate(others, place, 0)[0] == NONE):
            toggle_visit(fleet, routes, day, place, only)
            toggle_visit(fleet, others, other_day, place, only)
        if rng.random() >= STOP_MOVES.longer_string:
            return


@helper
def toggle_visit(fleet: Fleet, routes: Ints, day: int, place: int, only: int) -> None:
    """Removing a visit merges it with the center's others, and adding one splits them."""
    vehicle, at = locate(routes, place, 0)
    if vehicle == NONE:
        insert_cheapest(fleet, routes, day, place, only)
    else:
        remove(routes[vehicle], at)


@helper
def shift_route(fleet: Fleet, route: Ints, others: Ints, other_day: int, only: int) -> None:
    """Visit a route's centers on another day instead."""
    while route[0]:
        place = remove(route, route[0])
        if place and locate(others, place, 0)[0] == NONE:
            insert_cheapest(fleet, others, other_day, place, only)
