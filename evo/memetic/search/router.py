"""Rebuild routes with the router, for given orders. It needs no linear program."""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from dairy.instance import Floats, Ints
from dairy.support.compiling import Call
from dairy.support.packing import packed
from evo.memetic.data.constraint_rows import OF_ORDERS
from evo.memetic.data.context import Context
from evo.memetic.data.visits import Routes, Visits
from evo.memetic.quantities.model import Model
from evo.memetic.quantities.order_book import OrderBook, follow_stock
from evo.memetic.quantities.supply_costs import supply_costs
from evo.memetic.routing.annealing import HIGHEST_TIME_PENALTY, RouterPass, reroute
from evo.memetic.routing.state import empty_routing, empty_schedules
from evo.memetic.search.multipliers import Multipliers
from evo.memetic.search.priced_fleet import PricedFleet
from evo.memetic.search.router_input import (
    deliveries_of,
    flexible_centers,
    load_routes,
    load_schedules,
    routes_of,
)

Schedule = Callable[[float], float]
"""The relative temperature, by the share of the moves that have been made."""

_SLICE = 2000
"""Moves between two looks at the clock, or at the tours."""
_TAXED_MOVES = 25
"""For each stop, between two changes of the tax."""
_MANY_CENTERS, _MOST_IN_AREA = 250, 50
"""With more centers, their legs no longer fit in the processor's cache."""


def geometric(hot: float, cold: float = 0.006) -> Schedule:
    return lambda share: hot * (cold / hot) ** share


class Router:
    def __init__(self, context: Context) -> None:
        self.context, instance = context, context.instance
        days, centers, products = instance.centers.demand.shape
        self.all_orders = OrderBook(instance, context.fleet, instance.net_demand)
        self.reschedules = self.all_orders.span > 1
        """Whether some center takes goods early."""
        self._priced = PricedFleet(context)
        self.fleet = self._priced.fleet
        self._first_multipliers = Multipliers.first(context).values
        self.late = np.zeros(self.fleet.trucks.shape, bool)
        """`[days, vehicles]`: the tours of the last answer that break a limit of time."""
        self.seconds = 0.0
        """What the moves have taken."""
        self.routing = empty_routing(self.fleet, context.settings.router)
        self.schedules = empty_schedules(days, centers + 1, products, self.all_orders.span)
        self._totals = np.asarray(self.routing.state)[0]
        self._reschedule_share = 0.0
        self._routes = Routes(context.idle.stops, np.zeros(0))
        self._arrays = packed(self.fleet), packed(self.routing), packed(self.schedules)

    def sample_call(self) -> Call:
        return reroute, (*self._arrays, self.context.rng, RouterPass(self.context.route_days, 0, 0.0, 0.0))

    def book(self, orders: Floats) -> OrderBook:
        return OrderBook(self.context.instance, self.context.fleet, orders, self.all_orders.span)

    @property
    def penalties(self) -> tuple[float, float]:
        """For a unit of load and a minute beyond their limits, as the last annealing left them."""
        return float(self._totals["load_penalty"]), float(self._totals["time_penalty"])

    @property
    def best_cost(self) -> float:
        """Of the days of the last annealing, with what they leave undelivered. Infinite if all were late."""
        return float(self._totals["best"])

    def day_costs(self) -> Floats:
        """The same for each day, where the last annealing of it stands."""
        tours = np.asarray(self.routing.tours).reshape(self.fleet.trucks.shape)
        drops = np.asarray(self.routing.drops).reshape(len(tours), -1)
        costs = (tours["cost"] + self._totals["load_price"] * tours["misfit"]).sum(axis=1)
        costs += (drops["worth"] * (drops["tour"] < 0)).sum(axis=1)
        return np.where(self.late.any(axis=1), math.inf, costs)

    def load(
        self, routes: Routes, book: OrderBook, plant: Model | None = None, held: Floats | None = None
    ) -> None:
        """Take these routes, to deliver the book's orders.

        Args:
            routes: Where to start.
            book: The orders.
            plant: A solved program. With it, visits may change their days, at what that costs the plant.
            held: `[days, products]`: the evening's stock at all centers in its solution.
        """
        context, visits = self.context, Visits(self.context.fleet, routes.stops)
        flexible = self.schedules.centers["flexible"][1:]
        flexible[:] = plant is not None and self.reschedules and flexible_centers(context, visits, book)
        starts, ends = deliveries_of(visits, routes.loads, book, flexible)
        worth = self._set_prices()
        lost = book.brought(starts, ends, np.einsum("dcp,dcp->dc", book.orders, worth))
        load_routes(context, self.routing, routes, ends - starts, lost, ~flexible)
        drops = np.asarray(self.routing.drops).reshape(len(lost), -1)[:, 1 : lost.shape[1] + 1]
        drops["reward"] = self._priced.rewards
        drops["worth"] += self._priced.rewards
        self._routes, self._reschedule_share = routes, 0.0
        if plant and held is not None and flexible.any():
            supply = supply_costs(plant, held)
            if (ends[:, ~flexible] > book.before[1:, ~flexible]).any():
                fixed = follow_stock(context.instance, book.brought(starts, ends, book.orders))[0]
                supply.limits[:] -= fixed[:, None, ~flexible].sum(axis=2)
            load_schedules(context, self.schedules, book, ends, supply, worth)
            self._reschedule_share = self.routing.parameters.reschedule
        # An overloaded truck leaves behind what is cheapest to miss, of what it is worth carrying at all.
        per_load = context.shortage_cost / context.instance.products.load_per_unit
        cheapest = np.where(book.orders.any(axis=0) & (per_load > 0), per_load, np.inf).min(axis=1)
        self._totals["load_price"] = cheapest[cheapest < np.inf].mean() if cheapest.min() < np.inf else 1.0

    def anneal(
        self,
        days: Ints,
        moves: int,
        cooling: Schedule,
        penalties: tuple[float, float] | None = None,
        wanders: bool = False,
        strict: bool = False,
        passed: dict[tuple[int, ...], None] | None = None,
    ) -> Routes:
        """The routes that were loaded, with better ones on these days.

        `penalties` are those of an earlier call to go on with. A search that `wanders` answers with the best
        of the second half of its moves, even if that is worse than the start. While it is hot, it may answer
        with routes that are late. Tours that it comes by are added to the ordered set `passed`. A `strict`
        one begins with prohibitive penalties, as it has too few moves to come back from breaking a limit.
        """
        totals, parameters = self._totals, self.routing.parameters
        self._insert_unrouted(days, penalties)
        scale = self._set_scales(days, (math.inf, HIGHEST_TIME_PENALTY) if strict else penalties)
        self._set_pace(len(days), moves)
        weights = self.routing.drops["weight"]
        usual = weights.sum() / max(np.count_nonzero(weights), 1)
        is_mixed, is_settled = wanders and self.routing.spares.shape[1] > 1, not wanders
        overload = is_mixed * parameters.hot_overload * self.routing.tours["trips"].sum() * usual
        slices = math.ceil(moves / (_SLICE if passed is None else _SLICE // 2)) if scale else 0
        tax_every = math.ceil(_TAXED_MOVES * max(len(self._routes.loads), 1) / _SLICE)
        for number in range(slices):
            if self.context.expired():
                break
            is_tolerable = not totals["late_tours"] and totals["misfit"] <= 2 * totals["tolerated_misfit"]
            if not is_settled and 2 * number >= slices and is_tolerable:
                totals["best"], is_settled = math.inf, True
            hot, cold = cooling(number / slices), cooling((number + 1) / slices)
            heat = wanders * min(max(math.log(cold / parameters.frozen), 0), 1)
            totals["rent"] = parameters.rent * scale * cold / (usual or 1.0)
            totals["tolerated_misfit"] = overload * max(cold - parameters.frozen, 0)
            totals["tolerated_tours"] = round(heat * parameters.tolerated_days * (len(days) - 1))
            if number % tax_every == 0 or not heat:
                self._levy(heat * parameters.tax)
            self._run(
                RouterPass(days, math.ceil(moves / slices), scale * hot, scale * cold, self._reschedule_share)
            )
            if passed is not None:
                passed |= dict.fromkeys(self._tours())
        is_current = bool(totals["best"] == math.inf or (slices and totals["tolerated_tours"]))
        self.late = is_current & (self.routing.tours["lateness"] > 0).reshape(self.late.shape)
        return routes_of(self.context, self.routing, self._routes, days, is_current)

    def _insert_unrouted(self, days: Ints, penalties: tuple[float, float] | None) -> None:
        totals = self._totals
        totals["load_penalty"] = totals["least_load_penalty"] = totals["load_price"]
        totals["time_penalty"], totals["string"] = penalties[1] if penalties else HIGHEST_TIME_PENALTY, 1.0
        totals["adapt_every"], totals["rent"] = self.routing.parameters.adapt_every, 0.0
        self.routing.tours["tax"] = 0.0
        self._run(RouterPass(days, 0, 0.0, 0.0, self._reschedule_share, True))

    def _set_pace(self, days: int, moves: int) -> None:
        """A penalty must not move on before the search has come round to the tours that it concerns."""
        totals, centers = self._totals, self.fleet.nearest.shape[2]
        in_area = min(moves // (centers * days), _MOST_IN_AREA) if centers > _MANY_CENTERS else 0
        round_trip = centers * days * max(in_area, 4) // 16
        totals["moves_in_area"] = in_area
        totals["adapt_every"] = max(totals["adapt_every"], min(round_trip, moves // 50))

    def _levy(self, rate: float) -> None:
        """On some days, tax the stops of a tour, most likely a short one, and those of the idle trucks."""
        tours, rng = np.asarray(self.routing.tours).reshape(self.fleet.trucks.shape), self.context.rng
        tours["tax"] = 0
        if rate:
            stops = np.where(tours["trips"] > 0, tours["length"] - 2, np.inf)
            day, vehicle = np.arange(len(tours)), (stops * rng.lognormal(0, 0.5, stops.shape)).argmin(axis=1)
            rates = rate * np.sqrt(np.maximum(rng.uniform(-1, 1, len(day)), 0))
            tax = rates * np.maximum(tours["cost"][day, vehicle], 0) / stops[day, vehicle]
            tours["tax"] = tax[:, None] * (tours["trips"] == 0)
            tours["tax"][day, vehicle] = tax

    def _set_prices(self) -> Floats:
        """Put the context's multipliers on the fleet. Returns what each unit of an order is then worth."""
        context, rules = self.context, self.context.rules
        multipliers = self._first_multipliers if context.multipliers is None else context.multipliers
        self._priced.set_prices(multipliers)
        if not rules.counting(OF_ORDERS).any():
            return np.broadcast_to(context.shortage_cost, context.instance.net_demand.shape)
        extra = rules.prices("short", multipliers) - rules.prices("delivered", multipliers)
        return np.maximum(context.shortage_cost + extra, 0)

    def _tours(self) -> Iterator[tuple[int, ...]]:
        lengths, places = self.routing.tours["length"], np.asarray(self.routing.stops)["place"]
        for number in np.flatnonzero(lengths > 2):
            yield tuple(places[number, 1 : lengths[number] - 1].tolist())

    def _run(self, job: RouterPass) -> None:
        self.context.moves += job.moves * (1 + 4 * job.reschedule_share) / 2
        started = time.monotonic()
        reroute(*self._arrays, self.context.rng, job)
        self.seconds += (time.monotonic() - started) * (job.moves > 0)

    def _set_scales(self, days: Ints, penalties: tuple[float, float] | None) -> float:
        """Fit the strings and penalties to the routes at hand. Returns the cost of a leg."""
        fleet, totals = self.fleet, self._totals
        tours = np.asarray(self.routing.tours).reshape(fleet.trucks.shape)[days]
        drops = np.asarray(self.routing.drops).reshape(len(fleet.trucks), -1)[days]
        legs, trips, cost = max((tours["length"] - 1).sum(), 1), tours["trips"].sum(), tours["cost"].sum()
        fixed = np.sum(np.asarray(fleet.trucks)["fixed_cost"][days] * (tours["trips"] > 0))
        if fleet.visit_costs.size:
            made = drops[drops["tour"] >= 0]
            cost -= fleet.visit_costs[made["day"], made["tour"] % tours.shape[1], made["place"]].sum()
        scale = max(cost - fixed, 0.2 * cost) / legs if trips else drops["worth"].max()
        scale = max(scale, 0.0)
        if not scale and (
            self._reschedule_share or tours["misfit"].any() or drops["worth"][drops["tour"] < 0].any()
        ):
            scale = 0.01 * max(drops["worth"].max(), self.schedules.centers["cost"].max())
        totals["string"] = min(self.routing.parameters.longest_string, max(legs / max(trips, 1) - 1, 1))
        per_load = scale / max(drops["weight"].max(), 1e-300)
        per_minute = scale / (fleet.minutes[0].mean() + fleet.sites["service"][0].mean() or 1.0)
        totals["least_load_penalty"], totals["least_time_penalty"] = 0.01 * per_load, 0.01 * per_minute
        load_penalty, totals["time_penalty"] = penalties or (10 * per_load, 30 * per_minute)
        totals["load_penalty"] = min(load_penalty, totals["load_price"])
        return float(scale)
