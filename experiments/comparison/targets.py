"""How soon runs come within a target of the best known cost. Only checked costs can reach a target."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter, StrMethodFormatter

from experiments.comparison.curves import EFFORTS, Curve, by_group, last_effort
from experiments.comparison.figures import Figures, add_legend


def time_to_target(excess: pd.Series, target: float) -> float:
    """The effort at which the excess first is `target` or less; infinite if never."""
    reached = excess.index[excess.to_numpy().round(9) <= target]
    return float(reached[0]) if len(reached) else math.inf


def expected_running_times(curves: Mapping[str, Curve], targets: Sequence[float]) -> pd.DataFrame:
    """For each group, instance and target: all runs' effort until they reach it or end, for each success."""
    rows = [
        (curve.group, curve.instance, target, min(time, curve.checked.index[-1]), time < math.inf)
        for curve in curves.values()
        for target in targets
        for time in [time_to_target(curve.checked, target)]
    ]
    runs = pd.DataFrame(rows, columns=["group", "instance", "target", "spent", "reached"])
    sums = runs.groupby(["group", "instance", "target"]).agg(
        runs=("spent", "size"), successes=("reached", "sum"), spent=("spent", "sum")
    )
    return sums.assign(ert=(sums.pop("spent") / sums["successes"]).where(sums["successes"] > 0, math.inf))


def draw_ecdf(
    figures: Figures, name: str, curves: Mapping[str, Curve], effort: str, targets: Sequence[float]
) -> None:
    """The share of all pairs of a run and a target that are reached, by the effort."""
    end, groups = last_effort(curves), by_group(curves)
    with figures.drawing(name) as axes:
        for members in groups.values():
            times = [time_to_target(curve.checked, target) for curve in members for target in targets]
            reached = sorted(time for time in times if time < math.inf)
            shares = np.array([*range(len(reached) + 1), len(reached)]) / len(times)
            axes.step([0, *reached, end], shares, where="post")
        low, high = _percent(min(targets)), _percent(max(targets))
        if len(targets) == 1:
            axes.set(title=f"Runs within {low} of the best known cost", ylabel="runs")
        else:
            title = f"ECDF over {len(targets)} targets, from {low} to {high} above the best known cost"
            axes.set(title=title, ylabel="pairs of a run and a target that are reached")
        axes.set(xlabel=EFFORTS[effort], xlim=(0, end), ylim=(-0.02, 1.02))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(alpha=0.3)
        add_legend(axes, list(groups))


def draw_expected_times(figures: Figures, name: str, times: pd.DataFrame, effort: str) -> None:
    """The median over the instances, which is left out where half of them never reach the target."""
    medians = times["ert"].groupby(["target", "group"]).median().unstack().replace(math.inf, math.nan)
    places = range(len(medians))
    with figures.drawing(name) as axes:
        for group in medians:
            axes.plot(places, medians[group], marker="o", markersize=4)
        axes.set_xticks(places, list(map(_percent, medians.index)))
        axes.set(xlim=(len(medians) - 0.5, -0.5), xlabel="target, above the best known cost")
        axes.set(title="Expected running time, median of the instances", ylabel=EFFORTS[effort])
        if medians.max(axis=None) > 10 * medians.min(axis=None) > 0:
            axes.set_yscale("log")
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
            axes.yaxis.set(major_formatter=StrMethodFormatter("{x:,.10g}"), minor_formatter=NullFormatter())
        axes.grid(alpha=0.3)
        add_legend(axes, list(medians))


def _percent(share: float) -> str:
    return f"{100 * share:g}%"
