"""Who becomes a parent, and who survives.

DEAP's own selections draw from the global `random`, and its roulette favours the dearest
individual when costs are minimised, so these take their place.
"""

from collections.abc import Sequence
from operator import attrgetter
from typing import Protocol

import numpy as np

from dairy.support.ranges import require_count
from evo.individual import Individual

__all__ = ["rank", "roulette", "tournament", "uniform"]


class Selection(Protocol):
    """Pick `count` parents, with repeats, as indices into `costs`. Costs may be infinite."""

    def __call__(self, costs: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray: ...


def roulette(costs: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Pick in proportion to `worst - cost + (worst - best) / n`.

    Measuring from the worst cost keeps the wheel uneven when all costs share a large constant,
    and the last term leaves the worst individual a chance.
    """
    valid = np.isfinite(costs)
    if not valid.any():
        return rng.integers(len(costs), size=count)
    worst, spread = costs[valid].max(), np.ptp(costs[valid])
    weights = np.where(valid, worst - costs + (spread / len(costs) or 1.0), 0.0)
    return _spin(weights, count, rng)


def rank(costs: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Pick in proportion to the number of individuals that cost as much or more."""
    return _spin(len(costs) - np.searchsorted(np.sort(costs), costs), count, rng)


def tournament(costs: np.ndarray, count: int, rng: np.random.Generator, size: int = 2) -> np.ndarray:
    """Pick the cheapest of `size` individuals drawn at random."""
    require_count("size", size)
    entrants = rng.integers(len(costs), size=(count, size))
    return entrants[np.arange(count), costs[entrants].argmin(axis=1)]


def uniform(costs: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Pick at random, whatever the cost."""
    return rng.integers(len(costs), size=count)


def keep_best(parents: Sequence[Individual], children: Sequence[Individual], count: int) -> list[Individual]:
    """Elitist survival: the `count` cheapest of parents and children; parents win ties."""
    return sorted([*parents, *children], key=attrgetter("cost"))[:count]


def _spin(weights: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    return rng.choice(len(weights), size=count, p=weights / weights.sum())
