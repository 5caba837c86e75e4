"""How a table is described, and what it holds once it is read."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from dairy.tables.language.phrases import Conversion, Phrase, expand
from dairy.tables.parsing import cells
from dairy.tables.parsing.grid import Grid, letter, slug


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table.

    Attributes:
        name: Its heading.
        kind: What reads a cell.
        hint: What it holds, for the user.
        required: Whether a table needs it.
        axis: What it names, such as `products` or `days`, if it is a key.
        target: The field of an instance that it fills.
        aliases: Other headings that mean it for certain.
        unit: Its unit, such as `money per minute`, to which that of a heading is converted.
        phrases: The headings by which it is guessed, the likeliest first. Its own name comes before all of
            them, or else where a `=` stands.
        joins: Whether several columns may hold parts of it, as for an address.
        since: The version of the format that brought it.
        recognises: Tells by its cells whether a column under a heading in an unknown language is this one.
        shared: Whether a row that repeats the keys above may leave it empty too, as for an order's status.
    """

    name: str
    kind: cells.Kind
    hint: str
    required: bool = False
    axis: str = ""
    target: str | None = None
    aliases: str = ""
    unit: str = ""
    phrases: str = ""
    joins: bool = False
    since: int = 1
    recognises: Callable[[Sequence[Any]], bool] | None = None
    shared: bool = False

    @property
    def own_rank(self) -> int:
        before, found, _ = self.phrases.partition("=")
        return before.count(",") if found else -1

    @property
    def is_figure(self) -> bool:
        """Whether its cells are numbers, dates or times rather than names."""
        return self.kind is not cells.text and self.name != "note"


NOTE = Column(
    "note",
    cells.as_typed,
    "Any text; it is not read.",
    aliases="notes comment comments remarks",
    phrases="remark|memo|bemerkung|commentaire|observaciones|opmerking",
)


def by_heading(columns: Sequence[Column]) -> dict[str, Column]:
    return {name: column for column in columns for name in (column.name, *column.aliases.split())}


@dataclass(frozen=True, eq=False)
class Sheet:
    """`declares` is the key whose names it introduces. `spreads` is the column that may be laid out wide.

    Rows with the same keys are an error unless the sheet `repeats`. `derived` headings are output only.
    A sheet without `phrases`, which are its usual names, is read without any guess. `since` is the version
    of the format that brought it. The words of `context` add nothing to a heading. `matters` tells by its
    heading and cells whether a column that is not read can change the meaning of a row.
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
    phrases: str = ""
    context: str = ""
    since: int = 1
    matters: Callable[[str, Sequence[Any]], bool] | None = None

    @cached_property
    def vocabulary(self) -> dict[frozenset[str], list[tuple[Column, int, Phrase]]]:
        """Each column's phrases with their ranks, by their words. Its own name is the last."""
        entries = defaultdict(list)
        for column in (*self.columns, NOTE):
            likely, _, last = column.phrases.partition(";")
            for rank, phrase in expand(f"{likely}, {column.name.replace('_', ' ')}; {last}"):
                entries[phrase.words].append((column, rank, phrase))
        return dict(entries)

    @cached_property
    def headings(self) -> dict[str, Column]:
        return by_heading((*self.columns, NOTE))

    @cached_property
    def keys(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.axis)

    def column(self, heading: object) -> Column | None:
        return self.headings.get(slug(heading))


@dataclass(slots=True)
class Row:
    """One row of a table.

    Attributes:
        values: By column name, without the empty ones. A wide row has a list under the column that spreads.
        number: Its number in the file.
        repeated: The cells that it takes from the row above, by position.
        other_names: What else it calls the thing that it declares.
        is_void: Whether it must not be used. Its faulty cells are then kept as they were typed.
        left_out: Why an order or a lot of stock is not used, if its own cells say so.
        stated: Its quantity and the unit of that, as the file has them.
    """

    values: dict[str, Any]
    number: int = 0
    repeated: Mapping[int, Any] | None = None
    other_names: Sequence[str] = ()
    is_void: bool = False
    left_out: str = ""
    stated: tuple[Any, str] | None = None


@dataclass
class Table:
    """In a wide table the key `across` has no column: its `labels` are headings.

    `positions` has the place in the file of each column, `label_positions` of each label, and `other_names`
    of the further columns that name what it declares. `conversions` are from the units of the file.
    `headings` are the file's own, and `skipped` has the numbers of the rows that are not used, by reason.
    """

    sheet: Sheet
    columns: Sequence[str]
    rows: list[Row]
    across: str | None = None
    labels: Sequence[Any] = ()
    place: str = ""
    positions: dict[str, int] = field(default_factory=dict)
    label_positions: Sequence[int] = ()
    other_names: Sequence[int] = ()
    conversions: dict[str, Conversion] = field(default_factory=dict)
    grid: Grid | None = None
    header_row: int = 0
    total_rows: Sequence[int] = ()
    headings: Sequence[Any] = ()
    skipped: dict[str, list[int]] = field(default_factory=dict)

    def heading(self, column: str) -> str:
        """What the file calls a column."""
        return str(self.headings[self.positions[column]]) if column in self.positions else column

    def cell(self, row: Row, column: str) -> str:
        """Where a value stands, for a message."""
        where = f"{letter(self.positions[column])} ({column})" if column in self.positions else column
        return f"{self.place}, row {row.number}, column {where}"

    def label_cell(self, row: Row, at: int) -> str:
        return (
            f"{self.place}, row {row.number}, column {letter(self.label_positions[at])} ({self.labels[at]})"
        )
