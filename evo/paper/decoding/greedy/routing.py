"""From a vehicle string to routes: the second step of both decoders."""

import math

from dairy.support.jit import helper
from evo.paper.chromosome import Genes
from evo.paper.decoding.greedy.arrays import NOTHING, Distribution, Output, Stock, Store, Tours
from evo.paper.decoding.greedy.stock import close_day, count_available, fill_store

_ROUNDING = 1e-13
"""The share of a day's orders that sums of floats may lose."""


@helper
def distribute(
    roads: Distribution,
    store: Store,
    output: Output,
    stock: Stock,
    tours: Tours,
    genes: Genes,
    averaged: bool,
    forced_days: int,
) -> float:
    """Send out each day's vehicles; return the shortage cost that they save, less their own cost.

    On the first `forced_days`, routes run even at a loss, to make room in the store.
    """
    gain = 0.0
    fill_store(store, output, stock)
    for day in range(len(roads.demand)):
        count_available(store, stock, day)
        _allot(roads, stock, tours, day, averaged)
        for product in range(len(store.max_age)):
            stock.shipped[day, product] = stock.available[product]
        for vehicle in range(len(genes)):
            tours.turn[vehicle] = vehicle if averaged else _sequence_cost(roads, genes, day, vehicle)
        for waiting in range(len(genes) - 1, -1, -1):
            gain += _drive(roads, stock, tours, genes, day, _next_vehicle(tours), waiting, day < forced_days)
        for product in range(len(store.max_age)):
            stock.shipped[day, product] -= stock.available[product]
            close_day(store, stock, day, product)
    return gain


@helper
def distribution_cost(roads: Distribution, store: Store, tours: Tours) -> float:
    """The cost of the routes and of the shortage, added up from its parts.

    It also fills the orders that are short only by rounding, which a prohibitive shortage cost would magnify.
    """
    cost = 0.0
    for day in range(len(roads.demand)):
        for center in range(len(tours.visited)):
            tours.visited[center] = 0
        for vehicle in range(len(roads.network)):
            if tours.length[day, vehicle]:
                cost += _route_cost(roads, tours, day, vehicle)
        for center in range(len(tours.visited)):
            for product in range(len(store.max_age)):
                short = roads.demand[day, center, product]
                if tours.visited[center]:
                    short -= tours.deliveries[day, center, product]
                    if short <= min(_ROUNDING * store.orders[day, product], NOTHING):
                        tours.deliveries[day, center, product], short = (
                            roads.demand[day, center, product],
                            0.0,
                        )
                cost += short * roads.shortage_cost[center, product]
    return cost


@helper
def _route_cost(roads: Distribution, tours: Tours, day: int, vehicle: int) -> float:
    """A route's cost. Its stops are marked as visited."""
    cost, haul, here, network = roads.fixed_cost[vehicle], 0.0, 0, roads.network[vehicle]
    for position in range(tours.length[day, vehicle]):
        center = tours.stops[day, vehicle, position]
        haul += roads.load_cost[network, here, center + 1]
        cost += roads.trip_cost[network, here, center + 1]
        for product in range(tours.deliveries.shape[2]):
            cost += haul * tours.deliveries[day, center, product]
        tours.visited[center], here = 1, center + 1
    return cost + roads.trip_cost[network, here, 0]


@helper
def _allot(roads: Distribution, stock: Stock, tours: Tours, day: int, by_urgency: bool) -> None:
    """Set what each center may receive: its order, or under PBA its turn at scarce goods."""
    for center in range(len(tours.visited)):
        tours.visited[center] = roads.order_size[day, center] == 0
    for product in range(len(stock.available)):
        left = stock.available[product]
        for rank in range(len(tours.visited)):
            center = roads.urgent_centers[product, rank]
            tours.wanted[center, product] = min(roads.demand[day, center, product], left)
            if by_urgency:
                left -= tours.wanted[center, product]


@helper
def _sequence_cost(roads: Distribution, genes: Genes, day: int, vehicle: int) -> float:
    """The cost of carrying all the day's orders along a vehicle's row, whatever its capacity."""
    cost, haul, here, network = roads.fixed_cost[vehicle], 0.0, 0, roads.network[vehicle]
    for position in range(genes.shape[1]):
        center = genes[vehicle, position]
        if roads.order_size[day, center] > 0:
            haul += roads.load_cost[network, here, center + 1]
            cost += roads.trip_cost[network, here, center + 1] + haul * roads.order_size[day, center]
            here = center + 1
    return cost + roads.trip_cost[network, here, 0]


@helper
def _next_vehicle(tours: Tours) -> int:
    first = 0
    for vehicle in range(len(tours.turn)):
        if tours.turn[vehicle] < tours.turn[first]:
            first = vehicle
    tours.turn[first] = math.inf
    return first


@helper
def _drive(
    roads: Distribution,
    stock: Stock,
    tours: Tours,
    genes: Genes,
    day: int,
    vehicle: int,
    waiting: int,
    forced: bool,
) -> float:
    """Load a vehicle along its row, end the route where it gains most, and return that gain."""
    load, haul, gain, here, stops = 0.0, 0.0, -roads.fixed_cost[vehicle], 0, 0
    best_gain, best_stops, network = 0.0, 0, roads.network[vehicle]
    for position in range(genes.shape[1]):
        center, room = genes[vehicle, position], roads.max_load[vehicle] - load
        if room <= NOTHING:
            break
        if tours.visited[center]:
            continue
        drop, saved = _pick_goods(roads, stock, tours, day, center)
        # A center has one visit a day, so a drop that does not fit is better left to a later vehicle.
        if drop <= NOTHING or (drop > room and waiting and stops and load >= roads.min_load[vehicle]):
            continue
        if drop > room:
            drop, saved = room, _cut_to_fit(roads, tours, day, center, room)
        _move_goods(stock, tours, day, center, -1.0)
        tours.stops[day, vehicle, stops] = center
        haul += roads.load_cost[network, here, center + 1]
        gain += saved - drop * haul - roads.trip_cost[network, here, center + 1]
        load, here, stops = load + drop, center + 1, stops + 1
        round_trip = gain - roads.trip_cost[network, here, 0]
        if load >= roads.min_load[vehicle] - NOTHING and (forced or round_trip > best_gain):
            best_gain, best_stops = round_trip, stops
    for position in range(best_stops):
        tours.visited[tours.stops[day, vehicle, position]] = 1
    for position in range(best_stops, stops):
        _move_goods(stock, tours, day, tours.stops[day, vehicle, position], 1.0)
    tours.length[day, vehicle] = best_stops
    return best_gain


@helper
def _pick_goods(
    roads: Distribution, stock: Stock, tours: Tours, day: int, center: int
) -> tuple[float, float]:
    """Draft a center's delivery; return its size and the shortage cost that it saves."""
    drop, saved = 0.0, 0.0
    for product in range(len(stock.available)):
        quantity = min(tours.wanted[center, product], stock.available[product])
        tours.deliveries[day, center, product] = quantity
        drop += quantity
        saved += quantity * roads.shortage_cost[center, product]
    return drop, saved


@helper
def _cut_to_fit(roads: Distribution, tours: Tours, day: int, center: int, room: float) -> float:
    """Keep the dearest shortages of a drafted delivery; return the shortage cost that it still saves."""
    saved = 0.0
    for rank in range(roads.urgent_products.shape[1]):
        product = roads.urgent_products[center, rank]
        quantity = min(tours.deliveries[day, center, product], room)
        tours.deliveries[day, center, product] = quantity
        room -= quantity
        saved += quantity * roads.shortage_cost[center, product]
    return saved


@helper
def _move_goods(stock: Stock, tours: Tours, day: int, center: int, sign: float) -> None:
    for product in range(len(stock.available)):
        stock.available[product] += sign * tours.deliveries[day, center, product]
