"""Tiny instances whose costs and quantities span twelve orders of magnitude, and every solver on them.

`python -m tests.exact.magnitudes 500` tries so many and prints the counts.
"""

import collections
import contextlib
import math
import sys

import numpy as np

import dairy
import evo
from dairy.instance import Unit, array_fields
from exact.runtime.lagrangian import prove_surcharge
from tests.exact.solvers import in_rounds, lagrangian, state_for
from tests.instances import random_mixed, random_tiny

COSTS = {Unit.MONEY, Unit.MONEY_PER_MINUTE, Unit.MONEY_PER_KM, Unit.MONEY_PER_UNIT, Unit.MONEY_PER_LOAD}
QUANTITIES = {Unit.QUANTITY, Unit.QUANTITY_PER_MINUTE, Unit.LOAD}


def wide_instance(seed):
    """Whole fields, or some of their entries, are scaled: costs by 1e-3 to 1e9, quantities by 1e-4 to 1e8."""
    rng, instance = np.random.default_rng([seed, 12]), (random_mixed if seed % 2 else random_tiny)(seed)
    instance = instance.rescaled(10.0 ** rng.integers(-3, 3), 10.0 ** rng.choice([0, 0, 1, -2, -4]))
    chance = rng.choice([0.1, 0.25, 0.5])
    for group, key, spec in array_fields():
        path, exponents = f"{group}.{key}", (-3, 9) if spec.unit in COSTS else (-4, 8)
        if spec.unit in COSTS | QUANTITIES and rng.random() < (0.6 if key == "shortage_cost" else chance):
            values = instance.array(path)
            powers = rng.integers(exponents[0], exponents[1] + 1, values.shape if rng.random() < 0.5 else ())
            scaled = values * 10.0 ** (powers * (rng.random(values.shape) < rng.choice([0.3, 1])))
            if np.isfinite(scaled).all():
                with contextlib.suppress(dairy.InputError):  # Such as a minimum above its maximum.
                    instance = dairy.with_fields(instance, {path: scaled})
    return instance


def results_of_all(instance):
    """The cost of each solver's checked plan, each method's bound, and the two references."""
    references = {"highs": in_rounds(instance), "plain": in_rounds(instance, plain=True)}
    costs = {name: each.cost for name, each in references.items() if each.plan}
    bounds = {name: math.inf if each.bound is None else each.bound for name, each in references.items()}
    state, record = state_for(dairy.snap_limits(instance))
    prove_surcharge(state, 30)
    lagrangian(state, 0.3)
    bounds["lagrangian"] = record.bound.value
    if record.plan:
        costs["two-phase"] = dairy.certify(instance, record.plan).cost
    return costs, bounds, references


def faults(costs, bounds):
    """A bound above a plan. An `optimal` above the optimum is such a bound too."""
    least = min(costs.values(), default=math.inf)
    return [
        f"{name}: {bound} > {costs}" for name, bound in bounds.items() if bound > least * (1 + 1e-6) + 1e-9
    ]


def search_cost(instance):
    return evo.solve(instance, evo.Memetic(generations=2, time_limit=None), seed=0).plan.cost


def main(count, first=0):
    tally = collections.Counter()
    for seed in range(first, first + count):
        instance = wide_instance(seed)
        try:
            costs, bounds, references = results_of_all(instance)
        except Exception as error:  # noqa: BLE001
            tally["errors"] += 1
            print(seed, repr(error), flush=True)
            costs, bounds, references = {}, {}, {}
        try:
            costs["memetic"] = search_cost(instance)
        except Exception as error:  # noqa: BLE001
            tally["the search has no plan"] += 1
            if costs:
                print(seed, "search:", repr(error)[:200], flush=True)
        if costs.get("memetic", 0) > min(costs.values(), default=0) * 1.05 + 1e-6:
            tally["the search is 5% above the best"] += 1
            print(seed, "search is poor:", costs, flush=True)
        tally.update(f"{name} {each.status}" for name, each in references.items())
        for fault in faults(costs, bounds):
            tally["wrong bounds"] += 1
            print(seed, fault, flush=True)
        if (seed + 1 - first) % 50 == 0 or seed + 1 == first + count:
            print(f"after {seed + 1 - first}:", dict(sorted(tally.items())), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
