"""When each family ends on its line."""

import numpy as np

from dairy import Instance
from exact.core.preprocessing import Preprocessed
from exact.model.parts import Constraints, Model, Rows, continuous
from exact.model.production.lines import block_minutes, ready_minute

constraints = Constraints()


def add_line_timing(model: Model, data: Preprocessed) -> None:
    """Add `family_end`, and `family_rank` against cycles."""
    instance, blocks = data.instance, list(model.family_runs)
    model.family_end = continuous("day line family", blocks, lambda at: instance.line_deadline[at[:2]])
    model.family_rank = continuous("day line family", blocks, lambda at: data.can_run[at[:2]].sum() - 1)
    constraints.impose(model, data)


@constraints.over("day line family family")
def no_cycle_of_families(model: Model, instance: Instance, data: Preprocessed) -> Rows:
    """The Miller-Tucker-Zemlin constraints. End times rule out only a cycle whose lots take time."""
    lines, rank = instance.lines, model.family_rank
    shortest_lot = lines.setup_minutes + instance.products.min_lot / np.maximum(lines.rate, 1e-9)
    for (day, line, family, next_family), follows in model.family_follows.items():
        shortest = shortest_lot[line, data.lot_limit[day, line] >= 0].min()
        if shortest < 1e-3 * instance.line_deadline[day, line]:
            slack = int(data.can_run[day, line].sum()) * (1 - follows)
            yield follows.index(), rank[day, line, next_family] >= rank[day, line, family] + 1 - slack


@constraints.over("day line family")
def starts_when_ready(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A family's changeover and lots begin no earlier than its recipe is ready."""
    for at, minutes in block_minutes(model, instance).items():
        yield at, model.family_end[at] >= ready_minute(instance, *at) * model.family_runs[at] + minutes


@constraints.over("day line family family")
def starts_after_previous(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A family's changeover and lots begin no earlier than the family before it ends."""
    minutes = block_minutes(model, instance)
    for (day, line, family, next_family), follows in model.family_follows.items():
        previous_end = model.family_end[day, line, family] - instance.line_deadline[day, line] * (1 - follows)
        block = day, line, next_family
        yield follows.index(), model.family_end[block] >= previous_end + minutes[block]


@constraints.over("day line family")
def overtime_follows_latest_end(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A day's overtime is the latest end on any line, less the regular minutes."""
    for (day, line, family), end in model.family_end.items():
        yield (day, line, family), model.overtime[day] >= end - instance.calendar.regular_minutes[day]
