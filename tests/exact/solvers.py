"""The worker's methods in this process, which saves each test an interpreter's start."""

import functools
import math

import pytest

import dairy
import exact
from exact.core import clock
from exact.core.scaling import Units
from exact.core.state import SolverState
from exact.model.relaxations import Relaxations
from exact.reference import BestSoFar
from exact.runtime.benders import BendersSolver
from exact.runtime.lagrangian import LagrangianSolver
from exact.runtime.plain import solve_plain
from exact.runtime.process import WorkerTask
from exact.runtime.rounds import solve_in_rounds
from exact.runtime.schedule import run_schedule
from exact.runtime.strategy import BENDERS, LAGRANGIAN, Methods, solve_by_all_means


def state_for(instance, seconds=300, start=None):
    """The solver's state, and the record that it reports to, which raises if a bound is above a plan."""
    record = BestSoFar(Units.suited_to(instance).noise)
    state = SolverState(instance, clock.now() + seconds, record.add, start=start)
    state.strict = True
    return state, record


def benders(state, relaxations, seconds):
    run_schedule(BENDERS, BendersSolver(state, relaxations, seconds), seconds)


def lagrangian(state, seconds):
    run_schedule(LAGRANGIAN, LagrangianSolver(state), seconds)


def branch_and_price(state, relaxations, seconds):
    methods = Methods(state)
    methods.relaxations = relaxations
    methods.branch_and_price(seconds)


def with_relaxations(instance, seconds=300, start=None):
    state, record = state_for(instance, seconds, start)
    relaxations = Relaxations(state.data)
    state.set_core(relaxations.core)
    return state, relaxations, record


def solved_plainly(instance):
    state, record = state_for(instance)
    solve_plain(state, "highs")
    return record.close("")


def optimum(instance):
    """By the plain model; infinite if there is no plan."""
    reference = solved_plainly(instance)
    assert reference.status in ("optimal", "infeasible")
    return math.inf if reference.cost is None else reference.cost


def same(cost):
    return pytest.approx(cost, rel=2e-6, abs=1e-4)


def at_most(bound, cost):
    return bound <= cost * (1 + 1e-6) + 1e-5


def in_rounds(instance, plain=False, seconds=60, start=None):
    """What `exact.solve` does, but in this process."""
    record, settings = BestSoFar(Units.suited_to(instance).noise), exact.Plain() if plain else exact.Highs()
    method = functools.partial(solve_plain, solver="highs") if plain else solve_by_all_means
    if dairy.check(instance, idle := dairy.idle_plan(instance)).valid:
        record.add(idle)
    if start:
        record.add(start)
    task = WorkerTask(dairy.snap_limits(instance), settings, start, 1)
    return record.close(solve_in_rounds(task, method, clock.now() + seconds, record.add))
