"""Both solvers' progress on standard error: bars on a terminal, and plain lines anywhere else."""

import math
import sys
import threading
from collections.abc import Mapping
from typing import Any, Self

from rich import progress
from rich.console import Console

SECONDS_BETWEEN_LINES = 5.0
SECONDS_BETWEEN_REFERENCE_LINES = 2.0


class Progress:
    """Observers for `pipeline.solve`: itself for the search, and `reference`. Use it in a `with` block.

    The search's bar fills by the nearer budget.
    """

    def __init__(self, generations: int | None = None, time_limit: float | None = None) -> None:
        self._budgets = {"generation": generations, "seconds": time_limit}
        self._next_line = 0.0
        self._reference_lines = _Throttle(SECONDS_BETWEEN_REFERENCE_LINES)
        self._bars = progress.Progress(
            progress.TextColumn("{task.description}"),
            progress.BarColumn(bar_width=14),
            progress.TaskProgressColumn(),
            progress.TextColumn("{task.fields[news]}", markup=False),
            console=Console(stderr=True),
            transient=True,
            refresh_per_second=4,
        )
        self._search = self._bars.add_task(
            "search",
            total=1 if generations or time_limit else None,
            visible=bool(generations or time_limit),
            news="preparing",
        )
        self._reference = self._bars.add_task("reference", total=None, visible=False, news="")

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            self._bars.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._reference_lines.close()
        if self._bars.live.is_started:
            self._bars.stop()

    def __call__(self, row: Mapping[str, Any]) -> None:
        """Show a row of the search's history."""
        best = f"best cost {row['best']:,.2f}" if row["best"] < math.inf else "no plan yet"
        news = f"generation {row['generation']}, {row['seconds']:.1f} s, {best}"
        if self._bars.live.is_started:
            shares = [row[name] / budget for name, budget in self._budgets.items() if budget]
            self._bars.update(self._search, completed=max(shares, default=0), visible=True, news=news)
        elif row["seconds"] >= self._next_line:
            self._next_line = row["seconds"] + SECONDS_BETWEEN_LINES
            print_line(news)

    def reference(self, moment: tuple[float, float | None, float | None]) -> None:
        """Show the reference's seconds, incumbent and bound. Any thread may call it."""
        seconds, cost, bound = moment
        incumbent, proven = ("none" if value is None else f"{value:,.2f}" for value in (cost, bound))
        news = f"{seconds:.1f} s, incumbent {incumbent}, bound {proven}"
        if self._bars.live.is_started:
            self._bars.update(self._reference, visible=True, news=news)
        else:
            self._reference_lines.offer(f"reference: {news}")


class _Throttle:
    """Prints at most a line in so many seconds. Of those offered meanwhile, the last is printed when due."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._lock = threading.RLock()
        self._waiting: str | None = None
        self._pause: threading.Timer | None = None

    def offer(self, line: str) -> None:
        with self._lock:
            self._waiting = line
            if self._pause is None:
                self._print_waiting()

    def close(self) -> None:
        with self._lock:
            if self._pause:
                self._pause.cancel()
            if self._waiting:
                print_line(self._waiting)
            self._waiting = self._pause = None

    def _print_waiting(self) -> None:
        with self._lock:
            self._pause = None
            if self._waiting:
                print_line(self._waiting)
                self._waiting, self._pause = None, threading.Timer(self._seconds, self._print_waiting)
                self._pause.daemon = True
                self._pause.start()


def print_line(line: str) -> None:
    """On standard error. `print` writes the line's end apart, so the lines of two threads would mix."""
    sys.stderr.write(f"{line}\n")
    sys.stderr.flush()
