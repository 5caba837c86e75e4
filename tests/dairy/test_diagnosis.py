from dataclasses import replace

import numpy as np
import pytest

import dairy
from dairy import Cause, Lot, Plan, Route, Shipment, Stop
from dairy.diagnosis.insertion_times import insertion_times
from dairy.evaluation.duty import duty_of
from dairy.evaluation.outcome import Outcome
from tests.dairy.lifting import lifted
from tests.dairy.test_generators import ONE_OF_EACH
from tests.instances import one_of_everything, random_mixed, random_tiny, stored, stored_names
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
    "road-bulky-goods-stay-behind": Cause.TRUCK_FULL,
    "road-duty-too-long": Cause.NO_DUTY_TIME,
    "road-must-be-back": Cause.NO_DUTY_TIME,
    "road-no-time-to-reload": Cause.TRUCK_FULL,
    "road-window-out-of-reach": Cause.WINDOW,
    "stock-a-day-too-early": Cause.CENTER_CLOSED,
    "stock-too-old-for-this-center": Cause.TOO_OLD_FOR_CENTER,
    "limit-batch-in-kg": Cause.MAX_BATCH,
    "limit-key-customer": Cause.TRUCK_FULL,
    "limit-km-cap-drops-a-stop": Cause.CONSTRAINT,
    "limit-no-overtime": Cause.CONSTRAINT,
    "limit-one-crew": Cause.CONSTRAINT,
}
TWO_CENTERS = {"centers.name": ["C1", "C2"], "vehicles.trip_cost": 1, "vehicles.load_cost": 0}
STOCKED = {"opening_stock": [{"product": "P1", "made_day": 0, "quantity": 100}]}


def units_short(instance, plan):
    return Outcome(instance, plan).unmet.sum()


def true_causes(instance):
    """The causes in the optimal plan, after seeing that lifting each named limit reduces the shortage."""
    plan = optimum(instance)
    causes = {shortage.cause for shortage in dairy.explain_shortages(instance, plan)}
    for freer in filter(None, (lifted(instance, cause) for cause in causes)):
        assert units_short(freer, optimum(freer)) < units_short(instance, plan) - 1e-3
    return causes


@pytest.mark.parametrize("name", stored_names("rule-*", "road-*", "stock-*", "limit-*"))
def test_the_reason_on_each_rule_instance_is_the_true_one(name):
    assert true_causes(stored(name)) == ({TRUE_CAUSES[name]} if name in TRUE_CAUSES else set())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"calendar.plant_capacity": 60}, Cause.PLANT_FULL),
        ({"recipes.max_batch": 60}, Cause.MAX_BATCH),
        ({"recipes.max_batch": 120, "products.base_per_unit": 2}, Cause.MAX_BATCH),
        ({"recipes.min_batch": 90, "products.base_per_unit": 0.1}, Cause.MIN_BATCH),
        ({"expressions": [{"name": "tax", "price": 20, "terms": [{"of": "made"}]}]}, Cause.DEARER),
        ({"expressions": [{"name": "tax", "price": 2000, "terms": [{"of": "lots"}]}]}, Cause.DEARER),
        (
            {"expressions": [{"name": "tax", "price": 2000, "terms": [{"of": "trips", "day": 2}]}]},
            Cause.DEARER,
        ),
        ({"products.max_lot": 60}, Cause.MAX_LOT),
        ({"products.min_lot": 590, "products.unit_cost": 2}, Cause.MIN_LOT),
        ({"recipes.min_batch": 700}, Cause.MIN_BATCH),
        ({"products.shelf_life_days": 2}, Cause.NEVER_FRESH),
        ({"calendar.max_minutes": 0}, Cause.LINES_CLOSED),
        ({"vehicles.fixed_cost": 2000}, Cause.DEARER),
        ({"products.max_lot": 60, "vehicles.max_load": 60}, Cause.UNCLEAR),
        ({"vehicles.max_trips": [[1], [0]]}, Cause.TRUCK_OFF),
        (
            {
                "products.min_lot": 200,
                "products.pallets_per_unit": 1,
                "storage_capacity": 50,
                "cooling_days": 0,
            },
            Cause.STORE_FULL,
        ),
        ({"vehicles.serves": 0}, Cause.NO_ACCESS),
        ({"centers.critical_rate": 0.95}, Cause.TOO_OLD_FOR_CENTER),
        ({"centers.picked_minute": 500, "centers.closes_minute": 499}, Cause.WINDOW),
        (TWO_CENTERS | {"roads.minutes": 60, "centers.closes_minute": 100}, Cause.WINDOW),
        ({"roads.minutes": 60, "vehicles.minute_cost": 20}, Cause.DEARER),
        ({"roads.km": 100, "vehicles.cost_per_km": 20}, Cause.DEARER),
        (
            STOCKED | {"lines.rate": 0, "products.safety_stock": [[0], [40]], "products.safety_cost": 50},
            Cause.SAFETY_STOCK,
        ),
        (
            STOCKED
            | {"centers.max_visits": [[1], [0]], "centers.early_days": 1, "centers.storage_capacity": 60},
            Cause.CENTER_CLOSED,
        ),
    ],
)
def test_the_other_causes(changes, cause):
    assert true_causes(one_of_everything(changes)) == {cause}


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        (
            {"vehicles.name": ["V1", "V2"], "vehicles.max_load": 60},
            "one more visit to the center (max_visits)",
        ),
        (TWO_CENTERS | {"vehicles.max_load": 100}, "one more trip of a truck (max_trips)"),
        (
            STOCKED
            | {"centers.max_visits": [[1], [0]], "centers.early_days": 1, "centers.storage_capacity": 60},
            "more room at the center (storage_capacity)",
        ),
    ],
)
def test_a_second_remedy_is_named_beside_the_first(changes, remedy):
    instance = one_of_everything(changes)
    assert f", or with {remedy}" in dairy.explain_shortages(instance, optimum(instance))[0].reason


@pytest.mark.parametrize(
    "limit",
    [
        *({"expression": name, "max": 60} for name in ("made", "stock", "age", "delivered")),
        *(
            {"expression": name, "max": 0}
            for name in ("lots", "lines", "batches", "vehicles", "trips", "visits")
        ),
        {"expression": "km", "max": 19},
        {"expression": "made", "over": "so_far", "max": 60},
        {"expression": "load_km", "max": 600},
        {"expression": "duty", "over": "day", "max": [None, 59]},
        {"expression": "made", "max": 60, "excess_cost": 50},
    ],
    ids=lambda limit: limit["expression"],
)
def test_a_constraint_that_causes_a_shortage_is_its_reason(limit):
    roomy = {"expression": "waste", "max": 1000}
    instance = one_of_everything({"roads.km": 10, "roads.minutes": 30, "constraints": [roomy, limit]})
    [shortage] = dairy.explain_shortages(instance, optimum(instance))
    assert shortage.cause is Cause.CONSTRAINT
    assert f"a looser constraint on {limit['expression']} " in shortage.reason
    assert "waste" not in shortage.reason


def test_a_minimum_of_stock_that_keeps_goods_back_is_the_reason():
    instance = one_of_everything(
        STOCKED | {"lines.rate": 0, "constraints": [{"expression": "stock", "over": "day", "min": 40}]}
    )
    assert true_causes(instance) == {Cause.CONSTRAINT}


@pytest.mark.parametrize(("changes", "cause"), [({}, Cause.TRUCK_FULL), ({"lines.rate": 0}, Cause.NO_LINE)])
def test_stock_that_later_orders_take_is_left_only_if_a_lot_could_replace_it(changes, cause):
    stock = [{"product": "P1", "made_day": 0, "quantity": 120}]
    instance = one_of_everything(
        {"opening_stock": stock, "centers.demand": [[[90]], [[60]]], "vehicles.max_load": 60} | changes
    )
    [shortage] = dairy.explain_shortages(instance, optimum(instance))
    assert (shortage.day, shortage.cause) == (1, cause)


def test_an_order_that_could_have_come_early_is_not_blamed_on_its_own_day():
    instance = one_of_everything(STOCKED | {"centers.max_visits": [[1], [0]], "centers.early_days": 1})
    assert "longer search" in dairy.explain_shortages(instance, dairy.idle_plan(instance))[0].reason
    assert dairy.diagnose(instance) == ()


def test_a_window_that_only_a_detour_reaches_is_not_called_out_of_reach():
    assert dairy.diagnose(stored("road-detour-is-quicker")) == ()


@pytest.mark.parametrize("seed", range(25))
def test_the_times_with_one_more_stop_are_the_checkers(seed):
    instance = dairy.generate(dairy.Dimensions(**ONE_OF_EACH | {"centers": 12}), "regional", seed)
    by_window = np.argsort(instance.centers.closes_minute[0]).tolist()
    trips = [by_window[:2], by_window[6 : 6 + seed % 3], by_window[-1:]]
    others = np.array(by_window[2:6] + by_window[8:11])
    times = insertion_times(instance, 0, 0, trips, 1, others)
    for at, column in np.ndindex(times.duty.shape):
        changed = [*trips[1][:at], others[column], *trips[1][at:]]
        duty = duty_of(instance, 0, 0, [trips[0], changed, trips[2]])
        late = any(stop.late for trip in duty.trips for stop in trip.stops)
        assert (times.duty[at, column] == np.inf) == late
        assert not duty.in_time or (times.duty[at, column], times.back[at, column]) == (
            duty.minutes,
            duty.back,
        )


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


# These seeds draw plants on which some limit is named.
@pytest.mark.parametrize(
    "instance",
    [
        *(random_tiny(seed, 2) for seed in (4, 13, 15, 16, 19, 21, 27, 30)),
        *(random_mixed(seed, 2) for seed in (8, 14, 26, 41)),
    ],
    ids=lambda instance: instance.name,
)
def test_on_random_plants_lifting_a_named_limit_serves_more_of_those_orders(instance):
    plan = optimum(instance)
    shortages = dairy.explain_shortages(instance, plan)
    assert sum(x.cost for x in shortages) == pytest.approx(
        dairy.check(instance, plan).costs.shortage, abs=1e-2
    )
    limits = {x.cause for x in shortages} & dairy.diagnosis.causes.LIMITS.keys()
    assert limits
    for cause in limits:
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
        (stored("road-window-out-of-reach"), "C1 cannot get its order of day 2. Even by the quickest way"),
        (one_of_everything({"centers.critical_rate": 0.95}), "C1 can never get P1"),
    ],
)
def test_a_warning_names_the_cause(instance, words):
    [warning] = dairy.diagnose(instance)
    assert words in warning


ALL_DAY = {"calendar.max_minutes": 1400, "lines.available_minutes": None, "shift_start": 420}
TWO_FAMILIES = {
    "families.name": ["Nut", "Plain"],
    "families.recipe": ["R1", "R1"],
    "products.name": ["P1", "P2"],
    "products.family": ["Nut", "Plain"],
    "lines.changeover_minutes": [[0, 100], [5, 0]],
}


@pytest.mark.parametrize(
    ("changes", "words", "remedies"),
    [
        (
            ALL_DAY | {"vehicles.start_minute": 300},
            "may run until 06:20 on day 2, and a truck may leave with their goods at 05:00",
            [{"calendar.max_minutes": 1320}, {"centers.picked_minute": 380}],
        ),
        (
            ALL_DAY | TWO_FAMILIES,
            "L1 could go from Nut on day 1 to Plain on day 2 uncleaned",
            [{"calendar.max_minutes": 1340}, {"lines.opening_minutes": 60}],
        ),
        (
            {"vehicles.max_trips": 2, "roads.minutes": 20},
            "no time to reload",
            [{"vehicles.reload_minutes": 15}],
        ),
    ],
)
def test_where_the_model_cannot_protect_the_plant_a_warning_gives_a_remedy_that_works(
    changes, words, remedies
):
    [warning] = dairy.diagnose(one_of_everything(changes))
    assert words in warning
    for remedy in remedies:
        assert next(iter(remedy)).split(".")[1] in warning
        assert dairy.diagnose(one_of_everything(changes | remedy)) == ()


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


def test_only_infeasible_instances_are_called_so():
    refused = []
    for seed in range(40):
        instance = dairy.with_fields(random_mixed(seed, 2), {"storage_capacity": 1})
        try:
            dairy.require_feasible(instance)
        except dairy.InfeasibleError:
            refused.append(instance)
    assert len(refused) >= 3
    assert [instance.name for instance in refused if optimum(instance)] == []


@pytest.mark.parametrize(
    "changes",
    [
        {"vehicles.max_trips": 2, "centers.max_visits": 2},
        {"products.load_per_unit": 0.5},
        {"vehicles.max_load": 60, "centers.demand": 30, "centers.early_days": 1},
    ],
)
def test_a_full_store_that_an_optional_rule_can_empty_is_not_called_infeasible(changes):
    full = {
        "products.pallets_per_unit": 1,
        "storage_capacity": 50,
        "centers.demand": 50,
        "vehicles.max_load": 25,
    }
    instance = one_of_everything(STOCKED | full | changes)
    dairy.require_feasible(instance)
    assert optimum(instance)
