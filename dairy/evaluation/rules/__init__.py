"""The rules of the problem. Each is a function, named for the rule, that yields one message per breach.

They import the outcome of a plan, and know nothing of costs or solvers.
"""

from collections.abc import Callable

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.rules import distribution, production, stock
from dairy.evaluation.rules.breaches import TOLERANCE, Breaches

__all__ = ["RULES", "TOLERANCE"]

RULES: tuple[Callable[[Outcome], Breaches], ...] = (
    production.line_makes_product,
    production.lot_size,
    production.one_lot_per_line,
    production.product_on_one_line,
    production.family_on_one_line,
    production.family_runs_once,
    production.line_hours,
    production.batch_size,
    production.plant_capacity,
    stock.freshness,
    stock.in_stock,
    stock.rounding_adds_up,
    stock.shipments_match_deliveries,
    stock.storage_capacity,
    distribution.one_route_per_vehicle,
    distribution.trips_per_vehicle,
    distribution.route_has_stops,
    distribution.vehicle_load,
    distribution.vehicle_access,
    distribution.one_visit_per_center,
    distribution.visits_per_center,
    distribution.one_stop_per_trip,
    distribution.time_window,
    distribution.back_in_time,
    distribution.duty_limit,
    stock.delivery_within_demand,
    stock.center_freshness,
    stock.center_storage,
)
