"""A user's constraints.

They are stated once, in the supply, on a variable for each day's part of an expression at each stage. A
stage adds the rows that define its parts. Until then those parts may take any value from 0 up, which is a
relaxation for a `min` as well as for a `max`.
"""

import math
from collections.abc import Iterator
from typing import Any

from pyomo.core import Constraint, quicksum

from dairy import ConstraintRow, Instance
from exact.core.preprocessing import Index, Preprocessed
from exact.core.user_rules import Stage
from exact.model.parts import Constraints, Model, Rows, continuous, grouped
from exact.model.sums.quantities import daily_sums, stages_of

constraints = Constraints()


def add_limits(model: Model, data: Preprocessed) -> None:
    """Add `part`, `excess` for the constraints that have an `excess_cost`, and the limits."""
    rules = data.user_rules
    parts = [
        (day, number, int(stage))
        for number, each in enumerate(rules.sums.values())
        for stage in sorted(stages_of(each.weights))
        for day in range(data.instance.days)
    ]
    model.part = continuous("day expression stage", parts)
    model.excess = continuous("day constraint", [_index(row) for row in rules.rows if not row.hard])
    constraints.impose(model, data)


def define_parts(model: Model, data: Preprocessed, stage: Stage) -> None:
    """Tie the parts of one stage to its variables."""
    rows = {
        (day, number): model.part[day, number, int(stage)] == value
        for number, each in enumerate(data.user_rules.sums.values())
        if (0, number, int(stage)) in model.part
        for day, value in enumerate(daily_sums(model, data, each.weights, stage))
    }
    if rows:
        name = f"part_of_{stage.name.lower()}"
        model.add_component(name, Constraint(list(rows), rule=rows, doc="day expression"))


def _index(row: ConstraintRow) -> Index:
    return row.days[-1], row.constraint


def _tested(model: Model, data: Preprocessed) -> Iterator[tuple[ConstraintRow, Any, Any, float]]:
    """Each row with its value and its excess, which count in multiples of the last item."""
    sums = data.user_rules.sums
    names = list(sums)
    parts = grouped(model.part, lambda day, number, _: (day, names[number]))
    for row in data.user_rules.rows:
        value = quicksum(part for day in row.days for part in parts[day, row.expression])  # type: ignore[index]
        yield row, value, 0 if row.hard else model.excess[_index(row)], sums[row.expression].size


@constraints.over("day constraint")
def user_min(model: Model, _: Instance, data: Preprocessed) -> Rows:
    """An expression, plus any excess that is paid for, reaches its `min`."""
    for row, value, excess, size in _tested(model, data):
        if row.min > 0:
            yield _index(row), value + excess >= row.min / size


@constraints.over("day constraint")
def user_max(model: Model, _: Instance, data: Preprocessed) -> Rows:
    """An expression, less any excess that is paid for, is within its `max`."""
    for row, value, excess, size in _tested(model, data):
        if row.max < math.inf:
            yield _index(row), value - excess <= row.max / size
