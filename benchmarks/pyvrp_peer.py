"""PyVRP (Wouda, Lan and Kool, 2024) on instances that are one day of whole orders from stock."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

import dairy
from dairy import Instance, Plan, Rule
from dairy.evaluation.assemble import assemble_plan

_RULES = {Rule.TIME_WINDOWS, Rule.MULTIPLE_TRIPS}
_NEVER = 2**40


def solve_with_pyvrp(
    instance: Instance, seed: int, time_limit: float, is_enough: Callable[[float], bool]
) -> tuple[Plan, float] | None:
    """The plan and the seconds, at PyVRP's defaults. None if it cannot model or solve the instance."""
    import pyvrp

    vehicles, networks = instance.vehicles, instance.networks
    if instance.days > 1 or networks.haul.any() or dairy.rules_in_use(instance) - _RULES:
        return None
    traits = [vehicles.max_load, vehicles.fixed_cost, networks.of_vehicle, vehicles.max_trips[0]]
    kinds, kind_of = np.unique(
        np.c_[*traits, vehicles.start_minute[0], vehicles.end_minute[0]], axis=0, return_inverse=True
    )
    data, money = _problem(instance, kinds, np.bincount(kind_of))
    started = time.monotonic()

    def stop(best: float) -> bool:
        return is_enough(best / money) or time.monotonic() - started > time_limit

    best = pyvrp.solve(data, stop, seed, collect_stats=False).best
    seconds = time.monotonic() - started
    if not best.is_feasible():
        return None
    free = {kind: list(np.flatnonzero(kind_of == kind)) for kind in range(len(kinds))}
    routes = []
    for route in best.routes():
        vehicle, trips = free[route.vehicle_type()].pop(), {}
        for visit in route:
            if visit.is_client():
                trips.setdefault(visit.trip, []).append(visit.idx)
        routes += [(0, vehicle, centers) for centers in trips.values()]
    return assemble_plan(instance, [], routes, instance.centers.demand), seconds


def _problem(instance: Instance, kinds: np.ndarray, counts: np.ndarray) -> tuple[Any, float]:
    """PyVRP takes whole numbers, and its penalties have fixed limits.

    So costs are scaled no more than they need, and loads as much as costs, as its own reader does.
    """
    import pyvrp

    centers, legs = instance.centers, instance.networks.trip
    timed = Rule.TIME_WINDOWS in dairy.rules_in_use(instance)
    scale = next(
        (times for times in (1, 10, 100) if np.allclose(legs * times, np.round(legs * times), 0, 1e-6)), 1000
    )

    def whole(numbers: Any) -> Any:
        return np.round(np.minimum(np.multiply(numbers, scale), _NEVER)).astype(int).tolist()

    def hours(opens: float, closes: float) -> dict[str, int]:
        return {"tw_early": whole(opens), "tw_late": whole(closes)} if timed else {}

    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in legs[0]],
        clients=[
            pyvrp.Client(
                center + 1,
                delivery=[whole(order)],
                service_duration=whole(centers.service_minutes[center]),
                release_time=whole(centers.picked_minute[0, center]),
                **hours(centers.opens_minute[0, center], centers.closes_minute[0, center]),
            )
            for center, order in enumerate(centers.demand[0].sum(axis=1))
        ],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[
            pyvrp.VehicleType(
                int(count),
                [whole(load)],
                fixed_cost=whole(cost),
                profile=int(network),
                reload_depots=[0] if trips > 1 else [],
                max_reloads=int(trips) - 1,
                **hours(start, end),
            )
            for count, (load, cost, network, trips, start, end) in zip(counts, kinds, strict=True)
        ],
        distance_matrices=[np.array(whole(matrix)) for matrix in legs],
        duration_matrices=[np.array(whole(instance.roads.minutes))] * len(legs),
    )
    return data, scale
