"""Simulated annealing over layouts, with every move priced exactly by the program."""

import math
from typing import NamedTuple

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper, kernel
from evo.memetic.data.layouts import BEST, CURRENT, DRAFT, Layouts, close_draft, keep_as_best
from evo.memetic.data.records import Records
from evo.memetic.data.sequences import below, copy_all
from evo.memetic.data.tables import Dispatch, Fleet, Plant
from evo.memetic.lots.moves import move_lots, nearby_day
from evo.memetic.quantities.updates import price_lots, price_routes
from evo.memetic.routing.moves import borrow_route, move_stops
from evo.memetic.simplex.dual import reoptimise
from evo.memetic.simplex.journal import set_cost
from evo.memetic.simplex.program import Program
from evo.memetic.simplex.restart import conclude, solve_afresh


class Bench(NamedTuple):
    """All that the kernels work with."""

    plant: Plant
    fleet: Fleet
    dispatch: Dispatch
    lp: Program
    layouts: Layouts
    excuses: Records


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
    """The pass ends early once the program has done this much."""


@kernel
def anneal(bench: Bench, rng: np.random.Generator, job: Pass) -> int:
    """Returns the number of drafts that were accepted."""
    accepted, state = 0, bench.lp.state[0]
    last_work = state.work + job.work
    for number in range(job.moves + 1):
        if state.work > last_work:
            break
        if number:
            _draw_move(bench, rng, job)
            allowance = -job.temperature * math.log(1.0 - rng.random())
        else:
            _set_penalties(bench.lp, bench.excuses)
            allowance = job.allowance
        accepted += _try_draft(bench, allowance, job.afresh and not number)
    return accepted


@helper
def _draw_move(bench: Bench, rng: np.random.Generator, job: Pass) -> None:
    """One edit, or a few on the same days: a lot may pay only with a route, and a drop only with a move."""
    layouts = bench.layouts
    on_routes = rng.random() < job.route_share
    days = job.route_days if on_routes else job.lot_days
    at = below(rng, len(days))
    day = days[at]
    while True:
        layouts.days[day].routes_edited |= on_routes
        if not on_routes:
            move_lots(bench.plant, layouts, rng, day)
        elif rng.random() < 0.08:
            _borrow(layouts, rng, day)
        else:
            move_stops(bench.fleet, layouts.stops[DRAFT, day], layouts.hands[0], rng)
        if rng.random() > 0.3:
            return
        if rng.random() < 0.4:
            day = nearby_day(rng, day, len(layouts.days))
            on_routes ^= rng.random() < job.route_share / 2


@helper
def _borrow(layouts: Layouts, rng: np.random.Generator, day: int) -> None:
    """Take a route, or all routes, from another day."""
    models = layouts.stops[CURRENT, below(rng, len(layouts.days))]
    if rng.random() < 0.15:
        copy_all(models, layouts.stops[DRAFT, day])
    else:
        vehicle = below(rng, len(models))
        borrow_route(layouts.stops[DRAFT, day], models[vehicle], vehicle)


@helper
def _set_penalties(lp: Program, excuses: Records) -> None:
    for at in range(len(excuses)):
        set_cost(lp, excuses[at].column, excuses[at].penalty)


@helper
def _try_draft(bench: Bench, allowance: float, afresh: bool) -> bool:
    layouts, lp = bench.layouts, bench.lp
    fixed = _price_draft(bench)
    cost = math.inf
    if fixed < math.inf and afresh:
        cost = fixed + solve_afresh(lp)
    elif fixed < math.inf and lp.state[0].noted:
        cost = fixed + reoptimise(lp, layouts.costs[CURRENT] + allowance - fixed)
    elif fixed + lp.state[0].objective <= layouts.costs[CURRENT] + allowance:
        cost = fixed + lp.state[0].objective
    keep = cost < math.inf
    conclude(lp, keep)
    close_draft(layouts, keep)
    if keep:
        layouts.costs[CURRENT] = cost
        if cost < layouts.costs[BEST] and _is_valid(lp, bench.excuses):
            keep_as_best(layouts)
    return keep


@helper
def _price_draft(bench: Bench) -> float:
    layouts, fixed = bench.layouts, 0.0
    for number in range(len(layouts.days)):
        day = layouts.days[number]
        if day.lots_edited:
            before, after = layouts.lots[CURRENT, number], layouts.lots[DRAFT, number]
            day.draft_lots_cost = price_lots(bench.plant, bench.lp, number, before, after)
        if day.routes_edited:
            before, after = layouts.stops[CURRENT, number], layouts.stops[DRAFT, number]
            day.draft_routes_cost = price_routes(bench.fleet, bench.dispatch, bench.lp, number, before, after)
        fixed += day.draft_lots_cost + day.draft_routes_cost
    return fixed


@helper
def _is_valid(lp: Program, excuses: Records) -> bool:
    excused = 0.0
    for at in range(len(excuses)):
        excused = max(excused, lp.variables[excuses[at].column].value)
    return excused <= lp.state[0].primal_tolerance
