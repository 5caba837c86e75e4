"""What differs between two plans, as a planner would tell the floor and the drivers."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass

from dairy.io.labels import amount_text
from dairy.plan import Plan

Facts = dict[tuple[int, str], str]


@dataclass(frozen=True)
class Change:
    """One running order, lot, route or delivery that differs. What a plan lacks is `none`."""

    day: int
    subject: str
    before: str
    after: str


def changes(before: Plan, after: Plan, days: Container[int] | None = None) -> tuple[Change, ...]:
    """Compare two plans whose days have the same numbers.

    Args:
        before: The earlier plan.
        after: The new plan.
        days: The days that both plans cover; by default, all.

    Returns:
        Each running order, lot, route and delivery that differs, by day.
    """
    return differences(facts(before), facts(after), days)


def differences(old: Facts, new: Facts, days: Container[int] | None = None) -> tuple[Change, ...]:
    """As `changes`, for a caller that compares one plan with many."""
    keys = [key for key in new | old if old.get(key) != new.get(key) and (days is None or key[0] in days)]
    return tuple(
        Change(*key, old.get(key, "none"), new.get(key, "none"))
        for key in sorted(keys, key=lambda key: key[0])
    )


def facts(plan: Plan) -> Facts:
    """What a plan says, by day and subject. A truck's trips, and a center's visits, are parted by `|`."""
    running: dict[tuple[int, str], list[str]] = defaultdict(list)
    for lot in plan.lots:
        running[lot.day, f"Running order of {lot.line}"].append(lot.product)
        running[lot.day, f"Lot of {lot.product} on {lot.line}"].append(amount_text(lot.quantity))
    trips: dict[tuple[int, str], list[str]] = defaultdict(list)
    for route in sorted(plan.routes, key=lambda route: route.vehicle):
        trips[route.day, f"Route of {route.vehicle}"].append(" > ".join(stop.center for stop in route.stops))
        for stop in route.stops:
            for product, quantity in stop.deliveries.items():
                if (amount := amount_text(quantity)) != "0":
                    trips[route.day, f"Delivery of {product} to {stop.center}"].append(amount)
    return {
        key: separator.join(parts)
        for separator, found in ((" > ", running), (" | ", trips))
        for key, parts in found.items()
    }
