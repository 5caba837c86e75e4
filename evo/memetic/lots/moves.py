"""Random edits of the draft's lots, which the linear program judges exactly."""

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.layouts import DRAFT, Layouts
from evo.memetic.data.records import NONE, Records
from evo.memetic.data.sequences import below, find, insert, nearby_day
from evo.memetic.data.tables import Plant
from evo.memetic.lots.parameters import LOT_MOVES
from evo.memetic.lots.placing import (
    FAMILY,
    LOT,
    RECIPE,
    WHOLE_LINE,
    busy_line,
    can_run,
    give,
    line_for,
    take,
)

ADD, RESPACE, MOVE_BATCH, RESEQUENCE, REPLACE, SCATTER, RELOCATE, SWAP, DROP = range(9)
"""In the order of `Moves`."""


@helper
def move_lots(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int, move: int) -> None:
    """Make one of this module's moves. Most begin by taking some lots off a line, into the first buffer."""
    layouts.days[day].lots_edited = True
    runs, buffer = layouts.lots[DRAFT, day], layouts.buffers[0]
    line = busy_line(runs, rng)
    if line == NONE or move == ADD:
        add_lots(plant, layouts, rng, day, NONE)
        return
    product = runs[line, 1 + below(rng, runs[line, 0])]
    extent = _draw_extent(plant.goods[day], runs[line], rng)
    if move == RESPACE:
        respace_lots(plant, layouts, rng, day, product, min(extent, FAMILY))
        return
    if move == MOVE_BATCH:
        move_batch(plant, layouts, rng, day, product)
        return
    take(plant.goods[day], runs[line], product, FAMILY if move == RESEQUENCE else extent, buffer)
    if move == RESEQUENCE:
        give(plant, runs[line], rng, day, line, buffer, 1.0)
    elif move == REPLACE:
        add_lots(plant, layouts, rng, day, line if rng.random() < LOT_MOVES.same_line else NONE)
    elif move == SCATTER:
        scatter_lots(plant, layouts, rng, day)
    elif move == RELOCATE:
        relocate_lots(plant, layouts, rng, day)
    elif move == SWAP:
        swap_lots(plant, layouts, rng, day, line, extent)


@helper
def _draw_extent(goods: Records, run: Ints, rng: np.random.Generator) -> int:
    if rng.random() < LOT_MOVES.single_lot:
        return LOT
    families = 1
    for at in range(1, run[0]):
        families += goods[run[at]].family != goods[run[at + 1]].family
    return WHOLE_LINE if 2 * rng.random() < min(LOT_MOVES.short_line / families, 1.0) ** 2 else FAMILY


@helper
def respace_lots(
    plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int, product: int, extent: int
) -> None:
    """Shift a product's lots of this day and of its next, or make two days of one, or one of two."""
    days, step, draw = len(layouts.days), 1 if rng.random() < 0.5 else -1, below(rng, 3)
    line = _take_everywhere(plant, layouts, day, product, extent)
    if 0 <= day + step < days:
        layouts.days[day + step].lots_edited = True
        _send(plant, layouts, rng, day + step, 0, line if layouts.lots[DRAFT, day + step, line, 0] else NONE)
    other = day - step if draw == 0 else day + 2 * step
    if draw == 0 and rng.random() < 0.3:
        other -= step
    while draw and 0 <= other < days and not _is_made(layouts.lots[DRAFT, other], product):
        other += step
    if not 0 <= other < days:
        return
    layouts.days[other].lots_edited = True
    if draw:
        line = _take_everywhere(plant, layouts, other, product, extent)
        other += step if rng.random() < 0.7 else -step
    if draw < 2 and 0 <= other < days:
        layouts.days[other].lots_edited = True
        _send(plant, layouts, rng, other, 0, line if layouts.lots[DRAFT, other, line, 0] else NONE)


@helper
def _is_made(runs: Ints, product: int) -> bool:
    line = 0
    while line < len(runs) and not find(runs[line], product):
        line += 1
    return line < len(runs)


@helper
def _take_everywhere(plant: Plant, layouts: Layouts, day: int, product: int, extent: int) -> int:
    """Take a product's lots off all lines of a day. The first buffer holds those of the line returned."""
    last = 0
    for line in range(layouts.lots.shape[2]):
        if find(layouts.lots[DRAFT, day, line], product):
            take(plant.goods[day], layouts.lots[DRAFT, day, line], product, extent, layouts.buffers[0])
            last = line
    return last


@helper
def add_lots(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int, line: int) -> None:
    """Add a lot of some product, and at times the rest of its family."""
    goods, buffer = plant.goods[day], layouts.buffers[0]
    product, whole_family = below(rng, len(goods)), rng.random() < LOT_MOVES.whole_family
    buffer[0] = 0
    for sibling in range(len(goods)):
        if sibling == product or (whole_family and goods[sibling].family == goods[product].family):
            insert(buffer, buffer[0] + 1, sibling)
    _send(plant, layouts, rng, day, 0, line)


@helper
def relocate_lots(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int) -> None:
    """Put the lots taken on some line, of this day or one nearby."""
    _send(plant, layouts, rng, _this_or_nearby(layouts.days, rng, day, LOT_MOVES.relocate_same_day), 0, NONE)


@helper
def swap_lots(
    plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int, line: int, extent: int
) -> None:
    """Exchange the lots taken from `line` for some of another line, of this day or one nearby."""
    other_day = _this_or_nearby(layouts.days, rng, day, LOT_MOVES.swap_same_day)
    runs = layouts.lots[DRAFT, other_day]
    other = busy_line(runs, rng)
    layouts.buffers[1, 0] = 0
    if other != NONE:
        partner = runs[other, 1 + below(rng, runs[other, 0])]
        extent = extent if rng.random() < LOT_MOVES.swap_same_extent else below(rng, WHOLE_LINE + 1)
        take(plant.goods[day], runs[other], partner, extent, layouts.buffers[1])
    _send(plant, layouts, rng, other_day, 0, other)
    _send(plant, layouts, rng, day, 1, line)


@helper
def move_batch(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int, product: int) -> None:
    """Drop a recipe's lots, move them to another day, or exchange them with another recipe's there."""
    other_day, draw = _this_or_nearby(layouts.days, rng, day, 0.0), rng.random()
    goods, partner = plant.goods[day], below(rng, plant.goods.shape[1])
    for line in range(layouts.lots.shape[2]):
        run, other = layouts.lots[DRAFT, day, line], layouts.lots[DRAFT, other_day, line]
        take(goods, run, product, RECIPE, layouts.buffers[0])
        if draw < LOT_MOVES.exchange_batches:
            take(goods, other, partner, RECIPE, layouts.buffers[1])
            if layouts.buffers[1, 0]:
                _send(plant, layouts, rng, day, 1, NONE if run[0] else line)
        if draw < 1 - LOT_MOVES.drop_batch and layouts.buffers[0, 0]:
            _send(plant, layouts, rng, other_day, 0, NONE if other[0] else line)


@helper
def scatter_lots(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int) -> None:
    """Deal the lots taken, one by one, to lines that run anyway."""
    taken, single = layouts.buffers[0], layouts.buffers[1]
    for at in range(1, taken[0] + 1):
        other_day = _this_or_nearby(layouts.days, rng, day, LOT_MOVES.scatter_same_day)
        single[0], single[1] = 1, taken[at]
        _send(plant, layouts, rng, other_day, 1, busy_line(layouts.lots[DRAFT, other_day], rng))


@helper
def _send(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int, buffer: int, line: int) -> None:
    """Put a buffer's lots on `line` if it can run them, or else on another; they merge with any there."""
    runs, lots = layouts.lots[DRAFT, day], layouts.buffers[buffer]
    if line == NONE or not can_run(plant.lots[day, line], lots):
        line = line_for(plant, runs, rng, day, lots)
    if lots[0] and line != NONE:
        give(plant, runs[line], rng, day, line, lots, LOT_MOVES.any_position)


@helper
def _this_or_nearby(days: Records, rng: np.random.Generator, day: int, stay: float) -> int:
    """`day` with the chance `stay`, or else a nearby one, which is marked as edited."""
    other = day if rng.random() < stay else nearby_day(rng, day, len(days))
    days[other].lots_edited = True
    return other
