"""The steps of the Lagrangian decomposition and of the two-phase heuristic."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dairy import Plan
from exact.core import clock
from exact.core.conditioning import solve_conditioned
from exact.core.matrix import FOR_THE_BOUND
from exact.core.preprocessing import Preprocessed
from exact.core.state import SolverState
from exact.heuristics.dispatch import dispatch
from exact.heuristics.two_phase import PooledPlant, has_many_lines, produce_for
from exact.lagrangian.column_generation import ColumnGeneration
from exact.lagrangian.loads import Loads, RoutingCut, vehicle_classes
from exact.lagrangian.pooling import relaxed_pools, supply_of
from exact.lagrangian.radial import radial_cut

PRICED_LEGS = 100_000
"""Classes of vehicles are as many as have about so many legs in all."""
FEWEST_CLASSES = 3
MASTER_GAP = 2e-4
SCARCE = 0.02
"""If the LP leaves this share of the demand short, it matters who gets the goods."""


class LagrangianSolver:
    """The steps of a schedule. `production_lp` must come first, and again once the prices have changed.

    `repair` is given each plan of the two-phase heuristic that misses a constraint.
    """

    def __init__(self, state: SolverState, repair: Callable[[Plan], object] = lambda _: None) -> None:
        self.state, self._loads, self._repair = state, Loads(state.data), repair
        most = max(PRICED_LEGS // state.data.instance.size["places"] ** 2, FEWEST_CLASSES)
        self._classes = vehicle_classes(state.data, most)
        self._cut, self._routing = radial_cut(self._loads, self._classes), "radial distances"
        self._served, self._scarce = self._loads.demand, False
        self._visits: np.ndarray | None = None
        self._plant: PooledPlant | None = None

    def has_routes(self) -> bool:
        return bool(self._classes and self._loads.load.any())

    def ng_route_lp(self, seconds: float) -> None:
        cores = self.state.cores
        routes = ColumnGeneration(self._loads, self._classes, self._cut, self._served, seconds * cores)
        routes.run(seconds, cores)
        self._cut, self._routing, self._visits = routes.cut, "ng-route LP", routes.visits

    def prove_unit_costs(self) -> Preprocessed:
        """The bound at the present prices that needs no solver. Returns the pooled instance."""
        loads, shortage_cost = self._loads, self.state.data.instance.centers.shortage_cost
        self._pools, charged = relaxed_pools(loads, self._cut, shortage_cost, fine=self._scarce)
        self._constant, data = charged + loads.unavoidable_cost, Preprocessed(self._pools.instance)
        self._prove(data.unit_cost_bound(), "unit costs")
        return data

    def production_lp(self, seconds: float) -> None:
        """Bound production at the present prices, with its lines unless they are too many to model."""
        data = self.prove_unit_costs()
        self._plant = plant = None if has_many_lines(data) else PooledPlant(self.state, self._pools)
        for problem in (plant.relaxations.supply, plant.relaxations.lines) if plant else (supply_of(data),):
            values, bound = self.state.solve(problem.relaxed(), max(seconds, 0.5))
            self._prove(bound, "production LP")
            if values is not None and math.isfinite(bound):
                self._served = self._loads.demand * self._pools.shares(problem, values)
                self._scarce = self._served.sum() < (1 - SCARCE) * self._loads.demand.sum()
        self._production = problem

    def production_milp(self, seconds: float) -> None:
        plant, deadline = self._plant, clock.now() + seconds
        if plant and self.state.plan:
            plant.copy_lots(self.state.plan)
        best = plant and plant.state.best
        _, bound = self.state.solve(
            self._production,
            deadline - clock.now(),
            start=best.values if best else None,
            on_bound=lambda bound: self._prove(bound, "production MILP"),
            mip_rel_gap=MASTER_GAP,
            **FOR_THE_BOUND,
        )
        self._prove(bound, "production MILP")

    def first_plan(self, seconds: float) -> None:
        """All the time goes to the routes, and production is only rounded."""
        self._two_phases(self._plant, 0, seconds)

    def plan(self, seconds: float) -> None:
        self._two_phases(self._plant, seconds, seconds / 3)

    def plan_again(self, seconds: float) -> None:
        """If the production MILP leaves time: route anew, and start from the incumbent's lots."""
        self._two_phases(None, seconds, seconds / 2)

    def _prove(self, production: float, method: str) -> None:
        self.state.prove(self._constant + production, f"{method} and {self._routing}")

    def _two_phases(self, plant: PooledPlant | None, seconds: float, routing_seconds: float) -> None:
        """Route what production can serve, and fit production to the trips."""
        state, served, deadline = self.state, self._served, clock.now() + seconds

        def left() -> float:
            return 0.0 if state.done else deadline - clock.now()

        if plant and self._scarce:
            plant.round_relaxation(left() / 8)
            plant.improve(left() / 3)
            served = self._loads.demand * plant.shares
        deliveries = dispatch(state.data, served, routing_seconds, self._visits)
        attempts: list[Plan] = []
        fitted = produce_for(state, deliveries, attempts.append, fine=self._scarce)
        known = plant.state.plan if plant and self._scarce else state.plan
        if known and known.lots:
            fitted.copy_lots(known)
        else:
            fitted.pack_relaxation()
        fitted.round_relaxation(left() / 3)
        fitted.improve(left() / 2 if attempts else left())
        if attempts:
            self._repair(attempts[-1])


def prove_surcharge(state: SolverState, seconds: float) -> None:
    """Bound what lowering the shortage costs has taken off every plan, by an LP with no other costs."""
    full = state.instance.centers.shortage_cost
    excess = full - state.units.shortage_cost(state.instance)
    if not excess.any():
        return
    loads, scale = Loads(state.data), float(excess.max())
    pools, _ = relaxed_pools(loads, RoutingCut(np.zeros(loads.load.shape), 0.0), excess / scale, fine=True)
    supply = supply_of(Preprocessed(pools.instance)).relaxed()
    shortage = replace(supply, cost=supply.cost * supply.mask("short"), offset=0.0)
    everything = float((loads.demand * excess).sum()) / scale
    least = solve_conditioned(shortage, everything, seconds).bound
    unreached = ((state.data.instance.net_demand - loads.demand) * excess).sum()
    state.surcharge = (
        unreached + (max(least, 0) * scale if math.isfinite(least) else 0)
    ) * state.units.quantity
