"""A linear program in the form that the kernels work on, and a builder for it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from dairy.instance import Floats, Ints
from evo.memetic.data.records import NONE, Records, records

MAX_UPDATES = 96
"""Pivots after which the basis must be factorised anew."""


class Program(NamedTuple):
    """Minimise the cost of the variables. Variable `r` is the activity of row `r`; the columns follow."""

    variables: Records
    rows: Records
    by_column: Records
    by_row: Records
    """Only the entries of variables that can move; see `row_lists`."""
    etas: Records
    eta_entries: Records
    journal: Records
    breakpoints: Records
    state: Records
    """One record of counters and tolerances. `work` counts entries read: a clock that repeats exactly.

    A solve that reaches `pause_at` on that clock stops as `paused`, and can go on from its basis.
    """


class Builder:
    """Collects rows, then columns, in blocks of any shape; each call returns the block's indices."""

    def __init__(self) -> None:
        self._blocks: list[Floats] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._row_count = self._count = 0

    @property
    def count(self) -> int:
        """The rows and columns so far."""
        return self._count

    def rows(self, low: ArrayLike, high: ArrayLike) -> Ints:
        indices = self.columns(low, high, 0.0)
        self._row_count = self._count
        return indices

    def columns(self, low: ArrayLike, high: ArrayLike, cost: ArrayLike) -> Ints:
        block = np.array(np.broadcast_arrays(low, high, cost), dtype=np.float64)
        self._blocks.append(block.reshape(3, -1))
        first, self._count = self._count, self._count + block[0].size
        return np.arange(first, self._count).reshape(block.shape[1:])

    def add(self, rows: ArrayLike, columns: ArrayLike, weights: ArrayLike = 1.0) -> None:
        """Count `columns` in the activity of `rows`."""
        row, column, weight = (array.ravel() for array in np.broadcast_arrays(rows, columns, weights))
        used = weight != 0
        self._entries.append((row[used], column[used], weight[used].astype(np.float64)))

    def program(self, primal_tolerance: float, dual_tolerance: float) -> Program:
        """The program, yet to be given a basis."""
        height, width = self._row_count, self._count
        row, column, weight = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        # Each row reads `activity - weights @ columns = 0`, so the activities form an identity basis.
        matrix = sparse.eye_array(height, width) - sparse.coo_array((weight, (row, column)), (height, width))
        by_column, by_row = matrix.tocsc(), matrix.tocsr()
        low, high, cost = np.concatenate(self._blocks, axis=1)
        none = np.int32(NONE)
        saved = {"value": 0.0, "reduced": 0.0, "row": none}
        flags = {"noted": False, "hidden": False}
        return Program(
            variables=records(
                width, low=low, high=high, cost=cost, weight=0.0, **saved, **_spans(by_column), **flags
            ),
            rows=records(
                height,
                work=0.0,
                **_spans(by_row),
                **dict.fromkeys(("basic", "newest", "count", "link", "base_eta"), none),
                # These four are lists of their own, at most as long as the rows.
                **dict.fromkeys(("nonzero", "suspect", "queue", "single"), none),
                **dict.fromkeys(("is_nonzero", "is_suspect", "taken"), False),
            ),
            by_column=records(
                matrix.nnz, value=by_column.data, index=by_column.indices.astype(np.int32), listed=False
            ),
            by_row=records(matrix.nnz, value=0.0, index=none, twin=none),
            etas=records(
                height + MAX_UPDATES + 1,
                pivot=0.0,
                row=none,
                start=none,
                end=none,
                due=False,
                block_due=False,
            ),
            eta_entries=records(160 * height, value=0.0, row=none, eta=none, older=none),
            journal=records(width, low=0.0, high=0.0, cost=0.0, **saved, variable=none),
            breakpoints=records(width, step=0.0, variable=none, reached=none),
            state=records(
                1,
                objective=0.0,
                saved_objective=0.0,
                primal_tolerance=primal_tolerance,
                dual_tolerance=dual_tolerance,
                pause_at=0.0,
                paused=False,
                **dict.fromkeys(("nonzeros", "suspects", "reached", "noted", "work", "refactors"), 0),
                **dict.fromkeys(("etas", "base_etas", "saved_etas", "eta_entries"), 0),
            ),
        )


def _spans(matrix: sparse.csr_array | sparse.csc_array) -> dict[str, np.ndarray]:
    bounds = matrix.indptr.astype(np.int32)
    return {"start": bounds[:-1], "end": bounds[1:]}
