"""What the kernels predict, against the checker and against HiGHS."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import optimize, sparse

import dairy
from evo.memetic.data.context import OutOfTimeError
from evo.memetic.search import annealer
from tests.evo.memetic.states import RULED, constructed, plan_of
from tests.instances import mixed_instances, stored, tiny_instances


def optimum_by_highs(program):
    variables, entries = program.variables, program.by_column
    matrix = sparse.csc_array((entries.value, entries["index"], [*variables.start, len(entries)]))
    bounds = np.c_[variables.low, variables.high]
    return optimize.linprog(variables.cost, A_eq=matrix, b_eq=np.zeros(matrix.shape[0]), bounds=bounds).fun


@settings(max_examples=60)
@given(tiny_instances(most=4) | mixed_instances(most=4) | RULED)
def test_after_each_move_the_predicted_cost_is_the_checkers(instance):
    state = constructed(instance)
    for _ in range(20):
        state.anneal(1, 300.0, 0.5, range(instance.days))
        if state.valid:
            verdict = dairy.check(instance, plan_of(state))
            assert verdict.valid
            assert verdict.cost == pytest.approx(state.cost, rel=1e-9, abs=1e-5)


@settings(max_examples=40)
@given(tiny_instances(most=4) | mixed_instances(most=4) | RULED)
def test_quantities_are_optimal_for_the_layout(instance):
    state = constructed(instance)
    for _ in range(3):
        state.anneal(50, 300.0, 0.5, range(instance.days))
        objective = state.model.program.state[0].objective
        assert objective == pytest.approx(optimum_by_highs(state.model.program), rel=1e-7, abs=1e-5)


@pytest.mark.parametrize("name", ["balanced-large-01", "table3-large-01", "tangle-03"])
def test_errors_do_not_gather_over_a_long_walk(name):
    state = constructed(stored(name))
    state.anneal(20_000, 0.3 * state.temperature_scale(), 0.5, range(state.instance.days))
    objective = state.model.program.state[0].objective
    assert objective == pytest.approx(optimum_by_highs(state.model.program), rel=1e-8)
    genome = state.genome()
    assert plan_of(state, genome).cost == pytest.approx(genome.cost, rel=1e-9)


def test_hidden_columns_come_back():
    state = constructed(stored("balanced-medium-01"))
    with state.lots_only():
        state.anneal(3000, 0.2 * state.temperature_scale(), 0.0, range(state.instance.days))
    objective = state.model.program.state[0].objective
    assert objective == pytest.approx(optimum_by_highs(state.model.program), rel=1e-8)


def test_a_refused_layout_changes_nothing():
    state = constructed(stored("balanced-small-08"))
    state.return_to_best()
    before = plan_of(state)
    assert not state.offer(state.context.idle.lots, state.stops)
    assert plan_of(state) == before


def test_a_pivot_reads_every_variable_that_can_move_and_not_all_others():
    state = constructed(stored("table3-large-01"))
    state.anneal(3000, 0.3 * state.temperature_scale(), 0.5, range(state.instance.days))
    program = state.model.program
    listed = np.concatenate([program.by_row.twin[row.start : row.end] for row in program.rows])
    assert sorted(listed) == np.flatnonzero(program.by_column.listed).tolist()
    variables = program.variables
    can_move = np.repeat(variables.low < variables.high, variables.end - variables.start)
    assert program.by_column.listed[can_move].all()
    assert program.by_column.listed[~can_move].mean() < 0.5


def test_a_pass_ends_once_its_work_is_spent(monkeypatch):
    def work_of_a_pass(allowed):
        state = constructed(stored("table3-large-01"))
        before = state.model.program.state[0].work
        monkeypatch.setattr(annealer, "_WORK_A_MOVE", allowed)
        state.anneal(5000, 0.3 * state.temperature_scale(), 0.5, range(state.instance.days))
        monkeypatch.undo()
        return state.model.program.state[0].work - before

    unlimited = work_of_a_pass(math.inf)
    assert unlimited / 10 <= work_of_a_pass(unlimited / 10 / 5000) < unlimited / 5


def test_routes_and_batches_below_their_minimum_are_cancelled():
    state = constructed(stored("balanced-medium-01"))
    state.return_to_best()
    trips = np.count_nonzero(state.stops[:, :, 0])
    lots = state.lots.copy()
    lots[0, :, 0] = 0
    state.offer(lots, state.stops, math.inf)
    assert not state.valid  # The first trucks have nothing to carry.
    state.cancel_undersized()
    assert 0 < len(plan_of(state).routes) < trips


@pytest.mark.parametrize("profile", ["balanced", "table3"])
def test_a_plant_of_many_products_starts_from_a_valid_plan_that_beats_idling(profile):
    shape = dairy.Dimensions(centers=30, products=24, families=6, recipes=6, lines=8, vehicles=10, days=10)
    instance = dairy.generate(shape, profile)
    state = constructed(instance)
    assert plan_of(state, state.genome()).cost < 0.99 * dairy.idle_plan(instance).cost


def test_a_long_solve_pauses_and_goes_on_to_the_same_optimum_unless_it_is_interrupted(monkeypatch):
    state = constructed(stored("balanced-large-01"))
    genome, looks = replace(state.genome(), basis=state.context.idle.basis), []
    monkeypatch.setattr(annealer, "_WORK_BETWEEN_PAUSES", 0)
    monkeypatch.setattr(state.context, "must_stop", lambda: looks.append(1))
    state.load(genome)
    assert looks
    assert state.genome().cost == pytest.approx(genome.cost)
    monkeypatch.setattr(state.context, "must_stop", lambda: True)
    with pytest.raises(OutOfTimeError):
        state.load(genome)
