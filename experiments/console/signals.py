"""Ctrl-C and SIGTERM: either end the work at once, or ask it to stop and keep what it has."""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

SIGNALS = (signal.SIGINT, signal.SIGTERM)
POLL_SECONDS = 0.1

Handler = Callable[[int, FrameType | None], object]


@contextmanager
def handling_signals(handler: Handler, numbers: Sequence[int] = SIGNALS) -> Iterator[None]:
    """Send the signals to `handler`."""
    if threading.current_thread() is not threading.main_thread():  # Python lets no other thread listen.
        yield
        return
    previous = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, old in previous.items():
            signal.signal(number, old)


class _Ending:
    """Raises KeyboardInterrupt, and remembers that it did."""

    signalled = False

    def __call__(self, _number: int, _frame: FrameType | None) -> None:
        self.signalled = True
        raise KeyboardInterrupt


@contextmanager
def ended_by_signals() -> Iterator[None]:
    """A signal ends the block with KeyboardInterrupt, at the latest at the next `raise_if_signalled`.

    The exception alone is not enough. Python drops one that is raised in a finaliser, and OmegaConf's
    clean-up can replace it with an error that reads like a bad setting.
    """
    with handling_signals(_Ending()):
        try:
            yield
        except Exception:
            raise_if_signalled()
            raise
        raise_if_signalled()


def raise_if_signalled() -> None:
    """Raise KeyboardInterrupt again if the block of `ended_by_signals` has outlived a signal."""
    handler = signal.getsignal(signal.SIGINT)
    if isinstance(handler, _Ending) and handler.signalled:
        raise KeyboardInterrupt


@contextmanager
def interruptible() -> Iterator[Callable[[], bool]]:
    """Within the block a signal raises nothing; it turns the yielded `interrupted()` true.

    A second signal does no more, because `make`, `timeout` and a sweep each pass one Ctrl-C on as two.
    """
    raise_if_signalled()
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
