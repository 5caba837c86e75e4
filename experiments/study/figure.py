"""A study's figure: a row of panels for each series, with the search beside the reference."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from experiments.report.convergence import save_figure
from experiments.study.columns import COLUMNS
from experiments.study.definition import Study

if TYPE_CHECKING:
    from experiments.study.sobol import Index

MAX_LETTERS_ON_AXIS = 30


def write_figures(study: Study, title: str, rows: pd.DataFrame, folder: Path) -> None:
    """Write `figure.png` and `figure.svg`, with the panels that have numbers."""
    names = [name for name in study.panels if rows[name].notna().any()] or ["objective"]
    with matplotlib.rc_context({"text.parse_math": False, "font.size": 9}):
        figure = Figure(figsize=(0.6 + 2.6 * len(names), 0.8 + 2 * len(study.series)), layout="constrained")
        grid = figure.subplots(len(study.series), len(names), squeeze=False, sharex=True)
        for panels, (series, own) in zip(grid, rows.groupby("series", sort=False), strict=True):
            for axes, name in zip(panels, names, strict=True):
                _draw(axes, study, own, name)
            panels[0].set_ylabel(series if len(study.series) > 1 else "", weight="bold")
        for top, bottom, name in zip(grid[0], grid[-1], names, strict=True):
            top.set_title(COLUMNS[name].heading)
            bottom.set_xlabel(study.varied)
            if not _is_scale(study) and sum(map(len, study.rows)) > MAX_LETTERS_ON_AXIS:
                bottom.tick_params(axis="x", labelrotation=90)
        curves = {line.get_label(): line for axes in grid.flat for line in axes.lines}
        figure.legend(curves.values(), curves, loc="outside lower center", ncols=len(curves), frameon=False)
        figure.suptitle(title)
        for kind in ("png", "svg"):
            save_figure(figure, folder / f"figure.{kind}")


def write_indices(title: str, indices: Mapping[str, Mapping[str, "Index"]], folder: Path) -> None:
    """Write `figure.png` and `figure.svg`, with each factor's Sobol indices in a panel for each output."""
    factors = list(next(iter(indices.values())))
    with matplotlib.rc_context({"text.parse_math": False, "font.size": 9}):
        figure = Figure(figsize=(2.4 + 1.9 * len(indices), 1.5 + 0.5 * len(factors)), layout="constrained")
        panels = figure.subplots(1, len(indices), squeeze=False, sharex=True, sharey=True)[0]
        for axes, (output, own) in zip(panels, indices.items(), strict=True):
            table = np.reshape(list(own.values()), (len(factors), 2, 3))
            for kind, label in enumerate(("alone", "with its interactions")):
                places, (estimates, lows, highs) = (
                    np.arange(len(factors)) + 0.36 * kind - 0.18,
                    table[:, kind].T,
                )
                axes.barh(places, estimates, 0.34, label=label)
                axes.hlines(places, lows, highs, color="black", linewidth=1)
            axes.set(title=output, xlabel="share of the variance")
            axes.grid(axis="x", alpha=0.3)
        panels[0].set_yticks(range(len(factors)), factors)
        panels[0].invert_yaxis()
        figure.legend(
            *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False
        )
        figure.suptitle(title)
        for ending in ("png", "svg"):
            save_figure(figure, folder / f"figure.{ending}")


def _is_scale(study: Study) -> bool:
    return all(type(value) in (int, float) for value in study.rows.values())


def _draw(axes: Axes, study: Study, rows: pd.DataFrame, name: str) -> None:
    is_scale = _is_scale(study)
    places = rows["value"].map(study.rows) if is_scale else rows["value"]
    rows = rows.assign(place=places).sort_values("place") if is_scale else rows.assign(place=places)
    for column, label, color, marker in (
        (name, "search", "C0", "o"),
        (f"reference_{name}", "reference", "C1", "x"),
    ):
        if column in rows and rows[column].notna().any():
            style = "-" if is_scale else "none"
            axes.plot(
                rows["place"],
                rows[column],
                linestyle=style,
                marker=marker,
                markersize=4,
                color=color,
                label=label,
            )
    if COLUMNS[name].form.endswith("%"):
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    else:
        axes.ticklabel_format(axis="y", style="plain", useOffset=False)
    # Every axis reaches 0, or the noise between seeds would look like a trend.
    axes.update_datalim([(0, 0)], updatex=False)
    axes.margins(0.08)
    axes.grid(alpha=0.3)
