"""A sweep's chart: the cost of each run by setting, beside the changes or the search times."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from experiments.config.overrides import label
from experiments.report.convergence import save_figure
from experiments.sweeps.outcome import CHANGED, Outcome, mean

MAX_ROWS = 60
RUN: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 4, "color": "0.6", "label": "run"}
MEAN: dict[str, Any] = {"marker": "D", "markersize": 5, "color": "C0", "label": "mean"}


def write_chart(outcome: Outcome, title: str, path: Path) -> None:
    """Write the chart of a sweep in which at least one job has finished."""
    with matplotlib.rc_context({"text.parse_math": False, "font.size": 9}):
        figure = _along_values(outcome, outcome.numbers) if outcome.numbers else _by_row(outcome)
        for axes in figure.axes:
            axes.grid(alpha=0.3)
        figure.suptitle(title, wrap=True)
        save_figure(figure, path)


def _along_values(outcome: Outcome, numbers: list[float]) -> Figure:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    costs, changes = figure.subplots(1, 2)
    settings = sorted(zip(numbers, outcome.results, strict=True))
    values, results = [value for value, _ in settings], [outcome.results[setting] for _, setting in settings]
    runs = [
        (value, result["cost"])
        for value, cases in zip(values, results, strict=True)
        for result in cases.values()
    ]
    costs.plot(*zip(*runs, strict=True), **RUN)
    costs.plot(values, np.array([mean(cases.values(), "cost") for cases in results], float), **MEAN)
    costs.set(xlabel=outcome.keys[0], ylabel="cost")
    costs.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    for name, marker in zip(CHANGED, "Dosx", strict=True):
        shares = [outcome.changes(setting).get(f"{name}_change") for _, setting in settings]
        changes.plot(values, shares, marker=marker, markersize=4, label=name)
    changes.set(xlabel=outcome.keys[0], ylabel=f"change from {numbers[0]:g}")
    changes.yaxis.set_major_formatter(PercentFormatter(1))
    for axes in (costs, changes):
        axes.legend(frameon=False, ncols=len(CHANGED), loc="lower center", bbox_to_anchor=(0.5, 1))
    return figure


def _by_row(outcome: Outcome) -> Figure:
    finished = {setting: cases for setting, cases in outcome.results.items() if cases}
    by_cost = sorted(finished, key=lambda setting: mean(finished[setting].values(), "cost") or 0.0)[:MAX_ROWS]
    figure = Figure(figsize=(9, 1.6 + 0.25 * len(by_cost)), layout="constrained")
    panels: list[Axes] = list(figure.subplots(1, 2, sharey=True, width_ratios=(2, 1)))
    for axes, key in zip(panels, ("cost", "seconds"), strict=True):
        runs = [
            (result[key], row) for row, setting in enumerate(by_cost) for result in finished[setting].values()
        ]
        axes.plot(*zip(*runs, strict=True), **RUN)
        means = np.array([mean(finished[setting].values(), key) for setting in by_cost], float)
        axes.plot(means, range(len(by_cost)), linestyle="none", **MEAN)
        axes.set_xlabel(key)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    panels[0].set_yticks(range(len(by_cost)), [f"{label(setting):.60}" or "all runs" for setting in by_cost])
    panels[0].set_ylim(len(by_cost) - 0.5, -0.5)
    if len(by_cost) < len(finished):
        panels[0].set_ylabel(f"the {MAX_ROWS} cheapest of {len(finished)} settings")
    figure.legend(handles=list(panels[0].lines), loc="outside lower center", ncols=2, frameon=False)
    return figure
