"""A child's local search: anneal the lots and stops of some days, rebuild those days' routes, and polish.

Temperatures are relative to the state's `temperature_scale`, but for those that `anneal` takes.
"""

import math
from contextlib import nullcontext

import numpy as np

from evo.memetic.data.context import Context
from evo.memetic.quantities.order_book import follow_stock
from evo.memetic.search.annealer import STRICT
from evo.memetic.search.router import Router, geometric
from evo.memetic.search.state import SearchState

_MOST_PAIRS = 1500
"""Pairs of nearby centers, past which a child leaves longer runs of the router to the cooling."""
_SOFT_STAGES = (1.0, 1.7, 3.3)
"""The soft price of shortage rises through these multiples."""
_WALL, _NEARLY_FILLED = 20.0, 0.95
"""A soft price is of use if a day's orders of a product are worth this many lots, at this fill rate."""


def scarcity(context: Context, fill_rate: float) -> float:
    """From 0, where the orders are met and routes hardly depend on lots, to 1."""
    parameters = context.settings.annealing
    return min(max(parameters.scarcity_slope * (parameters.well_filled - fill_rate), 0.0), 1.0)


class LocalSearch:
    def __init__(self, state: SearchState, router: Router) -> None:
        self.state, self.router, self.context = state, router, state.context
        self.settings, self.parameters = self.context.settings, self.context.settings.annealing

    def improve(self, days: range, temperature: float, together: bool = False) -> None:
        """`together` anneals stops with the lots even if goods abound."""
        state, parameters, scale = self.state, self.parameters, self.state.temperature_scale()
        least = parameters.least_route_share * (together or self.router.reschedules)
        joint = max(scarcity(self.context, state.fill_rate()), least)
        lot_moves, route_moves = self._moves(days)
        if lot_moves or joint * route_moves:
            cold = min(max(temperature / parameters.cooling, parameters.polish_hot), parameters.cold)
            with self.context.counted("annealing", lambda: state.cost):
                self._cool(days, temperature * scale, cold * scale, lot_moves, 1.5 * joint * route_moves)
        self.reroute(days, 1 - 0.7 * joint)
        if lot_moves or route_moves:
            hot, cold, share = parameters.polish_hot, parameters.polish_cold, parameters.polish_share
            with self.context.counted("polishing", lambda: min(state.best_cost, state.cost)):
                self.anneal(days, hot * scale, cold * scale, share * lot_moves, share * route_moves, steps=2)
        self._repair(parameters.cold * scale)

    def anneal(
        self,
        days: range,
        hot: float,
        cold: float,
        lot_moves: float,
        route_moves: float,
        steps: int = 0,
        forgets: bool = False,
        margin: float = math.inf,
    ) -> None:
        """One that `forgets` cannot end where it began, so that a child can differ from a good parent."""
        state, parameters, moves = self.state, self.parameters, math.ceil(lot_moves + route_moves)
        if not moves or (not route_moves and not len(state.days_within(days)[0])):
            return
        penalty, steps = 1.0, max(steps or parameters.steps, moves // state.moves_between_looks)
        growth = parameters.slack_growth ** min(parameters.steps / steps, 1)
        for step, temperature in enumerate(np.geomspace(max(hot, cold), cold, steps)):
            if self.context.expired():
                return
            state.penalise(penalty)
            state.anneal(math.ceil(moves / steps), temperature, route_moves / moves, days, margin)
            penalty = state.adapted(penalty, growth)
            if forgets and not step:
                state.forget_best()

    def reroute(self, days: range, share: float) -> None:
        """Rebuild each day's routes, or with early delivery all days' at once, and keep those that pay."""
        state, context, parameters = self.state, self.context, self.parameters
        centers, route_days = context.fleet.nearest.shape[2], state.days_within(days)[1]
        near = min(centers, parameters.neighbours)
        patience = 1 + min(context.budget.stalled, 20) * near / 200
        pairs = min(centers * near, max(_MOST_PAIRS, 10 * centers))
        moves = share * patience * self.settings.rerouting * parameters.router_moves * pairs
        if moves < 1 or not len(route_days) or not self.settings.steps.rerouting or context.expired():
            return
        with context.counted("rerouting", lambda: state.cost):
            self.load_router(context.rng.random() < parameters.whole_orders)
            if self.router.reschedules:
                groups, moves = [state.route_days], 0.3 * moves * len(route_days)  # These moves take longer.
            else:
                groups = list(route_days[:, None])
            for group in groups:
                hot = context.rng.uniform(
                    parameters.least_router_temperature, parameters.most_router_temperature
                )
                stops = state.stops.copy()
                stops[group] = self.router.anneal(group, round(moves), geometric(hot)).stops[group]
                state.offer(state.lots, stops)

    def load_router(self, whole_orders: bool) -> None:
        """With `whole_orders`, products that mostly arrive count in full, so that cut orders can return."""
        model, router, demand = self.state.model, self.router, self.state.instance.net_demand
        cut = model.unmet()
        if whole_orders:
            is_scarce = 2 * cut.sum(axis=1, keepdims=True) > demand.sum(axis=1, keepdims=True)
            cut *= is_scarce & (not router.reschedules)
        held = follow_stock(model.instance, model.deliveries())[0].sum(axis=1) if router.reschedules else None
        router.load(self.state.routes(), router.book(np.maximum(demand - cut, 0)), model, held)

    def _moves(self, days: range) -> tuple[int, int]:
        """Of lots and of stops."""
        lot_days, route_days = self.state.days_within(days)
        _, centers, products = self.state.instance.centers.demand.shape
        effort = self.settings.effort * self.settings.steps.annealing
        stops = min(centers * (1 + self.state.repeats + self.router.reschedules), self.parameters.neighbours)
        return effort * len(lot_days) * products, effort * len(route_days) * stops

    def _cool(self, days: range, hot: float, cold: float, lot_moves: float, route_moves: float) -> None:
        state, model, margin = self.state, self.state.model, math.inf
        with nullcontext() if route_moves else state.lots_only():
            hot, lot_moves = self._soften(days, hot, cold, lot_moves)
            if not route_moves:
                orders = (model.deliveries() + model.unmet()).sum(axis=1)
                margin = state.screening(orders, state.fill_rate(), state.temperature_scale())
            self.anneal(days, hot, cold, lot_moves, route_moves, forgets=True, margin=margin)
        state.return_to_best()

    def _soften(self, days: range, hot: float, cold: float, moves: float) -> tuple[float, float]:
        """At times, begin to anneal lots at a soft price. Returns the temperature and the moves left."""
        state, context, parameters = self.state, self.context, self.parameters
        scale, fill_rate = state.temperature_scale(), state.fill_rate()
        is_wall = (
            context.shortage_cost.min() * context.daily_orders > _WALL * scale and fill_rate > _NEARLY_FILLED
        )
        chance = parameters.soft_chance ** (0.4 if fill_rate < 1 - 1e-9 else 1)
        is_of_use = self.settings.steps.soft_shortage and moves and is_wall and not self.router.reschedules
        if not is_of_use or context.rng.random() >= chance:
            return hot, moves
        part, setup_cost = moves / (len(_SOFT_STAGES) + 1), scale / state.lot_size()
        temperatures = np.geomspace(2 * max(hot, cold), cold, len(_SOFT_STAGES) + 2)
        for times, start, end in zip(_SOFT_STAGES, temperatures, temperatures[1:], strict=False):
            state.cap_shortage_costs(times * parameters.soft_shortage * setup_cost)
            self.anneal(days, start, end, part, 0, steps=2)
        state.cap_shortage_costs(math.inf)
        return temperatures[-2], part

    def _repair(self, temperature: float) -> None:
        """If no valid layout has been seen, look for one at any price."""
        state, horizon = self.state, range(self.state.instance.days)
        for _ in range(self.parameters.repairs):
            if state.best_cost < math.inf or self.context.expired():
                return
            state.penalise(STRICT)
            state.anneal(min(state.moves_between_looks, 500), temperature, 0.6, horizon)
        if state.best_cost == math.inf:
            state.cancel_undersized()
