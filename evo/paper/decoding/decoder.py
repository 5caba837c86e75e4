"""What a decoder gives a GA on the paper's strings."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

import dairy
from dairy import Instance, Plan
from evo.paper.chromosome import Chromosome


class Decoder(ABC):
    """Turns chromosomes into plans for one instance. A subclass needs `plan`, and is faster with `costs`.

    A chromosome must have one cost for the whole search, so draw from `rng` only on construction.
    With `workers` above 1, `costs` is called from several threads at once.

    Args:
        instance: The problem, without expressions and constraints. Prices that its own costs can express are
            part of those, and the search sees to the rest.
        rng: The search's generator.

    Attributes:
        instance: The problem.
        batch_size: The most chromosomes in one call of `costs`. The time limit is checked between calls.
    """

    batch_size = 8

    def __init__(self, instance: Instance, rng: np.random.Generator) -> None:
        self.instance = instance

    @abstractmethod
    def plan(self, chromosome: Chromosome) -> Plan | None:
        """The plan that a chromosome stands for, or None if it stands for no valid plan."""

    def costs(self, chromosomes: Sequence[Chromosome]) -> Sequence[float]:
        """The cost of each chromosome's plan, or infinity where there is none. By default, the checker's."""
        plans = map(self.plan, chromosomes)
        return [math.inf if plan is None else dairy.certify(self.instance, plan).cost for plan in plans]

    def details(self, chromosome: Chromosome) -> dict[str, Any]:
        """What to add to `Result.details` about the best chromosome. By default, the decoder's name."""
        return {"decoder": type(self).__name__}


DecoderFactory = Callable[[Instance, np.random.Generator], Decoder]
