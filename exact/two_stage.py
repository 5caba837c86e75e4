"""The reference for uncertain demand: a two-stage model over a few scenarios, with its VSS and EVPI."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

import dairy
from dairy import InputError, Instance, Plan
from dairy.instance import Floats
from dairy.scenarios.forecast import Forecast, Purpose
from dairy.scenarios.outlook import Estimate, outlook_of
from dairy.scenarios.replay import replay
from dairy.scenarios.reservations import with_orders
from dairy.scenarios.sampled_rules import VARYING
from exact.core.preprocessing import Preprocessed
from exact.reference import NO_MONEY, PRECISION, Status, WrongBoundError
from exact.settings import Highs, Plain

if TYPE_CHECKING:
    from exact.core.matrix import Matrix

MAX_VARIABLES = 25_000
_MODEL_SHARE, _MEAN_VALUE_SHARE = 0.55, 0.15
_MOST_FORESEEN, _LEAST_FORESEEN = 30, 5
"""The samples that are solved with perfect information."""
_BEYOND, _SLIGHT = 100.0, 1e-3
_TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class TwoStage:
    """The solution of the two-stage model.

    Attributes:
        status: `optimal`, `time_limit`, `no_plan` or `infeasible`, of the model over these scenarios.
        plan: A plan with its lots and routes, which is valid for the highest orders.
        scenarios: `[scenarios, days, centers, products]`
        probabilities: `[scenarios]`
        objective: The plan's expected cost in the model, in which a scenario knows all its days at once.
        bound: No plan that is valid for the highest orders has a lower mean replay cost on these scenarios.
            It is no bound on the mean over all possible orders.
        seconds: The time taken.
        vss: The value of the stochastic solution: by how much the plan replays cheaper than the model's plan
            for the mean orders, on unseen samples.
        evpi: The expected value of perfect information: by how much the plan replays dearer than the optimum
            of each of a few unseen samples. The interval also spans what was not proven of those optima.
    """

    status: Status
    plan: Plan | None
    scenarios: Floats
    probabilities: Floats
    objective: float | None
    bound: float | None
    seconds: float = 0.0
    vss: Estimate | None = None
    evpi: Estimate | None = None

    def cost_of(self, instance: Instance, plan: Plan) -> float:
        """A plan's mean replay cost on these scenarios.

        Raises:
            WrongBoundError: If that is below the bound.
        """
        cost = float(self.probabilities @ replay(instance, plan, self.scenarios).costs)
        if self.bound is not None and self.bound > cost * (1 + _TOLERANCE) + _TOLERANCE:
            raise WrongBoundError(
                f"a plan replays at {cost} on the scenarios, below the two-stage bound of {self.bound}; "
                "this is a fault of the reference, so please report it"
            )
        return cost


class _Solved(NamedTuple):
    plan: Plan | None
    objective: float
    bound: float


def two_stage_obstacle(instance: Instance, forecast: Forecast, scenarios: int) -> str:
    """Why the two-stage model will not be solved, or nothing if it will."""
    instance = dairy.fold_prices(instance)
    counted = {term.of for term in instance.priced_terms}.union(
        *(instance.expression(row.expression).quantities for row in instance.constraint_rows)
    )
    if instance.centers.early_days.any():
        return "centers.early_days: the two-stage model does not know early delivery"
    if unknown := [name for name in VARYING if name in counted]:
        return f"the two-stage model does not know a constraint or such a price on {unknown[0]}"
    data = Preprocessed(with_orders(instance, forecast.highest), keep_every_plan=True)
    second_stage = 2 * np.count_nonzero(data.orders) + data.fresh.sum() + data.can_visit.sum()
    if (count := int(3 * data.arc_count + _count(forecast, scenarios) * second_stage)) > MAX_VARIABLES:
        return f"the two-stage model would have about {count:,} variables, and the limit is {MAX_VARIABLES:,}"
    return ""


def solve_two_stage(
    instance: Instance,
    forecast: Forecast,
    settings: Highs | Plain | None = None,
    *,
    scenarios: int = 30,
    interrupted: Callable[[], bool] | None = None,
) -> TwoStage:
    """Find the lots and routes of the lowest mean cost over a few scenarios, with HiGHS.

    Args:
        instance: The problem, with the orders as given.
        forecast: What the orders may turn out to be.
        settings: Its `time_limit` and `gap` are used. Part of the time goes to `vss` and `evpi`.
        scenarios: How many to draw. If the forecast has no more outcomes than this, they are all taken.
        interrupted: Polled. Once it is true, the best plan so far is the answer.

    Returns:
        The plan, the bound, and the values of planning for uncertainty and of perfect information.

    Raises:
        InputError: If the instance is too large, or has a rule that the model does not know.
    """
    if obstacle := two_stage_obstacle(instance, forecast, scenarios):
        raise InputError(obstacle)
    settings, rng = settings or Highs(), Purpose.REFERENCE.rng()
    solver = _Solver(instance, forecast, settings, interrupted or bool)
    orders, chances = forecast.scenarios, forecast.probabilities
    if forecast.has_errors or len(orders) > scenarios:
        orders, chances = forecast.sample(scenarios, rng, stratified=True), np.full(scenarios, 1 / scenarios)
    naive = solver.solve(forecast.mean[None], np.ones(1), _MEAN_VALUE_SHARE).plan
    plan, objective, bound = solver.solve(orders, chances, _MODEL_SHARE)
    if plan is None:
        proven = bound == math.inf
        return TwoStage(
            "infeasible" if proven else "no_plan",
            None,
            orders,
            chances,
            None,
            None if proven else bound,
            solver.seconds,
        )
    is_optimal = bound >= objective * (1 - PRECISION) - NO_MONEY
    found = TwoStage(
        "optimal" if is_optimal else "time_limit", plan, orders, chances, objective, min(bound, objective)
    )
    found.cost_of(instance, plan)
    vss = None
    if naive:
        dearer, cheaper = (outlook_of(instance, each, forecast).replayed.costs for each in (naive, plan))
        vss = Estimate.of(dearer - cheaper)
    evpi = _perfect_information(instance, plan, forecast.sample(_MOST_FORESEEN, rng), solver)
    return replace(found, seconds=solver.seconds, vss=vss, evpi=evpi)


def _count(forecast: Forecast, scenarios: int) -> int:
    return scenarios if forecast.has_errors else min(scenarios, len(forecast.scenarios))


def _perfect_information(
    instance: Instance, plan: Plan, samples: Floats, solver: "_Solver"
) -> Estimate | None:
    share, gains = solver.share_left / _LEAST_FORESEEN, []
    for orders, cost in zip(samples, replay(instance, plan, samples).costs, strict=True):
        if solver.share_left < share / 2:
            break
        _, objective, bound = solver.solve(orders[None], np.ones(1), share)
        gains.append((cost - min(objective, cost), cost - min(bound, cost)))
    if len(gains) < 2:
        return None
    found, possible = map(Estimate.of, np.transpose(gains))
    return found._replace(high=max(found.high, possible.high))


class _Solver:
    def __init__(
        self, instance: Instance, forecast: Forecast, settings: Highs | Plain, interrupted: Callable[[], bool]
    ) -> None:
        orders = np.maximum(forecast.highest, instance.centers.demand)
        self._highest = dairy.snap_limits(with_orders(dairy.fold_prices(instance), orders))
        self._instance, self._mean = instance, forecast.mean
        self._lowest = forecast.scenarios.min(axis=0) * (1 - forecast.spread)
        self._settings, self._interrupted, self._started = settings, interrupted, time.monotonic()
        self._last: Floats | None = None
        """The latest solution. All models share their binaries, so each starts from the one before."""

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def share_left(self) -> float:
        return -1.0 if self._interrupted() else 1 - self.seconds / self._settings.time_limit

    def solve(self, scenarios: Floats, probabilities: Floats, share: float) -> _Solved:
        """Within that share of the time limit."""
        from exact.core.matrix import Matrix  # Pyomo is slow to import.
        from exact.model.recourse import build_two_stage
        from exact.model.solution import IN_A_PLAN, plan_at

        if self.share_left <= 0:
            return _Solved(None, math.inf, 0.0)
        deadline = self.seconds + min(share, self.share_left) * self._settings.time_limit
        matrix = Matrix.of(build_two_stage(self._highest, scenarios, probabilities), IN_A_PLAN)
        gap = max(self._settings.gap, PRECISION / 4)
        start = None if self._last is None else matrix.padded(self._last)
        values, bound = matrix.solve(
            deadline - self.seconds, start=start, halt=self._interrupted, mip_rel_gap=gap
        )
        if values is not None:
            # A solver's binaries are whole only within its tolerance.
            values = matrix.fixed(matrix.integer, values).solve(primal_feasibility_tolerance=1e-9).values
        if values is None:
            return _Solved(None, math.inf, max(bound, 0.0))
        self._last = values
        plans = [plan_at(self._highest, matrix.columns, each) for each in self._reservations(matrix, values)]
        plan = min(plans, key=lambda plan: probabilities @ replay(self._instance, plan, scenarios).costs)
        return _Solved(plan, matrix.cost_of(values), max(bound, 0.0))

    def _reservations(self, matrix: "Matrix", values: Floats) -> Iterator[Floats]:
        """The model leaves open what its plan reserves. It may be as little as can be, or the mean."""
        from scipy import sparse

        planned, shipped = matrix.columns["deliver"], matrix.columns["ship"]
        fixed, count = matrix.fixed(matrix.integer | matrix.mask("lot"), values), len(planned.at)
        beyond = sparse.hstack(
            [sparse.eye_array(matrix.width, format="csr")[planned.at], -sparse.eye_array(count)]
        )
        dearness = self._instance.centers.shortage_cost[planned.axes[1:]]
        dearness = dearness / max(dearness.max(initial=0), NO_MONEY)
        made, day, _ = shipped.axes
        for weights, age, most in ((2 - dearness, 1, self._lowest), (-1 - dearness, -_SLIGHT, self._mean)):
            cost = np.zeros(matrix.width)
            cost[planned.at], cost[shipped.at] = weights, age * (day - made)
            reserving = replace(fixed, cost=cost).with_amounts(np.full(count, _BEYOND))
            found = reserving.with_rows(beyond, -np.inf, most[planned.axes]).solve().values
            yield values if found is None else found
