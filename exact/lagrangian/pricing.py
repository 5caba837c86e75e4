"""The pricing problem of one class of vehicles on one day: its best trips at given duals."""

from typing import NamedTuple

import numpy as np

from exact.core.preprocessing import ROUNDING_MINUTES
from exact.lagrangian.completion_bounds import Completions
from exact.lagrangian.labelling import best_trips
from exact.lagrangian.labels import BUSY, PARENT, Buckets
from exact.lagrangian.loads import Loads, VehicleClass
from exact.lagrangian.trip_graph import Drops, Times, TripGraph

NG_SIZE = 8
FEWEST_STEPS_AN_ORDER, MOST_STEPS_AN_ORDER = 5, 12
FEWEST_STEPS, MOST_STEPS = 24, 160
MOST_LABELS = 1_500_000
FEWEST_TIMED = 5
"""A search with narrower buckets is quicker without the timed completion bounds."""
COLUMNS_PER_SEARCH = 25


class Effort(NamedTuple):
    """How hard a search tries."""

    width: int  # Labels in a bucket.
    near: int | None  # How many near centers may precede a stop. None for all, which gives a bound.
    in_part: bool = True  # Whether an order may be filled in part, as it must for a bound.
    waiting: bool = True  # Whether to count all waiting, or only what two stops in a row force.


class TripPrices(NamedTuple):
    """What a trip earns for its drops, and what it pays beyond its own cost."""

    load: np.ndarray  # [center, days early], earned by a unit of load
    visit: np.ndarray  # [center]
    minute: float
    instant: np.ndarray  # For being out at each of the class's instants.


class Trips(NamedTuple):
    """Columns. Rows of `places` end in zeros, where `drops` are 0."""

    places: np.ndarray  # [trip, stop]
    drops: np.ndarray  # [trip, stop, days early]
    minutes: np.ndarray
    out: np.ndarray  # [trip, instant]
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
        self._kind, self._room = kind, loads.data.center_room[day]
        served = kind.can_visit[day] & (loads.data.max_drop[day] > 0)
        self._orders = loads.within_reach(day, loads.load) * served[:, None]
        self._unit_cost = kind.carriage[:, None] + loads.holding[:, None] * np.arange(self._orders.shape[1])
        sizes = self._orders[self._orders > 0] if self._orders.any() else np.ones(1)
        step = min(np.median(sizes) / steps, np.quantile(sizes, 0.05))
        self._steps = int(np.clip(kind.max_load[day] / step, FEWEST_STEPS, MOST_STEPS))
        self._step = kind.max_load[day] / self._steps
        self._duty = float(kind.duty[day]) + ROUNDING_MINUTES
        self._earliest = np.append(0, kind.earliest[day]) - ROUNDING_MINUTES
        self._latest, self._instants = np.append(0, kind.latest[day]), kind.instants[day]
        self.may_wait = np.isfinite(kind.latest[day]).any() and (
            kind.minute_cost > 0 or kind.max_trips[day] > 1
        )
        # From a center that closes early to one that opens late, a leg lasts at least the time between.
        forced = np.where(served, kind.earliest[day], 0) - np.where(served, kind.latest[day], np.inf)[:, None]
        self._minutes = minutes = np.maximum(minutes, np.pad(forced - ROUNDING_MINUTES, (1, 0)))
        self._leg_cost = leg_cost = kind.leg_cost + kind.minute_cost * minutes
        self._haul = np.ascontiguousarray(kind.detour_haul.T) * self._step

        # A trip at none of whose stops the drop pays is priced as this cost with no stop.
        self._least_cost = float((leg_cost[0] + leg_cost[:, 0])[1:].min())

        apart = leg_cost + leg_cost.T + kind.max_load[day] * (kind.detour_haul + kind.detour_haul.T)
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

    def solve(
        self, prices: TripPrices, floor: float, effort: Effort, halt: np.ndarray
    ) -> tuple[float, Trips]:
        """The most that a trip was found to earn, or `floor` if that is more, and the best trips above it."""
        margin = prices.load - self._unit_cost
        order = np.argsort(-margin, axis=1, kind="stable")
        sizes = np.take_along_axis(self._orders * (margin > 0), order, axis=1)
        early = np.minimum((sizes * (order > 0)).cumsum(axis=1), self._room[:, None])
        sizes = np.where(order > 0, np.diff(early, axis=1, prepend=0), sizes)
        drops = self._drops(prices, np.take_along_axis(margin, order, axis=1), sizes, effort)
        graph, times = self._graph(prices, drops.most_steps > 0, effort), self._times(prices, effort)
        places, levels = len(self._latest), self._steps + drops.unweighed
        width = min(effort.width, max(MOST_LABELS // (places * levels), 1))
        waiting_cost = float(self._kind.minute_cost + prices.minute) * times.counts_waiting
        buckets = Buckets.empty(places, levels, width, merge=effort.near is None, waiting_cost=waiting_cost)
        bounds = Completions.empty(graph, drops, times, levels, timed=width >= FEWEST_TIMED)
        profits, firsts = np.full(places, float(floor)), np.full((places, 3), -1)
        best = best_trips(graph, drops, times, bounds, buckets, float(floor), profits, firsts, halt)
        firsts = firsts[np.argsort(-profits)[:COLUMNS_PER_SEARCH]]
        trips = self._trips(buckets, firsts[firsts[:, 0] >= 0], drops.unweighed, order, sizes)
        return max(best, -self._least_cost), trips

    def _filled(self, sizes: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """How much of each order, best first, a drop of so many steps stands for."""
        return np.clip((steps[..., None] + 1) * self._step - (sizes.cumsum(axis=-1) - sizes), 0, sizes)

    def _drops(self, prices: TripPrices, margin: np.ndarray, sizes: np.ndarray, effort: Effort) -> Drops:
        whole = np.clip(sizes.cumsum(axis=1) // self._step, 1, self._steps).astype(np.int64)
        most_steps = whole[:, -1].copy()
        whole[:, 1:][whole[:, 1:] == whole[:, :-1]] = self._steps + 1
        filled = self._filled(sizes[:, None], np.arange(most_steps.max() + 1))
        prize = (filled * margin[:, None]).sum(axis=2) - prices.visit[:, None]
        pays, first_order = prize[:, -1] > 0, sizes[np.arange(len(sizes)), (sizes > 0).argmax(axis=1)]
        return Drops(
            np.pad(prize, ((1, 0), (0, 0))),
            np.append(0, most_steps * pays),
            np.pad(np.sort(whole, axis=1), ((1, 0), (0, 0))),
            effort.in_part,
            int(np.count_nonzero(pays & (first_order < self._step))) + 1,
        )

    def _graph(self, prices: TripPrices, pays: np.ndarray, effort: Effort) -> TripGraph:
        usable = self._in_time & pays[self._nearest]
        rank = usable.cumsum(axis=1) - 1
        usable[1:] &= pays[1:, None] & (rank[1:] < (effort.near or len(pays)))
        predecessors = np.zeros_like(self._nearest)
        predecessors[usable.nonzero()[0], rank[usable]] = self._nearest[usable]
        return TripGraph(
            np.ascontiguousarray((self._leg_cost + prices.minute * self._minutes).T),
            self._haul,
            predecessors,
            self._neighbours,
            self._bit,
        )

    def _times(self, prices: TripPrices, effort: Effort) -> Times:
        return Times(
            np.ascontiguousarray(self._minutes.T),
            self._earliest,
            self._latest,
            self._duty,
            bool(self.may_wait and effort.waiting),
            self._kind.reload_minutes,
            np.append(self._instants, np.inf),
            np.append(0, prices.instant.cumsum()),
        )

    def _trips(
        self, buckets: Buckets, firsts: np.ndarray, unweighed: int, order: np.ndarray, sizes: np.ndarray
    ) -> Trips:
        """The last is a trip with no stop."""
        first, start, stop = np.vstack([firsts, [-1, 0, 0]]).T
        chain = [first]
        while (chain[-1] >= 0).any():
            chain.append(np.where(chain[-1] >= 0, buckets.links[chain[-1], PARENT], -1))
        bucket = np.column_stack(chain).clip(0) // buckets.width
        places, levels = np.divmod(bucket, buckets.filled.shape[1])
        previous = np.pad(places[:, :-1], ((0, 0), (1, 0)))
        ranked = self._filled(sizes[places - 1], -np.diff(levels, axis=1, append=0)) * (places > 0)[..., None]
        drops = np.zeros(ranked.shape)
        np.put_along_axis(drops, order[places - 1], ranked, axis=2)

        minutes = self._minutes[previous, places].sum(axis=1)
        busy = np.append(buckets.resources[first[:-1], BUSY], 0)
        waiting = np.maximum(self._minutes[0, places[:, 0]] + busy - minutes, 0)
        hauled = self._haul[places, previous] * np.maximum(levels - unweighed, 0)
        cost = (self._leg_cost[previous, places] + hauled).sum(axis=1) + self._kind.minute_cost * waiting
        cost += (drops * self._unit_cost[places - 1]).sum(axis=(1, 2))
        cost[-1], instant = self._least_cost, np.arange(len(self._instants))
        out = (start[:, None] <= instant) & (instant < stop[:, None])
        return Trips(places, drops, minutes + waiting, out, cost)
