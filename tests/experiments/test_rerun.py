"""`experiments.rerun`."""

import contextlib
import json
import shutil
from pathlib import Path

import pytest

from experiments import run
from experiments.rerun.running import main
from experiments.runs.manifest import read_manifest, write_manifest
from tests.experiments.commands import QUICK, ROOT, course, load
from tests.instances import FOLDER

FIRST = [*QUICK, "ga=unstaged", "uncertainty.alpha=0.3", "instance=plant.json", "hydra.run.dir=first"]


@pytest.fixture(scope="module")
def with_a_run(new_workspace):
    """A workspace with the run `first`, whose instance file is gone."""
    with contextlib.chdir(folder := new_workspace()):
        shutil.copy(FOLDER / "balanced-small-07.json", "plant.json")
        assert run.main([*FIRST, r"+tracking.tags.note='\${text}'"]) == 0
        Path("plant.json").unlink()
    return folder


@pytest.fixture(autouse=True)
def inside(with_a_run, monkeypatch):
    monkeypatch.chdir(with_a_run)


@pytest.mark.parametrize("by", ["folder", "id", "artifacts"])
def test_a_run_repeats_after_its_file_is_gone(by, tmp_path, capsys):
    first = read_manifest(Path("first"))
    named = {
        "folder": "first",
        "id": first.mlflow_run_id,
        "artifacts": f"outputs/artifacts/{first.mlflow_run_id}/artifacts",
    }
    out = tmp_path / "é, (again)"
    assert main([named[by], "--out", str(out)]) == 0
    printed = capsys.readouterr().out
    assert "The plan is the same" in printed
    assert "versions are the same" in printed
    assert course(out) == course("first")
    assert load(out / "result.json")["penalty"] == load("first/result.json")["penalty"] > 0
    again = read_manifest(out)
    assert (again.name, again.settings, again.tags["variant"]) == (first.name, first.settings, "unstaged")
    assert (again.tags["rerun_of"], again.tags["note"]) == (first.mlflow_run_id, "${text}")


def test_overrides_change_only_what_they_name_and_differences_are_reported(tmp_path, capsys):
    first = read_manifest(folder := shutil.copytree("first", tmp_path / "first"))
    tags = {"code_version": "0.9.0", "libraries": "numpy==1.0"}
    write_manifest(folder, first.changed(tags=first.tags | tags))
    assert (
        main([str(folder), "uncertainty.alpha=1", "--out", str(tmp_path / "out"), "ga/selection=tournament"])
        == 0
    )
    printed = capsys.readouterr().out
    assert all(text in printed for text in ("The plan differs", "0.9.0 then", "numpy: 1.0 then")), printed
    again = read_manifest(tmp_path / "out")
    assert again.tags["instance_hash"] == first.tags["source_hash"]
    assert {key: value for key, value in again.settings.items() if first.settings.get(key, ...) != value} == {
        "uncertainty.alpha": 1,
        "ga/selection": "tournament",
        "ga.selection._target_": "evo.selection.tournament",
        "ga.selection.size": 2,
    }


def test_a_run_of_release_1_repeats_and_takes_newer_keys(tmp_path, capsys):
    old = ROOT / "tests" / "data" / "promises" / "run-1"
    assert main([str(old), "--out", str(tmp_path), "exact=none", "start=null"]) == 0
    assert "The plan is the same" in capsys.readouterr().out
    assert read_manifest(tmp_path).settings["exact"] == "none"


def test_uncertainty_is_not_applied_twice_to_a_run_that_lacks_the_given_instance(tmp_path, capsys):
    old = shutil.copytree("first", tmp_path / "old", ignore=shutil.ignore_patterns("given_instance.json"))
    assert main([str(old), "--out", str(tmp_path / "out"), "uncertainty.alpha=0.5"]) == 2
    assert "before uncertainty" in capsys.readouterr().err
    assert main([str(old), "--out", str(tmp_path / "out")]) == 0
    assert "no penalty" in capsys.readouterr().err
    assert course(tmp_path / "out") == course("first")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("nowhere", "expected a run's folder"),
        ("0" * 32, "no such run"),
        ("outputs", "no run.json"),
        ("first --out first", "overwritten"),
        ("first ga.pmut=7", "ga.pmut"),
        ("first ga.pmutt=1", "no such setting"),
        ("first ga=huge", "unstaged"),
        ("first pmut", "key=value"),
    ],
)
def test_what_cannot_be_repeated_is_bad_input(arguments, cause, capsys):
    before = json.dumps(load("first/run.json"))
    assert main(arguments.split()) == 2
    assert cause in capsys.readouterr().err
    assert json.dumps(load("first/run.json")) == before
