"""Running the commands in tests, and reading what they leave."""

import contextlib
import json
import socket
import time
from pathlib import Path

from experiments.config.overrides import quoted
from experiments.tracking.store import open_store
from tests.experiments.processes import started
from tests.instances import FOLDER

ROOT = Path(__file__).parents[2]
QUICK = ["profile=balanced", "ga.generations=5", "ga.npop=10", "exact=none", "report=false"]
PATIENCE = 300
"""Seconds to wait for what takes a few on an idle machine; a first run also compiles the kernels."""


def on(name):
    return f"instance={quoted(FOLDER / f'{name}.json')}"


def load(path):
    return json.loads(Path(path).read_text())


def logged_runs(sweeps=False):
    """The store's runs without the parents of sweeps, or those alone."""
    client = open_store()
    runs = client.search_runs([found.experiment_id for found in client.search_experiments()])
    return [run for run in runs if (run.data.tags.get("kind") == "sweep") == sweeps]


def course(folder):
    """A run's plan and history, without the times."""
    rows = (line.split(",") for line in (Path(folder) / "history.csv").read_text().splitlines())
    return load(Path(folder) / "plan.json"), [[row[0], *row[2:]] for row in rows]


def wait_for(condition, process=None):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert process is None or process.poll() is None, process.communicate()
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextlib.contextmanager
def served(module="experiments.ui", option="--port="):
    """A server on the current folder's store: its process and its address."""
    port = free_port()

    def is_open():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with started(module, f"{option}{port}") as process:
        wait_for(is_open, process)
        yield process, f"http://127.0.0.1:{port}"
