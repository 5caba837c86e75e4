"""Compiled labelling over ng-routes (Baldacci, Mingozzi and Roberti, 2011), for drops that may vary.

A trip is built backwards from its last stop, so that a label knows the load on board. Load counts in whole
steps, and a stop chooses how many to drop. A bound on what the rest of the trip can earn, from routes that
may repeat any center, prunes the labels.
"""

import numpy as np

from dairy.support.jit import helper, inlined, kernel
from exact.core.preprocessing import ROUNDING_MINUTES
from exact.lagrangian.completion_bounds import (
    Completions,
    bound_completions,
    bound_timed_completions,
    timed_promise,
)
from exact.lagrangian.labels import Buckets, Label, first_of, insert, is_dominated_from_below, keep, read
from exact.lagrangian.trip_graph import Drops, Times, TripGraph

PARTIAL = 1 << 30
"""The bit of a label's memory for having filled an order in part. A best loading does that once at most."""
KEPT_SHARE = 0.5
"""A label must promise this share of the best trip's lead over the floor. Less gives more columns."""


@inlined
def _unload(
    drops: Drops, bounds: Completions, buckets: Buckets, place: int, level: int, label: Label, floor: float
) -> None:
    """Add a label for each drop that this stop can make."""
    steps, orders = 0, 0
    while steps < drops.most_steps[place]:
        steps = drops.whole[place, orders] if label.memory & PARTIAL else steps + 1
        if level + steps >= len(bounds.ahead):
            return
        is_whole, prize = steps == drops.whole[place, orders], drops.prize[place, steps]
        orders += is_whole
        if prize > 0 and label.profit + prize + bounds.ahead[level + steps, place] > floor:
            memory = label.memory if is_whole else label.memory | PARTIAL
            new = Label(label.profit + prize, label.latest, label.busy, label.back, memory, label.parent)
            insert(buckets, place, level + steps, new)


@helper
def _extend(
    graph: TripGraph,
    drops: Drops,
    times: Times,
    bounds: Completions,
    buckets: Buckets,
    place: int,
    level: int,
    at: int,
    floor: float,
) -> None:
    """Put each possible stop before this label's. The label -1 is the return to the plant."""
    label = read(buckets, at) if at >= 0 else Label(0.0, np.inf, 0.0, 0.0, 0 if drops.in_part else PARTIAL, 0)
    load = max(level - drops.unweighed, 0)
    for other in graph.predecessors[place]:
        if other == 0:
            break
        profit = label.profit - graph.cost[place, other] - load * graph.haul[place, other]
        if profit + bounds.entering[level, other] <= floor or label.memory & graph.bit[place, other]:
            continue
        leg = times.minutes[place, other]
        latest, busy, back = min(times.latest[other], label.latest - leg), label.busy + leg, 0.0
        if times.counts_waiting:
            back = max(label.back, times.earliest[other] + busy)
            waiting = max(back - latest - busy, 0.0)
            profit, busy = profit - buckets.waiting_cost * waiting, busy + waiting
        elif times.duty == np.inf:
            busy = 0.0
        if latest < times.earliest[other] or busy + times.minutes[other, 0] > times.duty:
            continue
        memory = 1 | label.memory & PARTIAL
        for bit in range(graph.neighbours.shape[1]):
            if label.memory >> bit & 1:
                memory |= graph.bit[other, graph.neighbours[place, bit]]
        _unload(drops, bounds, buckets, other, level, Label(profit, latest, busy, back, memory, at), floor)


@inlined
def _cheapest_instants(times: Times, place: int, label: Label) -> tuple[float, int, int]:
    """The least charge for the instants at which a trip that ends so is out, and the range of those."""
    leg, best, start, stop = times.minutes[place, 0] - ROUNDING_MINUTES, np.inf, 0, 0
    back, end = max(label.back, times.earliest[place] + label.busy), 0
    for first in range(len(times.instants)):
        leaves = times.instants[first - 1] if first else -np.inf
        if leaves >= label.latest - leg:
            break
        while times.instants[end] < max(back, leaves + leg + label.busy) + times.reload:
            end += 1
        charge = times.charges[max(end, first)] - times.charges[first]
        if charge < best:
            best, start, stop = charge, first, max(end, first)
    return best, start, stop


@kernel(_nrt=False, error_model="numpy")
def best_trips(
    graph: TripGraph,
    drops: Drops,
    times: Times,
    bounds: Completions,
    buckets: Buckets,
    floor: float,
    profits: np.ndarray,
    firsts: np.ndarray,
    halt: np.ndarray,
) -> float:
    """The most that a trip earns, or `floor` if that is more. Only a bound, once a thread sets `halt[0]`.

    For each first stop, leaves the best trip's profit in `profits`, if it is above what is there, and in
    `firsts` its label and the range of instants at which it is out.
    """
    whole = bound_completions(graph, drops, bounds)
    if halt[0] or whole <= floor:
        return max(whole, floor)
    if len(bounds.slot_edges) > 1:
        bound_timed_completions(graph, drops, times, bounds)
    (levels, places), best = bounds.ahead.shape, floor
    _extend(graph, drops, times, bounds, buckets, 0, 0, -1, floor)
    for level in range(1, levels):
        for place in range(1, places):
            if halt[0]:
                return whole
            first, count = first_of(buckets, place, level), buckets.filled[place, level]
            buckets.filled[place, level], buckets.highest[place, level] = 0, buckets.highest[place, level - 1]
            for source in range(first, first + count):
                label, wanted = read(buckets, source), floor + KEPT_SHARE * (best - floor)
                if (
                    label.profit + bounds.ahead[level, place] <= wanted
                    or timed_promise(times, bounds, place, level, label, buckets.waiting_cost) <= wanted
                    or is_dominated_from_below(buckets, place, level, label)
                ):
                    continue
                at = keep(buckets, place, level, label)
                charge, start, stop = _cheapest_instants(times, place, label)
                profit = label.profit - graph.cost[place, 0] - charge
                if profit > profits[place]:
                    profits[place], best = profit, max(best, profit)
                    firsts[place, 0], firsts[place, 1], firsts[place, 2] = at, start, stop
                _extend(graph, drops, times, bounds, buckets, place, level, at, wanted + charge)
    return best
