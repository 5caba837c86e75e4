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


def _cuts(front: Front) -> dict[str, dict[str, float]]:
    """For each further objective, the share of it that the cheapest plan loses for so much more cost."""
    first = front.values[0]
    lowest = {
        extra: front.values[front.values[:, 0] <= first[0] * (1 + extra / 100)].min(axis=0)
        for extra in EXTRA_COSTS
    }
    shares = {extra: (first - values) / np.where(first > 0, first, 1) for extra, values in lowest.items()}
    return {
        name: {f"for_{extra}_percent": float(cut[at]) for extra, cut in shares.items()}
        for at, name in enumerate(front.objectives)
        if at
    }
