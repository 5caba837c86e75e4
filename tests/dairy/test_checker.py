from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import dairy
from dairy import Lot, Plan, Route, Shipment, Stop
from dairy.evaluation.assemble import assemble_plan, ship_oldest_first
from dairy.evaluation.checker import states_its_cost
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.rules import RULES
from tests.instances import REFERENCE, mixed_instances, stored, stored_names

PLANT = dairy.instance_from_dict(
    {
        "format": "instance/1",
        "name": "plant",
        "days": 3,
        "cooling_days": 1,
        "calendar": {"regular_minutes": 150, "max_minutes": 400, "overtime_cost": 2},
        "recipes": {"name": ["set", "stirred"], "prep_minutes": [5, 100], "batch_cost": [11, 13]},
        "families": {"name": ["plain", "fruit"], "recipe": ["set", "stirred"]},
        "products": {
            "name": ["cup", "tub", "berry"],
            "family": ["plain", "plain", "fruit"],
            "shelf_life_days": [10, 10, 2],
            "unit_cost": 1,
            "holding_cost": 0.1,
            "waste_cost": 3,
            "pallets_per_unit": 0.1,
        },
        "lines": {
            "name": ["A", "B"],
            "rate": 1,
            "setup_minutes": 10,
            "fixed_cost": 20,
            "operating_cost": 2,
            "changeover_minutes": 15,
            "changeover_cost": 7,
        },
        "centers": {
            "name": ["north", "south"],
            "demand": [[[0]], [[20]], [[0]]],
            "shortage_cost": 10,
        },
        "vehicles": {
            "name": ["van", "lorry"],
            "max_load": 500,
            "fixed_cost": 30,
            "trip_cost": 5,
            "load_cost": 0.5,
        },
    }
)
LOTS = (Lot(1, "A", "cup", 40), Lot(1, "A", "tub", 20), Lot(1, "A", "berry", 30))
NORTH, SOUTH = Stop("north", {"cup": 20, "tub": 20}), Stop("south", {"cup": 20, "berry": 20})
PLAN = ship_oldest_first(PLANT, Plan("plant", 0, LOTS, (Route(2, "van", (NORTH, SOUTH)),)))


def with_lots(*lots):
    return replace(PLAN, lots=lots)


def with_routes(*routes):
    return ship_oldest_first(PLANT, replace(PLAN, routes=routes))


def test_a_plan_is_priced_by_component():
    verdict = dairy.check(PLANT, PLAN)
    assert verdict.valid
    assert verdict.costs.as_dict() == pytest.approx(
        {
            "priced": 0,
            "excess": 0,
            "production": 90,
            "holding": 9,
            "waste": 30,
            "batch": 24,
            "changeover": 7,
            "overtime": 10,
            "line": 22,
            "vehicle": 30,
            "transport": 15 + 0.5 * (80 + 40),
            "shortage": 400,
            "driver": 0,
            "safety": 0,
            "center_holding": 0,
        }
    )


def test_a_family_waits_for_its_recipe_and_then_changes_over():
    times = [(slot.changeover_minutes, slot.start, slot.end) for slot in dairy.timetable(PLANT, PLAN)]
    assert times == [(0, 5, 55), (0, 55, 85), (15, 115, 155)]


def test_stock_is_written_off_on_its_last_shippable_day():
    rows = [row for row in dairy.stock_by_age(PLANT, PLAN) if row.product == "berry"]
    assert [(row.age, row.shipped, row.written_off, row.kept) for row in rows] == [
        (0, 0, 0, 30),
        (1, 20, 10, 0),
    ]


def test_measures():
    assert vars(dairy.measure(PLANT, PLAN)) == pytest.approx(
        {"production": 10, "inventory": 10, "unmet_demand": 40 / 6, "waste": 10, "fill_rate": 2 / 3}
    )


def test_the_freshness_window_is_strict():
    changes = {"products.shelf_life_days": 10, "products.critical_rate": [0.7, 0.69, 0]}
    assert dairy.with_fields(PLANT, changes).max_age.tolist() == [2, 3, 9]


CUP, TUB, BERRY = LOTS
EMPTY = Stop("north", {})
TWO_TRIPS = with_routes(Route(2, "van", (NORTH,)), Route(2, "van", (SOUTH,)))
THREE_TRIPS = with_routes(*TWO_TRIPS.routes, Route(2, "van", (EMPTY,)))
# Each is within the tolerance, and comes from a day on which nothing was made.
CRUMBS = tuple(Shipment(2, "cup", -day, 1e-4) for day in range(1000))
MADE_OF_CRUMBS = replace(
    PLAN,
    lots=(replace(CUP, quantity=39.9), TUB, BERRY),
    shipments=(replace(PLAN.shipments[0], quantity=39.9), *PLAN.shipments[1:], *CRUMBS),
)
BREACHES = [
    ("rounding_adds_up", {}, MADE_OF_CRUMBS),
    ("trips_per_vehicle", {"vehicles.max_trips": [[1], [0], [1]]}, PLAN),
    ("trips_per_vehicle", {"vehicles.max_trips": 2, "centers.max_visits": 2}, THREE_TRIPS),
    ("vehicle_load", {"vehicles.max_load": 99, "products.load_per_unit": [1, 1, 2]}, PLAN),
    ("vehicle_access", {"vehicles.serves": [[1, 0], [1, 1]]}, PLAN),
    ("visits_per_center", {"centers.max_visits": [1, 0]}, PLAN),
    (
        "visits_per_center",
        {"centers.max_visits": 2, "vehicles.max_trips": 3},
        with_routes(*THREE_TRIPS.routes, Route(2, "lorry", (EMPTY,))),
    ),
    ("one_stop_per_trip", {"centers.max_visits": 2}, with_routes(Route(2, "van", (NORTH, SOUTH, EMPTY)))),
    ("time_window", {"roads.minutes": 30, "centers.closes_minute": 59}, PLAN),
    ("time_window", {"centers.picked_minute": [0, 100], "centers.closes_minute": [99, 200]}, PLAN),
    ("back_in_time", {"roads.minutes": 30, "vehicles.start_minute": 11, "vehicles.end_minute": 100}, PLAN),
    (
        "duty_limit",
        {"vehicles.max_trips": 2, "vehicles.reload_minutes": 31, "vehicles.max_duty_minutes": 30},
        TWO_TRIPS,
    ),
    ("center_freshness", {"centers.critical_rate": [[0.9], [0]]}, PLAN),
    ("delivery_within_demand", {"centers.opening_stock": 1}, PLAN),
    ("delivery_within_demand", {"centers.demand": [[[0]], [[10]], [[9]]], "centers.early_days": 5}, PLAN),
    (
        "center_storage",
        {"centers.demand": 10, "centers.early_days": 1, "centers.storage_capacity": 19},
        PLAN,
    ),
    ("line_makes_product", {"lines.rate": [[1, 0, 1], [1, 1, 1]]}, PLAN),
    ("lot_size", {"products.min_lot": 25}, PLAN),
    ("lot_size", {"products.max_lot": 39.99}, PLAN),
    ("one_lot_per_line", {}, with_lots(CUP, CUP, TUB, BERRY)),
    ("product_on_one_line", {"split_lots": False}, with_lots(*LOTS, replace(CUP, line="B"))),
    ("family_on_one_line", {"split_families": False}, with_lots(CUP, replace(TUB, line="B"), BERRY)),
    ("family_runs_once", {}, with_lots(CUP, BERRY, TUB)),
    ("line_hours", {"calendar.max_minutes": 154}, PLAN),
    ("line_hours", {"lines.available_minutes": 160, "lines.shutdown_minutes": 6}, PLAN),
    ("line_hours", {"calendar.max_minutes": 0}, PLAN),
    ("batch_size", {"recipes.min_batch": 31}, PLAN),
    ("batch_size", {"recipes.max_batch": 59}, PLAN),
    ("plant_capacity", {"calendar.plant_capacity": 89}, PLAN),
    ("freshness", {"cooling_days": 2}, PLAN),
    ("freshness", {"products.critical_rate": 0.5}, PLAN),
    ("in_stock", {}, with_lots(replace(CUP, quantity=39), TUB, BERRY)),
    ("shipments_match_deliveries", {}, replace(PLAN, shipments=PLAN.shipments[1:])),
    ("storage_capacity", {"storage_capacity": 8.9}, PLAN),
    ("one_route_per_vehicle", {}, with_routes(Route(2, "van", (NORTH,)), Route(2, "van", (SOUTH,)))),
    ("route_has_stops", {}, with_routes(*PLAN.routes, Route(2, "lorry", ()))),
    ("vehicle_load", {"vehicles.min_load": 81}, PLAN),
    ("vehicle_load", {"vehicles.max_load": 79}, PLAN),
    ("one_visit_per_center", {}, with_routes(*PLAN.routes, Route(2, "lorry", (EMPTY,)))),
    ("delivery_within_demand", {"centers.demand": 19}, PLAN),
    ("delivery_within_demand", {}, with_routes(Route(2, "van", (NORTH, Stop("south", {"cup": -1}))))),
    ("within_horizon", {}, with_lots(*LOTS, replace(CUP, day=4))),
    ("known_names", {}, with_lots(*LOTS, replace(CUP, line="C"))),
    ("known_names", {}, replace(PLAN, shipments=(*PLAN.shipments, Shipment(2, "kefir", 1, 5)))),
]


@pytest.mark.parametrize(("rule", "changes", "plan"), BREACHES)
def test_a_plan_that_breaks_one_rule_is_caught_for_that_rule_alone(rule, changes, plan):
    instance = dairy.with_fields(PLANT, changes)
    assert {violation.rule for violation in dairy.check(instance, plan).violations} == {rule}
    with pytest.raises(dairy.BrokenPlanError, match=rule):
        dairy.certify(instance, plan)


def test_every_rule_has_a_breach():
    assert {rule.__name__ for rule in RULES} <= {rule for rule, _, _ in BREACHES}


def test_a_few_errors_of_rounding_are_let_pass():
    lots = replace(CUP, quantity=39.999), TUB, BERRY
    shipments = replace(PLAN.shipments[0], quantity=39.999), *PLAN.shipments[1:], *CRUMBS[:10]
    assert dairy.check(PLANT, replace(PLAN, lots=lots, shipments=shipments)).valid


def test_the_road_is_priced_by_km_load_and_duty_with_one_fixed_cost_a_day():
    changes = {"vehicles.max_trips": 2, "vehicles.reload_minutes": 15, "vehicles.minute_cost": 2}
    changes |= {"roads.km": 10, "roads.minutes": 20, "vehicles.cost_per_km": 3}
    changes |= {"vehicles.cost_per_unit_km": 0.1, "products.load_per_unit": [1, 1, 2]}
    verdict = dairy.check(dairy.with_fields(PLANT, changes), TWO_TRIPS)
    assert verdict.valid
    assert verdict.costs.vehicle == 30
    assert verdict.costs.driver == 2 * (4 * 20 + 15)
    assert verdict.costs.transport == pytest.approx(4 * (5 + 30) + (0.5 + 1) * (40 + 60))


def test_safety_stock_is_measured_after_the_write_off():
    changes = {"products.safety_stock": [0, 0, 35], "products.safety_cost": 2}
    assert dairy.check(dairy.with_fields(PLANT, changes), PLAN).costs.safety == 2 * (5 + 35 + 35)


def test_a_center_uses_its_opening_stock_first_and_holds_an_early_delivery():
    changes = {"centers.demand": [[[4, 0, 0]], [[8, 0, 0]], [[30, 0, 0]]], "centers.early_days": 1}
    changes |= {"centers.opening_stock": [[6, 0, 0], [50, 0, 0]], "centers.holding_cost": 0.5}
    instance = dairy.with_fields(PLANT, changes)
    outcome = Outcome(instance, with_routes(Route(2, "van", (Stop("north", {"cup": 20}),))))
    assert outcome.center_stock.held[:, :, 0].T.tolist() == [[2, 14, 0], [46, 38, 8]]
    assert outcome.unmet[:, :, 0].T.tolist() == [[0, 0, 16], [0, 0, 0]]
    verdict = dairy.check(instance, outcome.plan)
    assert verdict.valid
    assert (verdict.costs.center_holding, verdict.costs.shortage) == (0.5 * 108, 160)


def test_a_strict_center_is_sent_the_fresh_goods_and_the_others_the_old():
    stock = [{"product": "cup", "made_day": day, "quantity": 15} for day in (-5, -4, -1, 0)]
    instance = dairy.with_fields(PLANT, {"opening_stock": stock, "centers.critical_rate": [[0], [0.6]]})
    trips = [(1, 0, [0, 1], np.array([[20, 0, 0], [20, 0, 0]]))]
    shipped = {row.made_day: row.quantity for row in assemble_plan(instance, [], trips).shipments}
    assert shipped == {-5: 15, -4: 5, -1: 15, 0: 5}


def test_an_order_is_split_over_trips_by_giving_each_stop_its_deliveries():
    instance = dairy.with_fields(PLANT, {"vehicles.max_trips": 2, "centers.max_visits": 2})
    trips = [(1, 0, [0], np.array([[12, 0, 0]])), (1, 0, [0], np.array([[8, 0, 0]]))]
    plan = assemble_plan(instance, [(0, 0, 0, 20)], trips)
    assert [route.load for route in plan.routes] == [12, 8]
    with pytest.raises(ValueError, match="needs the argument `deliveries`"):
        assemble_plan(instance, [], [(1, 0, [0])])


def test_rules_hold_to_a_tolerance():
    assert dairy.check(dairy.with_fields(PLANT, {"vehicles.max_load": 79.99995}), PLAN).valid


def test_certifying_states_the_checkers_cost():
    verdict = dairy.check(PLANT, PLAN)
    assert not states_its_cost(PLAN, verdict)
    assert states_its_cost(dairy.certify(PLANT, PLAN), verdict)


@pytest.mark.parametrize("name", [name for name in stored_names("*") if name in REFERENCE])
def test_idle_cost_of_stored_instances(name):
    assert dairy.idle_plan(stored(name)).cost == pytest.approx(float(REFERENCE[name]["idle_cost"]), abs=0.006)


@settings(max_examples=60)
@given(mixed_instances())
def test_only_the_store_can_make_the_idle_plan_invalid(instance):
    rules = {violation.rule for violation in dairy.check(instance, dairy.idle_plan(instance)).violations}
    assert rules <= {"storage_capacity"}
