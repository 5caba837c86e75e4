"""News of compilation, for a command to show. It does not import Numba."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listeners: list[Callable[[str], object]] = []


@contextmanager
def compile_progress(listener: Callable[[str], object]) -> Iterator[None]:
    """Within this, `listener` gets a line now and then while kernels compile, and none if they are cached."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def report(news: str) -> None:
    for listener in _listeners:
        listener(news)
