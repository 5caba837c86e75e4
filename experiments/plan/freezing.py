"""A solution of the time that remains, and its shortages, as those of the whole horizon."""

from dataclasses import replace

import numpy as np

import dairy
import evo
from dairy import Front, Plan, Shortage
from dairy.replanning.freezing import Freeze
from experiments.runs.solution import Solution


def as_whole(frozen: Freeze, part: Solution | None) -> Solution:
    """`part` is None if no time remains."""
    if part is None or part.search is None:
        search = evo.Result(frozen.whole(None), (), 0.0, 0, 0, "frozen", {})
        return Solution(frozen.instance, search, certify=frozen.certify)
    if not frozen.past.now.day:
        return part

    def raised(cost: float | None) -> float | None:
        return None if cost is None else cost + frozen.frozen.cost

    search, reference = part.search, part.reference
    history = tuple(
        row | {key: row[key] + frozen.frozen.cost for key in ("best", "mean")} for row in search.history
    )
    if reference:
        reference = replace(
            reference,
            plan=reference.plan and frozen.whole(reference.plan),
            bound=raised(reference.bound),
            history=tuple(
                step._replace(cost=raised(step.cost), bound=raised(step.bound)) for step in reference.history
            ),
        )
    details = search.details | {"frozen_days": frozen.days, "now": frozen.past.now.stamp(frozen.instance)}
    search = replace(search, plan=frozen.whole(search.plan), history=history, details=details)
    search = replace(search, front=search.front and _whole_front(frozen, search.front))
    return Solution(frozen.instance, search, reference, certify=frozen.certify)


def _whole_front(frozen: Freeze, front: Front) -> Front:
    """The past adds the same to each plan, so none comes to dominate another."""
    instance, names, plans = frozen.instance, front.objectives, tuple(map(frozen.whole, front.plans))
    values = np.array([list(dairy.expression_values(instance, plan, names).values()) for plan in plans])
    return Front(names, plans, values, dairy.reference_point(instance, names))


def shortages_of(frozen: Freeze, plan: Plan) -> tuple[Shortage, ...]:
    """Each shortage with its reason. Of a day under way, only the time that was left counts as free."""
    today = frozen.past.now.day
    shortages = dairy.explain_shortages(frozen.instance, plan, today)
    if not (frozen.today and any(each.day > today for each in shortages)):
        return shortages
    later = dairy.explain_shortages(frozen.today.instance, frozen.rest_of(plan))
    reasons = {(each.day + frozen.days, each.center, each.product): each for each in later if each.day > 1}
    return tuple(
        replace(each, cause=known.cause, reason=known.reason)
        for each in shortages
        for known in [reasons.get((each.day, each.center, each.product), each)]
    )
