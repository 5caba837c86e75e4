import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from deap import algorithms, tools

import dairy
import evo
from tests.instances import stored

INSTANCE = stored("balanced-medium-01")


def script(toolbox, algorithm=algorithms.eaSimple, seed=64, **arguments):
    random.seed(seed)
    population, best = toolbox.population(n=12), tools.HallOfFame(2)
    statistics = tools.Statistics(lambda individual: individual.fitness.values)
    statistics.register("min", min)
    population, logbook = algorithm(
        population,
        toolbox,
        cxpb=0.5,
        mutpb=0.4,
        ngen=5,
        stats=statistics,
        halloffame=best,
        verbose=False,
        **arguments,
    )
    assert [one.fitness.values for one in population] == list(map(toolbox.evaluate, population))
    assert best[0].fitness.values < logbook[0]["min"]
    assert (dairy.check(INSTANCE, toolbox.to_plan(best[0])).cost,) == pytest.approx(best[0].fitness.values)
    return population


@pytest.mark.parametrize(
    ("algorithm", "arguments"),
    [
        (algorithms.eaSimple, {}),
        (algorithms.eaMuPlusLambda, {"mu": 12, "lambda_": 20}),
        (algorithms.eaMuCommaLambda, {"mu": 12, "lambda_": 20}),
    ],
)
def test_deaps_algorithms_run_and_random_seed_repeats_them(algorithm, arguments):
    toolbox = evo.standard_toolbox(INSTANCE)
    first, again, other = (script(toolbox, algorithm, seed, **arguments) for seed in (64, 64, 1))
    assert first == again
    assert first != other


def test_a_script_may_register_its_own_operators_and_map():
    toolbox = evo.standard_toolbox(INSTANCE, vehicle_mutation=tools.mutInversion)
    toolbox.register("mate", tools.cxTwoPoint)
    serial = script(toolbox)
    with ThreadPoolExecutor(3) as pool:
        toolbox.register("map", pool.map)
        assert script(toolbox) == serial


def test_deaps_decorators_work_on_the_operators():
    toolbox, history = evo.standard_toolbox(INSTANCE), tools.History()
    toolbox.decorate("mate", history.decorator)
    parents = toolbox.population(n=2)
    history.update(parents)
    child, _ = toolbox.mate(*map(toolbox.clone, parents))
    assert history.genealogy_tree[child.history_index] == (1, 2)
    toolbox.decorate("evaluate", tools.DeltaPenalty(lambda individual: False, 7.0))
    assert toolbox.evaluate(child) == (7.0,)


def test_an_operator_that_mixes_the_rows_up_is_refused():
    toolbox = evo.standard_toolbox(INSTANCE)
    with pytest.raises(dairy.InputError, match=r"^an individual must be \d+ rows of families"):
        toolbox.evaluate(toolbox.individual()[::-1])


def test_a_clone_shares_nothing_with_its_original():
    toolbox = evo.standard_toolbox(INSTANCE)
    original = toolbox.individual()
    original.fitness.values, original.history_index = (5.0,), 3
    clone = toolbox.clone(original)
    assert (clone, clone.fitness.values, clone.history_index) == (original, (5.0,), 3)
    clone[-1].reverse()
    del clone.fitness.values
    assert clone != original
    assert original.fitness.valid


@pytest.mark.parametrize("decoder", [evo.PaperDecoder, evo.LPDecoder])
def test_evaluate_and_individuals_can_go_to_another_process(decoder):
    toolbox = evo.standard_toolbox(INSTANCE, decoder=decoder)
    individual = toolbox.individual()
    individual.fitness.values = toolbox.evaluate(individual)
    evaluate, sent = pickle.loads(pickle.dumps((toolbox.evaluate, individual)))
    assert evaluate(sent) == sent.fitness.values == individual.fitness.values


def test_a_selection_is_registered_and_not_passed():
    with pytest.raises(dairy.InputError, match="register it as `select`"):
        evo.standard_toolbox(INSTANCE, selection=tools.selBest)
