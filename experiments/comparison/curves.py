"""Each run's best cost by its effort, on one scale for all instances, and the bands of convergence."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.ticker import PercentFormatter

from experiments.comparison import gaps
from experiments.comparison.figures import Figures, add_legend

EFFORTS = {"seconds": "seconds of search", "evaluations": "evaluations"}
"""The label of each measure of effort."""
GRID_POINTS = 200


class Curve(NamedTuple):
    """One run. `excess` is its best so far as a share above the best known cost, indexed by the effort."""

    group: str
    instance: str
    excess: pd.Series
    checked: pd.Series
    """The same, or only the checked cost at the end if the search's own fitness disagreed with it."""

    @property
    def is_own_fitness(self) -> bool:
        """Whether `excess` is not of checked costs."""
        return self.excess is not self.checked


def curves_of(runs: pd.DataFrame, histories: Mapping[str, pd.DataFrame], effort: str) -> dict[str, Curve]:
    """By the run's id. Runs without a search, or of an instance that can cost nothing, are left out."""
    curves = {}
    for run_id, history in histories.items():
        run, best = runs.loc[run_id], history.dropna(subset=[effort, "best"]).set_index(effort)["best"]
        if len(best) and (lowest := run[gaps.BEST_COST]) > 0:
            # The answer is the idle plan whenever the search ends above it.
            excess = best.clip(upper=max(run["metrics.idle_cost"], run[gaps.COST])) / lowest - 1
            checked = (
                pd.Series(run[gaps.COST] / lowest - 1, best.index[-1:]) if run["own_fitness"] else excess
            )
            curves[run_id] = Curve(run["short"], run["instance"], excess, checked)
    return curves


def by_group(curves: Mapping[str, Curve]) -> dict[str, list[Curve]]:
    """In the order of the groups' names."""
    names = sorted({curve.group for curve in curves.values()})
    return {name: [curve for curve in curves.values() if curve.group == name] for name in names}


def last_effort(curves: Mapping[str, Curve]) -> float:
    """That of the longest run."""
    return max(curve.excess.index[-1] for curve in curves.values())


def draw_convergence(figures: Figures, name: str, curves: Mapping[str, Curve], effort: str) -> None:
    """A band starts when every run has a plan, and a run that has ended keeps its last cost."""
    end, labels = last_effort(curves), []
    with figures.drawing(name) as axes:
        for group, members in by_group(curves).items():
            excesses = [curve.excess for curve in members]
            grid = np.linspace(max(excess.index[0] for excess in excesses), end, GRID_POINTS)
            table = [it.to_numpy()[np.searchsorted(it.index, grid, side="right") - 1] for it in excesses]
            low, median, high = np.quantile(table, (0.25, 0.5, 0.75), axis=0)
            unchecked = any(curve.is_own_fitness for curve in members)
            (line,) = axes.plot(grid, median, linestyle=":" if unchecked else "-")
            axes.fill_between(grid, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
            labels.append(group + " (the search's own fitness, not a checked cost)" * unchecked)
        axes.set(title="Median and quartiles of the runs", ylabel="above the best known cost")
        axes.set(xlabel=EFFORTS[effort], xlim=(0, end))
        axes.set_ylim(bottom=min(axes.dataLim.y0, 0))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(alpha=0.3)
        add_legend(axes, labels)
