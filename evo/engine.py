"""The generational loop. It knows genomes only through a toolbox."""

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import takewhile
from statistics import fmean
from typing import Any

from deap import base, tools

from evo.individual import Individual
from evo.stopping import Budget

Row = dict[str, float]
Observer = Callable[[Row], object]

_NOISE = 1e-9
"""A relative gain this small comes from rounding, and does not end a stall."""
_CENT = 0.01
"""A gain this large is real even under a prohibitive shortage cost, as far as floats can show it."""


@dataclass
class Search:
    """The state of a search between two generations."""

    population: list[Individual] = field(default_factory=list)
    logbook: tools.Logbook = field(default_factory=tools.Logbook)
    hall_of_fame: tools.HallOfFame = field(default_factory=lambda: tools.HallOfFame(1, similar=operator.is_))

    @property
    def best_cost(self) -> float:
        """The lowest cost seen, whether or not its individual survived."""
        return self.hall_of_fame[0].cost if self.hall_of_fame else math.inf


def evolve(search: Search, toolbox: base.Toolbox, budget: Budget) -> Iterator[Row]:
    """Advance `search` until the budget is spent, and yield each generation's logbook row."""
    if not search.population:
        _admit(toolbox.populate(), search, toolbox, budget)
        if not search.population:
            return
        budget.stalled = 0
        yield _record(search, toolbox, budget)
    while not budget.stop_reason():
        _admit(toolbox.breed(search.population), search, toolbox, budget)
        budget.generation += 1
        yield _record(search, toolbox, budget)


def _admit(offspring: list[Any], search: Search, toolbox: base.Toolbox, budget: Budget) -> None:
    before = search.best_cost
    if children := _evaluated(offspring, toolbox, budget):
        search.hall_of_fame.update([min(children, key=operator.attrgetter("cost"))])
        search.population = toolbox.survive(search.population, children)
    budget.stalled = 0 if _is_gain(before, search.best_cost) else budget.stalled + 1


def _evaluated(offspring: list[Any], toolbox: base.Toolbox, budget: Budget) -> list[Individual]:
    """The offspring with their costs, up to the first genome that the budget does not reach."""
    genomes = [child for child in offspring if not isinstance(child, Individual)]
    all_new = len(genomes) == len(offspring)
    if budget.limits.evaluations is not None:
        genomes = genomes[: budget.limits.evaluations - budget.evaluations]
    evaluated = list(map(Individual, genomes, toolbox.evaluate(genomes) if genomes else []))
    budget.evaluations += len(evaluated)
    if all_new:
        return evaluated
    in_turn = iter(evaluated)
    children = (child if isinstance(child, Individual) else next(in_turn, None) for child in offspring)
    return list(filter(None, takewhile(bool, children)))


def _is_gain(before: float, after: float) -> bool:
    if not math.isclose(after, before, rel_tol=_NOISE):
        return True
    return before - after > max(_CENT, 16 * math.ulp(after))


def _record(search: Search, toolbox: base.Toolbox, budget: Budget) -> Row:
    costs = [member.cost for member in search.population if member.cost < math.inf]
    search.logbook.record(
        generation=budget.generation,
        seconds=budget.seconds,
        evaluations=budget.evaluations,
        best=search.best_cost,
        mean=fmean(costs) if costs else math.inf,
        diversity=float(toolbox.diversity(search.population)),
    )
    return dict(search.logbook[-1])
