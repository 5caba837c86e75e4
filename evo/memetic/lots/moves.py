"""Random edits of the draft's lots. Pricing judges them."""

import numpy as np

from dairy.support.jit import helper
from evo.memetic.data.layouts import DRAFT, Layouts
from evo.memetic.data.records import Records
from evo.memetic.data.sequences import below, insert
from evo.memetic.data.tables import Plant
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
from evo.memetic.simplex.program import NONE


@helper
def move_lots(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int) -> None:
    layouts.days[day].lots_edited = True
    runs, hand = layouts.lots[DRAFT, day], layouts.hands[0]
    line, draw = busy_line(runs, rng), rng.random()
    if line == NONE or draw < 0.14:
        _add(plant, layouts, rng, day, NONE)
        return
    product = runs[line, 1 + below(rng, runs[line, 0])]
    extent = LOT if rng.random() < 0.5 else FAMILY if rng.random() < 0.5 else WHOLE_LINE
    if draw < 0.22:
        _move_batch(plant, layouts, rng, day, product)
        return
    take(plant.goods[day], runs[line], product, FAMILY if draw < 0.24 else extent, hand)
    if draw < 0.24:
        give(plant, runs[line], rng, day, line, hand, 1.0)
    elif draw < 0.34:
        _add(plant, layouts, rng, day, line if rng.random() < 0.7 else NONE)
    elif draw < 0.40:
        _scatter(plant, layouts, rng, day)
    elif draw < 0.66:
        _send(plant, layouts, rng, _this_or_nearby(layouts.days, rng, day, 0.4), 0, NONE)
    elif draw < 0.93:
        _swap(plant, layouts, rng, day, line, extent)
    # What is still in hand is dropped.


@helper
def _add(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int, line: int) -> None:
    """Add a lot of some product, and at times the rest of its family."""
    goods, hand = plant.goods[day], layouts.hands[0]
    product, whole_family = below(rng, len(goods)), rng.random() < 0.25
    hand[0] = 0
    for sibling in range(len(goods)):
        if sibling == product or (whole_family and goods[sibling].family == goods[product].family):
            insert(hand, hand[0] + 1, sibling)
    _send(plant, layouts, rng, day, 0, line)


@helper
def _send(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int, hand: int, line: int) -> None:
    """Put the lots of a hand on `line` if it can run them, or else on another; they merge with any there."""
    runs, lots = layouts.lots[DRAFT, day], layouts.hands[hand]
    if line == NONE or not can_run(plant.lots[day, line], lots):
        line = line_for(plant, runs, rng, day, lots)
    if lots[0] and line != NONE:
        give(plant, runs[line], rng, day, line, lots, 0.1)


@helper
def _swap(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int, line: int, extent: int) -> None:
    """Exchange the lots in hand for some of another line, of this day or one nearby."""
    other_day = _this_or_nearby(layouts.days, rng, day, 0.65)
    runs = layouts.lots[DRAFT, other_day]
    other = busy_line(runs, rng)
    layouts.hands[1, 0] = 0
    if other != NONE:
        partner = runs[other, 1 + below(rng, runs[other, 0])]
        extent = extent if rng.random() < 0.7 else below(rng, WHOLE_LINE + 1)
        take(plant.goods[day], runs[other], partner, extent, layouts.hands[1])
    _send(plant, layouts, rng, other_day, 0, other)
    _send(plant, layouts, rng, day, 1, line)


@helper
def _move_batch(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int, product: int) -> None:
    """Drop a recipe's lots, move them to another day, or exchange them with another recipe's there."""
    other_day, draw = _this_or_nearby(layouts.days, rng, day, 0.0), rng.random()
    goods, partner = plant.goods[day], below(rng, plant.goods.shape[1])
    for line in range(layouts.lots.shape[2]):
        take(goods, layouts.lots[DRAFT, day, line], product, RECIPE, layouts.hands[0])
        if draw < 0.35:
            take(goods, layouts.lots[DRAFT, other_day, line], partner, RECIPE, layouts.hands[1])
            if layouts.hands[1, 0]:
                _send(plant, layouts, rng, day, 1, NONE if layouts.lots[DRAFT, day, line, 0] else line)
        if draw < 0.85 and layouts.hands[0, 0]:
            _send(
                plant, layouts, rng, other_day, 0, NONE if layouts.lots[DRAFT, other_day, line, 0] else line
            )


@helper
def _scatter(plant: Plant, layouts: Layouts, rng: np.random.Generator, day: int) -> None:
    """Deal the lots in hand, one by one, to lines that run anyway."""
    hand, single = layouts.hands[0], layouts.hands[1]
    for at in range(1, hand[0] + 1):
        other_day = _this_or_nearby(layouts.days, rng, day, 0.6)
        single[0], single[1] = 1, hand[at]
        _send(plant, layouts, rng, other_day, 1, busy_line(layouts.lots[DRAFT, other_day], rng))


@helper
def _this_or_nearby(days: Records, rng: np.random.Generator, day: int, stay: float) -> int:
    """`day` with the chance `stay`, or else a nearby one, which is marked as edited."""
    other = day if rng.random() < stay else nearby_day(rng, day, len(days))
    days[other].lots_edited = True
    return other


@helper
def nearby_day(rng: np.random.Generator, day: int, days: int) -> int:
    """Mostly the day before or after, at times one farther off."""
    step = 1
    while rng.random() < 0.2:
        step += 1
    return (day + step * (1 if rng.random() < 0.5 else days - 1)) % days
