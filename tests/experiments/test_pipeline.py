import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import dairy
import evo
import exact
from experiments import run
from experiments.console.summary import print_summary
from experiments.pipeline import Solution, solve
from tests.experiments.commands import load, on
from tests.instances import one_of_everything, stored, stored_names

GA = evo.PaperGA(generations=3, npop=6)


@pytest.fixture(scope="module")
def solved():
    """Optimum 180, which the search finds."""
    return solve(one_of_everything(), GA)


def reference(plan, bound, status="time_limit"):
    return exact.Reference(status, plan, bound, seconds=1.0, bound_method="a test")


def dearer(solved):
    """A valid plan between the optimum and the idle plan: it makes ten units too many."""
    (lot,) = solved.plan.lots
    plan = replace(solved.plan, lots=(replace(lot, quantity=lot.quantity + 10),))
    return dairy.certify(solved.instance, plan)


def test_the_pipeline_imports_neither_hydra_nor_mlflow():
    code = "import sys, experiments.pipeline; print({'hydra', 'mlflow', 'omegaconf'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_gaps_follow_their_definitions(solved):
    instance = solved.instance
    idle = dairy.idle_plan(instance)
    lost = Solution(instance, replace(solved.search, plan=idle), reference(solved.plan, 150)).result
    assert lost["gap"] == pytest.approx((idle.cost - 180) / idle.cost)
    assert lost["improvement"] == pytest.approx((180 - idle.cost) / 180)
    assert lost["gap_to_bound"] == pytest.approx((idle.cost - 150) / idle.cost)
    assert lost["saving_gap"] == pytest.approx(1)
    half = reference(dearer(solved), 150)
    won = Solution(instance, solved.search, half).result
    assert won["gap"] == pytest.approx((180 - half.cost) / 180)
    assert won["gap"] < 0 < won["improvement"]


def test_there_is_no_gap_to_an_unproven_idle_plan(solved, capsys):
    solution = replace(solved, reference=reference(dairy.idle_plan(solved.instance), 90))
    assert [solution.result[key] for key in ("gap", "improvement", "saving_gap")] == [None] * 3
    assert solution.result["gap_to_bound"] == pytest.approx(0.5)
    print_summary(solution.result, Path("run"))
    assert "only the idle plan" in capsys.readouterr().out


def test_a_proven_idle_plan_has_a_gap():
    solution = solve(stored("rule-below-minimum-load"), GA)
    idle = dairy.idle_plan(solution.instance)
    result = replace(solution, reference=reference(idle, idle.cost, "optimal")).result
    assert (result["gap"], result["gap_note"]) == (0, None)


@pytest.mark.parametrize(("status", "bound", "marked"), [("optimal", 180, False), ("time_limit", 150, True)])
def test_the_summary_marks_a_gap_to_an_unproven_plan(status, bound, marked, solved, capsys):
    print_summary(replace(solved, reference=reference(solved.plan, bound, status)).result, Path("run"))
    printed = capsys.readouterr().out
    assert ("0.00%*" in printed) == ("not proven optimal" in printed) == marked


def test_the_planner_gets_the_cheaper_plan(solved, monkeypatch, tmp_path):
    monkeypatch.setattr(evo, "solve", lambda *_, **__: replace(solved.search, plan=dearer(solved)))
    monkeypatch.setattr(exact, "solve", lambda *_, **__: reference(solved.plan, 150))
    assert solve(solved.instance, GA, exact.Highs()).plan.cost > 180
    answer = solve(solved.instance, GA, exact.Highs(), keep_cheaper=True, folder=tmp_path)
    assert load(tmp_path / "plan.json")["cost"] == answer.plan.cost == pytest.approx(180)
    assert answer.search.details["source"] == "reference"


def test_whole_units_state_their_cost():
    instance = one_of_everything({"centers.demand": [[[0]], [[99.5]]]})
    free, whole = solve(instance, GA), solve(instance, GA, whole_units=True)
    assert [lot.quantity for lot in whole.plan.lots] == [99]
    assert whole.search.details["cost_of_whole_units"] == pytest.approx(whole.plan.cost - free.plan.cost)
    assert whole.result["best_known"]["cost"] == free.plan.cost


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "nothing to run"),
        ({"reference": exact.Highs(start="search")}, "needs a search"),
        ({"reference": exact.Highs(), "whole_units": True}, "needs a GA"),
        ({"variant": GA, "reference": exact.Highs(), "cores": 0}, "cores"),
    ],
)
def test_arguments_that_do_not_fit_are_refused(arguments, cause):
    with pytest.raises(dairy.InputError, match=cause):
        solve(one_of_everything(), **arguments)


def test_a_declined_rule_ends_the_command_before_any_work(tmp_path, monkeypatch, capsys):
    name = stored_names("road-*")[0]
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(exact, "solve", lambda *_, **__: pytest.fail("the reference has started"))
    with pytest.raises(dairy.InputError, match="ga=memetic") as refusal:
        solve(stored(name), GA, exact.Highs(), cores=2, folder="run")
    assert run.main([on(name)]) == 2
    assert str(refusal.value) in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_the_result_has_the_costs_and_measures_of_the_road():
    roads = {"roads.km": [[0, 30], [40, 0]], "roads.minutes": [[0, 20], [25, 0]], "vehicles.minute_cost": 2}
    plan = solve(one_of_everything(), GA).plan
    on_roads, plain = (
        Solution(instance, reference=reference(plan, 0)).result
        for instance in (one_of_everything(roads), one_of_everything())
    )
    assert [on_roads[key] for key in ("trips", "km", "duty_minutes")] == [1, 70, 45]
    assert on_roads["components"]["driver"] == on_roads["cost"] - plain["cost"] == 90
    assert [plain[key] for key in ("trips", "km", "duty_minutes")] == [1, None, None]


def test_no_demand_divides_nothing_by_zero():
    solution = solve(stored("rule-no-demand"), GA)
    result = replace(solution, reference=reference(solution.plan, 0, "optimal")).result
    assert [result[key] for key in ("cost", "gap", "improvement", "gap_to_bound")] == [0, 0, 0, 0]


def test_a_reference_without_a_plan_still_gives_its_bound(solved):
    result = replace(solved, reference=reference(None, 90, "no_plan")).result
    assert (result["gap"], result["gap_to_bound"]) == (None, pytest.approx(0.5))
    assert "no plan" in result["gap_note"]


def test_the_cost_is_the_checkers_and_not_the_solvers(solved):
    boasting = replace(solved.search, plan=replace(solved.plan, cost=1))
    assert Solution(solved.instance, boasting).result["cost"] == pytest.approx(180)


def test_a_plan_that_breaks_a_rule_is_no_solution(solved):
    with pytest.raises(dairy.BrokenPlanError):
        Solution(solved.instance, replace(solved.search, plan=replace(solved.plan, lots=())))


@pytest.mark.parametrize("claim", [reference(None, 180.01), reference(None, None, "infeasible")])
def test_a_plan_below_the_bound_fails_loudly_and_is_kept(claim, monkeypatch, tmp_path):
    monkeypatch.setattr(exact, "solve", lambda *_, **__: claim)
    with pytest.raises(exact.WrongBoundError, match="a checked plan costs 180"):
        solve(one_of_everything(), GA, exact.Highs(), folder=tmp_path)
    assert load(tmp_path / "plan.json")["cost"] == pytest.approx(180)
    assert load(tmp_path / "result.json")["reference"] is None


def test_relaxed_demand_is_solved_and_its_penalty_stands_beside_the_cost():
    uncertainty = dairy.Uncertainty(alpha=0.5, tolerance=(0.1, 0.2, 0.3), gamma=2)
    solution = solve(one_of_everything(), GA, uncertainty=uncertainty)
    assert solution.instance.centers.demand.sum() == pytest.approx(90)
    assert solution.result["penalty"] == pytest.approx(20)
    assert solution.result["objective"] == pytest.approx(solution.plan.cost + 20)
