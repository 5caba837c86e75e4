"""The period decomposition and its trees, against HiGHS on the same MILP."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import dairy
from exact.core import clock
from exact.core.matrix import set_options
from exact.dantzig_wolfe.column_generation import PeriodDecomposition
from exact.dantzig_wolfe.master import RestrictedMaster
from exact.dantzig_wolfe.pricing import DayTree
from tests.exact.optima import KINDS
from tests.exact.solvers import at_most, with_relaxations

PLANT = dairy.Dimensions(days=4, centers=5, vehicles=2, recipes=3, families=3, products=5, lines=3)


def with_lines(instance):
    return with_relaxations(instance)[1].lines


def bounds_of(problem, seconds):
    bounds = []
    PeriodDecomposition(problem, lambda bound, _: bounds.append(bound), seconds).solve()
    return bounds


def priced_day(problem, seed):
    """A day, random prices that make some of its goods pay, and its least cost by HiGHS."""
    rng, master = np.random.default_rng(seed), RestrictedMaster(problem)
    day = master.days[seed % len(master.days)]
    duals = master.relax(60).duals * rng.uniform(0.8, 1.5, len(master.linking))
    cost = master.reduced_costs(duals)[day.columns]
    others = np.setdiff1d(np.arange(problem.width), day.columns)
    own_rows = np.flatnonzero(abs(problem.rows[:, others]).sum(axis=1) == 0)
    alone = replace(problem.part(own_rows, day.columns), cost=cost)
    return day, cost, alone.solve(mip_rel_gap=0).bound


@pytest.mark.parametrize("seed", range(3))
def test_a_days_tree_is_below_its_optimum_at_every_node_and_ends_at_it(seed):
    day, cost, least = priced_day(with_lines(dairy.generate(PLANT, "balanced", seed=seed)), seed)
    tree, other = DayTree(day, cost, 0.01), DayTree(day, cost / 2 + abs(cost) / 100, 0.01)
    while not tree.exhausted:
        tree.search(1)
        other.search(1)  # Trees at several prices share the day's LP.
        assert tree.bound <= least + 1e-4
    assert tree.bound == pytest.approx(least, abs=0.011)
    assert tree.incumbent == pytest.approx(least, abs=0.011)


@pytest.mark.parametrize("solved", [0, 1, 3])
def test_a_node_whose_lp_fails_keeps_its_parents_bound(solved):
    day, cost, least = priced_day(with_lines(dairy.generate(PLANT, "balanced", seed=0)), 0)
    tree = DayTree(day, cost, 0.01)
    tree.search(solved)
    set_options(day._highs, simplex_iteration_limit=0)
    tree.search(1000)
    assert tree.exhausted
    assert tree.bound <= least < tree.incumbent - 1


@pytest.mark.parametrize(("kind", "first"), [("mixed", 0), ("mixed with rules", 10)])
def test_no_bound_passes_the_optimum_under_any_rule_however_soon_it_stops(kind, first, monkeypatch):
    monkeypatch.setattr(clock, "now", itertools.count().__next__)
    bounded = 0
    for seed in range(first, first + 9):
        problem = with_lines(KINDS[kind](seed))
        best, bounds = problem.solve().bound, bounds_of(problem, [5, 12, 10_000][seed % 3])
        assert all(at_most(bound, best) for bound in bounds)
        bounded += any(bound > best / 2 for bound in bounds)
    assert bounded >= 4


@pytest.mark.parametrize(("seed", "cores"), [(0, 1), (4, 2)])
def test_the_bound_rises_from_the_relaxation_to_the_cheapest_mix_of_whole_days(seed, cores):
    problem, bounds = with_lines(dairy.generate(PLANT, "balanced", seed=seed)), []
    decomposition = PeriodDecomposition(problem, lambda bound, _: bounds.append(bound), 600, cores)
    decomposition.solve()
    rows = len(decomposition._master.linking)
    cheapest_mix, _ = decomposition._master.solve(np.zeros(rows), np.full(rows, 1e4))
    assert 1.01 * problem.relaxed().solve().bound < max(bounds) <= cheapest_mix < 1.005 * max(bounds)


def test_prices_at_which_the_rest_is_unbounded_prove_nothing():
    problem = with_lines(dairy.generate(PLANT, "balanced"))
    master = RestrictedMaster(problem.with_amounts(np.array([-1.0])))
    assert master.without_production(np.zeros(len(master.linking))) == -math.inf
