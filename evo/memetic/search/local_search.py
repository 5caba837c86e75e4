"""Local search: anneal the lots and routes of some days, rebuild those days' routes, and polish.

Temperatures are given as heats: shares of the workbench's `stake`.
"""

import math
from contextlib import nullcontext

import numpy as np

from evo.memetic.search.router import Router
from evo.memetic.search.state import STRICT, Workbench
from evo.stopping import Budget

_STEPS = 12
_SLICE = 400_000
"""Moves times rows of the program between two looks at the clock."""
_COLD = 0.04
_POLISH = 0.08
"""The share of the effort that goes into the last descent."""
_NEIGHBOURS = 30
"""Effort grows with the number of centers up to this, as moves link only nearby ones."""
_REPAIRS = 8


class Improver:
    def __init__(self, bench: Workbench, budget: Budget, effort: int, rerouting: int) -> None:
        self.bench, self.budget, self.effort, self.rerouting = bench, budget, effort, rerouting
        self.router = Router(bench, budget)
        self._slice = max(_SLICE // len(bench.model.program.rows), 20)

    def improve(self, days: range, heat: float, share: float = 1.0, together: bool = False) -> None:
        """Spend `share` of the usual effort. `together` anneals routes with the lots even if goods abound."""
        bench, stake = self.bench, self.bench.stake()
        # Where every order is met, routes hardly depend on lots, and the router alone does them best.
        scarcity = 0.0 if bench.crowded else min(max(8 * (0.98 - bench.fill_rate()), 0.3 * together), 1.0)
        lot_moves, route_moves = self._moves(days, share * self.effort)
        with nullcontext() if scarcity else bench.lots_only():
            self.anneal(days, heat * stake, _COLD * stake, lot_moves, 1.5 * scarcity * route_moves)
        bench.return_to_best()
        self._reroute(days, share * (1 - 0.7 * scarcity))
        self.anneal(days, 0.01 * stake, 0.002 * stake, _POLISH * lot_moves, _POLISH * route_moves, steps=2)
        self._repair(_COLD * stake)

    def shake(self, days: range, heat: float) -> None:
        """Walk away from the current lots, so that a child can differ from a parent that is hard to beat."""
        temperature = heat * self.bench.stake()
        self.anneal(days, temperature, temperature, 3 * self.effort, 0, steps=1)

    def anneal(
        self, days: range, hot: float, cold: float, lot_moves: float, route_moves: float, steps: int = _STEPS
    ) -> None:
        """Excuses get dearer while the layout uses them, and cheaper again once it does not."""
        bench, moves = self.bench, math.ceil(lot_moves + route_moves)
        if not moves or (not route_moves and not len(bench.days_within(days)[0])):
            return
        severity, steps = 1.0, max(steps, moves // self._slice)
        growth = 3 ** min(_STEPS / steps, 1)
        for temperature in np.geomspace(max(hot, cold), cold, steps):
            if self.budget.expired():
                return
            bench.penalise(severity)
            bench.anneal(math.ceil(moves / steps), temperature, route_moves / moves, days)
            severity = min(max(severity * (0.5 if bench.valid else growth), 1), STRICT)

    def _moves(self, days: range, effort: float) -> tuple[float, float]:
        lot_days, route_days = self.bench.days_within(days)
        _, centers, products = self.bench.instance.centers.demand.shape
        return effort * len(lot_days) * products, effort * len(route_days) * min(centers, _NEIGHBOURS)

    def _reroute(self, days: range, share: float) -> None:
        centers = len(self.bench.instance.centers.name)
        # More while the search stalls: a hundred centers need longer runs than a dozen.
        patience = 1 + min(self.budget.stalled, 20) * centers / 200
        moves = round(share * patience * self.rerouting * centers * min(centers, _NEIGHBOURS))
        for day in self.bench.days_within(days)[1] if moves else ():
            if not self.budget.expired():
                self.router.improve(day, moves, self.bench.rng.uniform(0.06, 0.3))

    def _repair(self, temperature: float) -> None:
        """If no valid layout has been seen, look for one at any price."""
        bench, horizon = self.bench, range(self.bench.instance.days)
        for _ in range(_REPAIRS):
            if bench.best_cost < math.inf or self.budget.expired():
                return
            bench.penalise(STRICT)
            bench.anneal(min(self._slice, 500), temperature, 0.6, horizon)
        if bench.best_cost == math.inf:
            bench.cancel_undersized()
