"""Two lines of descent: one from the earlier plan, and one from a plan that was found without charges."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np

import dairy
from dairy import Instance, Plan
from dairy.replanning.change_costs import ChangeCosts
from evo.memetic.data.context import Context, OutOfTimeError
from evo.memetic.data.genome import Genome
from evo.memetic.genetic.breeding import Breeder
from evo.memetic.genetic.crossover import mix
from evo.memetic.genetic.generation import MOST_COLUMNS
from evo.memetic.quantities.joint_model import joint_columns
from evo.memetic.replanning.blocks import exchange_work, take_lots, take_routes
from evo.memetic.replanning.rerouting import ChargedSearch
from evo.memetic.replanning.state import ChargedState, Earlier
from evo.memetic.search.plans import layout_of, plan_of
from evo.memetic.variant import Memetic, context_of
from evo.stopping import Budget

_OF_THE_BETTER = 0.8
"""The share of the children whose parent is the better of the two."""
_STALL = 100
_EFFORT = 0.2
"""The share of a usual child's annealing. Few moves pay for their changes, so more children gain more."""


def replan(
    instance: Instance,
    variant: Memetic,
    costs: ChangeCosts,
    start: Plan,
    free: Plan,
    seed: int,
    interrupted: Callable[[], bool],
) -> list[Plan]:
    """Search for the plan that is cheapest with the charges for its changes.

    Args:
        instance: The problem.
        variant: The settings and the limits. A generation is one child.
        costs: The earlier plan and the charges.
        start: What is left of the earlier plan. It may break rules.
        free: A valid plan, however much it changes.
        seed: Seeds the search.
        interrupted: Polled. Once it is true, the best plans so far are returned.

    Returns:
        Each worker's best plan, not yet checked. There is none if the time or the memory did not suffice.
    """
    # A soft price would take the place of the slopes on shortages.
    steps = variant.steps._replace(soft_shortage=False)
    variant = replace(variant, stall=_STALL, steps=steps, effort=math.ceil(variant.effort * _EFFORT))
    budget, rng, earlier = Budget(variant, interrupted), np.random.default_rng(seed), Earlier(instance, costs)
    context = context_of(earlier.stated_in(dairy.snap_limits(instance)), variant, budget, rng)
    affordable = MOST_COLUMNS // joint_columns(context.instance, context.fleet)
    workers = min(variant.workers if context.by_clock else 1, affordable)

    def searched(rng: np.random.Generator) -> Plan | None:
        own = Budget(variant, interrupted)
        own.backdate(budget.seconds)
        own.evaluations = 1  # There is a plan already, so even the first solve ends with the time.
        return _Lines(replace(context, budget=own, rng=rng, counts={}), earlier).run(start, free)

    with ThreadPoolExecutor(max(workers, 1), "memetic") as pool:
        return list(filter(None, pool.map(searched, rng.spawn(workers))))


def layout_as_genome(state: ChargedState, plan: Plan) -> Genome:
    """Without quantities."""
    lots, routes = layout_of(state.context, state.model.production.limits, plan)
    return Genome(lots, routes.stops, state.context.idle.basis)


class _Lines(Breeder):
    state: ChargedState

    def __init__(self, context: Context, earlier: Earlier) -> None:
        super().__init__(ChargedSearch(ChargedState(context, earlier)))
        self._lines: list[Genome] = []
        self._earlier = self.context.idle.lots, self.context.idle.stops

    def run(self, start: Plan, free: Plan) -> Plan | None:
        with suppress(OutOfTimeError):
            self._evolve(layout_as_genome(self.state, start), layout_as_genome(self.state, free))
        best = min(self._lines, key=lambda genome: genome.order, default=self.context.idle)
        return plan_of(self.state.instance, self.state.model, best) if best.cost < math.inf else None

    def _evolve(self, start: Genome, free: Genome) -> None:
        state, budget, rng, lines = self.state, self.context.budget, self.context.rng, self._lines
        self._earlier = start.lots, start.stops
        lines.append(self.requantified(start))
        self.search.reroute(self.horizon, 1.0)
        lines[0] = state.genome()
        self.requantified(replace(free, basis=lines[0].basis))
        exchange_work(state)
        free = state.genome()
        self._mix(lines[0], self.parameters.most_blocks)
        lines.append(state.genome())
        while not budget.stop_reason():
            lines.sort(key=lambda genome: genome.order)
            at, best = int(rng.random() > _OF_THE_BETTER), lines[0]
            child = self.child(lines[at], (lines[1 - at], free)[rng.integers(2)], self._some_days())
            lines[at] = min(child, lines[at], key=lambda genome: genome.order)
            budget.generation += 1
            has_gained = child.order < best.order and not math.isclose(child.cost, best.cost, rel_tol=1e-12)
            budget.stalled = 0 if has_gained else budget.stalled + 1

    def _some_days(self) -> range:
        days, rng = len(self.horizon), self.context.rng
        length = min(int(rng.integers(2, self.settings.window + 2)), days)
        first = int(np.clip(rng.integers(1 - length, days), 0, days - length))
        return range(first, first + length)

    def _mix(self, mate: Genome, blocks: int) -> None:
        """The earlier plan is a second mate of every crossover."""
        state = self.state
        mix(state, mate, blocks)
        exchange_work(state)
        for lots, stops in ((mate.lots, mate.stops), self._earlier):
            take_routes(state, stops)
            take_lots(state, lots)
        # At equal cost the drivers keep their areas, which a return to the best layout would undo.
        state.return_to_best()
        exchange_work(state)
        if state.valid:
            state.forget_best()
