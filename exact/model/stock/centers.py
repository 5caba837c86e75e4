"""What each center receives, and which orders that fills.

An early delivery is assigned to the days that it serves, which is the facility-location form of lot
sizing. The assignment may hold goods back while an order is short. That relaxes the rule, but a center
that fills its orders oldest first from the same deliveries is short of no more and holds no more.
"""

from collections import defaultdict

import numpy as np
from pyomo.core import quicksum

from dairy import Instance
from exact.core.preprocessing import Preprocessed, indices
from exact.model.parts import Constraints, Model, Rows, continuous, grouped

constraints = Constraints()


def add_centers(model: Model, data: Preprocessed) -> None:
    """Add `deliver`, `fill` by day delivered and day ordered, `short`, and the costs at the centers."""
    instance, centers, deliveries = data.instance, data.instance.centers, indices(data.orders > 0)
    in_reach = (data.orders > 0) & (instance.net_demand > 0)
    for _, *order in data.max_fill:
        in_reach[*order] = True
    model.deliver = continuous("day center product", deliveries, data.orders.__getitem__)
    model.fill = continuous("day day center product", data.max_fill, data.max_fill.__getitem__)
    # A variable of its own: as a constant less a reward for delivering, a dear shortage would swamp the rest.
    model.short = continuous("day center product", indices(in_reach))
    constraints.impose(model, data)
    unavoidable = np.where(in_reach, 0, instance.net_demand) * centers.shortage_cost
    model.cost.expr += (
        float(unavoidable.sum() + (instance.opening_stock_left * centers.holding_cost).sum())
        + quicksum(centers.shortage_cost[at[1:]] * short for at, short in model.short.items())
        + quicksum(centers.holding_cost[at[2:]] * (at[1] - at[0]) * fill for at, fill in model.fill.items())
    )


@constraints.over("day center product")
def order_is_filled_or_short(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """What fills an order, plus its shortage, is the net demand."""
    fills = grouped(model.fill, lambda _, *order: order)
    for at, short in model.short.items():
        filled = quicksum(fills[at]) if instance.centers.early_days[at[1]] else model.deliver[at]
        yield at, filled + short == instance.net_demand[at]


@constraints.over("day center product")
def delivery_is_used_up(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """All of an early delivery fills orders within `early_days`."""
    for at, fills in grouped(model.fill, lambda day, _, center, product: (day, center, product)).items():
        yield at, quicksum(fills) == model.deliver[at]


@constraints.over("day center")
def center_storage_capacity(model: Model, instance: Instance, data: Preprocessed) -> Rows:
    """The load that waits for a later order fits beside what is left of the opening stock."""
    held = defaultdict(list)
    for (day, ordered, center, product), fill in model.fill.items():
        for night in range(day, ordered):
            held[night, center].append(instance.products.load_per_unit[product] * fill)
    for at, loads in held.items():
        if np.isfinite(data.center_room[at]):
            yield at, quicksum(loads) <= data.center_room[at]
