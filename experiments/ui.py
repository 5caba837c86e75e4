"""`python -m experiments.ui`: the MLflow UI on this project's store, on loopback."""

import argparse
import os
import socket
import sys
from collections.abc import Sequence

from dairy import InputError
from experiments.console.exit_status import CommandError, run_command
from experiments.runs.manifest import DEFAULT_EXPERIMENT
from experiments.tracking.store import (
    artifact_root,
    experiment_id,
    is_server,
    open_store,
    shown_uri,
    store_errors,
    tracking_uri,
)

HOST = "127.0.0.1"


def main(argv: Sequence[str] | None = None) -> int:
    """Become the server, or return an exit status if there is none to start."""
    parser = argparse.ArgumentParser(prog="python -m experiments.ui", description="Open the MLflow UI.")
    parser.add_argument("--port", type=int, default=5000, help="on 127.0.0.1 (default: %(default)s)")
    return run_command(lambda: _serve(parser.parse_args(argv).port))


def _serve(port: int) -> None:
    uri = tracking_uri()
    if is_server(uri):
        print(f"MLFLOW_TRACKING_URI names a server, which has its own UI: {shown_uri()}")
        return
    _require_free(port)
    with store_errors():
        experiment = experiment_id(open_store(), DEFAULT_EXPERIMENT)
    print(f"store: {shown_uri()}")
    page = f"#/experiments/{experiment}/runs?workflowType=machine_learning"
    print(f"In a few seconds, open http://{HOST}:{port}/{page}", flush=True)
    # With MLflow's defaults, four workers and a job runner, it needs a minute and 3 GB to start.
    os.environ.setdefault("MLFLOW_SERVER_ENABLE_JOB_EXECUTION", "false")
    os.environ.setdefault("MLFLOW_ENABLE_AI_GATEWAY", "false")
    options = {
        "backend-store-uri": uri,
        "artifacts-destination": artifact_root(uri),
        "host": HOST,
        "port": port,
        "workers": 1,
        "uvicorn-opts": "--log-level warning",
    }
    arguments = [f"--{name}={value}" for name, value in options.items()]
    os.execv(sys.executable, [sys.executable, "-m", "mlflow", "server", *arguments])


def _require_free(port: int) -> None:
    if not 1 <= port <= 65535:
        raise InputError(f"--port must be from 1 to 65535, not {port}")
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise CommandError(f"port {port} cannot be used ({cause}); choose another with --port") from None


if __name__ == "__main__":
    sys.exit(main())
