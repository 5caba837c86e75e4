from dataclasses import replace

import pytest
from hypothesis import given, settings

import dairy
from dairy import Cause, Lot, Plan, Route, Shipment, Stop
from dairy.evaluation.outcome import Outcome
from tests.dairy.lifting import lifted
from tests.instances import one_of_everything, random_tiny, stored, stored_names, tiny_instances
from tests.optimum import optimum

TRUE_CAUSES = {
    "rule-aged-opening-stock": Cause.NOT_COOLED,
    "rule-below-minimum-load": Cause.MIN_LOAD,
    "rule-family-on-one-line": Cause.FAMILY_ON_ONE_LINE,
    "rule-full-cold-store": Cause.STORE_FULL,
    "rule-lot-on-one-line": Cause.PRODUCT_ON_ONE_LINE,
    "rule-minimum-load-needs-a-losing-stop": Cause.DEARER,
    "rule-no-line-makes-it": Cause.NO_LINE,
    "rule-order-above-truck": Cause.TRUCK_FULL,
    "rule-overtime-does-not-pay": Cause.DEARER,
    "rule-overtime-pays": Cause.LINES_FULL,
    "rule-two-days-of-cooling": Cause.NOT_COOLED,
    "rule-window-ends-exactly": Cause.NOT_FRESH,
}


def units_short(instance, plan):
    return Outcome(instance, plan).unmet.sum()


def true_causes(instance):
    """The causes in the optimal plan, after seeing that lifting each named limit reduces the shortage."""
    plan = optimum(instance)
    causes = {shortage.cause for shortage in dairy.explain_shortages(instance, plan)}
    for freer in filter(None, (lifted(instance, cause) for cause in causes)):
        assert units_short(freer, optimum(freer)) < units_short(instance, plan) - 1e-3
    return causes


@pytest.mark.parametrize("name", stored_names("rule-*"))
def test_the_reason_on_each_rule_instance_is_the_true_one(name):
    assert true_causes(stored(name)) == ({TRUE_CAUSES[name]} if name in TRUE_CAUSES else set())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"calendar.plant_capacity": 60}, Cause.PLANT_FULL),
        ({"recipes.max_batch": 60}, Cause.MAX_BATCH),
        ({"products.max_lot": 60}, Cause.MAX_LOT),
        ({"products.min_lot": 590, "products.unit_cost": 2}, Cause.MIN_LOT),
        ({"recipes.min_batch": 700}, Cause.MIN_BATCH),
        ({"products.shelf_life_days": 2}, Cause.NEVER_FRESH),
        ({"calendar.max_minutes": 0}, Cause.LINES_CLOSED),
        ({"vehicles.fixed_cost": 2000}, Cause.DEARER),
        ({"products.max_lot": 60, "vehicles.max_load": 60}, Cause.UNCLEAR),
    ],
)
def test_the_other_causes(changes, cause):
    assert true_causes(one_of_everything(changes)) == {cause}


def test_two_limits_at_once_are_both_named():
    instance = one_of_everything({"products.max_lot": 60, "vehicles.max_load": 60})
    [shortage] = dairy.explain_shortages(instance, optimum(instance))
    assert "(max_load) and a larger lot (max_lot)" in shortage.reason
    assert (shortage.day, shortage.ordered, shortage.quantity, shortage.cost) == pytest.approx(
        (2, 100, 40, 400)
    )


def test_no_limit_is_blamed_for_a_poor_plan():
    instance = one_of_everything()
    [shortage] = dairy.explain_shortages(instance, dairy.idle_plan(instance))
    assert (shortage.cause, "longer search" in shortage.reason) == (Cause.UNCLEAR, True)
    assert (
        dairy.explain_shortages(instance, dairy.idle_plan(instance), frozen_days=1)[0].cause == Cause.FROZEN
    )


def test_the_fraction_of_an_order_in_a_plan_of_whole_units():
    instance = one_of_everything({"centers.demand": [[[0]], [[100.5]]]})
    route = Route(2, "V1", (Stop("C1", {"P1": 100}),))
    plan = Plan("", 0, (Lot(1, "L1", "P1", 100),), (route,), (Shipment(2, "P1", 1, 100),))
    assert [x.cause for x in dairy.explain_shortages(instance, plan)] == [Cause.PART_OF_A_UNIT]
    assert [x.cause for x in dairy.explain_shortages(instance, replace(plan, routes=(), shipments=()))] == [
        Cause.UNCLEAR
    ]


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 6, 7, 8, 11])
def test_on_random_plants_lifting_a_named_limit_serves_more_of_those_orders(seed):
    instance = random_tiny(seed)
    plan = optimum(instance)
    shortages = dairy.explain_shortages(instance, plan)
    assert sum(x.cost for x in shortages) == pytest.approx(
        dairy.check(instance, plan).costs.shortage, abs=1e-2
    )
    for cause in {x.cause for x in shortages} & dairy.diagnosis.causes.LIMITS.keys():
        freer, named = lifted(instance, cause), [x for x in shortages if x.cause == cause]
        now = {
            (x.day, x.center, x.product): x.quantity for x in dairy.explain_shortages(freer, optimum(freer))
        }
        assert sum(now.get((x.day, x.center, x.product), 0) for x in named) < sum(x.quantity for x in named)


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (
            stored("rule-order-above-truck"),
            "C1 orders 100 units on day 2, above every truck: the largest takes 60",
        ),
        (stored("rule-no-line-makes-it"), "No line makes P2"),
        (one_of_everything({"products.shelf_life_days": 2}), "freshness window is shorter than cooling"),
        (stored("rule-below-minimum-load"), "below every truck's minimum load"),
        (stored("rule-two-days-of-cooling"), "Nothing that is made has cooled before day 3"),
    ],
)
def test_a_warning_names_the_cause(instance, words):
    [warning] = dairy.diagnose(instance)
    assert words in warning


def test_sound_data_gets_no_warning():
    assert dairy.diagnose(one_of_everything()) == ()


def test_opening_stock_that_overfills_the_store():
    stock = {
        "opening_stock": [{"product": "P1", "made_day": 0, "quantity": 100}],
        "products.pallets_per_unit": 1,
    }
    instance = one_of_everything(stock | {"storage_capacity": 50, "centers.demand": 50})
    dairy.require_feasible(instance)
    assert "has to ship on day 1" in dairy.diagnose(instance)[0]
    with pytest.raises(
        dairy.InfeasibleError, match="60 pallets remain after day 1, and storage_capacity is 50"
    ):
        dairy.require_feasible(dairy.with_fields(instance, {"vehicles.max_load": 40}))


@settings(derandomize=True, deadline=None, max_examples=40)
@given(tiny_instances(2))
def test_only_infeasible_instances_are_called_so(instance):
    instance = dairy.with_fields(instance, {"storage_capacity": 3})
    try:
        dairy.require_feasible(instance)
    except dairy.InfeasibleError:
        assert optimum(instance) is None
