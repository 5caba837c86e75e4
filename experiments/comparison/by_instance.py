"""The table that a paper prints: each group's mean and deviation on each instance, and the winners."""

from typing import NamedTuple

import pandas as pd

from experiments.comparison import statistics
from experiments.comparison.analysis import HIGHER_IS_BETTER, SHARES, Comparison, paired_tests
from experiments.console.summary import UNPROVEN_MARK, UNPROVEN_NOTE, shown
from experiments.console.table_files import Latex, Lines, latex_text


class Ranking(NamedTuple):
    """Friedman's mean ranks by the groups' short names, over so many `blocks`, which `over` names."""

    ranks: pd.Series
    p_value: float
    blocks: int
    over: str


def ranking(comparison: Comparison) -> Ranking | None:
    """Of the means by instance, since only those are independent; on one instance, of the seeds."""
    runs = comparison.runs
    several = runs["instance"].nunique() > 1
    means = runs.groupby(["instance" if several else "block", "short"])["value"].mean().unstack().dropna()
    if means.empty or means.shape[1] < 2:
        return None
    test = statistics.friedman(-means if comparison.metric in HIGHER_IS_BETTER else means)
    ranks = pd.Series(test.ranks, means.columns)
    return Ranking(ranks, test.p_value, len(means), "instances" if several else "seeds")


def by_instance(comparison: Comparison) -> pd.DataFrame:
    """A row for each instance and group. `significant` marks a group that beats every other one there."""
    cells = comparison.runs.groupby(["instance", "short"]).agg(
        runs=("value", "count"),
        mean=("value", "mean"),
        deviation=("value", "std"),
        unproven=("unproven", "any"),
    )
    best = (
        cells["mean"].groupby("instance").transform("max" if comparison.metric in HIGHER_IS_BETTER else "min")
    )
    cells["best"] = cells["mean"].notna() & (statistics.relative_differences(cells["mean"], best) == 0)
    winners = set()
    for instance, runs in comparison.runs.groupby("instance"):
        values = runs.groupby(["block", "short"])["value"].median().unstack()
        if values.shape[1] > 1 and len(values) >= statistics.pairs_needed(comparison.level):
            wins = paired_tests(values, comparison.metric, comparison.level)["better"].value_counts()
            winners |= {(instance, group) for group in values if wins.get(group) == values.shape[1] - 1}
    return cells.assign(significant=[cell in winners for cell in cells.index]).rename_axis(
        ["instance", "group"]
    )


def latex_lines(comparison: Comparison, cells: pd.DataFrame) -> tuple[Lines, list[str]]:
    """The table of `by_instance` with a column for each group, and the notes below it."""
    groups, level = sorted(set(comparison.runs["short"])), comparison.level
    form = ".2%" if comparison.metric in SHARES else ",.0f" if cells["mean"].abs().min() >= 1000 else ",.2f"
    lines: list[list[str]] = [["instance", *groups]]
    for instance, own in cells.groupby("instance"):
        by_group = own.droplevel("instance")
        lines.append(
            [instance, *(_cell(by_group.loc[it], form) if it in by_group.index else "-" for it in groups)]
        )
    notes: list[str] = [f"Mean and standard deviation of {comparison.metric}. The best mean is bold."]
    if cells["significant"].any():
        notes.append(
            Latex(rf"$\dagger$ Beats every other group there: Wilcoxon with Holm, at level {level:g}.")
        )
    if ranked := ranking(comparison):
        critical = statistics.critical_difference(len(groups), ranked.blocks, level)
        first, second = ranked.ranks.nsmallest(2)
        wins = ranked.p_value <= level and second - first >= critical
        ranks = (_marked(f"{rank:.2f}", "", rank == first, wins and rank == first) for rank in ranked.ranks)
        lines.append([Latex(r"\midrule mean rank"), *ranks])
        notes.append(
            f"Ranks over {ranked.blocks} {ranked.over}: Friedman's p is {ranked.p_value:.2g}, "
            f"and the critical difference {critical:.2f}."
        )
        notes += [Latex(r"$\dagger$ after a rank: ahead of every other by the critical difference.")] * bool(
            wins
        )
    return lines, notes + [UNPROVEN_NOTE] * bool(cells["unproven"].any())


def _cell(cell: pd.Series, form: str) -> str:
    deviation = "" if pd.isna(cell["deviation"]) else shown(cell["deviation"], form)
    mean = shown(cell["mean"], form) + UNPROVEN_MARK * bool(cell["unproven"])
    return _marked(mean, deviation, cell["best"], cell["significant"])


def _marked(value: str, deviation: str, best: bool, significant: bool) -> Latex:
    text = rf"\textbf{{{latex_text(value)}}}" if best else latex_text(value)
    text += r"$^\dagger$" * bool(significant)
    return Latex(text + rf" $\pm$ {latex_text(deviation)}" * bool(deviation))
