"""Attainment surfaces: the part of the plane of two objectives that a share of a group's runs dominates."""

from collections.abc import Mapping
from typing import Any

import moocore
import numpy as np
import pandas as pd

from experiments.comparison.figures import Figures, add_legend

PERCENTILES = (1e-9, 50, 100)
"""The surfaces of any run, of half of them and of all."""


def surfaces(fronts: list[np.ndarray]) -> list[np.ndarray]:
    """The corners of each of the three surfaces, as rows of the cost and the other objective."""
    runs = np.repeat(np.arange(1, len(fronts) + 1), list(map(len, fronts)))
    return [moocore.eaf(np.vstack(fronts), runs, percentiles=[level])[:, :2] for level in PERCENTILES]


def draw_attainment(figures: Figures, runs: pd.DataFrame, fronts: Mapping[str, pd.DataFrame]) -> None:
    """A figure for each instance and each objective besides the cost, named `attainment/N`."""
    cases = [
        (runs.loc[run_id, "instance"], name, runs.loc[run_id, "short"], front[["cost", name]].to_numpy(float))
        for run_id, front in fronts.items()
        for name in front.columns[1:]
    ]
    table = pd.DataFrame(cases, columns=["instance", "objective", "group", "front"])
    for number, ((instance, name), own) in enumerate(table.groupby(["instance", "objective"]), 1):
        top, right = np.vstack(list(own["front"])).max(axis=0)
        with figures.drawing(f"attainment/{number}") as axes:
            for _, members in own.groupby("group"):
                corners = surfaces([it[moocore.is_nondominated(it)] for it in members["front"]])
                levels = np.unique([right, *np.vstack(corners)[:, 1]])
                best, median, worst = (_least_costs(surface, levels) for surface in corners)
                (line,) = axes.step(levels, np.where(np.isfinite(median), median, np.nan), where="post")
                shade: dict[str, Any] = {"color": line.get_color(), "alpha": 0.2, "linewidth": 0}
                axes.fill_between(levels, np.minimum(best, top), np.minimum(worst, top), step="post", **shade)
            axes.set(title=f"{instance}: the median front, between the best and the worst", xlabel=name)
            axes.set_ylabel("cost")
            axes.ticklabel_format(style="plain", useOffset=False)
            axes.grid(alpha=0.3)
            add_legend(axes, sorted(set(own["group"])))


def _least_costs(surface: np.ndarray, levels: np.ndarray) -> np.ndarray:
    return np.where(surface[:, 1] <= levels[:, None], surface[:, 0], np.inf).min(axis=1)
