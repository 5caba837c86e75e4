"""What a workbook or folder holds once it is read."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from dairy.tables.language.dates import Weekday
from dairy.tables.language.words import words_of
from dairy.tables.parsing.grid import fold
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.notices import Notice
from dairy.tables.parsing.schema import Row, Table

Day = int | datetime.date | Weekday

_NO = {"no", "n", "false", "0", "nein", "non", "nee", "falsch", "faux", "-"}
_IN_PART = {"not", "nicht", "non", "partly", "partially", "partial", "part", "teilweise", "nothing"}


@dataclass
class Tables:
    """The tables of one source.

    Attributes:
        settings: The value of each setting that is given.
        setting_notes: The user's note on each.
        tables: The tables that have rows.
        names: The names along each axis. It lacks a kind whose table could not be read.
        layouts: Every table that was found, the settings and those without rows too.
        setting_rows: The number of each setting's row.
        spelling: The `decimal_mark` and `date_order` that only the data showed.
        scales: For a table, column and product, the units in each one that its heading counts.
        files: The files that hold the tables.
        notices: All that reading and building had to tell, the most urgent first.
    """

    settings: dict[str, Any] = field(default_factory=dict)
    setting_notes: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    names: dict[str, NameList] = field(default_factory=dict)
    layouts: dict[str, Table] = field(default_factory=dict)
    setting_rows: dict[str, int] = field(default_factory=dict)
    spelling: dict[str, set[str]] = field(default_factory=dict)
    scales: dict[tuple[str, str, str], float] = field(default_factory=dict)
    files: set[Path] = field(default_factory=set)
    notices: tuple[Notice, ...] = ()

    def rows(self, sheet: str) -> list[Row]:
        return self.tables[sheet].rows if sheet in self.tables else []

    def gives(self, sheet: str, column: str) -> bool:
        """Whether any row has a value in a column."""
        return any(column in row.values for row in self.rows(sheet))

    def setting_place(self, name: str) -> str:
        return f"{self.layouts['settings'].place}, row {self.setting_rows[name]} ({name})"


def days_in(table: Table) -> Iterator[Day]:
    """Every day that a table mentions."""
    yield from table.labels if table.across == "day" else ()
    yield from (row.values["day"] for row in table.rows if "day" in row.values)


def is_cancelled(order: Mapping[str, Any]) -> bool:
    return ("cancelled" in order and fold(order["cancelled"]) not in _NO) or (
        "status" in order and _says_cancelled(str(order["status"]))
    )


@lru_cache(maxsize=256)
def _says_cancelled(status: str) -> bool:
    return "cancelled" in (words := words_of(status)) and _IN_PART.isdisjoint(words)
