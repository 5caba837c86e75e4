"""A second process that imports a slow library, and then makes the calls that need it."""

import contextlib
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, Self, TypeVar

from experiments.console.exit_status import show_warnings
from experiments.console.signals import SIGNALS

Value = TypeVar("Value")


class Background:
    """Use it in a `with` block, before any thread is started. The process calls `prepare` at once.

    It ignores Ctrl-C and SIGTERM, so that an interrupted run can still use it, and it ends with its parent.
    """

    def __init__(self, prepare: Callable[[], object]) -> None:
        self._pipe, self._far_end = multiprocessing.Pipe()
        self._process = multiprocessing.Process(target=_serve, args=(self._far_end, self._pipe, prepare))
        self._one_at_a_time = threading.Lock()

    def __enter__(self) -> Self:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS)  # The process inherits the mask.
        try:
            self._process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
        self._far_end.close()
        return self

    def __exit__(self, *_error: object) -> None:
        self._process.kill()
        self._process.join()

    def call(self, function: Callable[..., Value], *arguments: Any) -> Value:
        """`function(*arguments)` in that process, or in this one if that has died. Any thread may call it."""
        with self._one_at_a_time:
            try:
                self._pipe.send((os.getcwd(), dict(os.environ), function, arguments))  # noqa: PTH109
                value, error = self._pipe.recv()
            except (EOFError, OSError):
                return function(*arguments)
            except BaseException:
                self._pipe.close()  # Or the next call would get this one's answer.
                self._process.kill()
                raise
        if error:
            raise error
        return value


def _serve(pipe: Connection, parents_end: Connection, prepare: Callable[[], object]) -> None:
    parents_end.close()
    show_warnings()
    gc.disable()  # Imports make no garbage.
    with contextlib.suppress(Exception):  # The first call meets the same failure, and reports it.
        prepare()
    gc.freeze()
    gc.enable()
    with contextlib.suppress(EOFError, OSError):
        while True:
            folder, environment, function, arguments = pipe.recv()
            os.chdir(folder)
            os.environ.clear()
            os.environ.update(environment)
            answer: tuple[Any, Exception | None]
            try:
                answer = function(*arguments), None
            except Exception as error:  # noqa: BLE001 - raised again in the caller's process
                answer = None, error
            pipe.send(answer)
