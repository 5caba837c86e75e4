"""Taking lots off a line and putting them on one, with each family's lots kept adjacent."""

import math

import numpy as np

from dairy.instance import Ints
from dairy.support.jit import helper
from evo.memetic.data.records import NONE, Records
from evo.memetic.data.sequences import below, find, insert, remove
from evo.memetic.data.tables import Plant
from evo.memetic.quantities.lot_updates import changeover_cost

LOT, FAMILY, WHOLE_LINE, RECIPE = 0, 1, 2, 3
"""How much of a line's day is taken with a lot."""


@helper
def take(goods: Records, run: Ints, product: int, extent: int, buffer: Ints) -> None:
    buffer[0] = 0
    for at in range(run[0], 0, -1):
        if (
            run[at] == product
            or extent == WHOLE_LINE
            or (extent == FAMILY and goods[run[at]].family == goods[product].family)
            or (extent == RECIPE and goods[run[at]].recipe == goods[product].recipe)
        ):
            insert(buffer, 1, remove(run, at))


@helper
def give(
    plant: Plant, run: Ints, rng: np.random.Generator, day: int, line: int, buffer: Ints, at_random: float
) -> None:
    """A new family goes where changeovers cost least, or with the chance `at_random` anywhere."""
    for at in range(1, buffer[0] + 1):
        if plant.lots[day, line, buffer[at]].most >= 0 and not find(run, buffer[at]):
            position = _beside_family(plant.goods[day], run, buffer[at])
            insert(
                run,
                position or _between_families(plant, run, rng, day, line, buffer[at], at_random),
                buffer[at],
            )


@helper
def _beside_family(goods: Records, run: Ints, product: int) -> int:
    position = 0
    for at in range(1, run[0] + 1):
        if goods[run[at]].family == goods[product].family and (run[at] < product or not position):
            position = at + (run[at] < product)
    return position


@helper
def _between_families(
    plant: Plant, run: Ints, rng: np.random.Generator, day: int, line: int, product: int, at_random: float
) -> int:
    goods, minute_cost = plant.goods[day], plant.line_days[day, line].minute_cost
    best, least, anywhere = 1, math.inf, rng.random() < at_random
    for at in range(1, run[0] + 2):
        if at == 1 or at > run[0] or goods[run[at - 1]].family != goods[run[at]].family:
            insert(run, at, product)
            cost = changeover_cost(plant.changeovers[day, line], goods, run, minute_cost)
            remove(run, at)
            cost = rng.random() if anywhere else cost
            if cost < least:
                best, least = at, cost
    return best


@helper
def can_run(lots: Records, buffer: Ints) -> bool:
    at = 1
    while at <= buffer[0] and lots[buffer[at]].most >= 0:
        at += 1
    return at > buffer[0]


@helper
def line_for(plant: Plant, runs: Ints, rng: np.random.Generator, day: int, buffer: Ints) -> int:
    """A random line for the lots in buffer, or NONE. Idle lines and those with the family are likelier."""
    chosen, total = NONE, 0.0
    for line in range(len(runs)):
        if buffer[0] and plant.lots[day, line, buffer[1]].most >= 0:
            has_family = _beside_family(plant.goods[day], runs[line], buffer[1]) > 0
            weight = 3.0 if has_family or not runs[line, 0] else 1.0
            weight *= 1.0 if can_run(plant.lots[day, line], buffer) else 0.01
            total += weight
            if rng.random() * total < weight:
                chosen = line
    return chosen


@helper
def busy_line(runs: Ints, rng: np.random.Generator) -> int:
    """A random line that runs, or NONE."""
    busy = 0
    for line in range(len(runs)):
        busy += runs[line, 0] > 0
    chosen = below(rng, busy)
    for line in range(len(runs)):
        chosen -= runs[line, 0] > 0
        if chosen < 0:
            return line
    return NONE
