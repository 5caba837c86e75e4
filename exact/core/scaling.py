"""Rescales an instance, since a solver's tolerances are absolute and users count in grams or in tonnes."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from dairy import Instance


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
        return instance.rescaled(self.money, self.quantity)


def _unit(values: np.ndarray, low: float, high: float) -> float:
    """The unit that brings the median of the positive values between `low` and `high`."""
    if not values.any():
        return 1.0
    typical = float(np.median(values[values > 0]))
    return 2.0 ** round(math.log2(typical / min(max(typical, low), high)))
