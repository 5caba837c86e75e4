"""The corner from which hypervolumes are measured. No solver has a part in it, so all runs share it."""

from collections.abc import Iterable

import numpy as np

from dairy.evaluation.checker import check
from dairy.instance import QUANTITIES, Floats, Instance, Weights
from dairy.instance.folding import COST_FIELD
from dairy.plan import Plan

_MARGIN = 1.1


def reference_point(instance: Instance, objectives: Iterable[str]) -> tuple[float, ...]:
    """A value of each objective that every sensible plan is below.

    The cost is that of the idle plan. An expression has its value in a wasteful plan, which runs every line
    and vehicle every day, keeps all goods for as long as they last, and gives each order a trip of its own.
    If the idle plan is not valid, the wasteful plan's work is added to the cost. All values gain a tenth.

    Args:
        instance: The problem.
        objectives: `cost`, declared expressions or quantities.

    Returns:
        A value above 0 for each.
    """
    idle, wasteful = check(instance, Plan(instance.name, 0.0)), _wasteful(instance)

    def value(weights: Weights) -> float:
        total = 0.0
        for name, weight in weights.items():
            # Along an axis of length 1 the amount is a total, which counts at the largest weight.
            pooled = tuple(at for at, length in enumerate(wasteful[name].shape) if length == 1)
            total += float((weight.max(axis=pooled, keepdims=True) * wasteful[name]).sum())
        return total

    cost = idle.cost
    if not idle.valid:
        cost += value(instance.prices) + value(_costs(instance)) + _transport(instance)
    values = (cost if name == "cost" else value(instance.weights(name)) for name in objectives)
    return tuple(_MARGIN * each or 1.0 for each in values)


def _wasteful(instance: Instance) -> dict[str, Floats]:
    """Each quantity over its axes, or with length 1 on those along which only its total is known."""
    products, centers, fleet, roads = instance.products, instance.centers, instance.vehicles, instance.roads
    demand, running = instance.net_demand, instance.line_deadline > 0
    made = demand.sum(axis=(0, 1)) + products.safety_stock.max(axis=0) + instance.days * products.min_lot
    goods, nights = made.copy(), instance.max_age.clip(0)
    for row in instance.opening_stock:
        goods[instance.position["products"][row.product]] += row.quantity
    visits = demand.any(axis=2) * np.minimum(centers.max_visits, 2)
    trips = np.minimum(fleet.max_trips, instance.size["centers"])
    km, minutes = (legs[0, 1:] + legs[1:, 0] for legs in (roads.km, roads.minutes))
    return {
        "made": made[None, None],
        "lots": running[:, :, None] * (instance.lines.rate > 0) * 1.0,
        "lines": running * 1.0,
        "batches": np.ones(instance.recipes.batch_cost.shape),
        "overtime": (instance.calendar.max_minutes - instance.calendar.regular_minutes).clip(0),
        "stock": (goods * np.minimum(nights, instance.days))[None],
        "waste": goods[None],
        "age": (demand.sum(axis=(0, 1)) * nights)[None],
        "delivered": demand.sum(axis=0, keepdims=True),
        "short": demand,
        "vehicles": (trips > 0) * 1.0,
        "trips": trips,
        "visits": visits.sum(axis=0)[None, None],
        "km": np.array([[(visits @ km).sum()]]),
        "load_km": np.array([[(demand @ products.load_per_unit @ km).sum()]]),
        "duty": np.array([[(visits @ (minutes + centers.service_minutes)).sum()]]),
    }


def _costs(instance: Instance) -> Weights:
    """The instance's own costs of work at the plant and of vehicles, as weights."""
    costs = {}
    for name in ("made", "lines", "batches", "overtime", "stock", "vehicles", "duty"):
        shape = [instance.size[axis] for axis in QUANTITIES[name].axes]
        field = instance.line_day_cost if name == "lines" else instance.array(COST_FIELD[name])
        costs[name] = np.broadcast_to(field, shape)
    return costs


def _transport(instance: Instance) -> float:
    """A round trip to every center on every day, at the dearest vehicle's costs."""
    trip, haul = instance.networks.trip, instance.networks.haul
    loads = (instance.net_demand @ instance.products.load_per_unit).sum(axis=0)
    empty = (trip[:, 0, 1:] + trip[:, 1:, 0]).max(axis=0).sum()
    return float(instance.days * empty + haul[:, 0, 1:].max(axis=0) @ loads)
