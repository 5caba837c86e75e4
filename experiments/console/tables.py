"""Tables for the terminal and for text files."""

import io
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

_UNLIMITED = 1_000_000  # A terminal may wrap a wide table, but no cell is ever cut short.


def table_text(rows: Iterable[Sequence[str]], sides: str) -> str:
    """The rows in columns. `sides` has `<` or `>` for each column, and a row may be shorter than that."""
    columns = (Column(justify="left" if side == "<" else "right") for side in sides)
    table = Table(*columns, box=None, show_header=False, pad_edge=False)
    for row in rows:
        table.add_row(*map(Text, row))
    text = io.StringIO()
    Console(file=text, width=_UNLIMITED, height=1, color_system=None, force_jupyter=False).print(table)
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())
