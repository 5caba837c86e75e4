"""The labels of the pricing problem, their dominance, and the buckets that hold them.

When a bucket is full, a heuristic search drops its least profitable label. An exact one merges the last two
into one that is at least as good as either, so it gives a bound with buckets of any size.
"""

from typing import NamedTuple, Self

import numpy as np

from dairy.support.jit import inlined

PROFIT, LATEST, BUSY, BACK = range(4)
MEMORY, PARENT = range(2)


class Label(NamedTuple):
    """The end of a trip, from the start of service at one of its stops."""

    profit: float
    latest: float  # The last minute at which that service may start.
    busy: float  # The fewest minutes from then until the return, waiting included.
    back: float  # The earliest return.
    memory: int  # A bit for each thing that the stops before it may not do again.
    parent: int


class Buckets(NamedTuple):
    """One for each place and level of load, in order of profit, the highest first."""

    resources: np.ndarray  # [label, PROFIT / LATEST / BUSY / BACK]
    links: np.ndarray  # [label, MEMORY / PARENT]
    filled: np.ndarray  # [place, level]
    highest: np.ndarray  # [place, level]: the best profit up to that level, of the labels kept
    width: int
    merge: bool
    waiting_cost: float  # Of a minute.

    @classmethod
    def empty(cls, places: int, levels: int, width: int, *, merge: bool, waiting_cost: float) -> Self:
        count, shape = places * levels * width, (places, levels)
        arrays = np.empty((count, 4)), np.empty((count, 2), np.int64), np.zeros(shape, np.int32)
        return cls(*arrays, np.full(shape, -np.inf), width, merge, waiting_cost)


@inlined
def first_of(buckets: Buckets, place: int, level: int) -> int:
    """The number of a bucket's first label."""
    return int((place * buckets.filled.shape[1] + level) * buckets.width)


@inlined
def read(buckets: Buckets, at: int) -> Label:
    resources, links = buckets.resources, buckets.links
    return Label(
        resources[at, PROFIT],
        resources[at, LATEST],
        resources[at, BUSY],
        resources[at, BACK],
        links[at, MEMORY],
        links[at, PARENT],
    )


@inlined
def _write(buckets: Buckets, at: int, label: Label) -> None:
    resources, links = buckets.resources, buckets.links
    resources[at, PROFIT], resources[at, LATEST] = label.profit, label.latest
    resources[at, BUSY], resources[at, BACK] = label.busy, label.back
    links[at, MEMORY], links[at, PARENT] = label.memory, label.parent


@inlined
def _worth(buckets: Buckets, label: Label, busy: float, back: float) -> float:
    """The profit that matches `label` at these shorter times, which may leave more waiting to be paid."""
    return label.profit + buckets.waiting_cost * max(label.busy - busy - label.back + back, 0.0)


@inlined
def _dominates(buckets: Buckets, one: Label, other: Label) -> bool:
    in_time = (one.latest >= other.latest) & (one.busy <= other.busy) & (one.back <= other.back)
    as_free = in_time & (one.memory & ~other.memory == 0)
    return as_free and one.profit >= _worth(buckets, other, one.busy, one.back)


@inlined
def _merged(buckets: Buckets, one: Label, other: Label) -> Label:
    """A label that dominates both, with the stops of the first."""
    busy, back = min(one.busy, other.busy), min(one.back, other.back)
    profit = max(_worth(buckets, one, busy, back), _worth(buckets, other, busy, back))
    return Label(profit, max(one.latest, other.latest), busy, back, one.memory & other.memory, one.parent)


@inlined
def insert(buckets: Buckets, place: int, level: int, new: Label) -> None:
    """Unless a label in the bucket dominates it. Those that it dominates go."""
    first = first_of(buckets, place, level)
    at, end = first, first + buckets.filled[place, level]
    if end == first + buckets.width and not buckets.merge and buckets.resources[end - 1, PROFIT] > new.profit:
        return
    while at < end and buckets.resources[at, PROFIT] >= new.profit:
        if _dominates(buckets, read(buckets, at), new):
            return
        at += 1
    held = new
    for source in range(at, end):
        old = read(buckets, source)
        if not _dominates(buckets, new, old):
            _write(buckets, at, held)
            held, at = old, at + 1
    if at < first + buckets.width:
        _write(buckets, at, held)
        at += 1
    elif buckets.merge:
        _write(buckets, at - 1, _merged(buckets, read(buckets, at - 1), held))
    buckets.filled[place, level] = at - first


@inlined
def is_dominated_from_below(buckets: Buckets, place: int, level: int, label: Label) -> bool:
    """Whether a label with less load, of those that were kept, dominates this one."""
    for below in range(level - 1, 0, -1):
        if buckets.highest[place, below] < label.profit:
            break
        first = first_of(buckets, place, below)
        for at in range(first, first + buckets.filled[place, below]):
            if buckets.resources[at, PROFIT] < label.profit:
                break
            if _dominates(buckets, read(buckets, at), label):
                return True
    return False


@inlined
def keep(buckets: Buckets, place: int, level: int, label: Label) -> int:
    """Put a label after those of its bucket that were extended, and return its final number."""
    at = first_of(buckets, place, level) + buckets.filled[place, level]
    _write(buckets, at, label)
    buckets.filled[place, level] += 1
    buckets.highest[place, level] = max(buckets.highest[place, level], label.profit)
    return int(at)
