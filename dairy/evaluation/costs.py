"""The price of a plan, by component."""

import math
from dataclasses import asdict, dataclass

from dairy.evaluation.outcome import Outcome
from dairy.instance import Instance
from dairy.plan import Route


@dataclass(frozen=True)
class Costs:
    production: float
    holding: float
    waste: float
    batch: float
    changeover: float
    overtime: float
    line: float
    vehicle: float
    transport: float
    shortage: float

    @property
    def total(self) -> float:
        return math.fsum(self.as_dict().values())

    def as_dict(self) -> dict[str, float]:
        return asdict(self)


def price(outcome: Outcome) -> Costs:
    instance, routes = outcome.instance, outcome.plan.routes
    vehicles = instance.position["vehicles"]
    return Costs(
        production=float((outcome.produced * instance.products.unit_cost).sum()),
        holding=float((outcome.kept * instance.products.holding_cost).sum()),
        waste=float((outcome.written_off * instance.products.waste_cost).sum()),
        batch=math.fsum(instance.recipes.batch_cost[batch] for batch in outcome.batches),
        changeover=_changeover_cost(outcome),
        overtime=float((outcome.overtime_minutes * instance.calendar.overtime_cost).sum()),
        line=math.fsum(instance.line_day_cost[run] for run in outcome.line_ends),
        vehicle=math.fsum(instance.vehicles.fixed_cost[vehicles[route.vehicle]] for route in routes),
        transport=math.fsum(transport_cost(instance, route) for route in routes),
        shortage=float((outcome.unmet * instance.centers.shortage_cost).sum()),
    )


def _changeover_cost(outcome: Outcome) -> float:
    lines, families = outcome.instance.position["lines"], outcome.instance.position["families"]
    cost = outcome.instance.lines.changeover_cost
    return math.fsum(
        cost[slot.lot.day - 1, lines[slot.lot.line], families[slot.previous_family], families[slot.family]]
        for slot in outcome.slots
        if slot.previous_family is not None and slot.changes_family
    )


def transport_cost(instance: Instance, route: Route) -> float:
    """A route's arc costs: each unit pays the load cost of every arc up to its stop."""
    vehicle = instance.position["vehicles"][route.vehicle]
    trip, haul = instance.vehicles.trip_cost[vehicle], instance.vehicles.load_cost[vehicle]
    here, cost, cost_per_unit = 0, 0.0, 0.0
    for stop in route.stops:
        there = instance.position["centers"][stop.center] + 1
        cost_per_unit += haul[here, there]
        cost += trip[here, there] + cost_per_unit * stop.quantity
        here = there
    return float(cost + trip[here, 0])
