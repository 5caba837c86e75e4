"""The price of a plan, by component."""

import math
from dataclasses import asdict, dataclass

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.quantities import Tally
from dairy.evaluation.stock import stop_loads
from dairy.instance import Floats, Instance
from dairy.plan import Route


@dataclass(frozen=True)
class Costs:
    """A plan's cost by component.

    Attributes:
        production: The unit cost of all that is made.
        holding: The nights that goods spend in the plant's store.
        waste: The goods that are written off.
        batch: Each recipe and day used.
        changeover: Each change from one family to another.
        overtime: The minutes by which a day's last line ends after regular time.
        line: Each line and day used.
        vehicle: Each vehicle and day on which it goes out.
        transport: The legs driven, and the loads carried over them.
        shortage: The orders that are not filled.
        driver: The minutes of duty.
        safety: The evenings on which stock is below the safety stock.
        center_holding: The nights that goods spend at centers.
        priced: The prices of the user's expressions.
        excess: What the plan is outside the constraints that have an `excess_cost`.
    """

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
    driver: float = 0.0
    safety: float = 0.0
    center_holding: float = 0.0
    priced: float = 0.0
    excess: float = 0.0

    @property
    def total(self) -> float:
        """The sum of the components."""
        return math.fsum(self.as_dict().values())

    def as_dict(self) -> dict[str, float]:
        """The components by name."""
        return asdict(self)


def price(outcome: Outcome, tally: Tally | None = None) -> Costs:
    """The cost of a plan, whether it is valid or not."""
    instance, routes = outcome.instance, outcome.plan.routes
    fleet, tally = instance.vehicles, tally or Tally(outcome)
    on_duty = [(instance.position["vehicles"][duty.vehicle], duty.minutes) for duty in outcome.duties]
    loaded = zip(routes, outcome.stop_loads, strict=True)
    return Costs(
        production=float((outcome.produced * instance.products.unit_cost).sum()),
        holding=float((outcome.kept * instance.products.holding_cost).sum()),
        waste=float((outcome.written_off * instance.products.waste_cost).sum()),
        batch=math.fsum(instance.recipes.batch_cost[batch] for batch in outcome.batches),
        changeover=_changeover_cost(outcome),
        overtime=float((outcome.overtime_minutes * instance.calendar.overtime_cost).sum()),
        line=math.fsum(instance.line_day_cost[run] for run in outcome.line_ends),
        vehicle=math.fsum(fleet.fixed_cost[vehicle] for vehicle, _ in on_duty),
        transport=math.fsum(_transport_cost(instance, route, loads) for route, loads in loaded),
        shortage=float((outcome.unmet * instance.centers.shortage_cost).sum()),
        driver=math.fsum(fleet.minute_cost[vehicle] * minutes for vehicle, minutes in on_duty),
        safety=float((outcome.below_safety * instance.products.safety_cost).sum()),
        center_holding=float((outcome.center_stock.held * instance.centers.holding_cost).sum()),
        priced=math.fsum(each.price * tally.total(each.name) for each in instance.expressions if each.price),
        excess=math.fsum(use.cost for use in tally.uses),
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
    """A route's leg costs: each unit of load pays for every leg up to its stop."""
    return _transport_cost(instance, route, stop_loads(instance, route))


def _transport_cost(instance: Instance, route: Route, loads: Floats) -> float:
    centers = [instance.position["centers"][stop.center] for stop in route.stops]
    empty, haul = instance.trip_prices(instance.position["vehicles"][route.vehicle], centers)
    return empty + float(haul @ loads)
