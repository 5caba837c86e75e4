"""The non-dominated individuals of a search with several objectives."""

from collections.abc import Iterable

import numpy as np

from dairy.evaluation.fronts import hypervolume, thinned
from evo.individual import Individual

MOST_MEMBERS = 200
"""Each becomes a checked plan at the end, and goes into every checkpoint."""


class Archive:
    """The feasible individuals seen so far that no other dominates, cheapest first.

    Args:
        reference_point: The corner from which the hypervolume is measured.
        known: The objectives of valid plans that have no genome, such as the idle plan. They count towards
            the hypervolume.
    """

    def __init__(self, reference_point: tuple[float, ...], known: Iterable[tuple[float, ...]] = ()) -> None:
        self.members: list[Individual] = []
        self.corner, self._known = reference_point, list(known)
        self.update([])

    def update(self, individuals: Iterable[Individual]) -> None:
        """Admit those that are feasible, measured and not dominated, and measure the front again."""
        pool = [*self.members, *(member for member in individuals if member.feasible and member.objectives)]
        points = self._known + [member.objectives for member in pool]
        values = np.array(points, dtype=np.float64).reshape(len(points), len(self.corner))
        kept = thinned(values, self.corner, MOST_MEMBERS) if points else np.zeros(0, dtype=np.intp)
        self.members = [pool[at - len(self._known)] for at in kept if at >= len(self._known)]
        self.values = values[kept]
        """Of the members and the known plans together, cheapest first."""
        self.size, self.hypervolume = len(kept), hypervolume(self.values, self.corner)
