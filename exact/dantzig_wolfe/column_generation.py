"""Column generation over days of production, stabilised by the boxstep method."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from exact.core import clock
from exact.core.matrix import Matrix
from exact.dantzig_wolfe.master import RestrictedMaster
from exact.dantzig_wolfe.pricing import DayTree

METHOD = "period decomposition"
TOLERANCE = 2.5e-4
"""The share of the cost that the days' trees together may leave unproven, and the least gain of a step."""
FIRST_BOX = 0.018
"""How far the duals may move in the first step, as a share of what setups cost a unit."""
WIDEN_ABOVE, NARROW_BELOW = 0.7, 0.2
"""The box follows the share of its promised gain that a step has kept."""
REFITS = 3
NODES_A_TURN = 20
UNPROVEN_SHARE = 0.5
"""A step is judged once its trees leave at most this share of its gain over the relaxation unproven.

With a larger share the duals would drift to where columns are missing, and the trees too large to finish.
"""
STEPPING_SHARE = 0.7
"""After this share of the time that is left, the trees at the best duals are finished, to prove a bound."""


class Step(NamedTuple):
    """The Lagrangian relaxation at one set of duals."""

    duals: np.ndarray
    constant: float
    trees: list[DayTree]

    @property
    def bound(self) -> float:
        return self.constant + sum(tree.bound for tree in self.trees)

    @property
    def estimate(self) -> float:
        """What the bound would be if no day had a cheaper production than those known."""
        return self.constant + sum(tree.day.least_known(tree.cost) for tree in self.trees)

    @property
    def open_trees(self) -> list[DayTree]:
        return [tree for tree in self.trees if not tree.exhausted]


class PeriodDecomposition:
    """Bounds a problem with lines for at most `seconds`, and reports each bound to `prove`."""

    def __init__(
        self, problem: Matrix, prove: Callable[[float, str], object], seconds: float, cores: int = 1
    ) -> None:
        self._problem, self._prove, self._cores = problem, prove, cores
        self._deadline, self._master = clock.now() + seconds, RestrictedMaster(problem)
        self._relaxed_cost = self._least_gain = 0.0

    def solve(self, start: np.ndarray | None = None) -> None:
        """Run until the duals settle or the time is up. The binaries of `start` give the first columns."""
        master, left = self._master, self._deadline - clock.now()
        if left <= 0 or not master.days or not (relaxation := master.relax(left)):
            return
        self._relaxed_cost, self._least_gain = relaxation.cost, TOLERANCE * max(relaxation.cost, 1.0)
        if start is not None:
            costs, start = master.reduced_costs(relaxation.duals), self._problem.padded(start)
            for day in master.days:
                day.fit(costs[day.columns], start[day.columns])
        center, box = self._step(relaxation.duals), FIRST_BOX * relaxation.scale
        self._search(center, UNPROVEN_SHARE)
        while (left := self._deadline - clock.now()) > 0 and math.isfinite(center.constant):
            moved, box = self._move(center, box, clock.now() + STEPPING_SHARE * left)
            if moved is center and not center.open_trees:
                return
            center = moved
            self._search(center, 0)

    def _move(self, center: Step, box: np.ndarray, until: float) -> tuple[Step, np.ndarray]:
        """Take steps for as long as the master promises a gain. Returns the best, and the new box."""
        while clock.now() < until and (proposal := self._propose(center.duals, box)):
            promised, duals = proposal
            if promised < center.estimate + self._least_gain:
                break
            step = self._step(duals)
            self._search(step, UNPROVEN_SHARE, center, until)
            before = center.estimate  # The step's columns may have lowered it.
            kept = (step.estimate - before) / (promised - before)
            box = box * (1.5 if kept > WIDEN_ABOVE else 0.6 if kept < NARROW_BELOW else 1)
            center = step if kept > 0 and self._trusted(step, UNPROVEN_SHARE) else center
        return center, box

    def _propose(self, center: np.ndarray, box: np.ndarray) -> tuple[float, np.ndarray] | None:
        """Solve the master by turns with new quantities for known binaries, which need no search."""
        master = self._master
        for _ in range(REFITS):
            if not (proposal := master.solve(center, box)):
                return None
            costs = master.reduced_costs(proposal[1])
            for day in master.days:
                day.refit(costs[day.columns], self._least_gain / len(master.days) / 10)
        return master.solve(center, box)

    def _step(self, duals: np.ndarray) -> Step:
        master = self._master
        costs, tolerance = master.reduced_costs(duals), self._least_gain / len(master.days)
        trees = [DayTree(day, costs[day.columns], tolerance) for day in master.days]
        return Step(duals, master.without_production(duals), trees)

    def _trusted(self, step: Step, unproven: float) -> bool:
        estimate = step.estimate
        return not step.open_trees or estimate - step.bound <= unproven * (estimate - self._relaxed_cost)

    def _search(
        self, step: Step, unproven: float, rival: Step | None = None, until: float = math.inf
    ) -> None:
        """The days take turns, so the hard ones get the time that the easy ones leave."""
        with ThreadPoolExecutor(self._cores) as pool:
            while not self._trusted(step, unproven) and clock.now() < min(until, self._deadline):
                list(pool.map(lambda tree: tree.search(NODES_A_TURN), step.open_trees))
                self._prove(step.bound, METHOD)
                if rival and step.estimate <= rival.estimate:
                    return
