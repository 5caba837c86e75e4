"""MLflow in a process of its own, since its import takes longer than a short search.

This module imports nothing slow, so that a command can start that process first of all.
"""

import importlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from experiments.console.background import Background
from experiments.tracking.database import is_database_server
from experiments.tracking.environment import set_environment

Value = TypeVar("Value")

_running: dict[int, Background] = {}
"""By the id of the process that owns it, since a forked one must not share its pipe."""


@contextmanager
def uploader() -> Iterator[None]:
    """Within the block, `with_mlflow` works in that process, unless this one has MLflow already."""
    if "mlflow" in sys.modules:
        yield
        return
    with Background(_import_mlflow) as _running[os.getpid()]:
        try:
            yield
        finally:
            _running.clear()


def has_uploader() -> bool:
    """Not for a database server, since only the command's own process can end the wait for one on Ctrl-C."""
    return os.getpid() in _running and not is_database_server(
        os.environ.get("MLFLOW_TRACKING_URI", "").strip()
    )


def with_mlflow(function: Callable[..., Value], *arguments: Any) -> Value:
    """Call a function that needs MLflow, in the uploader if there is one."""
    return _running[os.getpid()].call(function, *arguments) if has_uploader() else function(*arguments)


def _import_mlflow() -> None:
    set_environment()
    # MLflow takes pandas if it can, which is a fifth of its time, and works without as mlflow-skinny does.
    sys.modules.setdefault("pandas", None)  # type: ignore[arg-type]
    importlib.import_module("mlflow")
    if not os.environ.get("MLFLOW_TRACKING_URI", "").startswith("http"):
        importlib.import_module("mlflow.store.tracking.sqlalchemy_store")
