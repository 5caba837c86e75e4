"""Give the router its drops, tours and schedules, and read its routes back."""

import numpy as np

from dairy.instance import Floats, Ints
from evo.memetic.data.context import Context
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import occupied
from evo.memetic.data.visits import Routes, Visits
from evo.memetic.quantities.order_book import OrderBook
from evo.memetic.quantities.supply_costs import SupplyCosts
from evo.memetic.routing.state import BEST, Routing, Schedules


def flexible_centers(context: Context, visits: Visits, book: OrderBook) -> np.ndarray:
    """`[centers]`: whose visits may change their days. A schedule has one visit a day at most."""
    may_split = (context.fleet.sites["visits"][:, 1:] > 1).any(axis=0)
    tries = context.rng.random(len(may_split)) < context.settings.router.new_split
    needs = (visits.by_center(np.ones(len(visits.day))) > 1) | (
        book.loads > context.fleet.trucks["max_load"].max()
    )
    return (context.instance.centers.early_days > 0) & ~(may_split & (tries | needs.any(axis=0)))


def deliveries_of(
    visits: Visits, loads: Floats, book: OrderBook, flexible: np.ndarray
) -> tuple[Floats, Floats]:
    """The stretches of orders that the drops bring. But for flexible centers, each day's order has a drop."""
    days = len(book.loads)
    has_drop = (visits.by_center(np.ones(len(loads))) > 0) | (book.is_open & (book.loads > 0))
    next_drop = np.minimum.accumulate(np.where(has_drop, np.arange(days)[:, None], days)[::-1])[::-1]
    until = np.take_along_axis(
        book.before, np.vstack([next_drop[1:], np.full_like(next_drop[:1], days)]), axis=0
    )
    return book.stretches(visits.by_center(loads), until * (has_drop & ~flexible))


def load_routes(
    context: Context, routing: Routing, routes: Routes, weight: Floats, worth: Floats, splits: np.ndarray
) -> None:
    """`weight` and `worth` are `[days, centers]`. `splits` marks whose orders may be split."""
    days, centers = weight.shape
    drops = np.asarray(routing.drops).reshape(days, -1)
    for field, value in (("tour", NONE), ("place", 0), ("sibling", 0), ("weight", 0), ("worth", 0)):
        drops[field] = value
    first = drops[:, 1 : centers + 1]
    first["place"], first["weight"], first["worth"] = np.arange(1, centers + 1), weight, worth
    counts = routes.stops[:, :, 0]
    lists = routes.stops[:, :, : counts.max() + 1]
    places = np.zeros((*counts.shape, counts.max() + 2), np.int64)
    places[:, :, 1:-1] = lists[:, :, 1:] * occupied(lists)
    indices = (places + drops.shape[1] * np.arange(days)[:, None, None]) * (places > 0)
    if drops.shape[1] > centers + 1:
        loads = np.zeros(places.shape)
        loads[places > 0] = routes.loads
        for day, limits in enumerate(context.fleet.sites["visits"] * np.append(False, splits)):
            _split_orders(
                context, drops[day], day * drops.shape[1], limits, places[day], loads[day], indices[day]
            )
    stops = np.asarray(routing.stops).reshape(*counts.shape, -1)[:, :, : places.shape[2]]
    stops["place"], stops["drop"] = places, indices
    routing.tours["length"] = np.where(counts, counts + 2, 1).ravel()


def _split_orders(
    context: Context, drops: np.ndarray, first: int, limits: Ints, places: Ints, loads: Floats, indices: Ints
) -> None:
    """Make a drop of each visit of one day. What these do not bring is further truckloads."""
    free = len(limits)
    for place in np.flatnonzero(limits > 1):
        where, weight, worth = np.nonzero(places == place), drops["weight"][place], drops["worth"][place]
        sizes = _parts(context, loads[where].tolist(), weight, limits[place])
        own = np.array([place, *range(free, free + len(sizes) - 1)])
        free += len(sizes) - 1
        drops["place"][own], drops["weight"][own] = place, sizes
        drops["worth"][own] = worth * np.array(sizes) / max(sum(sizes), 1e-300)
        drops["sibling"][own[:-1]] = first + own[1:]
        indices[where] = first + own[: len(where[0])]


def _parts(context: Context, sizes: list[float], total: float, most: int) -> list[float]:
    capacity, rng = context.instance.vehicles.max_load, context.rng
    truckload = capacity.max() if rng.random() < 0.5 else capacity[int(rng.random() * len(capacity))]
    if sum(sizes) > total:
        sizes = [size * total / sum(sizes) for size in sizes]
    while len(sizes) < most and (not sizes or total - sum(sizes) > 1e-9 * total):
        sizes.append(min(total - sum(sizes), truckload))
    sizes[-1] = max(sizes[-1] + total - sum(sizes), 0.0)
    if len(sizes) < most and total > 0 and rng.random() < context.settings.router.new_split:
        largest = sizes.index(max(sizes))
        sizes.append(sizes[largest] * rng.uniform(0.1, 0.5))
        sizes[largest] -= sizes[-1]
    return sizes


def load_schedules(
    context: Context, schedules: Schedules, book: OrderBook, ends: Floats, supply: SupplyCosts, worth: Floats
) -> None:
    """The `flexible` centers may get the book's orders on any day. They now reach those `ends`."""
    serving, missed = _order_costs(context, book, supply.prices, worth)
    schedules.serving[1:, :, 1:] = serving.cumsum(axis=0).T
    table, days = np.asarray(schedules.orders)[1:], np.arange(len(ends))[:, None]
    table["load"], table["missed"][:, 1:] = book.before.T, missed.cumsum(axis=0).T
    reach = np.minimum(np.minimum(book.levels(book.reach), book.last_day), days + book.span)
    farthest = np.maximum.accumulate(reach)
    table["reach"][:, :-1], table["most_ahead"][:, :-1] = reach.T, np.ceil(farthest - days - 1).T
    table["level"][:, :-1] = np.minimum(book.levels(ends), np.maximum(farthest, days)).T
    schedules.goods[1:] = book.orders.transpose(1, 0, 2)
    flexible = schedules.centers["flexible"][1:]
    later = book.orders[:, flexible].sum(axis=1)
    later = later[::-1].cumsum(axis=0)[::-1] - later
    binds = np.nonzero((supply.surcharges > 0) & (supply.limits < later[:, None]))
    limits = np.asarray(schedules.limits)[: len(binds[0])]
    limits["room"], limits["surcharge"], limits["product"] = (
        np.maximum(supply.limits[binds], 0),
        supply.surcharges[binds],
        binds[2],
    )
    schedules.first_limit[:] = np.searchsorted(binds[0], np.arange(len(ends) + 1))


def _order_costs(context: Context, book: OrderBook, prices: Floats, worth: Floats) -> tuple[Floats, Floats]:
    """By nights held, day of delivery and center; and if missed. Both are above the order's cheapest way."""
    orders, days = book.orders, len(book.orders)
    missed = np.einsum("dcp,dcp->dc", orders, worth)
    serving, cheapest = np.zeros((book.span, *missed.shape)), missed.copy()
    for nights in range(book.span):
        unit_cost = (
            np.minimum(prices[: days - nights], worth[nights:])
            + nights * context.instance.centers.holding_cost
        )
        serving[nights, : days - nights] = cost = np.einsum("dcp,dcp->dc", orders[nights:], unit_cost)
        np.minimum(cheapest[nights:], cost, out=cheapest[nights:])
    for nights in range(book.span):
        serving[nights, : days - nights] -= cheapest[nights:]
    return serving, missed - cheapest


def routes_of(context: Context, routing: Routing, routes: Routes, days: Ints, is_current: bool) -> Routes:
    """`routes`, with the router's current or best ones on these days."""
    stops, vehicles = routes.stops.copy(), routes.stops.shape[1]
    lengths = routing.tours["length" if is_current else "best_length"]
    counts = np.maximum(lengths.reshape(-1, vehicles)[days] - 2, 0)
    width = 1 + max(counts.max(), stops[:, :, 0].max())
    lists, loads = stops[:, :, :width], np.zeros((*stops.shape[:2], width))
    loads[:, :, 1:][occupied(lists) & (lists[:, :, 1:] > 0)] = routes.loads
    saved = (np.asarray(routing.stops)["drop"] if is_current else routing.saved[BEST])[:, 1:width]
    saved = saved.reshape(*stops.shape[:2], -1)[days]
    lists[days, :, 0], lists[days, :, 1:] = counts, routing.drops["place"][saved]
    loads[days, :, 1:] = routing.drops["weight" if is_current else "best_weight"][saved]
    if context.fleet.sites["visits"].max() > 1:
        ordered = np.sort(lists[:, :, 1:] * occupied(lists), axis=2)
        for tour in np.argwhere(((np.diff(ordered) == 0) & (ordered[:, :, 1:] > 0)).any(axis=2)):
            _merge_parts(lists[*tour], loads[*tour])
    return Routes(stops, loads[:, :, 1:][occupied(lists) & (lists[:, :, 1:] > 0)])


def _merge_parts(route: Ints, loads: Floats) -> None:
    """Two parts of an order on one trip are one stop."""
    size, on_trip = 0, dict[int, int]()
    for place, load in zip(route[1 : route[0] + 1].tolist(), loads[1:].tolist(), strict=False):
        if place in on_trip:
            loads[on_trip[place]] += load
        else:
            size += 1
            route[size], loads[size] = place, load
            on_trip = on_trip | {place: size} if place else {}
    route[0] = size
