"""Give the router the drops, tours and schedules of the current layout, and read its routes back."""

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import occupied
from evo.memetic.quantities.supply_prices import headroom, supply_prices
from evo.memetic.routing.state import BEST, Routing, Schedules
from evo.memetic.search.parameters import SEARCH
from evo.memetic.search.state import SearchState


def load_routes(state: SearchState, routing: Routing, goods: Floats) -> None:
    """The current routes, with drops that deliver `goods`, which is `[days, centers, products]`."""
    days, centers, _ = goods.shape
    drops = np.asarray(routing.drops).reshape(days, -1)
    for field, value in (("tour", NONE), ("place", 0), ("sibling", 0), ("weight", 0), ("worth", 0)):
        drops[field] = value
    first = drops[:, 1 : centers + 1]
    first["place"] = np.arange(1, centers + 1)
    first["weight"] = goods @ state.instance.products.load_per_unit
    first["worth"] = (goods * state.model.shortage_cost).sum(axis=2) * (
        state.fleet.sites["visits"][:, 1:] > 0
    )
    counts = state.stops[:, :, 0]
    lists = state.stops[:, :, : counts.max() + 1]
    places = np.pad(lists[:, :, 1:] * occupied(lists), ((0, 0), (0, 0), (1, 1)))
    indices = (places + drops.shape[1] * np.arange(days)[:, None, None]) * (places > 0)
    if drops.shape[1] > centers + 1:
        _split_orders(state, drops, places, indices)
    stops = np.asarray(routing.stops).reshape(*counts.shape, -1)[:, :, : places.shape[2]]
    stops["place"], stops["drop"] = places, indices
    routing.tours["length"] = np.where(counts, counts + 2, 1).ravel()


def _split_orders(state: SearchState, drops: np.ndarray, places: Ints, indices: Ints) -> None:
    """Make a drop of each visit. What these do not bring is further truckloads, as far as visits allow."""
    model, limits, parts = state.model, state.fleet.sites["visits"], drops.shape[1]
    slots = model.trips.first_slot[:, None] + (places == 0).cumsum(axis=2) - 1
    for day, day_drops in enumerate(drops):
        free = limits.shape[1]
        for place in np.flatnonzero(limits[day] > 1):
            where, whole = np.nonzero(places[day] == place), day_drops[place].copy()
            sizes = np.maximum(model.values(model.trips.drops[day, place - 1, slots[day][where]]), 0).tolist()
            sizes = _parts(state, sizes, whole["weight"], limits[day, place])
            own = np.r_[place, free : free + len(sizes) - 1]
            free += len(sizes) - 1
            day_drops["place"][own], day_drops["weight"][own] = place, sizes
            day_drops["worth"][own] = whole["worth"] * np.array(sizes) / max(sum(sizes), 1e-300)
            day_drops["sibling"][own[:-1]] = day * parts + own[1:]
            indices[day][where] = day * parts + own[: len(where[0])]


def _parts(state: SearchState, sizes: list[float], total: float, most: int) -> list[float]:
    capacity = state.instance.vehicles.max_load
    truckload = capacity.max() if state.rng.random() < 0.5 else state.rng.choice(capacity)
    while len(sizes) < most and (not sizes or total - sum(sizes) > 1e-9 * total):
        sizes.append(min(total - sum(sizes), truckload))
    sizes[-1] = max(sizes[-1] + total - sum(sizes), 0.0)
    if len(sizes) < most and total > 0 and state.rng.random() < SEARCH.new_split:
        largest = int(np.argmax(sizes))
        sizes.append(sizes[largest] * state.rng.uniform(0.1, 0.5))
        sizes[largest] -= sizes[-1]
    return sizes


def load_schedules(state: SearchState, routing: Routing, schedules: Schedules, orders: Floats) -> None:
    """After `load_routes`: centers that take goods early may get these `orders` on any day."""
    instance, model, days = state.instance, state.model, len(orders)
    drops = np.asarray(routing.drops).reshape(days, -1)[:, 1 : orders.shape[1] + 1]
    flexible = np.isin(np.arange(orders.shape[1]), model.early.center) & ~drops["sibling"].any(axis=0)
    schedules.centers["flexible"][1:] = flexible
    serving, missed = _order_costs(state, orders, model.early.span)
    schedules.serving[1:, :, 1:] = serving.cumsum(axis=0).T
    table = np.asarray(schedules.orders)[1:]
    table["load"][:, 1:] = (orders @ instance.products.load_per_unit).cumsum(axis=0).T
    table["missed"][:, 1:] = missed.cumsum(axis=0).T
    first = np.arange(days)
    by_room = _levels(table["load"], table["load"][:, 1:] + model.early.room.T)
    reach = np.minimum(
        by_room, first + 1 + np.minimum(instance.centers.early_days, model.early.span - 1)[:, None]
    )
    table["reach"][:, :-1] = reach = np.where(state.fleet.sites["visits"][:, 1:].T > 0, reach, first)
    table["level"][:, :-1] = _current_levels(state, table["load"], reach)
    schedules.goods[1:] = orders.transpose(1, 0, 2)
    schedules.headroom[:] = headroom(model)
    later = orders.sum(axis=1)[::-1].cumsum(axis=0)[::-1] - orders.sum(axis=1)
    schedules.tight[:] = (schedules.headroom < later).any(axis=1)
    schedules.prices[:] = model.shortage_cost.mean(axis=0)


def _order_costs(state: SearchState, orders: Floats, span: int) -> tuple[Floats, Floats]:
    """By nights held, day of delivery and center; and if missed. Both are above the order's cheapest way."""
    prices, shortage_cost, days = supply_prices(state.model), state.model.shortage_cost, len(orders)
    missed = (orders * shortage_cost).sum(axis=2)
    serving, cheapest = np.zeros((span, *missed.shape)), missed.copy()
    for nights in range(span):
        unit_cost = np.minimum(
            prices[: days - nights] + nights * state.instance.centers.holding_cost, shortage_cost
        )
        serving[nights, : days - nights] = cost = (orders[nights:] * unit_cost).sum(axis=2)
        np.minimum(cheapest[nights:], cost, out=cheapest[nights:])
    for nights in range(span):
        serving[nights, : days - nights] -= cheapest[nights:]
    return serving, missed - cheapest


def _levels(cumulative: Floats, loads: Floats) -> Floats:
    """`[centers, any]`: the highest levels up to which the orders weigh no more than `loads`."""
    steps = np.diff(cumulative)[:, None, :]
    filled = loads[:, :, None] * (1 + 1e-13) - cumulative[:, None, :-1]
    return (
        np.where(filled >= steps, 1.0, np.clip(filled, 0, steps) / np.maximum(steps, 1e-300))
        .sum(axis=2)
        .round(9)
    )


def _current_levels(state: SearchState, cumulative: Floats, reach: Floats) -> Floats:
    """`[centers, days]`: each visit brings what it does now, and at least what lasts until the next."""
    centers, days = reach.shape
    visited = np.zeros((days + 1, centers + 1), bool)
    day, vehicle, at = np.nonzero(occupied(state.stops))
    visited[day, state.stops[day, vehicle, at + 1]] = visited[days] = True
    loads = state.model.deliveries() @ state.instance.products.load_per_unit
    levels, held = np.zeros(reach.shape), np.zeros(centers)
    for today in range(days):
        before = np.maximum(levels[:, today - 1] if today else 0, today)
        level = today + 1.0 + visited[today + 1 :, 1:].argmax(axis=0)
        if state.model.early.overlap:
            held = np.maximum(held, cumulative[:, today]) + loads[today]
            level = np.maximum(level, _levels(cumulative, held[:, None])[:, 0])
        levels[:, today] = np.where(
            visited[today, 1:], np.maximum(np.minimum(level, reach[:, today]), before), before
        )
    return levels


def best_routes(state: SearchState, routing: Routing, days: Ints) -> Ints:
    """The current stops, with the router's best routes on these days."""
    stops, vehicles = state.stops.copy(), state.stops.shape[1]
    counts = np.maximum(routing.tours["best_length"].reshape(-1, vehicles)[days] - 2, 0)
    saved = routing.saved[BEST].reshape(*stops.shape[:2], -1)[days, :, 1 : counts.max() + 1]
    stops[days, :, 0], stops[days, :, 1 : counts.max() + 1] = counts, routing.drops["place"][saved]
    for day in days[state.fleet.sites["visits"][days].max(axis=1) > 1]:
        for route in stops[day]:
            _merge_parts(route)
    return stops


def _merge_parts(route: Ints) -> None:
    """Two parts of an order on one trip are one stop."""
    kept: list[int] = []
    on_trip: set[int] = set()
    for place in route[1 : route[0] + 1].tolist():
        if place not in on_trip:
            kept.append(place)
        on_trip = on_trip | {place} if place else set()
    route[: len(kept) + 1] = [len(kept), *kept]
