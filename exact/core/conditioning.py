"""Solving a matrix whose numbers span too many orders of magnitude for absolute tolerances.

Each column is scaled to the range that it can have in a solution below the cutoff, each row to its largest
term, and the costs to the cutoff. Terms that are then too small to trust leave their rows, whose limits widen
by the most that those terms could add. Every step relaxes the problem, and the bound is lowered by what the
tolerance on reduced costs could hide. No cost and no lower bound may be negative.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from exact.core.matrix import Answer, Matrix

NEGLIGIBLE_TERM = 1e-6
"""As a share of the largest in its row."""
SCALED_CUTOFF = 1e6
SCALED_ROW = 64.0
DUAL_TOLERANCE = 1e-7
ROUNDING = 1e-12
"""More than the relative error of a row's sum."""
PASSES = 12


def solve_conditioned(
    matrix: Matrix,
    cutoff: float,
    seconds: float = math.inf,
    *,
    keep_terms: bool = False,
    start: np.ndarray | None = None,
    on_values: Callable[[np.ndarray], object] | None = None,
    on_bound: Callable[[float], object] | None = None,
    **options: Any,
) -> Answer:
    """As `Matrix.solve`, but the bound is at most `cutoff`.

    With `keep_terms` the values come nearer to obeying the rows, and the bound is not to be trusted.
    """
    budget = cutoff - matrix.offset + 1e-9 * abs(cutoff)
    if budget < 0:
        return Answer(None, cutoff)
    narrowed = _with_least_big_m(replace(matrix, upper=implied_upper_bounds(matrix, budget)))
    scaled, unit = _scaled(narrowed, 0.0 if keep_terms else NEGLIGIBLE_TERM)
    dearest = min(budget, float(scaled.cost.sum()))
    money = float(_power_of_two(np.array(dearest / SCALED_CUTOFF)))
    error = DUAL_TOLERANCE * (matrix.width + matrix.rows.shape[0]) + 1e-8 * SCALED_CUTOFF

    def bound_of(found: float) -> float:
        return min((found - error) * money + matrix.offset, cutoff)

    def values_of(found: np.ndarray) -> np.ndarray:
        return np.clip(found * unit, matrix.lower, matrix.upper)

    values, bound = replace(scaled, cost=scaled.cost / money, offset=0.0).solve(
        seconds,
        start=start,
        on_values=on_values and (lambda found: on_values(values_of(found))),
        on_bound=on_bound and (lambda found: on_bound(bound_of(found))),
        **options,
    )
    return Answer(None if values is None else values_of(values), bound_of(bound))


def implied_upper_bounds(matrix: Matrix, budget: float) -> np.ndarray:
    """What the rows, and a total cost of `budget` above the offset, leave of each column's upper bound."""
    with np.errstate(divide="ignore", invalid="ignore"):
        upper = np.fmin(matrix.upper, budget / np.where(matrix.cost > 0, matrix.cost, 0))
    rows, right = _one_sided(matrix)
    gives, takes = rows.maximum(0).tocoo(), (-rows).maximum(0)
    gives.eliminate_zeros()
    takes.eliminate_zeros()
    for _ in range(PASSES):
        upper = np.maximum(np.where(matrix.integer, np.floor(upper + 1e-6), upper), matrix.lower)
        taken = takes @ upper
        room = right + taken + ROUNDING * (np.abs(right) + taken)
        narrower = upper.copy()
        np.minimum.at(narrower, gives.col, room[gives.row] / gives.data)
        if (narrower >= 0.9 * upper).all():
            break
        upper = narrower
    return np.maximum(np.where(matrix.integer, np.floor(upper + 1e-6), upper), matrix.lower)


def _one_sided(matrix: Matrix) -> tuple[sparse.csr_array, np.ndarray]:
    """All rows as `rows @ x <= right`."""
    rows = sparse.vstack([matrix.rows, -matrix.rows], format="csr")
    right = np.append(matrix.row_upper, -matrix.row_lower)
    return rows[np.isfinite(right)], right[np.isfinite(right)]


def _with_least_big_m(matrix: Matrix) -> Matrix:
    """No binary needs a coefficient above the most by which its inequality can be broken."""
    sign = np.where(np.isfinite(matrix.row_upper), 1.0, -1.0)
    right = np.where(sign > 0, matrix.row_upper, -matrix.row_lower)
    rows = matrix.rows.tocoo()
    row, column, data = rows.row, rows.col, rows.data * sign[rows.row]
    most = np.bincount(row[data > 0], data[data > 0] * matrix.upper[column[data > 0]], len(right))
    inequality = np.isfinite(matrix.row_lower) != np.isfinite(matrix.row_upper)
    with np.errstate(invalid="ignore"):
        breach = np.maximum(most - right + ROUNDING * (most + np.abs(right)), 0)
    relieves = inequality[row] & matrix.integer[column] & (matrix.upper[column] <= 1) & (data < 0)
    data = np.where(relieves, np.maximum(data, -breach[row]), data) * sign[row]
    return replace(matrix, rows=sparse.csr_array((data, (row, column)), shape=rows.shape))


def _scaled(matrix: Matrix, negligible: float) -> tuple[Matrix, np.ndarray]:
    """The scaled matrix, and how many of each column's units make one of its own."""
    unit = np.where(matrix.integer, 1.0, _power_of_two(matrix.upper))
    upper, rows = matrix.upper / unit, matrix.rows.tocoo()
    live = (upper[rows.col] > 0) & (rows.data != 0)
    row, column = rows.row[live], rows.col[live]
    data, largest = rows.data[live] * unit[column], np.zeros(rows.shape[0])
    np.maximum.at(largest, row, np.abs(data))
    size = _power_of_two(largest) / SCALED_ROW
    extreme = data * upper[column]
    small = np.abs(extreme) < negligible * largest[row]
    added, taken = (
        np.bincount(row[small], side(extreme[small], 0), len(size)) for side in (np.maximum, np.minimum)
    )
    kept = (data / size[row])[~small], (row[~small], column[~small])
    # A limit far beyond the reach of its row would only mislead the solver's own scaling.
    reach = 4 * SCALED_ROW * (np.bincount(row, upper[column], len(size)) + 1)
    least, most = (matrix.row_lower - added) / size, (matrix.row_upper - taken) / size
    scaled = replace(
        matrix,
        cost=matrix.cost * unit * (upper > 0),
        lower=matrix.lower / unit,
        upper=upper,
        rows=sparse.csr_array(kept, shape=rows.shape),
        row_lower=np.where(least < -reach, -np.inf, np.minimum(least, reach)),
        row_upper=np.where(most > reach, np.inf, np.maximum(most, -reach)),
    )
    return scaled, unit


def _power_of_two(sizes: np.ndarray) -> np.ndarray:
    """The next one up, or 1 for a size of 0 or without end."""
    return np.asarray(2.0 ** np.ceil(np.log2(np.where((sizes > 0) & np.isfinite(sizes), sizes, 1))))
