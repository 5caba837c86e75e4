"""A child's local search, with a router that leaves most trucks alone."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from evo.memetic.data.constraint_rows import ConstraintRows
from evo.memetic.data.visits import Visits
from evo.memetic.replanning.blocks import differing, take_routes
from evo.memetic.replanning.state import ChargedState
from evo.memetic.search.local_search import LocalSearch
from evo.memetic.search.multipliers import Multipliers
from evo.memetic.search.router import Router, geometric

_LEAST_PRICE = 0.03
"""For leaving or joining an unchanged route, a stop pays between this share of its charge and all of it."""
_FREED = 0.15
"""The chance that an unchanged route is open to change at no price."""
_MOVES_A_STOP = 5


class ChargedSearch(LocalSearch):
    """The router cannot count changed routes. It pays by the stop, and the state judges what it proposes."""

    state: ChargedState

    def __init__(self, state: ChargedState) -> None:
        self._usual = Multipliers.first(state.context).values
        super().__init__(state, Router(replace(state.context, rules=_with_rows_of_stops(state))))

    def reroute(self, days: range, share: float) -> None:
        state, context, parameters, rng = self.state, self.context, self.parameters, self.context.rng
        route_days = state.days_within(days)[1]
        if not len(route_days) or context.expired():
            return
        is_kept = ~differing(state.stops, state.charges.stops)
        is_kept &= rng.random(is_kept.shape) > _FREED
        levels = np.exp(rng.uniform(np.log(_LEAST_PRICE), 0, (len(is_kept), 1)))
        prices = (state.charges.routes * is_kept * levels).ravel()
        self.router.context.multipliers = np.r_[self._usual, prices, -prices]
        self.load_router(rng.random() < parameters.whole_orders)
        for group in [state.route_days] if self.router.reschedules else route_days[:, None]:
            moves = _MOVES_A_STOP * self.settings.rerouting * max(int(state.stops[group, :, 0].sum()), 10)
            hot = rng.uniform(parameters.least_router_temperature, parameters.most_router_temperature)
            stops = state.stops.copy()
            stops[group] = self.router.anneal(group, moves, geometric(hot)).stops[group]
            take_routes(state, stops)
            state.offer(state.lots, stops)


def _with_rows_of_stops(state: ChargedState) -> ConstraintRows:
    """Two more rows for each day and truck: its new stops, and those of the earlier plan."""
    rules, visits = state.context.rules, Visits(state.context.fleet, state.charges.stops)
    had = np.zeros(rules.shapes["visits"], bool)
    had[visits.day, visits.vehicle, visits.center] = True
    tours, cells, count = had[:, :, 0].size, np.arange(had.size), len(rules.low)
    rows, shape = count + cells // had.shape[2] + tours * had.ravel(), (count + 2 * tours, had.size)
    weights = {
        name: sparse.vstack([matrix, sparse.csr_array((2 * tours, matrix.shape[1]))], format="csr")
        for name, matrix in rules.weights.items()
    }
    weights["visits"] = sparse.csr_array((np.ones(had.size), (rows, cells)), shape) + weights.get("visits", 0)
    free = np.full(2 * tours, np.inf)
    return rules._replace(
        low=np.r_[rules.low, -free],
        high=np.r_[rules.high, free],
        excess_cost=np.r_[rules.excess_cost, np.zeros(2 * tours)],
        weights=weights,
    )
