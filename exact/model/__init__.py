"""The MILP in Pyomo, one named function for each constraint; docs/milp.md has it in algebra.

It grows in steps, each a relaxation of the next. The supply holds output, all stock and what each center
receives. With lines and their timing it is the core, and with arcs the full MILP. The other methods put
fixed routes, route columns or cuts in the arcs' place. This package may import only `exact.core`.
"""

from pyomo.core import ConcreteModel, Objective

from exact.core.preprocessing import Preprocessed
from exact.core.user_rules import Stage
from exact.model.parts import Model
from exact.model.production.batches import add_batches
from exact.model.production.lines import add_lines
from exact.model.production.timing import add_line_timing
from exact.model.routing.arcs import add_arcs
from exact.model.routing.timing import add_road_timing
from exact.model.stock.centers import add_centers
from exact.model.stock.plant import add_plant_stock
from exact.model.sums.limits import add_limits, define_parts
from exact.model.sums.objective import add_costs

__all__ = ["add_production", "add_routing", "build_core", "build_supply"]


def build_supply(data: Preprocessed, model: Model = None) -> Model:
    """Output, stock, deliveries and the user's limits, with no lines or vehicles. `model` is empty."""
    model = ConcreteModel(name="plan") if model is None else model
    model.cost = Objective(expr=0.0)
    add_batches(model, data)
    add_centers(model, data)
    add_plant_stock(model, data)
    add_limits(model, data)
    _count(model, data, Stage.SUPPLY)
    return model


def add_production(model: Model, data: Preprocessed) -> None:
    """Add lots and the order of families to the supply."""
    add_lines(model, data)
    _count(model, data, Stage.LINES)


def build_core(data: Preprocessed) -> Model:
    """Everything but the vehicles, with no valid inequalities."""
    model = build_supply(data)
    add_production(model, data)
    add_line_timing(model, data)
    return model


def add_routing(model: Model, data: Preprocessed) -> None:
    """Add the vehicles' trips and their times, which make the core the full MILP."""
    add_arcs(model, data)
    add_road_timing(model, data)
    _count(model, data, Stage.ROAD)


def _count(model: Model, data: Preprocessed, stage: Stage) -> None:
    add_costs(model, data, stage)
    define_parts(model, data, stage)
