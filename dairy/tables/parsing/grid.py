"""The cells of one sheet or CSV file as they were saved, and the list of what is wrong with them."""

import logging
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from dairy.errors import InputError
from dairy.io.limits import MAX_PROBLEMS
from dairy.tables.parsing.notices import Notice, NoticeKind, Tally

_log = logging.getLogger(__name__)
_EDGES = re.compile(r"[\s\x00\u200b\ufeff]*")


@dataclass(frozen=True)
class Unreadable:
    """A cell without a value, such as `#DIV/0!`."""

    description: str


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty, with their numbers. An empty cell is None.

    It comes from the file at `path`. Only CSV has a `separator`, and only a sheet has a `title`.
    """

    place: str
    rows: list[tuple[int, list[Any]]]
    separator: str | None = None
    path: Path | None = None
    title: str | None = None
    encoding: str | None = None

    @cached_property
    def texts(self) -> set[str]:
        return {cell for _, cells in self.rows for cell in cells if isinstance(cell, str)}


@dataclass(frozen=True)
class Page:
    """A table to write. A `timedelta` is a clock time; `hints` explain the headings."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    hints: Sequence[str] = ()


class Problems:
    """Collects errors so that all are reported at once. A notice is kept and logged, and work goes on."""

    def __init__(self, *, quiet: bool = False) -> None:
        self.quiet = quiet
        self.found: dict[str, None] = {}
        self.notices: list[Notice] = []
        self.tallies: list[Tally] = []

    def refuse(self, place: str, cause: str) -> None:
        self.found[f"{place}: {cause}"] = None
        if len(self.found) == MAX_PROBLEMS:
            raise InputError(*self.found, f"stopped after {MAX_PROBLEMS} problems")

    def notice(self, place: str, text: str, kind: NoticeKind = NoticeKind.READ_AS) -> None:
        if (notice := Notice(place, text, kind)) not in self.notices:
            self.notices.append(notice)
            _log.log(logging.DEBUG if self.quiet else logging.WARNING, "%s", notice)

    def warn(self, place: str, text: str) -> None:
        self.notice(place, text, NoticeKind.DOUBT)

    def by_urgency(self) -> tuple[Notice, ...]:
        return tuple(sorted(self.notices, key=lambda notice: list(NoticeKind).index(notice.kind)))

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


def tidy(text: str) -> str:
    """Text without stray spaces at its ends, and with accents in their usual form."""
    if text.isascii() and "\0" not in text:
        return text.strip()
    text = unicodedata.normalize("NFC", text)
    for _ in ("start", "end"):
        text = _EDGES.sub("", text, count=1)[::-1]
    return text


def fold(text: object) -> str:
    """What two spellings of one name share: no letter case, and single spaces."""
    return " ".join(unicodedata.normalize("NFKC", str(text)).casefold().split())


def slug(heading: object) -> str:
    """A heading as a key: ` Max. Load ` is `max_load`."""
    return re.sub(r"[\W_]+", "_", fold(heading)).strip("_")


def letter(column: int) -> str:
    """A spreadsheet's name for a column, counted from 0."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
