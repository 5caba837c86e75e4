"""Lots and the order of families on each line."""

from collections import defaultdict
from typing import Any

import numpy as np
from pyomo.core import quicksum

from dairy import Instance
from exact.core.preprocessing import Index, Preprocessed, indices
from exact.model.parts import Constraints, Model, Rows, binary, continuous, grouped

constraints = Constraints()


def add_lines(model: Model, data: Preprocessed) -> None:
    """Add `lot`, `overtime`, and the binaries of lots, families and lines."""
    instance, lots, blocks = data.instance, indices(data.lot_limit >= 0), indices(data.can_run)
    pairs = data.can_run[:, :, :, None] & data.can_run[:, :, None, :]
    pairs &= ~np.eye(len(instance.families.name), dtype=bool)
    model.lot = continuous("day line product", lots, data.lot_limit.__getitem__)
    model.lot_runs = binary("day line product", lots)
    model.family_runs = binary("day line family", blocks)
    model.family_first = binary("day line family", blocks)
    model.family_follows = binary("day line family family", indices(pairs))
    model.line_runs = binary("day line", indices(data.can_run.any(axis=2)))
    model.overtime = continuous("day", range(instance.days))
    constraints.impose(model, data)


def block_minutes(model: Model, instance: Instance) -> dict[Index, Any]:
    """By day, line and family: the changeover into it, and its lots."""
    terms: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
    for (day, line, product), lot in model.lot.items():
        setup = instance.lines.setup_minutes[line, product] * model.lot_runs[day, line, product]
        filling = 1 / instance.lines.rate[line, product] * lot
        terms[day, line, instance.family_of_product[product]] += [setup, filling]
    for (day, line, family, next_family), follows in model.family_follows.items():
        changeover = instance.lines.changeover_minutes[line, family, next_family]
        terms[day, line, next_family].append(changeover * follows)
    return {block: quicksum(terms[block]) for block in model.family_runs}


def ready_minute(instance: Instance, day: int, line: int, family: int) -> float:
    """The earliest start of a family on a line."""
    return float(instance.ready_minute[day, line, instance.recipe_of_family[family]])


@constraints.over("day product")
def output_is_made_in_lots(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """A product's output is the sum of its lots over the lines."""
    for at, lots in grouped(model.lot, lambda day, _, product: (day, product)).items():
        yield at, model.output[at] == quicksum(lots)


@constraints.over("day line product")
def min_lot(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A lot that runs is at least the product's minimum."""
    for at, lot in model.lot.items():
        yield at, lot >= instance.products.min_lot[at[2]] * model.lot_runs[at]


@constraints.over("day line product")
def max_lot(model: Model, _: Instance, data: Preprocessed) -> Rows:
    """A lot is within its limit, and empty unless it runs."""
    for at, lot in model.lot.items():
        yield at, lot <= data.lot_limit[at] * model.lot_runs[at]


@constraints.over("day product")
def product_on_one_line(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """Without `split_lots`, a product runs on at most one line a day."""
    if not instance.split_lots:
        for at, runs in grouped(model.lot_runs, lambda day, _, product: (day, product)).items():
            yield at, quicksum(runs) <= 1


@constraints.over("day family")
def family_on_one_line(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """Without `split_families`, a family runs on at most one line a day."""
    if not instance.split_families:
        for at, runs in grouped(model.family_runs, lambda day, _, family: (day, family)).items():
            yield at, quicksum(runs) <= 1


@constraints.over("day line product")
def lot_needs_family(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A lot runs within its family's block on that line."""
    for (day, line, product), runs in model.lot_runs.items():
        yield (day, line, product), runs <= model.family_runs[day, line, instance.family_of_product[product]]


@constraints.over("day line family")
def family_needs_lot(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A family's block has a lot. Otherwise an empty block could bridge a dear changeover."""
    family = instance.family_of_product
    lots = grouped(model.lot_runs, lambda day, line, product: (day, line, family[product]))
    for at, runs in model.family_runs.items():
        yield at, runs <= quicksum(lots[at])


@constraints.over("day line family")
def family_needs_line(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """A line with any family on it is in use, and pays its cost for the day."""
    for at, runs in model.family_runs.items():
        yield at, runs <= model.line_runs[at[:2]]


@constraints.over("day line family")
def family_needs_batch(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A family that runs makes a batch of its recipe, even with empty lots."""
    for (day, line, family), runs in model.family_runs.items():
        yield (day, line, family), runs <= model.batch_runs[day, instance.recipe_of_family[family]]


@constraints.over("day recipe")
def batch_needs_family(model: Model, instance: Instance, data: Preprocessed) -> Rows:
    """A batch that counts towards a `min` has a lot. Any other gains nothing by running without one."""
    required, recipe = data.required("batches"), instance.recipe_of_family
    for at, runs in grouped(model.family_runs, lambda day, _, family: (day, int(recipe[family]))).items():
        if required[at]:
            yield at, model.batch_runs[at] <= quicksum(runs)


@constraints.over("day line")
def one_family_first(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """A line in use begins with exactly one family."""
    for at, first in grouped(model.family_first, lambda day, line, _: (day, line)).items():
        yield at, quicksum(first) == model.line_runs[at]


@constraints.over("day line family")
def one_family_before(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """A family that runs is either the first or follows exactly one other."""
    before = grouped(model.family_follows, lambda day, line, _, next_family: (day, line, next_family))
    for at, runs in model.family_runs.items():
        yield at, model.family_first[at] + quicksum(before[at]) == runs


@constraints.over("day line family")
def one_family_after(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """At most one family follows a family that runs, so the families form a path."""
    for at, after in grouped(model.family_follows, lambda day, line, family, _: (day, line, family)).items():
        yield at, quicksum(after) <= model.family_runs[at]


def line_minutes(model: Model, instance: Instance) -> dict[Index, Any]:
    """By day and line: when it would end if no family waited for its recipe."""
    terms: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
    for at, minutes in block_minutes(model, instance).items():
        terms[at[:2]] += [ready_minute(instance, *at) * model.family_first[at], minutes]
    return {at: quicksum(minutes) for at, minutes in terms.items()}


@constraints.over("day line")
def line_time(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A line's setups, filling and changeovers fit before its deadline, waiting aside."""
    for at, minutes in line_minutes(model, instance).items():
        yield at, minutes <= instance.line_deadline[at] * model.line_runs[at]
