import dataclasses
import pickle
import tracemalloc

import numpy as np
import pytest

import dairy
from dairy import Rule
from dairy.evaluation.assemble import assemble_plan
from dairy.instance import Centers, Vehicles, compact
from tests.instances import one_of_everything, random_mixed, stored, stored_names

TWO_TRUCKS = {"vehicles.name": ["V1", "V2"]}
DRIVING = {"roads.minutes": 60}
USES = [
    ({}, set()),
    ({"roads.km": 10, "vehicles.cost_per_km": 2, "vehicles.cost_per_unit_km": 1}, set()),
    (DRIVING | {"centers.service_minutes": 5, "centers.opens_minute": 300}, set()),
    (DRIVING | {"centers.closes_minute": 1000, "vehicles.max_duty_minutes": 120}, set()),
    ({"vehicles.minute_cost": 1}, set()),
    ({"products.safety_stock": 10}, set()),
    ({"centers.max_visits": 2}, set()),
    ({"centers.holding_cost": 1, "centers.storage_capacity": 5, "centers.critical_rate": 0.001}, set()),
    ({"centers.early_days": 1, "centers.storage_capacity": 0}, set()),
    (DRIVING | {"centers.closes_minute": 59}, {Rule.TIME_WINDOWS}),
    (DRIVING | {"vehicles.end_minute": 500, "centers.picked_minute": 381}, {Rule.TIME_WINDOWS}),
    (DRIVING | {"vehicles.max_duty_minutes": 119}, {Rule.DUTY_LIMIT}),
    (DRIVING | {"vehicles.minute_cost": 1}, {Rule.DRIVER_COST}),
    ({"vehicles.max_trips": 2}, {Rule.MULTIPLE_TRIPS}),
    ({"vehicles.max_trips": [[1], [0]]}, {Rule.DAYS_OFF}),
    ({"vehicles.serves": 0}, {Rule.ACCESS}),
    (TWO_TRUCKS | {"centers.max_visits": 2}, {Rule.SPLIT_DELIVERIES}),
    ({"centers.max_visits": [[0], [1]]}, {Rule.CLOSED_CENTERS}),
    ({"products.load_per_unit": 2}, {Rule.LOAD_PER_UNIT}),
    ({"products.safety_stock": 10, "products.safety_cost": 1}, {Rule.SAFETY_STOCK}),
    ({"centers.critical_rate": 0.9}, {Rule.CENTER_FRESHNESS}),
    ({"centers.early_days": 1}, {Rule.EARLY_DELIVERY}),
    ({"centers.opening_stock": 1}, {Rule.CENTER_STOCK}),
    ({"products.base_per_unit": 2, "recipes.min_batch": 0, "recipes.max_batch": None}, set()),
    ({"products.base_per_unit": 2, "recipes.max_batch": 50}, {Rule.BASE_PER_UNIT}),
    ({"expressions": [{"name": "milk", "terms": [{"of": "made"}]}]}, set()),
    ({"expressions": [{"name": "milk", "terms": [{"of": "made"}], "price": 1}]}, {Rule.PRICES}),
    (
        {
            "constraints": [
                {"expression": "made", "min": 0},
                {"expression": "lots", "max": 0, "excess_cost": 0},
            ]
        },
        set(),
    ),
    ({"constraints": [{"expression": "made", "min": 5}]}, {Rule.MIN_CONSTRAINTS}),
    ({"constraints": [{"expression": "short", "over": "day", "max": 5}]}, {Rule.MAX_CONSTRAINTS}),
    (
        {"centers.early_days": 1, "constraints": [{"expression": "short", "over": "so_far", "max": 5}]},
        {Rule.EARLY_DELIVERY, Rule.MAX_CONSTRAINTS},
    ),
    (
        {"centers.early_days": 1, "constraints": [{"expression": "short", "over": "day", "max": 5}]},
        {Rule.EARLY_DELIVERY, Rule.MAX_CONSTRAINTS, Rule.HOLDING_BACK},
    ),
]


@pytest.mark.parametrize(("changes", "rules"), USES)
def test_only_rules_that_can_matter_are_in_use(changes, rules):
    assert dairy.rules_in_use(one_of_everything(changes)) == rules


def test_every_optional_rule_has_a_case():
    assert set().union(*(rules for _, rules in USES)) == set(Rule)


def test_a_solver_declines_a_rule_by_naming_its_field_and_a_remedy():
    instance = one_of_everything(DRIVING | {"centers.closes_minute": 59, "vehicles.max_trips": 2})
    dairy.require_supported(instance, set(Rule), "this", "use that")
    with pytest.raises(dairy.InputError) as refused:
        dairy.require_supported(instance, {Rule.MULTIPLE_TRIPS}, "this", "use that")
    assert refused.value.problems == ("centers.closes_minute: this cannot plan with time windows; use that",)


def test_vehicles_with_the_same_costs_share_a_network():
    changes = {"vehicles.name": list("ABC"), "vehicles.cost_per_km": [2, 3, 2], "roads.km": [[0, 5], [7, 0]]}
    networks = one_of_everything(changes | {"vehicles.trip_cost": 1, "vehicles.load_cost": 0.5}).networks
    assert networks.of_vehicle.tolist() == [0, 1, 0]
    assert networks.trip.tolist() == [[[1, 11], [15, 1]], [[1, 16], [22, 1]]]
    assert networks.haul.tolist() == [[[0.5, 0.5], [0.5, 0.5]]] * 2


@pytest.mark.parametrize("seed", range(20))
def test_networks_and_trip_prices_agree(seed):
    instance = random_mixed(seed)
    places = [*range(instance.size["places"]), 0]
    legs = places[:-1], places[1:]
    for vehicle, network in enumerate(instance.networks.of_vehicle):
        empty, haul = instance.trip_prices(vehicle, range(instance.size["centers"]))
        assert empty == pytest.approx(instance.networks.trip[network][legs].sum())
        assert haul == pytest.approx(instance.networks.haul[network][legs].cumsum()[:-1])


def test_a_thousand_centers_and_fifty_trucks_take_the_memory_of_a_few_matrices():
    matrix = np.random.default_rng(0).integers(1, 99, (1001, 1001)).astype(float)
    changes = {
        "centers.name": [f"C{at}" for at in range(1000)],
        "vehicles.name": [f"V{at}" for at in range(50)],
    }
    tracemalloc.start()
    instance = one_of_everything(changes | {"vehicles.trip_cost": matrix, "vehicles.load_cost": 0})
    copy = pickle.loads(pickle.dumps(dairy.with_fields(instance, {"name": "copy"}).rescaled(2, 4)))
    trip = copy.networks.trip
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert copy.vehicles.trip_cost.shape == (50, 1001, 1001)
    assert np.array_equal(trip, [matrix / 2])
    assert peak < 8 * matrix.nbytes


def test_a_matrix_that_a_file_repeats_for_each_vehicle_is_stored_once():
    instance = one_of_everything(TWO_TRUCKS | {"vehicles.trip_cost": [[[0, 1], [2, 0]]] * 2})
    assert compact(instance.vehicles.trip_cost).shape == (1, 2, 2)


def test_the_window_of_shippable_ages():
    changes = {"days": 6, "centers.demand": 1, "calendar.regular_minutes": 1, "calendar.max_minutes": 1}
    instance = one_of_everything(changes | {"products.shelf_life_days": 10, "products.critical_rate": 0.6})
    strict = dairy.with_fields(instance, {"centers.critical_rate": 0.8})
    assert (list(strict.shippable_ages(0)), list(strict.shippable_ages(0, center=0))) == ([1, 2, 3], [1])
    assert [list(instance.shipping_days(made, 0)) for made in (-9, -2, 3)] == [[], [0, 1], [4, 5]]
    assert list(instance.making_days(1, 0)) == [-2, -1, 0]


def test_a_delivery_may_serve_the_net_demand_of_the_days_ahead():
    changes = {"days": 4, "calendar.regular_minutes": 1, "calendar.max_minutes": 1, "centers.demand": 10}
    instance = one_of_everything(changes | {"centers.opening_stock": 14, "centers.early_days": 1})
    assert instance.opening_stock_left.ravel().tolist() == [4, 0, 0, 0]
    assert instance.net_demand.ravel().tolist() == [0, 6, 10, 10]
    assert instance.max_delivery.ravel().tolist() == [6, 16, 20, 10]


def test_a_program_that_knows_only_the_first_fields_can_build_and_resize_an_instance():
    old = one_of_everything()
    centers = Centers(("A", "B"), np.ones((2, 2, 1)), np.ones((2, 1)))
    legs = np.zeros((1, 3, 3))
    vehicles = Vehicles(("V",), np.array([9.0]), np.zeros(1), np.zeros(1), legs, legs)
    for fleet in (vehicles, dataclasses.replace(old.vehicles, load_cost=legs, trip_cost=legs)):
        instance = dataclasses.replace(old, centers=centers, vehicles=fleet)
        assert (instance.vehicles.serves.shape, instance.roads.km.shape) == ((1, 2), (3, 3))
        assert dairy.idle_plan(instance).cost == 4
        assert dairy.instance_to_dict(instance)["format"] == "instance/1"


@pytest.mark.parametrize("name", stored_names("road-*", "stock-*", "knot-*", "weave-*"))
def test_other_units_divide_every_cost_alike(name):
    def priced(instance):
        centers = range(instance.size["centers"])
        stops = [
            dairy.Stop(instance.centers.name[at], dict(zip(instance.products.name, drop, strict=True)))
            for at, drop in zip(centers, instance.max_delivery[0], strict=True)
        ]
        lot = dairy.Lot(1, instance.lines.name[0], instance.products.name[0], instance.centers.demand.sum())
        plan = dairy.Plan(name, 0, (lot,), (dairy.Route(1, instance.vehicles.name[0], tuple(stops)),))
        verdict = dairy.check(instance, plan)
        return np.array([*verdict.costs.as_dict().values()]), {found.rule for found in verdict.violations}

    (costs, broken), (scaled, broken_too) = priced(stored(name)), priced(stored(name).rescaled(8, 4, 2))
    assert (8 * scaled, broken_too) == (pytest.approx(costs), broken)


THIRDS = {"centers.name": list("ABC"), "vehicles.trip_cost": 0, "vehicles.load_cost": 0}


@pytest.mark.parametrize(
    ("changes", "path", "snapped"),
    [
        ({"centers.demand": 33.333333, "vehicles.min_load": 100}, "vehicles.min_load", 99.999999),
        (
            {"centers.demand": [[66.666667], [5], [33.333334]], "vehicles.max_load": 100},
            "vehicles.max_load",
            100.000001,
        ),
        ({"products.max_lot": 99.99999, "recipes.min_batch": 100}, "recipes.min_batch", 99.99999),
        ({"products.min_lot": 100.00001, "recipes.max_batch": 100}, "recipes.max_batch", 100.00001),
        ({"roads.minutes": 6.666667, "centers.closes_minute": 20}, "centers.closes_minute", 20.00005),
    ],
)
def test_a_limit_that_the_data_misses_by_rounding_is_moved_to_meet_it(changes, path, snapped):
    moved = dairy.snap_limits(one_of_everything(THIRDS | changes))
    assert moved.array(path) == pytest.approx(snapped, abs=1e-10, rel=0)


def test_a_plan_at_a_snapped_limit_is_valid_for_the_data_as_given():
    orders = {"centers.demand": [[[0]], [[33.333333]]], "vehicles.min_load": 100}
    instance = one_of_everything(THIRDS | orders)
    snapped = dairy.snap_limits(instance)
    plan = assemble_plan(snapped, [(0, 0, 0, 99.999999)], [(1, 0, [0, 1, 2])], snapped.centers.demand)
    assert dairy.certify(instance, plan) == plan


@pytest.mark.parametrize("demand", [33.33, 33.3333, 33.34, 50])
def test_a_limit_that_is_met_or_really_missed_stays(demand):
    instance = one_of_everything(THIRDS | {"centers.demand": demand, "vehicles.min_load": 100})
    assert dairy.snap_limits(instance) is instance


def test_more_networks_than_memory_holds_are_refused():
    changes = {
        "centers.name": [f"C{at}" for at in range(1000)],
        "vehicles.name": [f"V{at}" for at in range(120)],
    }
    changes |= {"vehicles.trip_cost": 0, "vehicles.load_cost": 0, "roads.km": 1}
    with pytest.raises(
        dairy.InputError, match="120 different rates for 1,001 places, above the limit of 119"
    ):
        one_of_everything(changes | {"vehicles.cost_per_km": np.arange(120)})
