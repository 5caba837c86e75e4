"""Hide the columns that moves of lots have no use for, which makes each pivot several times cheaper."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from evo.memetic.quantities.model import Model
from evo.memetic.simplex.program import NONE

_SHORTAGES_KEPT = 2
"""At each bound, for each product and day. A move that needs more of them to change is refused."""


@contextmanager
def focus_on_lots(model: Model) -> Iterator[None]:
    """Hidden columns stay put and their prices go stale, so the program must be solved afresh afterwards."""
    variables = np.asarray(model.program.variables)
    shortages = variables[model.shortages]
    hidden = shortages["row"] == NONE
    for bound in ("low", "high"):
        resting = hidden & (shortages["low"] < shortages["high"]) & (shortages["value"] == shortages[bound])
        cheapest = np.argsort(np.where(resting, np.abs(shortages["reduced"]), np.inf), axis=1)
        np.put_along_axis(hidden, cheapest[:, :_SHORTAGES_KEPT], False, axis=1)
    variables["hidden"][model.shortages] = hidden
    try:
        yield
    finally:
        variables["hidden"] = False
