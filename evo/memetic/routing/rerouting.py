"""Annealing of one day's routes for fixed drop sizes, which needs no program and so runs much faster.

Loads outside a truck's limits are allowed at a penalty that adapts, as in hybrid genetic search (Vidal et
al., 2012), so that the search can cross between tightly packed solutions.
"""

import math
from typing import NamedTuple

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper, kernel
from evo.memetic.data.layouts import BEST, CURRENT, DRAFT
from evo.memetic.data.records import Records
from evo.memetic.data.sequences import below, copy, copy_all, differ
from evo.memetic.data.tables import Fleet
from evo.memetic.routing.moves import exchange_tails, locate, move_stops
from evo.memetic.routing.ruin import recreate, ruin

_ADAPT_EVERY = 100
_FITTING_SHARE = 0.3


class Routing(NamedTuple):
    routes: Ints
    """`[3, vehicles]` lists of places: current, draft and best."""
    drops: Records
    """`[places]`: the `weight` of each drop, and its `worth`, which is lost if the place is not visited."""
    trucks: Records
    """`[vehicles]`: the `cost` and the `misfit` in load of each current route, and of the draft's."""
    hand: Ints
    state: Records
    """One record: the working `penalty` for a unit of misfit, its true `price`, and the `best` cost."""


@kernel
def reroute(fleet: Fleet, routing: Routing, rng: np.random.Generator, moves: int, temperature: float) -> None:
    """Take the draft as the current routes, and anneal them at one temperature."""
    state, trucks = routing.state[0], routing.trucks
    fitting = 0
    for number in range(moves + 1):
        if number:
            _draw_move(fleet, routing, rng)
        change = price_draft(fleet, routing)
        keep = not number or change <= -temperature * math.log(1.0 - rng.random())
        cost = misfit = 0.0
        for vehicle in range(len(trucks)):
            _close_route(routing.routes, vehicle, trucks[vehicle], keep)
            cost, misfit = cost + trucks[vehicle].cost, misfit + trucks[vehicle].misfit
        if cost + state.price * misfit < state.best:
            state.best = cost + state.price * misfit
            copy_all(routing.routes[CURRENT], routing.routes[BEST])
        fitting += misfit == 0
        if number % _ADAPT_EVERY == _ADAPT_EVERY - 1:
            factor = 1.15 if fitting < _FITTING_SHARE * _ADAPT_EVERY else 0.9
            state.penalty, fitting = min(max(state.penalty * factor, state.least_penalty), state.price), 0


@helper
def _draw_move(fleet: Fleet, routing: Routing, rng: np.random.Generator) -> None:
    routes, draw = routing.routes[DRAFT], rng.random()
    if draw < 0.6:
        move_stops(fleet, routes, routing.hand, rng)
        return
    seed = 1 + below(rng, routes.shape[1] - 1)
    if draw < 0.66:
        # Another truck pays only once the route is refilled or relieved.
        vehicle, _ = locate(routes, seed)
        exchange_tails(routes[vehicle], 1, routes[below(rng, len(routes))], 1, routing.hand)
    ruin(fleet, routes, routing.drops, rng, seed)
    recreate(fleet, routes, routing.drops, routing.trucks, rng, routing.state[0].penalty)


@helper
def price_draft(fleet: Fleet, routing: Routing) -> float:
    """What the draft costs more than the current routes, at the working penalty."""
    change = 0.0
    for vehicle in range(len(routing.trucks)):
        truck, route = routing.trucks[vehicle], routing.routes[DRAFT, vehicle]
        truck.edited = differ(route, routing.routes[CURRENT, vehicle])
        if truck.edited:
            truck.draft_cost, truck.draft_misfit = _price_route(fleet, routing.drops, vehicle, route)
            change += truck.draft_cost - truck.cost
            change += routing.state[0].penalty * (truck.draft_misfit - truck.misfit)
    return change


@helper
def _price_route(fleet: Fleet, drops: Records, vehicle: int, route: Ints) -> tuple[float, float]:
    if not route[0]:
        return 0.0, 0.0
    truck = fleet.vehicles[vehicle]
    arcs = fleet.arcs[truck.network]
    here, haul, load, cost = 0, 0.0, 0.0, truck.cost
    for at in range(1, route[0] + 1):
        arc, here = arcs[here, route[at]], route[at]
        haul, load = haul + arc.haul, load + drops[here].weight
        cost += arc.trip + haul * drops[here].weight - drops[here].worth
    misfit = max(load - truck.most, truck.least - load)
    return cost + arcs[here, 0].trip, misfit if misfit > 1e-9 * load else 0.0


@helper
def _close_route(routes: Ints, vehicle: int, truck: Records, keep: bool) -> None:
    if truck.edited and keep:
        copy(routes[DRAFT, vehicle], routes[CURRENT, vehicle])
        truck.cost, truck.misfit = truck.draft_cost, truck.draft_misfit
    elif truck.edited:
        copy(routes[CURRENT, vehicle], routes[DRAFT, vehicle])
