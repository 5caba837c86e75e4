"""The worker's clock, which stands still while Numba compiles."""

import threading
import time
from collections.abc import Callable
from typing import Any


class Stopwatch:
    """`time.monotonic`, less the time for which it was held. Holds may nest or overlap."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holds, self._held_since, self._lost = 0, 0.0, 0.0

    def now(self) -> float:
        with self._lock:
            return (self._held_since if self._holds else time.monotonic()) - self._lost

    def hold(self, held: bool) -> None:
        with self._lock:
            if not self._holds:
                self._held_since = time.monotonic()
            self._holds += 1 if held else -1
            if not self._holds:
                self._lost += time.monotonic() - self._held_since


_STOPWATCH = Stopwatch()
now = _STOPWATCH.now


def stop_while_compiling(announce: Callable[[bool], None]) -> None:
    """From now on, hold the clock for each compilation, and announce its start (true) and its end."""
    from numba.core import event

    def hold(held: bool) -> None:
        _STOPWATCH.hold(held)
        announce(held)

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            hold(True)

        def on_end(self, _: Any) -> None:
            hold(False)

    event.register("numba:compile", Listener())
