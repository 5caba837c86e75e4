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
from exact.heuristics.two_phase import PooledPlant, produce_for
from exact.lagrangian.column_generation import ColumnGeneration
from exact.lagrangian.loads import Loads, RoutingCut, vehicle_classes
from exact.lagrangian.pooling import relaxed_pools, supply_of
from exact.lagrangian.radial import radial_cut

PRICED_LEGS = 100_000
"""Classes of vehicles are as many as have about so many legs in all."""
FEWEST_CLASSES = 3
MASTER_GAP = 2e-4


class LagrangianSolver:
    """Each step leaves a bound or a plan on the board, and the quick ones come first."""

    def __init__(self, board: Board, seconds: float) -> None:
        self._board, self._started, self._seconds = board, clock.now(), seconds
        self._loads = Loads(board.scope)
        most = max(PRICED_LEGS // board.scope.instance.size["places"] ** 2, FEWEST_CLASSES)
        self._classes = vehicle_classes(board.scope, most)
        self._cut, self._routing = radial_cut(self._loads, self._classes), "radial distances"
        self._constant = 0.0
        self._visits: np.ndarray | None = None
        self._relaxed_shares: np.ndarray | float = 1.0

    def _until(self, share: float) -> float:
        return 0.0 if self._board.done else self._started + share * self._seconds - clock.now()

    def solve(self) -> str | None:
        """Returns why there is no plan of its own, if the plant is too large for that."""
        board, loads = self._board, self._loads
        board.prove(board.scope.unit_cost_bound(), "unit costs")
        plant = self._pooled_plant()
        if plant and not board.started and self._until(1) > 0:
            plant.round_relaxation(0)
            self._realise(plant, 0.02 * self._seconds, 0)
        if self._classes and loads.load.any() and self._until(0.9) > 0:
            served = loads.demand * self._relaxed_shares
            routes = ColumnGeneration(loads, self._classes, self._cut, served)
            routes.run(max(self._until(0.6 if board.started else 0.5), self._until(1) / 4), board.cores)
            self._cut, self._routing, self._visits = routes.cut, "ng-route LP", routes.visits
            plant = self._pooled_plant()
        if plant is None:
            return f"it has only a bound, as {Scope(self._pools.instance).too_large(with_arcs=False)}"
        if board.plan and self._until(1) > 0:
            plant.copy_lots(board.plan)
        if board.started:
            self._branch(plant, self._until(1))
        elif board.cores > 1:
            with ThreadPoolExecutor(1) as pool:
                branching = pool.submit(self._branch, plant, self._until(1))
                self._plan(plant, 0.8, 0.97)
                branching.result()
        else:
            self._plan(plant, 0.68, 0.8)
            self._branch(plant, self._until(1))
        return None

    def _pooled_plant(self) -> PooledPlant | None:
        """Bound production at the present cut by its LP. None if its lines are too many to model."""
        board, loads = self._board, self._loads
        self._pools, charged = relaxed_pools(loads, self._cut, board.scope.instance.centers.shortage_cost)
        self._constant, scope = charged + loads.unavoidable_cost, Scope(self._pools.instance)
        self._prove(scope.unit_cost_bound(), "unit costs")
        if scope.too_large(with_arcs=False):
            self._relax(supply_of(scope))
            return None
        plant = PooledPlant(board, self._pools)
        self._relax(plant.layers.supply)
        self._relax(plant.layers.lines)
        return plant

    def _relax(self, production: Matrix) -> None:
        values, bound = self._board.solve(production.relaxed(), self._until(1) / 2)
        self._prove(bound, "production LP")
        self._relaxed_shares = 1.0 if values is None else self._pools.shares(production, values)

    def _prove(self, production: float, method: str) -> None:
        self._board.prove(self._constant + production, f"{method} and {self._routing}")

    def _branch(self, plant: PooledPlant, seconds: float) -> None:
        if seconds > 0:
            best, lines = plant.board.best, plant.layers.lines
            _, bound = self._board.solve(
                lines,
                seconds,
                start=best and best.values,
                on_bound=lambda bound: self._prove(bound, "production MILP"),
                mip_rel_gap=MASTER_GAP,
                **FOR_THE_BOUND,
            )
            self._prove(bound, "production MILP")

    def _plan(self, plant: PooledPlant, produced_by: float, done_by: float) -> None:
        """Improve production at the cut's prices, route what it serves, and fit production to the trips."""
        if self._until(produced_by) > 0:
            plant.round_relaxation(self._until(produced_by) / 4)
            plant.improve(self._until(produced_by))
        if (left := self._until(done_by)) > 0 or self._until(1) > 0:
            self._realise(plant, 0.4 * max(left, 0), done_by)

    def _realise(self, plant: PooledPlant, routing_seconds: float, done_by: float) -> None:
        board = self._board
        deliveries = dispatch(board.scope, self._loads.demand * plant.shares, routing_seconds, self._visits)
        fitted = produce_for(board, deliveries)
        if plant.board.plan:
            fitted.copy_lots(plant.board.plan)
        if fitted.shares.sum() < 0.5 * np.count_nonzero(plant.shares):
            fitted.round_relaxation(0)
        fitted.improve(self._until(done_by))


def prove_surcharge(board: Board) -> None:
    """Bound what lowering the shortage costs has taken off every plan, by an LP with no other costs."""
    full = board.instance.centers.shortage_cost
    excess = full - board.units.shortage_cost(board.instance)
    if not excess.any():
        return
    loads, scale = Loads(board.scope), float(excess.max())
    pools, _ = relaxed_pools(loads, RoutingCut(np.zeros(loads.load.shape), 0.0), excess / scale)
    supply = supply_of(Scope(pools.instance)).relaxed()
    shortage = replace(supply, cost=supply.cost * supply.mask("short"), offset=0.0)
    everything = float((loads.demand * excess).sum()) / scale
    least = solve_conditioned(shortage, everything, board.seconds_left / 10).bound
    unreached = ((board.scope.instance.net_demand - loads.demand) * excess).sum()
    board.surcharge = (
        unreached + (max(least, 0) * scale if math.isfinite(least) else 0)
    ) * board.units.quantity
