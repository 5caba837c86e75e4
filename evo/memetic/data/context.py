"""What all steps of one worker share: the problem, the settings, the clock and the counts."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.data.constraint_rows import ConstraintRows, asks_minimum
from evo.memetic.data.fleet import Fleet, most_items
from evo.memetic.data.genome import Genome
from evo.memetic.data.parameters import (
    Annealing,
    Breeding,
    Cooling,
    Moves,
    Partitioning,
    RouterParameters,
    Steps,
)
from evo.stopping import Budget

_USUAL_SECONDS = 30.0
SECONDS_A_MOVE = 2e-5
"""What a move counts for where the clock must play no part, so that a seed repeats."""

Counts = dict[str, dict[str, float]]
"""The `calls`, `gain` and `seconds` of each step."""


class Settings(Protocol):
    @property
    def npop(self) -> int: ...
    @property
    def pcross(self) -> float: ...
    @property
    def pmut(self) -> float: ...
    @property
    def workers(self) -> int: ...
    @property
    def effort(self) -> int: ...
    @property
    def rerouting(self) -> int: ...
    @property
    def window(self) -> int: ...
    @property
    def steps(self) -> Steps: ...
    @property
    def breeding(self) -> Breeding: ...
    @property
    def annealing(self) -> Annealing: ...
    @property
    def cooling(self) -> Cooling: ...
    @property
    def partitioning(self) -> Partitioning: ...
    @property
    def moves(self) -> Moves: ...
    @property
    def router(self) -> RouterParameters: ...


class OutOfTimeError(Exception):
    """The budget ended in the middle of a solve, whose step then has no result."""


@dataclass
class Context:
    """`rng`, `moves` and `counts` start afresh with each task."""

    instance: Instance
    fleet: Fleet
    shortage_cost: Floats
    """`[centers, products]`, as `working_shortage_costs` gives them."""
    rules: ConstraintRows
    settings: Settings
    budget: Budget
    rng: np.random.Generator
    multipliers: Floats | None = None
    """The latest prices of the rules, for a child's router."""
    deadline: float = math.inf
    """On the budget's clock: when the task at hand must be over."""
    moves: float = 0.0
    counts: Counts = field(default_factory=dict)

    @cached_property
    def route_days(self) -> Ints:
        """The days on which a truck can deliver something."""
        is_open = self.fleet.sites.visits[:, 1:] > 0
        open_for_goods = is_open & (self.instance.max_delivery.any(axis=2) | asks_minimum(self.instance))
        return np.flatnonzero(open_for_goods.any(axis=1) & self.fleet.trucks.trips.any(axis=1))

    @cached_property
    def daily_orders(self) -> float:
        """What all centers order of one product on one day, on average."""
        orders = self.instance.net_demand.sum(axis=1)
        return float(orders[orders > 0].mean()) if orders.any() else 1.0

    @cached_property
    def dearest_visit(self) -> float:
        """More than a visit can cost or save."""
        trucks, orders = self.fleet.trucks, self.instance.max_delivery.max(axis=0) * self.shortage_cost
        driving = trucks["fixed_cost"].max() + 2 * self.fleet.trip.max() + 1440 * trucks["minute_cost"].max()
        return float(10 * (driving + orders.sum(axis=1).max())) or 1.0

    @cached_property
    def idle(self) -> Genome:
        """The layout without lots or stops."""
        size, days = self.instance.size, self.instance.days
        lots = np.zeros((days, size["lines"], size["products"] + 1), np.int64)
        stops = np.zeros((days, size["vehicles"], most_items(self.fleet) + 1), np.int64)
        return Genome(lots, stops, np.zeros(0, np.int64))

    def expired(self) -> bool:
        return self.budget.expired() or self.budget.seconds > self.deadline

    def must_stop(self) -> bool:
        """The first plan is finished even after the time limit, as it takes little longer than reading."""
        return self.expired() if self.budget.evaluations else self.budget.interrupted()

    @property
    def by_clock(self) -> bool:
        """Whether only time limits the search, so that a seed need not repeat."""
        limits = self.budget.limits
        return bool(limits.time_limit and not (limits.generations or limits.evaluations))

    def work(self) -> float:
        """A reading in seconds, of which only differences matter: of the clock, or else of the moves made."""
        return time.monotonic() if self.by_clock else self.moves * SECONDS_A_MOVE

    @contextmanager
    def counted(self, step: str, cost: Callable[[], float]) -> Iterator[None]:
        """Count a call of a step, its seconds, and by how much `cost` falls."""
        started, before = time.monotonic(), cost()
        yield
        self.count(step, before - cost(), time.monotonic() - started)

    def count(self, step: str, gain: float, seconds: float) -> None:
        gain = gain if 0 < gain < math.inf else 0.0
        add_counts(self.counts, {step: {"calls": 1, "gain": gain, "seconds": seconds}})


def add_counts(totals: Counts, more: Counts) -> None:
    for step, counts in more.items():
        totals[step] = {key: totals.get(step, {}).get(key, 0) + value for key, value in counts.items()}


def planned_seconds(context: Context) -> float:
    """The time limit by which steps are sized. A usual one stands for it where a seed must repeat."""
    return (context.by_clock and context.budget.limits.time_limit) or _USUAL_SECONDS
