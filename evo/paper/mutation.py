"""The paper's two swaps (section 5.1.6). A string with nothing to swap comes back unchanged."""

from typing import Protocol

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper, kernel
from evo.paper.chromosome import Genes

__all__ = ["swap_centers", "swap_families"]


class Mutation(Protocol):
    """Return a changed string of the same shape. Each row of a vehicle string must stay a permutation."""

    def __call__(self, genes: Genes, rng: np.random.Generator, /) -> Genes: ...


def swap_families(lines: Genes, rng: np.random.Generator) -> Genes:
    """Swap two different families between two lines, or within the only line.

    Args:
        lines: A line string, which is left as it is.
        rng: The search's generator.

    Returns:
        The mutant.
    """
    mutant = lines.copy()
    _swap_with_partner(mutant.reshape(-1), lines.shape[1], int(rng.random() * lines.size), rng.random())
    return mutant


def swap_centers(vehicles: Genes, rng: np.random.Generator) -> Genes:
    """Swap two centers in the row of one vehicle.

    Args:
        vehicles: A vehicle string, which is left as it is.
        rng: The search's generator.

    Returns:
        The mutant.
    """
    centers = vehicles.shape[1]
    vehicle, first = divmod(int(rng.random() * vehicles.size), centers)
    second = (first + 1 + int(rng.random() * (centers - 1))) % centers
    mutant = vehicles.copy()
    mutant[vehicle, first], mutant[vehicle, second] = vehicles[vehicle, second], vehicles[vehicle, first]
    return mutant


@kernel
def _swap_with_partner(genes: Genes, row_length: int, start: int, draw: float) -> None:
    """Swap the first gene from `start` on that has partners with the one of them that `draw` picks.

    Drawing among the partners, rather than until one turns up, cannot go on for ever.
    """
    partners = np.empty(len(genes), np.int64)
    for step in range(len(genes)):
        gene = (start + step) % len(genes)
        count = _list_partners(genes, row_length, gene, partners)
        if count:
            partner = partners[int(draw * count)]
            genes[gene], genes[partner] = genes[partner], genes[gene]
            return


@helper
def _list_partners(genes: Genes, row_length: int, gene: int, partners: Ints) -> int:
    count, row_start = 0, gene - gene % row_length
    for other in range(len(genes)):
        in_other_line = not row_start <= other < row_start + row_length
        if genes[other] != genes[gene] and (in_other_line or row_length == len(genes)):
            partners[count] = other
            count += 1
    return count
