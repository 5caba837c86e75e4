"""The MILP in Pyomo, one named function per rule.

It grows in steps, each a relaxation of the next. The supply holds output, stock and what each center
receives. With lines and their clock it is the core, and with arcs the full MILP. The other methods put
fixed routes, route columns or cuts in the arcs' place.
"""

from exact.core.preprocessing import Scope
from exact.model.arcs import add_arcs, routes_of
from exact.model.line_count_cuts import add_crews
from exact.model.lines import add_lines
from exact.model.parts import Model
from exact.model.supply import build_supply
from exact.model.timing import add_clock
from exact.model.valid_inequalities import tighten_lines, tighten_supply

__all__ = [
    "add_arcs",
    "add_clock",
    "add_crews",
    "add_lines",
    "build_core",
    "build_supply",
    "routes_of",
    "tighten_lines",
    "tighten_supply",
]


def build_core(scope: Scope) -> Model:
    """The core of the plain model, with no tightening."""
    model = build_supply(scope)
    add_lines(model, scope)
    add_clock(model, scope)
    return model
