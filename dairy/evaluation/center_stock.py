"""Goods at the centers: each day a center receives, and then fills that day's order, oldest goods first."""

from dataclasses import dataclass

import numpy as np

from dairy.instance import Floats, Instance


@dataclass(frozen=True, eq=False)
class CenterStock:
    """What becomes of the deliveries. Each array is `[days, centers, products]`.

    Attributes:
        held: The stock in the evening, what is left of the opening stock included.
        unmet: The part of the day's order that is short.
        surplus: The part of the day's delivery that no order uses up in time. A valid plan has none.
    """

    held: Floats
    unmet: Floats
    surplus: Floats


def center_stock(instance: Instance, delivered: Floats) -> CenterStock:
    """Follow deliveries, `[days, centers, products]`, through the centers."""
    unmet, unused, held = (
        np.array(instance.net_demand),
        np.array(delivered),
        np.array(instance.opening_stock_left),
    )
    early = instance.centers.early_days[:, None]
    longest = int(early.max())
    for day in range(instance.days):
        for arrived in range(max(day - longest, 0), day + 1):
            used = np.minimum(unused[arrived], unmet[day]) * (day - arrived <= early)
            unused[arrived] -= used
            unmet[day] -= used
            if longest and day < instance.days - 1:
                held[day] += unused[arrived] * (day - arrived < early)
    return CenterStock(held, unmet, unused)
