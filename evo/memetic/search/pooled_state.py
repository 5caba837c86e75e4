"""Lots in the pooled program, for routes whose loads are given. Together they make a plan at any size."""

import math

import numpy as np

from dairy.instance import Floats, Ints
from dairy.support.compiling import Call
from dairy.support.packing import packed
from evo.memetic.data.context import Context
from evo.memetic.data.genome import Genome, Quantities
from evo.memetic.data.visits import Routes, Visits
from evo.memetic.quantities.order_book import OrderBook, follow_stock
from evo.memetic.quantities.pooled_model import PooledModel
from evo.memetic.quantities.route_updates import duty_minutes
from evo.memetic.search.annealer import Annealer

NO_BASIS = np.zeros(0, np.int64)


class PooledState(Annealer):
    model: PooledModel

    def __init__(self, context: Context) -> None:
        super().__init__(context, PooledModel(context))
        self._fleet = packed(context.fleet)
        self.routes = Routes(context.idle.stops, np.zeros(0))
        self.goods = np.zeros((0, 0, 0))
        """`[days, centers, products]`: what the routes are to carry, if the plant has it."""

    def drivers_call(self) -> Call:
        return duty_minutes, (self._fleet, self.routes.stops, np.zeros((0, 0)))

    def temperature_scale(self) -> float:
        """What one lot costs on average, apart from the goods."""
        model, lots = self.model, self.lots[:, :, 0].sum()
        cost = self.fixed_costs()[0] + model.spent(model.supply.shipments) * bool(lots)
        return float(cost / lots) if cost > 0 else model.typical_order * model.highest_price

    def line_cost(self) -> float:
        """What a line that runs costs on average for its day."""
        costs = self.instance.line_day_cost[self.lots[:, :, 0] > 0]
        return float(costs.mean()) if len(costs) else 0.0

    def set_routes(self, routes: Routes, book: OrderBook, multipliers: Floats | None = None) -> None:
        """Load the trucks with the book's orders. The program must then be loaded or solved afresh.

        Spare room goes to the day's other orders. With `multipliers` the routes are a draft: constraints have
        those prices, and trucks may be overloaded. Without, such a truck delivers a part of each drop.
        """
        visits, instance = Visits(self.context.fleet, routes.stops), self.instance
        capacity, weight = visits.trucks["max_load"], instance.products.load_per_unit
        loads = routes.loads
        if multipliers is None:
            loads = loads * _share(capacity, visits.by_trip(loads))[visits.trip]
        goods = book.brought(*book.stretches(visits.by_center(loads)), book.orders)
        shares = visits.shares(loads)
        loads = shares * (goods @ weight)[visits.day, visits.center]
        haul = visits.by_center(shares * visits.haul)
        unmet = follow_stock(instance, goods)[1]
        if unmet.any():
            unmet *= self.context.shortage_cost > haul[:, :, None] * weight
            wanted = unmet @ weight
            more = wanted[visits.day, visits.center] * shares
            more *= _share(np.maximum(capacity - visits.by_trip(loads), 0), visits.by_trip(more))[visits.trip]
            goods += unmet * _share(visits.by_center(more), wanted)[:, :, None]
            loads += more
        self.routes, self.goods = Routes(routes.stops, loads), goods
        self.model.set_orders(goods, haul if self.context.fleet.hauled else None)
        self.model.set_constraints(self._routes_usage(visits, loads, goods), multipliers)

    def load(self, lots: Ints, basis: Ints = NO_BASIS) -> None:
        self.load_layout(lots, self.stops, basis)

    def genome(self, book: OrderBook) -> Genome:
        """The current lots and routes, less the batches and trips that miss their minimum."""
        model, instance = self.model, self.instance
        while True:
            self.cancel_undersized()
            visits, deliveries = Visits(self.context.fleet, self.routes.stops), model.supplied(self.goods)
            by_center = deliveries @ instance.products.load_per_unit
            loads = visits.shares(self.routes.loads) * by_center[visits.day, visits.center]
            is_light = visits.by_trip(loads) < visits.trucks["min_load"] - model.tolerance
            if not is_light.any():
                break
            self.set_routes(visits.without(is_light, loads), book)
            self.solve_afresh()
        violation, cost = model.rules.judge(self._row_values(visits, loads, deliveries))
        cost += self.fixed_costs()[0] + model.plant_cost()
        cost += self._routes_cost(visits, loads) + self._centers_cost(deliveries)
        quantities = Quantities(model.lot_sizes(), model.values(model.supply.shipments), deliveries, loads)
        cost = cost if self.keeps_own_rules else math.inf
        return Genome(self.lots.copy(), self.routes.stops, NO_BASIS, cost, quantities, violation)

    def routes_cost(self) -> float:
        return self._routes_cost(Visits(self.context.fleet, self.routes.stops), self.routes.loads)

    def row_values(self) -> Floats:
        """Of the user's constraints."""
        visits = Visits(self.context.fleet, self.routes.stops)
        return self._row_values(visits, self.routes.loads, self.model.supplied(self.goods))

    def _row_values(self, visits: Visits, loads: Floats, deliveries: Floats) -> Floats:
        of_plant = self.model.constraints.of_plant(self.model.variables["value"])
        return of_plant + self._routes_usage(visits, loads, deliveries)

    def _routes_usage(self, visits: Visits, loads: Floats, deliveries: Floats) -> Floats:
        """`[rows]`: what the routes and their deliveries add to the user's constraints."""
        rules, km, tours = self.context.rules, self.instance.roads.km, (visits.day, visits.vehicle)

        def added(name: str, at: tuple[Ints, ...], amounts: Floats | float) -> Floats:
            counted = np.zeros(rules.shapes[name])
            np.add.at(counted, at, amounts)
            return counted

        counts = {
            "vehicles": lambda: added("vehicles", tours, visits.at == 0),
            "trips": lambda: added("trips", tours, visits.origin == 0),
            "visits": lambda: added("visits", (*tours, visits.center), 1.0),
            "km": lambda: added(
                "km", tours, km[visits.origin, visits.place] + visits.is_last * km[visits.place, 0]
            ),
            "load_km": lambda: added("load_km", tours, loads * visits.along(km[visits.origin, visits.place])),
            "duty": self._duty_minutes,
            "delivered": lambda: deliveries,
            "short": lambda: follow_stock(self.instance, deliveries)[1],
        }
        sums = (
            rules.weights[name] @ count().ravel() for name, count in counts.items() if name in rules.weights
        )
        return sum(sums, np.zeros(len(rules.low)))

    def _duty_minutes(self) -> Floats:
        minutes = np.zeros(self.routes.stops.shape[:2])
        if self.context.fleet.timed:
            duty_minutes(self._fleet, self.routes.stops, minutes)
        return minutes

    def _routes_cost(self, visits: Visits, loads: Floats) -> float:
        drivers = np.sum(self._duty_minutes() * self.context.fleet.trucks["minute_cost"])
        return visits.driving_cost() + float(drivers + loads @ visits.haul)

    def _centers_cost(self, deliveries: Floats) -> float:
        centers, (held, unmet) = self.instance.centers, follow_stock(self.instance, deliveries)
        unmet[unmet <= self.model.tolerance] = 0
        held = held.sum(axis=0) + self.instance.opening_stock_left.sum(axis=0)
        return float(np.sum(held * centers.holding_cost + unmet.sum(axis=0) * centers.shortage_cost))


def _share(room: Floats, wanted: Floats) -> Floats:
    return np.divide(room, wanted, out=np.ones(wanted.shape), where=wanted > room)
