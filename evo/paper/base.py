"""What all variants on the paper's strings share."""

import copy
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np
from deap import base

import dairy
from dairy import InputError, Instance, Plan, Rule
from evo.individual import Individual, Offspring
from evo.paper.chromosome import GENE, Chromosome, diversity
from evo.paper.decoding.evaluator import Evaluator
from evo.paper.operators import Operators, Parts
from evo.paper.population import encoded
from evo.selection import keep_best
from evo.stopping import Budget
from evo.variant import Variant

SUPPORTED_RULES = frozenset({Rule.BASE_PER_UNIT, Rule.PRICES, Rule.MAX_CONSTRAINTS, Rule.MIN_CONSTRAINTS})


def require_papers_model(instance: Instance) -> None:
    """Raise an InputError that names each field which brings a rule that the strings cannot express."""
    dairy.require_supported(instance, SUPPORTED_RULES, "a GA on the paper's strings", "use ga=memetic")


@dataclass(frozen=True, kw_only=True)
class StringGA(Parts, Variant):
    """A genetic algorithm on the paper's two strings. A subclass need only say how it breeds.

    It plans the paper's model with a user's prices and constraints, and declines the rules of the road and
    of stock. A selection, crossover, mutation or survival may also be a function of `deap.tools`, or one
    that is marked with `evo.from_deap`.

    Attributes:
        selection: `(costs, count, rng)` to the indices of `count` parents. None picks at random.
        line_crossover: `(first, second, rng)` to two line strings.
        vehicle_crossover: `(first, second, rng, transport)` to two vehicle strings.
        line_mutation: `(genes, rng)` to a line string.
        vehicle_mutation: `(genes, rng)` to a vehicle string.
        survival: `(parents, children, count, rng)` to the next population.
        first_population: `(instance, count, rng)` to a list of `evo.Chromosome`.
        decoder: `(instance, rng)` to an `evo.Decoder`; usually the class itself.
        constraint_handling: `(costs, violations, rng)` to the costs that selection and survival see.
        workers: The threads that decode. Results do not depend on their number.

    Raises:
        InputError: If a setting is out of range, or an operator does not suit its job.
    """

    generations: int | None = 300
    stall: int | None = 100

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_suitable_parts()

    @abstractmethod
    def breed(
        self, population: list[Individual], operators: Operators, budget: Budget
    ) -> Sequence[Chromosome | Offspring | Individual]:
        """Make one generation's children.

        Args:
            population: The parents, each with a `genome` and a `cost`.
            operators: The configured selection, crossovers and mutations.
            budget: What the search has spent so far.

        Returns:
            New chromosomes. An `Individual` among them is a child as it stands, and costs no evaluation.
            An `evo.Offspring` is a new chromosome whose `operator` and `gain` the child has in `survive`.
        """

    def survive(
        self, parents: list[Individual], children: list[Individual], operators: Operators, budget: Budget
    ) -> list[Individual]:
        """Choose the next population, by default with the configured `survival`.

        Args:
            parents: The population.
            children: What `breed` returned, in order and with costs. A budget that ends may cut it short.
            operators: The configured operators.
            budget: What the search has spent before this generation.

        Returns:
            The survivors.
        """
        return operators.survive(parents, children, self.npop)

    def require_supported(self, instance: Instance) -> None:
        """Decline the rules of the road and of stock, which the strings cannot express."""
        require_papers_model(instance)

    def toolbox(
        self, instance: Instance, rng: np.random.Generator, start: Plan | None, budget: Budget
    ) -> base.Toolbox:
        """See `Variant.toolbox`. The strings that come closest to `start` join the first population."""
        return self.front_toolbox(instance, (), rng, start, budget)

    def front_toolbox(
        self,
        instance: Instance,
        objectives: Sequence[str],
        rng: np.random.Generator,
        start: Plan | None,
        budget: Budget,
    ) -> base.Toolbox:
        """See `Variant.front_toolbox`. A subclass need only set `several_objectives`."""
        evaluator = Evaluator(self.decoder, instance, rng, self.workers, budget.expired, objectives)
        operators = Operators(self, instance, rng)

        def populate() -> list[Chromosome]:
            seeds = encoded(instance, start)[: self.npop // 2] if start else []
            return [*seeds, *operators.populate(self.npop)][: self.npop]

        def survive(parents: list[Individual], children: list[Individual]) -> list[Individual]:
            if not parents:
                return keep_best(parents, children, self.npop)
            return self.survive(parents, children, operators, budget)

        def dump_state() -> Any:
            kept = {"state": operators.state, "metrics": operators.metrics}
            return copy.deepcopy(kept) if any(kept.values()) else None

        toolbox = base.Toolbox()
        toolbox.register("populate", populate)
        toolbox.register("breed", lambda population: self.breed(population, operators, budget))
        toolbox.register("evaluate", evaluator.costs)
        toolbox.register("survive", survive)
        toolbox.register("diversity", _diversity)
        toolbox.register("to_plan", evaluator.plan)
        toolbox.register("details", evaluator.details)
        toolbox.register("statistics", lambda population: operators.metrics)
        toolbox.register("dump_state", dump_state)
        toolbox.register("load_state", vars(operators).update)
        toolbox.register("dump", lambda chromosome: [string.tolist() for string in chromosome])
        toolbox.register("load", lambda strings: Chromosome(*(np.array(genes, GENE) for genes in strings)))
        toolbox.register("close", evaluator.close)
        return toolbox

    def rehearsal(self) -> Any:
        """With the paper's operators and decoders, which hold all the kernels."""
        return _Rehearsal(npop=2, generations=1)

    def _require_children(self, has_children: bool) -> None:
        if self.generations is self.stall is self.time_limit is None and not has_children:
            raise InputError("pcross or pmut must give a child, or the limit on evaluations is never met")


@dataclass(frozen=True, kw_only=True)
class _Rehearsal(StringGA):
    def breed(self, population: list[Individual], operators: Operators, budget: Budget) -> list[Chromosome]:
        return [
            operators.mutate(child) for child in operators.mate(population[0].genome, population[1].genome)
        ]


def _diversity(population: list[Individual]) -> float:
    return diversity([member.genome for member in sorted(population, key=attrgetter("order"))])
