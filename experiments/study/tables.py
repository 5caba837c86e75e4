"""A study's numbers as files, and its rows as text."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.console import table_files
from experiments.console.summary import shown_gap
from experiments.study.columns import COLUMNS
from experiments.study.definition import Study

RowResults = Mapping[tuple[str, str], Sequence[Mapping[str, Any]]]
"""The results behind each row, by series and value."""


def as_text(study: Study, rows: pd.DataFrame, results: RowResults) -> table_files.Lines:
    """The study's own columns, headed and formatted, without those that hold nothing."""
    labels = {"series": "series"} if len(study.series) > 1 else {}
    labels["value"] = study.varied
    wanted = dict.fromkeys([*study.columns, *["unfinished"] * int(rows["unfinished"].any())])
    names = [name for name in wanted if rows[name].notna().any()]
    lines = [[*labels.values(), *(COLUMNS[name].heading for name in names)]]
    for row in rows.to_dict("records"):
        behind = results.get((row["series"], row["value"]), ())
        numbers = (shown_gap(name, row[name], behind, COLUMNS[name].form) for name in names)
        lines.append([*(row[key] for key in labels), *numbers])
    return lines


def write_numbers(table: pd.DataFrame, path: Path) -> None:
    """As CSV, in full precision."""
    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    table_files.write_numbers(path, list(table.columns), rows)
