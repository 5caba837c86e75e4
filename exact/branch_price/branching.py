"""How a fractional solution of the route LP is split in two."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from exact.branch_price.master import NodeBounds, RouteLp
from exact.core.matrix import FRACTIONAL
from exact.core.routes import Tour


class Branch(NamedTuple):
    """Sets `field[where] = value` in the LP's limits."""

    field: str
    where: object
    value: float


def limits_after(branches: Iterable[Branch], start: NodeBounds) -> NodeBounds:
    limits = NodeBounds(*(array.copy() for array in start))
    for field, where, value in branches:
        getattr(limits, field)[where] = value
    return limits


def tours_in_use(lp: RouteLp) -> dict[Tour, float]:
    weights: dict[Tour, float] = defaultdict(float)
    for at in np.flatnonzero(lp.weights > FRACTIONAL / 10):
        weights[lp.tours[at]] += lp.weights[at]
    return weights


class Decisions:
    """What must be whole, in one vector: the base's binaries, the LP's counts, and who visits whom.

    It learns how much the LP rises when each is rounded down or up (its pseudo-costs).
    """

    def __init__(self, lp: RouteLp) -> None:
        self._lp, self._binaries = lp, np.flatnonzero(lp.base.integer)
        self._shape = *lp.vehicle_count.shape, lp.visit_count.shape[1]
        self._first_count = len(self._binaries)
        self._first_visit = self._first_count + len(lp.limits.most)
        self._kind = np.full(self._first_visit + np.prod(self._shape), 3)
        for kind, counts in enumerate((lp.visit_count, lp.vehicle_count, lp.fleet_count)):
            self._kind[self._first_count + counts] = kind
        for kind, columns in enumerate(lp.base.columns.values(), start=4):
            self._kind[np.flatnonzero(np.isin(self._binaries, columns.at))] = kind
        self._rise, self._trials = np.zeros((2, 2, len(self._kind)))

    def values(self) -> np.ndarray:
        lp, visits = self._lp, np.zeros(self._shape)
        counts = np.zeros(len(lp.limits.most))
        for tour, weight in tours_in_use(lp).items():
            visits[tour.day, tour.vehicle, tour.centers] += weight
            counts[lp.counts_of(tour)] += weight
        # A count that only its slack keeps up, or a center with one visitor, cannot be split any further.
        counts = np.maximum(counts, lp.limits.least)
        visits *= np.count_nonzero(visits, axis=1, keepdims=True) > 1
        binaries = lp.values.clip(lp.limits.lower, lp.limits.upper)[self._binaries]
        return np.concatenate([binaries, np.minimum(counts, lp.limits.most), visits.ravel()])

    def ranked(self, values: np.ndarray) -> list[tuple[int, float, bool]]:
        """The fractional decisions, most promising first, with their scores and whether each is untried."""
        at = np.flatnonzero(np.abs(values - values.round()) > FRACTIONAL)
        estimates = []
        for rise, trials, step in zip(
            self._rise, self._trials, (values[at] % 1, -values[at] % 1), strict=True
        ):
            tried = np.bincount(self._kind, trials)
            of_kind = np.where(tried > 0, np.bincount(self._kind, rise) / np.maximum(tried, 1), 1e9)
            own = rise[at] / np.maximum(trials[at], 1)
            estimates.append(step * np.where(trials[at] > 0, own, of_kind[self._kind[at]]))
        scores, untried = score(*estimates), self._trials[:, at].min(axis=0) == 0
        return [(at[best], scores[best], untried[best]) for best in np.argsort(-scores)]

    def learn(self, decision: int, value: float, up: int, rise: float) -> None:
        self._rise[up, decision] += max(rise, 0) / max((-value if up else value) % 1, 0.02)
        self._trials[up, decision] += 1

    def split(self, decision: int, value: float) -> tuple[Branch, Branch]:
        """The branches down and up."""
        down, up = np.floor(value), np.ceil(value)
        if decision < self._first_count:
            binary = self._binaries[decision]
            return Branch("upper", binary, down), Branch("lower", binary, up)
        if decision < self._first_visit:
            count = decision - self._first_count
            return Branch("most", count, down), Branch("least", count, up)
        day, vehicle, center = np.unravel_index(decision - self._first_visit, self._shape)
        others = np.arange(self._shape[1]) != vehicle
        away, only = (
            Branch("barred", (day, who, slice(None), center + 1), True) for who in (vehicle, others)
        )
        return away, only


def score(down: np.ndarray | float, up: np.ndarray | float) -> np.ndarray:
    return np.maximum(down, 1e-3) * np.maximum(up, 1e-3)


def split_orders(lp: RouteLp) -> tuple[Branch, Branch] | None:
    """If a vehicle visits its centers in two orders: bar the arc where they part, or all its rivals."""
    seen: dict[tuple[int, int], Tour] = {}
    for tour in tours_in_use(lp):
        other = seen.setdefault(tour[:2], tour)
        if other != tour:
            here, there, _ = next(
                step for step in zip(*tour.arcs, other.arcs[1], strict=False) if step[1] != step[2]
            )
            rivals = np.arange(lp.limits.barred.shape[-1]) != there
            leaving = *tour[:2], here
            return Branch("barred", (*leaving, there), True), Branch("barred", (*leaving, rivals), True)
    return None
