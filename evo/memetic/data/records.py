"""Record arrays for kernels. One array of records is cheaper to pass and to read than an array per field."""

from typing import Any

import numpy as np

NONE = -1
"""An index that points nowhere."""

Records = Any
"""A NumPy record array, or one of its records; their fields are not known to a type checker."""


def records(shape: int | tuple[int, ...], **fields: Any) -> Records:
    """An array of records whose fields take their types and values from `fields`, broadcast to `shape`."""
    values = {name: np.asarray(value) for name, value in fields.items()}
    layout = np.dtype([(name, value.dtype) for name, value in values.items()], align=True)
    table = np.zeros(shape, layout)
    for name, value in values.items():
        table[name] = value
    return table.view(np.recarray)
