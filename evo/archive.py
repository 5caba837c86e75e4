"""The non-dominated individuals of a search with several objectives."""

from collections.abc import Iterable

import numpy as np

from dairy.evaluation.fronts import hypervolume, nondominated
from evo.individual import Individual

MOST_MEMBERS = 300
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
        self._corner, self._known = reference_point, list(known)
        self.update([])

    def update(self, individuals: Iterable[Individual]) -> None:
        """Admit those that are feasible and not dominated, and measure the front again."""
        pool = [*self.members, *(member for member in individuals if member.feasible)]
        points = self._known + [member.objectives for member in pool]
        values = np.array(points, dtype=np.float64).reshape(len(points), len(self._corner))
        kept = nondominated(values) if points else np.zeros(0, dtype=np.intp)
        while len(kept) > MOST_MEMBERS:
            import moocore

            # The cheapest plan is the search's answer, so it always stays.
            least = moocore.hv_contributions(values[kept], ref=self._corner)[1:].argmin()
            kept = np.delete(kept, least + 1)
        self.members = [pool[at - len(self._known)] for at in kept if at >= len(self._known)]
        self.size, self.hypervolume = len(kept), hypervolume(values[kept], self._corner)
