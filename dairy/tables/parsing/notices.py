"""What a reader has to tell about a file that it accepts."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby


class NoticeKind(StrEnum):
    """What a notice is about. The kinds are listed with the most urgent first."""

    ORDER_LEFT_OUT = "order left out"
    DOUBT = "check the data"
    NOT_READ = "not read"
    READ_AS = "read as"


@dataclass(frozen=True)
class Notice:
    """Something in the input that was left out, guessed, or is unlikely to be meant.

    Attributes:
        place: The sheet or file, with the row and column where they are known.
        text: What was found, and what the reader made of it.
        kind: `ORDER_LEFT_OUT` if the file holds orders that the instance does not.
    """

    place: str
    text: str
    kind: NoticeKind = NoticeKind.READ_AS

    def __str__(self) -> str:
        return f"{self.place}: {self.text}"


@dataclass(frozen=True)
class Tally:
    """The part of one sheet or file that was used, or that was left out for one reason.

    The tallies of a place add up to the rows below its header and, unit by unit, to its quantities.

    Attributes:
        place: The sheet or file.
        table: Our name for the table; empty if it was not read.
        rows: How many rows; None if it was not opened. A row that is used in part counts as used.
        quantity: Of orders or stock, in the file's own unit; None for other tables.
        unit: That unit; empty if the file does not say.
        left_out: The reason; empty for what was used.
    """

    place: str
    table: str
    rows: int | None
    quantity: float | None = None
    unit: str = ""
    left_out: str = ""


def columns_rows(table: str, *choices: Sequence[object]) -> str:
    """The advice to add one of some rows, each a heading, our column and perhaps a unit, to `columns`."""
    lines = []
    for choice in choices:
        text = io.StringIO()
        csv.writer(text, lineterminator="").writerow([table, "", *choice, ""][:5])
        lines.append(f"`{text.getvalue()}`")
    return f"add {' or '.join(lines)} to the table `columns` (table,sheet,heading,column,unit)"


def settings_rows(setting: str, *values: str) -> str:
    """The same for the table `settings`."""
    return f"add {' or '.join(f'`{setting},{value}`' for value in values)} to the settings"


def listing(items: Sequence[object], most: int = 10) -> str:
    """The first few items, and how many more there are."""
    return ", ".join(map(str, items[:most])) + f" and {len(items) - most} more" * (len(items) > most)


def rows_of(place: str, numbers: Sequence[int]) -> str:
    """A place such as `orders.csv, rows 4, 9 to 12`."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0])]
    parts = [part for run in runs for part in ([f"{run[0]} to {run[-1]}"] if run[2:] else run)]
    return f"{place}, row{'s' * (len(numbers) > 1)} {listing(parts)}"
