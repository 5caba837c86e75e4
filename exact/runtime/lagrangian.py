"""How the Lagrangian decomposition and the two-phase heuristic share their time."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from exact.core import clock
from exact.core.conditioning import solve_conditioned
from exact.core.incumbent import Board
from exact.core.matrix import FOR_THE_BOUND, Matrix
from exact.core.preprocessing import Scope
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
    """Each step leaves a bound or a plan on the board, and the quick ones come first."""

    def __init__(self, board: Board, seconds: float) -> None:
        self._board, self._started, self._seconds = board, clock.now(), seconds
        self._loads = Loads(board.scope)
        most = max(PRICED_LEGS // board.scope.instance.size["places"] ** 2, FEWEST_CLASSES)
        self._classes = vehicle_classes(board.scope, most)
        self._cut, self._routing = radial_cut(self._loads, self._classes), "radial distances"
        self._served, self._scarce = self._loads.demand, False
        self._visits: np.ndarray | None = None

    def _until(self, share: float) -> float:
        return 0.0 if self._board.done else self._started + share * self._seconds - clock.now()

    def solve(self) -> None:
        board = self._board
        board.prove(board.scope.unit_cost_bound(), "unit costs")
        plant = self._pooled_plant()
        if not board.started and self._until(1) > 0:
            self._plan(plant, 0.02 * self._seconds, 0)
        if self._classes and self._loads.load.any() and self._until(0.85) > 0:
            seconds = min(self._until(1) / 2, 0.4 * self._seconds)
            routes = ColumnGeneration(
                self._loads, self._classes, self._cut, self._served, seconds * board.cores
            )
            routes.run(seconds, board.cores)
            self._cut, self._routing, self._visits = routes.cut, "ng-route LP", routes.visits
            plant = self._pooled_plant()
        if not board.started and board.cores > 1:
            with ThreadPoolExecutor(1) as pool:
                planning = pool.submit(self._plan, plant, self._until(1) / 3, 0.97)
                self._branch(plant)
                planning.result()
            return
        if not board.started and self._until(1) > 0:
            self._plan(plant, self._until(1) / 5, 1 - self._until(1) / self._seconds / 3)
        self._branch(plant)

    def plan_again(self) -> None:
        """Spend what the production MILP has left of the time on plans."""
        if self._until(0.9) > 0:
            self._plan(None, self._until(1) / 2, 0.97)

    def prove_unit_costs(self) -> Scope:
        """The bound at the present cut that needs no solver. Returns the scope of the pools."""
        loads, shortage_cost = self._loads, self._board.scope.instance.centers.shortage_cost
        self._pools, charged = relaxed_pools(loads, self._cut, shortage_cost, fine=self._scarce)
        self._constant, scope = charged + loads.unavoidable_cost, Scope(self._pools.instance)
        self._prove(scope.unit_cost_bound(), "unit costs")
        return scope

    def _pooled_plant(self) -> PooledPlant | None:
        """Bound production at the present cut by its LP. None if its lines are too many to model."""
        board, scope = self._board, self.prove_unit_costs()
        if has_many_lines(scope):
            self._production = self._relax(supply_of(scope))
            return None
        plant = PooledPlant(board, self._pools)
        self._relax(plant.layers.supply)
        self._production = self._relax(plant.layers.lines)
        return plant

    def _relax(self, production: Matrix) -> Matrix:
        values, bound = self._board.solve(production.relaxed(), max(self._until(1) / 3, 0.5))
        self._prove(bound, "production LP")
        if values is not None and math.isfinite(bound):
            self._served = self._loads.demand * self._pools.shares(production, values)
            self._scarce = self._served.sum() < (1 - SCARCE) * self._loads.demand.sum()
        return production

    def _prove(self, production: float, method: str) -> None:
        self._board.prove(self._constant + production, f"{method} and {self._routing}")

    def _branch(self, plant: PooledPlant | None) -> None:
        if self._until(1) <= 0:
            return
        if plant and self._board.plan:
            plant.copy_lots(self._board.plan)
        best = plant and plant.board.best
        _, bound = self._board.solve(
            self._production,
            self._until(1),
            start=best.values if best else None,
            on_bound=lambda bound: self._prove(bound, "production MILP"),
            mip_rel_gap=MASTER_GAP,
            **FOR_THE_BOUND,
        )
        self._prove(bound, "production MILP")

    def _plan(self, plant: PooledPlant | None, routing_seconds: float, done_by: float) -> None:
        """Route what production can serve, and fit production to the trips."""
        board, served = self._board, self._served
        if plant and self._scarce:
            plant.round_relaxation(self._until(done_by) / 8)
            plant.improve(self._until(done_by) / 3)
            served = self._loads.demand * plant.shares
        fitted = produce_for(
            board, dispatch(board.scope, served, routing_seconds, self._visits), fine=self._scarce
        )
        known = plant.board.plan if plant and self._scarce else board.plan
        if known and known.lots:
            fitted.copy_lots(known)
        else:
            fitted.pack_relaxation()
        fitted.round_relaxation(self._until(done_by) / 3)
        fitted.improve(self._until(done_by))


def prove_surcharge(board: Board) -> None:
    """Bound what lowering the shortage costs has taken off every plan, by an LP with no other costs."""
    full = board.instance.centers.shortage_cost
    excess = full - board.units.shortage_cost(board.instance)
    if not excess.any():
        return
    loads, scale = Loads(board.scope), float(excess.max())
    pools, _ = relaxed_pools(loads, RoutingCut(np.zeros(loads.load.shape), 0.0), excess / scale, fine=True)
    supply = supply_of(Scope(pools.instance)).relaxed()
    shortage = replace(supply, cost=supply.cost * supply.mask("short"), offset=0.0)
    everything = float((loads.demand * excess).sum()) / scale
    least = solve_conditioned(shortage, everything, board.seconds_left / 10).bound
    unreached = ((board.scope.instance.net_demand - loads.demand) * excess).sum()
    board.surcharge = (
        unreached + (max(least, 0) * scale if math.isfinite(least) else 0)
    ) * board.units.quantity
