from operator import attrgetter

import numpy as np
import pytest

import dairy
from dairy.scenarios.generators import PAPER_PROFILES, PROFILES
from tests.optimum import optimum

ONE_OF_EACH = dict.fromkeys(("centers", "products", "families", "recipes", "lines", "vehicles", "days"), 1)
TABLE_3 = {
    "storage_capacity": (500, 5000),
    "calendar.overtime_cost": (1, 3),
    "calendar.plant_capacity": (500, 5000),
    "recipes.prep_minutes": (3, 5),
    "recipes.release_minutes": (5, 15),
    "recipes.batch_cost": (5, 10),
    "recipes.min_batch": (300, 2000),
    "recipes.max_batch": (2000, 4000),
    "products.shelf_life_days": (15, 45),
    "products.critical_rate": (0, 1),
    "products.unit_cost": (0.09, 0.15),
    "products.min_lot": (500, 2500),
    "products.max_lot": (3000, 5000),
    "products.pallets_per_unit": (0.05, 0.08),
    "products.holding_cost": (0.05, 2),
    "lines.available_minutes": (480, 720),
    "lines.opening_minutes": (5, 10),
    "lines.shutdown_minutes": (10, 20),
    "lines.prep_minutes": (5, 10),
    "lines.fixed_cost": (15, 30),
    "lines.operating_cost": (10, 15),
    "lines.rate": (5, 10),
    "lines.setup_minutes": (30, 50),
    "centers.shortage_cost": (5, 15),
    "vehicles.min_load": (300, 600),
    "vehicles.max_load": (1000, 2000),
    "vehicles.fixed_cost": (100, 150),
}


@pytest.mark.parametrize("profile", PROFILES)
def test_a_seed_repeats_and_seeds_differ(profile):
    first, again, other = (dairy.fingerprint(dairy.generate("small", profile, seed)) for seed in (0, 0, 1))
    assert first == again != other


@pytest.mark.parametrize(
    ("size", "centers", "days"),
    [("small", (3, 5), (1, 3)), ("medium", (6, 10), (4, 7)), ("large", (11, 15), (8, 12))],
)
def test_dimensions_fill_their_ranges_in_table_3(size, centers, days):
    instances = [dairy.generate(size, seed=seed) for seed in range(40)]
    assert {len(instance.centers.name) for instance in instances} == set(range(centers[0], centers[1] + 1))
    assert {instance.days - 1 for instance in instances} == set(range(days[0], days[1] + 1))


def test_table3_draws_each_parameter_over_its_printed_range():
    instances = [dairy.generate("medium", "table3", seed) for seed in range(40)]
    for field, (low, high) in TABLE_3.items():
        values = np.hstack([np.ravel(attrgetter(field)(instance)) for instance in instances])
        margin = (high - low) / 5
        assert low <= values.min() < low + margin, field
        assert high - margin < values.max() <= high, field


@pytest.mark.parametrize("profile", PAPER_PROFILES)
def test_production_starts_a_cooling_day_before_demand(profile):
    instance = dairy.generate("medium", profile)
    assert instance.cooling_days == 1
    assert instance.centers.demand.any(axis=(1, 2)).tolist() == [False] + [True] * (instance.days - 1)
    assert (instance.calendar.max_minutes > 0).tolist() == [True] * (instance.days - 1) + [False]


@pytest.mark.parametrize("seed", range(10))
def test_a_balanced_plant_is_sized_to_its_demand(seed):
    instance = dairy.generate("large", "balanced", seed)
    demand = instance.centers.demand[1:]
    daily = demand.sum() / len(demand)
    assert 0.1 < (demand == 0).mean() < 0.2
    assert instance.calendar.plant_capacity / daily == pytest.approx(1.5, abs=0.301)
    assert instance.vehicles.max_load.min() >= demand.sum(axis=2).max()
    assert (instance.lines.rate > 0).any(axis=0).all()
    assert instance.products.max_lot.sum() == pytest.approx(4 * daily, rel=0.001)
    assert instance.vehicles.load_cost == pytest.approx(0.0005 * instance.vehicles.trip_cost, abs=1e-6)


@pytest.mark.parametrize("profile", PAPER_PROFILES)
def test_given_dimensions_are_kept_and_recipes_are_capped_at_families(profile):
    size = dairy.Dimensions(centers=150, products=60, families=4, recipes=9, lines=12, vehicles=30, days=14)
    instance = dairy.generate(size, profile)
    assert instance.centers.demand.shape == (15, 150, 60)
    assert (len(instance.vehicles.name), len(instance.lines.name), len(instance.recipes.name)) == (30, 12, 4)
    assert instance.products.family[:5] == ("F1", "F2", "F3", "F4", "F1")


def test_the_smallest_plant_is_valid_even_when_its_only_order_is_zero():
    instances = [dairy.generate(dairy.Dimensions(**ONE_OF_EACH), "balanced", seed) for seed in range(30)]
    assert min(dairy.idle_plan(instance).cost for instance in instances) == 0


@pytest.mark.parametrize(
    ("key", "value"), [("size", "huge"), ("profile", "even"), ("seed", -1), ("seed", 0.5)]
)
def test_a_bad_argument_is_refused_by_name(key, value):
    with pytest.raises(dairy.InputError, match=f"^{key} must be"):
        dairy.generate(**{key: value})


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"centers": 0}, "centers"),
        ({"families": 2}, "families"),
        ({"centers": 2000, "vehicles": 999}, "array"),
        ({"centers": 2000, "products": 2000, "days": 20}, "array"),
    ],
)
def test_bad_dimensions_are_refused(changes, named):
    with pytest.raises(dairy.InputError, match=named):
        dairy.generate(dairy.Dimensions(**ONE_OF_EACH | changes))


@pytest.mark.parametrize("size", ["medium", "large"])
@pytest.mark.parametrize("seed", range(5))
def test_a_regional_dairy_uses_every_rule_of_road_and_stock_and_has_no_order_that_cannot_be_met(size, seed):
    instance = dairy.generate(size, "regional", seed)
    users_own = {"BASE_PER_UNIT", "PRICES", "MAX_CONSTRAINTS", "MIN_CONSTRAINTS", "HOLDING_BACK"}
    assert dairy.rules_in_use(instance) == {rule for rule in dairy.Rule if rule.name not in users_own}
    assert dairy.diagnose(instance) == ()


def test_a_regional_week_has_a_day_of_rest_and_closes_with_its_opening_stock():
    size = dairy.Dimensions(**ONE_OF_EACH | {"centers": 1000, "vehicles": 50, "days": 8})
    instance = dairy.generate(size, "regional")
    assert instance.centers.demand.any(axis=(1, 2)).tolist() == [*[True] * 6, False, True, True, False]
    assert instance.products.safety_stock[-1].tolist() == [row.quantity for row in instance.opening_stock]
    assert len(instance.networks.trip) == 2


def test_the_smallest_regional_dairy_can_serve_its_order():
    instance = dairy.generate(dairy.Dimensions(**ONE_OF_EACH), "regional")
    assert dairy.check(instance, optimum(instance)).costs.shortage == pytest.approx(0, abs=1e-3)
