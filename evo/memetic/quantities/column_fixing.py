"""Hide the columns that moves of lots have no use for, which makes each pivot several times cheaper."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from dairy.instance import Ints
from evo.memetic.data.records import NONE
from evo.memetic.quantities.joint_model import JointModel

_ORDERS_KEPT = 2
"""At each bound, for each product and day. A move that needs more of them to change is refused."""


@contextmanager
def focus_on_lots(model: JointModel) -> Iterator[None]:
    """Hidden columns stay put and their reduced costs go stale, so solve the program afresh afterwards."""
    variables, early = model.variables, model.early
    _hide_most(variables, model.shortages)
    for day in np.unique(early.day):
        _hide_most(variables, early.columns[None, early.day == day])
    try:
        yield
    finally:
        variables["hidden"] = False


def _hide_most(variables: np.ndarray, columns: Ints) -> None:
    """`columns` is `[days, orders, products]`. Those with the smallest reduced costs stay."""
    low, high, value = (variables[field][columns] for field in ("low", "high", "value"))
    hidden, reduced = variables["row"][columns] == NONE, np.abs(variables["reduced"][columns])
    for bound in (low, high):
        resting = hidden & (low < high) & (value == bound)
        cheapest = np.argsort(np.where(resting, reduced, np.inf), axis=1)
        np.put_along_axis(hidden, cheapest[:, :_ORDERS_KEPT], False, axis=1)
    variables["hidden"][columns] = hidden
