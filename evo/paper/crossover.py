"""Crossovers. Each takes one string of both parents, and returns that string of two children."""

import math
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
    one, other = first.copy(), second.copy()
    # The point lies between two genes, or after the only one.
    _exchange_tails(one, other, 1 + int(rng.random() * (first.shape[1] - 1)))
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
    one, other = one_point(first, second, rng)
    _repair(one, transport)
    _repair(other, transport)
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


def _fill_in_order(keeper: Genes, donor: Genes, start: int, end: int) -> Genes:
    rows, length = keeper.shape
    offered = donor[:, (np.arange(length) + end) % length]
    is_new = (offered[:, :, None] != keeper[:, None, start:end]).all(axis=2)
    child = keeper.copy()
    child[:, np.arange(end, length + start) % length] = offered[is_new].reshape(rows, -1)
    return child


@kernel
def _exchange_tails(one: Genes, other: Genes, cut: int) -> None:
    for row in range(len(one)):
        for position in range(cut, one.shape[1]):
            one[row, position], other[row, position] = other[row, position], one[row, position]


@kernel
def _repair(genes: Genes, transport: Floats) -> None:
    centers = genes.shape[1]
    first_place = np.empty(centers, np.int64)
    for vehicle in range(len(genes)):
        row = genes[vehicle]
        for center in range(centers):
            first_place[center] = -1
        for position in range(centers - 1, -1, -1):
            first_place[row[position]] = position
        for position in range(centers):
            if first_place[row[position]] != position:
                _replace_repeat(row, transport[vehicle], first_place, position)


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
