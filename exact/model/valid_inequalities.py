"""Inequalities that every plan obeys and that the plain linear relaxation does not."""

import numpy as np
from pyomo.core import quicksum

from dairy import Instance
from exact.core.preprocessing import Scope, indices
from exact.model.lines import line_minutes
from exact.model.parts import Model, Rows, Rules, grouped, switch

supply_rules, line_rules = Rules(), Rules()


def tighten_supply(model: Model, scope: Scope) -> None:
    # One switch for all lines, so that a relaxation cannot spread a setup thinly over them.
    model.makes = switch("day product", indices(scope.can_make))
    supply_rules.impose(model, scope)


def tighten_lines(model: Model, scope: Scope) -> None:
    line_rules.impose(model, scope)


@supply_rules.over("day product")
def making_needs_batch(model: Model, instance: Instance, _: Scope) -> Rows:
    for (day, product), makes in model.makes.items():
        yield (day, product), makes <= model.batch_runs[day, instance.recipe_of_product[product]]


@supply_rules.over("day day product")
def shipment_needs_making(model: Model, _: Instance, scope: Scope) -> Rows:
    """The facility-location form of lot sizing."""
    ordered = scope.orders.sum(axis=1)
    for (made, day, product), ship in model.ship.items():
        if made >= 0:
            yield (made, day, product), ship <= ordered[day, product] * model.makes[made, product]


@supply_rules.over("day product")
def making_fills_a_lot(model: Model, instance: Instance, _: Scope) -> Rows:
    for (day, product), output in model.output.items():
        yield (day, product), output >= instance.products.min_lot[product] * model.makes[day, product]


@supply_rules.over("day product")
def output_needs_making(model: Model, instance: Instance, _: Scope) -> Rows:
    for (day, product), output in model.output.items():
        most = min(
            output.ub,
            instance.calendar.plant_capacity[day],
            instance.recipes.max_batch[day, instance.recipe_of_product[product]],
        )
        yield (day, product), output <= most * model.makes[day, product]


@supply_rules.over("day")
def lots_that_fit(model: Model, instance: Instance, scope: Scope) -> Rows:
    """A cover inequality: the plant holds only so many minimum lots."""
    for (day,), makes in grouped(model.makes, lambda day, _: (day,)).items():
        smallest_first = np.sort(instance.products.min_lot[scope.can_make[day]]).cumsum()
        fitting = int((smallest_first <= instance.calendar.plant_capacity[day] + 1e-9).sum())
        if fitting < len(makes):
            yield (day,), quicksum(makes) <= fitting


@line_rules.over("day product")
def making_needs_lot(model: Model, _instance: Instance, _: Scope) -> Rows:
    for at, runs in grouped(model.lot_runs, lambda day, _, product: (day, product)).items():
        yield at, model.makes[at] <= quicksum(runs)


@line_rules.over("day line product")
def lot_is_making(model: Model, _instance: Instance, _: Scope) -> Rows:
    for (day, line, product), runs in model.lot_runs.items():
        yield (day, line, product), runs <= model.makes[day, product]


@line_rules.over("day line")
def overtime_follows_work(model: Model, instance: Instance, _: Scope) -> Rows:
    for (day, line), minutes in line_minutes(model, instance).items():
        regular = instance.calendar.regular_minutes[day] * model.line_runs[day, line]
        yield (day, line), model.overtime[day] >= minutes - regular


@line_rules.over("day line family family")
def no_two_families_in_a_cycle(model: Model, _instance: Instance, _: Scope) -> Rows:
    for (day, line, family, next_family), follows in model.family_follows.items():
        precedes = model.family_follows[day, line, next_family, family]
        yield follows.index(), follows + precedes <= model.family_runs[day, line, family]
