"""Rebuild the routes of the current layout with the router, for the goods that the program has."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from dairy.instance import Floats, Ints
from dairy.support.compiling import Call
from dairy.support.packing import packed
from evo.memetic.routing.annealing import HIGHEST_TIME_PENALTY, RouterPass, reroute
from evo.memetic.routing.parameters import RouterParameters
from evo.memetic.routing.state import empty_routing, empty_schedules
from evo.memetic.search.parameters import SEARCH
from evo.memetic.search.router_input import best_routes, load_routes, load_schedules
from evo.memetic.search.state import SearchState
from evo.stopping import Budget

Cooling = Callable[[float], float]
"""The relative temperature, by the share of the moves that have been made."""

_SLICE = 4000
"""Moves between two looks at the clock."""
_SAMPLING = 1000
"""Likewise, between two looks at the tours."""
_MANY_CENTERS, _MOST_IN_AREA = 250, 50


def geometric(hot: float, cold: float = SEARCH.router_cold) -> Cooling:
    return lambda share: hot * (cold / hot) ** share


class Router:
    def __init__(self, state: SearchState, budget: Budget) -> None:
        self.state, self.budget = state, budget
        days, centers, products = state.instance.centers.demand.shape
        self.routing = empty_routing(state.fleet, RouterParameters())
        self.schedules = empty_schedules(
            days, centers + 1, products, state.model.early.span, state.model.early.overlap
        )
        self.reschedules = state.model.early.span > 1
        """Whether some center takes goods early."""
        self._totals = np.asarray(self.routing.state)[0]
        self._reschedule_share = 0.0
        self._arrays = packed(state.fleet), packed(self.routing), packed(self.schedules)

    def sample_call(self) -> Call:
        return reroute, (*self._arrays, self.state.rng, RouterPass(self.state.route_days, 0, 0.0, 0.0))

    @property
    def penalties(self) -> tuple[float, float]:
        """For a unit of load and a minute beyond their limits, as the last annealing left them."""
        return float(self._totals["load_penalty"]), float(self._totals["time_penalty"])

    def load(self, goods: Floats, orders: Floats | None = None) -> None:
        """Take the current routes, to deliver `goods`. With `orders`, visits may change their days."""
        load_routes(self.state, self.routing, goods)
        if orders is not None:
            load_schedules(self.state, self.routing, self.schedules, orders)
        self._reschedule_share = 0.0 if orders is None else SEARCH.reschedule_share
        # An overloaded truck leaves behind what is cheapest to miss.
        per_load = self.state.model.shortage_cost / self.state.instance.products.load_per_unit
        wanted = (goods if orders is None else orders).sum(axis=0) > 0
        cheapest = np.where(wanted, per_load, np.inf).min(axis=1)[wanted.any(axis=1)]
        self._totals["load_price"] = cheapest.mean() if len(cheapest) else 1.0

    def load_current(self, across_days: bool, whole_orders: bool) -> None:
        """With `whole_orders`, products that mostly arrive count in full, so that cut orders can return."""
        model, demand = self.state.model, self.state.instance.net_demand
        unmet = model.unmet()
        returning = unmet * whole_orders
        if not across_days:
            returning *= 2 * unmet.sum(axis=1, keepdims=True) <= demand.sum(axis=1, keepdims=True)
        self.load(model.deliveries() + returning, demand - unmet + returning if across_days else None)

    def anneal(
        self,
        days: Ints,
        moves: int,
        cooling: Cooling,
        penalties: tuple[float, float] | None = None,
        wanders: bool = False,
        passed: dict[tuple[int, ...], None] | None = None,
    ) -> Ints:
        """The stops with better routes on these days.

        `penalties` are those of an earlier call to go on with. A search that `wanders` answers with the best
        of the second half of its moves, even if that is worse than the start. Tours that it comes by are
        added to the ordered set `passed`.
        """
        totals = self._totals
        totals["load_penalty"] = totals["least_load_penalty"] = totals["load_price"]
        totals["adapt_every"] = self.routing.parameters.adapt_every
        totals["time_penalty"], totals["string"] = HIGHEST_TIME_PENALTY, 1.0
        self._run(RouterPass(days, 0, 0.0, 0.0, self._reschedule_share, True))
        scale = self._set_scales(days, penalties)
        centers = self.state.fleet.nearest.shape[2]
        totals["moves_in_area"] = min(moves // (centers * len(days)), _MOST_IN_AREA) * (
            centers > _MANY_CENTERS
        )
        weights = self.routing.drops["weight"]
        overload = (
            (wanders and self.routing.spares.shape[1] > 1)
            * SEARCH.hot_overload
            * self.routing.tours["trips"].sum()
            * weights.sum()
            / max(np.count_nonzero(weights), 1)
        )
        # A penalty must not move on before the search has come round to the tours that it concerns.
        round_trip = centers * len(days) * max(totals["moves_in_area"], 4) // 16
        totals["adapt_every"] = max(totals["adapt_every"], min(round_trip, moves // 50))
        slices = math.ceil(moves / (_SLICE if passed is None else _SAMPLING)) if scale else 0
        for number in range(slices):
            if self.budget.expired():
                break
            is_tolerable = not totals["late_tours"] and totals["misfit"] <= 2 * totals["tolerated_misfit"]
            if wanders and 2 * number >= slices and is_tolerable:
                totals["best"], wanders = math.inf, False
            hot, cold = cooling(number / slices), cooling((number + 1) / slices)
            totals["tolerated_misfit"] = overload * max(cold - SEARCH.no_overload, 0)
            self._run(
                RouterPass(days, math.ceil(moves / slices), scale * hot, scale * cold, self._reschedule_share)
            )
            if passed is not None:
                passed |= dict.fromkeys(self._tours())
        return best_routes(self.state, self.routing, days)

    def _tours(self) -> Iterator[tuple[int, ...]]:
        lengths, places = self.routing.tours["length"], np.asarray(self.routing.stops)["place"]
        for number in np.flatnonzero(lengths > 2):
            yield tuple(places[number, 1 : lengths[number] - 1].tolist())

    def _run(self, job: RouterPass) -> None:
        reroute(*self._arrays, self.state.rng, job)

    def _set_scales(self, days: Ints, penalties: tuple[float, float] | None) -> float:
        """Fit the strings and penalties to the routes at hand. Returns the cost of a leg."""
        fleet, totals = self.state.fleet, self._totals
        tours = np.asarray(self.routing.tours).reshape(fleet.trucks.shape)[days]
        drops = np.asarray(self.routing.drops).reshape(len(fleet.trucks), -1)[days]
        legs, trips, cost = max((tours["length"] - 1).sum(), 1), tours["trips"].sum(), tours["cost"].sum()
        fixed = np.sum(np.asarray(fleet.trucks)["fixed_cost"][days] * (tours["trips"] > 0))
        scale = max(cost - fixed, 0.2 * cost) / legs if trips else drops["worth"].max()
        if not scale and (tours["misfit"].any() or drops["worth"][drops["tour"] < 0].any()):
            scale = 0.01 * drops["worth"].max()
        totals["string"] = min(self.routing.parameters.longest_string, max(legs / max(trips, 1) - 1, 1))
        per_load = scale / max(drops["weight"].max(), 1e-300)
        per_minute = scale / (fleet.minutes[0].mean() + fleet.sites["service"][0].mean() or 1.0)
        totals["least_load_penalty"], totals["least_time_penalty"] = 0.01 * per_load, 0.01 * per_minute
        load_penalty, totals["time_penalty"] = penalties or (10 * per_load, 30 * per_minute)
        totals["load_penalty"] = min(load_penalty, totals["load_price"])
        return float(scale)
