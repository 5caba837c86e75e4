"""Column generation for distribution, with proximal steps of the duals and heuristic pricing first.

The bound is the Lagrangian one, worked out from the duals and an exact pricing. It rests on no solution of
the master, and holds whenever the work is stopped.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from exact.core import clock
from exact.lagrangian.loads import Loads, RoutingCut, VehicleClass, shortest_paths
from exact.lagrangian.master import CoveringMaster
from exact.lagrangian.pricing import FEWEST_STEPS_AN_ORDER, MOST_STEPS_AN_ORDER, Effort, TripPricing, Trips


class Phase(NamedTuple):
    """The step falls from the first to the last, as shares of an order's mean price, by rounds or by time."""

    effort: Effort
    first_step: float
    last_step: float
    rounds: int
    ends_by: float  # A share of the whole time.


PHASES = (
    Phase(Effort(1, 10), 0.5, 0.15, 50, 0.3),
    Phase(Effort(4, 24), 0.15, 0.03, 50, 0.6),
    Phase(Effort(24, None), 0.05, 0.003, 60, 1.0),
)
OUT_OF_TIME = Effort(0, None)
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
        instance = loads.scope.instance
        service = np.append(0, instance.centers.service_minutes)[:, None]
        minutes = shortest_paths(instance.roads.minutes + service)
        legs = minutes.size * sum(np.count_nonzero(kind.count) for kind in classes)
        affordable = np.sqrt(core_seconds / (LEG_SECONDS * max(legs, 1)))
        steps = float(np.clip(affordable, FEWEST_STEPS_AN_ORDER, MOST_STEPS_AN_ORDER))
        self._pricing = {
            (day, number): TripPricing(loads, kind, day, minutes, steps)
            for number, kind in enumerate(classes)
            for day in np.flatnonzero(kind.count).tolist()
        }
        wanted = served @ instance.products.load_per_unit / np.where(loads.load > 0, loads.load, 1)
        margin = np.maximum(instance.centers.shortage_cost - instance.products.unit_cost, 0)
        worth = (served * margin).sum(axis=2) / np.where(wanted > 0, wanted, 1)
        self._master = CoveringMaster(loads, classes, wanted, worth, first.prices * loads.load)
        self.cut, self._bound = first, self._master.lagrangian(self._master.duals, 0.0)[0]
        self._orders = max(np.count_nonzero(wanted), 1)
        self._least_price = 1e-5 * worth.sum() / self._orders + 1e-12

    @property
    def visits(self) -> np.ndarray:
        """`[day, center]`: the visits of the relaxation's solution."""
        return self._master.visits

    def run(self, seconds: float, cores: int = 1) -> None:
        """Given the duals, days and classes are independent, so the cores share their pricing."""
        started, master = clock.now(), self._master
        with ThreadPoolExecutor(cores) as pool:
            for phase in PHASES:
                began, ends, progress, rounds = clock.now(), started + phase.ends_by * seconds, 0.0, 0
                while progress < 1:
                    price = max(master.duals[master.rows.cover].sum() / self._orders, self._least_price)
                    master.solve(
                        price * phase.first_step ** (1 - progress) * phase.last_step**progress, PASSES
                    )
                    self._price(phase.effort, started + 1.15 * seconds, pool.map if cores > 1 else map)
                    rounds += 1
                    progress = max(rounds / phase.rounds, (clock.now() - began) / max(ends - began, 1e-9))

    def _price(self, effort: Effort, deadline: float, each: Callable[..., Iterable[Any]]) -> float:
        """Add the best trips. Returns the Lagrangian value, which heuristic pricing overrates."""
        master, duals = self._master, self._master.duals

        def search(at: tuple[int, int]) -> tuple[float, tuple[int, int, Trips]]:
            prices, floor = master.trip_prices(duals, *at)
            best, trips = self._pricing[at].solve(
                prices, floor, effort if clock.now() < deadline else OUT_OF_TIME
            )
            return master.fleet_profit(duals, *at, best - floor), (*at, trips)

        profits, found = zip(*each(search, self._pricing), strict=True)
        value, rebate = master.lagrangian(duals, sum(profits))
        if effort.near is None and value > self._bound:
            self._bound, self.cut = value, RoutingCut(master.load_prices(duals), rebate)
        master.add(list(found))
        return value
