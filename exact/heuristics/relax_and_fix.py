"""Relax-and-fix over days: from a linear relaxation to whole production."""

import math
from dataclasses import replace

import highspy
import numpy as np

from exact.core import clock
from exact.core.matrix import FRACTIONAL, Matrix, Status, accepted

LOOKAHEAD_DAYS = 2
SURE = 0.9
"""A binary at this value or above is in no doubt."""
SLIGHT, STEEP = 1e-4, 3e-3
"""The other way is tried if rounding raises the LP by this share: with doubt and time, and without."""

# Each settles much of the next.
_COARSE_TO_FINE = (
    "batch_runs",
    "makes",
    "family_runs",
    "line_runs",
    "lot_runs",
    "family_follows",
    "family_first",
)


def relax_and_fix(problem: Matrix, seconds: float) -> np.ndarray | None:
    """Make the binaries whole one day at a time, with later days continuous. None if that leads nowhere.

    While `seconds` last, a day's batches are chosen on the whole horizon. For all else, production more
    than a few days off stays as it is, which keeps those many LPs small.
    """
    deadline, horizon, day = clock.now() + seconds, problem.relaxed().load(), problem.day
    rank = np.zeros(problem.width, int)
    for name in problem.columns.keys() & _COARSE_TO_FINE:
        rank[problem.columns[name].at] = _COARSE_TO_FINE.index(name)
    production = (day >= 0) & ~problem.mask("ship", "unshipped", "below_safety", "deliver", "fill", "short")

    values = _round(horizon, np.zeros(problem.width, bool), rank, deadline)
    for today in np.unique(day[problem.integer]):
        binaries = problem.integer & (day == today)
        batches = binaries & (rank == 0) & (clock.now() < deadline)
        if batches.any():
            values = _round(horizon, batches, rank, deadline)
        if values is None:
            return None
        far_off = production & ((day < today - 1) | (day > today + LOOKAHEAD_DAYS))
        window = problem.relaxed().fixed(far_off | (problem.integer & (day < today)), values)
        values = _round_window(replace(window, integer=binaries), batches, values, rank, deadline)
        if values is None:
            return None
        values[binaries] = settled = values[binaries].round()
        accepted(horizon.changeColsBounds(len(settled), np.flatnonzero(binaries), settled, settled))
    return values


def _round_window(
    window: Matrix, batches: np.ndarray, values: np.ndarray, rank: np.ndarray, deadline: float
) -> np.ndarray | None:
    """Round with these batches as they are. At a dead end, HiGHS searches the window without them."""
    held = window.fixed(batches, values)
    free, small = held.lower < held.upper, held.without_fixed_columns()
    rounded = _round(small.relaxed().load(), small.integer, rank[free], deadline)
    if rounded is None:
        return window.solve(3, mip_rel_gap=1e-3).values
    values = held.lower.copy()
    values[free] = rounded
    return values


def _round(
    highs: highspy.Highs, binaries: np.ndarray, rank: np.ndarray, deadline: float
) -> np.ndarray | None:
    """Fix one binary at a time, the nearer way unless that raises the LP and the other way raises it less."""

    def cost_with(column: int, value: float) -> float:
        accepted(highs.changeColBounds(column, value, value))
        highs.run()
        return highs.getObjectiveValue() if highs.getModelStatus() == Status.kOptimal else math.inf

    binaries = binaries.copy()
    highs.run()
    while highs.getModelStatus() == Status.kOptimal:
        values = np.array(highs.getSolution().col_value)
        fractional = np.flatnonzero(binaries & (np.abs(values - values.round()) > FRACTIONAL))
        if not fractional.size:
            return values
        column = fractional[(values[fractional] - rank[fractional]).argmax()]
        likely, binaries[column] = round(values[column]), False
        doubtful = values[column] < SURE and clock.now() < deadline
        before, cost = highs.getObjectiveValue(), cost_with(column, likely)
        if cost > before * (1 + (SLIGHT if doubtful else STEEP)) and cost_with(column, 1 - likely) > cost:
            cost_with(column, likely)
    return None
