"""Inequalities that every plan obeys and that the plain linear relaxation does not."""

from collections import defaultdict

import numpy as np
from pyomo.core import quicksum

from dairy import Instance, Rule
from exact.core.modelled_rules import PLANT_RULES, ROAD_RULES
from exact.core.preprocessing import Index, Preprocessed, indices
from exact.model.parts import Constraints, Model, Rows, binary, continuous, grouped
from exact.model.production.lines import block_minutes, line_minutes, ready_minute

VALID_UNDER = ROAD_RULES | PLANT_RULES | {Rule.EARLY_DELIVERY, Rule.CENTER_STOCK, Rule.HOLDING_BACK}
"""They limit what ships by `orders`, which allows for early delivery, and leave a surplus free."""

on_supply, on_covers, on_lines = (Constraints(VALID_UNDER) for _ in range(3))


def tighten_supply(model: Model, data: Preprocessed) -> None:
    """Add the setup binary `makes`, and the inequalities of lot sizing."""
    # One binary for all lines, so that a relaxation cannot spread a setup thinly over them.
    model.makes = binary("day product", indices(data.can_make))
    on_supply.impose(model, data)
    if model.fill:
        model.covers = continuous("day day product", _days_covered(model, data))
        on_covers.impose(model, data)


def tighten_lines(model: Model, data: Preprocessed) -> None:
    """Tie `makes` to the lots, and tighten the lines' sequence and overtime."""
    model.family_overtime = continuous("day line family", list(model.family_runs))
    on_lines.impose(model, data)


@on_supply.over("day product")
def making_needs_batch(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A product is set up only if its recipe runs."""
    for (day, product), makes in model.makes.items():
        yield (day, product), makes <= model.batch_runs[day, instance.recipe_of_product[product]]


@on_supply.over("day day product")
def shipment_needs_making(model: Model, _: Instance, data: Preprocessed) -> Rows:
    """The facility-location form of lot sizing: a shipment is within what the centers can take."""
    ordered = data.orders.sum(axis=1)
    for (made, day, product), ship in model.ship.items():
        if made >= 0:
            yield (made, day, product), ship <= ordered[day, product] * model.makes[made, product]


@on_supply.over("day product")
def making_fills_a_lot(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A product that is set up makes at least one minimum lot."""
    for (day, product), output in model.output.items():
        yield (day, product), output >= instance.products.min_lot[product] * model.makes[day, product]


@on_supply.over("day product")
def output_needs_making(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A product has output only if it is set up."""
    for (day, product), output in model.output.items():
        most = min(
            output.ub,
            instance.calendar.plant_capacity[day],
            instance.recipes.max_batch[day, instance.recipe_of_product[product]]
            / instance.products.base_per_unit[product],
        )
        yield (day, product), output <= most * model.makes[day, product]


@on_supply.over("day")
def lots_that_fit(model: Model, instance: Instance, data: Preprocessed) -> Rows:
    """A cover inequality: the plant holds only so many minimum lots."""
    for (day,), makes in grouped(model.makes, lambda day, _: (day,)).items():
        smallest_first = np.sort(instance.products.min_lot[data.can_make[day]]).cumsum()
        fitting = int((smallest_first <= instance.calendar.plant_capacity[day] + 1e-9).sum())
        if fitting < len(makes):
            yield (day,), quicksum(makes) <= fitting


def _days_covered(model: Model, data: Preprocessed) -> list[Index]:
    """Each day made, day ordered and product that a shipment and a delivery can join."""
    ordered_on: dict[Index, set[int]] = defaultdict(set)
    for day, center, product in model.deliver:
        ordered_on[day, product].update(data.days_served(day, center))
    joined = {
        (made, ordered, product) for made, day, product in model.ship for ordered in ordered_on[day, product]
    }
    return sorted(joined)


@on_covers.over("day product")
def shipments_cover_orders(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """With early delivery, `covers` follows goods from the day made to the day ordered."""
    shipped = grouped(model.ship, lambda made, _, product: (made, product))
    for at, covers in grouped(model.covers, lambda made, _, product: (made, product)).items():
        yield at, quicksum(covers) == quicksum(shipped[at])


@on_covers.over("day product")
def orders_are_covered(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """What covers a day's orders, plus their shortage, is all of them."""
    shortages = grouped(model.short, lambda day, _, product: (day, product))
    for at, covers in grouped(model.covers, lambda _, ordered, product: (ordered, product)).items():
        ordered = sum(instance.net_demand[short.index()] for short in shortages[at])
        yield at, quicksum(covers) + quicksum(shortages[at]) == ordered


@on_covers.over("day day product")
def cover_needs_making(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """The facility-location form again, for one day's orders. A shipment's limit is that of several days."""
    ordered = instance.net_demand.sum(axis=1)
    for (made, day, product), covers in model.covers.items():
        if made >= 0:
            yield (made, day, product), covers <= ordered[day, product] * model.makes[made, product]


@on_lines.over("day product")
def making_needs_lot(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """A product that is set up runs on some line."""
    for at, runs in grouped(model.lot_runs, lambda day, _, product: (day, product)).items():
        yield at, model.makes[at] <= quicksum(runs)


@on_lines.over("day line product")
def lot_is_making(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """A product that runs on any line is set up."""
    for (day, line, product), runs in model.lot_runs.items():
        yield (day, line, product), runs <= model.makes[day, product]


@on_lines.over("day line")
def overtime_follows_work(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """Overtime is at least a line's total work beyond the regular minutes. This needs no big-M."""
    for (day, line), minutes in line_minutes(model, instance).items():
        regular = instance.calendar.regular_minutes[day] * model.line_runs[day, line]
        yield (day, line), model.overtime[day] >= minutes - regular


@on_lines.over("day line family")
def family_fits_line(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """A fraction of a family's run has only that fraction of the line's time."""
    for at, minutes in block_minutes(model, instance).items():
        available = instance.line_deadline[at[:2]] - ready_minute(instance, *at)
        yield at, minutes <= available * model.family_runs[at]


@on_lines.over("day line family")
def family_causes_overtime(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """`family_overtime` is what a family would need if it had the line's regular minutes to itself."""
    for at, minutes in block_minutes(model, instance).items():
        waiting = ready_minute(instance, *at) * model.family_first[at]
        regular = instance.calendar.regular_minutes[at[0]] * model.family_runs[at]
        yield at, model.family_overtime[at] >= waiting + minutes - regular


@on_lines.over("day line")
def overtime_follows_families(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """Families on one line share its regular minutes, so their own overtimes add up."""
    for at, minutes in grouped(model.family_overtime, lambda day, line, _: (day, line)).items():
        yield at, model.overtime[at[0]] >= quicksum(minutes)


@on_lines.over("day line family family")
def no_two_families_in_a_cycle(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """Of two families, at most one follows the other."""
    for (day, line, family, next_family), follows in model.family_follows.items():
        precedes = model.family_follows[day, line, next_family, family]
        yield follows.index(), follows + precedes <= model.family_runs[day, line, family]
