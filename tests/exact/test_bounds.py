"""No method and no cut may pass the plain model's optimum, however early it is stopped."""

import itertools
import math
import time

import numpy as np
import pytest

import dairy
from exact.benders.master import BendersMaster, solve_root
from exact.benders.optimality_cuts import DayCuts
from exact.benders.setup_cuts import violated_setup_cuts
from exact.branch_price import master as columns
from exact.branch_price import subproblem as day
from exact.branch_price.master import RouteLp
from exact.branch_price.tree import Tree
from exact.runtime.benders import BendersSolver
from exact.runtime.plain import solve_with_highs
from tests.exact.optima import drawn, draws
from tests.exact.solvers import (
    at_most,
    benders,
    branch_and_price,
    same,
    solved_plainly,
    with_relaxations,
)
from tests.instances import (
    one_of_everything,
    reference_cost,
    stored,
    stored_names,
)


@draws(4, "tiny", "stock")
def test_the_plain_plan_passes_the_checker_at_the_models_objective_and_the_stored_optimum(kind, seed):
    instance, best = drawn(kind, seed)
    reference = solved_plainly(instance)
    if reference.plan is None:
        assert (reference.status, best) == ("infeasible", math.inf)
        assert not dairy.check(instance, dairy.idle_plan(instance)).valid
    else:
        assert dairy.certify(instance, reference.plan).cost == same(reference.bound) == same(best)


@draws(8, "tiny", "tiny with rules", first=9)
def test_branch_and_price_keeps_its_bound_below_the_optimum_at_every_node(kind, seed):
    instance, best = supported_draw(kind, seed)
    state, relaxations, record = with_relaxations(instance)
    lp = RouteLp(relaxations.core, state.data, range(instance.days))
    solve_root(state, lp, 60, 1e-3)
    tree = Tree(lp, lambda: state.cutoff, state.offer, probes=2)
    while not tree.exhausted:
        tree.step(60)
        state.prove(tree.bound, "tree")
        assert at_most(record.bound.value, best)
    if dairy.check(instance, dairy.idle_plan(instance)).valid and not instance.expressions:
        assert record.cost == same(best)


def supported_draw(kind, seed):
    """The next draw that elementary routes support. They lack the clock for a price on duty."""
    cases = (drawn(kind, each) for each in itertools.count(seed))
    return next(
        case for case in cases if dairy.rules_in_use(dairy.fold_prices(case[0])) <= columns.SUPPORTED_RULES
    )


@draws(4, "stock", "tiny with rules", first=18)
def test_decomposition_keeps_its_bound_below_the_optimum(kind, seed):
    instance, best = supported_draw(kind, seed)
    state, relaxations, record = with_relaxations(instance)
    benders(state, relaxations, 5)
    assert at_most(record.bound.value, best)
    assert record.bound.value > 0 or best == 0 or instance.expressions


@draws(9, "tiny", "tiny with rules", first=24)
def test_methods_that_are_cut_short_stay_below_the_optimum(kind, seed, monkeypatch):
    instance, best = supported_draw(kind, seed)
    for module, name in [(columns, "QUICK_BUDGET"), (columns, "FULL_BUDGET"), (day, "FULL_BUDGET")]:
        monkeypatch.setattr(module, name, [0, 1, 3][seed % 3])
    for method in (branch_and_price, benders):
        state, relaxations, record = with_relaxations(instance)
        method(state, relaxations, [0.002, 0.02, 0.1][seed // 3 % 3])
        assert at_most(record.bound.value, best)


@draws(9, "tiny", first=20)
def test_tightening_keeps_the_optimum_and_cuts_at_any_prices_leave_its_plan_standing(kind, seed):
    instance, cost = drawn(kind, seed)
    state, relaxations, record = with_relaxations(instance)
    solve_with_highs(state, relaxations.full)
    assert record.within(0)
    assert record.cost == same(cost)
    assert at_most(state.data.unit_cost_bound(), state.cost)
    if not (state.best and state.data.orders.any()):
        return
    rng, data, supply = np.random.default_rng(seed), state.data, relaxations.supply
    best = state.best.values[: supply.width]

    cuts = DayCuts(supply, data, whole=seed % 2)
    for seconds in (0, 60, 60):
        cuts.add(rng.uniform(-2, 12, data.orders.shape), seconds)
    master = cuts.master(supply)
    held = master.fixed(np.arange(master.width) < supply.width, master.padded(best))
    least_routing = held.solve().values[supply.width :]
    routing = np.zeros(instance.days)
    delivered = np.zeros(data.orders.shape)
    delivered[supply.columns["deliver"].axes] = best[supply.columns["deliver"].at]
    for tour in state.best.tours:
        drops = delivered[tour.day, tour.centers].sum(axis=1)
        routing[tour.day] += tour.empty_cost(data.instance) + tour.carriage(data.instance) @ drops
    assert (least_routing <= routing + 1e-5).all()

    fractional = rng.uniform(0, np.minimum(supply.upper, 50)) * rng.random(supply.width) ** 2
    assert (violated_setup_cuts(supply, data, fractional) @ best <= 1e-5).all()


@pytest.mark.parametrize("seed", [0, 2])
def test_the_cuts_at_a_production_come_near_its_route_lp_where_minimum_loads_bind(seed):
    plant = dairy.Dimensions(days=3, centers=5, vehicles=3, recipes=2, families=2, products=4, lines=2)
    state, relaxations, _ = with_relaxations(dairy.generate(plant, "table3", seed=seed))
    decomposition, supply = BendersMaster(state, relaxations, 60), relaxations.supply
    production = decomposition.branch(60, 1e-4)[-1]
    decomposition.cut_off(production, 60)
    routes = RouteLp(
        supply.fixed(supply.integer, supply.padded(production)), state.data, range(state.instance.days)
    )
    assert decomposition.cheapest.bound == pytest.approx(routes.solve(60), rel=0.01)


def test_a_master_too_hard_for_its_rounds_is_cut_at_its_root_and_not_tried_again(monkeypatch):
    state, relaxations, record = with_relaxations(stored("table3-small-08"))
    solver, rounds = BendersSolver(state, relaxations, 60), []
    solver.first_cuts(60)
    relaxed = record.bound.value

    def finds_nothing(_self, seconds, _gap):
        rounds.append(seconds)
        time.sleep(seconds)
        return []

    monkeypatch.setattr(BendersMaster, "branch", finds_nothing)
    solver.rounds(60, a_round=0.3)
    assert rounds == [0.3]
    assert relaxed < record.bound.value <= reference_cost("table3-small-08")


def test_lines_that_were_too_cheap_for_the_master_count_once_they_are_added():
    state, relaxations, _ = with_relaxations(one_of_everything({"lines.fixed_cost": 0.3}))
    decomposition = BendersMaster(state, relaxations, 60)
    assert not decomposition.has_lines
    without = decomposition.problem.solve().bound
    decomposition.add_lines()
    assert (decomposition.problem.solve().bound - without) * state.units.money == pytest.approx(0.3)


@pytest.mark.parametrize(
    "name", [*stored_names("rule-*"), "balanced-small-04", "table3-small-06", "tangle-07"]
)
def test_branch_and_price_alone_proves_the_stored_optimum(name):
    state, relaxations, record = with_relaxations(stored(name))
    branch_and_price(state, relaxations, 300)
    assert record.close("").status == "optimal"
    assert record.cost == pytest.approx(reference_cost(name), abs=1e-3)


@pytest.mark.parametrize(("name", "cores"), [("balanced-small-05", 2), ("table3-small-07", 1)])
def test_decomposition_alone_brackets_the_stored_optimum(name, cores):
    state, relaxations, record = with_relaxations(stored(name))
    state.cores = cores
    benders(state, relaxations, 60)
    best = reference_cost(name)
    assert 0.97 * best < record.bound.value <= best + 1e-3
    assert best - 1e-3 <= record.cost < 1.03 * best
