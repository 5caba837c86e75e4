"""A short search on one subproblem, from layouts of the archive."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dairy.instance import Floats
from evo.memetic.data.context import Context, OutOfTimeError
from evo.memetic.data.genome import Genome
from evo.memetic.fronts.subproblems import Point, Subproblems
from evo.memetic.fronts.targets import Charge
from evo.memetic.genetic.breeding import Breeder
from evo.memetic.genetic.generation import some_days
from evo.memetic.genetic.workers import Worker
from evo.memetic.search.local_search import LocalSearch
from evo.memetic.search.multipliers import Multipliers
from evo.memetic.search.router import Router
from evo.memetic.search.state import SearchState

_MOST_CHILDREN = 4
_WARM = 0.1, 0.7
"""The range of phases at which a cooling begins. A later one keeps more of its start."""


class Outcome(NamedTuple):
    points: list[Point]
    """The best for the subproblem comes first."""
    moves: float


class Episode(NamedTuple):
    """All that is random is drawn beforehand or from `rng`, so episodes can run side by side."""

    subproblems: Subproblems
    charge: Charge
    parent: Genome
    mates: list[Genome]
    """With none, it is a cooling."""
    slopes: Floats
    """Of the front at the caps, which the router pays in their place."""
    seconds: float
    rng: np.random.Generator

    def run(self) -> Outcome:
        context, genomes = self.subproblems.context(self.charge), list[Genome]()
        context.rng, context.multipliers = self.rng, Multipliers.first(context).values
        context.multipliers[self.subproblems.rows] = np.maximum(self.slopes - self.charge.prices, 0)
        with suppress(OutOfTimeError):
            genomes.extend(self._bred(context) if self.mates else self._cooled(context))
        points = map(self.subproblems.measured, sorted(genomes, key=lambda genome: genome.order))
        return Outcome(list(filter(None, points)), context.moves)

    def _cooled(self, context: Context) -> Iterator[Genome]:
        cooler, end = Worker(context).cooler, context.work() + self.seconds
        chain = cooler.start(self.parent, context.settings.cooling.least_effort, 1.0)
        chain, genome = chain._replace(phase=self.rng.uniform(*_WARM)), None
        while genome is None or not (chain.phase >= 1 or context.expired()):
            chain, genome = cooler.advance(chain, self.seconds / 2, max(end - context.work(), 0.0))
        yield replace(genome, basis=self.parent.basis)

    def _bred(self, context: Context) -> Iterator[Genome]:
        """Each child is of the best so far, and of a mate from elsewhere on the front."""
        breeder = Breeder(LocalSearch(SearchState(context), Router(context)))
        end, best = context.work() + self.seconds / 2, breeder.requantified(self.parent)
        for at in self.rng.integers(len(self.mates), size=_MOST_CHILDREN):
            child = breeder.child(best, self.mates[at], some_days(context))
            best = min(child, best, key=lambda genome: genome.order)
            yield child
            if context.work() > end or context.expired():
                return
