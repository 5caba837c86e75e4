"""Where `mlflow.log_metric` and its like go when a user's own operator or variant calls them."""

import contextlib
import functools
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from experiments.runs.manifest import Manifest
from experiments.tracking.store import sqlite_uri, tracking_uri


@contextlib.contextmanager
def users_calls_to(manifest: Manifest | None) -> Iterator[None]:
    """Within the block they go to the manifest's run. Without a logged one, as in a warm-up, they are lost.

    MLflow's own variables say where, so that a search which never calls it does not import it.
    """
    run_id = manifest.mlflow_run_id if manifest and manifest.logged else None
    uri = tracking_uri() if run_id else sqlite_uri(Path(_scratch().name, "mlflow.db"))
    wanted = {"MLFLOW_TRACKING_URI": uri, "MLFLOW_RUN_ID": run_id}
    before, callers_run = {name: os.environ.get(name) for name in wanted}, _active_run()
    _set(wanted)
    try:
        yield
    finally:
        if not callers_run and _active_run():
            with contextlib.suppress(Exception):  # The run's own upload reports a store that has failed.
                sys.modules["mlflow"].end_run("RUNNING")
        _set(before)


@functools.cache
def _scratch() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="yogurt-evo-")


def _active_run() -> object:
    return "mlflow" in sys.modules and sys.modules["mlflow"].active_run()


def _set(variables: dict[str, str | None]) -> None:
    for name, value in variables.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
