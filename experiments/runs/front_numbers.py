"""What `result.json` says of a front."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from dairy import Front
from dairy.instance import Floats

EXTRA_COSTS = (1, 2, 5)
"""In percent of the cheapest plan's cost."""
KEYS = (
    "hypervolume",
    "reference_point",
    "front_size",
    "hypervolume_gap",
    "igd_plus",
    "epsilon",
    "hypervolume_gap_to_bound",
    "hypervolume_gap_to_best",
    "cuts",
)


def front_numbers(
    front: Front | None, rival: Front | None, bound_set: Floats | None, best: Front | None
) -> dict[str, Any]:
    """Each of `KEYS`, or None where it does not apply. `rival` is the reference's front."""
    numbers: dict[str, Any] = dict.fromkeys(KEYS)
    if front is None:
        return numbers
    numbers |= {"hypervolume": front.hypervolume, "front_size": len(front.plans), "cuts": _cuts(front)}
    numbers["reference_point"] = dict(zip(front.objectives, front.reference_point, strict=True))
    if rival and rival is not front:
        numbers |= front.measures_against(rival.values)
    for name, points in (("bound", bound_set), ("best", best.values if best else None)):
        if points is not None and len(points):
            numbers[f"hypervolume_gap_to_{name}"] = max(
                front.measures_against(points)["hypervolume_gap"], 0.0
            )
    return numbers


def loss(result: Mapping[str, Any]) -> float:
    """What ranks runs, and is better when lower: the cost, or for a front the volume that it leaves open."""
    if result.get("stochastic"):
        return result["stochastic"]["objective"]
    if result.get("hypervolume") is None:
        return result["cost"]
    return math.prod(result["reference_point"].values()) - result["hypervolume"]


def best_within(front: Front, axis: int, extra: float) -> int:
    """The plan with the least of an objective, of those that cost at most so many percent more."""
    costs = front.values[:, 0]
    return int(front.values[costs <= costs[0] * (1 + extra / 100), axis].argmin())


def _cuts(front: Front) -> dict[str, dict[str, float]]:
    """For each further objective, the share of it that the cheapest plan loses for so much more cost."""
    first = front.values[0]
    shares = (first - front.values) / np.where(first > 0, first, 1)
    return {
        name: {f"for_{it}_percent": float(shares[best_within(front, at, it), at]) for it in EXTRA_COSTS}
        for at, name in enumerate(front.objectives)
        if at
    }
