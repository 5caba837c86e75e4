"""Local search on a solution's lines: pack one day more tightly, and let the LP move what does not fit."""

import itertools

import numpy as np

from exact.core import clock
from exact.core.matrix import FRACTIONAL
from exact.core.state import Solution, SolverState
from exact.core.warm_start import binaries_of_sequence
from exact.heuristics.line_packing import pack_lines

LOST_SHARES = (0.06, 0.03)
"""Rounding cannot tell how much room the other days will have, so it packs with more caution than this."""


def repack(state: SolverState, solution: Solution, seconds: float) -> None:
    """Pack each day of the solution on fewer lines in turn, and keep each change that lowers the cost."""
    deadline, core, instance = clock.now() + seconds, state.core, state.data.instance
    output = core.columns["output"]
    days, products = output.axes
    for lost_share, day in itertools.product(LOST_SHARES, np.unique(days).tolist()):
        if clock.now() >= deadline or state.done:
            return
        amounts = solution.values[output.at]
        made = (days == day) & (amounts > FRACTIONAL)
        if not made.any():
            continue
        lots = pack_lines(state.data, day, dict(zip(products[made], amounts[made], strict=True)), lost_share)
        values = np.where(core.day == day, binaries_of_sequence(instance, lots, core), solution.values)
        if (found := state.offer(values, solution.tours)) and found.cost < solution.cost:
            solution = found
