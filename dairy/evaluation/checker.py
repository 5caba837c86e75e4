"""The judge of every plan: its cost by component, and each rule that it breaks."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from dairy.errors import BrokenPlanError, InputError
from dairy.evaluation.costs import Costs, price
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.quantities import ConstraintUse, Tally
from dairy.evaluation.rules import RULES
from dairy.instance import Instance, compact
from dairy.instance.distances import counting_km
from dairy.plan import Lot, Plan, Route, Shipment


@dataclass(frozen=True)
class Violation:
    """A broken rule.

    Attributes:
        rule: The rule's name, such as `vehicle_load`.
        message: Where the plan breaks it, and by how much.
    """

    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Verdict:
    """What the checker finds.

    Attributes:
        costs: The plan's cost by component.
        violations: Each breach of a rule. That of a hard constraint has the rule `constraint`.
        expressions: The value of each declared expression.
        constraints: The plan's use of each constraint against its limits, for each of its tests.
    """

    costs: Costs
    violations: tuple[Violation, ...]
    expressions: dict[str, float] = field(default_factory=dict, hash=False)
    constraints: tuple[ConstraintUse, ...] = ()

    @property
    def cost(self) -> float:
        """The total cost."""
        return self.costs.total

    @property
    def valid(self) -> bool:
        """Whether no rule is broken."""
        return not self.violations

    @property
    def unmet(self) -> tuple[ConstraintUse, ...]:
        """The tests of hard constraints that the plan fails."""
        return tuple(use for use in self.constraints if use.row.hard and not use.met)

    @property
    def violation(self) -> float:
        """How far the plan is from meeting the hard constraints: the sum of their relative excesses."""
        return math.fsum(use.relative_excess for use in self.unmet)


def check(instance: Instance, plan: Plan) -> Verdict:
    """Price a plan and name its broken rules.

    Args:
        instance: The problem.
        plan: Any plan. Rows with unknown names or days are reported and left out, and the cost that it
            states plays no part.

    Returns:
        The cost by component, and every breach of a rule beyond the tolerance of 0.0001.
    """
    known, violations = known_part(instance, plan)
    outcome = Outcome(instance, known)
    violations += [Violation(rule.__name__, message) for rule in RULES for message in rule(outcome)]
    tally = Tally(outcome)
    violations += [Violation("constraint", str(use)) for use in tally.uses if use.row.hard and not use.met]
    values = {expression.name: tally.total(expression.name) for expression in instance.expressions}
    return Verdict(price(outcome, tally), tuple(violations), values, tally.uses)


def expression_values(instance: Instance, plan: Plan, names: Iterable[str]) -> dict[str, float]:
    """The values of some expressions in a plan.

    Args:
        instance: The problem.
        plan: A plan whose names and days the instance has.
        names: Declared expressions, quantities such as `waste`, or `cost`.

    Returns:
        Each value under its name, in the order given.

    Raises:
        InputError: If one counts kilometres and the instance has none. `with_distances` adds them.
    """
    tally, names = Tally(Outcome(instance, plan)), list(names)
    if not compact(instance.roads.km).any() and (counting := counting_km(instance, names)):
        raise InputError(f"roads.km: the expression {counting[0]!r} counts kilometres, and there are none")
    return {
        name: price(tally.outcome, tally).total if name == "cost" else tally.total(name) for name in names
    }


def states_its_cost(plan: Plan, verdict: Verdict) -> bool:
    """Whether the cost in the plan is the checker's, to within 0.001 or one part in a million."""
    return math.isclose(plan.cost, verdict.cost, rel_tol=1e-6, abs_tol=1e-3)


def certify(instance: Instance, plan: Plan, *, allow_unmet: bool = False) -> Plan:
    """Pass a plan through the checker.

    Args:
        instance: The problem.
        plan: A plan that is meant to be valid.
        allow_unmet: Let it miss hard constraints, as a solver's closest attempt does.

    Returns:
        The plan under the instance's name and at the checker's cost.

    Raises:
        BrokenPlanError: With every rule that it breaks.
    """
    verdict = check(instance, plan)
    if len(verdict.violations) > allow_unmet * len(verdict.unmet):
        raise BrokenPlanError("\n".join(map(str, verdict.violations)))
    return replace(plan, instance=instance.name, cost=verdict.cost)


def idle_plan(instance: Instance) -> Plan:
    """The plan that makes and ships nothing.

    Args:
        instance: The problem.

    Returns:
        That plan at its cost. It is valid unless opening stock overfills the store, or it misses a hard
        constraint.
    """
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
        known = set(instance.products.name)
        strange = (stop.deliveries for stop in row.stops if not known.issuperset(stop.deliveries))
        names += [("products", product) for deliveries in strange for product in deliveries]
    else:
        names = [("products", row.product), *([("lines", row.line)] if isinstance(row, Lot) else [])]
    for group, name in dict.fromkeys(names):
        if name not in instance.position[group]:
            yield Violation("known_names", f"{place}: {name!r} is not one of the {group}")
