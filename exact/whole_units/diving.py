"""A diving heuristic that leaves a large problem with few deliveries to round.

HiGHS spends most of its time on cuts for thousands of small knapsacks, none of which is worth much.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from exact.core.matrix import FRACTIONAL, Matrix, Status, accepted

FEW_FRACTIONS = 100
"""So many are left to the MILP."""
SHARE_ROUNDED = 0.05
"""Of the fractional deliveries, in each round. The others can take up the room that this frees."""


class Neighbourhood(NamedTuple):
    """A small part of a problem, and a lower bound on all of it."""

    matrix: Matrix
    bound: float


def dive(matrix: Matrix, stop: Callable[[], bool]) -> Neighbourhood | None:
    """Round down the deliveries that lose least by it and solve the relaxation again, until few are left.

    Returns:
        The problem with each delivery held between the whole numbers around its last value. None if the
        rounding left no solution, as a minimum load can, or if `stop` came true.
    """
    highs, bounds = matrix.relaxed().load(), []
    deliveries = matrix.mask(*(name for name in ("deliver", "share") if name in matrix.columns))
    while not stop():
        highs.run()
        if highs.getModelStatus() != Status.kOptimal:
            return None
        bounds.append(highs.getObjectiveValue())
        values = np.array(highs.getSolution().col_value)
        below, above = np.floor(values + FRACTIONAL), np.ceil(values - FRACTIONAL)
        fractional = np.flatnonzero(deliveries & (below < above))
        if len(fractional) <= FEW_FRACTIONS:
            lower, upper = (
                np.where(deliveries, below, matrix.lower),
                np.where(deliveries, above, matrix.upper),
            )
            return Neighbourhood(replace(matrix, lower=lower, upper=upper), bounds[0])
        nearest_first = fractional[np.argsort((values - below)[fractional])].astype(np.int32)
        chosen = nearest_first[: int(SHARE_ROUNDED * len(fractional)) + 1]
        accepted(highs.changeColsBounds(len(chosen), chosen, matrix.lower[chosen], below[chosen]))
    return None
