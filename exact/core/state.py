"""What the worker's methods share: the deadline, the incumbent and the best bound."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

import dairy
from dairy import Instance, Plan
from exact.core import clock
from exact.core.conditioning import solve_conditioned
from exact.core.decoding import plan_from
from exact.core.matrix import Answer, Matrix
from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour, tours_of, with_routes
from exact.core.scaling import Units, ill_scaled_field
from exact.core.warm_start import binaries_of_lots
from exact.reference import PRECISION, Bound


class Solution(NamedTuple):
    cost: float
    values: np.ndarray
    tours: tuple[Tour, ...]


class SolverState:
    """Works in the solver's units, and reports checked plans and bounds in the user's. Threads may share it.

    Attributes:
        data: The instance in the solver's units, with its prices folded into its costs where they can be.
        plan: The cheapest checked plan, which may have come from outside.
        best: The cheapest solution of the core.
        has_start_plan: Whether a plan was given, so that the time should go to the bound.
        ill_conditioned: Whether the numbers lie so far apart that only `solve` gives an LP's bound safely.
        surcharge: What every plan is proven to pay, in the user's money, beyond the lowered shortage costs.
    """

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
        units: Units | None = None,
    ) -> None:
        self.instance, self.deadline, self._report, self.cores = instance, deadline, report, cores
        self.units = units or Units.suited_to(instance)
        self.data = Preprocessed(dairy.fold_prices(self.units.convert(instance)))
        self.ill_conditioned = bool(ill_scaled_field(self.data.instance))
        self.plan, self.has_start_plan = start, start is not None
        self.best: Solution | None = None
        self.bound, self.surcharge, self._lock = 0.0, 0.0, threading.Lock()

    def set_core(self, core: Matrix) -> None:
        """Set the model without routes that `offer` solves, and offer the idle plan and the incumbent."""
        self.core = core
        self.offer(np.empty(0), [])
        if self.plan and (self.plan.lots or self.plan.routes):
            self.offer(binaries_of_lots(self.instance, self.plan, core), tours_of(self.instance, self.plan))

    @property
    def seconds_left(self) -> float:
        return self.deadline - clock.now()

    @property
    def cost(self) -> float:
        known = self.plan.cost / self.units.money if self.plan else math.inf
        return min(self.best.cost, known) if self.best else known

    @property
    def cutoff(self) -> float:
        """A bound at or above this proves the best plan."""
        return self.cost * (1 - PRECISION / 2)

    @property
    def done(self) -> bool:
        return self.bound >= self.cutoff or self.seconds_left <= 0

    def prove(self, bound: float, method: str) -> None:
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self._report(Bound(bound * self.units.money + self.surcharge, method))

    def solve(self, problem: Matrix, seconds: float = math.inf, **options: Any) -> Answer:
        """`Matrix.solve` for a relaxation of the instance, with a bound that holds whatever the numbers."""
        if self.ill_conditioned:
            return solve_conditioned(problem, self.cost, seconds, **options)
        return problem.solve(seconds, **options)

    def keep(self, plan: Plan) -> None:
        """Report a checked plan, if it is the cheapest so far."""
        with self._lock:
            if self.plan is None or plan.cost < self.plan.cost:
                self.plan = plan
                self._report(plan)

    def offer(self, values: np.ndarray, tours: Sequence[Tour]) -> Solution | None:
        """Round the binaries, find the best quantities for them and these routes, and keep the best plan."""
        core, solution = self.core, None
        decided = core.integer & ~core.mask(
            "runs_out"
        )  # Where a center runs out follows from the quantities.
        problem = with_routes(tours, core.fixed(decided, core.padded(values)), self.data)
        if not math.isfinite(problem.offset):  # The routes break a rule of the road.
            return None
        for amounts in self._quantities(problem):
            found = Solution(problem.cost_of(amounts), amounts[: core.width], tuple(tours))
            if self.best and found.cost >= self.best.cost * (1 - 1e-12):
                solution = found
                continue
            try:
                plan = plan_from(self.instance, problem.columns, amounts, tours, self.units.quantity)
            except dairy.BrokenPlanError:  # Within the solver's tolerance, but not the checker's.
                if self.strict and not self.ill_conditioned:
                    raise
                continue
            solution, checked = found, plan.cost / self.units.money
            # The model's cost is that at lowered shortage costs, unless it has lost its digits.
            lowered = (
                self.units.shortage_cap < self.instance.centers.shortage_cost.max()
                and not self.ill_conditioned
            )
            found = found._replace(cost=min(found.cost, checked) if lowered else checked)
            with self._lock:
                self.best = min(found, self.best or found, key=lambda each: each.cost)
            self.keep(plan)
        return solution

    def _quantities(self, problem: Matrix) -> Iterator[np.ndarray]:
        """Solutions of an LP. Where the numbers are ill-conditioned, each way of solving it fails on some."""
        tightly = {"primal_feasibility_tolerance": 1e-9}
        answers = []
        if self.ill_conditioned:
            answers.append(solve_conditioned(problem, self.cost, keep_terms=True, **tightly))  # type: ignore[arg-type]
        if problem.loadable:
            answers.append(problem.solve(**tightly))  # type: ignore[arg-type]
        return (values for values, cost in answers if values is not None and math.isfinite(cost))
