"""Where on the front to work next, and at what prices."""

import math
from typing import NamedTuple

import numpy as np

from dairy.evaluation.fronts import emphasised
from dairy.instance import Floats

NO_CAP = 1e18
_LEAST_EXTRA = 0.002
"""The smallest share of the cost that a target adds to the cheapest plan's."""
_PRICE_NOISE = 0.3
_KINKS = 1.5, 10.0
"""The range of the factor by which a unit costs more above a cap, and less below it, than the slope there."""


class Charge(NamedTuple):
    """A subproblem. Each field has a number for each objective besides the cost.

    A cap is soft, as annealing could not cross a hard one. It still reaches parts that are not convex.
    """

    prices: Floats
    levels: Floats
    excess_costs: Floats

    def on(self, values: Floats) -> Floats:
        """What each of some points costs in the subproblem."""
        others = values[:, 1:]
        return values[:, 0] + others @ self.prices + np.maximum(others - self.levels, 0) @ self.excess_costs


def random_charge(front: Floats, with_caps: bool, rng: np.random.Generator) -> tuple[Charge, Floats]:
    """A subproblem whose best plan lies near a random place on the front, and the slopes there."""
    levels, slopes = _random_place(front, rng)
    slopes = slopes * rng.lognormal(0, _PRICE_NOISE, len(slopes))
    if not with_caps:
        return Charge(slopes, np.full(len(slopes), NO_CAP), 0 * slopes), slopes
    kink = math.exp(rng.uniform(*np.log(_KINKS)))
    return Charge(slopes / kink, levels, slopes * (kink - 1 / kink)), slopes


def _random_place(front: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The levels and slopes of a place between two points. Each doubling of the extra cost is as likely."""
    cheapest, span = front[0, 0], front[-1, 0] - front[0, 0]
    if span <= 0:
        return front[0, 1:], 0 * front[0, 1:]
    least = min(_LEAST_EXTRA * (cheapest or span), span / 10)
    extra = math.exp(rng.uniform(math.log(least), math.log(span)))
    at = min(int(np.searchsorted(front[:, 0], cheapest + extra)), len(front) - 1)
    before, after = front[at - 1, 1:], front[at, 1:]
    levels = before + rng.random() * (after - before)
    return levels, _slopes(front, levels)


def random_gaps(front: Floats, count: int, rng: np.random.Generator) -> Floats:
    """`[gaps, 2, objectives]`: points, each with the nearest that is better in an objective, by width."""
    if len(front) < 2:
        return np.zeros((0, 2, front.shape[1]))
    scaled = emphasised(front)
    scaled /= np.maximum(np.ptp(scaled, axis=0), 1e-12)
    distance, gaps, widths = np.abs(scaled[:, None] - scaled).sum(axis=2), list[tuple[int, int]](), []
    for axis in range(1, front.shape[1]):
        is_better = front[:, axis] < front[:, None, axis]
        starts = np.flatnonzero(is_better.any(axis=1))
        ends = np.where(is_better, distance, np.inf).argmin(axis=1)[starts]
        gaps += zip(starts, ends, strict=True)
        widths += np.sqrt(np.abs(scaled[starts] - scaled[ends])[:, [0, axis]].prod(axis=1) + 1e-30).tolist()
    return front[rng.choice(gaps, count, p=np.divide(widths, sum(widths)))]


def _slopes(values: Floats, levels: Floats) -> Floats:
    """Of the front's convex hull: the duals of the cheapest mix of its points that keeps the levels."""
    from scipy.optimize import linprog

    least, scale = values.min(axis=0), np.maximum(np.ptp(values, axis=0), 1e-12)
    points = (values - least) / scale
    limits = (levels - least[1:]) / scale[1:]
    mix = linprog(points[:, 0], points[:, 1:].T, limits, np.ones((1, len(points))), [1])
    duals = -mix.ineqlin.marginals if mix.success else np.ones(len(levels))
    return np.maximum(duals, 0) * scale[0] / scale[1:]
