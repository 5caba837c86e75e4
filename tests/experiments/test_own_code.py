"""A user's own modules and configs: what a run keeps of them, and where their calls to MLflow go."""

import importlib
import sys
from pathlib import Path

import pytest

from experiments import run
from experiments.rerun.running import main as rerun
from experiments.runs.folder import read_history
from experiments.tracking.store import open_store
from tests.experiments.commands import QUICK, load, logged_runs

PICKING = """
def select(costs, count, rng):
    from habits.favourite import PLACE
    return [PLACE] * count
"""
FILES = {
    "picky.py": PICKING,
    "habits/__init__.py": "",
    "habits/favourite.py": "PLACE = 0\n",
    "unused.py": "",
    "mine/ga/selection/picky.yaml": "defaults: [common]\n_target_: picky.select\n",
    "mine/ga/selection/common.yaml": "_partial_: true\n",
    "mine/ga/selection/unused.yaml": "_partial_: true\n",
}
PICKY = ["--config-dir", "mine", *QUICK, "ga/selection=picky"]
LOGGING = """
import mlflow

def select(costs, count, rng):
    mlflow.log_metric("parents", len(costs))
    return [0] * count
"""
COUNTING = """
seen = []

def late(population):
    seen.append(1)
    return {"cost": len(population)} if len(seen) > 4 else {}
"""
FUSSY = """
from dataclasses import dataclass
import evo

@dataclass(frozen=True, kw_only=True)
class Fussy(evo.PaperGA):
    def toolbox(self, *given):
        assert self.pmut < 0.5, "too wild"
        return super().toolbox(*given)
"""


@pytest.fixture(autouse=True)
def write(workspace, monkeypatch):
    """Writes the user's files, as if before a new process."""
    monkeypatch.syspath_prepend(workspace)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        for name, module in list(sys.modules.items()):
            if str(vars(module).get("__file__")).startswith(str(workspace)):
                del sys.modules[name]

    def write(files):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text)
        forget()
        importlib.invalidate_caches()

    yield write
    forget()


def test_a_run_keeps_the_users_files_and_a_rerun_names_the_one_that_changed(write, capsys):
    write(FILES)
    assert run.main([*PICKY, "hydra.run.dir=first"]) == 0
    kept = {str(path.relative_to("first/code")) for path in Path("first/code").rglob("*.*")}
    assert kept == {
        *(f"modules/{name}.py" for name in ("picky", "habits/__init__", "habits/favourite")),
        *(f"configs/ga/selection/{name}.yaml" for name in ("picky", "common")),
    }
    assert list(Path("outputs/artifacts").rglob("code/modules/habits/favourite.py"))
    assert rerun(["first"]) == 0
    assert "Your own code" not in capsys.readouterr().out
    write({"habits/favourite.py": "PLACE = 1\n"})
    assert rerun(["first"]) == 0
    printed = capsys.readouterr().out
    assert "Your own code differs: habits/favourite.py." in printed
    assert "The code is the same" not in printed
    assert Path("first/code/modules/habits/favourite.py").read_text() == "PLACE = 0\n"


def test_a_sweep_does_not_skip_a_job_whose_operator_has_changed(write):
    write(FILES)
    for change, runs in (({}, 1), ({"unused.py": "1"}, 1), ({"habits/favourite.py": "PLACE = 1\n"}, 2)):
        write(change)
        assert run.main(["-m", *PICKY, "hydra.sweep.dir=sweep"]) == 0
        assert len(logged_runs()) == runs


def test_a_users_metrics_go_to_the_job_that_logs_them(write):
    write({"logs.py": LOGGING})
    assert run.main(["-m", *QUICK, "ga.selection._target_=logs.select", "ga.npop=7,9"]) == 0
    for logged in logged_runs():
        points = open_store().get_metric_history(logged.info.run_id, "parents")
        assert {point.value for point in points} == {int(logged.data.params["ga.npop"])}
        assert logged.info.status == "FINISHED"
    assert len(logged_runs()) == 2
    assert {path.name for path in Path().iterdir()} == {"logs.py", "outputs"}


def test_a_users_statistic_reaches_the_history_and_mlflow_even_if_some_rows_lack_it(write):
    write({"counts.py": COUNTING})
    assert (
        run.main([*QUICK, "+ga.statistics={_target_:counts.late,_partial_:true}", "hydra.run.dir=run"]) == 0
    )
    assert [row.get("cost") for row in read_history(Path("run/history.csv"))][::5] == [None, 10]
    (logged,) = logged_runs()
    assert (logged.data.metrics["search.cost"], logged.data.metrics["cost"]) == (
        10,
        load("run/plan.json")["cost"],
    )


def test_a_variant_that_fails_from_its_first_call_fails_only_its_own_job(write):
    write({"fussy.py": FUSSY})
    sweep = ["-m", *QUICK, "ga._target_=fussy.Fussy", "ga.pmut=0.9,0.1", "hydra.sweep.dir=sweep"]
    assert run.main(sweep) == 1
    assert [load(f"sweep/{job}/run.json")["status"] for job in "01"] == ["failed", "finished"]
