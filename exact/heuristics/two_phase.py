"""Plans for a plant of any size: trips first, and then production for the pooled deliveries."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

import dairy
from dairy import Instance, Plan
from dairy.evaluation.assemble import assemble_plan
from exact.core.matrix import FRACTIONAL
from exact.core.preprocessing import Preprocessed
from exact.core.scaling import Units
from exact.core.state import SolverState
from exact.core.warm_start import binaries_of_lots, binaries_of_sequence
from exact.heuristics.dispatch import Delivery
from exact.heuristics.fix_and_optimise import FixAndOptimise
from exact.heuristics.line_packing import pack_lines
from exact.heuristics.relax_and_fix import relax_and_fix
from exact.lagrangian.pooling import Pools
from exact.model.relaxations import Relaxations

MOST_FRESHNESS_GROUPS = 4
MOST_CHANGEOVERS = 12_000
"""With more binaries for changeovers, even the LP of the lines takes minutes."""


def has_many_lines(data: Preprocessed) -> bool:
    return bool((data.can_run.sum(axis=2) ** 2).sum() > MOST_CHANGEOVERS)


def _with_few_lines(instance: Instance, most: int) -> Instance:
    """Each family keeps so many of its lines: the fast ones that have the least work so far."""
    rate, demand = instance.lines.rate, instance.centers.demand.sum(axis=(0, 1))
    kept, work = np.zeros(rate.shape, bool), np.zeros(len(rate))
    with np.errstate(divide="ignore", invalid="ignore"):
        minutes = np.where(demand > 0, demand / rate, 0)
    for family in np.argsort(-np.bincount(instance.family_of_product, demand)):
        members = instance.family_of_product == family
        needed = minutes[:, members].sum(axis=1) / most
        chosen = np.argsort(work + needed)[:most]
        chosen = chosen[np.isfinite(needed[chosen])]
        kept[np.ix_(chosen, members)] = True
        work[chosen] += needed[chosen]
    # A product that none of those lines can make keeps all of its own.
    kept |= ~(kept & (rate > 0)).any(axis=0)
    return replace(instance, lines=replace(instance.lines, rate=rate * kept))


class PooledPlant:
    """The production problem of some pools, with an incumbent of its own."""

    def __init__(
        self, parent: SolverState, pools: Pools, on_plan: Callable[[Plan], None] | None = None
    ) -> None:
        def report(news: object) -> None:
            if on_plan and isinstance(news, Plan) and (news.shipments or news.lots):
                on_plan(news)

        self.pools, self.state = pools, SolverState(pools.instance, parent.deadline, report, units=Units())
        self.state.ill_conditioned = parent.ill_conditioned
        self.relaxations = Relaxations(self.state.data)
        self.state.set_core(self.relaxations.core)
        self._planner = FixAndOptimise(self.state, self.relaxations, pools.tours)

    def copy_lots(self, plan: Plan) -> None:
        """Try the plan's lots in their order, or as many of its products as fit."""
        values = binaries_of_lots(self.pools.instance, plan, self.relaxations.lines)
        self._planner.complete(values, self.pools.tours)

    def pack_relaxation(self) -> None:
        """Pack the output of the LP without lines. The plan is rough, and takes only one LP with them."""
        supply, data = self.relaxations.supply, self.state.data
        if (values := supply.relaxed().solve().values if supply.loadable else None) is None:
            return
        made: dict[int, dict[int, float]] = {}
        for (day, product), at in zip(*supply.columns["output"], strict=True):
            if values[at] > FRACTIONAL:
                made.setdefault(day, {})[product] = max(values[at], data.instance.products.min_lot[product])
        lots = [lot for day, output in made.items() for lot in pack_lines(data, int(day), output)]
        self.state.offer(binaries_of_sequence(data.instance, lots, self.relaxations.core), self.pools.tours)

    def round_relaxation(self, seconds: float) -> None:
        if (values := relax_and_fix(self.relaxations.lines, seconds, self.state.data)) is not None:
            self._planner.complete(values, self.pools.tours)

    def improve(self, seconds: float) -> None:
        self._planner.improve(seconds, reroute=False)

    @property
    def shares(self) -> np.ndarray:
        """`[day, center, product]`: the share of each order that the incumbent serves, or else all."""
        best = self.state.best
        return self.pools.shares(
            self.relaxations.core, best.values if best else np.zeros(self.relaxations.core.width)
        )


def produce_for(
    state: SolverState, deliveries: list[Delivery], on_unmet: Callable[[Plan], None], *, fine: bool
) -> PooledPlant:
    """The production problem of these trips. Each of its plans is reported as a plan of the instance.

    Where a pool goes short, each of its deliveries loses the same share. A plan that misses a constraint
    goes to `on_unmet`.
    """
    instance = state.data.instance
    amounts = np.zeros(instance.centers.demand.shape)
    for tour, drops in deliveries:
        amounts[tour.day, list(tour.centers)] += drops
    oldest = instance.center_max_age
    group = np.unique(oldest, axis=0, return_inverse=True)[1]
    if group.max() >= MOST_FRESHNESS_GROUPS:
        group = np.unique((oldest < instance.max_age).any(axis=1), return_inverse=True)[1]
    pools = Pools(
        instance, amounts, np.broadcast_to(instance.centers.shortage_cost, amounts.shape), group, fine
    )
    pools.set(critical_rate=pools.widest(instance.centers.critical_rate))
    for lines_a_family in (6, 4, 3, 2):
        if has_many_lines(Preprocessed(pools.instance)):
            pools.instance = _with_few_lines(pools.instance, lines_a_family)
    plant: PooledPlant = PooledPlant(
        state, pools, lambda plan: _spread(state, deliveries, plant.shares, plan, on_unmet)
    )
    return plant


def _spread(
    state: SolverState,
    deliveries: list[Delivery],
    shares: np.ndarray,
    pooled: Plan,
    on_unmet: Callable[[Plan], None],
) -> None:
    instance, scaled, unit = state.instance, state.data.instance, state.units.quantity
    lines, products = instance.position["lines"], instance.position["products"]
    lots = [(lot.day - 1, lines[lot.line], products[lot.product], lot.quantity * unit) for lot in pooled.lots]
    routes, all_kept = [], True
    for tour, wanted in deliveries:
        drops = wanted * shares[tour.day, list(tour.centers)]
        load = (drops @ scaled.products.load_per_unit).sum()
        if load < scaled.vehicles.min_load[tour.vehicle] * (1 - 1e-12):
            all_kept = False
        elif load > 0:
            routes.append((*tour, drops * unit))
    shipments = [
        (each.day - 1, products[each.product], each.made_day - 1, each.quantity * unit)
        for each in pooled.shipments
    ]
    try:
        plan = assemble_plan(
            instance, lots, routes, shipments=shipments if all_kept else None, allow_unmet=True
        )
    except dairy.BrokenPlanError:  # The goods of a trip that is too light may overfill the store.
        if state.strict and all_kept and not state.ill_conditioned:
            raise
        return
    (on_unmet if instance.constraints and dairy.check(instance, plan).unmet else state.keep)(plan)
