"""What each center receives, and which orders that fills.

An early delivery is assigned to the days that it serves, which is the facility-location form of lot
sizing. The assignment may hold goods back while an order is short. That relaxes the rule, but a center
that fills its orders oldest first from the same deliveries is short of no more and holds no more.
Holding back pays only if a user's rule weighs a later shortage more, and `runs_out` then forbids it.
"""

from collections import defaultdict
from typing import Any

import numpy as np
from pyomo.core import quicksum

from dairy import Instance, Rule
from exact.core.preprocessing import Index, Preprocessed, indices
from exact.model.parts import Constraints, Model, Rows, binary, continuous, grouped

constraints = Constraints()


def add_centers(model: Model, data: Preprocessed) -> None:
    """Add `deliver`, `fill` by day delivered and day ordered, `short`, and the binary `runs_out`."""
    model.deliver = continuous("day center product", indices(data.orders > 0), data.orders.__getitem__)
    model.fill = continuous("day day center product", data.max_fill, data.max_fill.__getitem__)
    # A variable of its own: as a constant less a reward for delivering, a dear shortage would swamp the rest.
    model.short = continuous("day center product", indices(data.within_reach))
    may_hold_back = data.keep_every_plan or Rule.HOLDING_BACK in data.rules
    held = _held_overnight(model) if may_hold_back else {}
    model.runs_out = binary("day center product", [at for at in held if at in model.short])
    constraints.impose(model, data)


def _held_overnight(model: Model) -> dict[Index, list[Any]]:
    """By night, center and product: the goods that wait for a later order."""
    held: dict[Index, list[Any]] = defaultdict(list)
    for (day, ordered, center, product), fill in model.fill.items():
        for night in range(day, ordered):
            held[night, center, product].append(fill)
    return held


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
    held: dict[Index, list[Any]] = defaultdict(list)
    for (night, center, product), fills in _held_overnight(model).items():
        held[night, center] += [instance.products.load_per_unit[product] * fill for fill in fills]
    for at, loads in held.items():
        if np.isfinite(data.center_room[at]):
            yield at, quicksum(loads) <= data.center_room[at]


@constraints.over("day center product")
def short_only_if_run_out(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """An order is short only if the center runs out of the product that day."""
    for at, runs_out in model.runs_out.items():
        yield at, model.short[at] <= instance.net_demand[at] * runs_out


@constraints.over("day center product")
def nothing_held_if_run_out(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """A center that has run out keeps nothing for a later order."""
    held = _held_overnight(model) if model.runs_out else {}
    for at, runs_out in model.runs_out.items():
        yield at, quicksum(held[at]) <= sum(fill.ub for fill in held[at]) * (1 - runs_out)
