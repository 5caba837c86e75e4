"""Who survives: the cheapest layouts that keep their distance (Segura et al., 2016)."""

import itertools
from statistics import fmean

from evo.individual import Individual
from evo.memetic.data.parameters import Breeding
from evo.stopping import Budget


def survive(
    parents: list[Individual], children: list[Individual], count: int, budget: Budget, breeding: Breeding
) -> list[Individual]:
    """Children win ties, so that the search drifts along plateaus."""
    least = breeding.twins + breeding.apart * (1 - budget.share())
    kept: list[Individual] = []
    for member in sorted([*children, *parents], key=lambda member: member.order):
        if len(kept) < count and all(member.genome.distance(other.genome) > least for other in kept):
            kept.append(member)
    return kept


def diversity(population: list[Individual]) -> float:
    pairs = itertools.combinations([member.genome for member in population], 2)
    return fmean([one.distance(other) for one, other in pairs] or [0.0])
