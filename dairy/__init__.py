"""The planning problem: instances, plans, rules and costs."""

from typing import TYPE_CHECKING

from dairy.support.lazy import lazy_names
from dairy.version import __version__ as __version__

if TYPE_CHECKING:
    from dairy.diagnosis import Cause, Shortage, diagnose, explain_shortages, require_feasible
    from dairy.errors import BrokenPlanError, InfeasibleError, InputError
    from dairy.evaluation.checker import Verdict, Violation, certify, check, expression_values, idle_plan
    from dairy.evaluation.costs import Costs
    from dairy.evaluation.duty import Duty, duties
    from dairy.evaluation.fronts import Front, front_of, require_objectives
    from dairy.evaluation.measures import Measures, measure
    from dairy.evaluation.no_plan import NoPlanError, no_plan
    from dairy.evaluation.quantities import ConstraintUse
    from dairy.evaluation.reference_point import reference_point
    from dairy.evaluation.stock import stock_by_age
    from dairy.evaluation.timetable import timetable
    from dairy.instance import (
        Constraint,
        ConstraintRow,
        Expression,
        Instance,
        Rule,
        Term,
        fold_prices,
        require_supported,
        rules_in_use,
        snap_limits,
        with_distances,
    )
    from dairy.io.instance_format import (
        fingerprint,
        instance_from_dict,
        instance_to_dict,
        read_instance,
        with_fields,
        with_rules,
        without_rules,
        write_instance,
    )
    from dairy.io.plan_format import read_plan, write_plan
    from dairy.loading import LoadedInput, convert, load_input, load_instance, load_plan, roll, save_instance
    from dairy.plan import Lot, Plan, Route, Shipment, Stop
    from dairy.scenarios.forecast import Forecast
    from dairy.scenarios.generators import Dimensions, generate
    from dairy.scenarios.uncertainty import Uncertainty
    from dairy.stochastic import Stochastic
    from dairy.tables.parsing.notices import Notice, NoticeKind, Tally
    from dairy.tables.plans.writing import write_plan_workbook
else:
    __getattr__, __dir__ = lazy_names(__name__)

__all__ = [
    "BrokenPlanError",
    "Cause",
    "Constraint",
    "ConstraintRow",
    "ConstraintUse",
    "Costs",
    "Dimensions",
    "Duty",
    "Expression",
    "Forecast",
    "Front",
    "InfeasibleError",
    "InputError",
    "Instance",
    "LoadedInput",
    "Lot",
    "Measures",
    "NoPlanError",
    "Notice",
    "NoticeKind",
    "Plan",
    "Route",
    "Rule",
    "Shipment",
    "Shortage",
    "Stochastic",
    "Stop",
    "Tally",
    "Term",
    "Uncertainty",
    "Verdict",
    "Violation",
    "certify",
    "check",
    "convert",
    "diagnose",
    "duties",
    "explain_shortages",
    "expression_values",
    "fingerprint",
    "fold_prices",
    "front_of",
    "generate",
    "idle_plan",
    "instance_from_dict",
    "instance_to_dict",
    "load_input",
    "load_instance",
    "load_plan",
    "measure",
    "no_plan",
    "read_instance",
    "read_plan",
    "reference_point",
    "require_feasible",
    "require_objectives",
    "require_supported",
    "roll",
    "rules_in_use",
    "save_instance",
    "snap_limits",
    "stock_by_age",
    "timetable",
    "with_distances",
    "with_fields",
    "with_rules",
    "without_rules",
    "write_instance",
    "write_plan",
    "write_plan_workbook",
]
