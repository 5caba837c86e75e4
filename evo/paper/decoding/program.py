"""A linear program that is built row by row, and solved from scratch by HiGHS's dual simplex."""

import copy
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from dairy.instance import Floats, Ints

Row = tuple[Sequence[int], Sequence[float], float, float]
"""Columns, their weights, and the least and the most that the sum may be."""

_TOLERANCE = 1e-9
_ROUNDING = 1e-12
"""Relative to the largest value, the distance within which a value is taken to be at its bound."""
_OPTIONS = {"output_flag": False, "presolve": "off", "primal_feasibility_tolerance": _TOLERANCE}


class Program:
    """Minimise `cost @ x` with `lower <= x <= upper`, and each row within its range.

    Columns are added first. `pack` then turns all that was added into arrays, which may be changed.
    """

    def __init__(self) -> None:
        self.cost, self.lower, self.upper = np.empty(0), np.empty(0), np.empty(0)
        self._index, self._value = np.empty(0, np.int32), np.empty(0)
        self._lengths, self._ranges = np.empty(0, np.int32), np.empty((0, 2))
        self._new_columns: list[Floats] = []
        self._new_rows: list[Row] = []
        self._columns = 0

    def add_columns(self, cost: Floats, lower: Floats | float, upper: Floats | float) -> Ints:
        """Add a column for each cost, and return their indices in the same shape."""
        self._new_columns.append(np.reshape(np.broadcast_arrays(cost, lower, upper), (3, -1)))
        self._columns += cost.size
        return np.arange(self._columns - cost.size, self._columns).reshape(cost.shape)

    def add_row(self, columns: Sequence[int], weights: Sequence[float], least: float, most: float) -> None:
        self._new_rows.append((columns, weights, least, most))

    def add_sum(self, columns: Sequence[int], least: float, most: float) -> None:
        self.add_row(columns, [1.0] * len(columns), least, most)

    def pack(self) -> None:
        if self._new_columns:
            self.cost, self.lower, self.upper = np.hstack(
                [[self.cost, self.lower, self.upper], *self._new_columns]
            )
        if rows := self._new_rows:
            self._index = np.append(self._index, np.array([at for row in rows for at in row[0]], np.int32))
            self._value = np.append(self._value, [weight for row in rows for weight in row[1]])
            self._lengths = np.append(self._lengths, np.array([len(row[0]) for row in rows], np.int32))
            self._ranges = np.vstack([self._ranges, [row[2:] for row in rows]])
        self._new_columns, self._new_rows = [], []

    def copy(self) -> Self:
        """A packed program's twin, whose costs, bounds and further rows are its own."""
        twin = copy.copy(self)
        twin.cost, twin.lower, twin.upper = self.cost.copy(), self.lower.copy(), self.upper.copy()
        twin._new_columns, twin._new_rows = [], []
        return twin

    def solve(self) -> Floats | None:
        """An optimal solution, or None if there is none that meets every row but for rounding.

        No basis is carried over from an earlier solve, so the answer depends on this program alone.
        """
        self.pack()
        if (found := self._by_highs()) is None:
            return None
        # At a shortage cost of 1e10, a value that misses its bound by rounding would cost real money.
        dust = _ROUNDING * np.abs(found).max()
        values = np.where(
            found < self.lower + min(dust, _TOLERANCE), self.lower, np.minimum(found, self.upper)
        )
        rows = len(self._lengths)
        sums = np.bincount(np.repeat(np.arange(rows), self._lengths), self._value * values[self._index], rows)
        excess = np.maximum(self._ranges[:, 0] - sums, sums - self._ranges[:, 1])
        return values if excess.max() <= min(10 * _TOLERANCE + dust, 1e-6) else None

    def _by_highs(self) -> Floats | None:
        import highspy  # Here, so that a search with another decoder does not wait for it.

        # HiGHS refuses a count of threads other than the one that this thread first used; 0 takes that one.
        for threads in (1, 0):
            highs = highspy.Highs()
            for option, value in (_OPTIONS | {"threads": threads}).items():
                highs.setOptionValue(option, value)
            highs.passModel(
                *self._as_arguments(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize))
            )
            highs.run()
            if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kNotset:
                break
        return (
            np.array(highs.getSolution().col_value) if status == highspy.HighsModelStatus.kOptimal else None
        )

    def _as_arguments(self, row_wise: int, minimise: int) -> tuple[Any, ...]:
        sizes = len(self.cost), len(self._lengths), len(self._index)
        starts = (np.cumsum(self._lengths) - self._lengths).astype(np.int32)
        columns = np.where(self.lower < self.upper, self.cost, 0.0), self.lower, self.upper
        matrix = starts, self._index, self._value
        continuous = np.zeros(len(self.cost), np.int32)
        return *sizes, row_wise, minimise, 0.0, *columns, *self._ranges.T.copy(), *matrix, continuous
