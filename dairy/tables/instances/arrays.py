"""From rows to arrays. A row that leaves an optional key empty fills that whole axis."""

import datetime
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dairy.errors import InputError
from dairy.instance import Floats
from dairy.io.limits import MAX_ARRAY_CELLS
from dairy.tables.instances.reading import Tables
from dairy.tables.parsing.grid import Problems
from dairy.tables.parsing.schema import Column, Row, Table


@dataclass(frozen=True)
class Axes:
    """Where each name and day of a source lies in the instance's arrays."""

    source: Tables
    start_date: datetime.date | None
    days: int
    problems: Problems

    def day_number(self, day: int | datetime.date) -> int:
        return day if isinstance(day, int) else (day - (self.start_date or day)).days + 1

    def size(self, axis: str) -> int:
        return self.days if axis == "days" else len(self.source.names[axis].position)

    def position(self, axis: str, key: Any) -> int:
        return self.day_number(key) - 1 if axis == "days" else self.source.names[axis].position[key]

    def full(self, axes: Sequence[str], value: Any) -> Floats:
        shape = [self.size(axis) for axis in axes]
        if math.prod(shape) > MAX_ARRAY_CELLS:
            sizes = " x ".join(f"{size} {axis}" for size, axis in zip(shape, axes, strict=True))
            raise InputError(f"{sizes} is above the limit of {MAX_ARRAY_CELLS:,} cells")
        return np.full(shape, value, dtype=float)

    def fill(self, array: Floats, axes: Sequence[str], table: Table, column: str) -> None:
        """Write a column into `array`. A row for one day, line or vehicle overrides a general one."""
        keys = keys_along(axes, table)
        spare = [key.name for key in table.sheet.keys if key not in keys]
        indexer = self._indexer(table, keys)
        rows = [row for row in table.rows if column in row.values]
        for row in sorted(rows, key=lambda row: [key.name in row.values for key in table.sheet.keys]):
            if extra := [name for name in spare if name in row.values]:
                self.problems.refuse(table.cell(row, column), f"cannot differ by {extra[0]}; leave one empty")
                continue
            index, value = indexer(row), row.values[column]
            if isinstance(value, list):
                given = np.array([item is not None for item in value], dtype=bool)
                index = tuple(at[given] if isinstance(at, np.ndarray) else at for at in index)
                value = [item for item in value if item is not None]
            if table.sheet.repeats:
                np.add.at(array, index, value)
            else:
                array[index] = value

    def _indexer(self, table: Table, keys: list[Column | None]) -> Callable[[Row], tuple[Any, ...]]:
        across = table.sheet.headings.get(table.across or "")
        labels = np.array([self.position(across.axis, label) for label in table.labels if across], dtype=int)

        def along(key: Column | None, row: Row) -> Any:
            if key and key.name in row.values:
                return self.position(key.axis, row.values[key.name])
            return labels if key and key is across else slice(None)

        return lambda row: tuple(along(key, row) for key in keys)


def keys_along(axes: Sequence[str], table: Table) -> list[Column | None]:
    """The key of the table for each axis. A matrix takes its two keys in the order of the sheet."""
    unused = list(table.sheet.keys)
    keys = []
    for axis in axes:
        keys.append(key := next((key for key in unused if key.axis == axis), None))
        unused = [other for other in unused if other is not key]
    return keys
