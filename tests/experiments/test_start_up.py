"""The processes that import MLflow and Matplotlib while a run is searching."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

from experiments.console.background import Background
from experiments.tracking.store import open_store
from tests.experiments.commands import PATIENCE, QUICK, load, logged_runs, wait_for
from tests.experiments.processes import members, started_afresh

SLOW_LIBRARIES = ("matplotlib", "mlflow", "pandas", "pyomo")
REPORTING = f"""
import sys
from experiments import run

status = run.main(sys.argv[1:])
print("imported:", [name for name in {SLOW_LIBRARIES} if name in sys.modules])
sys.exit(status)
"""


def test_a_run_is_whole_in_mlflow_though_its_process_imports_no_slow_library(workspace):
    (workspace / "reporting.py").write_text(REPORTING)
    with started_afresh("reporting", *QUICK, "report=true", "hydra.run.dir=run") as process:
        printed, _ = process.communicate(timeout=PATIENCE)
        assert not members(process)
    assert process.returncode == 0, printed
    assert "warning" not in printed
    assert "imported: []" in printed
    (logged,) = logged_runs()
    assert (
        logged.info.run_id
        == load("run/result.json")["mlflow_run_id"]
        == load("run/run.json")["mlflow_run_id"]
    )
    assert (logged.info.status, logged.data.metrics["cost"]) == ("FINISHED", load("run/plan.json")["cost"])
    assert len(open_store().get_metric_history(logged.info.run_id, "best")) == 6
    artifacts = {artifact.path for artifact in open_store().list_artifacts(logged.info.run_id)}
    assert artifacts >= {"plan.json", "convergence.png", "report.html"}


def test_a_call_sees_the_callers_folder_and_variables_and_passes_its_error_on(tmp_path, monkeypatch):
    with Background(dict) as background:
        monkeypatch.chdir(tmp_path)
        monkeypatch.setenv("SET_LATER", "yes")
        assert background.call(os.getpid) != os.getpid()
        assert (background.call(os.getcwd), background.call(os.getenv, "SET_LATER")) == (str(tmp_path), "yes")
        with pytest.raises(FileNotFoundError):
            background.call(os.stat, "missing")


def test_the_process_outlives_ctrl_c_and_its_caller_outlives_the_process():
    with Background(dict) as background:
        other = background.call(os.getpid)
        for number in (signal.SIGINT, signal.SIGTERM):
            os.kill(other, number)
            assert background.call(os.getpid) == other
        os.kill(other, signal.SIGKILL)
        assert background.call(os.getpid) == os.getpid()


def test_the_process_ends_when_its_parent_is_killed():
    code = (
        "import os; from experiments.console.background import Background\n"
        "print(Background(dict).__enter__().call(os.getpid), flush=True); os.kill(os.getpid(), 9)"
    )
    # The output ends only when the process that shares it has ended too.
    done = subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, timeout=PATIENCE, check=False)
    other = int(done.stdout)
    wait_for(lambda: not psutil.pid_exists(other) or psutil.Process(other).status() == psutil.STATUS_ZOMBIE)
