"""A member of the population: any genome, with its cost as a DEAP fitness."""

from functools import cached_property
from typing import Any

from deap import base


class Cost(base.Fitness):
    """One objective, to be minimised. Infinity marks a genome that stands for no valid plan."""

    weights = (-1.0,)


class Individual:
    """An evaluated genome. Operators return new genomes and leave this one as it is.

    Attributes:
        genome: The variant's encoding of a plan, such as an `evo.Chromosome`.
        cost: The cost of that plan, or infinity if the genome stands for no valid plan.
    """

    def __init__(self, genome: Any, cost: float) -> None:
        self.genome = genome
        self.cost = float(cost)

    def __repr__(self) -> str:
        return f"Individual(cost={self.cost:.10g})"

    @cached_property
    def fitness(self) -> Cost:
        """The cost as a DEAP fitness, which is slow to construct and so is made on demand."""
        return Cost((self.cost,))
