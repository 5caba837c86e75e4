"""Which lots can run, how large they can usefully be, and how often a line may wait."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats
from evo.memetic.data.constraint_rows import asks_minimum

BARRED = -1.0
"""The limit of a lot that cannot run."""


def lot_limits(instance: Instance, wanted: Floats) -> Floats:
    """`[days, lines, products]`: the largest lot that can run and be of use, or `BARRED`."""
    products, recipe = instance.products, instance.recipe_of_product
    minutes = instance.line_deadline[:, :, None] - instance.ready_minute[:, :, recipe]
    minutes = minutes - instance.lines.setup_minutes
    useful = np.maximum(
        np.maximum(wanted, products.min_lot), instance.recipes.min_batch[:, recipe] / products.base_per_unit
    )
    allowed = np.minimum(products.max_lot, instance.recipes.max_batch[:, recipe] / products.base_per_unit)
    allowed = np.minimum(allowed, instance.calendar.plant_capacity[:, None])
    limit = np.minimum(np.minimum(useful, allowed)[:, None, :], minutes * instance.lines.rate)
    is_open = (instance.line_deadline > 0) & (wanted.any(axis=1, keepdims=True) | asks_minimum(instance))
    possible = is_open[:, :, None] & (instance.lines.rate > 0) & (limit >= products.min_lot * (1 - 1e-12))
    return np.where(possible, np.maximum(limit, products.min_lot), BARRED)


def most_waits(instance: Instance, limit: Floats) -> int:
    """How often in a day a line can stand idle because its next family's recipe is not ready."""
    most = 0
    for day, line in np.argwhere((limit >= 0).any(axis=2)):
        made = limit[day, line] >= 0
        ready = np.unique(instance.ready_minute[day, line, instance.recipe_of_product[made]])
        filling = instance.products.min_lot[made] / instance.lines.rate[line, made]
        shortest = (instance.lines.setup_minutes[line, made] + filling).min()
        waits, free = 0, ready[0] + shortest
        for minute in ready[1:]:
            if minute > free:
                waits, free = waits + 1, minute + shortest
        most = max(most, waits)
    return most
