import numpy as np
import pytest
from hypothesis import given, settings

from evo import Chromosome, PaperDecoder
from evo.paper.decoding.greedy.decode import METHODS
from evo.paper.population import half_seeded
from tests.evo.paper.decoding import LastLineFirst, checked_costs
from tests.instances import one_of_everything, stored, stored_names, tiny_instances

TWO_LINES = {"lines.name": ["L1", "L2"]}
TWO_CENTERS = {"centers.name": ["C1", "C2"], "vehicles.trip_cost": 1, "vehicles.load_cost": 0}
TWO_FAMILIES = {
    "families.name": ["F1", "F2"],
    "families.recipe": ["R1", "R1"],
    "products.name": ["P1", "P2"],
    "products.family": ["F1", "F2"],
}
THREE_DAYS = {"days": 3, "centers.demand": [[[0]], [[100]], [[100]]]}
SLOW = {"lines.rate": 1, "lines.setup_minutes": 0}


def decoded(changes, decoder, lines=None, vehicles=None):
    instance = one_of_everything(changes)
    line_count, centers = len(instance.lines.name), len(instance.centers.name)
    chromosome = Chromosome(
        np.array(lines or [[0]] * line_count),
        np.array(vehicles or [range(centers)] * len(instance.vehicles.name)),
    )
    return PaperDecoder(instance, LastLineFirst(), [decoder]).plan(chromosome)


def lots(plan):
    return [(lot.day, lot.line, lot.product, lot.quantity) for lot in plan.lots]


def drops(plan):
    return [(route.vehicle, stop.center, stop.quantity) for route in plan.routes for stop in route.stops]


def assert_plans_cost_their_fitness(instance):
    chromosomes = half_seeded(instance, 2, np.random.default_rng(0))
    by_method = [
        checked_costs(PaperDecoder(instance, np.random.default_rng(0), [name]), chromosomes)
        for name in METHODS
    ]
    assert (
        PaperDecoder(instance, np.random.default_rng(0)).costs(chromosomes)
        == np.min(by_method, axis=0).tolist()
    )


@settings(max_examples=100, derandomize=True, deadline=None)
@given(tiny_instances(most=5))
def test_on_random_instances_each_plan_is_valid_at_exactly_its_fitness(instance):
    assert_plans_cost_their_fitness(instance)


@pytest.mark.parametrize("name", stored_names())
def test_on_stored_instances_each_plan_is_valid_at_exactly_its_fitness(name):
    assert_plans_cost_their_fitness(stored(name))


def test_pbd_fills_the_lines_in_its_drawn_order_and_pba_splits_evenly():
    assert lots(decoded(TWO_LINES, "PBD")) == [(1, "L2", "P1", 100)]
    assert lots(decoded(TWO_LINES, "PBA")) == [(1, "L1", "P1", 50), (1, "L2", "P1", 50)]


def test_only_pba_works_overtime():
    short_day = SLOW | {"calendar.regular_minutes": 70}
    assert lots(decoded(short_day, "PBD")) == [(1, "L1", "P1", 70)]
    assert lots(decoded(short_day, "PBA")) == [(1, "L1", "P1", 100)]


@pytest.mark.parametrize(
    ("decoder", "life", "first_day"), [("PBD", 10, 160), ("PBD", 4, 100), ("PBA", 10, 100)]
)
def test_pbd_covers_a_shortage_on_an_earlier_day_within_shelf_life(decoder, life, first_day):
    changes = THREE_DAYS | {"calendar.plant_capacity": [500, 40, 0], "products.shelf_life_days": life}
    assert [lot.quantity for lot in decoded(changes, decoder).lots] == [first_day, 40]


def test_the_cursor_carries_over_to_the_next_day_and_wraps_round():
    changes = TWO_FAMILIES | SLOW | {"days": 4, "centers.demand": [[[0]], [[100]], [[100]], [[100]]]}
    plan = decoded(changes | {"calendar.regular_minutes": 100}, "PBD", lines=[[1, 0]])
    assert [lot.product for lot in plan.lots] == ["P2", "P1", "P2"]


def test_a_line_skips_a_family_that_it_has_run_or_cannot_make():
    assert [lot.product for lot in decoded(TWO_FAMILIES, "PBD", lines=[[1, 1, 0, 1]]).lots] == ["P2", "P1"]
    assert lots(decoded(TWO_FAMILIES | {"lines.rate": [[5, 0]]}, "PBD", lines=[[1, 0]])) == [
        (1, "L1", "P1", 100)
    ]


@pytest.mark.parametrize("decoder", METHODS)
@pytest.mark.parametrize("minimum", ["products.min_lot", "recipes.min_batch"])
def test_a_minimum_is_rounded_up_to_or_dropped(decoder, minimum):
    assert lots(decoded({minimum: 150}, decoder)) == [(1, "L1", "P1", 150)]
    assert lots(decoded({minimum: 150, "calendar.plant_capacity": 120}, decoder)) == []


@pytest.mark.parametrize("decoder", METHODS)
def test_a_route_ends_where_going_on_loses_and_nothing_is_made_for_the_rest(decoder):
    plan = decoded(TWO_CENTERS | {"vehicles.trip_cost": [[0, 1, 1], [1, 0, 5000], [1, 1, 0]]}, decoder)
    assert (drops(plan), lots(plan)) == ([("V1", "C1", 100)], [(1, "L1", "P1", 100)])


@pytest.mark.parametrize("decoder", METHODS)
def test_a_truck_that_cannot_reach_its_minimum_load_stays_home(decoder):
    plan = decoded({"vehicles.min_load": 101}, decoder)
    assert (plan.routes, plan.lots) == ((), ())


def test_scarce_goods_go_to_the_first_stop_under_pbd_and_the_dearest_shortage_under_pba():
    scarce = TWO_CENTERS | {"calendar.plant_capacity": 130, "centers.shortage_cost": [[8], [12]]}
    assert drops(decoded(scarce, "PBD")) == [("V1", "C1", 100), ("V1", "C2", 30)]
    assert drops(decoded(scarce, "PBA")) == [("V1", "C1", 30), ("V1", "C2", 100)]


def test_pba_breaks_a_tie_in_shortage_cost_by_transport_cost():
    tied = TWO_CENTERS | {
        "calendar.plant_capacity": 100,
        "vehicles.trip_cost": [[0, 9, 2], [9, 0, 9], [2, 9, 0]],
    }
    assert drops(decoded(tied, "PBA")) == [("V1", "C2", 100)]


def test_under_pbd_the_vehicle_with_the_cheapest_sequence_goes_first():
    fleet = {"vehicles.name": ["V1", "V2"], "vehicles.fixed_cost": [60, 10]}
    assert drops(decoded(fleet, "PBD")) == [("V2", "C1", 100)]
    assert drops(decoded(fleet, "PBA")) == [("V1", "C1", 100)]


def test_a_drop_that_does_not_fit_is_left_to_a_later_vehicle_if_there_is_one():
    small = TWO_CENTERS | {"vehicles.max_load": 150}
    assert drops(decoded(small, "PBA")) == [("V1", "C1", 100), ("V1", "C2", 50)]
    assert drops(decoded(small | {"vehicles.name": ["V1", "V2"]}, "PBA")) == [
        ("V1", "C1", 100),
        ("V2", "C2", 100),
    ]


@pytest.mark.parametrize("decoder", METHODS)
def test_a_route_runs_at_a_loss_when_opening_stock_would_overfill_the_store(decoder):
    changes = {
        "centers.demand": [[[100]], [[0]]],
        "vehicles.fixed_cost": 5000,
        "storage_capacity": 10,
        "products.pallets_per_unit": 1,
        "opening_stock": [{"product": "P1", "made_day": 0, "quantity": 105}],
    }
    assert drops(decoded(changes, decoder)) == [("V1", "C1", 100)]


def test_a_line_that_a_dropped_family_makes_late_loses_its_last_family():
    changes = SLOW | {
        "families.name": ["F1", "F2", "F3"],
        "families.recipe": ["R1"] * 3,
        "products.name": ["P1", "P2", "P3"],
        "products.family": ["F1", "F2", "F3"],
        "lines.changeover_minutes": [[0, 0, 900], [0, 0, 0], [0, 0, 0]],
        "centers.shortage_cost": [10, 1, 10],
        "vehicles.max_load": 200,
    }
    assert lots(decoded(changes, "PBD", lines=[[0, 1, 2]])) == [(1, "L1", "P1", 100)]
