"""The methods that `benchmarks.quality` can set side by side, named as in `memetic,pcross=0,npop=4`."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import yaml

import dairy
import evo
import exact
from dairy import Instance, Plan
from dairy.evaluation.assemble import assemble_plan

_PYVRP_SCALE = 10_000
"""PyVRP takes whole numbers."""


@dataclass(frozen=True)
class Attempt:
    plan: Plan
    seconds: float
    curve: list[tuple[float, float]]
    """The best cost over time."""


def attempt(
    name: str, instance: Instance, seed: int, time_limit: float, optimum: float | None
) -> Attempt | None:
    """None if the method cannot model the instance. A GA stops on reaching a proven `optimum`."""
    method, *pairs = name.split(",")
    settings = {"time_limit": time_limit} | {
        key: yaml.safe_load(value) for key, value in (pair.split("=") for pair in pairs)
    }
    if method in _VARIANTS:
        return _search(_VARIANTS[method](**settings), instance, seed, optimum)
    if method in _REFERENCES:
        found = exact.solve(instance, _REFERENCES[method](**settings))
        curve = [(seconds, cost) for seconds, cost, _ in found.history if cost is not None]
        return found.plan and Attempt(found.plan, found.seconds, curve)
    if method == "pyvrp":
        return _pyvrp(instance, seed, settings["time_limit"], optimum)
    raise dairy.InputError(f"{method}: expected one of {', '.join([*_VARIANTS, *_REFERENCES])} or pyvrp")


_VARIANTS: dict[str, Callable[..., Any]] = {"memetic": evo.Memetic, "paper": evo.PaperGA}
_REFERENCES: dict[str, Callable[..., Any]] = {"highs": exact.Highs, "plain": exact.Plain}


def is_optimal(cost: float, optimum: float) -> bool:
    """Published optima are rounded to two decimals."""
    return cost <= optimum + max(0.005, 1e-7 * optimum)


def _search(variant: evo.Variant, instance: Instance, seed: int, optimum: float | None) -> Attempt:
    best = [math.inf]
    found = evo.solve(
        instance,
        variant,
        seed=seed,
        observer=lambda row: best.append(row["best"]),
        interrupted=lambda: optimum is not None and is_optimal(best[-1], optimum),
    )
    return Attempt(found.plan, found.seconds, [(row["seconds"], row["best"]) for row in found.history])


def _pyvrp(instance: Instance, seed: int, time_limit: float, optimum: float | None) -> Attempt | None:
    """For one day of whole orders from stock, with one distance matrix and no cost for the load."""
    import pyvrp

    vehicles, demand = instance.vehicles, instance.centers.demand
    if instance.days > 1 or vehicles.load_cost.any() or (vehicles.trip_cost != vehicles.trip_cost[0]).any():
        return None
    kinds, kind_of = np.unique(np.c_[vehicles.max_load, vehicles.fixed_cost], axis=0, return_inverse=True)
    distances = np.round(vehicles.trip_cost[0] * _PYVRP_SCALE).astype(int)
    orders = np.round(demand[0].sum(axis=1) * _PYVRP_SCALE).astype(int)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in distances],
        clients=[pyvrp.Client(place, delivery=[order]) for place, order in enumerate(orders, start=1)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[
            pyvrp.VehicleType(int((kind_of == kind).sum()), [load], fixed_cost=cost)
            for kind, (load, cost) in enumerate(np.round(kinds * _PYVRP_SCALE).astype(int))
        ],
        distance_matrices=[distances],
        duration_matrices=[np.zeros_like(distances)],
    )
    started = time.monotonic()

    def stop(best: float) -> bool:
        reached = optimum is not None and is_optimal(best / _PYVRP_SCALE, optimum)
        return reached or time.monotonic() - started > time_limit

    best = pyvrp.solve(data, stop, seed, collect_stats=False).best
    seconds = time.monotonic() - started
    free = {kind: list(np.flatnonzero(kind_of == kind)) for kind in range(len(kinds))}
    routes = [
        (0, free[route.vehicle_type()].pop(), [visit.idx for visit in route if visit.is_client()])
        for route in best.routes()
    ]
    plan = assemble_plan(instance, [], routes, demand)
    return Attempt(plan, seconds, [(seconds, plan.cost)])
