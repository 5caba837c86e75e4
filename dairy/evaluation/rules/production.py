"""The rules of lots, lines and batches."""

from collections import Counter

import numpy as np

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.rules.breaches import TOLERANCE, Breaches, outside
from dairy.plan import Lot


def _lot(lot: Lot) -> str:
    return f"day {lot.day}, line {lot.line}, {lot.product}"


def line_makes_product(outcome: Outcome) -> Breaches:
    position = outcome.instance.position
    for lot in outcome.plan.lots:
        if not outcome.instance.lines.rate[position["lines"][lot.line], position["products"][lot.product]]:
            yield f"{_lot(lot)}: the line cannot make this product"


def lot_size(outcome: Outcome) -> Breaches:
    products = outcome.instance.products
    for lot in outcome.plan.lots:
        product = outcome.instance.position["products"][lot.product]
        if miss := outside(lot.quantity, products.min_lot[product], products.max_lot[product]):
            yield f"{_lot(lot)}: the lot of {miss}"


def one_lot_per_line(outcome: Outcome) -> Breaches:
    for place, count in Counter(map(_lot, outcome.plan.lots)).items():
        if count > 1:
            yield f"{place}: {count} lots of one product"


def product_on_one_line(outcome: Outcome) -> Breaches:
    if not outcome.instance.split_lots:
        yield from _on_several_lines({(lot.day, lot.product, lot.line) for lot in outcome.plan.lots})


def family_on_one_line(outcome: Outcome) -> Breaches:
    if not outcome.instance.split_families:
        yield from _on_several_lines({(slot.lot.day, slot.family, slot.lot.line) for slot in outcome.slots})


def _on_several_lines(runs: set[tuple[int, str, str]]) -> Breaches:
    for (day, name), count in Counter(run[:2] for run in sorted(runs)).items():
        if count > 1:
            yield f"day {day}, {name}: runs on {count} lines, and may run on one"


def family_runs_once(outcome: Outcome) -> Breaches:
    starts = [slot for slot in outcome.slots if slot.family != slot.previous_family]
    blocks = Counter((start.lot.day, start.lot.line, start.family) for start in starts)
    for (day, line, family), count in blocks.items():
        if count > 1:
            yield f"day {day}, line {line}: the lots of family {family} are not adjacent"


def line_hours(outcome: Outcome) -> Breaches:
    for (day, line), end in outcome.line_ends.items():
        place = f"day {day + 1}, line {outcome.instance.lines.name[line]}"
        deadline = outcome.instance.line_deadline[day, line]
        if deadline <= 0:
            yield f"{place}: the line is closed"
        elif end > deadline + TOLERANCE:
            yield f"{place}: ends at minute {end:.10g}, and must end by {deadline:.10g}"


def batch_size(outcome: Outcome) -> Breaches:
    recipes = outcome.instance.recipes
    for (day, recipe), size in outcome.batches.items():
        if miss := outside(size, recipes.min_batch[day, recipe], recipes.max_batch[day, recipe]):
            yield f"day {day + 1}, recipe {recipes.name[recipe]}: the batch of {miss}"


def plant_capacity(outcome: Outcome) -> Breaches:
    for day, output in enumerate(outcome.produced.sum(axis=1)):
        if miss := outside(output, -np.inf, outcome.instance.calendar.plant_capacity[day]):
            yield f"day {day + 1}: the plant's output of {miss}"
