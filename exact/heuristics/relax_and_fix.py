"""Relax-and-fix over days: from a linear relaxation to whole production."""

import math
from dataclasses import replace

import highspy
import numpy as np

from exact.core import clock
from exact.core.matrix import BEYOND_PRODUCTION, FRACTIONAL, Matrix, Status, accepted
from exact.core.preprocessing import Preprocessed
from exact.core.warm_start import binaries_of_sequence
from exact.heuristics.line_packing import pack_lines

LOOKAHEAD_DAYS = 2
SURE = 0.9
"""A binary at this value or above is in no doubt."""
SLIGHT, STEEP = 1e-4, 3e-3
"""If rounding a binary raises the LP by this share, the other value is tried too. The first share applies to
a binary below `SURE` while there is time, and the second otherwise."""

# The order of rounding: each kind of binary settles much of the next.
_COARSE_TO_FINE = (
    "batch_runs",
    "makes",
    "family_runs",
    "line_runs",
    "lot_runs",
    "family_follows",
    "family_first",
)


def relax_and_fix(problem: Matrix, seconds: float, packing: Preprocessed | None = None) -> np.ndarray | None:
    """Make the binaries whole one day at a time, with later days continuous. None if that leads nowhere.

    While `seconds` last, a day's batches are chosen on the whole horizon. For all else, production more
    than a few days off stays as it is, which keeps those many LPs small. With `packing`, the data of
    a problem that has lines, the lots go on the lines by annealing and not by rounding.
    """
    deadline, horizon, day = clock.now() + seconds, problem.relaxed().load(), problem.day
    rank, choice = np.zeros(problem.width, int), np.arange(problem.width)
    for name in problem.columns.keys() & {"family_runs", "lot_runs"}:
        keys, at = problem.columns[name]
        _, first, same = np.unique(keys[:, [0, 2]], axis=0, return_index=True, return_inverse=True)
        choice[at] = at[first][same]
    for name in problem.columns.keys() & _COARSE_TO_FINE:
        rank[problem.columns[name].at] = _COARSE_TO_FINE.index(name)
    kinds = np.column_stack([rank, choice])
    production = (day >= 0) & ~problem.mask("ship", "unshipped", *BEYOND_PRODUCTION)

    values = _round(horizon, np.zeros(problem.width, bool), kinds, deadline)
    for today in np.unique(day[problem.integer]):
        binaries = problem.integer & (day == today)
        batches = binaries & (rank == 0) & (clock.now() < deadline)
        if batches.any():
            values = _round(horizon, batches, kinds, deadline)
        if values is None:
            return None
        far_off = production & ((day < today - 1) | (day > today + LOOKAHEAD_DAYS))
        window = problem.relaxed().fixed(far_off | (problem.integer & (day < today)), values)
        window = replace(window, integer=binaries)
        packed = _pack_window(window, batches, values, kinds, deadline, packing) if packing else None
        values = _round_window(window, batches, values, kinds, deadline) if packed is None else packed
        if values is None:
            return None
        values[binaries] = settled = values[binaries].round()
        accepted(horizon.changeColsBounds(len(settled), np.flatnonzero(binaries), settled, settled))
    return values


def _pack_window(
    window: Matrix,
    batches: np.ndarray,
    values: np.ndarray,
    kinds: np.ndarray,
    deadline: float,
    data: Preprocessed,
) -> np.ndarray | None:
    """Round what is made, pack it on the lines, and find the quantities that fit."""
    rounded = _round_window(window.relaxed(kinds[:, 0] > 1), batches, values, kinds, deadline)
    if rounded is None:
        return None
    today, output = int(window.day[window.integer][0]), window.columns["output"].grid(data.can_make.shape)
    made = [product for day, product in window.columns["makes"].chosen(rounded) if day == today]
    lots = pack_lines(data, today, {product: rounded[output[today, product]] for product in made})
    packed = window.fixed(window.integer, binaries_of_sequence(data.instance, lots, window))
    return packed.solve().values


def _round_window(
    window: Matrix, batches: np.ndarray, values: np.ndarray, kinds: np.ndarray, deadline: float
) -> np.ndarray | None:
    """Round with these batches as they are. At a dead end, HiGHS searches the window without them."""
    held = window.fixed(batches, values)
    free, small = held.lower < held.upper, held.without_fixed_columns()
    rounded = _round(small.relaxed().load(), small.integer, kinds[free], deadline)
    if rounded is None:
        return window.solve(3, mip_rel_gap=1e-3).values
    values = held.lower.copy()
    values[free] = rounded
    return values


def _round(
    highs: highspy.Highs, binaries: np.ndarray, kinds: np.ndarray, deadline: float
) -> np.ndarray | None:
    """Fix one binary at a time, the nearer way unless that raises the LP and the other way raises it less.

    `kinds` gives each column its rank and its choice: the lines open to a family or a lot on a day.
    """
    rank, choice = kinds.T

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
        # Rounding down the greatest of several shares would leave the work to the worst line.
        shares = values[choice == choice[column]]
        if shares.sum() > 1 - FRACTIONAL > shares.max():
            likely = 1
        doubtful = values[column] < SURE and clock.now() < deadline
        before, cost = highs.getObjectiveValue(), cost_with(column, likely)
        if cost > before * (1 + (SLIGHT if doubtful else STEEP)) and cost_with(column, 1 - likely) > cost:
            cost_with(column, likely)
    return None
