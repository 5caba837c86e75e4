"""The memetic GA's search for a whole front."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import dairy
import evo
from evo.memetic.fronts.targets import random_charge
from tests.evo.searches import killed_and_resumed
from tests.evo.toy import course
from tests.instances import FOLDER, one_of_everything, stored

PLANT = stored("front-01")
SHORT = evo.Memetic(
    time_limit=None, generations=12, effort=20, rerouting=2, front={"first_stage": 0.25, "episode": 0.002}
)


@pytest.mark.parametrize(
    ("objectives", "settings"),
    [
        (["cost", "age"], {}),
        (["cost", "co2", "age"], {}),
        (["cost", "co2"], {"steps": {"children": False}}),  # As for a plant too large for the joint program.
    ],
)
def test_the_archive_has_the_values_that_the_checker_finds(objectives, settings):
    result = evo.solve(PLANT, replace(SHORT, **settings), objectives=objectives)
    assert len(result.front.plans) > 8
    assert result.history[-1]["hypervolume"] == pytest.approx(result.front.hypervolume)
    assert result.history[-1]["best"] == pytest.approx(result.plan.cost)
    assert all(result.details["steps"][step]["gain"] > 0 for step in ("filling", "priced_cooling"))


def test_the_front_is_near_the_exact_one_and_never_beats_it():
    front = evo.solve(PLANT, replace(SHORT, generations=30), objectives=["cost", "age"]).front
    with (FOLDER / "fronts.csv").open() as file:
        rows = [
            it for it in csv.DictReader(file) if (it["instance"], it["expression"]) == ("front-01", "age")
        ]
    ratios = [
        front.values[front.values[:, 1] <= float(it["max"]), 0].min() / float(it["cost"]) for it in rows
    ]
    assert min(ratios) > 1 - 1e-6
    assert np.mean(ratios) < 1.03


@pytest.mark.parametrize("generation", [2, 8])
def test_a_seed_repeats_after_a_kill_in_either_stage_and_on_more_workers(generation, tmp_path):
    options = {"objectives": ["cost", "co2"], "seed": 3}
    unbroken = evo.solve(PLANT, replace(SHORT, workers=2), **options)
    resumed = killed_and_resumed(PLANT, SHORT, tmp_path / "saved", generation, **options)
    assert course(resumed) == course(unbroken)
    assert resumed.front.plans == unbroken.front.plans


def test_objectives_that_never_conflict_give_one_plan_and_a_stall():
    result = evo.solve(one_of_everything(), replace(SHORT, stall=6), objectives=["cost", "short"])
    assert (result.front.values.tolist(), result.stop_reason) == ([[180, 0]], "stall")
    assert "priced_children" in result.details["steps"]


def test_a_front_keeps_the_hard_constraints():
    instance = dairy.with_rules(PLANT, constraints=[{"expression": "delivered", "min": 1500}])
    front = evo.solve(instance, SHORT, objectives=["cost", "age"]).front
    delivered = [dairy.expression_values(instance, plan, ["delivered"])["delivered"] for plan in front.plans]
    assert 1500 - 1e-4 <= min(delivered) < 1700


def test_a_cap_reaches_a_point_that_no_price_does():
    front, rng = np.array([[100.0, 10], [160, 5], [200, 0]]), np.random.default_rng(0)
    priced, capped = (
        {int(random_charge(front, with_caps, rng)[0].on(front).argmin()) for _ in range(60)}
        for with_caps in (False, True)
    )
    assert priced == {0, 2}
    assert 1 in capped
