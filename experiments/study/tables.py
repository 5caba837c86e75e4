"""A study's rows as CSV, Markdown and LaTeX. A user's labels stay text in each."""

import re
from pathlib import Path

import pandas as pd

from dairy.io.files import write_atomically
from dairy.tables.parsing.csv_files import write_csv
from dairy.tables.parsing.grid import Page
from experiments.console.summary import shown
from experiments.study.columns import COLUMNS
from experiments.study.definition import Study

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After a row's end, these would be read as arguments of the line break.
    "[": "{[}",
    "*": "{*}",
    "\n": " ",
} | {sign: f"\\{sign}" for sign in "&%$#_{}"}


def as_text(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    """The study's own columns, headed and formatted, without those that hold nothing."""
    table = {"series": rows["series"]} if len(study.series) > 1 else {}
    table[study.varied] = rows["value"]
    for name in [*study.columns, *["unfinished"] * int(rows["unfinished"].any())]:
        if rows[name].notna().any():
            table[COLUMNS[name].heading] = rows[name].apply(shown, form=COLUMNS[name].form)
    return pd.DataFrame(table)


def write_numbers(table: pd.DataFrame, path: Path) -> None:
    """As CSV, in full precision."""
    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    write_csv(path, Page(path.stem, list(table.columns), rows))


def write_markdown(table: pd.DataFrame, path: Path) -> None:
    def line(cells: list[str]) -> str:
        # An underscore within a word is no markup.
        escaped = (re.sub(r"[\\`*\[\]<>|&~$]|\b_|_\b", r"\\\g<0>", " ".join(cell.split())) for cell in cells)
        return f"| {' | '.join(escaped)} |\n"

    head, *body = _lines(table)
    write_atomically(path, line(head) + line(["---:"] * len(head)) + "".join(map(line, body)))


def write_latex(table: pd.DataFrame, path: Path) -> None:
    """A `tabular` for the booktabs package."""
    head, *body = (
        " & ".join(cell.translate(str.maketrans(_LATEX)) for cell in line) + r" \\" for line in _lines(table)
    )
    begin = rf"\begin{{tabular}}{{{'r' * len(table.columns)}}}"
    lines = [begin, r"\toprule", head, r"\midrule", *body, r"\bottomrule", r"\end{tabular}", ""]
    write_atomically(path, "\n".join(lines))


def _lines(table: pd.DataFrame) -> list[list[str]]:
    return [list(table.columns), *table.to_numpy().tolist()]
