"""The router's simulated annealing.

Loads and times outside their limits are allowed at penalties that adapt, as in hybrid genetic search (Vidal
et al., 2013), so that the search can cross between tightly packed solutions.
"""

import math
from typing import NamedTuple

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper, kernel
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import below
from evo.memetic.routing.insertion import insert_cheapest
from evo.memetic.routing.relinking import relink
from evo.memetic.routing.rescheduling import close_schedules, is_released, release, reschedule
from evo.memetic.routing.schedules import apply_levels, draw_stock
from evo.memetic.routing.state import Routing, Schedules
from evo.memetic.routing.string_removal import queue_loose, remove_cluster, remove_strings
from evo.memetic.routing.tours import (
    close_gaps,
    keep_move,
    loosen,
    lost_worth,
    penalised_change,
    save_if_best,
    undo_move,
    update,
)
from evo.memetic.routing.truck_exchange import exchange_trucks, refit_trucks

HIGHEST_TIME_PENALTY = 1e18


class RouterPass(NamedTuple):
    """A stretch of annealing that cools geometrically."""

    days: Ints
    moves: int
    hot: float
    cold: float
    reschedule_share: float = 0.0
    """The share of ruins that remove centers' visits of all days. It needs all days."""
    start: bool = False
    """Whether the tours and drops are new. Drops that no tour has are then inserted first."""


@kernel
def reroute(
    fleet: Fleet, routing: Routing, schedules: Schedules, rng: np.random.Generator, job: RouterPass
) -> None:
    state = routing.state[0]
    temperature, cooling = job.hot, (job.cold / job.hot) ** (1 / job.moves) if job.moves else 1.0
    if job.start:
        _start(fleet, routing, schedules, job)
    for number in range(-len(job.days) if job.start else 0, job.moves):
        state.move += 1
        allowance, temperature = -temperature * math.log(1.0 - rng.random()), temperature * cooling
        if number < 0:
            day, across_days, complete = job.days[number], False, True
            _loosen_unrouted(routing, day)
        else:
            day = job.days[below(rng, len(job.days))]
            across_days = job.reschedule_share > 0 and rng.random() < job.reschedule_share
            complete = _ruin(fleet, routing, rng, day, across_days)
        if complete and state.noted:
            complete = _recreate(fleet, routing, schedules, rng, day if across_days else NONE, allowance)
        keep = (
            complete
            and penalised_change(routing)[0] + lost_worth(routing) + state.schedule_change <= allowance
        )
        if across_days:
            close_schedules(routing, schedules, keep)
        if keep:
            keep_move(routing)
            save_if_best(routing)
        else:
            undo_move(fleet, routing)
        _adapt_penalties(routing)


@helper
def _start(fleet: Fleet, routing: Routing, schedules: Schedules, job: RouterPass) -> None:
    state, vehicles = routing.state[0], fleet.trucks.shape[1]
    state.cost = state.misfit = 0.0
    state.misfit_tours = state.late_tours = state.fitting = state.punctual = state.move = state.area = 0
    state.best = math.inf
    for place in range(1, len(schedules.centers) if job.reschedule_share else 0):
        center = schedules.centers[place]
        if center.flexible:
            center.cost = apply_levels(routing, schedules, place)
            state.cost += center.cost + draw_stock(schedules, place, 1.0)
    for number in range(len(routing.tours)):
        routing.tours[number].unsaved = False
        for trip in range(routing.trips.shape[1]):
            routing.trips[number, trip].cut = 0
    for day in job.days:
        for kind in range(routing.spares.shape[1]):
            routing.spares[day, kind] = NONE
        for number in range(day * vehicles, (day + 1) * vehicles):
            update(fleet, routing, number)
            tour = routing.tours[number]
            tour.unsaved = True
            state.cost, state.misfit = state.cost + tour.cost, state.misfit + tour.misfit
            state.misfit_tours += tour.misfit > 0
            state.late_tours += tour.lateness > 0
        for index in range(day * state.parts, (day + 1) * state.parts):
            state.cost += routing.drops[index].worth if routing.drops[index].tour == NONE else 0.0
    save_if_best(routing)


@helper
def _loosen_unrouted(routing: Routing, day: int) -> None:
    parts = routing.state[0].parts
    for index in range(day * parts, (day + 1) * parts):
        if routing.drops[index].tour == NONE and routing.drops[index].worth > 0:
            loosen(routing, index)


@helper
def _ruin(fleet: Fleet, routing: Routing, rng: np.random.Generator, day: int, across_days: bool) -> bool:
    """Draw the operators of a move. False if they have made an illegal tour."""
    state, parameters, centers = routing.state[0], routing.parameters, fleet.nearest.shape[2]
    seed, draw = day * state.parts + _draw_place(fleet, routing, rng), 1.0 if across_days else rng.random()
    legal, edited = True, True
    if draw < parameters.relink:
        legal = relink(fleet, routing, rng, seed)
    elif draw < parameters.relink + parameters.exchange_trucks and routing.spares.shape[1] > 1:
        legal = exchange_trucks(fleet, routing, rng, seed)
    else:
        edited = False
    if not legal or (edited and rng.random() >= parameters.ruin_after):
        return legal
    mean = min(parameters.mean_rescheduled if across_days else parameters.mean_removed, 1 + centers / 3)
    # A trip loses one string, which cannot change how a long lone tour passes itself.
    lone_tour = fleet.trucks.shape[1] == 1 and centers > 2 * parameters.longest_string
    if (across_days or lone_tour) and rng.random() < 0.4:
        remove_cluster(fleet, routing, rng, seed, mean)
    else:
        remove_strings(fleet, routing, rng, seed, mean)
    if rng.random() < parameters.subsidy:
        state.subsidised_day = below(rng, len(routing.spares)) if across_days else day
        state.subsidised_kind, state.subsidy = below(rng, routing.spares.shape[1]), math.sqrt(rng.random())
    return True


@helper
def _draw_place(fleet: Fleet, routing: Routing, rng: np.random.Generator) -> int:
    """Among many centers, successive moves keep to one area, whose legs stay in the processor's cache."""
    state, centers = routing.state[0], fleet.nearest.shape[2]
    if state.moves_in_area < 2:
        return 1 + below(rng, centers)
    if state.move % state.moves_in_area == 1:
        state.area = 1 + below(rng, centers)
    return int(fleet.nearest[0, state.area, below(rng, routing.parameters.area)])


@helper
def _recreate(
    fleet: Fleet, routing: Routing, schedules: Schedules, rng: np.random.Generator, day: int, allowance: float
) -> bool:
    """Put the loose drops back; with a `day`, whole centers. False once the move is sure to be refused."""
    state, count = routing.state[0], queue_loose(fleet, routing, rng)
    closed = day if day != NONE and rng.random() < routing.parameters.closed_day else NONE
    for item in range(count if day != NONE else 0):
        place = routing.drops[routing.journal[item].queue].place
        if schedules.centers[place].flexible:
            release(routing, schedules, place)
    close_gaps(fleet, routing)
    mixed = routing.spares.shape[1] > 1
    for item in range(count):
        index = routing.journal[item].queue
        place = routing.drops[index].place
        if day == NONE or not schedules.centers[place].flexible:
            insert_cheapest(fleet, routing, rng, index)
        elif is_released(schedules, place):
            reschedule(fleet, routing, schedules, rng, place, closed)
        change, underload = penalised_change(routing)
        if not mixed and change + state.schedule_change - underload - state.hope > allowance:
            return False
    if mixed:
        refit_trucks(fleet, routing)
    return True


@helper
def _adapt_penalties(routing: Routing) -> None:
    state, parameters = routing.state[0], routing.parameters
    state.fitting += state.misfit <= state.tolerated_misfit or state.misfit_tours <= state.tolerated_tours
    state.punctual += state.late_tours <= state.tolerated_tours
    if state.move % state.adapt_every == 0:
        enough = parameters.feasible_share * state.adapt_every
        factor = parameters.penalty_rise if state.fitting < enough else parameters.penalty_fall
        state.load_penalty = min(max(state.load_penalty * factor, state.least_load_penalty), state.load_price)
        factor = parameters.penalty_rise if state.punctual < enough else parameters.penalty_fall
        state.time_penalty = min(
            max(state.time_penalty * factor, state.least_time_penalty), HIGHEST_TIME_PENALTY
        )
        state.fitting = state.punctual = 0
