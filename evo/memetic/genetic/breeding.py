"""How one child comes about."""

import math

import numpy as np

from dairy import Plan
from evo.memetic.data.genome import Genome
from evo.memetic.data.sequences import differing_days
from evo.memetic.genetic.construction import construct
from evo.memetic.genetic.crossover import graft, mix
from evo.memetic.genetic.mutation import Resizer, displace_lots
from evo.memetic.genetic.parameters import GENETIC
from evo.memetic.search.local_search import LocalSearch
from evo.memetic.search.parameters import SEARCH
from evo.memetic.search.plans import adopt


class Breeder:
    """Each worker has one."""

    def __init__(self, search: LocalSearch, pcross: float, pmut: float) -> None:
        self.search, self.pcross, self.pmut = search, pcross, pmut
        self.state, self.budget = search.state, search.budget
        self.resizer = Resizer(self.state)
        self.horizon = range(self.state.instance.days)

    def first(self, start: Plan | None) -> Genome:
        if start is None:
            return self.newcomer(GENETIC.quick_share)
        self.state.load(self.state.idle)
        adopt(self.state, start)
        self.search.improve(self.horizon, 0.0, GENETIC.quick_share)
        return self.state.genome()

    def newcomer(self, share: float = 1.0) -> Genome:
        self.state.load(self.state.idle)
        construct(self.search, self.resizer)
        self.state.forget_best()  # or the idle plan could take the place of a new start
        self.search.improve(self.horizon, GENETIC.newcomer_temperature, share)
        return self.state.genome()

    def child(self, parent: Genome, mate: Genome, days: range) -> Genome:
        """Recombine, disturb some days, anneal them, and take back from before whatever was better then."""
        state, rng = self.state, self.state.rng
        state.load(parent)
        recombines, mutates = rng.random() < self.pcross, rng.random() < self.pmut
        if recombines and mate is not parent:
            mix(state, mate, self.budget)
        before = state.genome()
        temperature, together = math.exp(rng.uniform(*np.log(GENETIC.child_temperature))), False
        if around_shortage := self._around_dear_shortage(len(days)):
            days, temperature = around_shortage, GENETIC.mutant_temperature * rng.uniform(1, 2)
        elif self._has_few_lots() and rng.random() < GENETIC.displacement_odds * self.pmut:
            self._displace(before, self.horizon if len(days) > len(self.horizon) / 2 else days)
        elif mutates and not self._resize_lots(days):
            temperature, together = GENETIC.mutant_temperature * rng.uniform(0.5, 1.5), True
        elif not mutates and recombines and rng.random() < GENETIC.graft:
            graft(state, mate, days[1:-1])
        elif not mutates:
            self.search.shake(days, temperature)
        state.forget_best()
        self.search.improve(days, temperature, together=together)
        if recombines:
            mix(state, before, self.budget)
        return state.genome()

    def merge(self, genomes: list[Genome]) -> Genome:
        """The first genome, with whatever is better in the others. Siblings gain on different days."""
        self.state.load(genomes[0])
        for other in genomes[1:]:
            mix(self.state, other, self.budget, GENETIC.merged_blocks)
        return self.state.genome()

    def _around_dear_shortage(self, length: int) -> range | None:
        """At times, if nearly all orders are filled, the days around a shortage that costs many lots."""
        state = self.state
        lost = (state.model.unmet() * state.model.shortage_cost).sum(axis=(1, 2))
        is_dear = lost.max() > GENETIC.dear_shortage * state.temperature_scale()
        if not is_dear or state.fill_rate() < SEARCH.nearly_filled or state.rng.random() < 0.5:
            return None
        first = max(int(state.rng.choice(len(lost), p=lost / lost.sum())) - length // 2, 0)
        return range(first, min(first + length, len(lost)))

    def _has_few_lots(self) -> bool:
        """Whether the days of production are few decisions, each of which the visits must follow."""
        state = self.state
        few = 0 < state.lots[:, :, 0].sum() <= GENETIC.few_lots * len(state.lot_days)
        return bool(self.search.router.reschedules and few)

    def _displace(self, start: Genome, days: range) -> None:
        """Go on from the best of a few displacements of lots, each judged after a short rescheduling."""
        trials = []
        for _ in range(GENETIC.displacements):
            self.state.load(start)
            displace_lots(self.state, days)
            if differing_days(self.state.lots, start.lots).any():
                self.search.reroute(self.horizon, GENETIC.displacement_share, math.inf)
                trials.append(self.state.snapshot())
        self.state.load(min(trials, key=lambda genome: genome.cost, default=start))

    def _resize_lots(self, days: range) -> bool:
        state, rng = self.state, self.state.rng
        if state.fill_rate() <= GENETIC.well_supplied or rng.random() >= GENETIC.lot_sizing:
            return False
        recipes = rng.permutation(len(state.instance.recipes.name))[: rng.integers(1, 4)]
        state.adopt_lots(self.resizer.resized(np.tile(recipes, 2), days))
        return True
