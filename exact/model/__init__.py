"""The MILP in Pyomo, one named function for each constraint; docs/milp.md has it in algebra.

It grows in steps, each a relaxation of the next. The supply holds output, all stock and what each center
receives. With lines and their timing it is the core, and with arcs the full MILP. The other methods put
fixed routes, route columns or cuts in the arcs' place. This package may import only `exact.core`.
"""

from pyomo.core import ConcreteModel, Objective

from exact.core.preprocessing import Scope
from exact.model.parts import Model
from exact.model.production.batches import add_batches
from exact.model.production.lines import add_lines
from exact.model.production.timing import add_line_timing
from exact.model.routing.arcs import add_arcs
from exact.model.routing.timing import add_road_timing
from exact.model.stock.centers import add_centers
from exact.model.stock.plant import add_plant_stock

__all__ = ["add_routing", "build_core", "build_supply"]


def build_supply(scope: Scope) -> Model:
    """Output, stock and deliveries, with no lines and no vehicles."""
    model = ConcreteModel(name="plan")
    model.cost = Objective(expr=0.0)
    add_batches(model, scope)
    add_centers(model, scope)
    add_plant_stock(model, scope)
    return model


def build_core(scope: Scope) -> Model:
    """Everything but the vehicles, with no valid inequalities."""
    model = build_supply(scope)
    add_lines(model, scope)
    add_line_timing(model, scope)
    return model


def add_routing(model: Model, scope: Scope) -> None:
    """Add the vehicles' trips and their times, which make the core the full MILP."""
    add_arcs(model, scope)
    add_road_timing(model, scope)
