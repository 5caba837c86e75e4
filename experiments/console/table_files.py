"""A table as CSV, Markdown and LaTeX. A user's labels stay text in each."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

Lines = Sequence[Sequence[str]]
"""A table's heading, and then its rows."""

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


class Latex(str):
    """A cell or a note that is LaTeX already."""


def latex_text(text: str) -> str:
    """Any text as LaTeX prints it."""
    return text if isinstance(text, Latex) else text.translate(str.maketrans(_LATEX))


def write_numbers(path: Path, heading: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Write a CSV file, in full precision."""
    from dairy.tables.parsing.csv_files import write_csv
    from dairy.tables.parsing.grid import Page

    write_csv(path, Page(path.stem, list(heading), [list(row) for row in rows]))


def as_markdown(lines: Lines, notes: Sequence[str] = ()) -> str:
    """A table, with each note as a paragraph below it."""

    def escaped(text: str) -> str:
        # An underscore within a word is no markup.
        return re.sub(r"[\\`*\[\]<>|&~$]|\b_|_\b", r"\\\g<0>", " ".join(text.split()))

    head, *body = (f"| {' | '.join(map(escaped, cells))} |\n" for cells in lines)
    rule = f"|{' ---: |' * len(lines[0])}\n"
    return "".join([head, rule, *body, *(f"\n{escaped(note)}\n" for note in notes)])


def as_latex(lines: Lines, notes: Sequence[str] = (), left: int = 0) -> str:
    """A `tabular` for the booktabs package, with the notes below it. The first `left` columns are text."""
    width = len(lines[0])
    head, *body = (" & ".join(map(latex_text, cells)) + r" \\" for cells in lines)
    # A box of no width, so that a long note does not stretch the last column.
    boxes = (rf"\makebox[0pt][l]{{\footnotesize {latex_text(note)}}}" for note in notes)
    below = [rf"\multicolumn{{{width}}}{{l}}{{{box}}} \\" for box in boxes]
    begin = rf"\begin{{tabular}}{{{'l' * left}{'r' * (width - left)}}}"
    return "\n".join(
        [begin, r"\toprule", head, r"\midrule", *body, r"\bottomrule", *below, r"\end{tabular}", ""]
    )
