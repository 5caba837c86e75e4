"""The paper's two strings (section 5.1.1), and what makes them valid."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from dairy import Instance

GENE = np.int16
"""Wide enough for every family and center, and a quarter of the bytes to copy and compare."""
Genes = NDArray[np.int16]
StringName = Literal["lines", "vehicles"]

GENES_A_DAY = 3


class Chromosome(NamedTuple):
    """The genome of the paper's GA. A child may share an array with its parent, so never change one.

    Attributes:
        lines: `[lines, 3 x demand days]`. Each row is the order in which a line takes the families.
        vehicles: `[vehicles, centers]`. Each row is a permutation of the centers.
    """

    lines: Genes
    vehicles: Genes


class Encoding(NamedTuple):
    """The shapes of an instance's strings, and the number of families that a line's gene can name."""

    lines: tuple[int, int]
    vehicles: tuple[int, int]
    families: int

    @classmethod
    def of(cls, instance: Instance) -> Self:
        size = instance.size
        days = int(instance.centers.demand.any(axis=(1, 2)).sum()) or 1
        return cls((size["lines"], GENES_A_DAY * days), (size["vehicles"], size["centers"]), size["families"])

    def genes(self, string: StringName, rows: Any) -> Genes:
        """A new array of `rows`, if they are a valid string.

        Raises:
            ValueError: Saying what was found instead.
        """
        shape = getattr(self, string)
        try:
            found = np.asarray(rows)
        except ValueError:
            raise ValueError("rows of different lengths") from None
        if found.shape != shape:
            raise ValueError(f"the shape {found.shape} in place of {shape}")
        if found.dtype.kind not in "iuf" or (found.dtype.kind == "f" and (found != np.round(found)).any()):
            raise ValueError("genes that are not whole numbers")
        self.require_valid(string, found)
        return np.array(found, GENE, order="C")

    def require_valid(self, string: StringName, genes: np.ndarray) -> None:
        """Raise a ValueError for a gene that does not belong in a string, or in a stack of strings."""
        if string == "vehicles":
            if (np.sort(genes) != np.arange(self.vehicles[1])).any():
                raise ValueError("a row that is no permutation of the centers")
        elif genes.min() < 0 or genes.max() >= self.families:
            raise ValueError(f"a gene that is no family, which run from 0 to {self.families - 1}")

    def chromosome(self, lines: Any, vehicles: Any) -> Chromosome:
        """A chromosome of two strings, each checked as by `genes`."""
        return Chromosome(self.genes("lines", lines), self.genes("vehicles", vehicles))


def stacked(chromosomes: Sequence[Chromosome]) -> tuple[Genes, Genes]:
    """All line strings in one array, and all vehicle strings in another."""
    lines, vehicles = zip(*chromosomes, strict=True)
    return np.array(lines, GENE), np.array(vehicles, GENE)


def rows_of(chromosome: Chromosome) -> list[list[int]]:
    """The rows of the lines and then those of the vehicles, as new lists."""
    return [*chromosome.lines.tolist(), *chromosome.vehicles.tolist()]


def diversity(chromosomes: Sequence[Chromosome]) -> float:
    """The mean share of genes in which the others differ from the first."""
    strings = stacked(chromosomes)
    differing = sum(np.count_nonzero(string != string[0]) for string in strings)
    return float(differing / max(sum(string[1:].size for string in strings), 1))
