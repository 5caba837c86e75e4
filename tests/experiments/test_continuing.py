"""Where a run starts: from a plan, from a finished search, or from a folder of release 1.0."""

import shutil
from pathlib import Path

import pytest

import dairy
from experiments import run
from experiments.config.hydra_app import parse
from experiments.config.settings import read_settings
from experiments.runs.manifest import Manifest
from tests.experiments.commands import QUICK, ROOT, course, load, logged_runs

RUN = [*QUICK, "size=medium", "hydra.run.dir=run"]
RELEASED = ROOT / "tests" / "data" / "promises"


def history(folder="run"):
    """With its times, which only a resumed search repeats."""
    return Path(folder, "history.csv").read_text()


def test_a_finished_search_goes_on_when_its_limit_is_raised(workspace, capsys):
    assert run.main([*RUN, "ga.generations=9"]) == 0
    nine, first = history(), load("run/result.json")
    assert run.main([*RUN, "ga.generations=12"]) == 0
    assert history().startswith(nine)
    assert "goes on from generation 9" in capsys.readouterr().err
    runs = {logged.data.metrics["generations"]: logged for logged in logged_runs()}
    assert runs.keys() == {9, 12}
    assert runs[12].data.tags["continues"] == runs[9].info.run_id == first["mlflow_run_id"]


@pytest.mark.parametrize("change", ["ga.generations=5", "ga.generations=3", "ga.generations=9 ga.pmut=0.5"])
def test_any_other_search_in_the_folder_starts_anew(change, workspace):
    assert run.main(RUN) == 0
    first_row = history().splitlines()[1]
    assert run.main([*RUN, *change.split()]) == 0
    assert first_row not in history()
    assert "continues" not in load("run/run.json")["tags"]


@pytest.mark.parametrize(
    ("fault", "reason"), [(Path.unlink, "left no checkpoint"), (lambda path: path.write_text("{"), "damaged")]
)
def test_a_search_that_cannot_go_on_says_why(fault, reason, workspace, capsys):
    assert run.main(RUN) == 0
    fault(Path("run/checkpoint.json"))
    assert run.main([*RUN, "ga.generations=7"]) == 0
    assert reason in capsys.readouterr().err
    assert load("run/result.json")["generations"] == 7
    assert "continues" not in load("run/run.json")["tags"]


def test_a_run_starts_from_a_plan_even_its_own_folders(workspace):
    assert run.main([*RUN, "ga.generations=30"]) == 0
    good = load("run/plan.json")
    assert run.main([*RUN, "ga.generations=0", "start=run/plan.json"]) == 0
    assert load("run/result.json")["cost"] <= good["cost"]
    assert load("run/start_plan.json") == good
    assert run.main([*RUN, "ga.generations=0"]) == 0
    assert load("run/result.json")["cost"] > good["cost"]
    assert not Path("run/start_plan.json").exists()


def test_a_start_plan_that_breaks_a_rule_gets_a_warning(workspace, capsys):
    instance = dairy.generate("medium", "balanced")
    lot = dairy.Lot(1, instance.lines.name[0], instance.products.name[0], 1e9)
    dairy.write_plan(dairy.Plan(instance.name, 0, (lot,)), "broken.json")
    assert run.main([*RUN, "start=broken.json"]) == 0
    assert "start: the plan breaks a rule" in capsys.readouterr().err


def test_a_run_stores_the_instance_as_given_and_as_solved(workspace):
    assert run.main([*RUN, "uncertainty.alpha=0.3"]) == 0
    given, solved = (dairy.read_instance(f"run/{name}.json") for name in ("given_instance", "instance"))
    assert dairy.fingerprint(given) == dairy.fingerprint(dairy.generate("medium", "balanced"))
    assert dairy.fingerprint(given) != dairy.fingerprint(solved)


@pytest.mark.parametrize("overrides", list(load(RELEASED / "run-settings-1.json")))
def test_the_first_releases_settings_are_still_the_same_job(overrides):
    """A key that is added to `conf` must be listed in `added_settings.py`, or old folders run anew."""
    today = read_settings(parse(argv=overrides.split()).compose()).manifest
    then = Manifest(name="", settings=load(RELEASED / "run-settings-1.json")[overrides], tags=today.tags)
    assert today._differing_keys(then) == set()
    assert not today.changed(settings=today.settings | {"ga.workers": 2}).same_job(then)


def test_an_interrupted_run_of_the_first_release_resumes(workspace):
    command = [*QUICK, "ga.generations=8", "ga.npop=4"]
    shutil.copytree(RELEASED / "run-1-interrupted", "old")
    before, (first_row, *_) = load("old/run.json"), load("old/checkpoint.json")["search"]["logbook"]
    assert run.main([*command, "hydra.run.dir=old"]) == run.main([*command, "hydra.run.dir=unbroken"]) == 0
    assert str(first_row["seconds"]) in history("old")
    assert load("old/run.json")["key"] == before["key"]
    assert course("old") == course("unbroken")
