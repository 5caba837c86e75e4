"""What the kernels predict, against the checker and against HiGHS."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import optimize, sparse

import dairy
from dairy.evaluation.costs import transport_cost
from evo.memetic.data.layouts import CURRENT
from evo.memetic.data.sequences import as_lists
from evo.memetic.genetic.construction import construct
from evo.memetic.genetic.mutation import Resizer
from evo.memetic.routing.rerouting import reroute
from evo.memetic.search import state as workbench
from evo.memetic.search.local_search import Improver
from evo.memetic.search.state import Workbench
from evo.stopping import Budget, Limits
from tests.instances import stored, tiny_instances


def constructed(instance):
    bench = Workbench(instance, np.random.default_rng(0))
    improver = Improver(bench, Budget(Limits(generations=1)), effort=10, rerouting=1)
    bench.load(bench.idle)
    construct(improver, Resizer(bench))
    return bench, improver


def optimum_by_highs(program):
    variables, entries = program.variables, program.by_column
    matrix = sparse.csc_array((entries.value, entries["index"], [*variables.start, len(entries)]))
    bounds = np.c_[variables.low, variables.high]
    return optimize.linprog(variables.cost, A_eq=matrix, b_eq=np.zeros(matrix.shape[0]), bounds=bounds).fun


@settings(max_examples=60)
@given(tiny_instances(most=4))
def test_after_each_move_the_predicted_cost_is_the_checkers(instance):
    bench, _ = constructed(instance)
    for _ in range(40):
        bench.anneal(1, 300.0, 0.5, range(instance.days))
        if bench.valid:
            assert bench.plan().cost == pytest.approx(bench.cost, rel=1e-9, abs=1e-5)


@settings(max_examples=40)
@given(tiny_instances(most=4))
def test_quantities_are_optimal_for_the_layout(instance):
    bench, _ = constructed(instance)
    for _ in range(3):
        bench.anneal(50, 300.0, 0.5, range(instance.days))
        objective = bench.model.program.state[0].objective
        assert objective == pytest.approx(optimum_by_highs(bench.model.program), rel=1e-7, abs=1e-5)


@pytest.mark.parametrize("name", ["balanced-large-01", "table3-large-01", "tangle-03"])
def test_errors_do_not_gather_over_a_long_walk(name):
    bench, _ = constructed(stored(name))
    bench.anneal(20_000, 0.3 * bench.stake(), 0.5, range(bench.instance.days))
    objective = bench.model.program.state[0].objective
    assert objective == pytest.approx(optimum_by_highs(bench.model.program), rel=1e-8)
    genome = bench.genome()
    assert bench.plan_of(genome).cost == pytest.approx(genome.cost, rel=1e-9)


def test_hidden_columns_come_back():
    bench, _ = constructed(stored("balanced-medium-01"))
    with bench.lots_only():
        bench.anneal(3000, 0.2 * bench.stake(), 0.0, range(bench.instance.days))
    objective = bench.model.program.state[0].objective
    assert objective == pytest.approx(optimum_by_highs(bench.model.program), rel=1e-8)


def test_a_refused_layout_changes_nothing():
    bench, _ = constructed(stored("balanced-small-08"))
    bench.return_to_best()
    before = bench.plan()
    assert not bench.offer(bench.idle.lots, bench.stops)
    assert bench.plan() == before


@settings(max_examples=40)
@given(tiny_instances(most=6))
def test_after_each_routing_move_the_predicted_cost_is_the_checkers(instance):
    bench, improver = constructed(instance)
    goods = instance.centers.demand[0] + 1
    improver.router.routes_for(goods, bench.idle.stops[0], 8, 0.3)
    routing, sizes = improver.router.routing, goods.sum(axis=1)
    for _ in range(25):
        reroute(bench.model.fleet, routing, bench.rng, 1, math.inf)
        routes = as_lists(routing.routes)[CURRENT]
        visited = [place for route in routes for place in route]
        assert len(visited) == len(set(visited))
        for vehicle, route in enumerate(routes):
            stops = tuple(dairy.Stop(instance.centers.name[at - 1], {"P1": sizes[at - 1]}) for at in route)
            driven = transport_cost(instance, dairy.Route(1, instance.vehicles.name[vehicle], stops))
            expected = driven + instance.vehicles.fixed_cost[vehicle] if route else 0
            predicted = routing.trucks.cost[vehicle] + routing.drops.worth[route].sum()
            assert predicted == pytest.approx(expected, abs=1e-6)


def test_a_pivot_reads_every_variable_that_can_move_and_not_all_others():
    bench, _ = constructed(stored("table3-large-01"))
    bench.anneal(3000, 0.3 * bench.stake(), 0.5, range(bench.instance.days))
    program = bench.model.program
    listed = np.concatenate([program.by_row.twin[row.start : row.end] for row in program.rows])
    assert sorted(listed) == np.flatnonzero(program.by_column.listed).tolist()
    variables = program.variables
    can_move = np.repeat(variables.low < variables.high, variables.end - variables.start)
    assert program.by_column.listed[can_move].all()
    assert program.by_column.listed[~can_move].mean() < 0.5


def test_a_pass_ends_once_its_work_is_spent(monkeypatch):
    def work_of_a_pass(allowed):
        bench, _ = constructed(stored("table3-large-01"))
        before = bench.model.program.state[0].work
        monkeypatch.setattr(workbench, "_WORK_A_MOVE", allowed)
        bench.anneal(5000, 0.3 * bench.stake(), 0.5, range(bench.instance.days))
        monkeypatch.undo()
        return bench.model.program.state[0].work - before

    unlimited = work_of_a_pass(math.inf)
    assert unlimited / 10 <= work_of_a_pass(unlimited / 10 / 5000) < unlimited / 5


def test_routes_and_batches_below_their_minimum_are_cancelled():
    bench, _ = constructed(stored("balanced-medium-01"))
    bench.return_to_best()
    trips = np.count_nonzero(bench.stops[:, :, 0])
    lots = bench.lots.copy()
    lots[0, :, 0] = 0
    bench.offer(lots, bench.stops, math.inf)
    assert not bench.valid  # The first trucks have nothing to carry.
    bench.cancel_undersized()
    assert 0 < len(bench.plan().routes) < trips


@pytest.mark.parametrize("profile", ["balanced", "table3"])
def test_a_plant_of_many_products_starts_from_a_valid_plan_that_beats_idling(profile):
    shape = dairy.Dimensions(centers=30, products=24, families=6, recipes=6, lines=8, vehicles=10, days=10)
    instance = dairy.generate(shape, profile)
    bench, _ = constructed(instance)
    assert bench.plan_of(bench.genome()).cost < 0.99 * dairy.idle_plan(instance).cost
