"""`python -m experiments.ui`: the MLflow UI on this project's store, on loopback."""

import argparse
import contextlib
import os
import socket
import sys
from collections.abc import Sequence

from dairy import InputError
from experiments.console.exit_status import CommandError, run_command
from experiments.console.invocation import add_version, command
from experiments.console.secrets import Address
from experiments.tracking.store import (
    StoreError,
    artifact_root,
    default_experiment,
    experiment_id,
    is_server,
    open_store,
    shown_uri,
    store_errors,
    tracking_uri,
)
from experiments.tracking.view import latest_experiment, save_view

HOST = "127.0.0.1"


def main(argv: Sequence[str] | None = None) -> int:
    """Become the server, or return an exit status if there is none to start."""
    parser = argparse.ArgumentParser(prog=command("ui"), description="Open the MLflow UI.")
    add_version(parser)
    parser.add_argument("--port", type=int, default=5000, help="on 127.0.0.1 (default: %(default)s)")
    parser.add_argument(
        "--experiment",
        metavar="NAME",
        default=os.environ.get("MLFLOW_EXPERIMENT_NAME"),
        help="to open on (default: MLFLOW_EXPERIMENT_NAME, or that of the newest run)",
    )
    return run_command(lambda: _serve(**vars(parser.parse_args(argv))))


def _serve(port: int, experiment: str | None) -> None:
    uri = tracking_uri()
    if is_server(uri):
        print(f"MLFLOW_TRACKING_URI names a server, which has its own UI: {shown_uri()}")
        with contextlib.suppress(StoreError):  # The address is of use even if this user may not save a view.
            address = Address.parse(uri)
            print(f"open {address.scheme}{address.place.rstrip('/')}/{_first_page(experiment)}")
        return
    _require_free(port)
    page = _first_page(experiment)
    print(f"store: {shown_uri()}\nIn a few seconds, open http://{HOST}:{port}/{page}", flush=True)
    # With MLflow's defaults, four workers and a job runner, it needs a minute and 3 GB to start.
    os.environ.setdefault("MLFLOW_SERVER_ENABLE_JOB_EXECUTION", "false")
    os.environ.setdefault("MLFLOW_ENABLE_AI_GATEWAY", "false")
    # Every user of the machine can read a process's arguments, but not its environment.
    os.environ["MLFLOW_BACKEND_STORE_URI"] = uri
    options = {
        "artifacts-destination": artifact_root(uri),
        "host": HOST,
        "port": port,
        "workers": 1,
        "uvicorn-opts": "--log-level warning",
    }
    arguments = [f"--{name}={value}" for name, value in options.items()]
    os.execv(sys.executable, [sys.executable, "-m", "mlflow", "server", *arguments])


def _first_page(experiment: str | None) -> str:
    with store_errors():
        client = open_store()
        if (
            experiment
            and experiment != default_experiment()
            and not client.get_experiment_by_name(experiment)
        ):
            known = ", ".join(found.name for found in client.search_experiments())
            raise InputError(f"--experiment: expected one of {known}, not {experiment!r}")
        return save_view(
            client, experiment_id(client, experiment) if experiment else latest_experiment(client)
        )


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
