"""The recombination of pooled routes."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

import dairy
import evo
from evo.memetic.data.fleet import fleet_of
from evo.memetic.data.parameters import Partitioning
from evo.memetic.data.sequences import as_lists, from_lists
from evo.memetic.genetic.set_partitioning import partition, suits
from tests.evo.memetic.states import on_a_road

CROSSED = [[1], [2, 4], [3, 5]]


def road(changes=None):
    fields = {"vehicles.max_load": [10, 20, 20]}
    return on_a_road([-50, -10, -11, 10, 11], vehicles=3, changes=fields | (changes or {}))


def partitioned(instance, routes, halt=lambda: False):
    stops, loads = from_lists([CROSSED], (1, 3, 8))[0], np.array([0.0, 10, 10, 10, 10, 10])
    return as_lists(partition(fleet_of(instance), 0, loads, stops, routes, halt, Partitioning())[None])[0]


def test_the_cheapest_routes_that_fit_the_trucks_are_chosen():
    every = [route for size in (1, 2, 3) for route in itertools.combinations(range(1, 6), size)]
    small, *large = partitioned(road(), every)
    assert (small, sorted(large)) == ([2], [[1, 3], [4, 5]])


def test_a_truck_gets_no_center_that_it_cannot_serve():
    serves = np.ones((3, 5))
    serves[0, 1:] = 0
    small, *large = partitioned(road({"vehicles.serves": serves}), [(2,), (1, 3), (2, 3), (4, 5)])
    assert (small, sorted(large)) == ([1], [[2, 3], [4, 5]])


@pytest.mark.parametrize("halted", [False, True])
def test_without_a_better_choice_the_routes_stay(halted):
    assert partitioned(road(), [(4, 5)], lambda: halted) == CROSSED


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, True),
        ({"vehicles.max_load": 20}, False),
        ({"centers.closes_minute": 600}, False),
        ({"vehicles.max_trips": 2}, False),
        ({"centers.max_visits": 2}, False),
    ],
)
def test_it_declines_rules_that_it_does_not_price(changes, expected):
    assert suits(fleet_of(road(changes)), 0, from_lists([CROSSED], (1, 3, 8))[0], Partitioning()) is expected


def test_a_search_that_partitions_resumes_exactly(tmp_path):
    rng = np.random.default_rng(0)
    changes = {"vehicles.max_load": [20] * 7 + [30] * 7, "vehicles.fixed_cost": [10] * 7 + [40] * 7}
    instance = on_a_road(rng.integers(-99, 99, 32), vehicles=14, changes=changes)
    variant = evo.Memetic(
        generations=10, time_limit=None, stall=None, effort=1, rerouting=1, steps={"children": False}
    )
    unbroken = evo.solve(instance, variant)
    assert unbroken.details["steps"]["partitioning"]["calls"] == 2
    assert dairy.check(instance, unbroken.plan).costs.shortage == 0
    rows, checkpoint = [], tmp_path / "checkpoint.json"
    evo.solve(
        instance, variant, checkpoint=checkpoint, observer=rows.append, interrupted=lambda: len(rows) > 3
    )
    resumed = evo.solve(instance, variant, checkpoint=checkpoint)
    assert resumed.plan == unbroken.plan
    assert [row["mean"] for row in resumed.history] == [row["mean"] for row in unbroken.history]


@pytest.mark.parametrize("user_first", [True, False])
def test_it_and_a_users_own_highs_work_whatever_their_threads(user_first):
    def users_solve():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 3)
        highs.minimize(highs.addIntegral(lb=1.5))
        return highs.getObjectiveValue()

    def both():
        before = users_solve() if user_first else 2
        return before, partitioned(road(), [(2, 3), (4, 5)]) != CROSSED, users_solve()

    with ThreadPoolExecutor(1) as new_thread:
        assert new_thread.submit(both).result() == (2, True, 2)
