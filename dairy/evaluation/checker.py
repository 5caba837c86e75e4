"""The judge of every plan: its cost by component, and each rule that it breaks."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from dairy.errors import BrokenPlanError
from dairy.evaluation.costs import Costs, price
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.rules import RULES
from dairy.instance import Instance
from dairy.plan import Lot, Plan, Route, Shipment


@dataclass(frozen=True)
class Violation:
    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Verdict:
    costs: Costs
    violations: tuple[Violation, ...]

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def valid(self) -> bool:
        return not self.violations


def check(instance: Instance, plan: Plan) -> Verdict:
    """Price a plan and name its broken rules. Rows with unknown names or days are reported and left out.

    The cost that the plan states plays no part; `states_its_cost` compares the two.
    """
    known, violations = known_part(instance, plan)
    outcome = Outcome(instance, known)
    violations += [Violation(rule.__name__, message) for rule in RULES for message in rule(outcome)]
    return Verdict(price(outcome), tuple(violations))


def states_its_cost(plan: Plan, verdict: Verdict) -> bool:
    return math.isclose(plan.cost, verdict.cost, rel_tol=1e-6, abs_tol=1e-3)


def certify(instance: Instance, plan: Plan) -> Plan:
    """The plan under the instance's name and at the checker's cost. Raises if it breaks a rule."""
    verdict = check(instance, plan)
    if not verdict.valid:
        raise BrokenPlanError("\n".join(map(str, verdict.violations)))
    return replace(plan, instance=instance.name, cost=verdict.cost)


def idle_plan(instance: Instance) -> Plan:
    """The plan that makes and ships nothing. It is valid unless opening stock overfills the store."""
    plan = Plan(instance.name, 0.0)
    return replace(plan, cost=check(instance, plan).cost)


def known_part(instance: Instance, plan: Plan) -> tuple[Plan, list[Violation]]:
    """The rows of a plan whose names and days the instance has, and a violation for each other row."""
    violations: list[Violation] = []

    def is_known(row: Lot | Route | Shipment) -> bool:
        found = list(_unknowns(instance, row))
        violations.extend(found)
        return not found

    lots, routes = tuple(filter(is_known, plan.lots)), tuple(filter(is_known, plan.routes))
    shipments = tuple(filter(is_known, plan.shipments))
    return replace(plan, lots=lots, routes=routes, shipments=shipments), violations


def _unknowns(instance: Instance, row: Lot | Route | Shipment) -> Iterator[Violation]:
    place = f"a {type(row).__name__.lower()} of day {row.day}"
    if not 1 <= row.day <= instance.days:
        yield Violation("within_horizon", f"{place}: the days run from 1 to {instance.days}")
    if isinstance(row, Route):
        names = [("vehicles", row.vehicle), *(("centers", stop.center) for stop in row.stops)]
        names += [("products", product) for stop in row.stops for product in stop.deliveries]
    else:
        names = [("products", row.product), *([("lines", row.line)] if isinstance(row, Lot) else [])]
    for group, name in dict.fromkeys(names):
        if name not in instance.position[group]:
            yield Violation("known_names", f"{place}: {name!r} is not one of the {group}")
