"""The planning problem as immutable data: its fields, what follows from them, and the rules in use.

Groups and fields mirror the instance file. Arrays are read-only and have their full shape; days, like
every other axis, count from 0 in them. It imports only `errors`.
"""

from dairy.instance.distances import with_distances
from dairy.instance.expressions import QUANTITIES, Constraint, ConstraintRow, Expression, Term, Weights
from dairy.instance.fields import TOLERANCE, ArraySpec, Floats, Ints, Names, Unit, compact, without_repeats
from dairy.instance.folding import fold_prices
from dairy.instance.groups import (
    GROUPS,
    NAMED_GROUPS,
    Calendar,
    Centers,
    Families,
    Lines,
    OpeningStock,
    Products,
    Recipes,
    Roads,
    Vehicles,
    array_fields,
    array_specs,
)
from dairy.instance.networks import Networks
from dairy.instance.optional_rules import Rule, require_supported, rules_in_use
from dairy.instance.problem import Instance
from dairy.instance.snapping import snap_limits

__all__ = [
    "GROUPS",
    "NAMED_GROUPS",
    "QUANTITIES",
    "TOLERANCE",
    "ArraySpec",
    "Calendar",
    "Centers",
    "Constraint",
    "ConstraintRow",
    "Expression",
    "Families",
    "Floats",
    "Instance",
    "Ints",
    "Lines",
    "Names",
    "Networks",
    "OpeningStock",
    "Products",
    "Recipes",
    "Roads",
    "Rule",
    "Term",
    "Unit",
    "Vehicles",
    "Weights",
    "array_fields",
    "array_specs",
    "compact",
    "fold_prices",
    "require_supported",
    "rules_in_use",
    "snap_limits",
    "with_distances",
    "without_repeats",
]
