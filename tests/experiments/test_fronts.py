"""Runs with several objectives."""

import contextlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dairy
import evo
import exact
from experiments import compare, run
from experiments.comparison.attainment import surfaces
from experiments.pipeline import solve
from experiments.runs.front_numbers import front_numbers, loss
from experiments.tracking.store import open_store
from experiments.tune.running import main as tune
from tests.experiments.campaigns import users_file
from tests.experiments.commands import PATIENCE, QUICK, load, logged_runs
from tests.instances import one_of_everything

FRONT = [*QUICK, "ga=nsga2", "ga.npop=12", "size=medium", "rules=co2", "objectives=[co2,cost]"]


@pytest.fixture(scope="module")
def swept(new_workspace):
    with contextlib.chdir(folder := new_workspace()):
        assert run.main(["-m", *FRONT, "ga.generations=12,0", "hydra.sweep.dir=sweep"]) == 0
    return folder


def test_each_point_has_a_checked_plan_and_the_first_is_the_runs_plan(swept):
    instance = dairy.read_instance((folder := swept / "sweep/0") / "instance.json")
    table = pd.read_csv(folder / "front.csv")
    assert list(table) == ["cost", "co2", "plan"]
    assert len(table) == load(folder / "result.json")["front_size"] > 1
    for cost, co2, path in table.itertuples(index=False):
        verdict = dairy.check(instance, dairy.read_plan(folder / path))
        assert (verdict.valid, verdict.cost, verdict.expressions["co2"]) == pytest.approx((True, cost, co2))
    assert load(folder / table["plan"][0]) == load(folder / "plan.json")
    assert table["co2"].is_monotonic_decreasing


def test_mlflow_has_the_hypervolume_its_curve_and_the_front_and_compare_takes_more_as_better(
    swept, monkeypatch
):
    monkeypatch.chdir(swept)
    long, short = (load(f"sweep/{job}/result.json") for job in "01")
    assert short["hypervolume_gap_to_best"] >= 1 - short["hypervolume"] / long["hypervolume"] - 1e-9 > 0
    client, run_id = open_store(), long["mlflow_run_id"]
    metrics = client.get_run(run_id).data.metrics
    assert metrics["search.hypervolume"] == pytest.approx(metrics["hypervolume"]) == long["hypervolume"]
    assert {item.path for item in client.list_artifacts(run_id)} >= {"front.csv", "front.png"}
    assert logged_runs(sweeps=True)[0].data.tags["best"] == "ga.generations=12"
    monkeypatch.setattr("experiments.comparison.drawing.NAMES", {})  # The other curves have their own tests.
    assert compare.main(["--metric", "hypervolume", "--out", "out", "--formats", "png"]) == 0
    assert pd.read_csv("out/groups.csv").set_index("group")["mean_rank"]["ga.generations=12"] == 1
    assert Path("out/attainment/1.png").exists()


def test_the_reference_gives_a_front_a_gap_and_a_bound(tmp_path, monkeypatch):
    monkeypatch.setattr("exact.fronts.LEVELS", {1: 2})
    variant, reference = evo.NSGA2(npop=8, generations=1), exact.Plain(time_limit=PATIENCE)
    solution = solve(one_of_everything(), variant, reference, objectives=["cost", "made"], folder=tmp_path)
    assert solution.reference_front.values[0].tolist() == pytest.approx([180, 100])
    assert 1 > solution.result["hypervolume_gap_to_bound"] >= solution.result["hypervolume_gap"] >= 0
    assert pd.read_csv(tmp_path / "reference_front.csv")["proven"].all()


def test_a_reference_with_only_the_idle_plan_gives_a_front_no_gap():
    instance = dairy.generate("medium", "balanced")
    solution = solve(
        instance, evo.NSGA2(npop=8, generations=1), exact.Plain(time_limit=1e-3), objectives=["cost", "made"]
    )
    assert "idle plan" in solution.result["gap_note"]
    assert [solution.result[key] for key in ("hypervolume_gap", "igd_plus", "epsilon")] == [None] * 3


def test_a_cut_is_the_most_that_the_extra_cost_buys():
    values = np.array([[100, 50], [101, 45], [104, 40], [200, 0]], float)
    numbers = front_numbers(dairy.Front(("cost", "co2"), (), values, (200, 50)), None, None, None)
    assert list(numbers["cuts"]["co2"].values()) == pytest.approx([0.1, 0.1, 0.2])
    assert loss(numbers) == 200 * 50 - (99 * 5 + 96 * 5)


def test_the_attainment_surfaces_are_those_of_any_run_half_of_them_and_all():
    found = surfaces([np.array([[step, step]], float) for step in (1, 2, 3)])
    assert [surface.tolist() for surface in found] == [[[1, 1]], [[2, 2]], [[3, 3]]]


def test_a_tuning_scores_the_volume_that_a_front_leaves_open(workspace):
    content = {
        "overrides": ["ga=nsga2", "profile=balanced", "objectives=[cost,made]"],
        "budget": {"evaluations": 16},
        "space": {"ga.npop": [8]},
        "trials": 1,
        "training": {"instance_seeds": [1], "seeds": [1]},
        "test": {},
    }
    assert tune(users_file("tune", content)) == 0
    variant = evo.NSGA2(npop=8, evaluations=16, generations=None, stall=None)
    alone = solve(dairy.generate("small", "balanced", 1), variant, seed=1, objectives=["cost", "made"])
    (trial,) = load("outputs/tuning/mine/trials.json")["trials"]
    assert trial["costs"] == [pytest.approx(loss(alone.result))]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("objectives=[cost,co3]", "'co3' is unknown"),
        ("objectives=[cost,co2,co2]", "'co2' is repeated"),
        ("objectives=cost", "must be a list"),
        ("ga=paper", "ga=nsga2"),
    ],
)
def test_bad_objectives_are_refused_before_any_work(overrides, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run.main([*FRONT, overrides]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
