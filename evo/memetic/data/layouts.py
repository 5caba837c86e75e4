"""The layouts that a search works on: the current one, a draft that moves edit, and the best valid one."""

import math
from typing import NamedTuple

import numpy as np

from dairy import Instance
from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.records import Records, records
from evo.memetic.data.sequences import copy_all

CURRENT, DRAFT, BEST = 0, 1, 2


class Layouts(NamedTuple):
    lots: Ints
    """`[3, days, lines]` lists of products, in running order."""
    stops: Ints
    """`[3, days, vehicles]` lists of places, in visiting order. 0 parts two trips."""
    days: Records
    """Which sides of each day the draft has edited, and their fixed costs now and in the draft."""
    costs: np.ndarray
    """`[3]`, with penalties."""
    buffers: Ints
    """Two lists for what a move has picked up."""


def empty_layouts(instance: Instance, vehicles: int, items: int) -> Layouts:
    """`items` is the longest that a vehicle's list may get."""
    days, lines, products = instance.days, len(instance.lines.name), len(instance.products.name)
    fixed_costs = dict.fromkeys(("lots_cost", "routes_cost", "draft_lots_cost", "draft_routes_cost"), 0.0)
    return Layouts(
        np.zeros((3, days, lines, products + 1), np.int64),
        np.zeros((3, days, vehicles, items + 1), np.int64),
        records(days, lots_edited=False, routes_edited=False, **fixed_costs),
        np.full(3, math.inf),
        np.zeros((2, max(products, items) + 1), np.int64),
    )


@helper
def close_draft(layouts: Layouts, keep: bool) -> None:
    """Make the draft current, or discard its edits."""
    source, target = (DRAFT, CURRENT) if keep else (CURRENT, DRAFT)
    for number in range(len(layouts.days)):
        day = layouts.days[number]
        if day.lots_edited:
            copy_all(layouts.lots[source, number], layouts.lots[target, number])
        if day.routes_edited:
            copy_all(layouts.stops[source, number], layouts.stops[target, number])
        day.lots_edited = day.routes_edited = False
        if keep:
            day.lots_cost, day.routes_cost = day.draft_lots_cost, day.draft_routes_cost
        else:
            day.draft_lots_cost, day.draft_routes_cost = day.lots_cost, day.routes_cost


@helper
def keep_as_best(layouts: Layouts) -> None:
    layouts.costs[BEST] = layouts.costs[CURRENT]
    for day in range(len(layouts.days)):
        copy_all(layouts.lots[CURRENT, day], layouts.lots[BEST, day])
        copy_all(layouts.stops[CURRENT, day], layouts.stops[BEST, day])
