"""From a solution of the full MILP to a checked plan with the same quantities."""

from collections.abc import Mapping

import numpy as np

from dairy import Instance, Plan
from exact.core.decoding import plan_from
from exact.core.matrix import Columns
from exact.model.routing.arcs import routes_of

IN_A_PLAN = ("lot", "lot_runs", "family_first", "family_follows", "ship", "deliver", "arc", "drop")
"""The variables that are read."""


def plan_at(instance: Instance, columns: Mapping[str, Columns], values: np.ndarray) -> Plan:
    """Where trips share a center, each brings the same mix of products, as much of it as its drop.

    Raises:
        BrokenPlanError: If the checker finds a broken rule.
    """
    arcs, (stops, at) = columns["arc"].chosen(values), columns["drop"]
    tours, trips = routes_of(arcs, instance), sorted(arc[:2] for arc in arcs if arc[2] == 0)
    drop = dict(zip(map(tuple, stops.tolist()), values[at].clip(0), strict=True))
    drops = [
        np.array([drop[*trip, center] for center in tour.centers])
        for trip, tour in zip(trips, tours, strict=True)
    ]
    received = np.full(instance.centers.demand.shape[:2], np.finfo(float).tiny)
    for tour, loads in zip(tours, drops, strict=True):
        received[tour.day, tour.centers] += loads
    shares = [loads / received[tour.day, tour.centers] for tour, loads in zip(tours, drops, strict=True)]
    return plan_from(instance, columns, values, tours, shares=shares)
