"""Local search on a solution's lines: pack one day more tightly, and let the LP move what does not fit."""

import itertools

import numpy as np

from exact.core import clock
from exact.core.incumbent import Board, Incumbent
from exact.core.matrix import FRACTIONAL
from exact.core.warm_start import binaries_of_sequence
from exact.heuristics.line_packing import pack_lines

LOST_SHARES = (0.06, 0.03)
"""Rounding cannot tell how much room the other days will have, so it packs with more caution than this."""


def repack(board: Board, solution: Incumbent, seconds: float) -> None:
    """Offer the board each day of the solution on fewer lines, and go on from each that is cheaper."""
    deadline, core, instance = clock.now() + seconds, board.core, board.scope.instance
    output = core.columns["output"]
    days, products = output.axes
    for lost_share, day in itertools.product(LOST_SHARES, np.unique(days).tolist()):
        if clock.now() >= deadline or board.done:
            return
        amounts = solution.values[output.at]
        made = (days == day) & (amounts > FRACTIONAL)
        if not made.any():
            continue
        lots = pack_lines(board.scope, day, dict(zip(products[made], amounts[made], strict=True)), lost_share)
        values = np.where(core.day == day, binaries_of_sequence(instance, lots, core), solution.values)
        if (found := board.offer(values, solution.tours)) and found.cost < solution.cost:
            solution = found
