"""A user's prices and constraints in the MILP, and where no plan meets them."""

import math

import pytest

import dairy
import exact
from dairy.instance import QUANTITIES
from exact.core.user_rules import rules_at_the_plant
from exact.model.sums.quantities import COUNTERS
from exact.runtime.strategy import Methods
from tests.exact.optima import drawn, draws
from tests.exact.solvers import at_most, in_rounds, optimum, same, solved_plainly, state_for
from tests.instances import one_of_everything, reference_cost, stored, stored_names


def limited(instance, term, **limits):
    return dairy.with_rules(instance, [{"name": "sum", "terms": [term]}], [{"expression": "sum", **limits}])


def test_the_model_counts_every_quantity():
    assert COUNTERS.keys() == QUANTITIES.keys()


@pytest.mark.parametrize("plain", [False, True], ids=["highs", "plain"])
@pytest.mark.parametrize("name", [*stored_names("limit-*"), "weave-04"])
def test_both_references_prove_the_stored_optimum(name, plain):
    reference = in_rounds(stored(name), plain)
    assert (reference.status, reference.note) == ("optimal", "")
    assert dairy.certify(stored(name), reference.plan).cost == same(reference_cost(name))


@draws(4, "tiny with rules", "mixed with rules", "dated shortages")
def test_the_checked_plan_costs_what_the_model_proves(kind, seed):
    instance, best = drawn(kind, seed)
    reference = in_rounds(instance)
    assert reference.status == ("optimal" if best < math.inf else "infeasible")
    assert (reference.cost if reference.plan else math.inf) == same(best)


@draws(2, "mixed with rules", first=8)
def test_the_rules_at_the_plant_are_a_relaxation(kind, seed):
    instance, best = drawn(kind, seed)
    assert at_most(optimum(rules_at_the_plant(instance)), best)


def test_a_min_on_visits_is_not_met_by_a_loop_that_misses_the_plant():
    far = [[0, 5, 99, 99], [5, 0, 99, 99], [99, 99, 0, 0], [99, 99, 0, 0]]
    changes = {"centers.name": list("ABC"), "centers.demand": [[[0]] * 3, [[100], [0], [0]]]}
    instance = one_of_everything(changes | {"vehicles.trip_cost": far, "vehicles.load_cost": 0})
    reference = solved_plainly(limited(instance, {"of": "visits", "center": "C"}, min=1))
    assert reference.status == "optimal"
    assert reference.cost == same(optimum(instance) + 2 * 99 - 5)


@pytest.mark.parametrize("quantity", ["lots", "lines", "batches", "vehicles", "trips", "visits"])
def test_a_min_calls_for_a_lot_or_a_trip_that_nobody_ordered(quantity):
    instance = limited(one_of_everything({"centers.demand": 0}), {"of": quantity, "day": 2}, min=1)
    reference = solved_plainly(instance)
    assert reference.status == "optimal"
    assert dairy.check(instance, reference.plan).expressions["sum"] == 1


def test_a_center_cannot_keep_goods_from_todays_order_for_a_dearer_day():
    """The truck comes on day 2 only. Keeping its 60 units for day 3 would meet the constraint."""
    changes = {"centers.demand": [[[0]], [[50]], [[50]]], "vehicles.max_trips": [[0], [1], [0]]}
    instance = dairy.with_fields(
        stored("stock-early-delivery-saves-a-trip"), changes | {"vehicles.max_load": 60}
    )
    assert optimum(limited(instance, {"of": "short", "day": 3}, max=40)) < math.inf
    assert optimum(limited(instance, {"of": "short", "day": 3}, max=39)) == math.inf


@pytest.mark.parametrize("weight", [1e-9, 1e9])
def test_the_unit_of_an_expression_does_not_matter(weight):
    term = {"of": "made", "weight": weight}
    reference = in_rounds(limited(one_of_everything(), term, min=150 * weight, excess_cost=50 / weight))
    assert reference.status == "optimal"
    assert reference.cost == same(optimum(limited(one_of_everything(), {"of": "made"}, min=150)))


def test_batches_in_grams_cost_what_they_do_in_kg():
    instance = stored("limit-batch-in-kg")
    fields = ("products.base_per_unit", "recipes.min_batch", "recipes.max_batch")
    in_grams = dairy.with_fields(instance, {path: 1000 * instance.array(path) for path in fields})
    assert optimum(in_grams) == same(reference_cost("limit-batch-in-kg"))


def test_infeasible_comes_with_a_proof_and_with_the_least_that_the_constraints_are_missed_by():
    instance = limited(one_of_everything({"vehicles.max_load": 60}), {"of": "delivered"}, min=100)
    reference = exact.solve(instance, exact.Plain(120))
    assert (reference.status, reference.plan, reference.bound) == ("infeasible", None, None)
    assert "infeasible" in reference.note
    assert "sum over the plan: 60 is 40 below the minimum of 100" in reference.note


def test_without_a_proof_the_unmet_constraints_are_named_and_nothing_is_called_infeasible():
    reference = exact.solve(stored("limit-key-customer"), exact.Highs(0.01))
    assert reference.status == "no_plan"
    assert "key over the plan" in reference.note
    assert "infeasible" not in reference.note


@pytest.mark.parametrize("method", ["benders", "lagrangian"])
def test_routes_that_pass_a_limit_on_the_road_are_cut_back_to_a_plan(method):
    instance = limited(stored("balanced-small-04"), {"of": "trips"}, max=1)
    state, record = state_for(instance)
    getattr(Methods(state), method)(3)
    assert len(record.plan.routes) == 1
    assert record.cost < 0.9 * dairy.idle_plan(instance).cost


def test_a_limit_that_a_route_misses_only_by_rounding_keeps_the_route():
    instance = one_of_everything({"roads.km": 50 / 3})
    assert optimum(limited(instance, {"of": "km"}, max=33.3333)) == same(180)
    assert optimum(limited(instance, {"of": "km"}, max=33.333)) == same(1000)
