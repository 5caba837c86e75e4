"""Shortage costs that mean "must deliver", brought down to where they do not drown all others in rounding."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats

_MARGIN = 1e4
"""A prohibitive cost outweighs the dearest remedy even for this fraction of a small order."""
_WIDEST_RATIO = 1e3


def working_shortage_costs(instance: Instance) -> Floats:
    """`[centers, products]`. Prohibitive costs keep their order, and their ratios up to a thousand."""
    costs, orders = np.array(instance.centers.shortage_cost), instance.net_demand[instance.net_demand > 0]
    if not orders.size or instance.constraints or instance.prices:  # These could make a remedy dearer.
        return costs
    enough = _MARGIN * _dearest_remedy(instance, min(orders.mean(), 100 * orders.min()))
    if enough == 0 or costs.max() <= enough:
        return costs
    levels = np.unique(costs)
    ordinary = levels[levels <= enough].max(initial=0.0)
    prohibitive = levels[levels > enough]
    lowest = min(prohibitive[0], max(enough, _WIDEST_RATIO * ordinary))
    ratios = np.minimum(prohibitive[1:] / prohibitive[:-1], _WIDEST_RATIO)
    costs[costs > enough] = (lowest * np.cumprod([1.0, *ratios]))[
        np.searchsorted(prohibitive, costs[costs > enough])
    ]
    return costs


def _dearest_remedy(instance: Instance, quantity: float) -> float:
    """Roughly the most that a unit can cost to make and bring, if only `quantity` is wanted."""
    products, vehicles, lines = instance.products, instance.vehicles, instance.lines
    minutes = 2 * instance.roads.minutes.max() + instance.centers.opens_minute.max()
    driving = (
        vehicles.fixed_cost.max() + 2 * instance.networks.trip.max() + vehicles.minute_cost.max() * minutes
    )
    making = instance.line_day_cost.max() + instance.recipes.batch_cost.max() + lines.changeover_cost.max()
    making += (instance.calendar.overtime_cost * np.maximum(instance.line_deadline.max(axis=1), 0)).max()
    keeping = products.holding_cost.sum(axis=0).max() + instance.days * instance.centers.holding_cost.max()
    goods = products.unit_cost.max() + products.waste_cost.max() + products.safety_cost.max() * instance.days
    least = max(
        products.min_lot.max(), instance.recipes.min_batch.max() / products.base_per_unit.min(), quantity
    )
    hauling = 2 * instance.networks.haul.max() * products.load_per_unit.max()
    return float((driving + making + (goods + keeping) * least) / quantity + hauling)
