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
from experiments.comparison import gaps, grouping, statistics, sweeps
from experiments.console.summary import GAPS_TO_REFERENCE

SHARES = {"gap", "improvement", "gap_to_bound", "gap_to_best", "saving_gap", "fill_rate"}
SHARES |= {"hypervolume_gap", "hypervolume_gap_to_bound", "hypervolume_gap_to_best", "igd_plus", "epsilon"}
"""Metrics that are on one scale already. Any other difference is taken as a share of the larger value."""
HIGHER_IS_BETTER = {"improvement", "fill_rate", "hypervolume"}
NO_INTERVAL = statistics.Interval(math.nan, math.nan, math.nan)
BESIDE_THE_METRIC = ("seconds", "evaluations", "gap_to_best")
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
    """`runs` has the columns `group`, `block`, `value` and `unproven`; an unfinished run's value is NaN.

    It also has `instance`; `short`, the group's name in a figure; `own_fitness`, true if the curve is not
    of checked costs; and `scaled`, the value on a scale that all instances share, which `measure` names.
    `settings` has a row for each setting that differs between the groups, and a column for each group.
    """

    metric: str
    level: float
    runs: pd.DataFrame
    groups: pd.DataFrame
    pairs: pd.DataFrame
    friedman: statistics.Friedman | None
    warnings: tuple[str, ...]
    settings: pd.DataFrame
    keys: tuple[str, ...]
    measure: str

    @property
    def form(self) -> str:
        """The format of a scaled value."""
        return ",.2f" if self.measure == self.metric and self.metric not in SHARES else ".2%"


def compare(
    runs: pd.DataFrame, by: Sequence[str] = (), metric: str = "cost", level: float = 0.05
) -> Comparison:
    """Compare the groups that the settings or tags `by` define; without any, the settings that vary."""
    runs = gaps.afresh(runs)
    if f"metrics.{metric}" not in runs:
        known = grouping.keys_of(runs, "metrics")
        reasons = (
            runs.get("tags.gap_note", pd.Series()).dropna() if metric in GAPS_TO_REFERENCE else pd.Series()
        )
        hint = f", because {reasons.iloc[0]}" if len(reasons) else nearest(metric, known)
        raise InputError(f"--metric: none of these runs has logged {metric!r}{hint}")
    runs, namesakes = _with_distinct_sweeps(runs)
    keys = by or [*["sweep"] * bool(namesakes), *grouping.varying_settings(runs)]
    group = grouping.labels(runs, keys)
    block, paired_by_order = grouping.blocks(runs, group)
    runs = runs.assign(group=group, block=block, value=runs[f"metrics.{metric}"].where(runs["finished"]))
    runs["unproven"] &= runs["value"].notna() & (metric in GAPS_TO_REFERENCE)
    runs = runs.assign(short=grouping.short_labels(runs, keys), instance=grouping.instance_names(runs))
    runs["own_fitness"] = gaps.has_own_fitness(runs)
    measure, runs["scaled"] = _on_one_scale(runs, metric)
    values = runs.groupby(["block", "group"])["value"].median().unstack()
    pairs = paired_tests(values, metric, level)
    complete = values.dropna() * (-1 if metric in HIGHER_IS_BETTER else 1)
    friedman = statistics.friedman(complete) if len(pairs) and len(complete) else None
    groups = _groups(runs, level).assign(mean_rank=friedman.ranks if friedman else math.nan)
    warnings = [*grouping.unfairness(runs, keys, group), *_doubts(runs, groups, pairs, level)]
    if paired_by_order:
        warnings.append("the groups share no seed, so their runs are paired in the order of their seeds")
    if namesakes:
        treated = "kept apart" if "sweep" in keys else "pooled, since --by does not name sweep"
        warnings.append(
            f"the sweeps {', '.join(namesakes)} share a name and are {treated}; --sweep takes a folder"
        )
    settings = grouping.settings_by_group(runs, group)
    return Comparison(
        metric, level, runs, groups, pairs, friedman, tuple(warnings), settings, tuple(keys), measure
    )


def _with_distinct_sweeps(runs: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The runs with a name of its own for each sweep, and the names that had to be lengthened."""
    if sweeps.NAME not in runs:
        return runs, []
    names = sweeps.distinct_names(runs)
    return runs.assign(**{sweeps.NAME: names}), sorted(set(names[names != runs[sweeps.NAME]].dropna()))


def _on_one_scale(runs: pd.DataFrame, metric: str) -> tuple[str, pd.Series]:
    """What the groups' medians are of, and each run's value. Else the middle instance would be the median."""
    if metric in SHARES or runs["instance"].nunique() < 2:
        return metric, runs["value"]
    if metric == "cost" and runs.groupby("instance")[gaps.SOLVED].nunique().max() == 1:
        measure, base = "gap to the best known cost", runs[gaps.BEST_COST]
    else:  # Where the groups change the problem, each has a best known cost of its own.
        measure = f"{metric} against the instance's median"
        base = runs["value"].groupby(runs["instance"]).transform("median")
    return measure, pd.Series(statistics.relative_differences(runs["value"], base), runs.index)


def _groups(runs: pd.DataFrame, level: float) -> pd.DataFrame:
    rows = []
    for name, members in runs.groupby("group"):
        values, finished = members["scaled"].dropna(), members[members["finished"]]
        interval = statistics.median_interval(values, 1 - level) if len(values) else NO_INTERVAL
        medians = finished.reindex(columns=[f"metrics.{name}" for name in BESIDE_THE_METRIC]).median()
        rows.append(
            (
                name,
                len(values),
                len(members) - len(finished),
                len(finished) - len(values),
                *interval,
                *medians,
                int(members["unproven"].sum()),
            )
        )
    columns = ["group", "runs", "unfinished", "no_value", "median", "low", "high"]
    return pd.DataFrame(rows, columns=[*columns, *BESIDE_THE_METRIC, "unproven"])


def paired_tests(values: pd.DataFrame, metric: str, level: float) -> pd.DataFrame:
    """A row for each pair of groups, from a table with a row for each block and a column for each group."""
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
    if refuted := int(runs["refuted"].sum()):
        yield f"the bound of {refuted} of {len(runs)} runs is above the best known cost, so it is left out"
    for group, own in runs[runs["own_fitness"]].groupby("group"):
        decoders = own.reindex(columns=[gaps.UNCHECKED, "params.ga.decoder._target_", "params.ga"]).astype(
            object
        )
        yield (
            f"{group}: the costs of {decoders.stack().dropna().iloc[0]} disagree with its checked plans, so "
            "its curves show the search's own fitness, and only its final plans can reach a target"
        )
    if runs.dropna(subset="value").duplicated(["group", "block"]).any():
        yield "a group has several runs of one instance and seed; in the tests their median counts once"
    if (groups["runs"].gt(0) & groups["low"].isna()).any():
        least = statistics.pairs_needed(level)
        yield f"an interval at level {level:g} takes {least} runs, so smaller groups have none"
    if pairs.empty:
        yield "there is only one group, so nothing is tested; choose more runs or another --by"
    elif pairs["pairs"].min() < (needed := statistics.pairs_needed(level, len(pairs))):
        yield (
            f"too few runs: {pairs['pairs'].min()} pairs, where it takes {needed} that all agree to show a "
            f"difference at level {level:g}; add seeds or instances"
        )
