"""How each generation's children come about."""

import numpy as np

from dairy import Plan
from evo.individual import Individual
from evo.memetic.data.genome import Genome
from evo.memetic.genetic.construction import adopt, construct
from evo.memetic.genetic.crossover import graft, mix
from evo.memetic.genetic.mutation import Resizer
from evo.memetic.search.local_search import Improver
from evo.selection import Selection

_FIRST_HEAT = 0.18
_HEAT = 0.15
_MUTANT_HEAT = 0.4
_QUICK = 0.1
"""The share of the usual effort that the very first layout gets, so that there is a plan at once."""
_WELL_SUPPLIED = 0.85
"""The fill rate from which lot sizing, which plans to meet every order, is of use."""


class Breeder:
    def __init__(
        self, improver: Improver, selection: Selection, npop: int, pcross: float, pmut: float, window: int
    ) -> None:
        self.improver, self.selection = improver, selection
        self.npop, self.pcross, self.pmut, self.window = npop, pcross, pmut, window
        self.bench, self.budget, self.rng = improver.bench, improver.budget, improver.bench.rng
        self.resizer = Resizer(self.bench)
        self.horizon = range(self.bench.instance.days)

    def populate(self, start: Plan | None) -> list[Genome]:
        """One layout; the first generations add the others."""
        if start is None:
            return [self._newcomer(_QUICK)]
        self.bench.load(self.bench.idle)
        adopt(self.bench, start)
        self.improver.improve(self.horizon, 0.0, _QUICK)
        return [self.bench.genome()]

    def breed(self, population: list[Individual]) -> list[Genome]:
        """A few children, and a newcomer while there is room or the search has stalled."""
        children, size = [], len(population)
        if size < self.npop or self.rng.random() < self.budget.stalled / 10:
            children.append(self._newcomer(1.0))
        costs = np.array([member.cost for member in population])
        for parent in self.selection(costs, 1 + size // 3, self.rng):
            if not self.budget.expired():
                mate = (parent + self.rng.integers(1, max(size, 2))) % size
                children.append(self._child(population[parent].genome, population[mate].genome))
        return children

    def _newcomer(self, share: float) -> Genome:
        self.bench.load(self.bench.idle)
        construct(self.improver, self.resizer)
        self.bench.forget_best()  # or the idle plan could take the place of a new start
        self.improver.improve(self.horizon, _FIRST_HEAT, share)
        return self.bench.genome()

    def _child(self, parent: Genome, mate: Genome) -> Genome:
        """Recombine, disturb some days, anneal them, and take back from before whatever was better then."""
        bench, rng, days = self.bench, self.rng, self._some_days()
        bench.load(parent)
        recombines, mutates = rng.random() < self.pcross, rng.random() < self.pmut
        if recombines and mate is not parent:
            mix(bench, mate, self.budget)
        before = bench.genome()
        heat, together = _HEAT * rng.uniform(0.5, 1.5), False
        if mutates and bench.fill_rate() > _WELL_SUPPLIED and rng.random() < 0.8:
            recipes = rng.permutation(len(bench.instance.recipes.name))[: rng.integers(1, 4)]
            bench.adopt_lots(self.resizer.resized(np.tile(recipes, 2), days))
        elif mutates:
            heat, together = _MUTANT_HEAT * rng.uniform(0.5, 1.5), True
        elif recombines and rng.random() < 0.5:
            graft(bench, mate, days[1:-1])
        else:
            self.improver.shake(days, heat)
        bench.forget_best()
        self.improver.improve(days, heat, together=together)
        if recombines:
            mix(bench, before, self.budget)
        return bench.genome()

    def _some_days(self) -> range:
        """A run of days, drawn so that the first and last days get their turn as often as the others."""
        days = len(self.horizon)
        length = min(int(self.rng.integers((self.window + 1) // 2, self.window + 1)), days)
        first = int(np.clip(self.rng.integers(-1, days - length + 2), 0, days - length))
        return range(first, first + length)
