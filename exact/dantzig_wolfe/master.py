"""The restricted master: an LP that mixes the known productions of each day, with its duals kept in a box."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from exact.core.matrix import BEYOND_PRODUCTION, Matrix, Status, accepted
from exact.dantzig_wolfe.pricing import DayProblem


class Relaxation(NamedTuple):
    """The linear relaxation. For each dual, `scale` is what the binaries cost for a unit of its row."""

    cost: float
    duals: np.ndarray
    scale: np.ndarray


class RestrictedMaster:
    """A problem split into its days of production, the rest, and the rows that link them.

    Attributes:
        linking: Where those rows stand in the problem. Duals are given for them alone.
    """

    def __init__(self, problem: Matrix) -> None:
        self._problem, day = problem, problem.day
        day[problem.mask(*BEYOND_PRODUCTION) | ~np.isin(day, day[problem.integer])] = -1
        parts, used = np.unique(day), abs(problem.rows)
        touches = np.array([used @ (day == part).astype(float) > 0 for part in parts])
        self.linking = np.flatnonzero(touches.sum(axis=0) > 1)
        touches[:, self.linking] = False
        self.days = [
            DayProblem(problem, np.flatnonzero(day == part), np.flatnonzero(rows))
            for part, rows in zip(parts, touches, strict=True)
            if part >= 0
        ]
        self._links, self._others = problem.rows[self.linking], np.flatnonzero(day < 0)
        self._lower, self._upper = problem.row_lower[self.linking], problem.row_upper[self.linking]
        self._rest = problem.part(np.flatnonzero(touches[parts < 0].any(axis=0)), self._others).relaxed()

        count, own = len(self.linking), self._rest.rows.shape[0]
        master = self._rest.with_amounts(np.zeros(2 * count))
        slack = sparse.eye_array(count)
        links = sparse.hstack([self._links[:, self._others], slack, -slack], format="csr")
        master = master.with_rows(links, self._lower, self._upper)
        self._highs = master.with_rows(sparse.csr_array((len(self.days), master.width)), 1, 1).load()
        self._dual_rows, self._taken = slice(own, own + count), [0] * len(self.days)
        self._slack = np.arange(self._rest.width, master.width, dtype=np.int32)

    def relax(self, seconds: float) -> Relaxation | None:
        problem = self._problem
        highs = problem.relaxed().load(time_limit=seconds)
        highs.run()
        if highs.getModelStatus() != Status.kOptimal:
            return None
        solution = highs.getSolution()
        values, size = np.array(solution.col_value), abs(self._links).max(axis=1).toarray().ravel()
        output = values[problem.columns["output"].at].sum()
        setups_a_unit = problem.cost[problem.integer] @ values[problem.integer] / max(output, 1.0)
        duals = self._signed(np.array(solution.row_dual)[self.linking])
        return Relaxation(highs.getObjectiveValue(), duals, setups_a_unit / size)

    def reduced_costs(self, duals: np.ndarray) -> np.ndarray:
        return self._problem.cost - self._links.T @ duals

    def without_production(self, duals: np.ndarray) -> float:
        """The Lagrangian bound at these duals is this plus the least reduced cost of each day."""
        rest = replace(self._rest, cost=self.reduced_costs(duals)[self._others]).solve()
        if rest.values is None:  # With negative costs, that may mean unbounded.
            return -math.inf
        limits = np.select([duals > 0, duals < 0], [self._lower, self._upper])
        return self._problem.offset + rest.bound + float(duals @ limits)

    def solve(self, center: np.ndarray, box: np.ndarray) -> tuple[float, np.ndarray] | None:
        """The most that the bound can be with duals within `box` of `center`, and those duals."""
        highs = self._highs
        self._take_new_solutions()
        accepted(highs.changeColsCost(len(self._slack), self._slack, np.append(center + box, box - center)))
        highs.run()
        if highs.getModelStatus() != Status.kOptimal:
            return None
        duals = np.array(highs.getSolution().row_dual)[self._dual_rows]
        return self._problem.offset + highs.getObjectiveValue(), self._signed(duals)

    def _signed(self, duals: np.ndarray) -> np.ndarray:
        """Rounding may leave a dual on the side where its row has no limit."""
        return np.where(np.isfinite(np.where(duals > 0, self._lower, self._upper)), duals, 0)

    def _take_new_solutions(self) -> None:
        for number, day in enumerate(self.days):
            links, cost = self._links[:, day.columns], self._problem.cost[day.columns]
            for values in day.solutions[self._taken[number] :]:
                entries = np.append(links @ values, np.arange(len(self.days)) == number)
                at = np.flatnonzero(np.abs(entries) > 1e-9)
                rows = (self._dual_rows.start + at).astype(np.int32)
                accepted(self._highs.addCol(cost @ values, 0, math.inf, len(at), rows, entries[at]))
            self._taken[number] = len(day.solutions)
