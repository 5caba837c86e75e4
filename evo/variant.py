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
    """The settings of a genetic algorithm, and the operators that they stand for.

    Subclass it for an algorithm with a genome of its own. For one on the paper's strings, `evo.StringGA`
    leaves less to write.

    Attributes:
        npop: The size of the population.
        pcross: The rate of crossover, from 0 to 1. Each variant says what it is a share of.
        pmut: The rate of mutation, from 0 to 1.
        workers: The cores that the search may use.

    Raises:
        InputError: If a setting is out of range. The message begins with its name.
    """

    npop: int = 100
    pcross: float = 0.8
    pmut: float = 0.3
    workers: int = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        require_count("npop", self.npop, least=2)
        require_share("pcross", self.pcross)
        require_share("pmut", self.pmut)
        require_count("workers", self.workers)

    @abstractmethod
    def toolbox(
        self, instance: Instance, rng: np.random.Generator, start: Plan | None, budget: Budget
    ) -> base.Toolbox:
        """Bind the operators for one search.

        Args:
            instance: The problem.
            rng: The search's generator. Operators may also draw from the global `random` and
                `numpy.random`, in the calling thread. All three are seeded and checkpointed.
            start: A plan to begin from, which may break rules, or None.
            budget: What the search has spent so far.

        Returns:
            A toolbox with these functions:

                - `populate()`: the first genomes.
                - `breed(population)`: new genomes, from a list of `Individual`. An `Individual` among
                  them is a child as it stands, and costs no evaluation.
                - `evaluate(genomes)`: their costs, infinite for no valid plan. It may improve the genomes
                  in place, and may return costs for only the first few once `budget.expired()`.
                - `survive(parents, children)`: the next population; there are no parents at first.
                - `diversity(population)`: a number from 0, for all alike, to 1.
                - `to_plan(genome)`: its checked `Plan`. It may miss hard constraints if no genome meets them.
                - `dump(genome)` and `load(data)`: to and from data that JSON can hold.
                - Optionally `details(genome)`, a dictionary for the result; `dump_state()` and
                  `load_state(data)`, for anything else that changes during the search;
                  `closest_plan()`, the attempt to describe if all costs are infinite; and `close()`,
                  which is called when the search is over.
        """

    def require_supported(self, instance: Instance) -> None:
        """Decline an instance that uses a rule which the variant cannot follow.

        Raises:
            InputError: Naming the field of each such rule.
        """

    def rehearsal(self) -> Self:
        """The shortest search that calls every kernel, which `warm_up` runs on a tiny instance."""
        return replace(self, npop=4, pcross=1.0, pmut=1.0, generations=1, time_limit=None)
