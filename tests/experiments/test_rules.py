"""The keys `rules` and `fields`, and keys that nothing reads."""

import pytest

import dairy
from experiments import run
from experiments.config.hydra_app import parse
from experiments.config.settings import read_settings
from tests.experiments.commands import QUICK, logged_runs, on

ONE_ORDER = [*QUICK, on("rule-one-of-everything")]
"""It costs 180 to make and ship its 100 units."""


def settings(*overrides):
    return read_settings(parse(argv=list(overrides)).compose())


def test_a_field_is_swept_with_its_change_in_cost_and_no_value_is_called_the_best(workspace):
    assert run.main(["-m", *ONE_ORDER, "+fields.products.unit_cost=1,1.9"]) == 0
    changes = {
        it.data.params["fields.products.unit_cost"]: it.data.metrics["cost_change"] for it in logged_runs()
    }
    assert changes == pytest.approx({"1": 0, "1.9": 0.5})
    assert not logged_runs(sweeps=True)[0].data.tags["best"]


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
