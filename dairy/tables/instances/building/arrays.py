"""From rows to arrays. A row that leaves an optional key empty fills that whole axis."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dairy.errors import InputError
from dairy.instance import Floats, without_repeats
from dairy.io.limits import MAX_ARRAY_CELLS
from dairy.tables.instances.reading import Tables
from dairy.tables.instances.sheets import SHEETS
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

    def day_label(self, number: int) -> str:
        return str(self.start_date + datetime.timedelta(number - 1)) if self.start_date else f"day {number}"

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

    def field(self, target: str, along: Sequence[str], absent: float | None) -> Floats:
        """A field from every column that fills it. NaN marks what is required and not given."""
        array = np.array(np.nan if absent is None else absent)
        for name, sheet in SHEETS.items():
            for column in (column.name for column in sheet.columns if column.target == target):
                if self.source.gives(name, column):
                    array = self.full(along, array)
                    self.fill(array, along, self.source.tables[name], column)
        return without_repeats(array)

    def fill(self, array: Floats, axes: Sequence[str], table: Table, column: str) -> None:
        """Write a column into `array`. A row for one day, line or vehicle overrides a general one."""
        keys = keys_along(axes, table)
        spare = [key.name for key in table.sheet.keys if key not in keys]
        rows = [row for row in table.rows if column in row.values]
        if not spare and not table.across and all(key and key.required for key in keys):
            index = tuple(self._positions(axis, key, rows) for axis, key in zip(axes, keys, strict=True))
            array[index] = [row.values[column] for row in rows]
            return
        across = next((at for at, key in enumerate(keys) if key and key.name == table.across), None)
        labels = np.array([self.position(axes[across or 0], label) for label in table.labels], dtype=int)
        for row in sorted(rows, key=lambda row: [key.name in row.values for key in table.sheet.keys]):
            if extra := [name for name in spare if name in row.values]:
                self.problems.refuse(table.cell(row, column), f"cannot differ by {extra[0]}; leave one empty")
                continue
            value = row.values[column]
            along: list[Any] = [
                self.position(axis, row.values[key.name]) if key and key.name in row.values else slice(None)
                for axis, key in zip(axes, keys, strict=True)
            ]
            if isinstance(value, list) and across is not None:
                value = np.array(value, dtype=float)
                along[across], value = labels[~np.isnan(value)], value[~np.isnan(value)]
            elif across is not None:  # A column beside those of a wide table holds for all of them.
                along[across] = labels
            array[tuple(along)] = value

    def _positions(self, axis: str, key: Column | None, rows: Sequence[Row]) -> Any:
        keys = [row.values[key.name] for row in rows if key]
        known = {name: self.position(axis, name) for name in set(keys)}
        return np.array([known[name] for name in keys], dtype=int)


def keys_along(axes: Sequence[str], table: Table) -> list[Column | None]:
    """The key of the table for each axis. A matrix takes its two keys in the order of the sheet."""
    unused = list(table.sheet.keys)
    keys = []
    for axis in axes:
        fitting = (key for key in unused if key.axis == axis or (axis, key.name) == ("centers", "center"))
        keys.append(key := next(fitting, None))
        unused = [other for other in unused if other is not key]
    return keys
