"""How one child comes about. The joint program judges each of its steps."""

import math
import time

import numpy as np

from evo.memetic.data.genome import Genome
from evo.memetic.genetic.construction import first_routes, supplied_share
from evo.memetic.genetic.crossover import graft, mix
from evo.memetic.genetic.mutation import Resizer
from evo.memetic.search.local_search import LocalSearch

_STILL_FILLING = 0.97


class Breeder:
    """Each worker has one."""

    def __init__(self, search: LocalSearch) -> None:
        self.search, self.state, self.context = search, search.state, search.context
        self.settings, self.parameters = self.context.settings, self.context.settings.breeding
        self.resizer = Resizer(self.state)
        self.horizon = range(self.state.instance.days)

    def requantified(self, genome: Genome) -> Genome:
        """The same layout with the best quantities that it allows."""
        started = time.monotonic()
        self.state.load(genome)
        self.state.cancel_undersized()
        return self._credited("quantities", genome.valid_cost, started)

    def newcomer(self, rival: float) -> Genome:
        """A new layout. It gains if it costs less than `rival`."""
        started = time.monotonic()
        self.construct()
        self.state.forget_best()  # or the idle plan could take the place of a new start
        self.search.improve(self.horizon, self.parameters.newcomer_temperature)
        return self._credited("newcomers", rival, started)

    def construct(self) -> None:
        """Route the orders that the plant might fill, then add the lots that those routes pay for."""
        state, rng, idle = self.state, self.context.rng, self.context.idle
        supplied = supplied_share(state.model, rng)
        state.load_layout(idle.lots, first_routes(self.search.router, supplied)[0].stops, idle.basis)
        is_scarce = supplied.max() < 1
        if not is_scarce and len(state.lot_days) and rng.random() < self.parameters.lot_sizing:
            recipes = np.concatenate([rng.permutation(len(state.instance.recipes.name)) for _ in range(3)])
            state.adopt_lots(self.resizer.resized(recipes, self.horizon))
        moves, before = 10 * len(state.lot_days) * supplied.shape[1], math.inf
        while moves and state.cost < _STILL_FILLING * before:
            before, temperature = state.cost, 0.1 * state.temperature_scale()
            self.search.anneal(self.horizon, temperature, temperature, moves, moves * is_scarce, steps=1)

    def child(self, parent: Genome, mate: Genome, days: range) -> Genome:
        """Recombine, mutate some days, anneal them, and take back from before whatever was better then."""
        state, rng, parameters, started = self.state, self.context.rng, self.parameters, time.monotonic()
        state.load(parent)
        recombines, mutates = rng.random() < self.settings.pcross, rng.random() < self.settings.pmut
        if recombines and mate is not parent:
            self._mix(mate, parameters.most_blocks)
        before, kind = state.genome(), "unmutated"
        temperature = math.exp(
            rng.uniform(*np.log([parameters.least_temperature, parameters.most_temperature]))
        )
        if mutates and self._resize_lots(days):
            kind = "lot_sizing"
        elif mutates:
            kind, temperature = "reheating", parameters.mutant_temperature * rng.uniform(0.5, 1.5)
        elif recombines and rng.random() < parameters.graft:
            kind = "graft"
            graft(state, mate, days[1:-1])
        state.forget_best()
        self.search.improve(days, temperature, together=kind == "reheating")
        if recombines:
            self._mix(before, parameters.most_blocks)
        return self._credited(kind, before.valid_cost, started)

    def merge(self, genomes: list[Genome]) -> Genome:
        """The first genome, with whatever is better in the others. Siblings gain on different days."""
        self.state.load(genomes[0])
        for other in genomes[1:]:
            self._mix(other, self.parameters.merged_blocks)
        return self.state.genome()

    def _mix(self, mate: Genome, blocks: int) -> None:
        with self.context.counted("crossover", lambda: min(self.state.cost, self.state.best_cost)):
            mix(self.state, mate, blocks)

    def _credited(self, step: str, before: float, started: float) -> Genome:
        genome = self.state.genome()
        self.context.count(step, before - genome.valid_cost, time.monotonic() - started)
        return genome

    def _resize_lots(self, days: range) -> bool:
        state, rng, parameters = self.state, self.context.rng, self.parameters
        is_of_use = (
            self.settings.steps.lot_sizing
            and len(state.lot_days)
            and state.fill_rate() > parameters.well_supplied
        )
        if not is_of_use or rng.random() >= parameters.lot_sizing:
            return False
        recipes = rng.permutation(len(state.instance.recipes.name))[: rng.integers(1, 4)]
        state.adopt_lots(self.resizer.resized(np.tile(recipes, 2), days))
        return True
