"""Fuzzy demand, as in section 4.5 of the paper. It changes the instance before any solver sees it."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from dairy.errors import InputError
from dairy.instance import Instance
from dairy.io.instance_format import with_fields
from dairy.io.limits import MAX_NUMBER

DIRECTIONS = {"relax": -1, "protect": 1}


@dataclass(frozen=True)
class Uncertainty:
    """Plan for less demand than ordered (`relax`) or for more (`protect`).

    The method is that of Javadi et al. (2024), section 4.5, with Yager's index of the tolerance.

    Attributes:
        alpha: The satisfaction level, from 0 to 1. At 1 nothing changes.
        direction: `relax` or `protect`.
        tolerance: A triangular fuzzy number (low, mode, high), as shares of each order.
        gamma: The penalty for each unit that `relax` gives up.

    Raises:
        InputError: If a value is out of range.
    """

    alpha: float = 1.0
    direction: str = "relax"
    tolerance: Sequence[float] = (0.1, 0.2, 0.3)
    gamma: float = 10.0

    def __post_init__(self) -> None:
        problems = []
        if not _within(self.alpha, 1):
            problems.append(f"alpha must be a number from 0 to 1, not {self.alpha!r}")
        if self.direction not in list(DIRECTIONS):
            problems.append(f"direction must be relax or protect, not {self.direction!r}")
        if not _is_triangle(self.tolerance):
            problems.append(
                f"tolerance must be three rising shares from 0 to 1, as [0.1,0.2,0.3], not {self.tolerance!r}"
            )
        if not _within(self.gamma, MAX_NUMBER):
            problems.append(f"gamma must be a number of 0 or more, not {self.gamma!r}")
        if problems:
            raise InputError(*problems)
        object.__setattr__(self, "tolerance", tuple(self.tolerance))

    @property
    def margin(self) -> float:
        """The share by which each order moves: Yager's index of the tolerance, times `1 - alpha`."""
        return sum(self.tolerance) / 3 * (1 - self.alpha)

    def apply(self, instance: Instance) -> Instance:
        """The instance with the demand to plan for.

        Args:
            instance: The problem with its orders as given.

        Returns:
            A copy with every order moved by the margin. A center whose opening stock would then overfill it
            loses the part that the orders given up on day 1 would have used.
        """
        if not self.margin:
            return instance
        factor = 1 + DIRECTIONS[self.direction] * self.margin
        centers = instance.centers
        demand = centers.demand * factor
        left = np.maximum(centers.opening_stock - demand[0], 0)
        overfull = left @ instance.products.load_per_unit > centers.storage_capacity
        fitting = np.minimum(centers.opening_stock, instance.opening_stock_left[0] + demand[0])
        stock = np.where(overfull[:, None], fitting, centers.opening_stock)
        return with_fields(instance, {"centers.demand": demand, "centers.opening_stock": stock})

    def penalty(self, instance: Instance) -> float:
        """What the units given up cost.

        Args:
            instance: The problem from before `apply`.

        Returns:
            `gamma` for each unit that `relax` gives up; 0 for `protect`.
        """
        if self.direction != "relax":
            return 0.0
        return float(self.gamma * self.margin * instance.centers.demand.sum())


def _within(value: Any, most: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) <= most


def _is_triangle(corners: Any) -> bool:
    if not (isinstance(corners, Sequence) and len(corners) == 3):
        return False
    return all(_within(corner, 1) for corner in corners) and corners[0] <= corners[1] <= corners[2]
