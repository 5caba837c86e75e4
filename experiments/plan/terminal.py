"""Following a planner's run at a terminal."""

import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Any, Self

from experiments.console.progress import Progress
from experiments.console.signals import interruptible
from experiments.plan.searching import Observer


class Terminal(Observer):
    """Shows the progress. Use it in a `with` block.

    Ctrl-C ends the run at once until the search begins. From then on it turns `interrupted()` true.
    """

    def __init__(self) -> None:
        self._open, self._bars = ExitStack(), ExitStack()
        self._signalled: Callable[[], bool] | None = None
        self._progress = Progress()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._bars.close()
        self._open.close()

    def interrupted(self) -> bool:
        return bool(self._signalled and self._signalled())

    def stage(self, text: str) -> None:
        print(text, file=sys.stderr)

    def search_begins(self, seconds: float) -> None:
        self._signalled = self._signalled or self._open.enter_context(interruptible())
        self._bars.close()
        self._progress = self._bars.enter_context(Progress(time_limit=seconds))

    def generation(self, row: Mapping[str, Any]) -> None:
        self._progress(row)

    def bound(self, moment: tuple[float, float | None, float | None]) -> None:
        self._progress.reference(moment)
