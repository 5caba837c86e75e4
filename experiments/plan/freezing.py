"""`--freeze-through`: the days that are kept, and a solution of the others as one of all days."""

import datetime
from contextlib import suppress
from dataclasses import replace

import evo
from dairy import InputError, Instance
from dairy.io.labels import date_of
from dairy.scenarios.replanning import Freeze
from experiments.runs.solution import Solution


def day_number(option: str, text: str, instance: Instance, days: range) -> int:
    """The day that an option gives by its number or its date. `days` are those to suggest."""
    with suppress(ValueError):
        if instance.start_date and "-" in text:
            return (datetime.date.fromisoformat(text) - instance.start_date).days + 1
        return int(text)
    dates = f", or a date such as {date_of(instance, days[0])}" if instance.start_date else ""
    raise InputError(f"{option}: expected a day from {days[0]} to {days[-1]}{dates}, found {text!r}")


def as_whole(frozen: Freeze, part: Solution | None) -> Solution:
    """A solution of the days that are not frozen, as one of all days."""
    if part is None or part.search is None:
        return Solution(frozen.instance, evo.Result(frozen.whole(None), (), 0.0, 0, 0, "frozen", {}))
    if not frozen.days:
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
    details = search.details | {"frozen_days": frozen.days}
    search = replace(search, plan=frozen.whole(search.plan), history=history, details=details)
    return Solution(frozen.instance, search, reference)
