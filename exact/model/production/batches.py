"""Each day's output and its batches, whatever the lines."""

from typing import Any

import numpy as np
from pyomo.core import quicksum

from dairy import Instance
from exact.core.preprocessing import Index, Preprocessed, indices
from exact.model.parts import Constraints, Model, Rows, binary, continuous, grouped

constraints = Constraints()


def add_batches(model: Model, data: Preprocessed) -> None:
    """Add `output`, the binary `batch_runs`, and the costs of production and of batches."""
    instance, lots = data.instance, np.maximum(data.lot_limit, 0)
    most = lots.sum(axis=1) if instance.split_lots and instance.split_families else lots.max(axis=1)
    model.output = continuous("day product", indices(data.can_make), most.__getitem__)
    model.batch_runs = binary("day recipe", sorted(_outputs_by_batch(model, instance)))
    constraints.impose(model, data)
    model.cost.expr += quicksum(
        instance.products.unit_cost[at[1]] * output for at, output in model.output.items()
    )
    model.cost.expr += quicksum(
        instance.recipes.batch_cost[at] * runs for at, runs in model.batch_runs.items()
    )


def _outputs_by_batch(model: Model, instance: Instance) -> dict[Index, list[Any]]:
    return grouped(model.output, lambda day, product: (day, int(instance.recipe_of_product[product])))


@constraints.over("day recipe")
def min_batch(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A recipe that runs makes at least its minimum batch."""
    for at, outputs in _outputs_by_batch(model, instance).items():
        yield at, quicksum(outputs) >= instance.recipes.min_batch[at] * model.batch_runs[at]


@constraints.over("day recipe")
def max_batch(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A recipe makes at most its maximum batch, and nothing unless it runs."""
    for at, outputs in _outputs_by_batch(model, instance).items():
        most = min(
            instance.recipes.max_batch[at],
            instance.calendar.plant_capacity[at[0]],
            sum(each.ub for each in outputs),
        )
        yield at, quicksum(outputs) <= most * model.batch_runs[at]


@constraints.over("day")
def plant_capacity(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A day's output is within the plant's capacity."""
    for at, outputs in grouped(model.output, lambda day, _: (day,)).items():
        if instance.calendar.plant_capacity[at] < sum(each.ub for each in outputs):
            yield at, quicksum(outputs) <= instance.calendar.plant_capacity[at]
