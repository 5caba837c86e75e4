"""A comparison as text, CSV and LaTeX."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from dairy.support.atomic import write_atomically
from experiments.comparison.analysis import Comparison
from experiments.comparison.by_instance import by_instance, latex_lines
from experiments.console.summary import GAPS_TO_REFERENCE, UNPROVEN_MARK, UNPROVEN_NOTE, shown
from experiments.console.table_files import as_latex, write_numbers
from experiments.console.tables import table_text

WIDEST_VALUE = 40
"""Of a setting on the screen; `settings.csv` has the whole text."""


def as_text(comparison: Comparison) -> str:
    """The tables, Friedman's test and the warnings."""
    parts = [f"{comparison.measure} by group", table_text(_group_rows(comparison), "<>>>><>>>>")]
    if comparison.groups["unproven"].any():
        parts[-1] += f"\n{UNPROVEN_NOTE}"
    labels = f" {comparison.groups['group'].iloc[0]}"
    if any(f" {key}=" not in labels for key in comparison.settings.index):
        parts += [
            "settings that differ",
            table_text(_setting_rows(comparison), "<" * (len(comparison.groups) + 1)),
        ]
    if len(comparison.pairs):
        parts.append(f"Wilcoxon's test on paired runs, with Holm's correction, at level {comparison.level:g}")
        parts.append(table_text(_pair_rows(comparison), "<<>><>><"))
    if test := comparison.friedman:
        parts.append(
            f"Friedman's test of the mean ranks: chi-square {test.statistic:.2f}, p {test.p_value:.2g}"
        )
    parts.append("\n".join(f"warning: {warning}" for warning in comparison.warnings))
    return "\n\n".join(filter(None, parts))


def write_tables(comparison: Comparison, folder: Path) -> None:
    """Write `comparison.txt`, the CSV files and the LaTeX tables."""
    cells = by_instance(comparison)
    write_atomically(folder / "comparison.txt", as_text(comparison) + "\n")
    names = {"instance": "instance", "params.seed": "seed", "value": comparison.metric}
    marks = ["unproven"] * (comparison.metric in GAPS_TO_REFERENCE)
    tables = {
        "groups": comparison.groups,
        "pairs": comparison.pairs,
        "by_instance": cells.reset_index(),
        "settings": comparison.settings.reset_index(names="setting"),
        "runs": comparison.runs[["group", "finished", *names, *marks]]
        .rename(columns=names)
        .reset_index(names="run_id"),
    }
    for name, table in tables.items():
        write_frame(table, folder / f"{name}.csv")
    write_atomically(folder / "by_instance.tex", as_latex(*latex_lines(comparison, cells), left=1))
    if len(comparison.pairs):
        short = dict(zip(comparison.runs["group"], comparison.runs["short"], strict=True))
        lines = [[short.get(cell, cell) for cell in row] for row in _pair_rows(comparison)]
        write_atomically(folder / "pairs.tex", as_latex(lines, left=2))


def write_frame(table: pd.DataFrame, path: Path) -> None:
    """As CSV, with an empty cell for a value that is missing or infinite."""
    rows = [
        [None if pd.isna(it) or it == math.inf else it for it in row] for row in table.itertuples(index=False)
    ]
    write_numbers(path, list(table.columns), rows)


def _group_rows(comparison: Comparison) -> Iterator[tuple[str, ...]]:
    form = comparison.form
    interval = f"{100 * (1 - comparison.level):g}% interval"
    counts = "runs", "unfinished", "no value"
    yield "group", *counts, "median", interval, "mean rank", "seconds", "evaluations", "gap to best"
    for row in comparison.groups.itertuples():
        efforts = shown(row.seconds, ".2f"), shown(row.evaluations, ",.0f")
        yield (
            row.group,
            *map(str, (row.runs, row.unfinished, row.no_value)),
            shown(row.median, form) + UNPROVEN_MARK * bool(row.unproven),
            _limits(row, form),
            shown(row.mean_rank, ".2f"),
            *efforts,
            shown(row.gap_to_best, ".2%"),
        )


def _setting_rows(comparison: Comparison) -> Iterator[tuple[str, ...]]:
    yield "setting", *comparison.settings.columns
    for key, *values in comparison.settings.itertuples():
        yield (
            key,
            *(text if len(text) <= WIDEST_VALUE else f"{text[: WIDEST_VALUE - 3]}..." for text in values),
        )


def _pair_rows(comparison: Comparison) -> Iterator[tuple[str, ...]]:
    unproven = set(comparison.groups["group"][comparison.groups["unproven"] > 0])
    yield "first", "second", "won/tied/lost", "first - second", "interval", "effect", "p (Holm)", "better"
    for row in comparison.pairs.itertuples():
        yield (
            row.first,
            row.second,
            f"{row.wins}/{row.ties}/{row.losses}",
            shown(row.difference, ".2%")
            + UNPROVEN_MARK * bool(row.pairs and {row.first, row.second} & unproven),
            _limits(row, ".2%"),
            shown(row.effect, ".2f"),
            f"{row.p_holm:.2g}",
            row.better or "not shown",
        )


def _limits(row: Any, form: str) -> str:
    return "-" if pd.isna(row.low) else f"{shown(row.low, form)} to {shown(row.high, form)}"
