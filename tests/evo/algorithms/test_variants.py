import random
from dataclasses import replace
from functools import partial

import pytest
from deap import algorithms, tools

import dairy
import evo
from evo.algorithms.toolbox import Rows, variation_toolbox
from evo.paper.chromosome import rows_of
from tests.evo.searches import assert_costs_match_genomes, configured, killed_and_resumed, whole_course
from tests.instances import one_of_everything, stored

INSTANCE = stored("balanced-medium-01")
VARIANTS = {"simple": evo.SimpleGA, "mu_plus_lambda": evo.MuPlusLambda, "islands": evo.Islands}
STOCK_OPERATORS = {
    "line_crossover": tools.cxTwoPoint,
    "vehicle_crossover": tools.cxOrdered,
    "line_mutation": partial(tools.mutShuffleIndexes, indpb=0.1),
    "vehicle_mutation": tools.mutInversion,
}
each_variant = pytest.mark.parametrize("variant", VARIANTS.values())


@pytest.mark.parametrize(
    ("variant", "algorithm", "select"),
    [
        (evo.SimpleGA, algorithms.eaSimple, partial(tools.selTournament, tournsize=3)),
        (evo.MuPlusLambda, partial(algorithms.eaMuPlusLambda, mu=12, lambda_=24), tools.selBest),
    ],
)
def test_a_variant_is_deaps_algorithm_draw_for_draw(variant, algorithm, select):
    settings = variant(npop=12, generations=8, **STOCK_OPERATORS)
    first = evo.solve(INSTANCE, replace(settings, generations=0), seed=3).population
    toolbox = variation_toolbox(evo.Operators(settings, INSTANCE, rng=None))
    toolbox.register("evaluate", evo.standard_toolbox(INSTANCE, seed=3).evaluate)
    toolbox.register("select", select)
    random.seed(3)
    population, logbook = algorithm(
        [Rows(rows_of(one.genome)) for one in first],
        toolbox,
        cxpb=settings.pcross,
        mutpb=settings.pmut,
        ngen=8,
        verbose=False,
    )
    result = evo.solve(INSTANCE, settings, seed=3)
    assert sorted(population) == sorted(rows_of(one.genome) for one in result.population)
    assert sum(logbook.select("nevals")) == result.evaluations


@pytest.mark.parametrize("name", VARIANTS)
def test_the_config_is_the_default_of_the_python_api(name):
    results = (
        evo.solve(INSTANCE, replace(one, npop=12, generations=6))
        for one in (configured(f"ga={name}"), VARIANTS[name]())
    )
    assert whole_course(next(results)) == whole_course(next(results))


@each_variant
def test_a_seed_repeats_after_a_kill_and_when_a_finished_search_goes_on(variant, tmp_path):
    settings = variant(npop=14, generations=12)
    result = evo.solve(INSTANCE, settings)
    assert_costs_match_genomes(INSTANCE, result)
    assert (len(result.population), result.plan.cost < result.history[0]["best"]) == (14, True)
    assert whole_course(killed_and_resumed(INSTANCE, settings, tmp_path / "killed", 4)) == whole_course(
        result
    )
    evo.solve(INSTANCE, replace(settings, generations=9), checkpoint=tmp_path / "finished")
    assert whole_course(evo.solve(INSTANCE, settings, checkpoint=tmp_path / "finished")) == whole_course(
        result
    )


@each_variant
@pytest.mark.parametrize("evaluations", [1, 5, 41])
def test_an_evaluation_budget_is_met_exactly_and_can_be_raised(variant, evaluations, tmp_path):
    for limit in (evaluations, 120):
        settings = variant(npop=14, generations=None, stall=None, evaluations=limit)
        result = evo.solve(INSTANCE, settings, checkpoint=tmp_path / "saved")
        assert (result.evaluations, result.stop_reason) == (limit, "evaluations")
    assert len(result.population) == 14
    assert_costs_match_genomes(INSTANCE, result)


@each_variant
def test_one_of_everything_gets_the_obvious_plan_and_stalls(variant):
    result = evo.solve(one_of_everything(), variant(npop=8, stall=6))
    assert (result.plan.cost, result.stop_reason, result.generations) == (180, "stall", 6)


@pytest.mark.parametrize(
    ("migrants", "generations", "distinct"), [(0, 12, 3), (1, 4, 3), (1, 5, 2), (1, 10, 1)]
)
def test_the_best_individual_travels_one_island_a_migration(migrants, generations, distinct):
    """Nothing varies, and each island fills with copies of its best member."""
    takeover = partial(tools.selTournament, tournsize=99)
    settings = evo.Islands(npop=12, islands=3, migrants=migrants, pcross=0, pmut=0, selection=takeover)
    result = evo.solve(INSTANCE, replace(settings, generations=generations + (generations % 5 == 0)))
    assert len({one.cost for one in result.population}) == distinct


@pytest.mark.parametrize(
    ("variant", "settings", "message"),
    [
        (evo.MuPlusLambda, {"pcross": 0.9}, "pcross and pmut must add up to at most 1"),
        (evo.MuPlusLambda, {"lambda_": 0}, "lambda_ must"),
        (evo.Islands, {"islands": 51}, "islands must"),
        (evo.Islands, {"migrants": 26}, "migrants must"),
        (evo.Islands, {"migration_interval": 0}, "migration_interval must"),
        (evo.SimpleGA, {"workers": 0}, "workers must"),
        (
            evo.SimpleGA,
            {"pcross": 0, "pmut": 0, "generations": None, "stall": None, "evaluations": 500},
            "pcross or pmut",
        ),
    ],
)
def test_a_bad_setting_is_refused_by_name(variant, settings, message):
    with pytest.raises(dairy.InputError, match=f"^{message}"):
        variant(**settings)
