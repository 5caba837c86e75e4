"""Bounds and proofs where costs and quantities are far from ordinary sizes."""

from pathlib import Path

import numpy as np
import pytest

import dairy
from tests.exact.magnitudes import faults, results_of_all, search_cost, wide_instance
from tests.exact.solvers import in_rounds
from tests.instances import one_of_everything, stored

CASES = Path(__file__).parents[1] / "data" / "bounds"
both_references = pytest.mark.parametrize("plain", [False, True], ids=["highs", "plain"])


@both_references
@pytest.mark.parametrize("name", ["must-deliver", "tiny-rate", "thirds"])
def test_a_valid_plan_is_not_below_the_proven_optimum(name, plain):
    instance = dairy.read_instance(CASES / f"{name}.json")
    known = dairy.certify(instance, dairy.read_plan(CASES / f"{name}.plan.json"))
    reference = in_rounds(instance, plain)
    assert reference.status == "optimal"
    assert not reference.contradicted_by(known)
    assert dairy.certify(instance, reference.plan).cost <= known.cost * (1 + 1e-6)


@both_references
@pytest.mark.parametrize(("cost", "centers"), [(1e7, slice(None)), (1e10, slice(1))])
def test_must_deliver_gives_the_optimum_of_a_shortage_that_is_merely_dear(cost, centers, plain):
    instance = stored("balanced-small-04")

    def with_shortage_cost(value):
        costs = np.array(instance.centers.shortage_cost)
        costs[centers] = value
        return dairy.with_fields(instance, {"centers.shortage_cost": costs})

    moderate, reference = (in_rounds(with_shortage_cost(value), plain) for value in (500, cost))
    assert (reference.status, reference.note) == ("optimal", "")
    assert reference.cost == pytest.approx(moderate.cost, rel=1e-6)


@both_references
def test_a_dear_shortage_that_no_plan_avoids_is_proven_too(plain):
    reference = in_rounds(one_of_everything({"centers.shortage_cost": 1e10, "vehicles.max_load": 60}), plain)
    assert reference.status == "optimal"
    assert reference.cost == pytest.approx(40e10)


@pytest.mark.parametrize("seed", range(7))
def test_no_bound_is_above_any_plan_over_twelve_orders_of_magnitude(seed):
    instance = wide_instance(seed)
    costs, bounds, references = results_of_all(instance)
    if dairy.check(instance, dairy.idle_plan(instance)).valid:
        costs["memetic"] = search_cost(instance)
    assert not faults(costs, bounds)
    for reference in references.values():
        assert reference.status in ("optimal", "infeasible") or "possible error" in reference.note
