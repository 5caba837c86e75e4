"""Undoing changes in name only: identical trucks, and identical lines, can swap their days' work."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from dairy.instance import Instance, array_specs
from dairy.plan import Plan


def relabelled(instance: Instance, plan: Plan, model: Plan) -> Plan:
    """The plan with the work of identical trucks, and of identical lines, dealt out as `model` has it."""

    def stops(plan: Plan) -> dict[tuple[int, str], set[str]]:
        work: dict[tuple[int, str], set[str]] = defaultdict(set)
        for route in plan.routes:
            work[route.day, route.vehicle].update(stop.center for stop in route.stops)
        return work

    def products(plan: Plan) -> dict[tuple[int, str], set[str]]:
        work: dict[tuple[int, str], set[str]] = defaultdict(set)
        for lot in plan.lots:
            work[lot.day, lot.line].add(lot.product)
        return work

    trucks = _renaming(instance, "vehicles", stops(plan), stops(model))
    lines = _renaming(instance, "lines", products(plan), products(model))
    return replace(
        plan,
        routes=tuple(replace(route, vehicle=trucks[route.day, route.vehicle]) for route in plan.routes),
        lots=tuple(replace(lot, line=lines[lot.day, lot.line]) for lot in plan.lots),
    )


def _renaming(
    instance: Instance,
    group: str,
    work: dict[tuple[int, str], set[str]],
    model: dict[tuple[int, str], set[str]],
) -> dict[tuple[int, str], str]:
    """For each day, the assignment among twins that shares the most work with the model."""
    from scipy.optimize import linear_sum_assignment  # SciPy is slow to import.

    renaming = {}
    for day in {day for day, _ in work}:
        twins = defaultdict(list)
        for at, name in enumerate(getattr(instance, group).name):
            twins[_signature(instance, group, at, day - 1)].append(name)
        for names in twins.values():
            busy = [name for name in names if (day, name) in work]
            likeness = np.zeros((len(busy), len(names)))
            for row, column in np.ndindex(likeness.shape):
                own, other = work[day, busy[row]], model.get((day, names[column]), set())
                # Other things equal, work stays with those who had some, and then where it is.
                ties = 1e-4 * bool(other) + 1e-8 * (busy[row] == names[column])
                likeness[row, column] = len(own & other) / max(len(own | other), 1) + ties
            for row, column in zip(*linear_sum_assignment(likeness, maximize=True), strict=True):
                renaming[day, busy[row]] = names[column]
    return renaming


def _signature(instance: Instance, group: str, member: int, day: int) -> Hashable:
    """All that the instance says of a truck or line on a day."""
    values: list[Any] = [instance.networks.of_vehicle[member]] if group == "vehicles" else []
    for key, spec in array_specs(group).items():
        if "places" not in spec.axes:
            index = tuple({group: member, "days": day}.get(axis, slice(None)) for axis in spec.axes)
            values.append(getattr(getattr(instance, group), key)[index].tobytes())
    return tuple(values)
