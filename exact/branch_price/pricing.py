"""Compiled search for the route of one vehicle on one day that earns most at given prices.

A route earns the price of what it drops, less its arcs and a price for each stop. A unit's carriage is
the sum of the load costs on the way to its stop, so with a price on the truck's room each stop can be
valued alone, as a convex function of carriage plus that price. The search tabulates these functions on
a grid. Interpolating a convex function never underestimates it, so the tables bound all completions of
a route, whatever the grid.
"""

from typing import NamedTuple

import numpy as np

from dairy.support.jit import helper, kernel

GRID = 32
NEGATIVE_STEPS = 10  # A minimum load makes the price of room negative.
TIE = 1e-9


class PricedOrders(NamedTuple):
    """A day's orders, each center's sorted by falling price."""

    prices: np.ndarray  # [center, order], a unit; -inf where there is no demand
    demand: np.ndarray  # [center, order]
    visit_price: np.ndarray  # [center]


class Truck(NamedTuple):
    """Arc costs by place, the plant first. An infinite trip cost bars the arc."""

    load_cost: np.ndarray
    trip_cost: np.ndarray
    min_load: float
    max_load: float


class FoundRoutes(NamedTuple):
    """Where the search leaves what it meets, all above the floor that it was given."""

    earnings: np.ndarray  # [first center]
    stops: np.ndarray  # [first center, position], ended by -1
    by_subset: np.ndarray  # [bit set of centers]; if not empty, routes are listed instead of outdone


@kernel(error_model="numpy")
def fill_truck(
    offers: PricedOrders, truck: Truck, stops: np.ndarray, carriage: np.ndarray, count: int, drops: np.ndarray
) -> tuple[float, float]:
    """Load the best orders of the first `count` stops into `drops[position, order]`.

    Returns their revenue less carriage, or -inf below the minimum load, and the price of room.
    """
    orders = offers.prices.shape[1]
    taken = np.zeros(count, np.int64)
    load = earnings = price = 0.0
    while True:
        best, margin = -1, -np.inf
        for at in range(count):
            if taken[at] < orders and offers.prices[stops[at], taken[at]] - carriage[at] > margin:
                best, margin = at, offers.prices[stops[at], taken[at]] - carriage[at]
        if best < 0:
            return (earnings if load >= truck.min_load - TIE else -np.inf), price
        room = (truck.max_load if margin > 0 else truck.min_load) - load
        if margin <= 0 and room <= 0:
            return earnings, 0.0
        drop = min(room, offers.demand[stops[best], taken[best]])
        drops[best, taken[best]] = drop
        taken[best] += 1
        load += drop
        earnings += drop * margin
        price = min(margin, 0.0)
        if drop >= room:
            return earnings, margin


@kernel(error_model="numpy")
def _stop_table(offers: PricedOrders, step: float) -> np.ndarray:
    """What a stop earns, by center and grid point. The second half repeats the last point."""
    centers, orders = offers.prices.shape
    table = np.empty((centers, 2 * GRID + 1))
    for center in range(centers):
        for point in range(2 * GRID + 1):
            table[center, point] = -offers.visit_price[center]
        for order in range(orders):
            for point in range(GRID):
                margin = offers.prices[center, order] - (point - NEGATIVE_STEPS) * step
                table[center, point] += offers.demand[center, order] * max(margin, 0.0)
    return table


@kernel(error_model="numpy")
def _onward_table(stop: np.ndarray, truck: Truck, step: float) -> np.ndarray:
    """A bound on a stop and at most so many more, by that number, center and grid point.

    It lets a route visit a center twice, which makes it cheap and keeps it a bound.
    """
    centers = stop.shape[0]
    table = np.empty((centers, centers, 2 * GRID + 1))
    rest = np.empty(GRID)
    for more in range(centers):
        for center in range(centers):
            for point in range(GRID):
                rest[point] = -min(truck.trip_cost[center + 1, 0], 1e30)  # Infinity would interpolate to NaN.
            for other in range(centers if more else 0):
                trip = truck.trip_cost[center + 1, other + 1]
                if other != center and trip < np.inf:
                    shift = min(truck.load_cost[center + 1, other + 1] / step, GRID)
                    share, row = shift - int(shift), table[more - 1, other, int(shift) :]
                    for point in range(GRID):
                        rest[point] = max(
                            rest[point], (1 - share) * row[point] + share * row[point + 1] - trip
                        )
            for point in range(GRID):
                table[more, center, point] = stop[center, point] + rest[point]
            for point in range(GRID, 2 * GRID + 1):
                table[more, center, point] = table[more, center, GRID - 1]
    return table


@helper
def _add_stop(so_far: np.ndarray, row: np.ndarray, shift: float, trip: float, total: np.ndarray) -> float:
    """Add a table's row, read `shift` grid steps on, at every price of room; return the least sum."""
    shift = min(shift, GRID)
    share, row = shift - int(shift), row[int(shift) :]
    for point in range(GRID):
        total[point] = so_far[point] + (1 - share) * row[point] + share * row[point + 1] - trip
    least = np.inf
    for point in range(GRID):
        least = min(least, total[point])
    return least


@helper
def _read(row: np.ndarray, shift: float) -> float:
    point = min(shift + NEGATIVE_STEPS, GRID)
    if point < 0:
        return np.inf
    share = point - int(point)
    return (1 - share) * row[int(point)] + share * row[int(point) + 1]


@helper
def _record(best_found: FoundRoutes, stops: np.ndarray, count: int, earnings: float) -> None:
    if best_found.by_subset.size:
        subset = 0
        for at in range(count):
            subset |= 1 << stops[at]
        best_found.by_subset[subset] = max(best_found.by_subset[subset], earnings)
    if earnings > best_found.earnings[stops[0]]:
        best_found.earnings[stops[0]] = earnings
        for at in range(stops.size):
            best_found.stops[stops[0], at] = stops[at] if at < count else -1


@kernel(error_model="numpy")
def search_routes(  # noqa: C901
    offers: PricedOrders, truck: Truck, floor: float, budget: int, best_found: FoundRoutes
) -> float:
    """Search depth first, best child first, through at most `budget` partial routes.

    Returns a number that no route earns more than, or `floor` if greater. With the budget spent,
    the branches left contribute their bounds. When listing, it covers only what was not listed.
    """
    centers, orders = offers.prices.shape
    step = max(offers.prices.max(), 1e-6) / (GRID - NEGATIVE_STEPS - 1)
    stop = _stop_table(offers, step)
    onward = _onward_table(stop, truck, step)

    # Row d of each array describes the route's first d stops.
    so_far = np.empty((centers + 1, GRID))
    for point in range(GRID):
        price = (point - NEGATIVE_STEPS) * step
        so_far[0, point] = price * (truck.max_load if price > 0 else truck.min_load)
    carriage, charges = np.zeros(centers + 1), np.zeros(centers + 1)
    children = np.empty((centers + 1, centers))
    stops, visited = np.zeros(centers, np.int64), np.zeros(centers, np.bool_)
    drops, scratch = np.empty((centers, orders)), np.empty(GRID)

    profit_bound, depth, entered = floor, 0, True
    while depth >= 0:
        here = stops[depth - 1] + 1 if depth else 0
        if entered:
            loaded, price = fill_truck(offers, truck, stops, carriage[1:], depth, drops)
            loaded -= charges[depth]
            if depth and loaded - truck.trip_cost[here, 0] > floor:
                _record(best_found, stops, depth, loaded - truck.trip_cost[here, 0])
                if not best_found.by_subset.size:
                    floor = loaded - truck.trip_cost[here, 0]
            for other in range(centers):
                trip, bound = truck.trip_cost[here, other + 1], -np.inf
                if not visited[other] and trip < np.inf:
                    row = onward[centers - depth - 1, other]
                    shift = (carriage[depth] + truck.load_cost[here, other + 1]) / step
                    # The route's own price of room comes first: it is exact, so it prunes ties.
                    bound = loaded - trip + _read(row, shift + price / step) if loaded > -np.inf else np.inf
                    if bound > floor + TIE:
                        bound = min(bound, _add_stop(so_far[depth], row, shift, trip, scratch))
                children[depth, other] = bound

        child = 0
        for other in range(centers):
            if children[depth, other] > children[depth, child]:
                child = other
        entered = children[depth, child] > floor + TIE and budget > 0
        if entered:
            budget -= 1
            children[depth, child] = -np.inf
            stops[depth], visited[child] = child, True
            trip = truck.trip_cost[here, child + 1]
            carriage[depth + 1] = carriage[depth] + truck.load_cost[here, child + 1]
            charges[depth + 1] = charges[depth] + trip + offers.visit_price[child]
            _add_stop(so_far[depth], stop[child], carriage[depth + 1] / step, trip, so_far[depth + 1])
            depth += 1
        else:
            profit_bound = max(profit_bound, children[depth, child])
            if depth:
                visited[here - 1] = False
            depth -= 1
    return max(profit_bound, floor)


@kernel(error_model="numpy")
def pack_routes(fleet: np.ndarray, by_subset: np.ndarray) -> np.ndarray:
    """Add one vehicle's routes to `fleet`, the most earned within each bit set of centers."""
    joined = fleet.copy()
    for subset in range(1, by_subset.size):
        if by_subset[subset] > 0:
            others = rest = (fleet.size - 1) ^ subset
            while True:
                joined[rest | subset] = max(joined[rest | subset], fleet[rest] + by_subset[subset])
                if rest == 0:
                    break
                rest = (rest - 1) & others
    return joined
