"""Ways to rank individuals that miss hard constraints.

Each turns costs and violations into the costs that selection and survival see. None is called while every
individual meets the constraints.
"""

from typing import Protocol

import numpy as np

from dairy.support.ranges import require_positive, require_share

__all__ = ["feasibility_first", "penalty", "stochastic_ranking"]


class ConstraintHandling(Protocol):
    """Give each individual a number to be ranked by, the lowest first. Costs and violations are finite."""

    def __call__(self, costs: np.ndarray, violations: np.ndarray, rng: np.random.Generator) -> np.ndarray: ...


def feasibility_first(costs: np.ndarray, violations: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Rank every feasible individual before every other, and the others by violation alone (Deb, 2000).

    Args:
        costs: The individuals' costs.
        violations: Their violations, each a sum of shares of the limits.
        rng: Not used.

    Returns:
        The cost if feasible, and otherwise the worst feasible cost raised by the violation.
    """
    worst = costs[violations == 0].max(initial=0.0)
    return np.where(violations > 0, worst + max(worst, 1.0) * violations, costs)


def penalty(
    costs: np.ndarray, violations: np.ndarray, rng: np.random.Generator, weight: float = 1.0
) -> np.ndarray:
    """Add a static penalty, so that a cheap individual that just misses can beat a dear feasible one.

    Args:
        costs: The individuals' costs.
        violations: Their violations, each a sum of shares of the limits.
        rng: Not used.
        weight: At 1, missing a limit by 1% counts like 1% more cost.

    Returns:
        The penalised costs.

    Raises:
        InputError: If `weight` is not above 0.
    """
    require_positive("weight", weight)
    return costs + weight * violations * np.maximum(costs, 1.0)


def stochastic_ranking(
    costs: np.ndarray, violations: np.ndarray, rng: np.random.Generator, chance: float = 0.45
) -> np.ndarray:
    """Bubble-sort by violation, and now and then by cost instead (Runarsson and Yao, 2000).

    Args:
        costs: The individuals' costs.
        violations: Their violations.
        rng: The search's generator.
        chance: That two neighbours are compared by cost although one of them is not feasible.

    Returns:
        Each individual's rank, from 0.

    Raises:
        InputError: If `chance` is not from 0 to 1.
    """
    require_share("chance", chance)
    order, cost, violation = list(range(len(costs))), costs.tolist(), violations.tolist()
    for _ in order.copy():
        before = order.copy()
        for at, by_cost in enumerate((rng.random(len(order) - 1) < chance).tolist()):
            first, second = order[at], order[at + 1]
            key = cost if by_cost or not (violation[first] or violation[second]) else violation
            if key[first] > key[second]:
                order[at], order[at + 1] = second, first
        if order == before:
            break
    return np.argsort(order).astype(np.float64)
