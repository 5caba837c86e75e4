"""The plant and the deliveries as the kernels see them, with their rows and columns in the program."""

from typing import NamedTuple

from dairy.instance import Ints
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
    overlap: bool
    """Whether an order may come from several visits, or only from the last."""
