"""A store that is down or dies, a full disk, and logging afterwards."""

import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

import dairy
import evo
from dairy.io.plan_format import plan_from_dict
from experiments import log, run
from experiments.runs.manifest import Manifest
from experiments.tracking.store import open_store
from experiments.tracking.upload import MAX_CURVE_POINTS, log_folder
from tests.experiments.commands import QUICK, free_port, load, logged_runs, served
from tests.experiments.processes import kill

RUN = [*QUICK, "hydra.run.dir=run"]


def before_the_search(monkeypatch, fault):
    solve = evo.solve
    monkeypatch.setattr(evo, "solve", lambda *given, **named: (fault(), solve(*given, **named))[1])


def assert_logs_later(folder):
    assert log.main([folder]) == log.main([folder]) == 0
    (logged,) = logged_runs()
    result = load(next(Path(folder).rglob("result.json")))
    assert (logged.info.status, logged.info.run_id) == ("FINISHED", result["mlflow_run_id"])
    assert logged.data.metrics["cost"] == result["cost"]
    assert len(open_store().get_metric_history(logged.info.run_id, "best")) == 6


def test_a_server_that_is_down_costs_no_plan(workspace, monkeypatch, capsys):
    with monkeypatch.context() as patch:
        patch.setenv("MLFLOW_TRACKING_URI", f"http://me:secret@127.0.0.1:{free_port()}")
        assert run.main(RUN) == 0
        assert log.main(["run"]) == 1
    message = capsys.readouterr().err
    assert "Connection refused" in message
    assert "python -m experiments.log run" in message
    assert "secret" not in message
    assert "Traceback" not in message
    assert_logs_later("run")


def test_a_server_that_dies_midway_costs_no_plan(workspace, monkeypatch, capsys):
    with served("tests.experiments.tracking_server", "") as (server, address), monkeypatch.context() as patch:
        patch.setenv("MLFLOW_TRACKING_URI", address)
        patch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "120")
        before_the_search(patch, lambda: kill(server))
        assert run.main(RUN) == 0
    assert "python -m experiments.log run" in capsys.readouterr().err
    assert [logged.info.status for logged in logged_runs()] == ["RUNNING"]
    assert_logs_later("run")


def test_a_damaged_store_costs_no_plan_and_the_sweep_logs_when_run_again(workspace, monkeypatch, capsys):
    sweep = ["-m", *QUICK, "hydra.sweep.dir=sweep"]
    Path("damaged.db").write_text("not a database" * 100)
    with monkeypatch.context() as patch:
        patch.setenv("MLFLOW_TRACKING_URI", "sqlite:///damaged.db")
        assert run.main(sweep) == 0
    assert "not a database" in capsys.readouterr().err
    assert run.main(sweep) == 0
    assert [logged.info.status for logged in logged_runs()] == ["FINISHED"]


@pytest.fixture
def small_disk(workspace):
    (disk := workspace / "disk").mkdir()
    mount = subprocess.run(["mount", "-t", "tmpfs", "-o", "size=256k", "tmpfs", disk], check=False)
    if mount.returncode:
        pytest.skip("this user may not mount a small disk")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


@pytest.mark.parametrize("only_disk", [False, True])
def test_a_full_disk_costs_no_plan(only_disk, small_disk, workspace, monkeypatch, capsys):
    def fill():
        (small_disk / "filler").write_bytes(bytes(shutil.disk_usage(small_disk).free))

    monkeypatch.setattr(tempfile, "tempdir", str(small_disk if only_disk else workspace))
    before_the_search(monkeypatch, fill)
    assert run.main([*QUICK, "hydra.run.dir=disk/run"]) == 1
    printed, message = capsys.readouterr()
    assert "plan.json cannot be written: No space left on device" in message
    assert "Traceback" not in message
    document = (
        json.loads(printed.splitlines()[0])
        if only_disk
        else load(next(workspace.glob("yogurt-evo-*/plan.json")))
    )
    assert dairy.check(dairy.generate("small", "balanced"), plan_from_dict(document)).valid
    assert document["lots"]
    assert [logged.info.status for logged in logged_runs()] == ["FAILED"]


def test_a_run_that_died_before_saving_its_id_is_not_doubled(workspace):
    manifest = Manifest(name="unlucky", status="running")
    log_folder(workspace, manifest)
    log_folder(workspace, manifest.closed("finished"))
    assert [logged.info.status for logged in logged_runs()] == ["FINISHED"]


def test_a_folder_that_is_solved_and_logged_again_shows_its_new_cost_and_curve(workspace):
    for bests in ([9, 8, 7], [6, 5]):
        rows = "".join(f"{generation},0,{best}\n" for generation, best in enumerate(bests))
        Path("week").mkdir(exist_ok=True)
        Path("week/history.csv").write_text(f"generation,seconds,best\n{rows}")
        Path("week/result.json").write_text(json.dumps({"format": "result/2", "cost": bests[-1]}))
        assert log.main(["week"]) == 0
        (logged,) = logged_runs()
        assert logged.data.metrics["cost"] == logged.data.metrics["best"] == bests[-1]


def test_runs_go_on_after_their_experiment_is_deleted(workspace):
    client = open_store()
    client.delete_experiment(client.create_experiment("yogurt-evo"))
    assert run.main(RUN) == 0
    (logged,) = logged_runs()
    assert client.get_experiment(logged.info.experiment_id).name == "yogurt-evo-2"


def test_values_past_mlflows_limits_are_fitted_to_them(workspace):
    rows = "".join(f"{generation},{generation},7,inf\n" for generation in range(5001))
    Path("history.csv").write_text(f"generation,seconds,best,mean\n{rows}")
    settings = {f"key{number}": None for number in range(150)} | {"a=(b)%": "x" * 9000}
    manifest = log_folder(workspace, Manifest(name="n" * 900, settings=settings).closed("finished"))
    (logged,) = logged_runs()
    assert len(logged.data.params) == 151
    assert "mean" not in logged.data.metrics
    steps = [point.step for point in open_store().get_metric_history(manifest.mlflow_run_id, "best")]
    assert (max(steps), len(steps) <= MAX_CURVE_POINTS + 1) == (5000, True)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "holds no run"),
        ("{", "not valid JSON"),
        ('{"format": "run/2"}', "newer"),
        ('{"format": "run/1"}', "name"),
    ],
)
def test_a_folder_that_cannot_be_logged_is_bad_input(content, cause, tmp_path, capsys):
    if content:
        (tmp_path / "run.json").write_text(content)
    assert log.main([str(tmp_path)]) == 2
    assert cause in capsys.readouterr().err
