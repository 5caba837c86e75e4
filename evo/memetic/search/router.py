"""Rebuild a day's routes for the goods that the workbench has, and offer them to it."""

import math

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.data.layouts import BEST, DRAFT
from evo.memetic.data.records import records
from evo.memetic.data.sequences import occupied
from evo.memetic.routing.rerouting import Routing, reroute
from evo.memetic.search.state import Workbench
from evo.stopping import Budget

_SLICE = 5000
"""Moves between two looks at the clock."""
_COLD = 0.003


class Router:
    def __init__(self, bench: Workbench, budget: Budget) -> None:
        self.bench, self.budget = bench, budget
        _, vehicles, places = bench.stops.shape
        prices = dict.fromkeys(("cost", "misfit", "draft_cost", "draft_misfit", "load"), 0.0)
        self.routing = Routing(
            routes=np.zeros((3, vehicles, places), np.int64),
            drops=records(places, weight=0.0, worth=0.0, rank=0.0, carrier=0, queue=0, loose=False),
            trucks=records(vehicles, **prices, edited=False),
            hand=np.zeros(places, np.int64),
            state=records(1, penalty=0.0, least_penalty=0.0, price=0.0, best=0.0),
        )

    def improve(self, day: int, moves: int, heat: float) -> None:
        """Products that mostly arrive count in full, so that orders cut to fit a truck can return."""
        bench = self.bench
        demand = bench.instance.centers.demand[day]
        goods = np.maximum(demand - bench.values(bench.model.shortages[day]), 0)
        if bench.rng.random() < 0.7:
            goods = np.where(2 * goods.sum(axis=0) >= demand.sum(axis=0), demand, goods)
        if goods.any():
            stops = bench.stops.copy()
            stops[day] = self.routes_for(goods, stops[day], moves, heat)
            bench.offer(bench.lots, stops)

    def routes_for(self, goods: Floats, start: Ints, moves: int, heat: float) -> Ints:
        """Routes that deliver `[centers, products]`. `heat` is the first temperature, in costs of a stop."""
        routing, model = self.routing, self.bench.model
        shortage_cost = model.instance.centers.shortage_cost
        routing.drops.weight[1:] = goods.sum(axis=1)
        routing.drops.worth[1:] = (goods * shortage_cost).sum(axis=1)
        routing.routes[:], routing.routes[DRAFT] = 0, start
        routing.trucks.cost = routing.trucks.misfit = 0.0
        state = routing.state[0]
        # An overloaded truck leaves behind what is cheapest to miss.
        state.price = np.where(goods > 0, shortage_cost, np.inf).min(axis=1)[goods.any(axis=1)].mean()
        state.penalty, state.best = state.price, math.inf
        reroute(model.fleet, routing, self.bench.rng, 0 if start[:, 0].any() else 3 * len(goods), 0.0)
        stop_cost = self._cost_per_stop()
        state.least_penalty = 0.01 * stop_cost / goods.sum(axis=1).max()
        state.penalty = min(300 * state.least_penalty, state.price)
        steps = max(8, moves // _SLICE)
        for share in np.geomspace(heat, _COLD, steps):
            reroute(model.fleet, routing, self.bench.rng, moves // steps, share * stop_cost)
            if self.budget.expired():
                break
        return routing.routes[BEST]

    def _cost_per_stop(self) -> float:
        routing = self.routing
        routes = routing.routes[DRAFT]
        visited = routes[:, 1:][occupied(routes)]
        cost = float(routing.trucks.cost.sum() + routing.drops.worth[visited].sum())
        return max(cost, 0) / max(len(visited), 1)
