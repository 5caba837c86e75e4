"""What differs between two plans, as a planner would tell the floor and the drivers."""

from collections import defaultdict
from dataclasses import dataclass

from dairy.io.labels import amount_text
from dairy.plan import Plan


@dataclass(frozen=True)
class Change:
    day: int
    subject: str
    before: str
    after: str


def changes(before: Plan, after: Plan) -> tuple[Change, ...]:
    """Each running order, lot, route and delivery that differs, by day."""
    old, new = _facts(before), _facts(after)
    return tuple(
        Change(*key, old.get(key, "none"), new.get(key, "none"))
        for key in sorted(new | old, key=lambda key: key[0])
        if old.get(key) != new.get(key)
    )


def _facts(plan: Plan) -> dict[tuple[int, str], str]:
    facts: dict[tuple[int, str], list[str]] = defaultdict(list)
    for lot in plan.lots:
        facts[lot.day, f"Running order of {lot.line}"].append(lot.product)
        facts[lot.day, f"Lot of {lot.product} on {lot.line}"].append(amount_text(lot.quantity))
    for route in plan.routes:
        for stop in route.stops:
            facts[route.day, f"Route of {route.vehicle}"].append(stop.center)
            for product, quantity in stop.deliveries.items():
                if quantity > 0:
                    facts[route.day, f"Delivery of {product} to {stop.center}"].append(amount_text(quantity))
    return {key: " > ".join(parts) for key, parts in facts.items()}
