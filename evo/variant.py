"""What a GA variant gives the engine."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from deap import base

from dairy import Instance, Plan
from dairy.support.ranges import require_count, require_share
from evo.stopping import Budget, Limits


@dataclass(frozen=True, kw_only=True)
class Variant(Limits, ABC):
    """The settings of a genetic algorithm, and the operators that they stand for."""

    npop: int = 100
    pcross: float = 0.8
    pmut: float = 0.3

    def __post_init__(self) -> None:
        super().__post_init__()
        require_count("npop", self.npop, least=2)
        require_share("pcross", self.pcross)
        require_share("pmut", self.pmut)

    @abstractmethod
    def toolbox(
        self, instance: Instance, rng: np.random.Generator, start: Plan | None, budget: Budget
    ) -> base.Toolbox:
        """Bind the operators for one search. All their randomness must come from `rng`.

        - `populate()`: the first genomes.
        - `breed(population)`: new genomes, from a list of `Individual`.
        - `evaluate(genomes)`: their costs, infinite for no valid plan. It may improve the genomes
          in place, and may return costs for only the first few once `budget.expired()`.
        - `survive(parents, children)`: the next population; there are no parents at first.
        - `diversity(population)`: a number from 0, for all alike, to 1.
        - `to_plan(genome)`: its checked `Plan`.
        - `dump(genome)` and `load(data)`: to and from data that JSON can hold.

        Optional: `details(genome)`, a dictionary for the result; `dump_state()` and
        `load_state(data)`, for anything else that changes during the search.
        """

    def rehearsal(self) -> Self:
        """The shortest search that calls every kernel, which `warm_up` runs on a tiny instance."""
        return replace(self, npop=4, pcross=1.0, pmut=1.0, generations=1, time_limit=None)
