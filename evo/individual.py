"""A member of the population: any genome, with what its evaluation found."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple, Self

from deap import base


class Cost(base.Fitness):
    """One objective, to be minimised. Infinity marks a genome that stands for no valid plan."""

    weights = (-1.0,)


@cache
def fitness_class(objectives: int) -> type:
    """A DEAP fitness that minimises so many objectives."""
    return Cost if objectives == 1 else type("Costs", (base.Fitness,), {"weights": (-1.0,) * objectives})


class Score(NamedTuple):
    """What a toolbox's `evaluate` may give for a genome, where a bare cost does not say enough.

    Attributes:
        cost: The cost of its plan, or infinity if it stands for none.
        violation: How far that plan is from meeting the hard constraints, as in `dairy.Verdict.violation`.
        objectives: With several objectives, the value of each, the cost first.
    """

    cost: float
    violation: float = 0.0
    objectives: tuple[float, ...] = ()


def feasibility_order(cost: float, violation: float) -> tuple[float, float]:
    """A key that sorts by violation and then by cost, with an infinite cost last."""
    return violation if cost < math.inf else math.inf, cost


class Individual:
    """An evaluated genome. Operators return new genomes and leave this one as it is.

    Attributes:
        genome: The variant's encoding of a plan, such as an `evo.Chromosome`.
        cost: The cost of that plan, or infinity if the genome stands for no valid plan.
        violation: How far that plan is from meeting the hard constraints; 0 if it meets them.
        objectives: With several objectives, the value of each, the cost first.
        operator: The name that its `evo.Offspring` gave; "" for any other individual.
        gain: By how much it beats the best parent that its `evo.Offspring` named, and negative if it is
            worse: in violation if that differs, and otherwise in cost. It is 0 for any other individual.
    """

    operator = ""
    gain = 0.0

    def __init__(
        self, genome: Any, cost: float, violation: float = 0.0, objectives: tuple[float, ...] = ()
    ) -> None:
        self.genome = genome
        self.cost = float(cost)
        self.violation = violation
        self.objectives = objectives

    def __repr__(self) -> str:
        violation = f", violation={self.violation:.6g}" if self.violation else ""
        return f"Individual(cost={self.cost:.10g}{violation})"

    @property
    def feasible(self) -> bool:
        """Whether it stands for a valid plan."""
        return self.cost < math.inf and not self.violation

    @property
    def order(self) -> tuple[float, float]:
        """A key that sorts the best first: by violation, and then by cost."""
        return feasibility_order(self.cost, self.violation)

    @cached_property
    def fitness(self) -> Any:
        """The objectives as a DEAP fitness, which is slow to construct and so is made on demand."""
        return fitness_class(len(self.objectives) or 1)(self.objectives or (self.cost,))

    def replace(self, **changes: Any) -> Self:
        """A copy with other attributes."""
        twin = type(self).__new__(type(self))
        vars(twin).update({key: value for key, value in vars(self).items() if key != "fitness"} | changes)
        return twin


class Offspring(NamedTuple):
    """A new genome with its origin. `breed` may return it, to learn in `survive` whether the child gained.

    Attributes:
        genome: The child's genome.
        operator: Any name for what made it, which becomes the child's `operator`.
        parents: The individuals against which the child's `gain` is measured.
    """

    genome: Any
    operator: str = ""
    parents: Sequence[Individual] = ()

    def mark(self, child: Individual) -> None:
        """Give the evaluated child its `operator` and its `gain`."""
        child.operator = self.operator
        if self.parents:
            pairs = zip(min(parent.order for parent in self.parents), child.order, strict=True)
            child.gain = next((before - after for before, after in pairs if before != after), 0.0)
