"""Who becomes a parent, and who survives.

These draw from the search's own generator. The selections of `deap.tools` can take their place.
"""

from collections.abc import Sequence
from operator import attrgetter
from typing import Protocol

import numpy as np

from dairy.support.ranges import require_count
from evo.individual import Individual

__all__ = ["keep_best", "keep_best_children", "rank", "replace_parents", "roulette", "tournament", "uniform"]


class Selection(Protocol):
    """Pick `count` parents, with repeats, as indices into `costs`. Costs may be infinite."""

    def __call__(self, costs: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray: ...


class Survival(Protocol):
    """Pick the next population, of at most `count`, from the parents and their children."""

    def __call__(
        self,
        parents: Sequence[Individual],
        children: Sequence[Individual],
        count: int,
        rng: np.random.Generator,
    ) -> list[Individual]: ...


def roulette(costs: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Pick in proportion to `worst - cost + (worst - best) / n` (Javadi et al., 2024, section 5.1.4).

    Measuring from the worst cost keeps the wheel uneven when all costs share a large constant,
    and the last term leaves the worst individual a chance.

    Args:
        costs: The population's costs. An infinite one has no chance, unless all are.
        count: How many to pick, with repeats.
        rng: The search's generator.

    Returns:
        `count` indices into `costs`.
    """
    if not np.isfinite(costs).any():
        return rng.integers(len(costs), size=count)
    return _spin(wheel_weights(costs), count, rng)


def wheel_weights(costs: np.ndarray) -> np.ndarray:
    """Each individual's share of the wheel of `roulette`, up to a common factor."""
    valid = np.isfinite(costs)
    if not valid.any():
        return np.ones(len(costs))
    worst, spread = costs[valid].max(), np.ptp(costs[valid])
    return np.where(valid, worst - costs + (spread / len(costs) or 1.0), 0.0)


def rank(costs: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Pick in proportion to the number of individuals that cost as much or more.

    Args:
        costs: The population's costs.
        count: How many to pick, with repeats.
        rng: The search's generator.

    Returns:
        `count` indices into `costs`.
    """
    return _spin(len(costs) - np.searchsorted(np.sort(costs), costs), count, rng)


def tournament(costs: np.ndarray, count: int, rng: np.random.Generator, size: int = 2) -> np.ndarray:
    """Pick the cheapest of a few individuals drawn at random.

    Args:
        costs: The population's costs.
        count: How many to pick, with repeats.
        rng: The search's generator.
        size: The entrants of each tournament.

    Returns:
        `count` indices into `costs`.

    Raises:
        InputError: If `size` is not a whole number of 1 or more.
    """
    require_count("size", size)
    entrants = rng.integers(len(costs), size=(count, size))
    return entrants[np.arange(count), costs[entrants].argmin(axis=1)]


def uniform(costs: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Pick at random, whatever the cost.

    Args:
        costs: The population's costs.
        count: How many to pick, with repeats.
        rng: The search's generator.

    Returns:
        `count` indices into `costs`.
    """
    return rng.integers(len(costs), size=count)


def keep_best(
    parents: Sequence[Individual],
    children: Sequence[Individual],
    count: int,
    rng: np.random.Generator | None = None,
) -> list[Individual]:
    """Elitist or (mu + lambda) survival: the cheapest of parents and children. Parents win ties.

    Args:
        parents: The population.
        children: Its evaluated offspring.
        count: The size of the next population.
        rng: Not used.

    Returns:
        The survivors, cheapest first.
    """
    return sorted([*parents, *children], key=attrgetter("cost"))[:count]


def keep_best_children(
    parents: Sequence[Individual],
    children: Sequence[Individual],
    count: int,
    rng: np.random.Generator | None = None,
    elite: int = 0,
) -> list[Individual]:
    """(mu, lambda) survival: the cheapest children. The cheapest parents fill any places that are left.

    Args:
        parents: The population.
        children: Its evaluated offspring.
        count: The size of the next population.
        rng: Not used.
        elite: How many of the cheapest parents compete with the children.

    Returns:
        The survivors, cheapest first.

    Raises:
        InputError: If `elite` is not a whole number of 0 or more.
    """
    require_count("elite", elite, least=0)
    return keep_best(keep_best(parents, [], max(elite, count - len(children))), children, count)


def replace_parents(
    parents: Sequence[Individual],
    children: Sequence[Individual],
    count: int,
    rng: np.random.Generator | None = None,
) -> list[Individual]:
    """Generational survival, as in DEAP's `eaSimple`: each child takes the place of one parent, in order.

    Args:
        parents: The population.
        children: Its evaluated offspring. Those beyond `count` are dropped, whatever their cost.
        count: The size of the next population.
        rng: Not used.

    Returns:
        The survivors.
    """
    return [*children, *parents[len(children) :]][:count]


def pareto_ranks(objectives: np.ndarray) -> np.ndarray:
    """The front of each row of `[individuals, objectives]`, with the lowest number for the first front."""
    import moocore

    finite = np.minimum(objectives, np.finfo(np.float64).max)
    return np.asarray(moocore.pareto_rank(finite), dtype=np.float64)


def _spin(weights: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    return rng.choice(len(weights), size=count, p=weights / weights.sum())
