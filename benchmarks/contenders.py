"""The methods that `benchmarks.quality` can set side by side, named as in `memetic,pcross=0,npop=4`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import yaml

import dairy
import evo
import exact
from benchmarks.pyvrp_peer import solve_with_pyvrp
from dairy import Instance, Plan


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
        solved = solve_with_pyvrp(
            instance, seed, settings["time_limit"], lambda cost: is_optimal(cost, optimum)
        )
        return solved and Attempt(*solved, [(solved[1], solved[0].cost)])
    raise dairy.InputError(f"{method}: expected one of {', '.join([*_VARIANTS, *_REFERENCES])} or pyvrp")


_VARIANTS: dict[str, Callable[..., Any]] = {"memetic": evo.Memetic, "paper": evo.PaperGA}
_REFERENCES: dict[str, Callable[..., Any]] = {"highs": exact.Highs, "plain": exact.Plain}


def is_optimal(cost: float, optimum: float | None) -> bool:
    """Published optima are rounded to two decimals."""
    return optimum is not None and cost <= optimum + max(0.005, 1e-7 * optimum)


def _search(variant: evo.Variant, instance: Instance, seed: int, optimum: float | None) -> Attempt:
    best = [math.inf]
    found = evo.solve(
        instance,
        variant,
        seed=seed,
        observer=lambda row: best.append(row["best"]),
        interrupted=lambda: is_optimal(best[-1], optimum),
    )
    return Attempt(found.plan, found.seconds, [(row["seconds"], row["best"]) for row in found.history])
