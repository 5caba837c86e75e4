"""Runs the worker in a process of its own, since only that gives HiGHS a hard deadline."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import IO, Any

import psutil

from dairy import Instance
from exact.reference import Record
from exact.settings import Settings

POLL_SECONDS = 0.05


def run_worker(
    instance: Instance, settings: Settings, record: Record, interrupted: Callable[[], bool]
) -> str:
    """Add the worker's plans and bounds to `record` until the end. Returns what went wrong, if anything."""
    if record.within(settings.gap):
        return ""
    deadline = time.monotonic() + settings.time_limit - record.seconds
    messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
    with _start() as worker:
        talk = threading.Thread(target=_talk, args=(worker, (instance, settings, deadline), messages))
        talk.start()
        try:
            while time.monotonic() < deadline and not record.within(settings.gap):
                if interrupted():
                    return "interrupted, so this is the best so far"
                if _megabytes(worker) > settings.memory_limit:
                    return f"stopped at its memory_limit of {settings.memory_limit:g} MB"
                with contextlib.suppress(queue.Empty):
                    message = messages.get(timeout=POLL_SECONDS)
                    if isinstance(message, str):
                        return message
                    record.add(message)
            return ""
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
    """Send the request and queue the replies. The last is always a text: the failure, or empty."""
    assert worker.stdin and worker.stdout  # noqa: PT018
    try:
        send(worker.stdin, request)
        while True:
            messages.put(pickle.load(worker.stdout))
    except (EOFError, OSError, pickle.UnpicklingError):
        code = worker.wait()
        cause = f"was killed by signal {-code}" if code < 0 else f"ended with exit status {code}"
        messages.put(f"the solver's process {cause}, so this is the best that it had found")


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
