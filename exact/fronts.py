"""The reference for several objectives: by the augmented epsilon-constraint method, or under prices."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import NamedTuple

import numpy as np

import dairy
from dairy import Constraint, InputError, Instance, Plan
from dairy.evaluation.fronts import nondominated
from dairy.instance.scalarising import priced
from dairy.io.files import FilePath
from exact import solving
from exact.core.preprocessing import Preprocessed
from exact.core.user_rules import without_costs
from exact.reference import NO_MONEY, PRECISION, Reference
from exact.settings import Highs, Plain

FEW_ARCS = 600
"""Up to here the arc MILP can be expected to prove a point."""
LEVELS = {1: 10, 2: 4}
"""How many levels each objective gets, by the number of objectives besides the cost."""
PRICES = 3
AUGMENTATION = 1e-5
"""The share of the cost that all of an objective in the cheapest plan is worth, when ties are broken."""
CELLS = 400
"""About so many points make up a bound set."""


class FrontPoint(NamedTuple):
    """The result of one subproblem: least `cost + prices @ values`, with the values within `levels`.

    Attributes:
        levels: The most that each objective besides the cost may be; infinite for no limit.
        prices: What a unit of each is charged.
        plan: The best plan that was found, at the instance's own cost, or None.
        values: Its cost and its other objectives, or None.
        bound: No plan within the levels is below this; infinite if none exists.
    """

    levels: tuple[float, ...]
    prices: tuple[float, ...]
    plan: Plan | None
    values: tuple[float, ...] | None
    bound: float

    @property
    def proven(self) -> bool:
        """Whether the plan is proven optimal for the subproblem, or it is proven that there is none."""
        reached = math.inf if self.values is None else float(np.dot((1, *self.prices), self.values))
        return self.bound >= reached * (1 - PRECISION) - NO_MONEY


@dataclass(frozen=True)
class ReferenceFront:
    """Checked plans that trade the cost against other objectives, and what is proven about all plans.

    Attributes:
        objectives: Their names, the cost first.
        method: `epsilon-constraint`, or `prices` for an instance that is too large for that.
        points: One for each subproblem. Several may share a plan.
        seconds: The time that all solves took.
    """

    objectives: tuple[str, ...]
    method: str
    points: tuple[FrontPoint, ...]
    seconds: float

    @property
    def plans(self) -> tuple[Plan, ...]:
        """The distinct plans, for `dairy.front_of`."""
        return tuple({point.values: point.plan for point in self.points if point.plan}.values())

    def least_cost(self, levels: Sequence[float]) -> float:
        """A cost that no plan is below if its other objectives are at most these."""
        bounds = (
            point.bound
            - sum(price * level for price, level in zip(point.prices, levels, strict=True) if price)
            for point in self.points
            if np.less_equal(levels, point.levels).all()
        )
        return max([0.0, *bounds])

    @property
    def bound_set(self) -> np.ndarray:
        """`[points, objectives]`: for every valid plan, one of these is at least as good in each objective.

        So its hypervolume is at least that of any front. Each point is the lower corner of a cell of a grid,
        with the least cost at the upper corner.
        """
        count, edges = len(self.objectives) - 1, []
        for at in range(count):
            known = [point.values[at + 1] for point in self.points if point.values]
            even = np.linspace(0, max(known, default=0), round(CELLS ** (1 / count)))
            edges.append(np.union1d(even, [math.inf, *(point.levels[at] for point in self.points)]).clip(0))
        cells = (zip(*cell, strict=True) for cell in itertools.product(*map(itertools.pairwise, edges)))
        corners = np.array([(self.least_cost(upper), *lower) for lower, upper in cells])
        corners = corners[np.isfinite(corners[:, 0])]
        return corners[nondominated(corners)] if len(corners) else corners


def solve_front(
    instance: Instance,
    objectives: Iterable[str],
    settings: Highs | Plain | None = None,
    *,
    levels: Iterable[float | Sequence[float]] | None = None,
    cache: FilePath | None = None,
    interrupted: Callable[[], bool] | None = None,
    cores: int = 1,
) -> ReferenceFront:
    """Find plans along the front of two or three objectives, each with a bound.

    A small instance is solved by the augmented epsilon-constraint method, at even levels between the ends of
    the front. A larger one is solved under a few prices on the objectives, which gives a bound set.

    Args:
        instance: The planning problem.
        objectives: `cost` and one or two expressions.
        settings: As for `solve`. The time limit is that of each subproblem.
        levels: Values of epsilon to use whatever the size: a number for each point, or with three objectives
            a pair.
        cache: As for `solve`. Each subproblem has its own entry.
        interrupted: Is polled; when it is true, the points so far are returned.
        cores: How many cores the solver may use.

    Returns:
        A point for each of `levels` in their order, or else for each subproblem.

    Raises:
        InputError: If an objective is unknown or repeated, or a level is not a number from 0 up for each.
    """
    names = dairy.require_objectives(instance, objectives)
    if len(names) < 2:
        raise InputError("objectives: a front needs an expression besides the cost")
    given = None if levels is None else [_checked(each, names[1:]) for each in levels]
    instance, interrupted = dairy.with_distances(instance, names), interrupted or (lambda: False)
    solve = partial(solving.solve, settings=settings, cache=cache, interrupted=interrupted, cores=cores)
    subproblems = _Subproblems(instance, names, solve, interrupted)
    if given is not None or Preprocessed(instance).arc_count <= FEW_ARCS:
        method, points = "epsilon-constraint", subproblems.within_levels(given)
    else:
        method, points = "prices", subproblems.under_prices()
    return ReferenceFront(names, method, tuple(points), subproblems.seconds)


def _checked(level: object, names: Sequence[str]) -> tuple[float, ...]:
    values = np.atleast_1d(np.array(level, dtype=object))
    if values.shape != (len(names),) or not all(
        isinstance(each, Real) and float(each) >= 0 for each in values
    ):
        raise InputError(f"levels: {level!r} must be a number from 0 up for each of: {', '.join(names)}")
    return tuple(map(float, values))


class _Subproblems:
    """Each is the instance with some more prices and constraints, so every method of `solve` applies."""

    def __init__(
        self,
        instance: Instance,
        names: tuple[str, ...],
        solve: Callable[..., Reference],
        stop: Callable[[], bool],
    ) -> None:
        self._instance, self._names, self._solver, self._stop = instance, names, solve, stop
        self._others, self.seconds = names[1:], 0.0
        self._free, self._unlimited = (0.0,) * len(self._others), (math.inf,) * len(self._others)
        self._cheapest = self._point(self._unlimited, self._free, self._solve(instance))

    def within_levels(self, given: list[tuple[float, ...]] | None) -> list[FrontPoint]:
        """The method of Mavrotas (2009), which skips a level that a looser one has settled."""
        if (cheapest := self._cheapest).values is None:
            return [cheapest._replace(levels=levels) for levels in given or [self._unlimited]]
        wanted = self._grid(cheapest.values) if given is None else given
        solved: dict[tuple[float, ...], FrontPoint] = {}
        for levels in sorted(set(wanted), reverse=True):
            looser = [each for each in solved.values() if np.less_equal(levels, each.levels).all()]
            settled = [each for each in looser if each.proven and _within(each, levels)]
            if settled:
                solved[levels] = settled[0]._replace(levels=levels)
            elif not self._stop():
                known = max(each.bound for each in (cheapest, *looser))
                solved[levels] = self._augmented(levels, cheapest.values, known)
        return [cheapest] * (given is None) + [solved[levels] for levels in wanted if levels in solved]

    def under_prices(self) -> list[FrontPoint]:
        """Each objective in turn, from a tenth of the cost for all of it up to where doing nothing pays."""
        points, idle = [self._cheapest], self._values(dairy.idle_plan(self._instance))
        cost, *values = self._cheapest.values or (0.0,)
        for at, value in enumerate(values):
            if min(cost, value) <= 0:
                continue
            saved = value - idle[at + 1]
            highest = max((idle[0] - cost) / saved if saved > 0 else 10 * cost / value, cost / value)
            for price in np.geomspace(cost / value / 10, highest, PRICES).tolist():
                prices = tuple(price * (other == at) for other in range(len(values)))
                if not self._stop():
                    points.append(
                        self._point(
                            self._unlimited, prices, self._solve(priced(self._instance, self._others, prices))
                        )
                    )
        return points

    def _grid(self, cheapest: tuple[float, ...]) -> list[tuple[float, ...]]:
        """Even levels over each objective's range in the payoff table. The loosest is no limit at all."""
        payoff = [cheapest[1:]]
        for prices in np.diag(100 / np.maximum(cheapest[1:], 1e-6)).tolist():
            if plan := self._solve(priced(without_costs(self._instance), self._others, prices)).plan:
                payoff.append(self._values(plan)[1:])
        ends = zip(np.max(payoff, axis=0), np.min(payoff, axis=0).clip(0), strict=True)
        axes = (
            dict.fromkeys([math.inf, *np.linspace(*each, LEVELS[len(self._others)])[1:].tolist()])
            for each in ends
        )
        return list(itertools.product(*axes))

    def _augmented(self, levels: tuple[float, ...], cheapest: tuple[float, ...], bound: float) -> FrontPoint:
        """A slight charge on the objectives picks, among the cheapest plans, one that no other dominates."""
        limits = [
            Constraint(name, max=level)
            for name, level in zip(self._others, levels, strict=True)
            if level < math.inf
        ]
        charges = AUGMENTATION * cheapest[0] / np.maximum(cheapest[1:], 1.0)
        # As a price it would fold into many costs, and be too small there for the solver to see.
        slack = [
            Constraint(name, max=0.0, excess_cost=each)
            for name, each in zip(self._others, charges.tolist(), strict=True)
        ]
        limited = replace(self._instance, constraints=(*self._instance.constraints, *limits))
        first = self._solve(replace(limited, constraints=(*limited.constraints, *slack)))
        point = self._point(levels, self._free, first)
        # No plan within the levels is charged more than they are.
        most_charged = sum(
            charge * level for charge, level in zip(charges.tolist(), levels, strict=True) if charge
        )
        point = point._replace(
            bound=point.bound if first.bound is None else max(point.bound - most_charged, bound)
        )
        if point.proven or first.status != "optimal":
            return point
        # The charge on the slack may hide a cheaper plan, and a solve without it settles that.
        second = self._point(levels, self._free, self._solve(limited, start=point.plan))
        kept = point._replace(bound=max(point.bound, second.bound))
        return kept if kept.proven else second._replace(bound=kept.bound)

    def _solve(self, instance: Instance, start: Plan | None = None) -> Reference:
        reference = self._solver(instance, start=start)
        self.seconds += reference.seconds
        return reference

    def _values(self, plan: Plan) -> tuple[float, ...]:
        return tuple(dairy.expression_values(self._instance, plan, self._names).values())

    def _point(self, levels: tuple[float, ...], prices: tuple[float, ...], found: Reference) -> FrontPoint:
        plan = found.plan and dairy.certify(self._instance, found.plan)
        bound = math.inf if found.bound is None else found.bound
        return FrontPoint(levels, prices, plan, self._values(plan) if plan else None, bound)


def _within(point: FrontPoint, levels: tuple[float, ...]) -> bool:
    return point.values is None or bool(np.less_equal(point.values[1:], levels).all())
