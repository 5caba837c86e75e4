"""The parts of a GA on the paper's strings, checked and bound to one search."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dairy import InputError, Instance, fold_prices
from evo.constraint_handling import ConstraintHandling, feasibility_first
from evo.deap_style.selection import CheckedSelection, checked_selection
from evo.deap_style.wrapper import Part
from evo.individual import Individual
from evo.paper.chromosome import Chromosome, Encoding
from evo.paper.crossover import (
    LineCrossover,
    VehicleCrossover,
    one_point,
    one_point_in_pairs,
    one_point_with_repair,
)
from evo.paper.decoding.decoder import DecoderFactory
from evo.paper.decoding.greedy.arrays import transport_costs
from evo.paper.decoding.paper import PaperDecoder
from evo.paper.guards import ROLES, CheckedPopulation, CheckedSurvival, Ranking, Variation, pick
from evo.paper.mutation import Mutation, swap_centers, swap_families
from evo.paper.population import FirstPopulation, half_seeded
from evo.selection import Selection, Survival, keep_best, roulette, uniform


@dataclass(frozen=True, kw_only=True)
class Parts:
    """The exchangeable parts of a GA on the paper's strings, by default the paper's own."""

    selection: Selection | None = roulette
    line_crossover: LineCrossover = one_point
    vehicle_crossover: VehicleCrossover = one_point_with_repair
    line_mutation: Mutation = swap_families
    vehicle_mutation: Mutation = swap_centers
    survival: Survival = keep_best
    first_population: FirstPopulation = half_seeded
    decoder: DecoderFactory = PaperDecoder
    constraint_handling: ConstraintHandling = feasibility_first

    def _selection(self) -> CheckedSelection:
        return checked_selection("selection", uniform if self.selection is None else self.selection)

    def _require_suitable_parts(self) -> None:
        self._selection()
        for key in ROLES:
            Variation(key, getattr(self, key))
        CheckedSurvival(self.survival)
        Ranking(self.constraint_handling)
        CheckedPopulation(self.first_population)
        Part.of("decoder", self.decoder).require_signature("instance", "rng")


class Operators:
    """The configured operators of one search. None of them changes its arguments.

    Args:
        parts: The variant whose operators these are.
        instance: The problem.
        rng: The search's generator.

    Attributes:
        instance: The problem.
        rng: The search's generator.
        metrics: Numbers by name, which go into this generation's row of the history and all later ones.
        state: Whatever a variant remembers between generations. Checkpoints hold it, so it is data for JSON.
    """

    def __init__(self, parts: Parts, instance: Instance, rng: np.random.Generator) -> None:
        self.instance, self.encoding, self.rng = instance, Encoding.of(instance), rng
        bound = {key: Variation(key, getattr(parts, key)).bound(self.encoding) for key in ROLES}
        self._cross_lines, self._cross_vehicles = bound["line_crossover"], bound["vehicle_crossover"]
        self._mutate_lines, self._mutate_vehicles = bound["line_mutation"], bound["vehicle_mutation"]
        self.metrics: dict[str, float] = {}
        self.state: dict[str, Any] = {}
        self._ranking = Ranking(parts.constraint_handling)
        self._selection = parts._selection()
        self._survival = CheckedSurvival(parts.survival)
        self._first_population = CheckedPopulation(parts.first_population)
        self._transport = transport_costs(fold_prices(instance))

    def populate(self, count: int) -> list[Chromosome]:
        """A first population of `count`."""
        return self._first_population(self.instance, count, self.rng)

    def select(self, population: Sequence[Individual], count: int) -> list[Individual]:
        """`count` parents from the population, with repeats."""
        return self._select_by(self._selection, population, count)

    def _select_by(
        self, selection: CheckedSelection, population: Sequence[Individual], count: int
    ) -> list[Individual]:
        return self._by_rank(population, lambda ranked: pick(selection, ranked, count, self.rng))

    def _by_rank(
        self, population: Sequence[Individual], choose: Callable[[Sequence[Individual]], list[Individual]]
    ) -> list[Individual]:
        """What `choose` picks when it sees violations and further objectives as costs."""
        if not population or (ranked := self._ranking(population, self.rng)) is population:
            return choose(population)
        originals = dict(zip(map(id, ranked), population, strict=True))
        return [originals[id(member)] for member in choose(ranked)]

    def mate(self, first: Chromosome, second: Chromosome, strings: str = "both") -> list[Chromosome]:
        """Two children, crossed in the `lines`, in the `vehicles` or in `both`."""
        (lines, vehicles), (other_lines, other_vehicles), rng = first, second, self.rng
        if strings != "vehicles":
            lines, other_lines = self._cross_lines(lines, other_lines, rng)
        if strings != "lines":
            vehicles, other_vehicles = self._cross_vehicles(vehicles, other_vehicles, rng, self._transport)
        return [Chromosome(lines, vehicles), Chromosome(other_lines, other_vehicles)]

    def mate_in_pairs(self, mates: Sequence[Chromosome], strings: str = "both") -> list[Chromosome]:
        """What `mate` makes of the first two, of the next two, and so on. It is faster for many."""
        if not mates or (self._cross_lines, self._cross_vehicles) != (one_point, one_point_with_repair):
            pairs = zip(mates[::2], mates[1::2], strict=True)
            return [child for first, second in pairs for child in self.mate(first, second, strings)]
        lines, vehicles = map(list, zip(*mates, strict=True))
        draws = self.rng.random((len(mates) // 2, 2 if strings == "both" else 1))
        if strings != "vehicles":
            lines = one_point_in_pairs(lines, draws[:, 0])
        if strings != "lines":
            vehicles = one_point_in_pairs(vehicles, draws[:, -1], self._transport)
        return list(map(Chromosome, lines, vehicles))

    def mutate(self, original: Chromosome, strings: str = "both") -> Chromosome:
        """A mutant, changed in the `lines`, in the `vehicles` or in `both`."""
        lines, vehicles = original
        if strings != "vehicles":
            lines = self._mutate_lines(lines, self.rng)
        if strings != "lines":
            vehicles = self._mutate_vehicles(vehicles, self.rng)
        return Chromosome(lines, vehicles)

    def survive(
        self, parents: Sequence[Individual], children: Sequence[Individual], count: int
    ) -> list[Individual]:
        """The next population, of at most `count`."""
        return self._by_rank(
            [*parents, *children],
            lambda pool: self._survival(pool[: len(parents)], pool[len(parents) :], count, self.rng),
        )

    def crossover(self, key: str, operator: Any) -> Callable[[Chromosome, Chromosome], list[Chromosome]]:
        """A crossover other than the configured one, for a variant that chooses among several.

        Args:
            key: `line_crossover` or `vehicle_crossover`.
            operator: Anything that this setting takes.

        Returns:
            A function from two chromosomes to two children, which are crossed in that one string.

        Raises:
            InputError: If the operator does not suit the string.
        """
        cross, string = self._bound(key, "crossover", operator)
        further = (self._transport,) if string == "vehicles" else ()

        def mate(first: Chromosome, second: Chromosome) -> list[Chromosome]:
            one, other = cross(getattr(first, string), getattr(second, string), self.rng, *further)
            return [first._replace(**{string: one}), second._replace(**{string: other})]

        return mate

    def mutation(self, key: str, operator: Any) -> Callable[[Chromosome], Chromosome]:
        """A mutation other than the configured one, for a variant that chooses among several.

        Args:
            key: `line_mutation` or `vehicle_mutation`.
            operator: Anything that this setting takes.

        Returns:
            A function from a chromosome to a mutant, which is changed in that one string.

        Raises:
            InputError: If the operator does not suit the string.
        """
        mutate, string = self._bound(key, "mutation", operator)
        return lambda original: original._replace(**{string: mutate(getattr(original, string), self.rng)})

    def _bound(self, key: str, kind: str, operator: Any) -> tuple[Callable[..., Any], str]:
        if key not in (f"line_{kind}", f"vehicle_{kind}"):
            raise InputError(f"a {kind} is for line_{kind} or vehicle_{kind}, not for {key!r}")
        return Variation(key, operator).bound(self.encoding), ROLES[key].string
