"""The objective. Most of an instance's costs are prices on the quantities, just as a user's own are."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pyomo.core import quicksum

from dairy import Instance
from dairy.instance import QUANTITIES, Weights
from exact.core.preprocessing import Preprocessed
from exact.core.user_rules import Stage
from exact.model.parts import Model
from exact.model.sums.quantities import daily_sums


def add_costs(model: Model, data: Preprocessed, stage: Stage) -> None:
    """Add the costs on the variables of one stage. None is negative, so each stage relaxes the next."""
    for prices in (_own_prices(data.instance), data.instance.prices):
        model.cost.expr += quicksum(daily_sums(model, data, prices, stage))
    model.cost.expr += quicksum(_OTHER_COSTS[stage](model, data))


def _own_prices(instance: Instance) -> Weights:
    prices = {
        "made": instance.products.unit_cost,
        "lines": instance.line_day_cost,
        "batches": instance.recipes.batch_cost,
        "overtime": instance.calendar.overtime_cost,
        "stock": instance.products.holding_cost,
        "waste": instance.products.waste_cost,
        "short": instance.centers.shortage_cost,
        "vehicles": instance.vehicles.fixed_cost,
        "duty": instance.vehicles.minute_cost,
    }
    return {
        quantity: np.broadcast_to(each, [instance.size[axis] for axis in QUANTITIES[quantity].axes])
        for quantity, each in prices.items()
    }


def _safety_center_holding_and_excess(model: Model, data: Preprocessed) -> Iterator[Any]:
    instance, holding = data.instance, data.instance.centers.holding_cost
    for (_, product), lacking in model.below_safety.items():
        yield instance.products.safety_cost[product] * lacking
    yield float((instance.opening_stock_left * holding).sum())
    for (day, ordered, center, product), fill in model.fill.items():
        yield holding[center, product] * (ordered - day) * fill
    for (_, number), excess in model.excess.items():
        constraint = instance.constraints[number]
        yield constraint.excess_cost * data.user_rules.sums[constraint.expression].size * excess


def _changeovers(model: Model, data: Preprocessed) -> Iterator[Any]:
    return (data.instance.lines.changeover_cost[at] * follows for at, follows in model.family_follows.items())


def _transport(model: Model, data: Preprocessed) -> Iterator[Any]:
    networks = data.instance.networks
    for costs, variable in ((networks.trip, model.arc), (networks.haul, model.on_board)):
        for (_, trip, *leg), entry in variable.items():
            yield costs[networks.of_vehicle[trip % len(networks.of_vehicle)], *leg] * entry


_OTHER_COSTS = {
    Stage.SUPPLY: _safety_center_holding_and_excess,
    Stage.LINES: _changeovers,
    Stage.ROAD: _transport,
}
"""The costs that are no price on a quantity."""
