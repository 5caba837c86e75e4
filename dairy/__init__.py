"""The planning problem: instances, plans, rules and costs."""

from dairy.diagnosis import Cause, Shortage, diagnose, explain_shortages, require_feasible
from dairy.errors import BrokenPlanError, InfeasibleError, InputError
from dairy.evaluation.checker import Verdict, Violation, certify, check, idle_plan
from dairy.evaluation.costs import Costs
from dairy.evaluation.duty import Duty, duties
from dairy.evaluation.measures import Measures, measure
from dairy.evaluation.stock import stock_by_age
from dairy.evaluation.timetable import timetable
from dairy.instance import Instance, Rule, require_supported, rules_in_use, snap_limits
from dairy.io.instance_format import (
    fingerprint,
    instance_from_dict,
    instance_to_dict,
    read_instance,
    with_fields,
    write_instance,
)
from dairy.io.plan_format import read_plan, write_plan
from dairy.loading import LoadedInput, convert, load_input, load_instance, load_plan, roll, save_instance
from dairy.plan import Lot, Plan, Route, Shipment, Stop
from dairy.scenarios.generators import Dimensions, generate
from dairy.scenarios.uncertainty import Uncertainty
from dairy.tables.parsing.notices import Notice, NoticeKind
from dairy.tables.plans.writing import write_plan_workbook
from dairy.version import __version__ as __version__

__all__ = [
    "BrokenPlanError",
    "Cause",
    "Costs",
    "Dimensions",
    "Duty",
    "InfeasibleError",
    "InputError",
    "Instance",
    "LoadedInput",
    "Lot",
    "Measures",
    "Notice",
    "NoticeKind",
    "Plan",
    "Route",
    "Rule",
    "Shipment",
    "Shortage",
    "Stop",
    "Uncertainty",
    "Verdict",
    "Violation",
    "certify",
    "check",
    "convert",
    "diagnose",
    "duties",
    "explain_shortages",
    "fingerprint",
    "generate",
    "idle_plan",
    "instance_from_dict",
    "instance_to_dict",
    "load_input",
    "load_instance",
    "load_plan",
    "measure",
    "read_instance",
    "read_plan",
    "require_feasible",
    "require_supported",
    "roll",
    "rules_in_use",
    "save_instance",
    "snap_limits",
    "stock_by_age",
    "timetable",
    "with_fields",
    "write_instance",
    "write_plan",
    "write_plan_workbook",
]
