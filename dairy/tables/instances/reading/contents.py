"""What a workbook or folder holds once it is read."""

import datetime
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dairy.instance import Floats
from dairy.replanning.entries import Entry, Labels
from dairy.tables.language.dates import Weekday
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.schema import Row, Table

Day = int | datetime.date | Weekday


@dataclass
class Tables:
    """The tables of one source.

    Attributes:
        settings: The value of each setting that is given.
        setting_notes: The user's note on each.
        tables: The tables that have rows.
        names: The names along each axis. It lacks a kind whose table could not be read.
        layouts: Every table that was found, the settings and those without rows too.
        refused: The tables that were found and could not be read.
        setting_rows: The number of each setting's row.
        spelling: The `decimal_mark` and `date_order` that only the data showed.
        scales: For a table, column and product, the units in each one that its heading counts.
        unit_size: The same for a cell of the stock's column `unit`, or None for an empty one, and a product.
        unit: What the plan counts goods in; empty if the tables do not say.
        load_unit: Likewise for a truck's load.
        kg_per_unit: The net weight of each product whose weight is known.
        files: The files that hold the tables.
        pins: The rows of that table on the plan's days, once the instance is built.
        actuals: Likewise.
        constraint_rows: The rows of each of the instance's constraints.
        labels: What only the printed pages show.
        forecast_share: As in `LoadedInput`.
    """

    settings: dict[str, Any] = field(default_factory=dict)
    setting_notes: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    names: dict[str, NameList] = field(default_factory=dict)
    layouts: dict[str, Table] = field(default_factory=dict)
    refused: set[str] = field(default_factory=set)
    setting_rows: dict[str, int] = field(default_factory=dict)
    spelling: dict[str, set[str]] = field(default_factory=dict)
    scales: dict[tuple[str, str, str], float] = field(default_factory=dict)
    unit_size: Callable[[Any, str], float] = lambda _unit, _product: 1.0
    unit: str = ""
    load_unit: str = ""
    kg_per_unit: dict[str, float] = field(default_factory=dict)
    files: set[Path] = field(default_factory=set)
    pins: tuple[Entry, ...] = ()
    actuals: tuple[Entry, ...] = ()
    constraint_rows: list[list[Row]] = field(default_factory=list)
    labels: Labels = field(default_factory=Labels)
    forecast_share: Floats | None = None

    def rows(self, sheet: str) -> list[Row]:
        return self.tables[sheet].rows if sheet in self.tables else []

    def gives(self, sheet: str, column: str) -> bool:
        """Whether any row has a value in a column."""
        return any(column in row.values for row in self.rows(sheet))

    def setting_place(self, name: str) -> str:
        return f"{self.layouts['settings'].place}, row {self.setting_rows[name]} ({name})"


def days_in(table: Table) -> Iterator[Day]:
    """Every day that a table mentions, but for the rows that are left out."""
    yield from table.labels if table.across == "day" else ()
    yield from (row.values["day"] for row in table.rows if "day" in row.values and not row.left_out)
