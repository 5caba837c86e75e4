"""Benders decomposition: HiGHS branches on production, and cuts stand in for each day's routes."""

import math
from typing import Any

import numpy as np

from exact.benders.optimality_cuts import DayCuts, one_more_truck
from exact.benders.setup_cuts import violated_setup_cuts
from exact.branch_price.master import RouteLp
from exact.core import clock
from exact.core.matrix import FOR_THE_BOUND, Answer, Matrix
from exact.core.state import SolverState
from exact.model.relaxations import Relaxations

METHOD = "production MILP with day cuts"
NEGLIGIBLE = 0.004
"""A part of the model that moves the bound by less than this share is left out, for speed."""
SETTLED = 3e-4
"""Cuts at one production end once they raise its cost by less than this share."""
IN_ROUNDS: dict[str, Any] = {"mip_allow_restart": False, "mip_allow_cut_separation_at_nodes": False}
"""These shorten the time of a master without lines, which is solved many times."""


def solve_root(state: SolverState, lp: RouteLp, seconds: float, tolerance: float) -> None:
    """Solve the route LP and add setup cuts, for as long as they raise it by `tolerance`."""
    deadline, before = clock.now() + seconds, -math.inf
    while True:
        state.prove(lp.solve(deadline - clock.now(), state.cutoff, tolerance), "route LP")
        if not lp.solved or state.done or clock.now() > deadline:
            return
        cuts = violated_setup_cuts(lp.base, lp.data, lp.values)
        if cuts.shape[0] == 0 or lp.objective < before * (1 + tolerance / 3):
            return
        before = lp.objective
        lp.renew_cuts(cuts)


class BendersMaster:
    """The master and its cuts.

    Attributes:
        has_lines: Whether lines cost enough to be in the master.
        cheapest: The master's best solution among those that further cuts hardly raise, and its cost.
    """

    def __init__(self, state: SolverState, relaxations: Relaxations, seconds: float) -> None:
        data = state.data
        whole = data.instance.days * one_more_truck(data) > 2 * NEGLIGIBLE * data.unit_cost_bound()
        self._state, self.cuts = state, DayCuts(relaxations.supply, data, whole=whole)
        self.cuts.add_first(seconds)
        with_lines, without = (self._relax(base) for base in (relaxations.lines, relaxations.supply))
        self.has_lines = with_lines > without * (1 + NEGLIGIBLE)
        self._base = relaxations.lines if self.has_lines else relaxations.supply
        self._lines, self.cheapest = relaxations.lines, Answer(None, math.inf)

    def add_lines(self) -> None:
        """Put the lines into a master that has been solved without them. The days' cuts stay."""
        self._base, self.has_lines, self.cheapest = self._lines, True, Answer(None, math.inf)

    @property
    def problem(self) -> Matrix:
        return self.cuts.master(self._base)

    def tighten_root(self, seconds: float) -> None:
        """Where goods are scarce, it matters who gets them: take setup cuts and prices from the route LP."""
        data = self._state.data
        lp = RouteLp(self._base, data, data.driving_days)
        solve_root(self._state, lp, 0.9 * seconds, 6e-4)
        if lp.solved:
            self._base = self._base.with_rows(lp.cuts, -np.inf, 0)
            self.cuts.add(lp.prices, 0.1 * seconds)

    def cut_at_root(self, seconds: float) -> None:
        """Without presolve, HiGHS's cuts go further and its tree is slower. So this is for the root alone."""
        options = FOR_THE_BOUND | IN_ROUNDS
        self.problem.solve(seconds, on_bound=self._prove, presolve="off", mip_max_nodes=1, **options)

    def branch(self, seconds: float, gap: float) -> list[np.ndarray]:
        """Solve the master, starting from the best that is known. Returns its solutions, the best last."""
        best, found = self._state.best, list[np.ndarray]()
        start = best.values if best and self.cheapest.values is None else self.cheapest.values
        values, bound = self.problem.solve(
            seconds,
            start=start,
            on_values=found.append,
            on_bound=self._prove,
            mip_rel_gap=gap,
            **FOR_THE_BOUND | ({} if self.has_lines else IN_ROUNDS),
        )
        self._prove(bound)
        return found if found or values is None else [values]

    def cut_off(self, values: np.ndarray, seconds: float) -> None:
        """Add cuts at the binaries of a solution, until it is no longer the cheapest or its cost settles.

        Its quantities dodge each new cut, and an LP follows them far sooner than a new search tree would.
        """
        deadline, before = clock.now() + seconds, -math.inf
        if self.cheapest.values is not None:
            self.cheapest = self._with_binaries_of(self.cheapest.values)
        while (answer := self._with_binaries_of(values)).bound < self.cheapest.bound:
            if answer.bound < before * (1 + SETTLED):
                self.cheapest = answer
            if answer is self.cheapest or answer.values is None or (left := deadline - clock.now()) <= 0:
                return
            before = answer.bound if self.cuts.add_at(answer.values, left) else -math.inf

    def _with_binaries_of(self, values: np.ndarray) -> Answer:
        master = self.problem
        return master.fixed(master.integer, master.padded(values)).solve()

    def _relax(self, base: Matrix) -> float:
        bound = self.cuts.master(base).relaxed().solve(self._state.seconds_left).bound
        self._prove(bound)
        return bound

    def _prove(self, bound: float) -> None:
        self._state.prove(bound, METHOD)
