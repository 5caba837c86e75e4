"""The paper's GA as settings, and as a toolbox for the engine."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from deap import base

from dairy import InputError, Instance, Plan
from evo.individual import Individual
from evo.paper.arrays import GENE, transport_costs
from evo.paper.chromosome import Chromosome, diversity, first_population
from evo.paper.crossover import LineCrossover, VehicleCrossover, one_point, one_point_with_repair
from evo.paper.decoding.fitness import Fitness
from evo.paper.mutation import swap_centers, swap_families
from evo.paper.schedule import SECTION_5_1_9, Stage, as_schedule, stage_at
from evo.selection import Selection, keep_best, roulette, uniform
from evo.stopping import Budget
from evo.variant import Variant


@dataclass(frozen=True, kw_only=True)
class PaperGA(Variant):
    """Section 5.1 of Javadi et al. (2024), and nothing more: no local search and no LP.

    A generation has `round(pcross * npop)` matings of two children each, and `round(pmut * npop)` mutants.
    """

    generations: int | None = 300
    stall: int | None = 100
    schedule: Sequence[Stage] = SECTION_5_1_9
    selection: Selection = roulette
    mutant_selection: Selection = uniform
    line_crossover: LineCrossover = one_point
    vehicle_crossover: VehicleCrossover = one_point_with_repair

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "schedule", as_schedule(self.schedule))
        for name in ("selection", "mutant_selection", "line_crossover", "vehicle_crossover"):
            if not callable(operator := getattr(self, name)):
                raise InputError(
                    f"{name} must be a function (`_target_` with `_partial_: true`), not {operator!r}"
                )
        if self.generations is self.stall is self.time_limit is None and not (self.matings or self.mutants):
            raise InputError("pcross or pmut must give a child, or the limit on evaluations is never met")

    @property
    def matings(self) -> int:
        return round(self.pcross * self.npop)

    @property
    def mutants(self) -> int:
        return round(self.pmut * self.npop)

    def toolbox(
        self, instance: Instance, rng: np.random.Generator, start: Plan | None, budget: Budget
    ) -> base.Toolbox:
        """The strings cannot express a given plan, so `start` takes no part in the search."""
        fitness = Fitness(instance, line_order=rng.permutation(len(instance.lines.name)))
        toolbox = base.Toolbox()
        toolbox.register("populate", first_population, instance, self.npop, rng)
        toolbox.register("breed", _Breeder(self, transport_costs(instance), rng, budget).breed)
        toolbox.register("evaluate", fitness)
        toolbox.register("survive", keep_best, count=self.npop)
        toolbox.register("diversity", lambda population: diversity([member.genome for member in population]))
        toolbox.register("to_plan", fitness.plan)
        toolbox.register("details", lambda chromosome: {"decoder": fitness.winner(chromosome)})
        toolbox.register("dump", lambda chromosome: [string.tolist() for string in chromosome])
        toolbox.register("load", lambda strings: Chromosome(*(np.array(genes, GENE) for genes in strings)))
        return toolbox

    def rehearsal(self) -> "PaperGA":
        """With the paper's operators, which hold all the kernels, on both strings."""
        return PaperGA(npop=4, generations=1, schedule=[Stage(1, "both", "both")])


@dataclass(frozen=True)
class _Breeder:
    settings: PaperGA
    transport: np.ndarray
    rng: np.random.Generator
    budget: Budget

    def breed(self, population: list[Individual]) -> list[Chromosome]:
        stage = stage_at(self.settings.schedule, self.budget.share())
        mates = self._pick("selection", population, 2 * self.settings.matings)
        pairs = zip(mates[::2], mates[1::2], strict=True)
        children = [child for pair in pairs for child in self._cross(*pair, stage.crossover)]
        originals = self._pick("mutant_selection", population, self.settings.mutants)
        return children + [self._mutate(original, stage.mutation) for original in originals]

    def _pick(self, selection: str, population: list[Individual], count: int) -> list[Chromosome]:
        costs = np.array([member.cost for member in population])
        picked = np.asarray(getattr(self.settings, selection)(costs, count, self.rng))
        if picked.shape != (count,) or not set(picked.tolist()) <= set(range(len(costs))):
            raise InputError(f"{selection} must return {count} indices into the costs that it is given")
        return [population[index].genome for index in picked.astype(int).tolist()]

    def _cross(self, first: Chromosome, second: Chromosome, strings: str) -> list[Chromosome]:
        lines, vehicles = (first.lines, second.lines), (first.vehicles, second.vehicles)
        if strings != "vehicles":
            lines = self.settings.line_crossover(*lines, self.rng)
        if strings != "lines":
            vehicles = self.settings.vehicle_crossover(*vehicles, self.rng, self.transport)
        return [Chromosome(lines[0], vehicles[0]), Chromosome(lines[1], vehicles[1])]

    def _mutate(self, original: Chromosome, strings: str) -> Chromosome:
        return Chromosome(
            original.lines if strings == "vehicles" else swap_families(original.lines, self.rng),
            original.vehicles if strings == "lines" else swap_centers(original.vehicles, self.rng),
        )
