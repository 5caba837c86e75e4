"""`experiments.run -m` on each launcher."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from experiments import run
from experiments.config.hydra_app import parse
from experiments.runs.manifest import Manifest
from experiments.sweeps.launch import Job, launch
from experiments.tracking.store import open_store
from experiments.tracking.upload import track
from tests.experiments.commands import PATIENCE, QUICK, ROOT, course, load, logged_runs, started

SWEEP = ["-m", *QUICK, "hydra.sweep.dir=sweep"]


def test_eight_jobs_at_once_on_a_fresh_store_repeat_a_single_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    launcher = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=8"]
    with started("experiments.run", *SWEEP, *launcher, "size=medium", "seed=range(8)") as process:
        printed, _ = process.communicate(timeout=2 * PATIENCE)
    assert process.returncode == 0, printed
    runs = logged_runs()
    assert [(logged.info.status, logged.data.tags["sweep"]) for logged in runs] == [("FINISHED", "sweep")] * 8
    assert {found.name for found in open_store().search_experiments()} == {"Default", "yogurt-evo"}
    assert run.main([*QUICK, "size=medium", "seed=0", "hydra.run.dir=alone"]) == 0
    assert course("alone") == course("sweep/0") != course("sweep/1")


def test_two_of_four_jobs_have_bad_settings(workspace, capsys):
    assert run.main([*SWEEP, "ga.pcross=0.5,1.5,abc,0.9"]) == 2
    table, failures = capsys.readouterr()
    assert "2 finished, 2 refused" in table
    assert "not 1.5" in failures
    assert "not 'abc'" in failures
    assert sorted(logged.data.params["ga.pcross"] for logged in logged_runs()) == ["0.5", "0.9"]


def test_a_failed_job_and_one_without_a_bound_stay_out_of_the_means(workspace, capsys):
    Path("unlucky.py").write_text(
        "def select(costs, count, rng, fail):\n    assert not fail, 'bad luck'\n    return [0] * count\n"
    )
    sys.path.insert(0, str(workspace))
    operator = ["ga.selection._target_=unlucky.select", "+ga.selection.fail=false,true"]
    assert run.main([*SWEEP, *operator, "exact=none,highs", "exact.time_limit=0.01"]) == 1
    sys.path.remove(str(workspace))
    table, failures = capsys.readouterr()
    results = [load(path) for path in Path("sweep").glob("*/result.json")]
    (gap,) = (result["gap_to_bound"] for result in results if result["reference"])
    assert re.search(rf"mean +{results[0]['cost']:,.2f} .* {gap:.2%} ", table)
    assert re.search(r"runs in the mean +2 +2 +\d +1 +2", table)
    assert failures.count("AssertionError: bad luck") == 2
    assert sorted(logged.info.status for logged in logged_runs()) == ["FAILED"] * 2 + ["FINISHED"] * 2


def test_a_sweep_run_again_does_only_what_is_new(workspace):
    assert run.main([*SWEEP, "seed=1"]) == 0
    first = Path("sweep/0/result.json").read_text()
    assert run.main([*SWEEP, "seed=0,1"]) == 0
    assert Path("sweep/0/result.json").read_text() == first
    assert sorted(logged.data.params["seed"] for logged in logged_runs()) == ["0", "1"]


def test_launched_jobs_are_children_of_a_parent_run(workspace):
    parent = track(workspace / "study", Manifest(name="study", status="running"))
    job = Job(QUICK, name="cell", tags={"study": "mine"}, subdir="row 1")
    (report,) = launch(parse(argv=[]), [job], Path("study"), parent_run_id=parent.mlflow_run_id)
    assert (report.status, report.folder) == ("finished", workspace / "study" / "row 1")
    child = open_store().get_run(report.result["mlflow_run_id"])
    assert child.data.tags.items() >= {"mlflow.parentRunId": parent.mlflow_run_id, "study": "mine"}.items()


def test_a_sweep_on_slurm_logs_to_a_server(workspace):
    sweep = [sys.executable, "-m", "experiments.run", *SWEEP, "hydra/launcher=submitit_slurm", "seed=0,1"]
    done = subprocess.run(
        [ROOT / "scripts" / "with-local-slurm", *sweep],
        env=os.environ | {"PYTHON": sys.executable},
        capture_output=True,
        text=True,
        timeout=2 * PATIENCE,
        check=False,
    )
    if done.returncode == 77:
        pytest.skip(done.stderr.strip())
    assert done.returncode == 0, done.stdout + done.stderr
    assert "#SBATCH --array" in next(Path("sweep/.submitit").rglob("*.sh")).read_text()
    assert [(logged.info.status, "cost" in logged.data.metrics) for logged in logged_runs()] == [
        ("FINISHED", True)
    ] * 2
