"""A store on a database server: finding out in seconds that it is down, and setting it up only once."""

import contextlib
import signal
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import TYPE_CHECKING

from experiments.console.invocation import PROGRAM
from experiments.console.signals import SIGNALS, handling_signals

if TYPE_CHECKING:
    from sqlalchemy import Engine

DIALECTS = ("postgresql", "mysql", "mssql")
SECONDS_TO_ANSWER = 5.0
SECONDS_AFTER_SIGNAL = 0.5
SECONDS_BETWEEN_TRIES = 60.0
"""A server that gave no answer is left alone for so long, or each job of a sweep would wait for it."""

_silent_since: dict[str, float] = {}


def is_database_server(uri: str) -> bool:
    """Whether the address is that of a database other than an SQLite file."""
    return uri.startswith(DIALECTS)


def require_answer(uri: str) -> None:
    """Connect once, and raise the driver's error or TimeoutError if that fails.

    MLflow would try ten times with 100 s of sleep, and cannot be told otherwise. The attempt has a thread
    of its own, so that the deadline holds for every driver.
    """
    silence = TimeoutError(f"no answer within {SECONDS_TO_ANSWER:g} s")
    if uri in _silent_since and time.monotonic() - _silent_since[uri] < SECONDS_BETWEEN_TRIES:
        raise silence
    engine, answer = _engine(uri), Future[None]()

    def connect() -> None:
        try:
            engine.connect().close()
        except Exception as error:  # noqa: BLE001 - raised again in the waiting thread
            answer.set_exception(error)
        else:
            answer.set_result(None)

    attempt = threading.Thread(target=connect, daemon=True)
    deadline = time.monotonic() + SECONDS_TO_ANSWER
    with _noting_signals() as signalled:
        attempt.start()
        while attempt.is_alive() and time.monotonic() < deadline and not signalled():
            attempt.join(0.05)
        attempt.join(SECONDS_AFTER_SIGNAL if signalled() else 0)
    if not answer.done():
        _silent_since[uri] = time.monotonic()
        raise InterruptedError("interrupted while waiting for an answer") if signalled() else silence
    answer.result()


@contextlib.contextmanager
def set_up_lock(uri: str) -> Iterator[None]:
    """Hold PostgreSQL's advisory lock: two clients that create the tables at once leave them broken."""
    if not uri.startswith("postgresql"):
        yield
        return
    with _engine(uri).connect() as connection:  # The lock ends with the connection.
        connection.exec_driver_sql(f"SELECT pg_advisory_lock({zlib.crc32(PROGRAM.encode())})")
        connection.commit()
        yield


def _engine(uri: str) -> "Engine":
    import sqlalchemy

    try:
        return sqlalchemy.create_engine(uri, poolclass=sqlalchemy.NullPool)
    except ModuleNotFoundError as error:
        package = f"'{PROGRAM}[postgresql]'" if error.name == "psycopg" else error.name
        missing = ModuleNotFoundError(f"its driver is missing; install it with: pip install {package}")
    raise missing  # Out here it has no cause, which would be reported in its place.


@contextlib.contextmanager
def _noting_signals() -> Iterator[Callable[[], bool]]:
    """Signals still reach their handlers, which may only note them, and turn the yielded function true."""
    handlers, received = {number: signal.getsignal(number) for number in SIGNALS}, list[int]()

    def note(number: int, frame: object) -> None:
        received.append(number)
        handlers[number](number, frame)  # type: ignore[index, misc, operator, arg-type]

    with handling_signals(note, [number for number, handler in handlers.items() if callable(handler)]):
        yield lambda: bool(received)
