"""The variants on the paper's strings under a user's prices and constraints."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import dairy
import evo
from dairy.instance import QUANTITIES
from evo.constraint_handling import feasibility_first, penalty, stochastic_ranking
from evo.paper.decoding.evaluator import Evaluator
from evo.paper.decoding.scoring import checked_score
from evo.paper.population import all_random
from tests.evo.paper.decoding import checked_costs
from tests.evo.searches import BOTH, configured, killed_and_resumed, whole_course
from tests.instances import (
    one_of_everything,
    random_tiny,
    reference_cost,
    stored,
    stored_names,
    tiny_instances,
    with_random_rules,
)

PLANT = stored("balanced-medium-01")
SHORT = evo.PaperGA(npop=12, generations=6, schedule=BOTH)


@settings(max_examples=15)
@given(tiny_instances())
def test_the_score_of_a_chromosome_is_the_checkers_under_random_rules(plain):
    seed = int(plain.name.split("-")[1])
    clock = {"roads.minutes": np.arange(plain.size["places"]) + 9.0, "centers.service_minutes": 4}
    instance = with_random_rules(dairy.with_fields(plain, clock), seed)
    rng, objectives = np.random.default_rng(seed), ("cost", *QUANTITIES)
    chromosomes = all_random(instance, 3, rng)
    for decoder, asked in ((evo.PaperDecoder, objectives), (evo.PaperDecoder, ()), (evo.LPDecoder, ())):
        evaluator = Evaluator(decoder, instance, rng, objectives=asked)
        for chromosome, found in zip(chromosomes, evaluator.costs(chromosomes), strict=True):
            plan, score = (
                evaluator.plan(chromosome),
                found if isinstance(found, evo.Score) else evo.Score(found),
            )
            checked = checked_score(instance, asked, plan)
            assert score.cost == pytest.approx(checked.cost)
            if plan:
                dairy.certify(instance, plan, allow_unmet=True)
                assert score.violation == pytest.approx(checked.violation, abs=1e-6)
                assert score.objectives == pytest.approx(checked.objectives, abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_the_decoders_keep_batches_by_weight(seed):
    plain = random_tiny(seed, 4)
    base = np.resize([0.25, 3, 1.5], plain.size["products"])
    instance, rng = dairy.with_fields(plain, {"products.base_per_unit": base}), np.random.default_rng(seed)
    checked_costs(evo.PaperDecoder(instance, rng), all_random(instance, 2, rng))


@pytest.mark.parametrize(
    "name",
    [
        "limit-batch-in-kg",
        "limit-small-pots-fill-the-tank",
        "limit-carbon-price",
        "limit-cheaper-to-exceed",
    ],
)
def test_prices_and_batches_by_weight_reach_the_optimum(name):
    assert evo.solve(stored(name), SHORT).plan.cost == pytest.approx(reference_cost(name))


@pytest.mark.parametrize("name", stored_names("limit-*"))
def test_no_plan_is_below_the_optimum_and_a_failure_is_never_called_infeasible(name):
    try:
        assert evo.solve(stored(name), SHORT).plan.cost >= reference_cost(name) - 1e-6
    except dairy.NoPlanError as error:
        assert (error.proven, bool(error.unmet)) == (False, True)  # noqa: PT017


@pytest.fixture(scope="module")
def capped():
    """A limit on kilometres that few of the first population meet."""
    plant = dairy.with_distances(PLANT, ["km"])
    decoder = evo.PaperDecoder(plant, rng := np.random.default_rng(0))
    km = [
        dairy.expression_values(plant, decoder.plan(one), ["km"])["km"] for one in all_random(plant, 9, rng)
    ]
    return dairy.with_rules(plant, constraints=[{"expression": "km", "max": 0.97 * min(km)}])


@pytest.mark.parametrize("variant", [evo.PaperGA, evo.SimpleGA, evo.MuPlusLambda, evo.Islands])
def test_every_variant_is_led_to_a_plan_within_a_hard_limit(capped, variant):
    result = evo.solve(capped, variant(npop=16, generations=12))
    assert result.details["source"] == "search"
    assert result.history[-1]["best"] == pytest.approx(result.plan.cost)
    assert sum(one.feasible for one in result.population) > 8


def test_each_way_of_handling_constraints_takes_its_own_course_and_survives_a_kill(capped, tmp_path):
    courses = []
    for name in ("feasibility_first", "penalty", "stochastic_ranking"):
        variant = replace(
            SHORT, constraint_handling=configured(f"ga/constraint_handling={name}").constraint_handling
        )
        courses.append(whole_course(evo.solve(capped, variant)))
        assert whole_course(killed_and_resumed(capped, variant, tmp_path / name, 2)) == courses[-1]
    assert courses[0] != courses[1] != courses[2] != courses[0]


def test_the_ways_of_handling_constraints_rank_as_they_are_published():
    costs, violations, rng = (
        np.array([10.0, 50, 20, 30]),
        np.array([0.5, 0, 0.1, 0]),
        np.random.default_rng(0),
    )
    assert feasibility_first(costs, violations, rng).argsort().tolist() == [3, 1, 2, 0]
    assert penalty(costs, violations, rng, weight=2).tolist() == [20, 50, 24, 30]
    assert stochastic_ranking(costs, violations, rng, chance=0).tolist() == [3, 1, 2, 0]
    assert stochastic_ranking(costs, violations, rng, chance=1).tolist() == [0, 3, 1, 2]


def test_no_plan_names_the_constraint_and_how_near_the_search_came():
    instance = one_of_everything({"constraints": [{"expression": "delivered", "min": 130}]})
    with pytest.raises(
        dairy.NoPlanError, match="delivered over the plan: 100 is 30 below the minimum of 130"
    ):
        evo.solve(instance, SHORT)
    with pytest.raises(dairy.InputError, match="excess_cost"):
        evo.standard_toolbox(instance)
