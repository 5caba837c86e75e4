"""The plant and the deliveries as the kernels see them, with their rows and columns in the program."""

from typing import NamedTuple

from dairy.instance import Floats, Ints
from evo.memetic.data.records import Records


class Plant(NamedTuple):
    line_days: Records
    """`[days, lines]`"""
    lots: Records
    """`[days, lines, products]`"""
    changeovers: Records
    """`[days, lines, families, families]`"""
    batches: Records
    """`[days, recipes]`"""
    goods: Records
    """`[days, products]`: by the day on which they are made."""
    shipments: Records
    """Those of each day and product made stand together."""
    split_lots: bool
    split_families: bool


class Dispatch(NamedTuple):
    """Where the fleet meets the program."""

    tours: Records
    """`[days, vehicles]`: the load row and the slot of the first trip."""
    visits: Records
    """`[days, places]`"""
    early: Ints
    """`[days, places, span]`: the first column of the order that is due so many days later, or NONE."""
    spares: int
    """Columns for each drop. With several, a drop's `load_km` counts in a constraint; see `_weighed_drop`."""
    km_rows: Floats
    """For each entry of the program's columns, its value for each km that a drop is carried."""


class Usage(NamedTuple):
    """What a layout adds to the rows of a user's constraints. Each quantity names its first cell, or NONE."""

    first: Ints
    """`[cells + 1]`: where the entries of each cell begin."""
    entries: Records
    distances: Floats
    lots: int
    lines: int
    batches: int
    vehicles: int
    trips: int
    visits: int
    km: int
    duty: int
