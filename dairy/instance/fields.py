"""How a numeric field is declared. Validation, the file format, the tables and scaling all follow from it."""

import math
from dataclasses import MISSING, field
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Names = tuple[str, ...]

TOLERANCE = 1e-4
"""Rules hold to within this much, in the unit of each. It is for rounding, and no solver may use it up."""


class Unit(Enum):
    """What a field is measured in: a label, and the powers of money, quantity and truck load in it."""

    MONEY = "money", 1, 0, 0
    MONEY_PER_MINUTE = "money a minute", 1, 0, 0
    MONEY_PER_KM = "money a km", 1, 0, 0
    MONEY_PER_UNIT = "money a unit", 1, -1, 0
    MONEY_PER_LOAD = "money a unit of load", 1, 0, -1
    MONEY_PER_LOAD_KM = "money a unit of load and km", 1, 0, -1
    QUANTITY = "units", 0, 1, 0
    QUANTITY_PER_MINUTE = "units a minute", 0, 1, 0
    LOAD = "load", 0, 0, 1
    LOAD_PER_UNIT = "load a unit", 0, -1, 1
    BASE_PER_UNIT = "batch a unit", 0, 0, 0
    PALLETS_PER_UNIT = "pallets a unit", 0, -1, 0
    MINUTES = "minutes", 0, 0, 0
    CLOCK = "minutes after midnight", 0, 0, 0
    DAYS = "days", 0, 0, 0
    KM = "km", 0, 0, 0
    SHARE = "share below 1", 0, 0, 0
    COUNT = "count", 0, 0, 0
    FLAG = "0 or 1", 0, 0, 0

    def __init__(self, label: str, money: int, quantity: int, load: int) -> None:
        self.label = label
        self.powers = money, quantity, load

    def factor(self, money: float, quantity: float, load: float) -> float:
        """The size of this unit, given the sizes of a unit of money, of quantity and of load."""
        return math.prod(
            size**power for size, power in zip((money, quantity, load), self.powers, strict=True)
        )


class ArraySpec(NamedTuple):
    """All that is known of a numeric field. No field is negative.

    Attributes:
        axes: The names of its axes, such as `("days", "centers")`.
        absent: Its value when a file leaves it out: None if it is required, infinity if it is a limit.
        unit: What it is measured in.
        meaning: One sentence for the user.
        since: The first version of the instance format that has it.
        whole: Whether its values are whole numbers.
        positive: Whether 0 is refused.
        at_most: The field of the same group that it may not exceed, if any.
    """

    axes: tuple[str, ...]
    absent: float | None
    unit: Unit
    meaning: str
    since: int = 1
    whole: bool = False
    positive: bool = False
    at_most: str = ""


def array(axes: str, unit: Unit, meaning: str, absent: float | None = 0.0, **traits: Any) -> Any:
    """Declare a dataclass field. One that came after version 1 may be left out, and `Instance` shapes it."""
    spec = ArraySpec(tuple(axes.split()), absent, unit, meaning, **traits)
    default: Any = MISSING if spec.since == 1 else lambda: np.array(absent, dtype=np.float64)
    return field(default_factory=default, metadata={"array": spec}, repr=False)


def frozen(values: NDArray[Any]) -> NDArray[Any]:
    """The same array, made read-only."""
    values.flags.writeable = False
    return values


def compact(values: NDArray[Any]) -> NDArray[Any]:
    """What a broadcast view really stores: each repeated axis has length 1.

    Compute on this and broadcast the result, so that a matrix that all vehicles share stays one matrix.
    """
    return values[(*(slice(None) if stride else slice(1) for stride in values.strides), ...)]


def without_repeats(values: Floats) -> Floats:
    """Drop the leading axes along which nothing changes; broadcasting restores them."""
    while values.ndim and (values.strides[0] == 0 or (compact(values) == compact(values[0, ...])).all()):
        values = values[0, ...]
    return values
