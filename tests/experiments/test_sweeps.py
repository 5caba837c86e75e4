"""`experiments.run -m` on each launcher."""

import csv
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from hydra.core.plugins import Plugins
from hydra.plugins.launcher import Launcher

from experiments import job, run
from experiments.config.hydra_app import parse
from experiments.sweeps import launch, pool
from experiments.sweeps.jobs import Job, JobReport
from experiments.sweeps.outcome import Outcome
from experiments.sweeps.table import COLUMNS, print_sweep
from experiments.tracking.store import open_store
from tests.experiments.commands import PATIENCE, QUICK, ROOT, course, load, logged_runs
from tests.experiments.processes import started

SWEEP = ["-m", *QUICK, "hydra.sweep.dir=sweep"]


def test_eight_jobs_at_once_on_a_fresh_store_repeat_a_single_run(workspace):
    shutil.rmtree("outputs")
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


@pytest.mark.pictures
def test_a_sweep_is_a_parent_run_with_its_table_its_chart_and_the_changes(workspace, capsys):
    assert run.main([*SWEEP, "size=medium", "ga.npop=2,40", "seed=0,1"]) == 0
    (parent,) = logged_runs(sweeps=True)
    runs = {logged.info.run_name: logged.data for logged in logged_runs()}
    assert sorted(runs) == [f"ga.npop={npop} seed={seed}" for npop in (2, 40) for seed in (0, 1)]
    assert {data.tags["mlflow.parentRunId"] for data in runs.values()} == {parent.info.run_id}
    assert (parent.info.run_name, parent.info.status) == ("ga.npop, seed: sweep sweep", "FINISHED")
    assert "sweep" not in parent.data.tags
    artifacts = {item.path for item in open_store().list_artifacts(parent.info.run_id)}
    assert artifacts == {"table.csv", "table.md", "chart.png"}
    assert "lowest mean cost: ga.npop=40" in capsys.readouterr().out
    assert parent.data.tags["best"] == "ga.npop=40"

    first, second = runs["ga.npop=2 seed=1"].metrics, runs["ga.npop=40 seed=1"].metrics
    for name in ("cost", "QB", "II", "UnmD"):
        assert first[f"{name}_change"] == 0
        assert second[f"{name}_change"] == pytest.approx(second[name] / first[name] - 1)
    rows = list(csv.DictReader(Path("sweep/table.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["ga.npop"], row["seed"]) for row in rows] == [
        ("2", "0"),
        ("2", "1"),
        ("40", "0"),
        ("40", "1"),
    ]
    assert re.match(r"    ga.npop +runs +cost ", parent.data.tags["mlflow.note.content"])
    lowest = min(float(row["cost"]) for row in rows)
    assert [float(row["gap_to_best"]) for row in rows] == pytest.approx(
        [1 - lowest / float(row["cost"]) for row in rows]
    )


def test_sweeps_in_folders_of_one_name_have_their_own_identities(workspace):
    for month, seeds in (("jan", "0"), ("feb", "0"), ("jan", "0,1")):
        assert run.main([*SWEEP, f"seed={seeds}", f"hydra.sweep.dir={month}/sweep"]) == 0
    tags = [logged.data.tags for logged in logged_runs()]
    assert {tag["sweep"] for tag in tags} == {"sweep"}
    assert sorted(Counter(tag["sweep_id"] for tag in tags).values()) == [1, 2]
    assert {parent.data.tags["sweep_id"] for parent in logged_runs(sweeps=True)} == {
        tag["sweep_id"] for tag in tags
    }
    assert len(logged_runs(sweeps=True)) == 2


def outcome_of(jobs):
    """A sweep's outcome from each job's overrides and numbers; None stands for a failure."""
    blank = dict.fromkeys([*COLUMNS, "reference"]) | {"QB": 1, "II": 0, "UnmD": 0}
    return Outcome(
        [
            JobReport(
                Job(overrides.split()),
                "finished" if numbers else "failed",
                result=numbers and blank | numbers,
            )
            for overrides, numbers in jobs.items()
        ]
    )


def test_the_table_marks_gaps_to_an_unproven_reference_and_explains_missing_ones(capsys):
    jobs = {
        "seed=0": {"cost": 1, "gap": 0.1, "reference": {"status": "optimal"}},
        "seed=1": {"cost": 1, "gap": 0.3, "reference": {"status": "time_limit"}},
        "seed=2": {"cost": 1, "gap_note": "only the idle plan", "reference": {"status": "time_limit"}},
    }
    print_sweep(outcome_of(jobs))
    table = capsys.readouterr().out
    assert re.findall(r"[\d.]+%\*?", table) == ["10.00%", "30.00%*", "20.00%*"]
    assert "not proven optimal" in table
    assert "no gap in 1 of 3 runs: only the idle plan" in table


@pytest.mark.parametrize(
    ("costs", "best"),
    [
        (
            {"ga.pmut=0 seed=0": 10, "ga.pmut=0 seed=1": 99, "ga.pmut=1 seed=0": 11, "ga.pmut=1 seed=1": 0},
            "ga.pmut=0",
        ),
        ({"ga=a": 5, "ga=b": 5, "ga=c": 6}, "ga=a and ga=b"),
        ({"ga=a": 5, "ga=b": 5}, "all equal"),
        ({"ga=a size=s": 1, "ga=a size=l": 1010, "ga=b size=s": 2, "ga=b size=l": 1000}, "ga=a"),
        ({"seed=0": 5, "seed=1": 6}, None),
        ({"ga=a uncertainty.alpha=1": 6, "ga=b uncertainty.alpha=0": 5}, None),
    ],
)
def test_the_best_setting_is_judged_on_the_cases_that_all_finished(costs, best):
    assert outcome_of({job: {"cost": cost} if cost else None for job, cost in costs.items()}).best == best


@pytest.mark.parametrize(
    ("launcher", "cores"),
    [
        ("hydra/launcher=basic", None),
        ("hydra/launcher=joblib hydra.launcher.n_jobs=2", 4),
        ("hydra/launcher=joblib hydra.launcher.n_jobs=5", 1),
        ("hydra/launcher=joblib hydra.launcher.n_jobs=16", 1),
        ("hydra/launcher=submitit_slurm", 1),
        ("hydra/launcher=submitit_slurm hydra.launcher.cpus_per_task=3", 3),
    ],
)
def test_a_job_gets_only_its_share_of_the_cores(launcher, cores, monkeypatch):
    monkeypatch.setattr(pool, "available_cores", lambda: 8)
    assert pool.cores_per_job(parse(argv=["-m", *launcher.split()]).compose_root()) == cores


def test_a_jobs_share_of_the_cores_reaches_the_pipeline(workspace, monkeypatch):
    given, solve = [], job.solve
    monkeypatch.setattr(launch, "cores_per_job", lambda _config: 1)
    monkeypatch.setattr(
        job, "solve", lambda *it, **named: given.append(named["cores"]) or solve(*it, **named)
    )
    assert run.main(SWEEP) == 0
    assert given == [1]


def test_the_launcher_gets_the_jobs_in_batches(workspace, monkeypatch, capsys):
    batches = []
    # Hydra loads its plugins anew, so the class is looked up as Hydra does it.
    launcher = next(it for it in Plugins.instance().discover(Launcher) if it.__name__ == "BasicLauncher")
    monkeypatch.setattr(launcher, "launch", lambda _, jobs, initial_job_idx: batches.append(len(jobs)))
    run.main([*SWEEP, "seed=range(3)", "hydra.sweeper.max_batch_size=2"])
    assert batches == [2, 1]
    assert run.main([*SWEEP, "hydra.sweeper.max_batch_size=0"]) == 2
    assert "max_batch_size must be" in capsys.readouterr().err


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
