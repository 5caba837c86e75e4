"""Rescales an instance, since a solver's tolerances are absolute and users count in grams or in tonnes."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from dairy import Instance

# The powers of money and of quantity in each field's unit.
_MONEY, _QUANTITY, _PRICE, _PER_UNIT = (1, 0), (0, 1), (1, -1), (0, -1)
_DIMENSIONS = {
    "calendar": {"overtime_cost": _MONEY, "plant_capacity": _QUANTITY},
    "recipes": {"batch_cost": _MONEY, "min_batch": _QUANTITY, "max_batch": _QUANTITY},
    "products": {
        "unit_cost": _PRICE,
        "waste_cost": _PRICE,
        "holding_cost": _PRICE,
        "min_lot": _QUANTITY,
        "max_lot": _QUANTITY,
        "pallets_per_unit": _PER_UNIT,
    },
    "lines": {"fixed_cost": _MONEY, "operating_cost": _MONEY, "changeover_cost": _MONEY, "rate": _QUANTITY},
    "centers": {"demand": _QUANTITY, "shortage_cost": _PRICE},
    "vehicles": {
        "min_load": _QUANTITY,
        "max_load": _QUANTITY,
        "fixed_cost": _MONEY,
        "trip_cost": _MONEY,
        "load_cost": _PRICE,
    },
}


@dataclass(frozen=True)
class Units:
    """How many of the user's units make one of the solver's. Powers of two, so that no digit is lost."""

    money: float
    quantity: float

    @classmethod
    def suited_to(cls, instance: Instance) -> Self:
        quantity = _unit(instance.centers.demand, 8, 256)
        return cls(_unit(instance.centers.shortage_cost * quantity, 2, 2048), quantity)

    @property
    def noise(self) -> float:
        """A cost that the solver cannot tell from 0."""
        return 1e-5 * self.money

    def convert(self, instance: Instance) -> Instance:
        groups: dict[str, Any] = {}
        for name, dimensions in _DIMENSIONS.items():
            group = getattr(instance, name)
            fields = {
                field: getattr(group, field) / (self.money**money * self.quantity**quantity)
                for field, (money, quantity) in dimensions.items()
            }
            groups[name] = replace(group, **fields)
        stock = tuple(replace(row, quantity=row.quantity / self.quantity) for row in instance.opening_stock)
        return replace(instance, opening_stock=stock, **groups)


def _unit(values: np.ndarray, low: float, high: float) -> float:
    """The unit that brings the median of the positive values between `low` and `high`."""
    if not values.any():
        return 1.0
    typical = float(np.median(values[values > 0]))
    return 2.0 ** round(math.log2(typical / min(max(typical, low), high)))
