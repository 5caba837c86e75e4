"""The generational loop. It knows genomes only through a toolbox."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import takewhile
from numbers import Real
from statistics import fmean
from typing import Any

import numpy as np
from deap import base, tools

from dairy import InputError, Plan
from evo.archive import Archive
from evo.individual import Individual, Offspring, Score
from evo.stopping import Budget

Row = dict[str, float]
Observer = Callable[[Row], object]
Statistics = Callable[[list[Individual]], Mapping[str, Any]]

_NOISE = 1e-9
"""A relative gain this small comes from rounding, and does not end a stall."""
_CENT = 0.01
"""A gain this large is real even under a prohibitive shortage cost, as far as floats can show it."""


@dataclass
class Search:
    """The state of a search between two generations.

    Attributes:
        hall_of_fame: The best individual seen, by `Individual.order`, whether or not it survived.
        archive: With several objectives, the front so far.
    """

    population: list[Individual] = field(default_factory=list)
    logbook: tools.Logbook = field(default_factory=tools.Logbook)
    hall_of_fame: tools.HallOfFame = field(default_factory=lambda: tools.HallOfFame(1, similar=operator.is_))
    archive: Archive | None = None

    @property
    def best_order(self) -> tuple[float, float]:
        return self.hall_of_fame[0].order if self.hall_of_fame else (math.inf, math.inf)

    @property
    def best_cost(self) -> float:
        """The lowest cost of a valid plan."""
        violation, cost = self.best_order
        return math.inf if violation else cost


def evolve(
    search: Search, toolbox: base.Toolbox, budget: Budget, statistics: Sequence[Statistics] = ()
) -> Iterator[Row]:
    """Advance `search` until the budget is spent, and yield each generation's logbook row."""
    if not search.population:
        _admit(toolbox.populate(), search, toolbox, budget)
        if not search.population:
            return
        budget.stalled = 0
        yield _record(search, toolbox, budget, statistics)
    while not budget.stop_reason():
        _admit(toolbox.breed(search.population), search, toolbox, budget)
        budget.generation += 1
        yield _record(search, toolbox, budget, statistics)


@contextmanager
def closing(toolbox: base.Toolbox) -> Iterator[base.Toolbox]:
    """Call the toolbox's `close`, if it has one, when the block ends."""
    try:
        yield toolbox
    finally:
        if hasattr(toolbox, "close"):
            toolbox.close()


def best_plan(search: Search, toolbox: base.Toolbox) -> tuple[Plan | None, dict[str, Any]]:
    """The best individual's plan and details, or else the toolbox's closest attempt."""
    if search.best_order[1] == math.inf:
        return toolbox.closest_plan() if hasattr(toolbox, "closest_plan") else None, {}
    genome = search.hall_of_fame[0].genome
    return toolbox.to_plan(genome), toolbox.details(genome) if hasattr(toolbox, "details") else {}


def _admit(offspring: list[Any], search: Search, toolbox: base.Toolbox, budget: Budget) -> None:
    before, gained = search.best_order, False
    if children := _evaluated(offspring, toolbox, budget):
        best = min(children, key=operator.attrgetter("order"))
        if best.order < before or not search.hall_of_fame:
            search.hall_of_fame.clear()
            search.hall_of_fame.insert(best)
        if archive := search.archive:
            volume = archive.hypervolume
            archive.update(children)
            gained = archive.hypervolume > volume * (1 + _NOISE)
        search.population = toolbox.survive(search.population, children)
    gained = gained or any(map(_is_gain, before, search.best_order))
    budget.stalled = 0 if gained else budget.stalled + 1


def _evaluated(offspring: list[Any], toolbox: base.Toolbox, budget: Budget) -> list[Individual]:
    """The offspring with their costs, up to the first genome that the budget does not reach."""
    new = [child for child in offspring if not isinstance(child, Individual)]
    all_new = len(new) == len(offspring)
    if budget.limits.evaluations is not None:
        new = new[: budget.limits.evaluations - budget.evaluations]
    genomes = [child.genome if isinstance(child, Offspring) else child for child in new]
    evaluated = [
        Individual(genome, *score) if isinstance(score, Score) else Individual(genome, score)
        for genome, score in zip(genomes, toolbox.evaluate(genomes) if genomes else [], strict=False)
    ]
    for origin, child in zip(new, evaluated, strict=False):
        if isinstance(origin, Offspring):
            origin.mark(child)
    budget.evaluations += len(evaluated)
    if all_new:
        return evaluated
    in_turn = iter(evaluated)
    children = (child if isinstance(child, Individual) else next(in_turn, None) for child in offspring)
    return list(filter(None, takewhile(bool, children)))


def _is_gain(before: float, after: float) -> bool:
    if not math.isclose(after, before, rel_tol=_NOISE):
        return after < before
    return before - after > max(_CENT, 16 * math.ulp(after))


def _record(search: Search, toolbox: base.Toolbox, budget: Budget, statistics: Sequence[Statistics]) -> Row:
    costs = [member.cost for member in search.population if member.feasible]
    row = {
        "generation": budget.generation,
        "seconds": budget.seconds,
        "evaluations": budget.evaluations,
        "best": search.best_cost,
        "mean": fmean(costs) if costs else math.inf,
        "diversity": float(toolbox.diversity(search.population)),
    }
    if search.archive:
        row |= {"hypervolume": search.archive.hypervolume, "front_size": search.archive.size}
    for compile_row in statistics:
        for name, value in _numbers("", compile_row(list(search.population))):
            if name in row:
                raise InputError(f"statistics: the history already has a column {name!r}; use another name")
            row[name] = value
    search.logbook.record(**row)
    return dict(row)


def _numbers(name: str, value: Any) -> Iterator[tuple[str, float]]:
    """A user's statistics as columns. Chapters and vectors, as DEAP makes them, get names with dots."""
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if name and isinstance(value, Real):
        yield name, float(value)
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from _numbers(f"{name}.{key}" if name else str(key), item)
    elif name and isinstance(value, list | tuple):
        yield from _numbers(name, value[0] if len(value) == 1 else dict(enumerate(value)))
    elif name:
        raise InputError(f"statistics: {name!r} must be a number, not {value!r:.60}")
    else:
        raise InputError(f"statistics must return a mapping from names to numbers, not {value!r:.60}")
