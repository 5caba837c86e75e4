"""What a run tells MLflow besides its numbers: its name, data, code and curves under way."""

import json
import re
from pathlib import Path

import pytest

import dairy
from experiments import job, run
from experiments.runs.manifest import Manifest
from experiments.tracking import live, provenance
from experiments.tracking.store import open_store
from experiments.tracking.upload import log_folder, log_metrics
from experiments.tracking.view import varying_settings
from tests.experiments.commands import QUICK, logged_runs, on, wait_for


def test_a_run_has_its_differences_as_name_its_instance_as_dataset_and_its_source(workspace):
    assert run.main(["ga.pcross=0.5", on("rule-one-of-everything"), *QUICK]) == 0
    (logged,) = logged_runs()
    assert logged.info.run_name.startswith("ga.pcross=0.5 profile=balanced")
    (dataset,) = (found.dataset for found in logged.inputs.dataset_inputs)
    assert (dataset.name, dataset.digest) == (
        "rule-one-of-everything",
        logged.data.tags["instance_hash"][:16],
    )
    assert json.loads(dataset.source)["uri"].endswith("rule-one-of-everything.json")
    assert logged.data.tags["mlflow.source.name"] == "experiments.run"
    assert re.search(r"\bnumpy==\d", logged.data.tags["libraries"])


def test_the_commit_is_known_after_installing_from_git(tmp_path, monkeypatch):
    (installed := tmp_path / f"yogurt_evo-{dairy.__version__}.dist-info").mkdir()
    note = {
        "url": "https://me:token@example.org/dairy.git",
        "vcs_info": {"vcs": "git", "commit_id": "ab" * 20},
    }
    (installed / "direct_url.json").write_text(json.dumps(note))
    monkeypatch.setattr(provenance, "ROOT", tmp_path)
    monkeypatch.setattr(provenance, "origin", provenance.origin.__wrapped__)
    tags = provenance.provenance_tags("run")
    assert (tags["mlflow.source.git.commit"], tags["code_version"]) == (
        "ab" * 20,
        f"{dairy.__version__}+abababa",
    )
    assert tags["mlflow.source.git.repoURL"] == "https://example.org/dairy.git"


def test_curves_appear_while_the_search_is_going_and_no_point_is_doubled(workspace, monkeypatch):
    monkeypatch.setattr(live, "SECONDS_BETWEEN_UPLOADS", 0.01)
    solve, seen = job.solve, []

    def watched(*given, observer, **named):
        def observe(row):
            observer(row)
            if row["generation"] == 2:
                seen.extend(wait_for(lambda: [it for it in logged_runs() if "best" in it.data.metrics]))

        return solve(*given, observer=observe, **named)

    monkeypatch.setattr(job, "solve", watched)
    assert run.main(QUICK) == 0
    assert [logged.info.status for logged in seen] == ["RUNNING"]
    for curve in ("best", "evaluated"):
        steps = [point.step for point in open_store().get_metric_history(seen[0].info.run_id, curve)]
        assert sorted(steps) == list(range(6))


def test_a_number_that_is_logged_again_is_replaced_only_if_it_has_changed(workspace):
    manifest = log_folder(Path(), Manifest(name="parent", status="running"))
    for numbers in ({"a": 5, "b": 1, "c": None}, {"a": 2, "b": 1, "c": float("nan")}):
        log_metrics(manifest, [numbers])
    assert logged_runs()[0].data.metrics == {"a": 2, "b": 1}
    assert len(open_store().get_metric_history(manifest.mlflow_run_id, "b")) == 1


def test_a_resumed_run_loses_the_notes_of_its_broken_try(workspace):
    manifest = Manifest(name="twice")
    for status, note in (("killed", "interrupted"), ("finished", "")):
        Path("result.json").write_text(json.dumps({"format": "result/1", "reference": {"note": note}}))
        manifest = log_folder(Path(), manifest.closed(status, note or None))
        tags = logged_runs()[0].data.tags
        assert [tags.get("error", ""), tags.get("reference.note", "")] == [note, note]


@pytest.mark.parametrize(
    ("runs", "shown"),
    [
        ([{"ga": "a", "ga.npop": "1", "seed": "0"}, {"ga": "b", "ga.npop": "2", "seed": "0"}], ["ga"]),
        ([{"ga": "a", "ga.npop": "1"}, {"ga": "a", "ga.npop": "2"}, {"ga": "b"}], ["ga", "ga.npop"]),
        (
            [{"ga/selection": name, "ga.selection._target_": name, "report": name} for name in "ab"],
            ["ga/selection"],
        ),
    ],
)
def test_the_view_shows_the_settings_that_vary_and_not_those_that_follow_from_them(runs, shown):
    assert sorted(varying_settings(runs)) == shown
