from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import dairy
import evo
from evo.paper.decoding.quantities import Layout, QuantityModel
from evo.paper.population import half_seeded
from tests.evo.paper.decoding import checked_costs
from tests.evo.searches import BOTH, assert_costs_match_genomes, killed_and_resumed, whole_course
from tests.instances import FOLDER, one_of_everything, reference_cost, stored, stored_names, tiny_instances


def decoded(instance, decoder, count=2):
    chromosomes = half_seeded(instance, count, np.random.default_rng(0))
    return np.array(checked_costs(decoder(instance, np.random.default_rng(0)), chromosomes))


def layout_of(instance, plan):
    at = instance.position
    return Layout(
        [(lot.day - 1, at["lines"][lot.line], at["products"][lot.product]) for lot in plan.lots],
        [
            (
                route.day - 1,
                at["vehicles"][route.vehicle],
                [at["centers"][stop.center] for stop in route.stops],
            )
            for route in plan.routes
        ],
    )


@settings(max_examples=80, derandomize=True, deadline=None)
@given(tiny_instances(most=4))
def test_on_random_instances_the_program_prices_a_layout_as_the_checker_does_and_beats_the_greedy_plan(
    instance,
):
    (chromosome,) = half_seeded(instance, 1, np.random.default_rng(0))
    greedy = evo.PaperDecoder(instance, np.random.default_rng(0)).plan(chromosome)
    (cost,) = decoded(instance, evo.LPDecoder, count=1)
    if greedy is not None:
        model, layout = QuantityModel(instance), layout_of(instance, greedy)
        assert model.cost(layout) == pytest.approx(model.plan(layout).cost, rel=1e-9, abs=1e-6)
        assert cost <= model.cost(layout) <= greedy.cost + 1e-6


@pytest.mark.parametrize("name", stored_names("rule-*"))
def test_each_rule_is_obeyed_and_no_plan_is_below_the_optimum(name):
    instance = stored(name)
    assert decoded(instance, evo.LPDecoder).min() >= reference_cost(name) - 1e-6


def test_a_lot_grows_to_cover_a_later_day_that_the_greedy_decoder_leaves_short():
    changes = {
        "days": 3,
        "centers.demand": [[[0]], [[100]], [[100]]],
        "calendar.plant_capacity": [500, 40, 0],
    }
    instance = one_of_everything(changes)
    (chromosome,) = half_seeded(instance, 1, np.random.default_rng(0))
    greedy, best = (
        decoder(instance, np.random.default_rng(0), ["PBA"]) for decoder in (evo.PaperDecoder, evo.LPDecoder)
    )
    assert dairy.measure(instance, greedy.plan(chromosome)).fill_rate == pytest.approx(0.7)
    assert dairy.measure(instance, best.plan(chromosome)).fill_rate == pytest.approx(1)
    assert best.details(chromosome) == {"decoder": "PBA+LP"}


def test_a_layout_that_no_quantities_fit_has_no_cost():
    model = QuantityModel(one_of_everything({"vehicles.min_load": 101}))
    assert model.cost(Layout([(0, 0, 0)], [(1, 0, [0])])) == np.inf


def test_a_search_repeats_also_after_a_kill(tmp_path):
    instance, variant = (
        stored("table3-small-09"),
        evo.PaperGA(npop=6, generations=4, schedule=BOTH, decoder=evo.LPDecoder),
    )
    result = evo.solve(instance, variant)
    assert_costs_match_genomes(instance, result, evo.LPDecoder)
    assert whole_course(killed_and_resumed(instance, variant, tmp_path / "saved", 2)) == whole_course(result)


@pytest.mark.parametrize("decoder", [evo.PaperDecoder, evo.LPDecoder])
@pytest.mark.parametrize("shortage_cost", [1e7, 1e10])
def test_a_prohibitive_shortage_cost_changes_no_plan_that_meets_all_orders(shortage_cost, decoder):
    high, prohibitive = (
        dairy.with_fields(stored("balanced-small-07"), {"centers.shortage_cost": cost})
        for cost in (1e3, shortage_cost)
    )
    best = evo.solve(high, evo.PaperGA(npop=20, generations=10, schedule=BOTH)).population[0].genome
    plan = decoder(high, np.random.default_rng(0)).plan(best)
    assert dairy.measure(high, plan).fill_rate == pytest.approx(1)
    assert checked_costs(decoder(prohibitive, np.random.default_rng(0)), [best]) == pytest.approx(
        [plan.cost], rel=1e-9
    )


@pytest.mark.parametrize("decoder", [evo.PaperDecoder, evo.LPDecoder])
@settings(max_examples=40, derandomize=True, deadline=None)
@given(tiny_instances(most=4))
def test_plans_under_mixed_prohibitive_costs_hold_far_within_the_checkers_tolerance(decoder, instance):
    costs = instance.centers.shortage_cost * 10.0 ** np.random.default_rng(0).choice(
        [0, 7, 9], (instance.size["centers"], 1)
    )
    instance = dairy.with_fields(instance, {"centers.shortage_cost": costs})
    (chromosome,) = half_seeded(instance, 1, np.random.default_rng(0))
    made = decoder(instance, np.random.default_rng(0))
    checked_costs(made, [chromosome])
    if plan := made.plan(chromosome):
        assert dairy.check(instance.rescaled(money=1, quantity=1e-4), magnified(plan, 1e4)).valid


def magnified(plan, factor):
    """The plan in smaller units, in which the checker's tolerance is as many times tighter."""

    def route(old):
        drops = [{product: factor * size for product, size in stop.deliveries.items()} for stop in old.stops]
        return replace(old, stops=tuple(map(dairy.Stop, (stop.center for stop in old.stops), drops)))

    lots, shipments = (
        tuple(replace(row, quantity=factor * row.quantity) for row in rows)
        for rows in (plan.lots, plan.shipments)
    )
    return replace(plan, lots=lots, routes=tuple(map(route, plan.routes)), shipments=shipments)


@pytest.mark.parametrize("decoder", [evo.PaperDecoder, evo.LPDecoder])
@pytest.mark.parametrize("name", ["must-deliver", "tiny-rate", "thirds"])
def test_extreme_numbers_give_a_valid_plan_at_its_fitness(name, decoder):
    instance = dairy.read_instance(FOLDER.with_name("bounds") / f"{name}.json")
    result = evo.solve(instance, evo.PaperGA(npop=10, generations=3, decoder=decoder))
    assert result.details["source"] == "search"
    assert dairy.check(instance, result.plan).cost == pytest.approx(result.history[-1]["best"], rel=1e-9)
    if name == "thirds":  # Its orders meet the minimum load only to within rounding.
        assert result.plan.cost == pytest.approx(50)
