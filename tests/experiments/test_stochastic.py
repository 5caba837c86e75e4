from pathlib import Path

import pandas as pd
import pytest

import dairy
from dairy.scenarios.replay import replay, sample_demands
from experiments import run
from experiments.study.running import main as study
from tests.experiments.campaigns import users_file
from tests.experiments.commands import load, logged_runs, on

pytestmark = pytest.mark.usefixtures("workspace")

ONE_ORDER = [on("rule-one-of-everything"), "ga.npop=4", "ga.generations=2", "report=false"]
STOCHASTIC = [*ONE_ORDER, "uncertainty=stochastic", "hydra.run.dir=out"]


def test_a_run_gives_valid_plans_their_replays_and_the_two_stage_values(capsys):
    assert run.main([*STOCHASTIC, "uncertainty.reference_scenarios=10"]) == 0
    result, solved = load("out/result.json"), dairy.read_instance("out/instance.json")
    given, plan = dairy.read_instance("out/given_instance.json"), dairy.read_plan("out/plan.json")
    for each in (plan, dairy.read_plan("out/reference_plan.json")):
        assert dairy.certify(solved, each).cost == pytest.approx(each.cost)
    unseen = replay(given, plan, sample_demands(given, 5000))
    assert result["replay_cost"] == pytest.approx(unseen.mean_cost, rel=0.01)
    assert result["replay_tail_cost"] == pytest.approx(unseen.tail_cost, rel=0.1)
    model = result["stochastic"]["two_stage"]
    assert model["bound"] <= model["plan_on_scenarios"]
    assert model["vss"]["low"] > 0
    assert result["gap"] == pytest.approx(1 - model["replay_cost"] / result["replay_cost"])
    assert (result["reference"]["bound"], result["gap_to_bound"], result["gap_to_best"]) == (None, None, None)
    assert "for its 10 scenarios only" in capsys.readouterr().out
    (logged,) = logged_runs()
    assert logged.data.metrics["replay_cost"] == result["replay_cost"]
    assert logged.data.tags["instance_hash"] != logged.data.tags["source_hash"]


def test_a_spread_of_0_is_an_ordinary_run():
    assert run.main([*STOCHASTIC, "uncertainty.spread=0", "exact=none"]) == 0
    result = load("out/result.json")
    assert [result["cost"], result["replay_cost"], result["replay_tail_cost"]] == pytest.approx([180] * 3)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("uncertainty.scenarios=bad.csv", "bad.csv, row 2, column E (quantity)"),
        ("uncertainty.errors=absent.csv", "absent.csv"),
        ("uncertainty.risk=2", "uncertainty.risk must be"),
        ("exact.start=search", "leave solver, export and start"),
    ],
)
def test_bad_settings_are_refused_before_the_run(override, message, capsys):
    Path("bad.csv").write_text("scenario,day,center,product,quantity\na,2,C1,P1,-1\n")
    assert run.main([*STOCHASTIC, override]) == 2
    assert message in capsys.readouterr().err
    assert not Path("out/plan.json").exists()


def test_a_study_plans_for_each_series_spread_and_shows_the_best_row_of_a_group():
    definition = {
        "overrides": [*ONE_ORDER, "exact=none"],
        "series": {"narrow": []},
        "setting": "uncertainty",
        "values": {"protect 0.7": "fuzzy", "protect 0": "fuzzy", "stochastic": "stochastic"},
        "row_overrides": {
            f"protect {it}": ["uncertainty.direction=protect", f"uncertainty.alpha={it}"] for it in (0.7, 0)
        },
        "best_of": ["protect"],
        "replay": {"samples": 2000, "spread": {"narrow": 0.1}},
    }
    assert study(users_file("study", definition)) == 0
    folder = Path("outputs/studies/mine")
    costs = pd.read_csv(folder / "table.csv")["replay_cost"]
    assert costs[2] <= 1.001 * costs[0] < costs[1]
    assert "protect 0.7" in (shown := (folder / "table.md").read_text())
    assert "protect 0 " not in shown
