"""Runs the worker in a process of its own, since only that gives HiGHS a hard deadline."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import IO, Any, NamedTuple

import psutil

from dairy import Instance, Plan
from exact.core.clock import Stopwatch
from exact.reference import BestSoFar
from exact.settings import ReferenceSettings

POLL_SECONDS = 0.05


class WorkerTask(NamedTuple):
    instance: Instance
    settings: ReferenceSettings
    start: Plan | None
    cores: int


class Compiling(NamedTuple):
    """A compilation begins or ends, and the clock stands still in between."""

    begins: bool


class Finished(NamedTuple):
    """The end of a solve: why it fell short, if it did, and whether it is all that its settings give."""

    note: str = ""
    complete: bool = True


def run_worker(request: WorkerTask, record: BestSoFar, interrupted: Callable[[], bool]) -> Finished:
    """Add the worker's plans and bounds to `record` until the end."""
    settings, clock = request.settings, Stopwatch()
    if record.within(settings.gap):
        return Finished()
    deadline = clock.now() + settings.time_limit - record.seconds
    messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
    with _start() as worker:
        talk = threading.Thread(target=_talk, args=(worker, (request, deadline), messages))
        talk.start()
        try:
            while clock.now() < deadline and not record.within(settings.gap):
                if interrupted():
                    return Finished("interrupted, so this is the best so far", False)
                if _megabytes(worker) > settings.memory_limit:
                    return Finished(f"stopped at its memory_limit of {settings.memory_limit:g} MB", False)
                with contextlib.suppress(queue.Empty):
                    message = messages.get(timeout=POLL_SECONDS)
                    if isinstance(message, Finished):
                        return message
                    if isinstance(message, Compiling):
                        clock.hold(message.begins)
                    else:
                        record.add(message)
            return Finished()
        finally:
            _stop(worker)
            talk.join()
            with contextlib.suppress(OSError):
                worker.stdin.close()  # type: ignore[union-attr]


def _start() -> subprocess.Popen[bytes]:
    # A fresh interpreter never imports the user's script, as multiprocessing would. It finds modules
    # where this one does, and its own group keeps a terminal's Ctrl-C for the parent to handle.
    search_path = os.pathsep.join(entry or os.curdir for entry in map(str, sys.path))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "exact.runtime.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
        process_group=0,
    )


def _talk(worker: subprocess.Popen[bytes], request: object, messages: queue.SimpleQueue[Any]) -> None:
    """Send the request and queue the replies. The last is always `Finished`."""
    assert worker.stdin and worker.stdout  # noqa: PT018
    try:
        send(worker.stdin, request)
        while True:
            messages.put(pickle.load(worker.stdout))
    except (EOFError, OSError, pickle.UnpicklingError):
        code = worker.wait()
        cause = f"was killed by signal {-code}" if code < 0 else f"ended with exit status {code}"
        messages.put(Finished(f"the solver's process {cause}, so this is the best that it had found", False))


def send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _megabytes(worker: subprocess.Popen[bytes]) -> float:
    try:
        return psutil.Process(worker.pid).memory_info().rss / 1e6
    except psutil.Error:
        return 0.0


def _stop(worker: subprocess.Popen[bytes]) -> None:
    if hasattr(os, "killpg") and worker.returncode is None:
        # The group holds any solver that Pyomo started as a command.
        with contextlib.suppress(OSError):
            os.killpg(worker.pid, signal.SIGKILL)
    worker.kill()
