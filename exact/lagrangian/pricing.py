"""The pricing problem of one class of vehicles on one day: its best trips at given duals."""

from typing import NamedTuple

import numpy as np

from exact.core.preprocessing import ROUNDING_MINUTES
from exact.lagrangian.labelling import PARENT, Labels, TripGraph, best_trips
from exact.lagrangian.loads import Loads, VehicleClass

NG_SIZE = 8
FEWEST_STEPS_AN_ORDER, MOST_STEPS_AN_ORDER = 5, 12
FEWEST_STEPS, MOST_STEPS = 24, 160
MOST_LABELS = 1_500_000
COLUMNS_PER_SEARCH = 25


class Effort(NamedTuple):
    """Labels in a bucket, and how many near centers may precede a stop; None for all, which gives a bound."""

    width: int
    near: int | None


class TripPrices(NamedTuple):
    """What a trip earns for its drops, and what it pays beyond its own cost."""

    load: np.ndarray  # [center, days early], earned by a unit of load
    visit: np.ndarray  # [center]
    minute: float


class Trips(NamedTuple):
    """Columns. Rows of `places` end in zeros, where `drops` are 0."""

    places: np.ndarray  # [trip, stop]
    drops: np.ndarray  # [trip, stop, days early]
    minutes: np.ndarray
    cost: np.ndarray


class TripPricing:
    """Rounds each drop down to whole steps and still pays it in full, so no real trip earns more.

    A drop of less than a step counts as one, and the truck gets a step more for each center where the best
    drop can be so small. A trip's one partial drop needs no such step: the others then leave one free.
    """

    def __init__(
        self,
        loads: Loads,
        kind: VehicleClass,
        day: int,
        minutes: np.ndarray,
        steps: float = FEWEST_STEPS_AN_ORDER,
    ) -> None:
        """A usual order has so many `steps`. More give a higher bound, and take longer."""
        self._kind, self._room = kind, loads.scope.center_room[day]
        served = kind.can_visit[day] & (loads.scope.max_drop[day] > 0)
        self._orders = loads.within_reach(day, loads.load) * served[:, None]
        self._unit_cost = kind.carriage[:, None] + loads.holding[:, None] * np.arange(self._orders.shape[1])
        sizes = self._orders[self._orders > 0] if self._orders.any() else np.ones(1)
        step = min(np.median(sizes) / steps, np.quantile(sizes, 0.05))
        self._steps = int(np.clip(kind.max_load[day] / step, FEWEST_STEPS, MOST_STEPS))
        self._step = kind.max_load[day] / self._steps
        self._minutes, self._duty = minutes, float(kind.duty[day]) + ROUNDING_MINUTES
        self._earliest = np.append(0, kind.earliest[day]) - ROUNDING_MINUTES
        self._latest = np.append(0, kind.latest[day])

        # A trip at none of whose stops the drop pays is priced as this cost with no stop.
        self._least_cost = float((kind.leg_cost[0] + kind.leg_cost[:, 0])[1:].min())

        apart = kind.leg_cost + kind.leg_cost.T + kind.max_load[day] * (kind.detour_haul + kind.detour_haul.T)
        apart[:, ~np.append(False, served)] = np.inf
        np.fill_diagonal(apart, -1)
        self._nearest = np.argsort(apart, axis=1, kind="stable").astype(np.int32)
        self._neighbours = np.ascontiguousarray(self._nearest[:, :NG_SIZE])
        self._bit = np.zeros(apart.shape, np.int32)
        np.put_along_axis(self._bit, self._neighbours, 1 << np.arange(self._neighbours.shape[1]), axis=1)
        in_time = self._earliest + minutes.T <= self._latest[:, None]
        np.fill_diagonal(in_time, False)
        in_time[0] = True
        self._in_time = np.take_along_axis(in_time, self._nearest, axis=1)

    def solve(self, prices: TripPrices, floor: float, effort: Effort) -> tuple[float, Trips]:
        """The most that a trip was found to earn, or `floor` if that is more, and the best trips above it."""
        margin = prices.load - self._unit_cost
        order = np.argsort(-margin, axis=1, kind="stable")
        sizes = np.take_along_axis(self._orders * (margin > 0), order, axis=1)
        early = np.minimum((sizes * (order > 0)).cumsum(axis=1), self._room[:, None])
        sizes = np.where(order > 0, np.diff(early, axis=1, prepend=0), sizes)
        graph = self._graph(prices, np.take_along_axis(margin, order, axis=1), sizes, effort)
        places, levels = len(graph.latest), self._steps + graph.unweighed
        width = min(effort.width, max(MOST_LABELS // (places * levels), 1))
        labels = Labels(
            np.empty((places * levels * width, 3)),
            np.empty((places * levels * width, 2), np.int64),
            np.zeros((places, levels), np.int32),
            np.zeros((places, levels * width + 1), np.int32),
            np.empty((levels, places)),
            np.empty((levels, places)),
            width,
            effort.near is None,
        )
        profits, firsts = np.full(places, float(floor)), np.full(places, -1)
        best = best_trips(graph, labels, float(floor), profits, firsts)
        firsts = firsts[np.argsort(-profits)[:COLUMNS_PER_SEARCH]]
        trips = self._trips(graph, labels, np.append(firsts[firsts >= 0], -1), order, sizes)
        return max(best, -self._least_cost), trips

    def _filled(self, sizes: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """How much of each order, best first, a drop of so many steps stands for."""
        return np.clip((steps[..., None] + 1) * self._step - (sizes.cumsum(axis=-1) - sizes), 0, sizes)

    def _graph(self, prices: TripPrices, margin: np.ndarray, sizes: np.ndarray, effort: Effort) -> TripGraph:
        most_steps = np.clip(sizes.sum(axis=1) // self._step, 1, self._steps).astype(np.int64)
        filled = self._filled(sizes[:, None], np.arange(most_steps.max() + 1))
        prize = (filled * margin[:, None]).sum(axis=2) - prices.visit[:, None]
        pays = np.append(False, prize[:, -1] > 0)
        first_order = sizes[np.arange(len(sizes)), (sizes > 0).argmax(axis=1)]
        small = np.count_nonzero(pays[1:] & (first_order < self._step))

        usable = self._in_time & pays[self._nearest]
        rank = usable.cumsum(axis=1) - 1
        usable[1:] &= pays[1:, None] & (rank[1:] < (effort.near or len(pays)))
        predecessors = np.zeros_like(self._nearest)
        predecessors[usable.nonzero()[0], rank[usable]] = self._nearest[usable]
        return TripGraph(
            np.ascontiguousarray((self._kind.leg_cost + prices.minute * self._minutes).T),
            np.ascontiguousarray(self._kind.detour_haul.T) * self._step,
            np.ascontiguousarray(self._minutes.T),
            self._earliest,
            self._latest,
            self._duty,
            np.pad(prize, ((1, 0), (0, 0))),
            np.append(0, most_steps) * pays,
            int(small) + 1,
            predecessors,
            self._neighbours,
            self._bit,
        )

    def _trips(
        self, graph: TripGraph, labels: Labels, firsts: np.ndarray, order: np.ndarray, sizes: np.ndarray
    ) -> Trips:
        chain = [firsts]
        while (chain[-1] >= 0).any():
            chain.append(np.where(chain[-1] >= 0, labels.links[chain[-1], PARENT], -1))
        places, levels = np.divmod(np.column_stack(chain).clip(0) // max(labels.width, 1), len(labels.ahead))
        previous = np.pad(places[:, :-1], ((0, 0), (1, 0)))
        ranked = self._filled(sizes[places - 1], -np.diff(levels, axis=1, append=0)) * (places > 0)[..., None]
        drops = np.zeros(ranked.shape)
        np.put_along_axis(drops, order[places - 1], ranked, axis=2)
        hauled = graph.haul[places, previous] * np.maximum(levels - graph.unweighed, 0)
        cost = (self._kind.leg_cost[previous, places] + hauled).sum(axis=1)
        cost[firsts < 0] = self._least_cost
        cost += (drops * self._unit_cost[places - 1]).sum(axis=(1, 2))
        return Trips(places, drops, self._minutes[previous, places].sum(axis=1), cost)
