"""Column generation for distribution, with proximal steps of the duals and heuristic pricing first.

The bound is the Lagrangian one, worked out from the duals and an exact pricing. It rests on no solution of
the master, and holds whenever the work is stopped.
"""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from exact.core import clock
from exact.lagrangian.loads import Loads, RoutingCut, VehicleClass, shortest_paths
from exact.lagrangian.master import CoveringMaster
from exact.lagrangian.pricing import FEWEST_STEPS_AN_ORDER, MOST_STEPS_AN_ORDER, Effort, TripPricing, Trips

Map = Callable[..., Iterable[Any]]


class Phase(NamedTuple):
    """The step falls from the first to the last, as shares of an order's mean price, by rounds or by time."""

    efforts: tuple[Effort, ...]  # Taken in turns.
    first_step: float
    last_step: float
    rounds: int
    ends_by: float  # A share of the whole time.


NEAR_ALL = 10_000
WIDE = Effort(32, NEAR_ALL, in_part=False), Effort(8, NEAR_ALL)
EXACT = Effort(1024, None)
"""Its width is cut to what the time allows."""
PHASES = (
    Phase((Effort(1, 10),), 0.5, 0.15, 50, 0.2),
    Phase((Effort(8, 24, in_part=False), Effort(2, 24)), 0.15, 0.04, 40, 0.4),
    Phase(WIDE, 0.05, 0.02, 16, 0.55),
    Phase((EXACT,), 0.03, 0.005, 12, 1.0),
)
SHORT_OF_TIME = (
    PHASES[0]._replace(ends_by=0.3),
    PHASES[1]._replace(ends_by=0.6),
    Phase((EXACT,), 0.05, 0.005, 60, 1.0),
)
"""If the time limit is short for the plant's size. The rows on how many trucks are out at once are then left
out, since their duals weaken the pruning of labels."""
WITH_WAITING = (PHASES[1]._replace(ends_by=0.25), Phase(WIDE, 0.06, 0.02, 20, 0.5), PHASES[-1])
"""Waiting multiplies the labels, so it is priced only when the first phases have left much of the time."""
EXACT_ROUNDS = 3
"""Exact pricing is as wide as would let it run so often, if its time grew as fast as its width."""
HALTED = 8
"""A round that had to be halted counts as having taken so many times as long."""
PASSES = 12
LEG_SECONDS = 5e-6
"""What all rounds take for one leg of one pricing problem, divided by the square of the steps in an order."""


class ColumnGeneration:
    """Improves a first cut, which has no rebate, where `served[day, center, product]` is delivered.

    Attributes:
        cut: The best one proven so far.
    """

    def __init__(
        self,
        loads: Loads,
        classes: list[VehicleClass],
        first: RoutingCut,
        served: np.ndarray,
        core_seconds: float = 0,
    ) -> None:
        """With more `core_seconds` to spend, load is counted in finer steps."""
        instance = loads.data.instance
        service = np.append(0, instance.centers.service_minutes)[:, None]
        minutes = shortest_paths(instance.roads.minutes + service)
        legs = minutes.size * sum(np.count_nonzero(kind.count) for kind in classes)
        affordable = np.sqrt(core_seconds / (LEG_SECONDS * max(legs, 1)))
        self._short_of_time = affordable < FEWEST_STEPS_AN_ORDER
        steps = float(np.clip(affordable, FEWEST_STEPS_AN_ORDER, MOST_STEPS_AN_ORDER))
        self._pricing = {
            (day, number): TripPricing(loads, kind, day, minutes, steps)
            for number, kind in enumerate(classes)
            for day in np.flatnonzero(kind.count).tolist()
        }
        wanted = served @ instance.products.load_per_unit / np.where(loads.load > 0, loads.load, 1)
        margin = np.maximum(instance.centers.shortage_cost - instance.products.unit_cost, 0)
        worth = (served * margin).sum(axis=2) / np.where(wanted > 0, wanted, 1)
        self._master = CoveringMaster(
            loads, classes, wanted, worth, first.prices * loads.load, instants=not self._short_of_time
        )
        self.cut, self._bound = first, self._master.lagrangian(self._master.duals, 0.0)[0]
        self._orders = max(np.count_nonzero(wanted), 1)
        self._least_price = 1e-5 * worth.sum() / self._orders + 1e-12

    @property
    def visits(self) -> np.ndarray:
        """`[day, center]`: the visits of the relaxation's solution."""
        return self._master.visits

    def run(self, seconds: float, cores: int = 1) -> None:
        """Given the duals, days and classes are independent, so the cores share their pricing."""
        deadline = clock.now() + seconds
        with ThreadPoolExecutor(cores) as pool:
            each = pool.map if cores > 1 else map
            self._run_phases(SHORT_OF_TIME if self._short_of_time else PHASES, seconds, each, waiting=False)
            left = deadline - clock.now()
            if left > seconds / 3 and any(pricing.may_wait for pricing in self._pricing.values()):
                self._master.forget_trips()  # Their costs leave the waiting out.
                self._run_phases(WITH_WAITING, left, each, waiting=True)

    def _run_phases(self, phases: Iterable[Phase], seconds: float, each: Map, *, waiting: bool) -> None:
        started, master, pace = clock.now(), self._master, 0.0  # Seconds of a round, for each label of width.
        for phase in phases:
            began, ends, progress, rounds = clock.now(), started + phase.ends_by * seconds, 0.0, 0
            while progress < 1:
                price = max(master.duals[master.rows.cover].sum() / self._orders, self._least_price)
                master.solve(price * phase.first_step ** (1 - progress) * phase.last_step**progress, PASSES)
                effort = phase.efforts[rounds % len(phase.efforts)]._replace(waiting=waiting)
                if effort.near is None:
                    affordable = (ends - began) / max(EXACT_ROUNDS * pace, 1e-9)
                    effort = effort._replace(width=int(min(effort.width, max(affordable, 2))))
                before = clock.now()
                finished = self._price(effort, max((started + seconds - before) / 2, 0.15 * seconds), each)
                if effort.in_part:
                    pace = (clock.now() - before) / effort.width * (1 if finished else HALTED)
                rounds += 1
                progress = max(rounds / phase.rounds, (clock.now() - began) / max(ends - began, 1e-9))

    def _price(self, effort: Effort, seconds: float, each: Map) -> bool:
        """Add the best trips, and keep a cut that is proven better. Returns whether the time was enough."""
        master, duals, halt = self._master, self._master.duals, np.zeros(1, bool)

        def search(at: tuple[int, int]) -> tuple[float, tuple[int, int, Trips]]:
            prices, floor = master.trip_prices(duals, *at)
            best, trips = self._pricing[at].solve(prices, floor, effort, halt)
            return master.fleet_profit(duals, *at, best - floor), (*at, trips)

        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), halt.fill, [True])
        timer.start()
        try:
            profits, found = zip(*each(search, self._pricing), strict=True)
        finally:
            timer.cancel()
        value, rebate = master.lagrangian(duals, sum(profits))
        if effort.near is None and value > self._bound:
            self._bound, self.cut = value, RoutingCut(master.load_prices(duals), rebate)
        master.add(list(found))
        return not halt[0]
