import itertools
from dataclasses import replace

import numpy as np
import pytest
import yaml
from hypothesis import given, settings

import dairy
import evo
from dairy.evaluation.assemble import assemble_plan
from experiments.config.hydra_app import SHIPPED_CONFIGS
from tests.evo.memetic.states import on_a_road
from tests.instances import one_of_everything, reference_cost, stored, stored_names, tiny_instances
from tests.optimum import optimum


def memetic(generations, **settings):
    return evo.Memetic(generations=generations, time_limit=None, **settings)


def solve_until(instance, target, generations, seed=0):
    best = [np.inf]
    return evo.solve(
        instance,
        memetic(generations),
        seed=seed,
        observer=lambda row: best.append(row["best"]),
        interrupted=lambda: best[-1] <= target + 1e-3,
    )


@pytest.mark.parametrize(
    "name",
    [*stored_names("rule-*"), *stored_names("tangle-*"), *stored_names("limit-*"), *stored_names("weave-*")],
)
def test_finds_the_optimum_of_stored_instances(name):
    cost = reference_cost(name)
    assert solve_until(stored(name), cost, 100).plan.cost == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_finds_a_batch_that_pays_only_once_it_is_whole(seed):
    instance, cost = stored("table3-small-09"), reference_cost("table3-small-09")
    assert solve_until(instance, cost, 60, seed).plan.cost == pytest.approx(cost, abs=1e-3)


@settings(max_examples=25)
@given(tiny_instances())
def test_plans_are_valid_and_match_the_proven_optimum(instance):
    best = optimum(instance)
    if best is None:
        with pytest.raises(dairy.InfeasibleError, match="store"):
            evo.solve(instance, memetic(2))
        return
    result = solve_until(instance, best.cost, 60)
    assert dairy.check(instance, result.plan).valid
    assert result.plan.cost == pytest.approx(best.cost, abs=2e-3)


def test_a_seed_repeats_and_seeds_differ():
    instance, variant = stored("balanced-medium-01"), memetic(3, effort=15, rerouting=1)
    first, again, other = (evo.solve(instance, variant, seed=seed) for seed in (0, 0, 1))
    assert first.plan == again.plan != other.plan
    assert [row["mean"] for row in first.history] == [row["mean"] for row in again.history]


@pytest.mark.parametrize("name", ["table3-medium-01", "regional-040"])
def test_a_resumed_search_ends_as_an_unbroken_one(tmp_path, name):
    instance, variant = stored(name), memetic(6, effort=4, rerouting=1)
    unbroken = evo.solve(instance, variant)
    rows = []
    checkpoint = tmp_path / "checkpoint.json"
    broken = evo.solve(
        instance, variant, checkpoint=checkpoint, observer=rows.append, interrupted=lambda: len(rows) > 3
    )
    assert broken.generations < 6
    resumed = evo.solve(instance, variant, checkpoint=checkpoint)
    assert resumed.plan == unbroken.plan
    assert [row["mean"] for row in resumed.history] == [row["mean"] for row in unbroken.history]


def test_an_interruption_at_any_moment_leaves_a_valid_plan():
    instance = stored("tangle-02")
    for moment in range(0, 120, 13):
        polls = itertools.count()
        result = evo.solve(instance, memetic(50), interrupted=lambda: next(polls) >= moment)  # noqa: B023
        assert result.stop_reason == "interrupted"
        assert dairy.check(instance, result.plan).valid


def test_starts_from_a_plan_that_no_longer_fits():
    instance = stored("balanced-medium-02")
    earlier = evo.solve(instance, memetic(4, effort=40)).plan
    stale = replace(earlier, lots=(*earlier.lots, dairy.Lot(1, "gone", "P1", 5)))
    changed = dairy.with_fields(instance, {"centers.demand": 0.97 * instance.centers.demand})
    result = evo.solve(changed, memetic(0, effort=1, rerouting=0), start=stale)
    assert result.details["source"] == "search"
    assert result.plan.cost < earlier.cost


def test_ships_at_a_loss_to_empty_an_overfull_store():
    instance = one_of_everything(
        {
            "centers.demand": [[[60]], [[0]]],
            "centers.shortage_cost": 0,
            "products.pallets_per_unit": 1,
            "storage_capacity": 50,
            "opening_stock": [{"product": "P1", "made_day": 0, "quantity": 100}],
        }
    )
    assert evo.solve(instance, memetic(10)).plan.cost == pytest.approx(optimum(instance).cost)


@pytest.mark.parametrize("factor", [1000, 0.001])
def test_the_unit_of_quantity_does_not_matter(factor):
    instance = stored("tangle-05")
    quantities = (
        "centers.demand calendar.plant_capacity lines.rate products.min_lot products.max_lot "
        "recipes.min_batch recipes.max_batch vehicles.min_load vehicles.max_load"
    )
    prices = (
        "centers.shortage_cost products.unit_cost products.waste_cost products.holding_cost "
        "products.pallets_per_unit vehicles.load_cost"
    )
    changes = {
        "opening_stock": [vars(row) | {"quantity": row.quantity * factor} for row in instance.opening_stock]
    }
    for paths, times in ((quantities, factor), (prices, 1 / factor)):
        for path in paths.split():
            group, key = path.split(".")
            changes[path] = getattr(getattr(instance, group), key) * times
    cost = reference_cost("tangle-05")
    assert solve_until(dairy.with_fields(instance, changes), cost, 100).plan.cost == pytest.approx(
        cost, abs=1e-2
    )


@pytest.mark.parametrize("name", ["balanced-medium-01", "regional-040"])
def test_a_seed_repeats_on_any_number_of_workers(name):
    alone, together = (
        evo.solve(stored(name), memetic(3, effort=8, rerouting=1, workers=count)) for count in (1, 3)
    )
    assert alone.plan == together.plan
    assert [row["mean"] for row in alone.history] == [row["mean"] for row in together.history]


def test_a_start_plan_loses_only_the_stops_that_are_now_late():
    instance = on_a_road([10, 20, 30], vehicles=1)
    start = assemble_plan(instance, [], [(0, 0, [0, 1, 2])], instance.centers.demand)
    plan = evo.solve(
        dairy.with_fields(instance, {"centers.closes_minute": [99, 15, 99]}), memetic(0), start=start
    ).plan
    assert [stop.center for stop in plan.routes[0].stops] == ["C1", "C3"]


@pytest.mark.parametrize("cost", [1e7, 1e10])
@pytest.mark.parametrize("centers", [slice(None), slice(1)], ids=["all", "one"])
def test_a_prohibitive_shortage_cost_does_not_drown_the_others(cost, centers):
    instance = stored("tangle-05")
    costs = np.array(instance.centers.shortage_cost)
    costs[centers] = 1e4
    best = optimum(dairy.with_fields(instance, {"centers.shortage_cost": costs}))
    costs[centers] = cost
    instance = dairy.with_fields(instance, {"centers.shortage_cost": costs})
    target = dairy.check(instance, best).cost
    assert solve_until(instance, target, 40).plan.cost <= target + 1e-2


@pytest.mark.parametrize(
    "settings",
    [
        {"effort": -1},
        {"rerouting": 0.5},
        {"window": 0},
        {"pcross": 2},
        {"router": {"blink": 2}},
        {"cooling": {"hot": 1}},
        {"steps": {"cooling": False, "children": False}},
    ],
)
def test_settings_are_checked(settings):
    with pytest.raises(dairy.InputError, match=next(iter(settings))):
        evo.Memetic(**settings)


def steps_run(instance, **settings):
    variant = memetic(14, effort=3, rerouting=1, **settings)
    return set(evo.solve(instance, variant).details["steps"])


def test_without_crossover_and_mutation_neither_happens():
    instance = stored("balanced-small-08")
    genetic = {"crossover", "graft", "lot_sizing", "reheating"}
    assert {"crossover", "lot_sizing"} <= steps_run(instance, steps={"cooling": False})
    assert not genetic & steps_run(instance, steps={"cooling": False}, pcross=0, pmut=0)


@pytest.mark.parametrize("step", ["newcomers", "annealing", "rerouting", "lot_sizing"])
def test_a_step_of_the_children_can_be_switched_off(step):
    instance = stored("balanced-small-08")
    assert step in steps_run(instance, steps={"cooling": False}) - steps_run(
        instance, steps={"cooling": False, step: False}
    )


def test_the_config_holds_every_parameter_at_its_default():
    config, variant = yaml.safe_load((SHIPPED_CONFIGS / "ga" / "memetic.yaml").read_text()), evo.Memetic()
    groups = {name: value._asdict() for name, value in vars(variant).items() if isinstance(value, tuple)}
    assert {name: config[name] for name in groups} == groups


def test_a_trip_finds_its_way_over_stops_that_leave_nothing():
    km = np.full((7, 7), 500)
    km[[0, 4, 2, 6, 1, 5], [4, 2, 6, 1, 5, 0]] = 3
    changes = {
        "roads.km": km,
        "roads.minutes": km,
        "vehicles.max_duty_minutes": 100,
        "centers.demand": 10 * np.eye(6)[5, :, None],
    }
    plan = solve_until(on_a_road(range(6), changes=changes), 18, 60).plan
    assert [stop.center for stop in plan.routes[0].stops] == ["C4", "C2", "C6", "C1", "C5"]
