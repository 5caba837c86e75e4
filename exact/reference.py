"""The reference's result, and the best plan and bound that it grows from."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from dairy import Plan

Status = Literal["optimal", "time_limit", "no_plan", "infeasible"]

PRECISION = 1e-6
"""A plan counts as optimal when the bound is within this share of its cost."""
NO_MONEY = 1e-9
HISTORY_STEP_SECONDS = 0.2


class WrongBoundError(RuntimeError):
    """A checked plan costs less than a bound, so the bound is no proof."""


class Moment(NamedTuple):
    """The incumbent's cost and the bound, so many seconds after the start. Either may be None."""

    seconds: float
    cost: float | None
    bound: float | None


@dataclass(frozen=True)
class Reference:
    """The best checked plan, if any, and a cost that no plan is below.

    Attributes:
        status: `optimal`, `infeasible`, `no_plan`, or `time_limit` for any plan without a proof.
        plan: The incumbent.
        bound: The lower bound. It is None only if the instance is infeasible.
        seconds: The time taken.
        bound_method: The method that gave the bound.
        history: The cost and the bound as they improved.
        note: Why the solver fell short of its time, found no plan, or withheld `optimal`. Without a plan it
            names the constraints that could not be met, and by how much.
        cached: Whether this result was read from the cache.
        start: "search" if the solver was given a plan to start from, or else "none".
    """

    status: Status
    plan: Plan | None
    bound: float | None
    seconds: float
    bound_method: str
    history: tuple[Moment, ...] = ()
    note: str = ""
    cached: bool = False
    start: str = "none"

    @property
    def cost(self) -> float | None:
        """The plan's cost, or None without a plan."""
        return None if self.plan is None else self.plan.cost

    def contradicted_by(self, plan: Plan) -> bool:
        """Whether this checked plan of the same instance costs less than the bound allows."""
        return contradicts(plan.cost, self.bound)


def contradicts(cost: float, bound: float | None) -> bool:
    """Whether a plan's cost refutes a bound, where None claims that no plan exists."""
    return bound is None or bound > cost * (1 + PRECISION)


class Bound(NamedTuple):
    """Infinite if no plan exists."""

    value: float
    method: str


class BestSoFar:
    """The best plan and bound so far. `noise` is how far a bound may pass a plan by rounding."""

    def __init__(self, noise: float, watch: Callable[[Moment], object] | None = None) -> None:
        self.plan: Plan | None = None
        self.bound = Bound(0.0, "no cost is negative")
        self._noise, self._watch = noise, watch
        self._started = time.monotonic()
        self._history: list[Moment] = []

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def cost(self) -> float:
        return math.inf if self.plan is None else self.plan.cost

    def add(self, news: Plan | Bound) -> None:
        if isinstance(news, Plan) and news.cost < self.cost:
            self.plan = news
        elif isinstance(news, Bound) and news.value > self.bound.value:
            self.bound = news
        else:
            return
        if self.bound.value > self.cost * (1 + PRECISION) + self._noise:
            raise WrongBoundError(
                f"a checked plan costs {self.cost}, below the bound of {self.bound.value} from "
                f"{self.bound.method}; this is a fault of the reference, so please report it"
            )
        if len(self._history) > 1 and self.seconds - self._history[-2].seconds < HISTORY_STEP_SECONDS:
            self._history.pop()
        self._history.append(
            Moment(self.seconds, self.plan.cost if self.plan else None, self._stated_bound())
        )
        if self._watch:
            self._watch(self._history[-1])

    def within(self, gap: float) -> bool:
        """Whether nothing is left to prove, at this share of the plan's cost."""
        return self.bound.value >= self.cost * (1 - max(min(gap, 1 - PRECISION), PRECISION)) - NO_MONEY

    def close(self, note: str) -> Reference:
        status: Status
        if self.plan is None:
            status = "infeasible" if self.within(0) else "no_plan"
        else:
            status = "optimal" if self.within(0) else "time_limit"
        bound, history = self._stated_bound(), tuple(self._history)
        return Reference(status, self.plan, bound, self.seconds, self.bound.method, history, note)

    def _stated_bound(self) -> float | None:
        return min(self.bound.value, self.cost) if self.bound.value < math.inf else None
