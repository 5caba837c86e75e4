"""Putting what really happened in the place of a plan's figures."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dairy.errors import InputError
from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.stock import arrivals, delivered, stock_by_age
from dairy.instance import TOLERANCE, Floats, Instance, OpeningStock
from dairy.io.labels import amount_text, day_text
from dairy.plan import Lot, Plan, Route, Stop
from dairy.replanning.entries import Entry

Delivery = tuple[int, str, str]
"""A day, a center and a product."""


class Remark(NamedTuple):
    """What the planner should know of how the past was settled. A doubt asks for a look at the data."""

    place: str
    text: str
    is_doubt: bool = False


def require_complete(actuals: Iterable[Entry]) -> None:
    """Raise InputError for each row that is not a lot, a delivery or a count."""
    problems = [
        f"{row.place}: expected a product and a quantity, with a line for what was made, a center for what "
        "was delivered, or neither for the stock that was counted"
        for row in actuals
        if row.product is None or row.quantity is None or (row.line and row.center)
    ]
    if problems:
        raise InputError(*problems)


def merged(first: Sequence[Entry], second: Iterable[Entry]) -> list[Entry]:
    """The actuals of two sources from day 1 on. Where both report a lot, the first holds."""
    given = totals(first, "line")
    rows = (*first, *(row for row in second if (row.day, row.line, row.product) not in given))
    return [row for row in rows if row.day >= 1]


def totals(actuals: Iterable[Entry], key: str) -> dict[tuple[int, str, str], float]:
    """The quantities by day, `line` or `center`, and product. Rows with the same keys add up."""
    sums: dict[tuple[int, str, str], float] = defaultdict(float)
    for row in actuals:
        if (name := getattr(row, key)) and row.product:
            sums[row.day, name, row.product] += row.quantity or 0.0
    return dict(sums)


def with_lots_made(plan: Plan, made: dict[tuple[int, str, str], float]) -> Plan:
    """A lot that was not planned runs last on its line, and one of 0 did not run."""
    planned = {(lot.day, lot.line, lot.product) for lot in plan.lots}
    lots = [
        replace(lot, quantity=made.get(key, lot.quantity))
        for lot in plan.lots
        if made.get(key := (lot.day, lot.line, lot.product)) != 0
    ]
    lots += [Lot(*key, quantity) for key, quantity in made.items() if quantity and key not in planned]
    return replace(plan, lots=tuple(lots))


def with_deliveries_made(instance: Instance, plan: Plan, deliveries: dict[Delivery, float]) -> Plan:
    """A center that no truck was to visit becomes the last stop of the trip that ends nearest to it."""
    routes, visited = (
        list(plan.routes),
        {(each.day, stop.center) for each in plan.routes for stop in each.stops},
    )
    for (day, center, _), quantity in deliveries.items():
        if quantity and (day, center) not in visited:
            _add_stop(instance, routes, day, center)
            visited.add((day, center))
    plan = replace(plan, routes=tuple(routes))
    planned, at = delivered(instance, plan), instance.position
    return _with_more(
        plan,
        {
            (day, center, product): quantity
            - planned.item(day - 1, at["centers"][center], at["products"][product])
            for (day, center, product), quantity in deliveries.items()
        },
    )


def _add_stop(instance: Instance, routes: list[Route], day: int, center: str) -> None:
    position, serves = instance.position, instance.vehicles.serves[:, instance.position["centers"][center]]

    def rank(at: int) -> tuple[bool, float]:
        vehicle = position["vehicles"][routes[at].vehicle]
        leg = [position["centers"][name] for name in (routes[at].stops[-1].center, center)]
        return not serves[vehicle], instance.trip_prices(vehicle, leg)[0] - instance.trip_prices(
            vehicle, leg[:1]
        )[0]

    if trips := [at for at, route in enumerate(routes) if route.day == day and route.stops]:
        host = min(trips, key=rank)
        routes[host] = replace(routes[host], stops=(*routes[host].stops, Stop(center, {})))
    else:
        vehicle = np.argmax(2 * serves + (instance.vehicles.max_trips[day - 1] > 0))
        routes.append(Route(day, instance.vehicles.name[vehicle], (Stop(center, {}),)))


def _with_more(plan: Plan, more: dict[Delivery, float]) -> Plan:
    """The plan with these amounts added to its deliveries, or taken from them, at the last visits first."""
    due: dict[tuple[int, str], dict[str, float]] = defaultdict(dict)
    for (day, center, product), quantity in more.items():
        due[day, center][product] = quantity

    def changed(day: int, stop: Stop) -> Stop:
        left, own = dict(stop.deliveries), due.get((day, stop.center), {})
        for product, quantity in own.items():
            before = left.get(product, 0.0)
            left[product] = max(before + quantity, 0.0)
            own[product] -= left[product] - before
        return Stop(stop.center, {key: units for key, units in left.items() if units > 1e-9}) if own else stop

    routes = [
        replace(each, stops=tuple(changed(each.day, stop) for stop in each.stops))
        for each in plan.routes[::-1]
    ]
    return replace(plan, routes=tuple(routes[::-1]))


def within_stock(instance: Instance, plan: Plan, reported: Collection[Delivery]) -> tuple[Plan, list[Remark]]:
    """The plan with its deliveries cut to the goods that there were, and with shipments that cover them.

    The last stops of a day go short first, and the deliveries that were `reported` last of all.
    """
    picked = ship_oldest_first(instance, plan)
    missing, cuts, remarks = _unshipped(instance, picked), defaultdict[Delivery, float](float), []
    for day, product in np.argwhere(missing > TOLERANCE).tolist():
        name, lacking = instance.products.name[product], missing.item(day, product)
        drops = [
            ((day + 1, stop.center, name), stop.deliveries[name])
            for route in reversed(plan.routes)
            if route.day == day + 1
            for stop in reversed(route.stops)
            if name in stop.deliveries
        ]
        centers: dict[str, None] = {}
        for key, quantity in sorted(drops, key=lambda drop: drop[0] in reported):
            if (cut := min(quantity, lacking)) > 1e-9:
                cuts[key], lacking, centers[key[1]] = cuts[key] - cut, lacking - cut, None
        text = (
            f"the trucks were to take {amount_text(missing.item(day, product))} more of {name} than was in "
            f"stock, so the deliveries to {', '.join(centers)} are cut. If others went short, say so in "
            "actuals"
        )
        remarks.append(Remark(day_text(instance, day + 1), text, True))
    cut_plan = ship_oldest_first(instance, _with_more(plan, cuts)) if cuts else picked
    return _as_picked(instance, cut_plan, replace(cut_plan, shipments=plan.shipments)), remarks


def _unshipped(instance: Instance, plan: Plan) -> Floats:
    """`[days, products]`: the deliveries less the shipments."""
    excess = delivered(instance, plan).sum(axis=1)
    for row in plan.shipments:
        excess[row.day - 1, instance.position["products"][row.product]] -= row.quantity
    return np.asarray(excess)


def _as_picked(instance: Instance, oldest_first: Plan, planned: Plan) -> Plan:
    """The planned shipments of each product for which they still add up, and otherwise the oldest goods."""
    wrong = np.abs(_unshipped(instance, planned)).max(axis=0) > TOLERANCE
    repicked = {instance.products.name[at] for at in np.flatnonzero(wrong)}
    left = defaultdict(float, arrivals(instance, planned))
    for row in planned.shipments:
        left[row.product, row.made_day] -= row.quantity
        ages = instance.shippable_ages(instance.position["products"][row.product])
        if left[row.product, row.made_day] < -TOLERANCE or row.day - row.made_day not in ages:
            repicked.add(row.product)
    kept = [row for row in planned.shipments if row.product not in repicked]
    return replace(
        planned, shipments=(*kept, *(row for row in oldest_first.shipments if row.product in repicked))
    )


def with_counts(
    instance: Instance, plan: Plan, counts: Sequence[Entry]
) -> tuple[Instance, Plan, list[Remark]]:
    """Make one evening's stock what was counted, for the products that were.

    The difference is booked to the lots or the opening stock that the goods came from, so that all still adds
    up: a loss to the oldest goods, and a gain to the newest.
    """
    day, ledger, remarks = counts[0].day, stock_by_age(instance, plan), []
    for product in dict.fromkeys(row.product or "" for row in counts):
        rows = [row for row in counts if row.product == product]
        kept = {row.made_day: row.kept for row in ledger if (row.day, row.product) == (day, product)}
        counted, computed = sum(row.quantity or 0.0 for row in rows), sum(kept.values())
        if abs(gain := counted - computed) <= TOLERANCE:
            continue
        if gain > 0:
            made_day = max([0, *(lot.day for lot in plan.lots if lot.product == product and lot.day <= day)])
            if day - made_day >= instance.max_age[instance.position["products"][product]]:
                raise InputError(
                    f"{rows[0].place}: no {product} was made recently enough to be in stock; add its lot to "
                    "actuals"
                )
            instance, plan = _booked(instance, plan, product, made_day, gain)
        for made_day, units in kept.items():
            if (loss := min(units, -gain)) > 0:
                instance, plan = _booked(instance, plan, product, made_day, -loss)
                gain += loss
        text = (
            f"{amount_text(counted)} of {product} were counted, where the plan left {amount_text(computed)}. "
            "The count holds, and the difference is booked to the lots or the opening stock that it concerns"
        )
        remarks.append(Remark(rows[0].place, text))
    return instance, plan, remarks


def _booked(
    instance: Instance, plan: Plan, product: str, made_day: int, more: float
) -> tuple[Instance, Plan]:
    if made_day < 1:
        goods = defaultdict(float, arrivals(instance, Plan("", 0.0)))
        goods[product, made_day] += more
        stock = tuple(OpeningStock(*key, units) for key, units in goods.items() if units > 1e-9)
        return replace(instance, opening_stock=stock), plan
    share = 1 + more / (arrivals(instance, plan)[product, made_day] or np.inf)
    own = [at for at, lot in enumerate(plan.lots) if (lot.day, lot.product) == (made_day, product)]
    sizes = {at: plan.lots[at].quantity * share for at in own[:-1]}
    sizes[own[-1]] = sum(plan.lots[at].quantity for at in own) + more - sum(sizes.values())
    lots = (replace(lot, quantity=max(sizes.get(at, lot.quantity), 0.0)) for at, lot in enumerate(plan.lots))
    return instance, replace(plan, lots=tuple(lots))
