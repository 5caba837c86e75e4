"""Simulated annealing over layouts, with every move judged exactly by the linear program."""

import math
from typing import NamedTuple

import numpy as np

from dairy.instance import Floats, Ints
from dairy.support.jit import helper, kernel
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.layouts import BEST, CURRENT, DRAFT, Layouts, close_draft, keep_as_best
from evo.memetic.data.records import Records
from evo.memetic.data.sequences import below, nearby_day
from evo.memetic.data.tables import Dispatch, Plant, Usage
from evo.memetic.lots.estimate import Estimator, estimate
from evo.memetic.lots.moves import DROP, move_lots
from evo.memetic.quantities.lot_updates import update_lots
from evo.memetic.quantities.route_updates import update_routes
from evo.memetic.quantities.usage import count_lots, count_routes
from evo.memetic.search.charges import Charges, lots_charge, routes_charge, sizes_charge
from evo.memetic.simplex.dual import reoptimise
from evo.memetic.simplex.journal import set_cost
from evo.memetic.simplex.program import Program
from evo.memetic.simplex.restart import conclude, solve_afresh
from evo.memetic.stops.links import move_stops
from evo.memetic.stops.routes import drop_empty_trips
from evo.memetic.stops.trips import move_trips
from evo.memetic.stops.visits import borrow, move_visits
from evo.memetic.stops.walks import walk

_ANOTHER_EDIT = 0.3
"""The chance that a move goes on with a further edit."""
_ANOTHER_DAY = 0.4
_WORK_A_CELL, _WORK_A_TRIAL = 1.0, 150.0
"""The estimate can be wrong, so the program spends as long on the moves that it refuses as it takes."""
BORROW, WALK, LINK, TRIPS, VISITS = range(DROP + 1, DROP + 6)
"""The moves of stops, in the order of `Moves`."""


class Workspace(NamedTuple):
    """All that the kernel works with."""

    plant: Plant
    fleet: Fleet
    dispatch: Dispatch
    lp: Program
    layouts: Layouts
    slacks: Records
    usage: Usage
    estimator: Estimator
    charges: Charges
    weights: Floats
    """Those of `Moves`, added up."""
    repeats: bool
    """Whether some truck may make several trips, or some center take several visits."""


class Pass(NamedTuple):
    """A stretch of annealing at one temperature. With no moves, it tries the draft as it stands."""

    moves: int
    temperature: float
    route_share: float
    lot_days: Ints
    route_days: Ints
    allowance: float = 0.0
    """How much dearer than the current layout a draft may be, on top of what the temperature allows."""
    afresh: bool = False
    """Whether to solve from the basis alone, as after loading one."""
    work: float = math.inf
    """The pass ends early once the program has done this much, or has paused."""
    margin: float = math.inf
    """A move of lots is refused unseen if its `estimate` is this much too dear."""


@kernel
def anneal(workspace: Workspace, rng: np.random.Generator, job: Pass) -> int:
    """Returns the number of drafts that were accepted."""
    accepted, state = 0, workspace.lp.state[0]
    last_work = state.work + job.work
    estimated, rough, credit = math.inf, math.inf, 0.0
    for number in range(job.moves + 1):
        if number and (state.work > last_work or state.paused):
            break
        if number:
            _draw_move(workspace, rng, job)
            allowance = -job.temperature * math.log(1.0 - rng.random())
        else:
            _set_penalties(workspace.lp, workspace.slacks)
            allowance = job.allowance
        if job.margin < math.inf:
            rough = estimate(workspace.plant, workspace.estimator, workspace.layouts.lots[DRAFT])
            credit += _WORK_A_CELL * workspace.estimator.goods.size
        keep = job.margin == math.inf or not number or rough - estimated <= allowance + job.margin
        if keep or credit > 0:
            was_refused, before = not keep, state.work
            keep = _try_draft(workspace, allowance, job.afresh and not number, not number)
            credit -= was_refused * (state.work - before + _WORK_A_TRIAL)
        else:
            close_draft(workspace.layouts, False)
        accepted, estimated = accepted + keep, rough if keep else estimated
    return accepted


@helper
def _draw_move(workspace: Workspace, rng: np.random.Generator, job: Pass) -> None:
    """One edit, or a few on the same days: a lot may pay only with a route, and a drop only with a move."""
    layouts = workspace.layouts
    on_routes = rng.random() < job.route_share
    days = job.route_days if on_routes else job.lot_days
    day = days[below(rng, len(days))]
    while True:
        if on_routes:
            _move_routes(workspace, rng, day)
        else:
            move_lots(workspace.plant, layouts, rng, day, _draw(workspace.weights, rng, 0, DROP))
        if rng.random() > _ANOTHER_EDIT:
            return
        if rng.random() < _ANOTHER_DAY:
            day = nearby_day(rng, day, len(layouts.days))
            on_routes ^= rng.random() < job.route_share / 2


@helper
def _move_routes(workspace: Workspace, rng: np.random.Generator, day: int) -> None:
    fleet, layouts = workspace.fleet, workspace.layouts
    layouts.days[day].routes_edited = True
    move, routes = _draw(workspace.weights, rng, BORROW, VISITS), layouts.stops[DRAFT, day]
    if move == BORROW:
        borrow(layouts, rng, day)
    elif move == WALK:
        walk(fleet, routes, day, rng)
    elif move == LINK:
        move_stops(fleet, routes, day, layouts.buffers[0], rng)
    elif move == TRIPS:
        move_trips(fleet, routes, day, layouts.buffers[0], rng)
    else:
        move_visits(fleet, layouts, rng, day)


@helper
def _draw(weights: Floats, rng: np.random.Generator, first: int, last: int) -> int:
    start = weights[first - 1] if first else 0.0
    draw = start + rng.random() * (weights[last] - start)
    while first < last and draw >= weights[first]:
        first += 1
    return first


@helper
def _set_penalties(lp: Program, slacks: Records) -> None:
    for at in range(len(slacks)):
        set_cost(lp, slacks[at].column, slacks[at].penalty)


@helper
def _try_draft(workspace: Workspace, allowance: float, afresh: bool, patient: bool) -> bool:
    layouts, lp = workspace.layouts, workspace.lp
    fixed = _update_program(workspace)
    cost = math.inf
    if fixed < math.inf and afresh:
        cost = fixed + solve_afresh(lp)
    elif fixed < math.inf and lp.state[0].noted:
        cost = fixed + reoptimise(lp, layouts.costs[CURRENT] + allowance - fixed, patient)
    elif fixed + lp.state[0].objective <= layouts.costs[CURRENT] + allowance:
        cost = fixed + lp.state[0].objective
    if cost < math.inf and len(workspace.charges.sizes):
        cost += sizes_charge(workspace.charges, lp)
        cost = cost if afresh or cost <= layouts.costs[CURRENT] + allowance else math.inf
    keep = cost < math.inf or (lp.state[0].paused and allowance == math.inf)
    conclude(lp, keep)
    close_draft(layouts, keep)
    if keep:
        layouts.costs[CURRENT] = cost
        if cost < layouts.costs[BEST] and not lp.state[0].paused and _is_valid(lp, workspace.slacks):
            keep_as_best(layouts)
    return keep


@helper
def _update_program(workspace: Workspace) -> float:
    """Returns the draft's costs that quantities do not change."""
    layouts, lp, fixed = workspace.layouts, workspace.lp, 0.0
    usage, counts = workspace.usage, len(workspace.usage.entries) > 0
    for number in range(len(layouts.days)):
        day = layouts.days[number]
        if day.lots_edited:
            before, after = layouts.lots[CURRENT, number], layouts.lots[DRAFT, number]
            day.draft_lots_cost = update_lots(workspace.plant, lp, number, before, after)
            day.draft_lots_cost += lots_charge(workspace.charges, number, after)
            if counts and day.draft_lots_cost < math.inf:
                count_lots(usage, workspace.plant, lp, number, before, -1.0)
                count_lots(usage, workspace.plant, lp, number, after, 1.0)
        if day.routes_edited:
            before, after = layouts.stops[CURRENT, number], layouts.stops[DRAFT, number]
            if workspace.repeats:
                drop_empty_trips(after)
            day.draft_routes_cost = update_routes(
                workspace.fleet, workspace.dispatch, usage.distances, lp, number, before, after
            )
            day.draft_routes_cost += routes_charge(workspace.charges, number, after)
            if counts and day.draft_routes_cost < math.inf:
                count_routes(usage, workspace.fleet, lp, number, before, after, -1.0)
                count_routes(usage, workspace.fleet, lp, number, after, before, 1.0)
        fixed += day.draft_lots_cost + day.draft_routes_cost
        if fixed == math.inf:
            break
    return fixed


@helper
def _is_valid(lp: Program, slacks: Records) -> bool:
    most = 0.0
    for at in range(len(slacks)):
        most = max(most, lp.variables[slacks[at].column].value)
    return most <= lp.state[0].primal_tolerance
