"""PostgreSQL as the store: a real server on loopback, one that is down and one that does not answer."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path

import pytest

from experiments import log, run
from experiments.console.signals import interruptible
from experiments.tracking import database
from experiments.tracking.store import StoreError, open_store, store_errors
from tests.experiments.commands import PATIENCE, QUICK, free_port, load, logged_runs
from tests.experiments.processes import started_afresh

PASSWORD = "two words@/?"


@pytest.fixture
def postgresql():
    """The address of an empty database on a server of its own."""
    programs = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if programs is None:
        pytest.skip("PostgreSQL is not installed")
    user, port = "nobody" if os.geteuid() == 0 else None, free_port()  # The server refuses to run as root.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)

        def call(program, *arguments):
            command = [Path(programs).with_name(program), "--pgdata=data", *arguments]
            subprocess.run(command, cwd=folder, user=user, stdout=subprocess.DEVNULL, check=True)

        call(
            "initdb",
            "--username=team",
            "--pwfile=password",
            "--auth=scram-sha-256",
            "--encoding=UTF8",
            "--no-sync",
        )
        options = f"-c listen_addresses=127.0.0.1 -c port={port} -c unix_socket_directories= -c fsync=off"
        call("pg_ctl", "start", "--log=log", f"--options={options}")
        try:
            yield f"postgresql://team:{PASSWORD}@127.0.0.1:{port}/postgres"
        finally:
            call("pg_ctl", "stop", "--mode=immediate")


@pytest.fixture
def silent_server(monkeypatch):
    """A store whose port takes connections and never answers."""
    monkeypatch.setattr(database, "_silent_since", {})
    with socket.create_server(("127.0.0.1", 0)) as server:
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"postgresql://me@127.0.0.1:{server.getsockname()[1]}/runs")
        yield server


def test_a_parallel_sweep_sets_up_an_empty_database_and_logs_every_run(postgresql, workspace, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", postgresql)
    monkeypatch.setenv("MLFLOW_DEFAULT_ARTIFACT_ROOT", "shared")
    sweep = ["-m", *QUICK, "seed=0,1", "hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]
    with started_afresh("experiments.run", *sweep) as process:
        printed, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0, printed
    assert "warning" not in printed
    (parent,) = logged_runs(sweeps=True)
    runs = [
        (it.info.status, it.data.tags["mlflow.parentRunId"], "cost" in it.data.metrics)
        for it in logged_runs()
    ]
    assert runs == [("FINISHED", parent.info.run_id, True)] * 2
    assert len(list(Path("shared").rglob("plan.json"))) == 2


def test_a_database_that_is_down_is_not_waited_for(workspace, monkeypatch, capsys):
    sleep = time.sleep
    with monkeypatch.context() as patch:
        patch.setattr(
            time, "sleep", lambda seconds: sleep(seconds) if seconds < 1 else pytest.fail("a retry")
        )
        patch.setenv("MLFLOW_TRACKING_URI", f"postgresql://me@127.0.0.1:{free_port()}/runs")
        assert run.main([*QUICK, "hydra.run.dir=run"]) == 0
    assert "Connection refused" in (message := capsys.readouterr().err)
    assert "experiments.log run" in message
    assert log.main(["run"]) == 0
    assert logged_runs()[0].data.metrics["cost"] == load("run/result.json")["cost"]


def test_a_database_that_does_not_answer_is_waited_for_once(silent_server, workspace, monkeypatch, capsys):
    monkeypatch.setattr(database, "SECONDS_TO_ANSWER", 0.3)
    assert run.main(QUICK) == 0
    assert capsys.readouterr().err.count("no answer within") == 2
    silent_server.settimeout(PATIENCE)
    with silent_server.accept()[0], pytest.raises(BlockingIOError):  # noqa: PT012
        silent_server.setblocking(False)
        silent_server.accept()


def test_a_signal_ends_the_wait_even_where_it_is_only_noted(silent_server, monkeypatch):
    monkeypatch.setattr(database, "SECONDS_TO_ANSWER", 30)
    monkeypatch.setenv("PGCONNECT_TIMEOUT", "30")
    held = []

    def interrupt():
        held.append(silent_server.accept()[0])
        signal.raise_signal(signal.SIGINT)

    with interruptible() as interrupted:
        threading.Thread(target=interrupt, daemon=True).start()
        with pytest.raises(StoreError, match="interrupted"), store_errors():
            open_store()
    assert interrupted()
    held[0].close()
