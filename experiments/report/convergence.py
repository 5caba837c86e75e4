"""The picture of one run: the search by generation, and the search beside the reference over time."""

import io
import math
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dairy.io.files import write_atomically
from experiments.report.figures import measure_of
from experiments.runs.solution import Solution

WIDE_RANGE = 3
"""Costs further apart than this factor get a logarithmic axis."""


def write_convergence(solution: Solution, path: Path) -> None:
    """Draw the panels that the run has data for."""
    history = solution.search.history if solution.search else ()
    figure = Figure(figsize=(10 if history else 6, 4), layout="constrained")
    panels = figure.subplots(1, 2 if history else 1, squeeze=False)[0]
    if history:
        _by_generation(panels[0], history)
    _over_time(panels[-1], solution, history)
    if history and (measure := measure_of(solution)) != "cost":
        for panel in panels:
            panel.set_ylabel(measure)
    figure.suptitle(solution.instance.name, parse_math=False)
    save_figure(figure, path)


def save_figure(figure: Figure, path: Path) -> None:
    """Write a figure atomically, in the format that the path's ending names."""
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A name in a script that the font lacks.
        figure.savefig(image, format=path.suffix[1:], dpi=100)
    write_atomically(path, image.getvalue())


def _by_generation(axes: Axes, history: Sequence[Any]) -> None:
    for column, color in (("mean", "0.6"), ("best", "C0")):
        _curve(axes, [(row["generation"], row[column]) for row in history], column, color)
    axes.locator_params(axis="x", integer=True)
    _finish(axes, "generation")


def _over_time(axes: Axes, solution: Solution, history: Sequence[Any]) -> None:
    _curve(axes, [(row["seconds"], row["best"]) for row in history], "search", "C0")
    if reference := solution.reference:
        rows = [*reference.history, (reference.seconds, reference.cost, reference.bound)]
        _curve(axes, [(seconds, cost) for seconds, cost, _ in rows], "reference's plan", "C1")
        useful = (reference.bound or 0) / 2  # The first, trivial bounds would squash the other curves.
        _curve(
            axes,
            [(seconds, bound) for seconds, _, bound in rows if bound and bound >= useful],
            "lower bound",
            "C2",
        )
    axes.axhline(solution.result["idle_cost"], color="0.3", linestyle=":", label="idle plan")
    axes.set_xlim(left=0)
    _finish(axes, "seconds of each solver")


def _curve(axes: Axes, points: list[tuple[float, float | None]], label: str, color: str) -> None:
    if known := [(x, y) for x, y in points if y is not None and math.isfinite(y)]:
        xs, ys = zip(*known, strict=True)
        axes.step(xs, ys, where="post", label=label, color=color, marker="o", markevery=[-1], markersize=4)


def _finish(axes: Axes, xlabel: str) -> None:
    low, high = axes.dataLim.intervaly
    if 0 < WIDE_RANGE * low < high:
        axes.set_yscale("log")
    else:
        axes.ticklabel_format(axis="y", style="plain", useOffset=False)
    axes.set(xlabel=xlabel, ylabel="cost")
    axes.grid(alpha=0.3, which="both")
    if axes.lines:
        axes.legend()
