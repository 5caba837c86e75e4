"""Several objectives: the archive, the front that a search returns, and NSGA-II."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import dairy
import evo
from dairy.evaluation.fronts import nondominated
from evo import archive
from tests.evo.searches import configured, killed_and_resumed, whole_course
from tests.instances import FOLDER, one_of_everything, stored

PLANT = dairy.with_distances(stored("balanced-medium-01"), ["km"])
SHORT = evo.NSGA2(npop=12, generations=6)
TWO = ["cost", "km"]


@pytest.mark.parametrize("survival", ["nsga2", "nsga3", "spea2"])
@pytest.mark.parametrize("objectives", [["km", "cost"], ["cost", "km", "age"]])
def test_a_front_holds_checked_plans_that_do_not_dominate_each_other(survival, objectives):
    variant = configured("ga=nsga2", f"ga/survival={survival}", "ga.npop=10", "ga.generations=5")
    result = evo.solve(PLANT, variant, objectives=objectives)
    front = result.front
    assert front.objectives[:2] == ("cost", "km")
    assert result.plan == front.plans[0]
    assert len(front.plans) > 2
    for plan, values in zip(front.plans, front.values, strict=True):
        assert dairy.check(PLANT, plan).valid
        assert list(dairy.expression_values(PLANT, plan, front.objectives).values()) == pytest.approx(values)
        assert (front.values <= values).all(axis=1).sum() == 1
        assert (values < front.reference_point).all()
    curve = [row["hypervolume"] for row in result.history]
    assert curve == sorted(curve)
    assert curve[0] < curve[-1] == pytest.approx(front.hypervolume)
    assert result.history[-1]["front_size"] == len(front.plans)


def test_a_seed_repeats_also_after_a_kill(tmp_path):
    unbroken = evo.solve(PLANT, SHORT, objectives=TWO)
    resumed = killed_and_resumed(PLANT, SHORT, tmp_path / "saved", 3, objectives=TWO)
    assert whole_course(resumed) == whole_course(unbroken)
    assert resumed.front.plans == unbroken.front.plans
    assert "another list of objectives" in evo.checkpoint.obstacle(tmp_path / "saved", PLANT, SHORT)


def test_objectives_that_never_conflict_give_one_plan_and_a_stall():
    variant = replace(SHORT, generations=50, stall=3)
    result = evo.solve(one_of_everything(), variant, objectives=["cost", "short"])
    assert (result.front.values.tolist(), result.stop_reason) == ([[180, 0]], "stall")


def test_a_gain_in_hypervolume_alone_ends_a_stall():
    result = evo.solve(PLANT, replace(SHORT, generations=40, stall=1), objectives=TWO)
    steps = np.diff([[row["best"], row["hypervolume"]] for row in result.history], axis=0)
    assert (steps[:-1, 1] > 0).all()
    assert (steps[:-1, 0] == 0).any()


def test_a_front_keeps_the_hard_constraints():
    instance = dairy.with_rules(PLANT, constraints=[{"expression": "delivered", "min": 1000}])
    front = evo.solve(instance, SHORT, objectives=TWO).front
    assert all(plan.routes for plan in front.plans)


@pytest.mark.parametrize(
    ("objectives", "variant", "message"),
    [
        (["cost", "co2"], SHORT, "'co2' is unknown"),
        (["cost", "km", "km"], SHORT, "'km' is repeated"),
        (["km"], SHORT, "must be cost"),
        (["cost", "km", "age", "waste"], SHORT, "at most 3"),
        ("cost", SHORT, "must be a list"),
        (TWO, evo.PaperGA(), "PaperGA searches for one objective only; use ga=memetic or ga=nsga2"),
    ],
)
def test_wrong_objectives_are_refused_by_name(objectives, variant, message):
    with pytest.raises(dairy.InputError, match=message):
        evo.solve(PLANT, variant, objectives=objectives)


def test_rounding_errors_are_no_trade_off():
    values = np.array([[5, 1], [100, 2], [5 - 1e-12, 1 + 1e-12], [1, 7], [1, 8], [1e12, 0]])
    assert nondominated(values).tolist() == [3, 0, 5]


def test_a_full_archive_drops_the_members_that_add_least(monkeypatch):
    monkeypatch.setattr(archive, "MOST_MEMBERS", 3)
    kept = archive.Archive((10, 10))
    points = [(1, 9.99), (2, 5), (2.1, 4.9), (8, 1)]
    kept.update([evo.Individual(None, point[0], 0.0, point) for point in points])
    kept.update([evo.Individual(None, 0, 0.5, (0, 0))])
    assert [member.objectives for member in kept.members] == [(1, 9.99), (2, 5), (8, 1)]


def test_the_measures_of_a_front_against_another():
    front = dairy.Front(("cost", "km"), (), np.array([[2.0, 60], [6, 20]]), (10, 100))
    assert front.hypervolume == 8 * 40 + 4 * 40
    assert front.measures_against(front.values) == {"hypervolume_gap": 0, "igd_plus": 0, "epsilon": 0}
    better = front.measures_against([[2, 20]])
    assert better == pytest.approx({"hypervolume_gap": 0.25, "igd_plus": 0.4, "epsilon": 0.4})


def test_the_reference_point_is_beyond_every_known_front():
    with (FOLDER / "fronts.csv").open() as file:
        for row in csv.DictReader(file):
            cost, level = dairy.reference_point(stored(row["instance"]), ["cost", row["expression"]])
            assert float(row["cost"]) < cost
            assert float(row["max"]) < level
    # The idle plan costs 10 here, and breaks a constraint that costs 100 to keep.
    assert dairy.reference_point(stored("limit-no-waste"), ["cost"])[0] > 100
