"""The memetic algorithm's settings, and its operators as a toolbox."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from deap import base

from dairy import Instance, Plan, Rule, require_supported
from dairy.support.compiling import compile_side_by_side
from dairy.support.ranges import require_count
from evo.deap_style import checked_selection
from evo.memetic.data.fleet import fleet_of
from evo.memetic.data.genome import Genome
from evo.memetic.genetic.breeding import Breeder
from evo.memetic.genetic.generation import Generations
from evo.memetic.genetic.survival import diversity, survive
from evo.memetic.search.local_search import LocalSearch
from evo.memetic.search.plans import plan_of
from evo.memetic.search.state import SearchState
from evo.selection import Selection, tournament
from evo.stopping import Budget
from evo.variant import Variant

SUPPORTED_RULES = frozenset(
    {
        Rule.TIME_WINDOWS,
        Rule.DUTY_LIMIT,
        Rule.DRIVER_COST,
        Rule.MULTIPLE_TRIPS,
        Rule.DAYS_OFF,
        Rule.ACCESS,
        Rule.SPLIT_DELIVERIES,
        Rule.CLOSED_CENTERS,
        Rule.LOAD_PER_UNIT,
        Rule.SAFETY_STOCK,
        Rule.CENTER_FRESHNESS,
        Rule.EARLY_DELIVERY,
        Rule.CENTER_STOCK,
    }
)


@dataclass(frozen=True, kw_only=True)
class Memetic(Variant):
    """A small population of layouts; each child is recombined, mutated and annealed."""

    npop: int = 6
    pcross: float = 0.8
    """The chance that a child is recombined with a mate."""
    pmut: float = 0.4
    """The chance that a child's days are laid out anew before they are annealed."""
    time_limit: float | None = 30.0
    effort: int = 150
    """Exactly priced moves for each product and day that a child anneals."""
    rerouting: int = 10
    """Fixed-drop routing moves for each pair of nearby centers and day."""
    window: int = 7
    """The most days that one child anneals."""
    selection: Selection = tournament

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, least in (("effort", 0), ("rerouting", 0), ("window", 1)):
            require_count(name, getattr(self, name), least)
        checked_selection("selection", self.selection)

    def require_supported(self, instance: Instance) -> None:
        require_supported(instance, SUPPORTED_RULES, "ga=memetic", "leave the field out")

    def toolbox(
        self, instance: Instance, rng: np.random.Generator, start: Plan | None, budget: Budget
    ) -> base.Toolbox:
        fleet = fleet_of(instance)

        def new_breeder() -> Breeder:
            search = LocalSearch(SearchState(instance, fleet, rng), budget, self.effort, self.rerouting)
            return Breeder(search, self.pcross, self.pmut)

        selection = checked_selection("selection", self.selection)
        generations = Generations(new_breeder, rng, selection, self.npop, self.window, self.workers)
        compile_side_by_side(
            [generations.state.sample_call(), generations.breeder.search.router.sample_call()]
        )
        toolbox = base.Toolbox()
        toolbox.register("populate", generations.populate, start)
        toolbox.register("evaluate", lambda genomes: [genome.cost for genome in genomes])
        toolbox.register("survive", survive, count=self.npop, budget=budget)
        toolbox.register("diversity", diversity)
        toolbox.register("to_plan", plan_of, generations.state)
        toolbox.register("dump", Genome.dump)
        toolbox.register("load", generations.state.idle.load)
        for name in ("breed", "dump_state", "load_state", "close"):
            toolbox.register(name, getattr(generations, name))
        return toolbox

    def rehearsal(self) -> Self:
        return replace(super().rehearsal(), npop=2, effort=1, rerouting=1)
