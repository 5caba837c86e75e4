"""The most that the start of a trip can earn, by dynamic programming over routes that may repeat any center.

One table ignores the clock. Another, for where instants have a price, keeps it in slots of equal length.
"""

from typing import NamedTuple, Self

import numpy as np

from dairy.support.jit import helper, inlined
from exact.core.preprocessing import ROUNDING_MINUTES
from exact.lagrangian.labels import Label
from exact.lagrangian.trip_graph import Drops, Times, TripGraph

SLOTS = 96


class Completions(NamedTuple):
    """A level is the load on board, and a slot the latest one in which service may start."""

    ahead: np.ndarray  # [level, place]: by the stops before this one
    entering: np.ndarray  # [level, place]: with this stop, the level being that after it
    ahead_by: np.ndarray  # [level, place, slot]: as `ahead`, plus the charges of the instants before leaving
    entering_by: np.ndarray  # [place, slot], at the level in hand
    direct_by: np.ndarray  # [place, slot]: as the first stop; minus infinity before it opens
    slot_edges: np.ndarray

    @classmethod
    def empty(cls, graph: TripGraph, drops: Drops, times: Times, levels: int, *, timed: bool) -> Self:
        places, edges = len(graph.cost), np.zeros(1)
        if timed and times.charges[-1] > 0:
            edges = np.linspace(
                times.earliest[drops.most_steps > 0].min(initial=times.instants[0]) - 1,
                times.instants[-2] + 1,
                SLOTS + 1,
            )
        leaves = np.minimum(edges[1:], times.latest[:, None]) - times.minutes[:, :1] + ROUNDING_MINUTES
        direct = times.charges[np.searchsorted(times.instants, leaves, side="right")] - graph.cost[:, :1]
        direct[edges[1:] < times.earliest[:, None]] = -np.inf
        tables = np.empty((levels, places)), np.empty((levels, places)), np.empty((levels, *direct.shape))
        return cls(*tables, np.empty(direct.shape), direct, edges)


@helper
def bound_completions(graph: TripGraph, drops: Drops, bounds: Completions) -> float:
    """Fill the tables without a clock, and return their bound on a whole trip."""
    levels, places = bounds.ahead.shape
    for level in range(levels - 1, -1, -1):
        entering, load = bounds.entering[level], max(level - drops.unweighed, 0)
        for place in range(places):
            best = -np.inf
            for steps in range(1, min(drops.most_steps[place] + 1, levels - level)):
                if drops.prize[place, steps] > 0:
                    best = max(best, drops.prize[place, steps] + bounds.ahead[level + steps, place])
            entering[place] = best
        for place in range(1, places):
            best = -graph.cost[place, 0]
            for other in graph.predecessors[place]:
                if other == 0:
                    break
                best = max(best, entering[other] - graph.cost[place, other] - load * graph.haul[place, other])
            bounds.ahead[level, place] = best
    whole = -np.inf
    for place in range(1, places):
        whole = max(whole, bounds.entering[0, place] - graph.cost[0, place])
    return whole


@inlined
def _raise_to(best: np.ndarray, other: np.ndarray, gain: float) -> None:
    for slot in range(len(best)):
        best[slot] = max(best[slot], other[slot] + gain)


@helper
def bound_timed_completions(graph: TripGraph, drops: Drops, times: Times, bounds: Completions) -> None:
    """Fill the tables by slot. A leg takes its whole slots, so every real trip fits."""
    (levels, places, slots), edges = bounds.ahead_by.shape, bounds.slot_edges
    for level in range(levels - 1, -1, -1):
        load = max(level - drops.unweighed, 0)
        for place in range(1, places):
            best = bounds.entering_by[place]
            for slot in range(slots):
                best[slot] = -np.inf
            for steps in range(1, min(drops.most_steps[place] + 1, levels - level)):
                if drops.prize[place, steps] > 0:
                    _raise_to(best, bounds.ahead_by[level + steps, place], drops.prize[place, steps])
        for place in range(1, places):
            best, first, end = bounds.ahead_by[level, place], 0, 0
            for slot in range(slots):
                best[slot] = bounds.direct_by[place, slot]
                first += best[slot] == -np.inf
                end += edges[slot] <= times.latest[place]
            for other in graph.predecessors[place]:
                if other == 0:
                    break
                shift = int(min(times.minutes[place, other] / (edges[1] - edges[0]), slots))
                start, cost = max(first, shift), graph.cost[place, other] + load * graph.haul[place, other]
                _raise_to(best[start:end], bounds.entering_by[other, start - shift :], -cost)
            for slot in range(max(end, 1), slots):
                best[slot] = best[slot - 1]


@inlined
def timed_promise(
    times: Times, bounds: Completions, place: int, level: int, label: Label, waiting_cost: float
) -> float:
    """The most that a trip which ends with this label earns, its charges paid."""
    edges, best, end = bounds.slot_edges, -np.inf, 0
    if len(edges) == 1 or label.latest >= edges[-1]:
        return np.inf
    for slot in range(len(edges) - 1):
        if edges[slot] > label.latest:
            break
        if edges[slot + 1] >= times.earliest[place]:
            start = max(edges[slot], times.earliest[place]) - ROUNDING_MINUTES
            while times.instants[end] < max(label.back, start + label.busy) + times.reload:
                end += 1
            waiting = max(label.back - label.busy - edges[slot + 1], 0.0)
            best = max(
                best, bounds.ahead_by[level, place, slot] - times.charges[end] - waiting_cost * waiting
            )
    return float(label.profit + best)
