"""What remains of the expressions and constraints once the first days of a plan are past."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.quantities import ConstraintUse, Tally
from dairy.instance import TOLERANCE, Constraint, ConstraintRow, Expression, Instance
from dairy.instance.expressions import Limit, limit_on
from dairy.io.expression_format import shortest_limit
from dairy.plan import Plan


@dataclass(frozen=True)
class RemainingRules:
    """The user's rules for a horizon that starts later.

    Attributes:
        expressions: With their days shifted. One that counted only past days now counts nothing.
        constraints: Those that can still bind, less what the past has used.
        settled_cost: The part of `priced` and `excess` that no later day can change.
        broken: The hard constraints that the past has broken for good. The past is a fact, so a maximum that
            is overdrawn becomes 0, and a minimum that no later day can add to is dropped.
    """

    expressions: tuple[Expression, ...]
    constraints: tuple[Constraint, ...]
    settled_cost: float
    broken: tuple[ConstraintUse, ...]

    @property
    def fields(self) -> dict[str, object]:
        """The changes to pass to `with_fields`, along with the new `days`."""
        return {"expressions": self.expressions, "constraints": self.constraints}


def remaining_rules(
    instance: Instance, plan: Plan, past: int, like: Sequence[int] | None = None
) -> RemainingRules:
    """Shift the expressions and constraints for frozen days, or for a plan that is rolled on.

    Args:
        instance: The problem with its whole horizon.
        plan: A plan whose names and days the instance has. Only its past days matter.
        past: How many days are over.
        like: For each day of the new horizon, the index of the old day whose limits `over: day` it takes. By
            default the new horizon is the days that remain. A list `over: so_far` sets no limit on days
            beyond the old horizon.

    Returns:
        The rules of the new horizon, and what the past has settled.
    """
    like = range(past, instance.days) if like is None else like
    tally = Tally(Outcome(instance, plan))
    expressions = {each.name: _shifted(each, past, len(like)) for each in instance.expressions}

    def counts_until(name: str, day: int) -> bool:
        """Whether the expression counts anything on the new days up to that index."""
        terms = expressions.get(name, instance.expression(name)).terms
        return day >= 0 and any(term.weight and min(term.day or [1]) <= day + 1 for term in terms)

    def settled(row: ConstraintRow) -> ConstraintUse:
        value = float(tally.by_day(row.expression)[row.days.start : min(row.days.stop, past)].sum())
        last = len(like) - 1 if row.over == "plan" else row.days.stop - past - 1
        is_open = counts_until(row.expression, last) or row.days.start >= past
        unit = instance.expression(row.expression).unit
        return ConstraintUse(replace(row, min=-math.inf) if is_open else row, value, unit)

    constraints = []
    for constraint in instance.constraints:
        used = float(tally.by_day(constraint.expression)[:past].sum())
        counting = [counts_until(constraint.expression, day) for day in range(len(like))]
        rest = _rest_of(constraint, used, past, like, counting) if like else None
        if rest and (rest.min is not None or rest.max is not None):
            constraints.append(rest)
    uses = [settled(row) for row in instance.constraint_rows]
    priced = sum(each.price * tally.by_day(each.name)[:past].sum() for each in instance.expressions)
    return RemainingRules(
        tuple(expressions.values()),
        tuple(constraints),
        float(priced) + math.fsum(use.cost for use in uses),
        tuple(use for use in uses if use.row.hard and not use.met),
    )


def _shifted(expression: Expression, past: int, days: int) -> Expression:
    terms = [
        replace(term, day=term.day and tuple(day - past for day in term.day if past < day <= past + days))
        for term in expression.terms
    ]
    kept = tuple(term for term in terms if term.day != ())
    return replace(expression, terms=kept or (replace(terms[0], day=None, weight=0.0),))


def _rest_of(
    constraint: Constraint, used: float, past: int, like: Sequence[int], counting: list[bool]
) -> Constraint:
    if constraint.over == "day":
        least, most = ([limit_on(limit, day) for day in like] for limit in (constraint.min, constraint.max))
        return replace(constraint, min=shortest_limit(least), max=shortest_limit(most))

    def left(limit: Limit, day: int) -> float | None:
        beyond = isinstance(limit, tuple) and past + day >= len(limit)
        given = limit_on(limit, past + day) if counting[day] and not beyond else None
        return None if given is None else max(given - used, 0.0)

    days = [len(like) - 1] if constraint.over == "plan" else range(len(like))
    # What is within the checker's tolerance of a minimum has met it.
    needed = [need if (need := left(constraint.min, day)) and need > TOLERANCE else None for day in days]
    allowed = [left(constraint.max, day) for day in days]
    return replace(constraint, min=shortest_limit(needed), max=shortest_limit(allowed))
