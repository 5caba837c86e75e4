"""What the rules share: the tolerance, and the words for a value outside its range."""

from collections.abc import Iterator

from dairy.instance import TOLERANCE
from dairy.plan import Route

__all__ = ["TOLERANCE", "Breaches", "outside", "route_place"]

Breaches = Iterator[str]


def outside(value: float, least: float, most: float) -> str:
    """How `value` misses its range; empty if it does not."""
    if value < least - TOLERANCE:
        return f"{value:.10g} is below the minimum of {least:.10g}"
    if not value <= most + TOLERANCE:
        return f"{value:.10g} is above the maximum of {most:.10g}"
    return ""


def route_place(route: Route) -> str:
    return f"day {route.day}, vehicle {route.vehicle}"
