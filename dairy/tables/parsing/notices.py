"""What a reader has to tell about a file that it accepts."""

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


def listing(items: Sequence[object], most: int = 10) -> str:
    """The first few items, and how many more there are."""
    return ", ".join(map(str, items[:most])) + f" and {len(items) - most} more" * (len(items) > most)


def rows_of(place: str, numbers: Sequence[int]) -> str:
    """A place such as `orders.csv, rows 4, 9 to 12`."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0])]
    parts = [part for run in runs for part in ([f"{run[0]} to {run[-1]}"] if run[2:] else run)]
    return f"{place}, row{'s' * (len(numbers) > 1)} {listing(parts)}"
