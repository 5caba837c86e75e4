"""What a GA variant gives the engine."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from deap import base

from dairy import InputError, Instance, Plan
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
        statistics: Further columns of the history: a function from the population to numbers by name, or a
            `Statistics` or `MultiStatistics` of `deap.tools`.
        smallest_npop: Of the class: the smallest population with which it works.
        several_objectives: Of the class: whether it has a `front_toolbox`.

    Raises:
        InputError: If a setting is out of range. The message begins with its name.
    """

    smallest_npop: ClassVar[int] = 1
    several_objectives: ClassVar[bool] = False

    npop: int = 100
    pcross: float = 0.8
    pmut: float = 0.3
    workers: int = 1
    statistics: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_count("npop", self.npop, least=self.smallest_npop)
        require_share("pcross", self.pcross)
        require_share("pmut", self.pmut)
        require_count("workers", self.workers)
        if not (self.statistics is None or callable(getattr(self.statistics, "compile", self.statistics))):
            raise InputError(
                "statistics must be a function of the population (`_target_` with `_partial_: true`) or a "
                f"deap.tools.Statistics, not {self.statistics!r}"
            )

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
                  them is a child as it stands, and costs no evaluation. An `evo.Offspring` is a genome with
                  its origin.
                - `evaluate(genomes)`: their costs, infinite for no valid plan. It may improve the genomes
                  in place, and may return costs for only the first few once `budget.expired()`. An
                  `evo.Score` in place of a cost also says how far a plan misses the hard constraints.
                - `survive(parents, children)`: the next population; there are no parents at first.
                - `diversity(population)`: a number from 0, for all alike, to 1.
                - `to_plan(genome)`: its `Plan`, which the engine checks and prices. It may miss hard
                  constraints if no genome meets them.
                - `dump(genome)` and `load(data)`: to and from data that JSON can hold.
                - Optionally `details(genome)`, a dictionary for the result; `dump_state()` and
                  `load_state(data)`, for anything else that changes during the search;
                  `statistics(population)`, numbers by name for each row of the history;
                  `closest_plan()`, the attempt to describe if all costs are infinite; and `close()`,
                  which is called when the search is over.
        """

    def front_toolbox(
        self,
        instance: Instance,
        objectives: Sequence[str],
        rng: np.random.Generator,
        start: Plan | None,
        budget: Budget,
    ) -> base.Toolbox:
        """Bind the operators for a search with several objectives, if the class has `several_objectives`.

        Args:
            instance: The problem.
            objectives: `cost`, and then one or two expressions.
            rng: The search's generator.
            start: A plan to begin from, or None.
            budget: What the search has spent so far.

        Returns:
            A toolbox as from `toolbox`, whose `evaluate` gives an `evo.Score` with `objectives` for each
            genome that may join the front. The engine keeps the archive of non-dominated individuals, and
            hands it to the toolbox's `use_archive(archive)` if there is one. Its `members` are those so far.
        """
        raise NotImplementedError

    def require_objectives(self, objectives: Sequence[str]) -> None:
        """Decline several objectives, unless the variant can search for a front.

        Raises:
            InputError: If it cannot.
        """
        if len(objectives) > 1 and not self.several_objectives:
            raise InputError(
                f"objectives: {type(self).__name__} searches for one objective only; use ga=memetic or "
                f"ga=nsga2, or give {objectives[-1]} a price or a limit"
            )

    def require_supported(self, instance: Instance) -> None:
        """Decline an instance that uses a rule which the variant cannot follow.

        Raises:
            InputError: Naming the field of each such rule.
        """

    def rehearsal(self) -> Self:
        """The shortest search that calls every kernel, which `warm_up` runs on a tiny instance."""
        return replace(self, generations=1, time_limit=None)


def is_ours(variant: Variant) -> bool:
    """Whether the variant's class is one of this package, and not a user's own."""
    return type(variant).__module__.startswith("evo.")
