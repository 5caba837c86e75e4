"""Short lists inside arrays: item 0 is the length, and the items follow."""

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper


def occupied(lists: Ints) -> np.ndarray:
    """Which places of `lists[..., 1:]` hold items."""
    return np.arange(lists.shape[-1] - 1) < lists[..., :1]


def differing_days(one: Ints, other: Ints) -> np.ndarray:
    """For two `[days, any]` arrays of lists."""
    width = one[:, :, 0].max(initial=0) + 1
    differs = one[:, :, :width] != other[:, :, :width]
    return differs[:, :, 0].any(axis=1) | (differs[:, :, 1:] & occupied(one[:, :, :width])).any(axis=(1, 2))


def as_lists(lists: Ints) -> list[list[list[int]]]:
    return [[items[1 : items[0] + 1].tolist() for items in day] for day in lists]


def from_lists(days: list[list[list[int]]], shape: tuple[int, ...]) -> Ints:
    lists = np.zeros(shape, np.int64)
    for day, rows in enumerate(days):
        for row, items in enumerate(rows):
            lists[day, row, : len(items) + 1] = [len(items), *items]
    return lists


def remove_all(lists: Ints, unwanted: np.ndarray) -> None:
    """Take the items that the mask `unwanted` marks out of each list of a two-dimensional array."""
    for items in lists:
        kept = [item for item in items[1 : items[0] + 1] if not unwanted[item]]
        items[: len(kept) + 1] = [len(kept), *kept]


@helper
def below(rng: np.random.Generator, count: int) -> int:
    """A random whole number from 0 to `count - 1`."""
    return int(rng.random() * count)


@helper
def nearby_day(rng: np.random.Generator, day: int, days: int) -> int:
    """Mostly the day before or after, at times one farther off."""
    step = 1
    while rng.random() < 0.2:
        step += 1
    return (day + step * (1 if rng.random() < 0.5 else days - 1)) % days


@helper
def find(items: Ints, item: int) -> int:
    """The position of `item`, or 0."""
    for at in range(1, items[0] + 1):
        if items[at] == item:
            return at
    return 0


@helper
def insert(items: Ints, at: int, item: int) -> None:
    for later in range(items[0], at - 1, -1):
        items[later + 1] = items[later]
    items[at] = item
    items[0] += 1


@helper
def remove(items: Ints, at: int) -> int:
    item = items[at]
    for later in range(at, items[0]):
        items[later] = items[later + 1]
    items[0] -= 1
    return item


@helper
def copy(source: Ints, target: Ints) -> None:
    for at in range(source[0] + 1):
        target[at] = source[at]


@helper
def copy_all(source: Ints, target: Ints) -> None:
    """Copy each list of a two-dimensional array."""
    for row in range(len(source)):
        copy(source[row], target[row])


@helper
def differ(one: Ints, other: Ints) -> bool:
    at = 0
    while at <= one[0] and one[at] == other[at]:
        at += 1
    return at <= one[0]


@helper
def place_at(route: Ints, at: int) -> int:
    """The place at a position of a route: the plant before its first stop and after its last."""
    return route[at] if 1 <= at <= route[0] else 0
