"""Crossovers. Each takes one string of both parents, and returns that string of two children."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from dairy.instance import Floats, Ints
from dairy.support.jit import helper, kernel
from evo.paper.chromosome import Genes

__all__ = ["one_point", "one_point_with_repair", "order"]


class LineCrossover(Protocol):
    """Cross two line strings."""

    def __call__(self, first: Genes, second: Genes, rng: np.random.Generator) -> tuple[Genes, Genes]: ...


class VehicleCrossover(Protocol):
    """Cross two vehicle strings. Each row must stay a permutation.

    `transport[vehicle, from, to]` is an arc's cost; place 0 is the plant and place `c + 1` is center `c`.
    """

    def __call__(
        self, first: Genes, second: Genes, rng: np.random.Generator, transport: Floats
    ) -> tuple[Genes, Genes]: ...


def one_point(first: Genes, second: Genes, rng: np.random.Generator) -> tuple[Genes, Genes]:
    """Exchange the tails of all rows at one common point (Javadi et al., 2024, section 5.1.5).

    Args:
        first: One parent's line string.
        second: The other's.
        rng: The search's generator.

    Returns:
        The strings of two children.
    """
    one, other = one_point_in_pairs([first, second], rng.random(1))
    return one, other


def one_point_with_repair(
    first: Genes, second: Genes, rng: np.random.Generator, transport: Floats
) -> tuple[Genes, Genes]:
    """As `one_point`; then each repeated center gives way to a missing one, where that costs least.

    Args:
        first: One parent's vehicle string.
        second: The other's.
        rng: The search's generator.
        transport: `[vehicles, places, places]`, the cost of each arc, with the plant at place 0.

    Returns:
        The strings of two children.
    """
    one, other = one_point_in_pairs([first, second], rng.random(1), transport)
    return one, other


def order(first: Genes, second: Genes, rng: np.random.Generator, transport: Floats) -> tuple[Genes, Genes]:
    """Order crossover (Davis, 1985): keep a stretch of one parent, and the other's order for the rest.

    Args:
        first: One parent's vehicle string.
        second: The other's.
        rng: The search's generator.
        transport: Not used.

    Returns:
        The strings of two children.
    """
    start, end = sorted(rng.choice(first.shape[1] + 1, size=2, replace=False))
    return _fill_in_order(first, second, start, end), _fill_in_order(second, first, start, end)


def one_point_in_pairs(
    strings: Sequence[Genes], draws: Floats, transport: Floats | None = None
) -> list[Genes]:
    """Cross each string with its neighbour at the point of that pair's draw; with `transport`, repair too."""
    children, draws = np.array(strings), np.ascontiguousarray(draws)
    if transport is None:
        _exchange_tails(children, draws)
    else:
        _exchange_and_repair(children, draws, transport)
    return list(map(np.ndarray.copy, children))  # A view would keep its whole generation alive.


def _fill_in_order(keeper: Genes, donor: Genes, start: int, end: int) -> Genes:
    rows, length = keeper.shape
    offered = donor[:, (np.arange(length) + end) % length]
    is_new = (offered[:, :, None] != keeper[:, None, start:end]).all(axis=2)
    child = keeper.copy()
    child[:, np.arange(end, length + start) % length] = offered[is_new].reshape(rows, -1)
    return child


@kernel
def _exchange_tails(strings: Genes, draws: Floats) -> None:
    for pair in range(len(draws)):
        for row in range(strings.shape[1]):
            _exchange_tail(strings[2 * pair, row], strings[2 * pair + 1, row], draws[pair])


@kernel
def _exchange_and_repair(strings: Genes, draws: Floats, transport: Floats) -> None:
    first_place = np.empty(strings.shape[2], np.int64)
    for pair in range(len(draws)):
        for vehicle in range(strings.shape[1]):
            one, other = strings[2 * pair, vehicle], strings[2 * pair + 1, vehicle]
            if _exchange_tail(one, other, draws[pair]):
                _repair(one, transport[vehicle], first_place)
                _repair(other, transport[vehicle], first_place)


@helper
def _exchange_tail(one: Genes, other: Genes, draw: float) -> bool:
    """Cut two rows between two genes, or after the only one. Return whether their tails differed."""
    differed = False
    for position in range(1 + int(draw * (len(one) - 1)), len(one)):
        differed |= one[position] != other[position]
        one[position], other[position] = other[position], one[position]
    return differed


@helper
def _repair(row: Genes, arcs: Floats, first_place: Ints) -> None:
    for center in range(len(row)):
        first_place[center] = -1
    for position in range(len(row) - 1, -1, -1):
        first_place[row[position]] = position
    for position in range(len(row)):
        if first_place[row[position]] != position:
            _replace_repeat(row, arcs, first_place, position)


@helper
def _replace_repeat(row: Genes, arcs: Floats, first_place: Ints, second: int) -> None:
    """Put the best missing center in the better of the two places of a repeated one."""
    repeated = row[second]
    first = first_place[repeated]
    least, best_place, best_center = math.inf, second, repeated
    for place in (second, first):
        before = row[place - 1] + 1 if place > 0 else 0
        after = row[place + 1] + 1 if place + 1 < len(row) else 0
        present = arcs[before, repeated + 1] + arcs[repeated + 1, after]
        for center in range(len(row)):
            if first_place[center] < 0:
                change = arcs[before, center + 1] + arcs[center + 1, after] - present
                if change < least:
                    least, best_place, best_center = change, place, center
    row[best_place] = best_center
    first_place[best_center] = best_place
    first_place[repeated] = first + second - best_place
