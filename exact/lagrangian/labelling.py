"""Compiled labelling over ng-routes (Baldacci, Mingozzi and Roberti, 2011), for drops that may vary.

A trip is built backwards from its last stop, so that a label knows the load on board. Load counts in whole
steps, and a stop chooses how many to drop. Labels stand in a bucket for each center and load. A bound on
what the rest of the trip can earn, from routes that may repeat any center, prunes them. When a bucket is
full, a heuristic search drops a label, and an exact one merges two into one that is at least as good as
either. So the exact search gives a bound with buckets of any size.
"""

from typing import NamedTuple

import numpy as np

from dairy.support.jit import helper, kernel

PROFIT, LATEST, BUSY = range(3)
MEMORY, PARENT = range(2)
KEPT_SHARE = 0.5
"""A label must promise this share of the best trip's lead over the floor. Less gives more columns."""


class TripGraph(NamedTuple):
    """Matrices read `[to place, from place]`, the plant first. Other arrays are by place too."""

    cost: np.ndarray
    haul: np.ndarray  # for each step of load on board
    minutes: np.ndarray
    earliest: np.ndarray
    latest: np.ndarray
    duty: float
    prize: np.ndarray  # [place, steps dropped]; a drop with no prize is left out
    most_steps: np.ndarray
    unweighed: int  # Steps that may stand for no load at all.
    predecessors: np.ndarray  # [place, rank], ended by 0
    neighbours: np.ndarray  # [place, bit]: the ng-set, the place itself first
    bit: np.ndarray  # [place, other]: the mask of `other` in that ng-set, or 0


class Labels(NamedTuple):
    """The label in a bucket's slot has the number `(place * levels + level) * width + slot`."""

    resources: np.ndarray  # [label, PROFIT / LATEST / BUSY]
    links: np.ndarray  # [label, MEMORY / PARENT]
    filled: np.ndarray  # [place, level]
    settled: np.ndarray  # [place, rank]: the labels that were extended, after their count
    ahead: np.ndarray  # [level, place]: the most that the stops before this one earn
    entering: np.ndarray  # [level, place]: the same with this stop, the level being that after it
    width: int
    merge: bool


@helper
def _bound_completions(graph: TripGraph, labels: Labels) -> float:
    """Fill `ahead` and `entering`, and return their bound on a whole trip."""
    levels, places = labels.ahead.shape
    for level in range(levels - 1, -1, -1):
        entering, weight = labels.entering[level], max(level - graph.unweighed, 0)
        for place in range(places):
            best = -np.inf
            for steps in range(1, min(graph.most_steps[place] + 1, levels - level)):
                if graph.prize[place, steps] > 0:
                    best = max(best, graph.prize[place, steps] + labels.ahead[level + steps, place])
            entering[place] = best
        for place in range(1, places):
            best = -graph.cost[place, 0]
            for other in graph.predecessors[place]:
                if other == 0:
                    break
                best = max(
                    best, entering[other] - graph.cost[place, other] - weight * graph.haul[place, other]
                )
            labels.ahead[level, place] = best
    whole = -np.inf
    for place in range(1, places):
        whole = max(whole, labels.entering[0, place] - graph.cost[0, place])
    return whole


@helper
def _dominates(labels: Labels, label: int, profit: float, latest: float, busy: float, memory: int) -> bool:
    return (
        labels.resources[label, PROFIT] >= profit
        and labels.resources[label, LATEST] >= latest
        and labels.resources[label, BUSY] <= busy
        and labels.links[label, MEMORY] & ~memory == 0
    )


@helper
def _insert(
    labels: Labels,
    place: int,
    level: int,
    profit: float,
    latest: float,
    busy: float,
    memory: int,
    parent: int,
) -> None:
    resources, links = labels.resources, labels.links
    first, count = (place * labels.filled.shape[1] + level) * labels.width, labels.filled[place, level]
    slot, worst = -1, first
    for label in range(first, first + count):
        if _dominates(labels, label, profit, latest, busy, memory):
            return
        if resources[label, PROFIT] < resources[worst, PROFIT]:
            worst = label
        if (
            profit >= resources[label, PROFIT]
            and latest >= resources[label, LATEST]
            and busy <= resources[label, BUSY]
            and memory & ~links[label, MEMORY] == 0
        ):
            slot = label
    if slot < 0 and count < labels.width:
        slot = first + count
        labels.filled[place, level] += 1
    elif slot < 0:
        slot = worst
        if labels.merge:
            latest, busy = max(latest, resources[slot, LATEST]), min(busy, resources[slot, BUSY])
            memory &= links[slot, MEMORY]
            if resources[slot, PROFIT] > profit:
                profit, parent = resources[slot, PROFIT], links[slot, PARENT]
        elif resources[slot, PROFIT] >= profit:
            return
    resources[slot, PROFIT], resources[slot, LATEST], resources[slot, BUSY] = profit, latest, busy
    links[slot, MEMORY], links[slot, PARENT] = memory, parent


@helper
def _extend(graph: TripGraph, labels: Labels, place: int, level: int, label: int, floor: float) -> None:
    """Put each possible stop before this label's. The label -1 is the return to the plant."""
    profit, latest, busy, memory = 0.0, np.inf, 0.0, 0
    if label >= 0:
        profit, latest = labels.resources[label, PROFIT], labels.resources[label, LATEST]
        busy, memory = labels.resources[label, BUSY], labels.links[label, MEMORY]
    levels, weight = labels.ahead.shape[0], max(level - graph.unweighed, 0)
    for other in graph.predecessors[place]:
        if other == 0:
            break
        before = profit - graph.cost[place, other] - weight * graph.haul[place, other]
        if before + labels.entering[level, other] <= floor or memory & graph.bit[place, other]:
            continue
        leg = graph.minutes[place, other]
        start = min(graph.latest[other], latest - leg)
        if start < graph.earliest[other] or busy + leg + graph.minutes[other, 0] > graph.duty:
            continue
        kept, spent = 1, busy + leg if graph.duty < np.inf else 0.0
        for at in range(graph.neighbours.shape[1]):
            if memory >> at & 1:
                kept |= graph.bit[other, graph.neighbours[place, at]]
        for steps in range(1, min(graph.most_steps[other] + 1, levels - level)):
            prize = graph.prize[other, steps]
            if prize > 0 and before + prize + labels.ahead[level + steps, other] > floor:
                _insert(labels, other, level + steps, before + prize, start, spent, kept, label)


@helper
def _settle(labels: Labels, place: int, label: int) -> bool:
    """Whether no label with less load dominates this one."""
    profit, latest = labels.resources[label, PROFIT], labels.resources[label, LATEST]
    busy, memory = labels.resources[label, BUSY], labels.links[label, MEMORY]
    settled = labels.settled[place]
    for rank in range(settled[0], 0, -1):
        if _dominates(labels, settled[rank], profit, latest, busy, memory):
            return False
    settled[0] += 1
    settled[settled[0]] = label
    return True


@kernel(_nrt=False, error_model="numpy")
def best_trips(
    graph: TripGraph, labels: Labels, floor: float, profits: np.ndarray, firsts: np.ndarray
) -> float:
    """The most that a trip earns, or `floor` if that is more. With a width of 0, only a bound on it.

    For each first stop, leaves the best trip's profit in `profits`, if it is above what is there, and its
    label in `firsts`.
    """
    whole = _bound_completions(graph, labels)
    if labels.width == 0 or whole <= floor:
        return max(whole, floor)
    levels, places = labels.ahead.shape
    best = floor
    for level in range(levels):
        for place in range(places):
            first = (place * levels + level) * labels.width
            for slot in range(labels.filled[place, level] if place or level else 1):
                label, wanted = first + slot if place else -1, floor + KEPT_SHARE * (best - floor)
                if place:
                    profit = labels.resources[label, PROFIT]
                    if profit + labels.ahead[level, place] <= wanted or not _settle(labels, place, label):
                        continue
                    profit -= graph.cost[place, 0]
                    if profit > profits[place]:
                        profits[place], firsts[place], best = profit, label, max(best, profit)
                _extend(graph, labels, place, level, label, wanted)
    return best
