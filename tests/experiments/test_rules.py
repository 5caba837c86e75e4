"""The keys `rules` and `fields`, and keys that nothing reads."""

from pathlib import Path

import pytest
import yaml

import dairy
import evo
import exact
from experiments import run
from experiments.config.hydra_app import parse
from experiments.config.settings import read_settings
from experiments.pipeline import solve
from experiments.rerun.running import main as rerun
from tests.experiments.commands import QUICK, load, logged_runs, on
from tests.instances import one_of_everything

ONE_ORDER = [*QUICK, on("rule-one-of-everything")]
"""It costs 180 to make and ship its 100 units."""


def own_rules(**content):
    Path("rules").mkdir(exist_ok=True)
    Path("rules/mine.yaml").write_text(yaml.safe_dump(content))
    return "rules=mine"


def settings(*overrides):
    return read_settings(parse(argv=list(overrides)).compose())


def test_a_users_rules_are_swept_with_their_change_in_cost_and_each_expression_is_a_metric(workspace):
    own_rules(expressions=[{"name": "milk (l)", "price": 0.1, "terms": [{"of": "made", "weight": 2}]}])
    assert run.main(["-m", *ONE_ORDER, "rules=none,mine", "hydra.sweep.dir=sweep"]) == 0
    assert [load(f"sweep/{job}/result.json")["expressions"] for job in "01"] == [{}, {"milk (l)": 200}]
    metrics = {logged.data.params["rules"]: logged.data.metrics for logged in logged_runs()}
    assert (metrics["mine"]["expressions.milk _l_"], metrics["mine"]["components.priced"]) == (200, 20)
    assert metrics["mine"]["cost_change"] == pytest.approx(20 / 180)
    assert len({logged.data.tags["source_hash"] for logged in logged_runs()}) == 1
    assert Path("sweep/1/code/configs/rules/mine.yaml").exists()


def test_a_field_is_swept_with_its_change_in_cost_and_no_value_is_called_the_best(workspace):
    assert run.main(["-m", *ONE_ORDER, "+fields.products.unit_cost=1,1.9"]) == 0
    changes = {
        it.data.params["fields.products.unit_cost"]: it.data.metrics["cost_change"] for it in logged_runs()
    }
    assert changes == pytest.approx({"1": 0, "1.9": 0.5})
    assert not logged_runs(sweeps=True)[0].data.tags["best"]


def test_a_rerun_adds_the_rules_once(workspace):
    rules = own_rules(constraints=[{"expression": "made", "max": 500, "excess_cost": 1}])
    assert run.main([*ONE_ORDER, rules, "+fields.vehicles.max_load=60", "hydra.run.dir=first"]) == 0
    assert rerun(["first", "--out", "again"]) == 0
    assert load("again/instance.json") == load("first/instance.json")
    assert len(load("again/instance.json")["constraints"]) == 1


def test_co2_gives_an_instance_distances_which_keeps_its_fingerprint_otherwise():
    plain, counted = (settings("instance=kalleh", *rules).instance for rules in ([], ["rules=co2"]))
    assert dairy.fingerprint(plain) == dairy.fingerprint(dairy.load_instance("kalleh"))
    assert counted.roads.km.any()
    assert not plain.roads.km.any()
    assert settings(
        "profile=balanced", "+fields.vehicles.cost_per_km=1", "ga=memetic"
    ).instance.roads.km.any()
    assert (
        settings("instance=kalleh", "rules=co2", "rules.price=0.1", "ga=none").instance.expressions[0].price
        == 0.1
    )


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ("+carbon_tax=5", "carbon_tax: nothing reads"),
        ("+vehicles.max_load=5", "did you mean +fields.vehicles.max_load"),
        ("+sead=5", "'seed'"),
        ("+rules.constraint=[]", "rules.constraint: nothing reads"),
        ("+mine.rate=0.5 ga.pmut=${mine.rate}", None),
        ("+label=a hydra.run.dir=${label}", None),
        ("+tracking.tags.label=a rules=co2 instance=kalleh", None),
    ],
)
def test_an_added_key_that_nothing_reads_gets_a_warning(overrides, expected):
    warnings = settings(*overrides.split()).warnings
    assert [expected in warning for warning in warnings] == [True] * bool(expected)


@pytest.mark.parametrize(
    ("override", "expected"),
    [
        ("+fields.vehicles.max_lode=5", ["fields", "max_lode", "max_load"]),
        ("+fields.vehicles.max_load=-5", ["fields", "vehicles.max_load"]),
        ("+fields=5", ["fields", "dictionary"]),
        ("+rules.constraints=[{expression:lorries,max:1}]", ["rules", "constraints[0]", "lorries"]),
        ("rules=carbon", ["rules", "co2"]),
    ],
)
def test_a_bad_field_or_rule_is_refused_with_its_place(override, expected, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run.main([override]) == 2
    message = capsys.readouterr().err
    assert all(text in message for text in expected), message
    assert not list(tmp_path.iterdir())


def test_no_plan_exits_with_1_and_names_the_constraint(workspace, capsys):
    rules = own_rules(constraints=[{"expression": "delivered", "min": 150}])
    assert run.main([*ONE_ORDER, rules, "+typo=1", "hydra.run.dir=run"]) == 1
    message = capsys.readouterr().err
    assert all(text in message for text in ("delivered", "50", "typo: nothing reads")), message
    assert "infeasible" not in message
    assert "Traceback" not in message
    assert not Path("run/result.json").exists()


def test_no_plan_is_called_infeasible_once_the_reference_proves_it(monkeypatch):
    instance = dairy.with_rules(one_of_everything(), constraints=[{"expression": "delivered", "min": 150}])
    monkeypatch.setattr(exact, "solve", lambda *_, **__: exact.Reference("infeasible", None, None, 1.0, ""))
    with pytest.raises(dairy.NoPlanError, match="infeasible") as caught:
        solve(instance, evo.PaperGA(generations=1, npop=4), exact.Plain())
    assert [use.excess for use in caught.value.unmet] == [pytest.approx(50)]
