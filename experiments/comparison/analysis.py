"""The numbers of a comparison: each group's median, each pair's test, and Friedman's ranks."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dairy import InputError
from dairy.io.validation import nearest
from experiments.comparison import grouping, statistics

SHARES = {"gap", "improvement", "gap_to_bound", "saving_gap", "fill_rate"}
"""Metrics that are on one scale already. Any other difference is taken as a share of the larger value."""
HIGHER_IS_BETTER = {"improvement", "fill_rate"}
NO_INTERVAL = statistics.Interval(math.nan, math.nan, math.nan)
PAIR_COLUMNS = [
    "first",
    "second",
    "pairs",
    "wins",
    "ties",
    "losses",
    "difference",
    "low",
    "high",
    "effect",
    "p",
]


@dataclass(frozen=True)
class Comparison:
    """`runs` has the columns `group`, `block` and `value`; the value of an unfinished run is NaN."""

    metric: str
    level: float
    runs: pd.DataFrame
    groups: pd.DataFrame
    pairs: pd.DataFrame
    friedman: statistics.Friedman | None
    warnings: tuple[str, ...]


def compare(
    runs: pd.DataFrame, by: Sequence[str] = (), metric: str = "cost", level: float = 0.05
) -> Comparison:
    """Compare the groups that the settings or tags `by` define; without any, the settings that vary."""
    if f"metrics.{metric}" not in runs:
        known = grouping.keys_of(runs, "metrics")
        raise InputError(f"--metric: none of these runs has logged {metric!r}{nearest(metric, known)}")
    keys = by or grouping.varying_settings(runs)
    group = grouping.labels(runs, keys)
    block, paired_by_order = grouping.blocks(runs, group)
    runs = runs.assign(group=group, block=block, value=runs[f"metrics.{metric}"].where(runs["finished"]))
    values = runs.groupby(["block", "group"])["value"].median().unstack()
    pairs = _pairs(values, metric, level)
    complete = values.dropna() * (-1 if metric in HIGHER_IS_BETTER else 1)
    friedman = statistics.friedman(complete) if len(pairs) and len(complete) else None
    groups = _groups(runs, level).assign(mean_rank=friedman.ranks if friedman else math.nan)
    warnings = [*grouping.unfairness(runs, keys, group), *_doubts(runs, groups, pairs, level)]
    if paired_by_order:
        warnings.append("the groups share no seed, so their runs are paired in the order of their seeds")
    return Comparison(metric, level, runs, groups, pairs, friedman, tuple(warnings))


def _groups(runs: pd.DataFrame, level: float) -> pd.DataFrame:
    rows = []
    for name, members in runs.groupby("group"):
        values, finished = members["value"].dropna(), members[members["finished"]]
        interval = statistics.median_interval(values, 1 - level) if len(values) else NO_INTERVAL
        efforts = finished.reindex(columns=["metrics.seconds", "metrics.evaluations"]).median()
        rows.append(
            (
                name,
                len(values),
                len(members) - len(finished),
                len(finished) - len(values),
                *interval,
                *efforts,
            )
        )
    columns = ["group", "runs", "unfinished", "no_value", "median", "low", "high", "seconds", "evaluations"]
    return pd.DataFrame(rows, columns=columns)


def _pairs(values: pd.DataFrame, metric: str, level: float) -> pd.DataFrame:
    rows = [_pair(values[list(names)].dropna(), metric, level) for names in itertools.combinations(values, 2)]
    pairs = pd.DataFrame(rows, columns=PAIR_COLUMNS)
    pairs["p_holm"] = statistics.holm(pairs["p"].tolist())
    first_is_better = pairs["effect"] > 0 if metric in HIGHER_IS_BETTER else pairs["effect"] < 0
    pairs["better"] = (
        pairs["first"].where(first_is_better, pairs["second"]).where(pairs["p_holm"] <= level, "")
    )
    return pairs


def _pair(both: pd.DataFrame, metric: str, level: float) -> tuple[Any, ...]:
    first, second = both.to_numpy(dtype=float).T
    if metric in SHARES:
        differences = np.round(first - second, statistics.TIE_DECIMALS)
    else:
        differences = statistics.relative_differences(first, second)
    gains = np.sign(differences) * (1 if metric in HIGHER_IS_BETTER else -1)
    wins_ties_losses = (int(np.sum(gains == sign)) for sign in (1, 0, -1))
    interval = statistics.median_interval(differences, 1 - level) if len(both) else NO_INTERVAL
    test = statistics.wilcoxon(differences)
    return (*both.columns, len(both), *wins_ties_losses, *interval, test.effect, test.p_value)


def _doubts(runs: pd.DataFrame, groups: pd.DataFrame, pairs: pd.DataFrame, level: float) -> Iterator[str]:
    if left_out := int(groups["unfinished"].sum() + groups["no_value"].sum()):
        yield f"{left_out} of {len(runs)} runs did not finish or lack the metric, and are counted apart"
    if runs.dropna(subset="value").duplicated(["group", "block"]).any():
        yield "a group has several runs of one instance and seed; in the tests their median counts once"
    if pairs.empty:
        yield "there is only one group, so nothing is tested; choose more runs or another --by"
    elif pairs["pairs"].min() < (needed := statistics.pairs_needed(level, len(pairs))):
        yield (
            f"too few runs: {pairs['pairs'].min()} pairs, where it takes {needed} that all agree to show a "
            f"difference at level {level:g}; add seeds or instances"
        )
