"""A search's progress on standard error: a bar on a terminal, and plain lines anywhere else."""

import sys
from collections.abc import Mapping
from typing import Any, Self

from rich import progress
from rich.console import Console

SECONDS_BETWEEN_LINES = 5.0


class Progress:
    """An observer for `evo.solve`; use it in a `with` block. The bar fills by the nearer budget."""

    def __init__(self, generations: int | None = None, time_limit: float | None = None) -> None:
        self._budgets = {"generation": generations, "seconds": time_limit}
        self._next_line = 0.0
        self._bar = progress.Progress(
            progress.TextColumn("searching"),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            transient=True,
            refresh_per_second=4,
        )
        self._task = self._bar.add_task("", total=1 if generations or time_limit else None)

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            self._bar.start()
        return self

    def __exit__(self, *_error: object) -> None:
        if self._bar.live.is_started:
            self._bar.stop()

    def __call__(self, row: Mapping[str, Any]) -> None:
        text = f"generation {row['generation']}, {row['seconds']:.1f} s, best cost {row['best']:,.2f}"
        if self._bar.live.is_started:
            shares = [row[name] / budget for name, budget in self._budgets.items() if budget]
            self._bar.update(self._task, completed=max(shares, default=0), description=text)
        elif row["seconds"] >= self._next_line:
            self._next_line = row["seconds"] + SECONDS_BETWEEN_LINES
            print(text, file=sys.stderr, flush=True)
