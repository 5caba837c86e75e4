"""How a table is described, and what it holds once it is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import letter, slug


@dataclass(frozen=True)
class Column:
    """A key if it has an `axis`, such as `products` or `days`. `target` is the field that it fills."""

    name: str
    kind: cells.Kind
    hint: str
    required: bool = False
    axis: str = ""
    target: str | None = None
    aliases: str = ""


NOTE = Column("note", cells.as_typed, "Any text; it is not read.", aliases="notes comment comments remarks")


def by_heading(columns: Sequence[Column]) -> dict[str, Column]:
    return {name: column for column in columns for name in (column.name, *column.aliases.split())}


@dataclass(frozen=True)
class Sheet:
    """`declares` is the key whose names it introduces. `spreads` is the column that may be laid out wide.

    Rows with the same keys are an error unless the sheet `repeats`. `derived` headings are output only.
    """

    name: str
    hint: str
    columns: tuple[Column, ...]
    required: bool = False
    declares: str | None = None
    spreads: str | None = None
    repeats: bool = False
    aliases: str = ""
    derived: tuple[str, ...] = ()

    @cached_property
    def headings(self) -> dict[str, Column]:
        return by_heading((*self.columns, NOTE))

    @cached_property
    def keys(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.axis)

    def column(self, heading: object) -> Column | None:
        return self.headings.get(slug(heading))


@dataclass
class Row:
    """Values by column name, without the empty ones. A wide row has a list under the column that spreads."""

    values: dict[str, Any]
    number: int = 0


@dataclass
class Table:
    """In a wide table the key `across` has no column: its `labels` are headings.

    `positions` has the place in the file of each column, and `label_positions` of each label.
    """

    sheet: Sheet
    columns: Sequence[str]
    rows: list[Row]
    across: str | None = None
    labels: Sequence[Any] = ()
    place: str = ""
    positions: Mapping[str, int] = field(default_factory=dict)
    label_positions: Sequence[int] = ()

    def cell(self, row: Row, column: str) -> str:
        """Where a value stands, for a message."""
        where = f"{letter(self.positions[column])} ({column})" if column in self.positions else column
        return f"{self.place}, row {row.number}, column {where}"

    def label_cell(self, row: Row, at: int) -> str:
        return (
            f"{self.place}, row {row.number}, column {letter(self.label_positions[at])} ({self.labels[at]})"
        )
