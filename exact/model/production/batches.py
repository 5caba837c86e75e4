"""Each day's output and its batches, whatever the lines."""

from typing import Any

import numpy as np
from pyomo.core import quicksum

from dairy import Instance
from exact.core.preprocessing import Index, Preprocessed, indices
from exact.model.parts import Constraints, Model, Rows, binary, continuous, grouped

constraints = Constraints()


def add_batches(model: Model, data: Preprocessed) -> None:
    """Add `output` and the binary `batch_runs`."""
    instance, lots = data.instance, np.maximum(data.lot_limit, 0)
    most = lots.sum(axis=1) if instance.split_lots and instance.split_families else lots.max(axis=1)
    model.output = continuous("day product", indices(data.can_make), most.__getitem__)
    model.batch_runs = binary("day recipe", sorted(_outputs_by_batch(model, instance)))
    constraints.impose(model, data)


def _outputs_by_batch(model: Model, instance: Instance) -> dict[Index, list[Any]]:
    return grouped(model.output, lambda day, product: (day, int(instance.recipe_of_product[product])))


def _base(instance: Instance, output: Any) -> float:
    return float(instance.products.base_per_unit[output.index()[1]])


@constraints.over("day recipe")
def min_batch(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A recipe that runs makes at least its minimum batch."""
    for at, outputs in _outputs_by_batch(model, instance).items():
        batch = quicksum(_base(instance, each) * each for each in outputs)
        yield at, batch >= instance.recipes.min_batch[at] * model.batch_runs[at]


@constraints.over("day recipe")
def max_batch(model: Model, instance: Instance, data: Preprocessed) -> Rows:
    """A recipe makes at most its maximum batch, and nothing unless it runs."""
    for at, outputs in _outputs_by_batch(model, instance).items():
        most = min(data.batch_limit[at], sum(_base(instance, each) * each.ub for each in outputs))
        yield at, quicksum(_base(instance, each) * each for each in outputs) <= most * model.batch_runs[at]


@constraints.over("day")
def plant_capacity(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A day's output is within the plant's capacity."""
    for at, outputs in grouped(model.output, lambda day, _: (day,)).items():
        if instance.calendar.plant_capacity[at] < sum(each.ub for each in outputs):
            yield at, quicksum(outputs) <= instance.calendar.plant_capacity[at]
