"""Checks round the operators that come from outside: they get copies, and what they return is validated."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dairy import Instance
from evo.deap_style.selection import CheckedSelection, checked_selection
from evo.deap_style.wrapper import DeapList, Part
from evo.individual import Individual
from evo.paper import crossover, mutation
from evo.paper.chromosome import Chromosome, Encoding, Genes, StringName, rows_of
from evo.selection import keep_best, keep_best_children, pareto_ranks, replace_parents

_ON_OTHER_GENES = {
    "real numbers": "cxBlend cxSimulatedBinary cxSimulatedBinaryBounded mutGaussian mutPolynomialBounded",
    "the strategies of an evolution strategy": "cxESBlend cxESTwoPoint cxESTwoPoints mutESLogNormal",
    "bits": "mutFlipBit",
    "rows of any length": "cxMessyOnePoint",
}


@dataclass(frozen=True)
class _Role:
    """What one of the four settings for crossover and mutation asks of its operator."""

    string: StringName
    parents: int
    parameters: tuple[str, ...]
    own: tuple[Callable[..., Any], ...]
    suitable: tuple[str, ...]
    unsuitable: tuple[str, ...]


_POSITIONAL = ("cxOnePoint", "cxTwoPoint", "cxUniform")
_PERMUTING = ("cxPartialyMatched", "cxUniformPartialyMatched", "cxOrdered")
_REORDERING = ("mutShuffleIndexes", "mutInversion")
ROLES = {
    "line_crossover": _Role(
        "lines", 2, ("first", "second", "rng"), (crossover.one_point,), _POSITIONAL, _PERMUTING
    ),
    "vehicle_crossover": _Role(
        "vehicles",
        2,
        ("first", "second", "rng", "transport"),
        (crossover.one_point_with_repair, crossover.order),
        _PERMUTING,
        (*_POSITIONAL, "cxTwoPoints"),
    ),
    "line_mutation": _Role(
        "lines", 1, ("genes", "rng"), (mutation.swap_families,), (*_REORDERING, "mutUniformInt"), ()
    ),
    "vehicle_mutation": _Role(
        "vehicles", 1, ("genes", "rng"), (mutation.swap_centers,), _REORDERING, ("mutUniformInt",)
    ),
}


class Variation:
    """A crossover or mutation of one string. Constructing it refuses one that cannot suit that string."""

    def __init__(self, key: str, operator: Any) -> None:
        self._part, self._role = Part.of(key, operator), ROLES[key]
        crosses = self._role.parents == 2
        self._part.require_kind(*(("cx", "crossover") if crosses else ("mut", "mutation")))
        self._require_suitable()
        if self._part.in_deap_style:
            parameters = ("ind1", "ind2") if crosses else ("individual",)
            self._part.require_signature(*parameters, **self._gene_range(families=1))
        else:
            self._part.require_signature(*self._role.parameters)

    def bound(self, encoding: Encoding) -> Callable[..., Any]:
        """The operator under our convention for its role, safe to call with a parent's own arrays."""
        if self._part.call.func in self._role.own:
            return self._part.call.func  # These take no further arguments.
        return _Guarded(self._part, self._role, encoding, self._gene_range(encoding.families))

    def _gene_range(self, families: int) -> dict[str, int]:
        """A config file cannot know the number of families, so `mutUniformInt` may leave out its bounds."""
        bounds = {"low": 0, "up": families - 1} if self._part.stock_name == "mutUniformInt" else {}
        return {name: bound for name, bound in bounds.items() if name not in self._part.call.keywords}

    def _require_suitable(self) -> None:
        name, on_vehicles = self._part.stock_name, self._role.string == "vehicles"
        findings = [f"works on {genes}" for genes, names in _ON_OTHER_GENES.items() if name in names.split()]
        if name in self._role.unsuitable:
            findings.append("would repeat centers" if on_vehicles else "works on permutations")
        if findings:
            rows = "permutations of the centers" if on_vehicles else "rows of families, with repeats"
            raise self._part.refusal(f"suit {rows}", f"{findings[0]}; use {', '.join(self._role.suitable)}")


@dataclass(frozen=True)
class _Guarded:
    part: Part
    role: _Role
    encoding: Encoding
    named: dict[str, int]

    def __call__(self, *arguments: Any) -> Any:
        count = self.role.parents
        parents, others = arguments[:count], arguments[count:]
        if self.part.in_deap_style:
            strings = list(zip(*self._row_by_row(parents), strict=True))
        else:
            returned = self.part(*(parent.copy() for parent in parents), *others)
            strings = self._counted(returned, "strings") if count == 2 else [returned]
        try:
            children = tuple(self.encoding.genes(self.role.string, rows) for rows in strings)
        except ValueError as error:
            raise self.part.refusal("return valid strings", f"returned {error}") from None
        return children if count == 2 else children[0]

    def _row_by_row(self, parents: Sequence[Genes]) -> Iterator[Sequence[Any]]:
        for rows in zip(*(parent.tolist() for parent in parents), strict=True):
            if len(rows[0]) < 2:  # There is nothing to reorder, and most of DEAP's operators would fail.
                yield rows
            else:
                yield self._counted(self.part(*map(DeapList, rows), **self.named), "individuals")

    def _counted(self, returned: Any, what: str) -> list[Any]:
        count = self.role.parents
        found = list(returned) if hasattr(returned, "__iter__") else None
        if found is None or len(found) != count:
            wanted = f"two {what}" if count == 2 else "one individual, as in `return individual,`"
            raise self.part.refusal(f"return a tuple of {wanted}", f"returned {returned!r:.60}")
        return found


class CheckedSurvival:
    """Any survival as an `evo.selection.Survival`. One in DEAP's style picks from both generations."""

    def __init__(self, operator: Any) -> None:
        self._part = Part.of("survival", operator)
        self._selection: CheckedSelection | None = None
        if self._part.in_deap_style:
            self._selection = checked_selection("survival", operator)
        else:
            self._part.require_signature("parents", "children", "count", "rng")

    def __call__(
        self,
        parents: Sequence[Individual],
        children: Sequence[Individual],
        count: int,
        rng: np.random.Generator,
    ) -> list[Individual]:
        pool = [*parents, *children]
        if self._selection:
            return pick(self._selection, pool, count, rng)
        if self._part.call.func in (keep_best, keep_best_children, replace_parents):
            return self._part(parents, children, count, rng)
        copies = [member.replace(genome=Chromosome(*map(np.copy, member.genome))) for member in pool]
        originals = dict(zip(map(id, copies), pool, strict=True))
        kept = self._part(copies[: len(parents)], copies[len(parents) :], count, rng)
        if not (
            isinstance(kept, Sequence) and 0 < len(kept) <= count and {*map(id, kept)} <= originals.keys()
        ):
            raise self._part.refusal(
                f"return a list of 1 to {count} of the individuals that it is given", f"returned {kept!r:.60}"
            )
        return [originals[id(member)] for member in kept]


def pick(
    selection: CheckedSelection, population: Sequence[Individual], count: int, rng: np.random.Generator
) -> list[Individual]:
    """The individuals that a selection picks."""
    costs = np.array([member.cost for member in population])
    objectives = np.array([member.objectives for member in population]) if population[0].objectives else None
    picked = selection(costs, count, rng, lambda index: rows_of(population[index].genome), objectives)
    return [population[index] for index in picked.tolist()]


class Ranking:
    """Gives selection and survival one number for each individual, where the cost is not all that counts."""

    def __init__(self, constraint_handling: Any) -> None:
        self._part = Part.of("constraint_handling", constraint_handling)
        self._part.require_signature("costs", "violations", "rng")

    def __call__(self, population: Sequence[Individual], rng: np.random.Generator) -> Sequence[Individual]:
        """`population` itself, or copies whose costs and objectives have the violations worked in.

        With several objectives, a copy's cost is the number of its front.
        """
        violations = np.array([member.violation for member in population])
        if not (violations.any() or population[0].objectives):
            return population
        values = np.array([member.objectives or (member.cost,) for member in population])
        decoded = values[:, 0] < np.inf
        values[~decoded] = np.inf
        if violations[decoded].any():
            columns = [self._handled(column, violations[decoded], rng) for column in values[decoded].T]
            values[decoded] = np.transpose(columns)
        if values.shape[1] == 1:
            return [one.replace(cost=cost) for one, (cost,) in zip(population, values.tolist(), strict=True)]
        ranks = np.where(decoded, pareto_ranks(values), np.inf).tolist()
        return [
            one.replace(cost=rank, objectives=tuple(row))
            for one, rank, row in zip(population, ranks, values.tolist(), strict=True)
        ]

    def _handled(self, costs: np.ndarray, violations: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        found = np.asarray(returned := self._part(costs.copy(), violations, rng))
        if found.shape != costs.shape or found.dtype.kind not in "iuf" or not (found > -np.inf).all():
            raise self._part.refusal("return a number for each individual", f"returned {returned!r:.60}")
        return found


class CheckedPopulation:
    """Any maker of a first population, with what it returns validated."""

    def __init__(self, operator: Any) -> None:
        self._part = Part.of("first_population", operator)
        if self._part.in_deap_style:
            raise self._part.refusal("take (instance, count, rng)", "is in DEAP's style")
        self._part.require_signature("instance", "count", "rng")

    def __call__(self, instance: Instance, count: int, rng: np.random.Generator) -> list[Chromosome]:
        encoding, made = Encoding.of(instance), self._part(instance, count, rng)
        try:
            chromosomes = [encoding.chromosome(*strings) for strings in made]
        except TypeError:
            raise self._part.refusal("return a list of chromosomes", f"returned {made!r:.60}") from None
        except ValueError as error:
            raise self._part.refusal("return valid strings", f"returned {error}") from None
        if len(chromosomes) != count:
            raise self._part.refusal(f"return {count} chromosomes", f"returned {len(chromosomes)}")
        return chromosomes
