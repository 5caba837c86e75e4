"""Column generation for distribution, with smoothed duals (Wentges, 1997) and heuristic pricing first.

The bound is the Lagrangian one, worked out from the duals and an exact pricing. It rests on no value of the
LP, and holds whenever the work is stopped.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from exact.core import clock
from exact.lagrangian.loads import Loads, RoutingCut, VehicleClass, shortest_paths
from exact.lagrangian.master import CoveringMaster
from exact.lagrangian.pricing import Effort, TripPricing, Trips

EFFORTS = (Effort(1, 10), Effort(3, 24), Effort(24, None))
OUT_OF_TIME = Effort(0, None)
SMOOTHING = 0.8
TOLERANCES = (0.02, 0.01, 0.001)
"""By effort: how near the LP's value the Lagrangian one must come."""
HEURISTIC_SHARE = 0.8
"""Of the time. The rest goes to exact pricing, converged or not."""

Mapper = Callable[[Callable[..., Any], Iterable[Any]], Iterable[Any]]


class _Block:
    """Days that share no order with any others, and the state of their column generation."""

    def __init__(
        self, master: CoveringMaster, pricing: dict[tuple[int, int], TripPricing], first: np.ndarray
    ) -> None:
        self.master, self._pricing = master, pricing
        self._center = np.zeros(master.height)
        self._center[master.rows.cover] = first
        self.cut = RoutingCut(master.load_prices(self._center), 0.0)
        self.bound = self._center_value = master.lagrangian(self._center, 0.0)[0]
        self.effort, self._priced_with, self._smoothing, self.done = 0, 0, SMOOTHING, not pricing

    def step(self, deadline: float, each: Mapper) -> None:
        master = self.master
        if self.effort != self._priced_with:
            # A lesser effort has overrated the center.
            self._priced_with, self._smoothing = self.effort, SMOOTHING
            self._center_value, _ = self._price(self._center, deadline, each)
            return
        if not master.solve(deadline - clock.now()):
            self._try_harder()
            return
        duals = self._smoothing * self._center + (1 - self._smoothing) * master.duals
        value, added = self._price(duals, deadline, each)
        if value > self._center_value:
            self._center, self._center_value = duals, value
        converged = self._center_value >= master.objective * (1 - TOLERANCES[self.effort]) or not (
            added or self._smoothing
        )
        self._smoothing = SMOOTHING if added else max(self._smoothing - 0.3, 0.0)
        if converged and not master.boxed:
            self._try_harder()

    def _try_harder(self) -> None:
        self.done = self.effort == len(EFFORTS) - 1
        self.effort = min(self.effort + 1, len(EFFORTS) - 1)

    def _price(self, duals: np.ndarray, deadline: float, each: Mapper) -> tuple[float, int]:
        """The Lagrangian value, which heuristic pricing overrates, and the number of new columns."""
        master, effort = self.master, EFFORTS[self.effort]

        def search(at: tuple[int, int]) -> tuple[float, tuple[int, int, Trips]]:
            prices, floor = master.trip_prices(duals, *at)
            best, trips = self._pricing[at].solve(
                prices, floor, effort if clock.now() < deadline else OUT_OF_TIME
            )
            return master.fleet_profit(duals, *at, best - floor), (*at, trips)

        profits, found = zip(*each(search, self._pricing), strict=True)
        value, rebate = master.lagrangian(duals, sum(profits))
        if effort.near is None and value > self.bound:
            self.bound, self.cut = value, RoutingCut(master.load_prices(duals), rebate)
        return value, master.add(list(found))

    def prove_center(self, deadline: float, each: Mapper) -> None:
        """Go on with exact pricing, starting from the best duals so far."""
        if not self.done and self._priced_with < len(EFFORTS) - 1:
            self.effort = len(EFFORTS) - 1
            self.step(deadline, each)


class ColumnGeneration:
    """Improves a first cut, which has no rebate, where `served[day, center, product]` is delivered."""

    def __init__(
        self, loads: Loads, classes: list[VehicleClass], first: RoutingCut, served: np.ndarray
    ) -> None:
        instance = loads.scope.instance
        minutes = shortest_paths(
            instance.roads.minutes + np.append(0, instance.centers.service_minutes)[:, None]
        )
        wanted = served @ instance.products.load_per_unit / np.where(loads.load > 0, loads.load, 1)
        margin = np.maximum(instance.centers.shortage_cost - instance.products.unit_cost, 0)
        worth = (served * margin).sum(axis=2) / np.where(wanted > 0, wanted, 1)
        start = first.prices * loads.load
        box = start + max(start.mean(), 1e-4 * worth.mean()) + 1e-6 * worth
        span = instance.days if loads.early_days.any() else 1
        self._blocks = []
        for days in (slice(day, day + span) for day in range(0, instance.days, span)):
            pricing = {
                (day, number): TripPricing(loads, kind, day, minutes)
                for day in range(days.start, days.stop)
                for number, kind in enumerate(classes)
                if kind.count[day]
            }
            master = CoveringMaster(loads, classes, days, wanted, worth, box)
            self._blocks.append(_Block(master, pricing, start[days]))

    @property
    def cut(self) -> RoutingCut:
        """The best one proven so far."""
        prices, rebates = zip(*(block.cut for block in self._blocks), strict=True)
        return RoutingCut(np.sum(prices, axis=0), sum(rebates))

    @property
    def visits(self) -> np.ndarray:
        """`[day, center]`: the visits of the LP's solution."""
        return np.concatenate([block.master.visits for block in self._blocks])

    @property
    def done(self) -> bool:
        return all(block.done for block in self._blocks)

    def run(self, seconds: float, cores: int = 1) -> None:
        """The cores share the blocks, or the pricing problems if there is only one block."""
        started = clock.now()
        deadline = started + seconds
        with ThreadPoolExecutor(cores) as pool:
            shared: Mapper = pool.map if cores > 1 else map
            blocks, searches = (shared, map) if len(self._blocks) > 1 else (map, shared)

            def advance(until: float) -> None:
                while not self.done and clock.now() < until:
                    list(blocks(lambda block: block.done or block.step(deadline, searches), self._blocks))

            advance(started + HEURISTIC_SHARE * seconds)
            list(blocks(lambda block: block.prove_center(deadline + seconds / 10, searches), self._blocks))
            advance(deadline)
