"""The generations of `eaSimple`, of `eaMuPlusLambda`, of NSGA-II and of DEAP's island model, on our engine.

DEAP's loops know no limit but a number of generations, so the engine drives the steps that they are
made of: `varAnd`, `varOr` and `migRing`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest
from operator import attrgetter
from typing import Any, ClassVar

from deap import algorithms, tools

from dairy import InputError
from dairy.support.ranges import require_count
from evo.algorithms.toolbox import Rows, chromosome_of, variation_toolbox
from evo.individual import Individual
from evo.paper.base import StringGA
from evo.paper.chromosome import Chromosome, rows_of
from evo.paper.operators import Operators
from evo.selection import Selection, Survival, replace_parents
from evo.stopping import Budget

Child = Chromosome | Individual

_TOURNAMENT_OF_THREE: Selection = partial(tools.selTournament, tournsize=3)


@dataclass(frozen=True, kw_only=True)
class SimpleGA(StringGA):
    """The generational GA of `deap.algorithms.eaSimple`, with the rates of DEAP's tutorial.

    The selected parents are varied by `varAnd`, and their children replace them. The best individual may
    be lost from the population, but never from the result. `evo.StringGA` describes the parts.

    Attributes:
        pcross: The chance that a pair of parents is crossed: DEAP's `cxpb`.
        pmut: The chance that a child is then mutated: DEAP's `mutpb`.
    """

    smallest_npop: ClassVar[int] = 2

    pcross: float = 0.5
    pmut: float = 0.2
    selection: Selection | None = _TOURNAMENT_OF_THREE
    survival: Survival = replace_parents

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_children(self.pcross + self.pmut > 0)

    def breed(self, population: list[Individual], operators: Operators, budget: Budget) -> list[Child]:
        """One child for each place. Those that no operator touched keep their cost."""
        return self._varied(population, self.npop, operators)

    def _varied(self, population: list[Individual], count: int, operators: Operators) -> list[Child]:
        parents = _as_rows(operators.select(population, count))
        return _as_children(
            algorithms.varAnd(parents, variation_toolbox(operators), self.pcross, self.pmut), operators
        )


@dataclass(frozen=True, kw_only=True)
class NSGA2(SimpleGA):
    """NSGA-II (Deb et al., 2002) from DEAP's `selTournamentDCD` and `selNSGA2`, for several objectives.

    With `selNSGA3` or `selSPEA2` as its `survival`, it keeps its population as those algorithms do.
    `evo.StringGA` describes the parts.

    Attributes:
        pcross: The chance that a pair of parents is crossed.
        pmut: The chance that a child is then mutated.
    """

    several_objectives: ClassVar[bool] = True

    pcross: float = 0.9
    pmut: float = 1.0
    selection: Selection | None = tools.selTournamentDCD
    survival: Survival = tools.selNSGA2


@dataclass(frozen=True, kw_only=True)
class MuPlusLambda(StringGA):
    """The (mu + lambda) algorithm of `deap.algorithms.eaMuPlusLambda`, with `npop` as mu.

    `varOr` makes each child by crossover, by mutation or as a copy. `survival` is what DEAP's algorithm
    calls `select`. `evo.StringGA` describes the parts.

    Attributes:
        pcross: The chance that a child comes from crossover: DEAP's `cxpb`.
        pmut: The chance that it is a mutant: DEAP's `mutpb`. The two add up to at most 1.
        lambda_: The children of a generation. None means twice `npop`.
        selection: Picks a mating pool of `npop` first. With None, as in DEAP, the pool is the population.
    """

    smallest_npop: ClassVar[int] = 2

    pcross: float = 0.7
    pmut: float = 0.2
    lambda_: int | None = None
    selection: Selection | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lambda_ is not None:
            require_count("lambda_", self.lambda_)
        if self.pcross + self.pmut > 1:
            raise InputError(
                f"pcross and pmut must add up to at most 1, since a child comes from one operator only, "
                f"not {self.pcross:g} + {self.pmut:g}"
            )
        self._require_children(self.pcross + self.pmut > 0)

    def breed(self, population: list[Individual], operators: Operators, budget: Budget) -> list[Child]:
        """`lambda_` children. Copies keep their cost."""
        as_they_are = self.selection is None and len(population) > 1
        pool = _as_rows(population if as_they_are else operators.select(population, self.npop))
        count = self.lambda_ or 2 * self.npop
        return _as_children(
            algorithms.varOr(pool, variation_toolbox(operators), count, self.pcross, self.pmut), operators
        )


@dataclass(frozen=True, kw_only=True)
class Islands(SimpleGA):
    """Several populations that each evolve as in `SimpleGA`, joined in a ring by `deap.tools.migRing`.

    Attributes:
        npop: The individuals of all islands together.
        islands: The number of islands. Each needs at least two individuals.
        migration_interval: The generations from one migration to the next.
        migrants: How many of an island's cheapest individuals replace the dearest of the next island.
    """

    islands: int = 4
    migration_interval: int = 5
    migrants: int = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        require_count("islands", self.islands, most=self.npop // 2)
        require_count("migration_interval", self.migration_interval)
        require_count("migrants", self.migrants, least=0, most=self.npop // self.islands)

    def breed(self, population: list[Individual], operators: Operators, budget: Budget) -> list[Child]:
        """Each island's children, from its own members."""
        islands = zip(self._dealt(population), self._dealt(range(self.npop)), strict=True)
        # An island is empty only if the budget of an earlier run ended within the first population.
        return _gathered(
            [self._varied(members or population, len(places), operators) for members, places in islands]
        )

    def survive(
        self, parents: list[Individual], children: list[Individual], operators: Operators, budget: Budget
    ) -> list[Individual]:
        """Each island's survivors, after any migration that is due."""
        islands = [
            operators.survive(members, young, len(places)) if young else members
            for members, young, places in zip(
                *map(self._dealt, (parents, children, range(self.npop))), strict=True
            )
        ]
        if (budget.generation + 1) % self.migration_interval == 0:
            # migRing finds a place by its occupant, so no individual may stand in two.
            islands = [[one.replace() for one in members] for members in islands]
            tools.migRing(islands, min(self.migrants, *map(len, islands)), _best, _worst)
        return _gathered(islands)

    def _dealt(self, population: Sequence[Any]) -> list[list[Any]]:
        """The islands. Members are dealt to them in turn, so a sorted first population gives fair shares."""
        return [list(population[island :: self.islands]) for island in range(self.islands)]


def _best(members: list[Individual], count: int) -> list[Individual]:
    return sorted(members, key=attrgetter("order"))[:count]


def _worst(members: list[Individual], count: int) -> list[Individual]:
    return sorted(members, key=attrgetter("order"), reverse=True)[:count]


def _gathered(islands: list[list[Any]]) -> list[Any]:
    return [member for turn in zip_longest(*islands) for member in turn if member is not None]


def _as_rows(population: list[Individual]) -> list[Rows]:
    individuals = [Rows(rows_of(member.genome)) for member in population]
    for individual, member in zip(individuals, population, strict=True):
        individual.fitness.values = (member.cost,)
        individual.score = member.cost, member.violation, member.objectives
    return individuals


def _as_children(offspring: list[Rows], operators: Operators) -> list[Child]:
    genomes = [chromosome_of(child, operators.encoding.lines[0]) for child in offspring]
    return [
        Individual(genome, *child.score) if child.fitness.valid else genome
        for genome, child in zip(genomes, offspring, strict=True)
    ]
