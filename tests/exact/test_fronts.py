"""The exact front and the bound set."""

import math

import numpy as np
import pytest

import dairy
import exact
from exact import fronts, solving
from tests.exact.solvers import in_rounds, optimum, same
from tests.instances import one_of_everything, stored


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch):
    monkeypatch.setattr(solving, "solve", lambda instance, start, **_: in_rounds(instance, start=start))


def two_trucks():
    """An order of 100, a cheap truck that emits 60 and a dear one that emits 12. Each unit made emits 0.1."""
    instance = dairy.with_fields(stored("limit-carbon-cap-takes-the-clean-truck"), {"constraints": []})
    terms = [*instance.expression("co2").terms, dairy.Term("made", 0.1)]
    return dairy.with_rules(instance, [dairy.Expression("co2", tuple(terms))])


def least_within(instance, **levels):
    limits = [{"expression": name, "max": level} for name, level in levels.items()]
    return optimum(dairy.with_rules(instance, [], limits))


def test_the_front_runs_to_the_cleanest_plan_and_each_point_is_the_cheapest_within_its_level():
    front = exact.solve_front(two_trucks(), ["co2", "cost"])
    assert (front.objectives, front.method) == (("cost", "co2"), "epsilon-constraint")
    assert all(point.proven for point in front.points)
    assert [front.points[at].values[1] for at in (0, -1)] == same([70, 0])
    for point in front.points[1:]:
        assert point.values[0] == same(least_within(two_trucks(), co2=point.levels[0]))
    assert 2 < len(front.plans) < len(front.points)


def test_of_equally_cheap_plans_the_one_that_is_better_in_the_other_objective_is_taken():
    instance = dairy.with_fields(two_trucks(), {"vehicles.fixed_cost": 30})
    for dirty in instance.vehicles.name:
        ruled = dairy.with_rules(instance, [{"name": "smoke", "terms": [{"of": "km", "vehicle": dirty}]}])
        (point,) = exact.solve_front(ruled, ["cost", "smoke"], levels=[999]).points
        assert (point.proven, point.values[1]) == (True, 0)


def test_a_level_that_no_plan_meets_is_proven_empty():
    instance = dairy.with_rules(two_trucks(), [], [{"expression": "short", "max": 0}])
    points = exact.solve_front(instance, ["cost", "co2"], levels=[5, 30, 1]).points
    assert [(point.levels, point.proven, point.plan is None) for point in points] == [
        ((5,), True, True),
        ((30,), True, False),
        ((1,), True, True),
    ]
    assert points[0].bound == math.inf


def test_three_objectives_take_a_pair_of_levels():
    (point,) = exact.solve_front(two_trucks(), ["cost", "co2", "made"], levels=[(30, 50)]).points
    assert point.proven
    assert point.values[0] == same(least_within(two_trucks(), co2=30, made=50))


@pytest.mark.parametrize(("most_arcs", "method"), [(0, "prices"), (600, "epsilon-constraint")])
@pytest.mark.parametrize("others", [["co2"], ["co2", "short"]], ids=["two", "three"])
def test_the_bound_set_is_at_least_as_good_as_any_plan(others, most_arcs, method, monkeypatch):
    monkeypatch.setattr(fronts, "FEW_ARCS", most_arcs)
    monkeypatch.setattr(fronts, "LEVELS", {1: 4, 2: 2})
    instance, objectives = two_trucks(), ["cost", *others]
    front = exact.solve_front(instance, objectives)
    assert front.method == method
    for level in (0, 15, 21, 40, 66, 99):
        plan = in_rounds(dairy.with_rules(instance, [], [{"expression": "co2", "max": level}])).plan
        values = np.array(list(dairy.expression_values(instance, plan, objectives).values()))
        assert (front.bound_set <= values + 1e-3).all(axis=1).any()
    assert front.bound_set[:, 0].min() == same(optimum(instance))
    assert front.least_cost([0, 999][: len(others)]) > 1.3 * optimum(instance)


def test_objectives_that_never_conflict_give_one_plan():
    assert len(exact.solve_front(one_of_everything(), ["cost", "waste"]).plans) == 1


def test_an_interruption_returns_the_points_so_far():
    front = exact.solve_front(two_trucks(), ["cost", "co2"], interrupted=lambda: True)
    assert [point.levels for point in front.points] == [(math.inf,)]


@pytest.mark.parametrize(
    ("objectives", "levels", "cause"),
    [
        (["cost", "c02"], None, "c02"),
        (["cost"], None, "needs an expression"),
        *(
            (["cost", "co2"], [level], "levels: .* from 0 up for each of: co2")
            for level in (-1, "9", (1, 2), math.nan)
        ),
    ],
)
def test_bad_objectives_and_levels_are_named(objectives, levels, cause):
    with pytest.raises(dairy.InputError, match=cause):
        exact.solve_front(two_trucks(), objectives, levels=levels)
