"""Inequalities that keep a fraction of a visit from bringing several days' orders."""

from pyomo.core import quicksum

from dairy import Instance, Rule
from exact.core.modelled_rules import PLANT_RULES, ROAD_RULES
from exact.core.preprocessing import Preprocessed
from exact.model.parts import Constraints, Model, Rows, grouped

VALID_UNDER = ROAD_RULES | PLANT_RULES | {Rule.EARLY_DELIVERY, Rule.CENTER_STOCK, Rule.HOLDING_BACK}
"""They count a center's visits by all trips, so an order may still be split."""

constraints = Constraints(VALID_UNDER)


def tighten_visits(model: Model, data: Preprocessed) -> None:
    """Add the inequalities, which have rows only for centers that take early deliveries."""
    constraints.impose(model, data)


@constraints.over("day day center product")
def fill_needs_visit(model: Model, _: Instance, data: Preprocessed) -> Rows:
    """A day's delivery fills at most the whole of an order, and only if the center is visited."""
    visits = grouped(model.visits, lambda day, _, center: (day, center))
    for at, fill in model.fill.items():
        yield at, fill <= data.max_fill[at] * quicksum(visits[at[0], at[2]])
