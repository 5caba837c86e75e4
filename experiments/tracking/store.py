"""Where the MLflow store is, and opening it safely when several processes do so at once."""

import itertools
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote, unquote

from filelock import FileLock

from dairy import InputError
from dairy.support.atomic import replacing
from experiments.console.exit_status import CommandError
from experiments.console.secrets import Address, without_store_secrets
from experiments.runs.manifest import DEFAULT_EXPERIMENT
from experiments.tracking.database import is_database_server, require_answer, set_up_lock
from experiments.tracking.environment import set_environment

if TYPE_CHECKING:
    from mlflow import MlflowClient

log = logging.getLogger(__name__)

OUTPUTS = Path("outputs")
SQLITE = "sqlite:///"


class StoreError(CommandError):
    """The store could not be reached, or refused a request."""


def tracking_uri() -> str:
    """MLFLOW_TRACKING_URI, or else the SQLite file under `outputs/`. It may hold secrets: never show it."""
    uri = os.environ.get("MLFLOW_TRACKING_URI", "").strip() or f"{SQLITE}{OUTPUTS / 'mlflow.db'}"
    if database := _database(uri):
        return sqlite_uri(database) + "".join(uri.partition("?")[1:])
    return Address.parse(uri).escaped if "://" in uri else uri


def is_server(uri: str) -> bool:
    """Whether the address is that of a tracking server, rather than of a database."""
    return uri.startswith(("http://", "https://"))


def shown_uri() -> str:
    """The store's address without its credentials and query."""
    return str(Address.parse(tracking_uri()))


def default_experiment() -> str:
    """MLFLOW_EXPERIMENT_NAME, or else the project's own."""
    return os.environ.get("MLFLOW_EXPERIMENT_NAME") or DEFAULT_EXPERIMENT


def artifact_root(uri: str) -> str:
    """Where a new experiment's artifacts go, in a store that has no server to keep them, as a URI."""
    if chosen := os.environ.get("MLFLOW_DEFAULT_ARTIFACT_ROOT"):
        return chosen if "://" in chosen else Path(chosen).resolve().as_uri()
    database = _database(uri)
    return ((database.parent if database else OUTPUTS.resolve()) / "artifacts").as_uri()


def open_store() -> "MlflowClient":
    """A client of the store at `tracking_uri()`. A missing SQLite file is created, as are missing tables."""
    set_environment()
    uri = tracking_uri()
    if is_database_server(uri):
        require_answer(uri)
    from mlflow import MlflowClient  # Takes seconds, so commands that refuse their input never get here.

    if (database := _database(uri)) and not _exists(database):
        _create_database(database)
    with set_up_lock(uri):
        return MlflowClient(uri)


@contextmanager
def reading_store() -> Iterator["MlflowClient"]:
    """As `open_store`, for a command that only reads: a missing file is an error."""
    if (database := _database(tracking_uri())) and not _exists(database):
        raise InputError(
            f"there is no MLflow store at {database}. Run this in the folder where the runs were made, "
            "or set MLFLOW_TRACKING_URI."
        )
    with store_errors():
        yield open_store()


@contextmanager
def store_errors() -> Iterator[None]:
    """Turn a failure within the block into a StoreError of one line."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - MLflow passes on those of requests, SQLAlchemy and the disk
        # The original is dropped, since a traceback would print its secrets.
        raise StoreError(f"MLflow at {shown_uri()} failed: {_root_cause(error)}") from None


def experiment_id(client: "MlflowClient", name: str) -> str:
    """The experiment of this name, created if need be. A deleted one keeps its name, so `-2` follows it."""
    names = itertools.chain([name], (f"{name}-{number}" for number in itertools.count(2)))
    while (found := client.get_experiment_by_name(free := next(names))) is not None:
        if found.lifecycle_stage == "active":
            return found.experiment_id
    if free != name:
        log.warning("the MLflow experiment %r was deleted, so runs now go to %r", name, free)
    return _create_experiment(client, free)


def _create_experiment(client: "MlflowClient", name: str) -> str:
    from mlflow.exceptions import MlflowException

    uri = client.tracking_uri
    location = None if is_server(uri) else artifact_root(uri)
    # The tag tells the UI that these are runs with metrics, and not traces of a language model.
    tags = {"mlflow.experimentKind": "custom_model_development"}
    try:
        return client.create_experiment(name, location, tags)
    except MlflowException:
        if (made_meanwhile := client.get_experiment_by_name(name)) is None:
            raise
        return made_meanwhile.experiment_id


def _create_database(database: Path) -> None:
    """Build it under a lock and another name: two builders at once, or a killed one, leave it broken."""
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    database.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{database}.lock"):
        if _exists(database):
            return
        with replacing(database) as draft:
            root = artifact_root(sqlite_uri(database))
            SqlAlchemyStore(sqlite_uri(draft), root).engine.dispose()


def _root_cause(error: BaseException) -> str:
    """The innermost error: `Connection refused`, not the three screens that wrap it."""
    while (inner := error.__cause__ or error.__context__) is not None:
        error = inner
    return without_store_secrets(str(error)).partition("\n")[0][:300] or type(error).__name__


def _exists(database: Path) -> bool:
    return database.exists() and database.stat().st_size > 0


def _database(uri: str) -> Path | None:
    path = unquote(uri.removeprefix(SQLITE).partition("?")[0])
    return Path(path).resolve() if uri.startswith(SQLITE) and path not in ("", ":memory:") else None


def sqlite_uri(database: Path) -> str:
    return SQLITE + quote(database.as_posix(), safe="/:")
