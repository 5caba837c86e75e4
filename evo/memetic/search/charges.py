"""What a layout pays for differing from an earlier plan. A search from scratch has an empty table."""

from typing import NamedTuple

import numpy as np

from dairy.instance import Floats, Ints
from dairy.support.jit import helper
from evo.memetic.data.records import Records, records
from evo.memetic.data.sequences import differ
from evo.memetic.simplex.program import Program

SAME_SIZE = 0.004
"""The list of changes shows two decimals."""


class Charges(NamedTuple):
    lots: Ints
    """The earlier layout, as in `Genome`."""
    stops: Ints
    orders: Floats
    """`[days, lines]`: for another running order."""
    routes: Floats
    """`[days, vehicles]`: for another route."""
    new_lots: Floats
    """`[days, lines, products]`: for a lot that the earlier plan did not have."""
    sizes: Records
    """For each earlier lot: the `charge` for another size, and the columns `above` and `below` its own."""


def no_charges() -> Charges:
    lists, charges = np.zeros((0, 0, 0), np.int64), np.zeros((0, 0))
    return Charges(lists, lists, charges, charges, np.zeros((0, 0, 0)), size_records(np.zeros(0)))


def size_records(charges: Floats) -> Records:
    return records(len(charges), charge=charges, above=0, below=0)


@helper
def lots_charge(charges: Charges, day: int, runs: Ints) -> float:
    total = 0.0
    for line in range(charges.lots.shape[1]):
        if differ(runs[line], charges.lots[day, line]):
            total += charges.orders[day, line]
            for at in range(1, runs[line, 0] + 1):
                total += charges.new_lots[day, line, runs[line, at]]
    return total


@helper
def routes_charge(charges: Charges, day: int, routes: Ints) -> float:
    total = 0.0
    for vehicle in range(charges.stops.shape[1]):
        if differ(routes[vehicle], charges.stops[day, vehicle]):
            total += charges.routes[day, vehicle]
    return total


@helper
def sizes_charge(charges: Charges, lp: Program) -> float:
    """The program charges for each unit by which a lot differs. This is the rest of the whole charge.

    It is never negative, so the program's objective remains a bound by which to refuse a move early.
    """
    total = 0.0
    for at in range(len(charges.sizes)):
        lot = charges.sizes[at]
        above, below = lp.variables[lot.above], lp.variables[lot.below]
        if above.value + below.value > SAME_SIZE:
            total += max(lot.charge - above.cost * above.value - below.cost * below.value, 0.0)
    return total
