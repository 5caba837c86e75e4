"""The memetic algorithm's settings, and its operators as a toolbox."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import ClassVar, Self

import numpy as np
from deap import base

from dairy import InputError, Instance, Plan, Rule, fold_prices, require_supported
from dairy.support.compiling import compile_side_by_side
from dairy.support.ranges import require_count
from evo.deap_style import checked_selection
from evo.individual import Score
from evo.memetic.data.constraint_rows import constraint_rows
from evo.memetic.data.context import Context
from evo.memetic.data.fleet import fleet_of
from evo.memetic.data.genome import Genome
from evo.memetic.data.parameters import (
    Annealing,
    Breeding,
    Cooling,
    FrontParameters,
    Moves,
    Partitioning,
    RouterParameters,
    Steps,
    checked,
)
from evo.memetic.fronts.first_stage import FirstStage
from evo.memetic.fronts.generation import FrontGenerations
from evo.memetic.fronts.pacing import pace_of
from evo.memetic.fronts.subproblems import Subproblems
from evo.memetic.genetic.generation import Generations
from evo.memetic.genetic.survival import diversity, survive
from evo.memetic.lots.lot_sizing import sample_cover
from evo.memetic.quantities.shortage_costs import working_shortage_costs
from evo.memetic.search.plans import plan_of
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
        Rule.BASE_PER_UNIT,
        Rule.PRICES,
        Rule.MAX_CONSTRAINTS,
        Rule.MIN_CONSTRAINTS,
    }
)


@dataclass(frozen=True, kw_only=True)
class Memetic(Variant):
    """Long coolings of routes and lots, and a small population whose children are recombined and annealed.

    Each group of parameters, from `steps` on, may be given as a dictionary of those that differ.
    """

    smallest_npop: ClassVar[int] = 2
    several_objectives: ClassVar[bool] = True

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
    steps: Steps = field(default=Steps())
    breeding: Breeding = field(default=Breeding())
    annealing: Annealing = field(default=Annealing())
    cooling: Cooling = field(default=Cooling())
    partitioning: Partitioning = field(default=Partitioning())
    moves: Moves = field(default=Moves())
    router: RouterParameters = field(default=RouterParameters())
    front: FrontParameters = field(default=FrontParameters())

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, least in (("effort", 0), ("rerouting", 0), ("window", 1)):
            require_count(name, getattr(self, name), least)
        checked_selection("selection", self.selection)
        for item in fields(self):
            if isinstance(item.default, tuple):
                object.__setattr__(
                    self, item.name, checked(item.name, item.default, getattr(self, item.name))
                )
        if not (self.steps.cooling or self.steps.children):
            raise InputError("steps must leave cooling or children on, or nothing would search")

    def require_supported(self, instance: Instance) -> None:
        require_supported(instance, SUPPORTED_RULES, "ga=memetic", "leave the field out")

    def toolbox(
        self, instance: Instance, rng: np.random.Generator, start: Plan | None, budget: Budget
    ) -> base.Toolbox:
        return self._toolbox(self._generations(instance, rng, budget), start)

    def front_toolbox(
        self,
        instance: Instance,
        objectives: Sequence[str],
        rng: np.random.Generator,
        start: Plan | None,
        budget: Budget,
    ) -> base.Toolbox:
        first = FirstStage(budget, self.front.first_stage, partial(self._generations, instance, rng))
        context = replace(first.generations.context, budget=budget)
        pace = pace_of(context, self.front)
        moves = {key: math.ceil(pace.effort * getattr(self, key)) for key in ("effort", "rerouting")}
        brief = partial(context_of, variant=replace(self, **moves), budget=budget, rng=rng)
        plan = partial(plan_of, instance, first.generations.workers.first.plant.model)
        subproblems = Subproblems(instance, objectives, brief, plan)
        self.require_supported(subproblems.posed())
        generations = FrontGenerations(context, first, subproblems, pace)
        toolbox = self._toolbox(first.generations, start)
        toolbox.register("populate", generations.populate, start)
        for name in ("breed", "evaluate", "details", "dump_state", "load_state", "use_archive"):
            toolbox.register(name, getattr(generations, name))
        return toolbox

    def _generations(self, instance: Instance, rng: np.random.Generator, budget: Budget) -> Generations:
        context = context_of(instance, self, budget, rng)
        return Generations(context, checked_selection("selection", self.selection))

    def _toolbox(self, generations: Generations, start: Plan | None) -> base.Toolbox:
        plant, router = generations.workers.first.plant, generations.workers.first.router
        compile_side_by_side(
            [router.sample_call(), plant.sample_call()], [plant.drivers_call(), sample_cover()]
        )
        toolbox = base.Toolbox()
        toolbox.register("populate", generations.populate, start)
        toolbox.register(
            "evaluate", lambda genomes: [Score(genome.cost, genome.violation) for genome in genomes]
        )
        toolbox.register(
            "survive", survive, count=self.npop, budget=generations.budget, breeding=self.breeding
        )
        toolbox.register("diversity", diversity)
        toolbox.register("dump", Genome.dump)
        toolbox.register("close", generations.workers.close)
        for name in ("breed", "to_plan", "details", "load", "dump_state", "load_state"):
            toolbox.register(name, getattr(generations, name))
        return toolbox

    def rehearsal(self) -> Self:
        return replace(super().rehearsal(), generations=0, effort=1, rerouting=1)


def context_of(instance: Instance, variant: Memetic, budget: Budget, rng: np.random.Generator) -> Context:
    instance = fold_prices(instance)
    return Context(
        instance,
        fleet_of(instance),
        working_shortage_costs(instance),
        constraint_rows(instance),
        variant,
        budget,
        rng,
    )
