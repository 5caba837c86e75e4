"""What the tests of studies and of tuning share."""

from pathlib import Path

import yaml

from experiments.runs.manifest import read_manifest
from experiments.tracking.store import open_store
from tests.experiments.commands import PATIENCE, logged_runs, wait_for
from tests.experiments.processes import started


def users_file(kind, content):
    """Write a user's own file for `kind`, and return the arguments that choose it."""
    path = Path("own", kind, "mine.yaml")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(yaml.safe_dump(content, sort_keys=False))
    return ["--config-dir", "own", f"{kind}=mine"]


def logged(folder):
    """The parent run of a folder, and its children."""
    run_id = read_manifest(folder).mlflow_run_id
    children = [run for run in logged_runs() if run.data.tags.get("mlflow.parentRunId") == run_id]
    return open_store().get_run(run_id), children


def signalled(kind, arguments, number, when):
    """Start a command, send it a signal once `when()` is true, and return its exit status."""
    with started(f"experiments.{kind}", *arguments) as process:
        wait_for(when, process)
        process.send_signal(number)
        return process.wait(PATIENCE)
