from dataclasses import replace

import pytest
from hypothesis import given, settings

import dairy
from dairy import Lot, Plan, Route, Shipment, Stop
from dairy.evaluation.assemble import ship_oldest_first
from dairy.evaluation.checker import states_its_cost
from dairy.evaluation.rules import RULES
from tests.instances import REFERENCE, stored, stored_names, tiny_instances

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
BREACHES = [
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


def test_rules_hold_to_a_tolerance():
    assert dairy.check(dairy.with_fields(PLANT, {"vehicles.max_load": 79.99995}), PLAN).valid


def test_certifying_states_the_checkers_cost():
    verdict = dairy.check(PLANT, PLAN)
    assert not states_its_cost(PLAN, verdict)
    assert states_its_cost(dairy.certify(PLANT, PLAN), verdict)


@pytest.mark.parametrize("name", stored_names())
def test_idle_cost_of_stored_instances(name):
    assert dairy.idle_plan(stored(name)).cost == pytest.approx(float(REFERENCE[name]["idle_cost"]), abs=0.006)


@settings(max_examples=60)
@given(tiny_instances())
def test_only_the_store_can_make_the_idle_plan_invalid(instance):
    rules = {violation.rule for violation in dairy.check(instance, dairy.idle_plan(instance)).violations}
    assert rules <= {"storage_capacity"}
