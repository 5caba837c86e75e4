"""The paper's genetic algorithm."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from evo.deap_style.selection import CheckedSelection, checked_selection
from evo.individual import Individual
from evo.paper.base import StringGA
from evo.paper.chromosome import Chromosome
from evo.paper.operators import Operators
from evo.paper.schedule import SECTION_5_1_9, Stage, as_schedule, stage_at
from evo.selection import Selection, uniform
from evo.stopping import Budget


@dataclass(frozen=True, kw_only=True)
class PaperGA(StringGA):
    """The genetic algorithm of Javadi et al. (2024), section 5.1.

    With its default parts it is that algorithm and nothing more: no local search and no LP.
    `evo.StringGA` describes the parts.

    Attributes:
        pcross: A generation has `round(pcross * npop)` matings, with two children each.
        pmut: A generation has `round(pmut * npop)` mutants.
        schedule: Which string each operator acts on as the budget is spent: a list of `evo.Stage`, or
            of mappings with their fields.
        mutant_selection: Picks the parents of mutants, as `selection` picks mates.
    """

    smallest_npop: ClassVar[int] = 2

    schedule: Sequence[Stage] = SECTION_5_1_9
    mutant_selection: Selection = uniform

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "schedule", as_schedule(self.schedule))
        checked_selection("mutant_selection", self.mutant_selection)
        self._require_children(bool(self.matings or self.mutants))

    @property
    def matings(self) -> int:
        """The matings of a generation."""
        return round(self.pcross * self.npop)

    @property
    def mutants(self) -> int:
        """The mutants of a generation."""
        return round(self.pmut * self.npop)

    @cached_property
    def _mutant_selection(self) -> CheckedSelection:
        return checked_selection("mutant_selection", self.mutant_selection)

    def breed(self, population: list[Individual], operators: Operators, budget: Budget) -> list[Chromosome]:
        """The children of the matings and then the mutants, in the strings that the stage names."""
        stage = stage_at(self.schedule, budget.share())
        mates = [member.genome for member in operators.select(population, 2 * self.matings)]
        children = operators.mate_in_pairs(mates, stage.crossover)
        originals = operators._select_by(self._mutant_selection, population, self.mutants)
        return children + [operators.mutate(original.genome, stage.mutation) for original in originals]
