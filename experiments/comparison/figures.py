"""What the figures of a comparison share: their style, their files and the groups' short names."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments.report.convergence import save_figure

STYLE: Any = {
    "text.parse_math": False,  # A `$` in a label is text.
    "font.size": 9,
    "pdf.fonttype": 42,  # Many journals refuse the default, Type 3.
    "legend.frameon": False,
}


@dataclass(frozen=True)
class Figures:
    """Writes each figure to the folder in each of the formats."""

    folder: Path
    formats: Sequence[str]

    @contextmanager
    def drawing(self, name: str, height: float = 4) -> Iterator[Axes]:
        """Yield the axes of a figure, which is saved when the block ends."""
        with matplotlib.rc_context(STYLE):
            figure = Figure(figsize=(7, height), layout="constrained")
            yield figure.subplots()
            for ending in self.formats:
                save_figure(figure, self.folder / f"{name}.{ending}")
                figure.set_layout_engine("none")  # It is laid out now, which took half of the time.


def add_legend(axes: Axes, labels: Sequence[str]) -> None:
    """One label for each line, below the axes so that it hides no curve."""
    columns = max(1, min(len(labels), 90 // (8 + max(map(len, labels)))))
    axes.figure.legend(axes.lines, labels, loc="outside lower center", ncols=columns)
