"""A plan from lots and routes that were chosen without regard to a user's constraints."""

import bisect
from collections.abc import Sequence

import numpy as np

from exact.core.routes import Tour
from exact.core.state import SolverState


def repair(state: SolverState, values: np.ndarray, tours: Sequence[Tour]) -> None:
    """Let the LP cut the quantities. If that is not enough, drop as few of the lightest trips as will do."""
    data = state.data

    def load(tour: Tour) -> float:
        return min(data.max_drop[tour.day, list(tour.centers)].sum(), data.max_load[tour[:2]])

    def is_enough(dropped: int) -> bool:
        kept = [tours[at] for at in sorted(lightest_first[dropped:])]
        return state.done or state.offer(values, kept) is not None

    lightest_first = sorted(range(len(tours)), key=lambda at: load(tours[at]))
    if not is_enough(0):
        bisect.bisect_left(range(len(tours)), True, lo=1, key=is_enough)
