"""A family runs on a whole number of lines: one, two or more.

The relaxation would otherwise use 1.3 lines for a run that needs two, and never pay for a changeover.
"""

from itertools import combinations_with_replacement

import numpy as np
from pyomo.core import quicksum

from dairy import Instance
from exact.core.preprocessing import Preprocessed, indices
from exact.model.parts import Constraints, Model, Rows, continuous, grouped
from exact.model.production.valid_inequalities import VALID_UNDER

MAX_LINES = 10
"""The pairs of more lines would outgrow the rest of the model."""

constraints = Constraints(VALID_UNDER)


def add_line_count_cuts(model: Model, data: Preprocessed) -> None:
    """Add `on_pair` and `on_more_lines`, which say on which set of lines a family runs."""
    if data.can_run.shape[1] > MAX_LINES or not data.instance.split_families:
        return
    runs = indices(data.can_run.any(axis=1))
    lines = {run: np.flatnonzero(data.can_run[run[0], :, run[1]]).tolist() for run in runs}
    # A line alone is paired with itself.
    pairs = [(*run, *pair) for run in runs for pair in combinations_with_replacement(lines[run], 2)]
    model.on_pair = continuous("day family line line", pairs)
    model.on_more_lines = continuous("day family", runs)
    constraints.impose(model, data)


@constraints.over("day family")
def one_set_of_lines(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A family runs on one line, one pair of lines or more, and only if its recipe runs."""
    for (made, family), pairs in grouped(model.on_pair, lambda made, family, *_: (made, family)).items():
        batch_runs = model.batch_runs[made, instance.recipe_of_family[family]]
        yield (made, family), quicksum(pairs) + model.on_more_lines[made, family] <= batch_runs


@constraints.over("day line family")
def pair_needs_its_lines(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """A family runs on each line of its pair."""
    as_first = grouped(model.on_pair, lambda made, family, line, _: (made, line, family))
    as_second = grouped(
        model.on_pair, lambda made, family, line, other: (made, other, family) if line != other else ()
    )
    for at, runs in model.family_runs.items():
        yield at, quicksum(as_first[at] + as_second[at]) <= runs


@constraints.over("day family")
def lines_counted(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """A family runs on at least as many lines as its set has."""
    sets = grouped(model.on_pair, lambda made, family, line, other: (made, family, line != other))
    for at, runs in grouped(model.family_runs, lambda made, _, family: (made, family)).items():
        counted = quicksum(sets[*at, False]) + 2 * quicksum(sets[*at, True]) + 3 * model.on_more_lines[at]
        yield at, counted <= quicksum(runs)


@constraints.over("day family day")
def lines_limit_shipments(model: Model, instance: Instance, data: Preprocessed) -> Rows:
    """What a run ships up to a day is within both the orders until then and its lines' time."""
    ordered, pairs = data.orders.sum(axis=1), grouped(model.on_pair, lambda made, family, *_: (made, family))
    ships = grouped(model.ship, lambda made, day, product: (made, instance.family_of_product[product], day))
    for (made, family), more in model.on_more_lines.items():
        members = data.can_make[made] & (instance.family_of_product == family)
        demand, shipped = np.zeros(ordered.shape[1]), []
        for day in (day for day in range(instance.days) if ships[made, family, day]):
            demand += ordered[day] * data.fresh[made, day] * members
            shipped += ships[made, family, day]
            most = [_most_made(data, made, list({*pair.index()[2:]}), demand) for pair in pairs[made, family]]
            if min(most) < demand.sum() * (1 - 1e-6):
                sets = quicksum(pair * units for pair, units in zip(pairs[made, family], most, strict=True))
                yield (made, family, day), quicksum(shipped) <= sets + demand.sum() * more


def _most_made(data: Preprocessed, day: int, lines: list[int], demand: np.ndarray) -> float:
    """How much of one family's `demand[product]` the lines can make together, as a fractional knapsack."""
    instance, products = data.instance, np.flatnonzero(demand).tolist()
    recipe = instance.recipe_of_product[products[0]]
    left = sum(instance.line_deadline[day, line] - instance.ready_minute[day, line, recipe] for line in lines)
    jobs = []
    for product in products:
        if able := [line for line in lines if data.lot_limit[day, line, product] >= 0]:
            setup = instance.lines.setup_minutes[able, product].min()
            rate = instance.lines.rate[able, product].max()
            jobs.append((setup / demand[product] + 1 / rate, demand[product]))
    output = 0.0
    for minutes_a_unit, units in sorted(jobs):
        taken = min(units, max(left, 0) / minutes_a_unit)
        output, left = output + taken, left - taken * minutes_a_unit
    return float(output)
