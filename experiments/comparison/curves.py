"""Convergence bands and time-to-target curves. A curve is a run's best cost, indexed by its effort."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from experiments.report.convergence import save_figure

AXES = {
    "seconds": ("convergence", "time_to_target", "seconds of search", "Time"),
    "evaluations": ("convergence_by_evaluations", "evaluations_to_target", "evaluations", "Evaluations"),
}
"""For each measure of effort: the names of its two figures, its axis label, and its word in a title."""
GRID_POINTS = 200

Excesses = dict[str, list[pd.Series]]
"""Each group's curves, as shares above the lowest cost that any run reached on the same instance."""


def excesses(runs: pd.DataFrame, curves: Mapping[str, pd.Series]) -> Excesses:
    """Put the curves of all instances on one scale. Runs without a search are left out."""
    lowest = runs["metrics.cost"].where(runs["finished"]).groupby(runs["tags.instance_hash"]).transform("min")
    by_group: Excesses = {}
    for run_id, curve in curves.items():
        if len(curve) and lowest[run_id] > 0:
            # The answer is the idle plan whenever the search ends above it.
            capped = curve.clip(upper=max(runs.loc[run_id, ["metrics.idle_cost", "metrics.cost"]]))
            by_group.setdefault(runs.loc[run_id, "group"], []).append(capped / lowest[run_id] - 1)
    return dict(sorted(by_group.items()))


def time_to_target(curve: pd.Series, target: float) -> float:
    """The effort at which the excess first is `target` or less; infinite if never."""
    reached = curve.index[curve.round(9) <= target]
    return float(reached[0]) if len(reached) else math.inf


def write_figures(
    runs: pd.DataFrame, histories: Mapping[str, pd.DataFrame], target: float, folder: Path
) -> None:
    """Write both figures by seconds and by evaluations, as PNG and SVG, for the runs with such curves."""
    for effort in AXES:
        curves = {
            run_id: history.dropna(subset=[effort, "best"]).set_index(effort)["best"]
            for run_id, history in histories.items()
        }
        if by_group := excesses(runs, curves):
            _write_pair(by_group, effort, target, folder)


def _write_pair(by_group: Excesses, effort: str, target: float, folder: Path) -> None:
    *names, label, word = AXES[effort]
    end = max(curve.index[-1] for curves in by_group.values() for curve in curves)
    figures = {name: Figure(figsize=(7, 4), layout="constrained") for name in names}
    bands, reached = (figure.subplots() for figure in figures.values())
    for curves in by_group.values():
        _band(bands, curves, end)
        times = sorted(t for curve in curves if (t := time_to_target(curve, target)) < math.inf)
        shares = np.array([*range(len(times) + 1), len(times)]) / len(curves)
        reached.step([0, *times, end], shares, where="post")
    bands.set(title="Median and quartiles of the runs", ylabel="above the instance's lowest cost")
    bands.set_ylim(bottom=0)
    reached.set(title=f"{word} to come within {100 * target:g}% of the lowest cost", ylabel="runs")
    reached.set_ylim(-0.02, 1.02)
    for name, figure in figures.items():
        (axes,) = figure.axes
        axes.set(xlabel=label, xlim=(0, end))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(alpha=0.3)
        for text in axes.legend(axes.lines, list(by_group)).get_texts():
            text.set_parse_math(False)
        for ending in ("png", "svg"):
            save_figure(figure, folder / f"{name}.{ending}")


def _band(axes: Axes, curves: list[pd.Series], end: float) -> None:
    """From the moment at which every run has a plan; a run that has ended keeps its last cost."""
    grid = np.linspace(max(curve.index[0] for curve in curves), end, GRID_POINTS)
    table = [curve.to_numpy()[np.searchsorted(curve.index, grid, side="right") - 1] for curve in curves]
    low, median, high = np.quantile(table, (0.25, 0.5, 0.75), axis=0)
    (line,) = axes.plot(grid, median)
    axes.fill_between(grid, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
