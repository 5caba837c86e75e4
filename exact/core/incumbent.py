"""What the worker's methods share: the clock, the core, and the best plan and bound so far."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

import dairy
from dairy import Instance, Plan
from exact.core import clock
from exact.core.decoding import plan_from
from exact.core.matrix import Matrix
from exact.core.preprocessing import Scope
from exact.core.routes import Tour, along
from exact.core.scaling import Units
from exact.reference import PRECISION, Bound


class Incumbent(NamedTuple):
    cost: float
    values: np.ndarray
    tours: tuple[Tour, ...]


class Board:
    """Works in the solver's units, and reports checked plans and bounds in the user's."""

    core: Matrix
    strict = False
    """Whether a solution that the checker refuses is an error. Tests set it, so that no rule is ignored."""

    def __init__(
        self,
        instance: Instance,
        deadline: float,
        report: Callable[[Plan | Bound], None],
        *,
        start: Plan | None = None,
        cores: int = 1,
    ) -> None:
        self.start, self.cores = start, cores
        self._instance, self._deadline, self._report = instance, deadline, report
        self._units = Units.suited_to(instance)
        self.scope = Scope(self._units.convert(instance))
        self.best: Incumbent | None = None
        self.bound = 0.0

    def start_idle(self, core: Matrix) -> None:
        self.core = core
        self.offer(np.empty(0), [])

    @property
    def seconds_left(self) -> float:
        return self._deadline - clock.now()

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else math.inf

    @property
    def cutoff(self) -> float:
        """A bound at or above this proves the best plan."""
        return self.cost * (1 - PRECISION / 2) - 1e-6

    @property
    def done(self) -> bool:
        return self.bound >= self.cutoff or self.seconds_left <= 0

    def prove(self, bound: float, method: str) -> None:
        if bound > self.bound:
            self.bound = bound
            self._report(Bound(bound * self._units.money, method))

    def offer(self, values: np.ndarray, tours: Sequence[Tour]) -> Incumbent | None:
        """Round the binaries, find the best quantities for them and these routes, and keep the best plan."""
        core = self.core
        problem = along(tours, core.fixed(core.integer, core.padded(values)), self.scope)
        if not math.isfinite(problem.offset):  # The routes break a rule of the road.
            return None
        exact_values, cost = problem.solve(primal_feasibility_tolerance=1e-9)
        if exact_values is None or not math.isfinite(cost):
            return None
        solution = Incumbent(cost, exact_values[: core.width], tuple(tours))
        if cost < self.cost - 1e-9:
            try:
                plan = plan_from(self._instance, problem.columns, exact_values, tours, self._units.quantity)
            except dairy.BrokenPlanError:  # Within the solver's tolerance, but not the checker's.
                if self.strict:
                    raise
                return None
            self.best = solution._replace(cost=plan.cost / self._units.money)
            self._report(plan)
        return solution
