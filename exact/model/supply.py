"""Each day's output, whatever the lines."""

from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Objective, quicksum

from dairy import Instance
from exact.core.preprocessing import Index, Scope, indices
from exact.model import stock
from exact.model.parts import Model, Rows, Rules, amount, grouped, switch

rules = Rules()


def build_supply(scope: Scope) -> Model:
    model, instance, makeable = ConcreteModel(name="plan"), scope.instance, indices(scope.can_make)
    lots = np.maximum(scope.lot_limit, 0)
    most = lots.sum(axis=1) if instance.split_lots and instance.split_families else lots.max(axis=1)
    model.output = amount("day product", makeable, most.__getitem__)
    model.batch_runs = switch("day recipe", sorted(_outputs_by_batch(model, instance)))
    rules.impose(model, scope)
    stock.declare(model, scope)
    stock.rules.impose(model, scope)
    model.cost = Objective(
        expr=quicksum(instance.products.unit_cost[at[1]] * output for at, output in model.output.items())
        + quicksum(instance.recipes.batch_cost[at] * runs for at, runs in model.batch_runs.items())
        + stock.cost(model, instance)
    )
    return model


def _outputs_by_batch(model: Model, instance: Instance) -> dict[Index, list[Any]]:
    return grouped(model.output, lambda day, product: (day, int(instance.recipe_of_product[product])))


@rules.over("day recipe")
def min_batch(model: Model, instance: Instance, _: Scope) -> Rows:
    for at, outputs in _outputs_by_batch(model, instance).items():
        yield at, quicksum(outputs) >= instance.recipes.min_batch[at] * model.batch_runs[at]


@rules.over("day recipe")
def max_batch(model: Model, instance: Instance, _: Scope) -> Rows:
    for at, outputs in _outputs_by_batch(model, instance).items():
        most = min(
            instance.recipes.max_batch[at],
            instance.calendar.plant_capacity[at[0]],
            sum(each.ub for each in outputs),
        )
        yield at, quicksum(outputs) <= most * model.batch_runs[at]


@rules.over("day")
def plant_capacity(model: Model, instance: Instance, _: Scope) -> Rows:
    for at, outputs in grouped(model.output, lambda day, _: (day,)).items():
        if instance.calendar.plant_capacity[at] < sum(each.ub for each in outputs):
            yield at, quicksum(outputs) <= instance.calendar.plant_capacity[at]
