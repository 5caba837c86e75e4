"""Points of the front for a few pivots each: a layout's program is solved again under other caps."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dairy.instance import Floats
from evo.memetic.data.genome import Genome
from evo.memetic.data.visits import Routes
from evo.memetic.fronts.subproblems import Point, Subproblems
from evo.memetic.genetic.crossover import mix
from evo.memetic.search.pooled_state import PooledState
from evo.memetic.search.router import Router
from evo.memetic.search.state import SearchState

_FAILURES = 3
"""A layout is offered to the points on either side until so many in a row are no dearer."""
_BLOCKS = 2
_NOISE = 1e-7


class Tracer:
    """It uses the joint program, or for a plant that is too large for that the pooled one."""

    def __init__(self, subproblems: Subproblems, is_joint: bool, moves: int) -> None:
        self._subproblems, self._moves = subproblems, moves
        self.context = subproblems.context()
        self.state = SearchState(self.context) if is_joint else PooledState(self.context)
        self._orders = None if is_joint else Router(self.context).all_orders
        self._loosest = self.state.model.constraints.high[subproblems.rows].copy()

    def load(self, genome: Genome) -> None:
        self._set_caps(self._loosest)
        if isinstance(self.state, SearchState):
            self.state.load(genome)
        else:
            assert genome.quantities
            assert self._orders
            self.state.set_routes(Routes(genome.stops, genome.quantities.loads), self._orders)
            self.state.load(genome.lots)

    def within(self, levels: Floats, mate: Genome | None = None) -> Point | None:
        """The loaded layout under these caps, after a short descent drops what they have left of no use."""
        state, subproblems = self.state, self._subproblems
        self._set_caps(np.minimum(levels, self._loosest))
        state.solve_afresh()
        if mate and isinstance(state, SearchState):
            mix(state, mate, _BLOCKS)
        state.anneal(self._moves, 0.0, 0.5 * (self._orders is None), range(state.instance.days))
        if isinstance(state, PooledState):  # Its rows know the loads only roughly.
            assert self._orders
            return subproblems.measured(state.genome(self._orders))
        if (genome := state.genome()).valid_cost == math.inf:
            return None
        values = np.maximum(state.model.row_values()[subproblems.rows], 0)
        cost = float(genome.cost - values @ subproblems.least_prices)
        return Point(replace(genome, cost=cost), np.array([cost, *values]))

    def offered(self, point: Point, front: Floats) -> Iterator[Point]:
        """The point's layout at the levels of the points next to it, for as long as it beats them."""
        at = int(np.searchsorted(front[:, 0], point.values[0]))
        for side in (front[:at][::-1], front[at:]):
            self.load(point.genome)
            failures = 0
            for values in side:
                if failures == _FAILURES or self.context.expired():
                    break
                found = self.within(values[1:])
                if found and found.values[0] < values[0] * (1 - _NOISE):
                    failures = 0
                    yield found
                else:
                    failures += 1

    def _set_caps(self, levels: Floats) -> None:
        model, rows = self.state.model, self._subproblems.rows
        block = model.constraints
        block.high[rows] = levels
        model.variables["high"][block.rows[rows]] = levels * block.scale[rows]
