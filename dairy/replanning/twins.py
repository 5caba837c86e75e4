"""A plan for a larger plant, as one for a plant that lacks some of its lines or trucks."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from dairy.instance import Instance, array_specs
from dairy.plan import Plan


def handed_over(plan: Plan, larger: Instance, instance: Instance) -> Plan:
    """A plan for `larger`, with the work that `instance` has nobody for on the most alike that is idle.

    The result may break rules, and work for which nobody is idle stays where it is.
    """
    lines = _stand_ins(larger, instance, "lines", ((lot.day, lot.line) for lot in plan.lots))
    trucks = _stand_ins(larger, instance, "vehicles", ((trip.day, trip.vehicle) for trip in plan.routes))
    return replace(
        plan,
        lots=tuple(replace(lot, line=lines[lot.day, lot.line]) for lot in plan.lots),
        routes=tuple(replace(trip, vehicle=trucks[trip.day, trip.vehicle]) for trip in plan.routes),
    )


def _stand_ins(
    larger: Instance, instance: Instance, group: str, work: Iterable[tuple[int, str]]
) -> dict[tuple[int, str], str]:
    chosen = {key: key[1] for key in work}
    shared = [name for name in instance.position[group] if name in larger.position[group]]
    for day, name in [key for key in chosen if key[1] not in shared]:
        busy = {other for (when, _), other in chosen.items() if when == day}
        if idle := [other for other in shared if other not in busy]:
            likeness = [_equal_fields(larger, group, day, name, other) for other in idle]
            chosen[day, name] = idle[int(np.argmax(likeness))]
    return chosen


def _equal_fields(instance: Instance, group: str, day: int, one: str, other: str) -> int:
    def values(key: str, axes: tuple[str, ...], name: str) -> np.ndarray:
        at = {group: instance.position[group][name], "days": day - 1}
        return np.asarray(instance.array(f"{group}.{key}")[tuple(at.get(axis, slice(None)) for axis in axes)])

    return sum(
        np.array_equal(values(key, spec.axes, one), values(key, spec.axes, other))
        for key, spec in array_specs(group).items()
    )
