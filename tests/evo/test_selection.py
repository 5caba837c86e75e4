import math
from functools import partial

import numpy as np
import pytest

from evo import Individual
from evo.selection import keep_best, keep_best_children, rank, replace_parents, roulette, tournament, uniform

BY_COST = [roulette, rank, tournament]


def shares(select, costs, count=6000):
    picked = select(np.array(costs, dtype=float), count, np.random.default_rng(0))
    assert len(picked) == count
    return np.bincount(picked, minlength=len(costs)) / count


@pytest.mark.parametrize("select", BY_COST)
def test_the_cheapest_is_favoured_and_the_dearest_keeps_a_chance(select):
    dear, cheap, middle = shares(select, [100, 1, 10], 60_000)
    assert cheap > middle > dear > 0


@pytest.mark.parametrize("select", [*BY_COST, uniform])
@pytest.mark.parametrize("cost", [0, 7, math.inf])
def test_equal_costs_have_equal_chances(select, cost):
    assert shares(select, [cost] * 3) == pytest.approx(1 / 3, abs=0.03)


@pytest.mark.parametrize("select", BY_COST)
def test_a_large_constant_does_not_flatten_the_chances(select):
    assert shares(select, [1e9 + 1, 1e9 + 10, 1e9 + 100]) == pytest.approx(shares(select, [1, 10, 100]))


@pytest.mark.parametrize("select", BY_COST)
def test_an_individual_with_no_valid_plan_is_the_least_likely(select):
    assert shares(select, [5, math.inf, 5]).argmin() == 1


@pytest.mark.parametrize("select", [*BY_COST, uniform])
def test_no_parents_may_be_asked_for(select):
    assert len(select(np.array([1.0, 2.0]), 0, np.random.default_rng(0))) == 0


def test_the_best_survive_and_parents_win_ties():
    parents, children = [Individual("a", 2), Individual("b", 9)], [Individual("c", 2), Individual("d", 1)]
    assert [member.genome for member in keep_best(parents, children, 3)] == ["d", "a", "c"]


@pytest.mark.parametrize(
    ("survive", "children", "survivors"),
    [
        (keep_best_children, [7, 5, 6, 8], [5, 6, 7]),
        (partial(keep_best_children, elite=1), [7, 5, 6, 8], [1, 5, 6]),
        (keep_best_children, [7], [1, 2, 7]),
        (replace_parents, [7, 8, 6, 5], [7, 8, 6]),
        (replace_parents, [7], [7, 1, 9]),
    ],
)
def test_survival_without_elitism_keeps_parents_only_to_fill_up(survive, children, survivors):
    parents, young = ([Individual(None, cost) for cost in costs] for costs in ([2, 1, 9], children))
    assert [member.cost for member in survive(parents, young, 3)] == survivors
