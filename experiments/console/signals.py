"""Ctrl-C and SIGTERM: either end the work at once, or ask it to stop and keep what it has."""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

SIGNALS = (signal.SIGINT, signal.SIGTERM)
POLL_SECONDS = 0.1

Handler = Callable[[int, FrameType | None], object] | signal.Handlers


@contextmanager
def handling_signals(
    handler: Handler = signal.default_int_handler, numbers: Sequence[int] = SIGNALS
) -> Iterator[None]:
    """Send the signals to `handler`, which by default raises KeyboardInterrupt."""
    if threading.current_thread() is not threading.main_thread():  # Python lets no other thread listen.
        yield
        return
    previous = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, old in previous.items():
            signal.signal(number, old)


@contextmanager
def interruptible() -> Iterator[Callable[[], bool]]:
    """Within the block a signal raises nothing; it turns the yielded `interrupted()` true.

    A second signal does no more, because `make`, `timeout` and a sweep each pass one Ctrl-C on as two.
    """
    received: list[int] = []
    with handling_signals(lambda number, _frame: received.append(number)):
        yield lambda: bool(received)


@contextmanager
def stopped_by(stop_file: Path) -> Iterator[None]:
    """Within the block, the file acts as Ctrl-C held down. A file reaches jobs on other machines too."""
    over = threading.Event()

    def watch() -> None:
        while not over.wait(POLL_SECONDS):
            if stop_file.exists():
                signal.raise_signal(signal.SIGINT)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        over.set()
        watcher.join()
