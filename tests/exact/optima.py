"""The optima of the random instances that many tests hold a method against, so that none solves them again.

`python -m tests.exact.optima` stores them anew from the plain model, as after a generator has changed.
Each test takes a few of them, or all with `ALL_DRAWS=1` in the environment.
"""

import functools
import json
import math
import os
from pathlib import Path

import numpy as np
import pytest

import dairy
from tests.exact.solvers import optimum
from tests.instances import random_mixed, random_term, random_tiny, with_random_rules

FILE = Path(__file__).parents[1] / "data" / "bounds" / "optima.json"
SEEDS = 40


def with_dated_shortages(seed):
    """Early delivery, and a price or a limit on the last day's shortage: holding goods back would pay."""
    instance = dairy.with_fields(random_mixed(seed, road=False), {"centers.early_days": 2})
    term = random_term(np.random.default_rng(seed), instance, ["short"]) | {"day": instance.days}
    late = {"name": "late", "terms": [term], "price": 9 * (seed % 2)}
    return dairy.with_rules(instance, [late], [{"expression": "late", "max": 5, "excess_cost": 20}])


KINDS = {
    "tiny": random_tiny,
    "mixed": random_mixed,
    "stock": lambda seed: dairy.with_fields(
        random_mixed(seed, road=False), {"centers.early_days": 0, "centers.opening_stock": 0}
    ),
    "tiny with rules": lambda seed: with_random_rules(random_tiny(seed), seed),
    "mixed with rules": lambda seed: with_random_rules(random_mixed(seed), seed),
    "dated shortages": with_dated_shortages,
}


@functools.cache
def _stored():
    return json.loads(FILE.read_text())


def _key(instance):
    return dairy.fingerprint(instance)[:12]


def drawn(kind, seed):
    """An instance and its optimum, which is infinite if it has no plan. One that is not stored is solved."""
    instance = KINDS[kind](seed)
    if (key := _key(instance)) not in _stored():
        return instance, optimum(instance)
    return instance, math.inf if _stored()[key] is None else _stored()[key]


def draws(count, *kinds, first=0):
    """Gives a test the arguments `kind` and `seed`. Different `first` seeds cover more instances."""
    seeds = range(SEEDS) if os.environ.get("ALL_DRAWS") else range(first, first + count)
    cases = [(kind, seed) for kind in kinds for seed in seeds]
    return pytest.mark.parametrize(("kind", "seed"), cases)


if __name__ == "__main__":
    instances = (draw(seed) for draw in KINDS.values() for seed in range(SEEDS))
    costs = {_key(instance): optimum(instance) for instance in instances}
    FILE.write_text(
        json.dumps({key: round(cost, 6) if cost < math.inf else None for key, cost in costs.items()})
    )
