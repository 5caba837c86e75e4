"""The shipped suites, and runs that are measured against their records."""

from pathlib import Path

import pytest

import dairy
import evo
from dairy.io.files import read_json
from experiments import run, suites
from experiments.config.hydra_app import parse
from experiments.config.settings import read_settings
from experiments.console.summary import print_summary
from experiments.pipeline import solve
from experiments.runs.best_known import BestKnown
from experiments.sweeps.campaign import Campaign
from tests.experiments.commands import QUICK, load
from tests.instances import one_of_everything

SIZES = {"paper": 30, "balanced": 14, "regional": 2}


def jobs(*overrides):
    command = parse(argv=["-m", *overrides])
    return command.grid(command.compose_root())


@pytest.mark.parametrize("suite", SIZES)
def test_the_checker_confirms_each_best_known_cost_and_no_bound_is_above_it(suite):
    names = suites.members(suite)
    assert len(names) == SIZES[suite]
    for file in map(suites.shipped_file, names):
        instance, stored = dairy.read_instance(file), read_json(suites.record_file(file))
        record = suites.read_record(file, instance)
        assert instance.name == file.stem
        assert record.cost == pytest.approx(stored["plan"]["cost"])
        assert 0 < record.bound <= record.cost
        assert stored["bound_source"]


def test_each_instance_of_a_suite_is_a_job_of_a_sweep_or_a_study():
    names = suites.members("regional")
    assert jobs("suite=regional", "seed=0,1") == [
        ["suite=regional", f"seed={seed}", f"instance={name}"] for seed in "01" for name in names
    ]
    assert len(jobs("suite=paper,balanced")) == 44
    campaign = Campaign.read(parse("study", ["suite=regional"]), "study")
    assert (list(campaign.instances), campaign.run_overrides) == (names, ())


def test_a_first_run_has_its_gap_to_the_suites_record(workspace):
    assert run.main(["-m", *QUICK, "suite=balanced", "instance=balanced-medium-01", "hydra.sweep.dir=s"]) == 0
    result = load("s/0/result.json")
    shipped = load(suites.record_file(suites.shipped_file("balanced-medium-01")))
    assert result["best_known"] == pytest.approx({"cost": shipped["plan"]["cost"], "bound": shipped["bound"]})
    assert result["gap_to_best"] > 0.05
    assert not result["suite"]["new_record"]


def test_a_changed_instance_has_no_record():
    assert read_settings(parse(argv=["instance=balanced-small-01"]).compose()).record
    assert not read_settings(
        parse(argv=["instance=balanced-small-01", "uncertainty.alpha=0.5"]).compose()
    ).record


def test_a_cheaper_plan_is_announced_as_a_record_and_owes_the_old_one_nothing(capsys):
    instance, variant = one_of_everything(), evo.PaperGA(generations=1, npop=4)
    solution = solve(instance, variant, record=BestKnown(dairy.idle_plan(instance)))
    print_summary(solution.result, Path("run"))
    assert "new record on rule-one-of-everything: 180.00" in capsys.readouterr().out
    again = solve(instance, variant, record=BestKnown(solution.plan))
    assert (again.result["suite"]["new_record"], again.search.details["source"]) == (False, "search")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-m suite=papre", "balanced, paper, regional"),
        ("suite=paper", "add -m"),
        ("suite=paper instance=x", "one of"),
    ],
)
def test_a_suite_that_names_no_instance_is_refused(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run.main(arguments.split()) == 2
    assert message in capsys.readouterr().err
