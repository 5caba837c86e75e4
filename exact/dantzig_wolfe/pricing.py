"""One day's production at given prices, by branch and bound on an LP that stays warm.

HiGHS's own search spends most of its time on the root of so small a MILP, and cannot be resumed.
"""

import math
from typing import NamedTuple

import numpy as np

from exact.core.matrix import FRACTIONAL, Matrix, Status, accepted, set_options
from exact.core.open_nodes import OpenNodes

PRIORITY = {
    "batch_runs": 4,
    "line_runs": 4,
    "family_runs": 2,
    "lot_runs": 0.5,
    "family_follows": 0.1,
    "family_first": 0.1,
}
"""Weights in branching, against 1 for any other binary: a decision that settles others comes first."""
REFITTED = 4
"""So many of the known settings of the binaries get new quantities at new prices."""
PLUNGE_UP_FROM = 0.3


class Relaxed(NamedTuple):
    """An LP's result. Without values, the cost is infinite past the cutoff, and minus infinity if unknown."""

    cost: float
    values: np.ndarray | None = None
    reduced_costs: np.ndarray = np.empty(0)


class Node(NamedTuple):
    bound: float
    lower: np.ndarray
    upper: np.ndarray
    # The binary that made it, 1 for up, and how far that is from its value in the parent.
    origin: tuple[int, int, float] | None = None


class DayProblem:
    """The columns of one day, with the rows that hold no other.

    Attributes:
        columns: Where they stand in the whole problem.
        solutions: All that are known, beginning with the idle day.
    """

    def __init__(self, whole: Matrix, columns: np.ndarray, rows: np.ndarray) -> None:
        problem, priority = whole.part(rows, columns), np.ones(whole.width)
        for name in whole.columns.keys() & PRIORITY:
            priority[whole.columns[name].at] = PRIORITY[name]
        self.columns, self.binaries = columns, np.flatnonzero(problem.integer).astype(np.int32)
        self.lower, self.upper = problem.lower[self.binaries], problem.upper[self.binaries]
        self.solutions = [np.zeros(problem.width)]
        self._priority, self._cost = priority[columns][self.binaries], problem.cost
        # Perturbing the costs takes more time at each node than it saves.
        self._highs = problem.relaxed().load(presolve="off", dual_simplex_cost_perturbation_multiplier=0.0)
        self._limits = self.lower, self.upper
        self._gains, self._tries = np.zeros((2, 2, len(self.binaries)))

    def relax(self, cost: np.ndarray, lower: np.ndarray, upper: np.ndarray, cutoff: float) -> Relaxed:
        """Solve the LP with the binaries within these limits. It may stop once it has passed `cutoff`."""
        highs = self._highs
        if cost is not self._cost:
            accepted(highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost))
        changed = (lower != self._limits[0]) | (upper != self._limits[1])
        accepted(
            highs.changeColsBounds(changed.sum(), self.binaries[changed], lower[changed], upper[changed])
        )
        self._cost, self._limits = cost, (lower, upper)
        set_options(highs, objective_bound=cutoff)
        highs.run()
        if (status := highs.getModelStatus()) != Status.kOptimal:
            return Relaxed(math.inf if status in (Status.kInfeasible, Status.kObjectiveBound) else -math.inf)
        solution = highs.getSolution()
        reduced_costs = np.array(solution.col_dual)[self.binaries]
        return Relaxed(highs.getObjectiveValue(), np.array(solution.col_value), reduced_costs)

    def least_known(self, cost: np.ndarray) -> float:
        return float((np.array(self.solutions) @ cost).min())

    def refit(self, cost: np.ndarray, tolerance: float) -> None:
        """Add the best quantities for the most promising binaries that are known, where they gain."""
        known, tried = np.array(self.solutions), set[bytes]()
        for values in known[np.argsort(known @ cost)]:
            if len(tried) == REFITTED:
                return
            if (key := (values[self.binaries] > 0.5).tobytes()) not in tried:
                tried.add(key)
                self.fit(cost, values, cost @ values - tolerance)

    def fit(self, cost: np.ndarray, values: np.ndarray, cutoff: float = math.inf) -> None:
        """Add the best quantities for the binaries of `values`, if they cost less than `cutoff`."""
        setting = values[self.binaries].round()
        fitted = self.relax(cost, setting, setting, cutoff)
        if fitted.values is not None and fitted.cost < cutoff:
            self.solutions.append(fitted.values)

    def learn(self, binary: int, up: int, gain: float) -> None:
        self._gains[up, binary] += gain
        self._tries[up, binary] += 1

    def branching_binary(self, values: np.ndarray, least_gain: float) -> int | None:
        """The fractional binary with the best product of pseudo-costs, if there is one."""
        at = np.flatnonzero(np.abs(values - values.round()) > FRACTIONAL)
        if not at.size:
            return None
        usual = (self._gains.sum() + least_gain) / (self._tries.sum() + 1)
        pseudo_costs = (self._gains[:, at] + usual * self._priority[at]) / (self._tries[:, at] + 1)
        gains = pseudo_costs * [values[at], 1 - values[at]] + least_gain / 100
        return int(at[(gains.prod(axis=0) * self._priority[at]).argmax()])


class DayTree:
    """The search for a day's cheapest production, to within `tolerance`. It adds to the day's solutions.

    Attributes:
        incumbent: The cost of the cheapest solution that is known.
    """

    def __init__(self, day: DayProblem, cost: np.ndarray, tolerance: float) -> None:
        self.day, self.cost, self._tolerance = day, cost, tolerance
        self.incumbent = day.least_known(cost)
        self._open = OpenNodes(Node(-math.inf, day.lower, day.upper))
        self._unsolved_bound = math.inf

    @property
    def exhausted(self) -> bool:
        return not self._open

    @property
    def bound(self) -> float:
        """No production of the day costs less, however far the search has come."""
        return min(self._cutoff, self._unsolved_bound, self._open.bound)

    @property
    def _cutoff(self) -> float:
        return self.incumbent - self._tolerance

    def search(self, nodes: int) -> None:
        """Solve at most so many nodes, plunging from the open one of least bound."""
        self.incumbent = self.day.least_known(self.cost)  # Other trees may have found a better one.
        while nodes and not self.exhausted:
            if (node := self._open.pop()).bound < self._cutoff:
                nodes -= 1
                self._open.add(self._children(node))

    def _children(self, node: Node) -> list[Node]:
        """Two, the likelier first, or none."""
        day = self.day
        cost, values, reduced_costs = day.relax(self.cost, node.lower, node.upper, self._cutoff)
        if cost == -math.inf:
            self._unsolved_bound = min(self._unsolved_bound, node.bound)
            return []
        if node.origin:
            binary, up, distance = node.origin
            day.learn(binary, up, min(max(cost - node.bound, 0), 30 * self._tolerance) / distance)
        if values is None or cost >= self._cutoff:
            return []
        setting = values[day.binaries]
        if (chosen := day.branching_binary(setting, self._tolerance)) is None:
            self.incumbent = cost
            day.solutions.append(values)
            return []
        # A binary whose reduced cost spans the gap to the cutoff stays where it is.
        settled = np.abs(reduced_costs) > self._cutoff - cost + FRACTIONAL
        lower, upper = (np.where(settled, setting.round(), limit) for limit in (node.lower, node.upper))
        here, value = np.arange(len(setting)) == chosen, setting[chosen]
        return [
            Node(cost, np.where(here, 1.0, lower), upper, (chosen, 1, 1 - value)),
            Node(cost, lower, np.where(here, 0.0, upper), (chosen, 0, value)),
        ][:: 1 if value >= PLUNGE_UP_FROM else -1]
