"""Local search: anneal the lots and routes of some days, rebuild those days' routes, and polish.

Temperatures are relative to the state's `temperature_scale`, but for those that `anneal` takes.
"""

import math
from contextlib import nullcontext

import numpy as np

from evo.memetic.search.parameters import SEARCH
from evo.memetic.search.router import Router, geometric
from evo.memetic.search.state import STRICT, SearchState
from evo.stopping import Budget

_SLICE = 400_000
"""Moves times rows of the program between two looks at the clock."""
_FEW_PAIRS = 1500
"""Pairs of nearby centers, past which the router leaves longer runs to the long cooling."""


class LocalSearch:
    def __init__(self, state: SearchState, budget: Budget, effort: int, rerouting: int) -> None:
        self.state, self.budget, self.effort, self.rerouting = state, budget, effort, rerouting
        self.router = Router(state, budget)
        self._slice = max(_SLICE // len(state.model.program.rows), 20)

    def improve(self, days: range, temperature: float, share: float = 1.0, together: bool = False) -> None:
        """Spend `share` of the usual effort. `together` anneals routes with the lots even if goods abound."""
        state, scale = self.state, self.state.temperature_scale()
        scarcity = self._scarcity(together)
        lot_moves, route_moves = self.moves(days, share)
        if lot_moves or scarcity:
            with nullcontext() if scarcity else state.lots_only():
                cold = min(max(temperature / SEARCH.cooling, SEARCH.polish_hot), SEARCH.cold)
                hot, left = self._soften(
                    days, temperature * scale, cold * scale, lot_moves, SEARCH.soft_chance * (share >= 1)
                )
                self.anneal(days, hot, cold * scale, left, 1.5 * scarcity * route_moves)
            state.return_to_best()
        self.reroute(days, share * (1 - 0.7 * scarcity))
        lot_moves, route_moves = SEARCH.polish_share * lot_moves, SEARCH.polish_share * route_moves
        self.anneal(
            days, SEARCH.polish_hot * scale, SEARCH.polish_cold * scale, lot_moves, route_moves, steps=2
        )
        self._repair(SEARCH.cold * scale)

    def cool_lots(self, hot: float, cold: float, share: float) -> None:
        """Anneal all days' lots for the routes as they are, and stay where that ends if it is valid."""
        state, horizon = self.state, range(self.state.instance.days)
        scale = state.temperature_scale()
        if len(state.lot_days):
            with state.lots_only():
                hot, left = self._soften(
                    horizon, hot * scale, cold * scale, self.moves(horizon, share)[0], 0.0
                )
                self.anneal(horizon, hot, cold * scale, left, 0, steps=4)
        state.penalise(STRICT)
        if not state.valid:
            self._repair(SEARCH.cold * scale)
            state.return_to_best()

    def shake(self, days: range, temperature: float) -> None:
        """Walk away from the current lots, so that a child can differ from a parent that is hard to beat."""
        temperature *= self.state.temperature_scale()
        self.anneal(days, temperature, temperature, SEARCH.shake_moves * self.effort, 0, steps=1)

    def anneal(
        self,
        days: range,
        hot: float,
        cold: float,
        lot_moves: float,
        route_moves: float,
        steps: int = SEARCH.steps,
    ) -> None:
        """Slack gets dearer while the layout uses it, and cheaper again once it does not."""
        state, moves = self.state, math.ceil(lot_moves + route_moves)
        if not moves or (not route_moves and not len(state.days_within(days)[0])):
            return
        severity, steps = 1.0, max(steps, moves // self._slice)
        growth = SEARCH.slack_growth ** min(SEARCH.steps / steps, 1)
        for temperature in np.geomspace(max(hot, cold), cold, steps):
            if self.budget.expired():
                return
            state.penalise(severity)
            state.anneal(math.ceil(moves / steps), temperature, route_moves / moves, days)
            severity = min(max(severity * (0.5 if state.valid else growth), 1), STRICT)

    def moves(self, days: range, share: float) -> tuple[float, float]:
        """How many moves of lots and of routes that share of the effort is."""
        lot_days, route_days = self.state.days_within(days)
        _, centers, products = self.state.instance.centers.demand.shape
        effort, stops = share * self.effort, centers * (1 + self.state.repeats + self.router.reschedules)
        return effort * len(lot_days) * products, effort * len(route_days) * min(stops, SEARCH.neighbours)

    def reroute(self, days: range, share: float, allowance: float = 0.0) -> None:
        """Rebuild each day's routes, or with early delivery all days' at once, and keep those that pay."""
        state, router, centers = self.state, self.router, self.state.fleet.nearest.shape[2]
        pairs = min(centers * min(centers, SEARCH.neighbours), max(_FEW_PAIRS, 10 * centers))
        patience = 1 + min(self.budget.stalled, 20) * min(centers, SEARCH.neighbours) / 200
        moves, route_days = (
            share * patience * self.rerouting * SEARCH.router_moves * pairs,
            state.days_within(days)[1],
        )
        if moves < 1 or not len(route_days) or self.budget.expired():
            return
        whole_orders = allowance > 0 or state.rng.random() < SEARCH.full_orders
        router.load_current(router.reschedules, whole_orders)
        if router.reschedules:
            groups, moves = [state.route_days], moves * SEARCH.reschedule_moves * len(route_days)
        else:
            groups = list(route_days[:, None])
        for group in groups:
            cooling = geometric(state.rng.uniform(*SEARCH.router_hot))
            state.offer(state.lots, router.anneal(group, round(moves), cooling), allowance)

    def _scarcity(self, together: bool) -> float:
        """Where every order is met, routes hardly depend on lots, and the router alone does them best."""
        state = self.state
        if state.crowded:
            return 0.0
        few_centers = state.fleet.nearest.shape[2] <= SEARCH.neighbours
        least = SEARCH.least_route_share * few_centers * (together or self.router.reschedules)
        return min(max(SEARCH.scarcity_slope * (SEARCH.well_filled - state.fill_rate()), least), 1.0)

    def _soften(
        self, days: range, hot: float, cold: float, moves: float, chance: float
    ) -> tuple[float, float]:
        """Where a shortage is a wall, begin to anneal lots with one that costs little, then ever more.

        `chance` is that of doing so while nothing is short. Returns the temperature and
        the moves that are left for the rest of it.
        """
        state, prices = self.state, SEARCH.soft_shortage
        orders = state.instance.net_demand.sum(axis=1)
        price = state.temperature_scale() / orders[orders > 0].mean() if orders.any() else math.inf
        is_wall = not self.router.reschedules and state.model.shortage_cost.min() > SEARCH.wall * price
        fill_rate = state.fill_rate()
        is_wall, is_short = is_wall and fill_rate > SEARCH.nearly_filled, fill_rate < 1 - 1e-9
        if (
            not moves
            or not is_wall
            or state.rng.random() >= (SEARCH.soft_chance_if_short if is_short else chance)
        ):
            return hot, moves
        part = moves / (len(prices) + 1)
        temperatures = np.geomspace(SEARCH.soft_heating * max(hot, cold), cold, len(prices) + 2)
        for times, start, end in zip(prices, temperatures, temperatures[1:], strict=False):
            state.cap_shortage_costs(times * price)
            self.anneal(days, start, end, part, 0, steps=2)
        state.cap_shortage_costs(math.inf)
        return temperatures[-2], part

    def _repair(self, temperature: float) -> None:
        """If no valid layout has been seen, look for one at any price."""
        state, horizon = self.state, range(self.state.instance.days)
        for _ in range(SEARCH.repairs):
            if state.best_cost < math.inf or self.budget.expired():
                return
            state.penalise(STRICT)
            state.anneal(min(self._slice, 500), temperature, 0.6, horizon)
        if state.best_cost == math.inf:
            state.cancel_undersized()
