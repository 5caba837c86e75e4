"""The functions of `deap.tools`, and a user's own in their style, as parts of our variants."""

import inspect
import math
import random
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from deap import tools

import dairy
import evo
from evo.deap_style import checked_selection
from tests.evo.searches import BOTH, assert_costs_match_genomes, configured, killed_and_resumed, whole_course
from tests.evo.toy import course
from tests.instances import one_of_everything, stored

INSTANCE = stored("balanced-medium-01")
short = partial(evo.PaperGA, npop=10, generations=4, schedule=BOTH)

ARGUMENTS = {
    "indpb": 0.3,
    "tournsize": 3,
    "fitness_size": 2,
    "parsimony_size": 1.4,
    "fitness_first": True,
    "epsilon": 0.5,
    "ref_points": tools.uniform_reference_points(1),
}
STOCK = [
    name for name in dir(tools) if name.startswith(("sel", "cx", "mut")) and callable(getattr(tools, name))
]
SELECTIONS = [name for name in STOCK if name.startswith("sel") and name != "selNSGA3WithMemory"]
SUITABLE = {
    "selection": SELECTIONS,
    "survival": SELECTIONS,
    "line_crossover": ["cxOnePoint", "cxTwoPoint", "cxTwoPoints", "cxUniform"],
    "vehicle_crossover": ["cxOrdered", "cxPartialyMatched", "cxUniformPartialyMatched"],
    "line_mutation": ["mutInversion", "mutShuffleIndexes", "mutUniformInt"],
    "vehicle_mutation": ["mutInversion", "mutShuffleIndexes"],
}
CHOICES = [(key, name) for key, names in SUITABLE.items() for name in names]

pytestmark = pytest.mark.filterwarnings("ignore:tools.cxTwoPoints has been renamed")


def stock(name):
    function = getattr(tools, name)
    arguments = {key: ARGUMENTS[key] for key in inspect.signature(function).parameters if key in ARGUMENTS}
    return partial(function, **arguments, **({"nd": "standard"} if name == "selNSGA3" else {}))


@pytest.mark.parametrize(("key", "name"), CHOICES)
def test_a_stock_operator_gives_valid_plans_and_a_seed_repeats_also_after_a_kill(tmp_path, key, name):
    variant = short(**{key: stock(name)})
    result = evo.solve(INSTANCE, variant)
    assert_costs_match_genomes(INSTANCE, result)
    resumed = killed_and_resumed(INSTANCE, variant, tmp_path / "saved", generation=2)
    assert whole_course(resumed) == whole_course(result)
    assert len(result.population) == 10


@pytest.mark.parametrize(("key", "name"), [choice for choice in CHOICES if choice[0] != "survival"])
def test_a_stock_operator_copes_with_one_of_everything(key, name):
    assert evo.solve(one_of_everything(), short(npop=2, pmut=1, **{key: stock(name)})).plan.cost == 180


@pytest.mark.parametrize("key", SUITABLE)
def test_every_other_stock_operator_is_refused_by_name_before_any_work(key):
    for name in set(STOCK) - set(SUITABLE[key]):
        with pytest.raises(dairy.InputError, match=rf"^{key} must .* but deap\.tools\.{name} "):
            short(**{key: stock(name)})


def shares(name, costs, count=2):
    select, rng = checked_selection("selection", stock(name)), np.random.default_rng(0)
    random.seed(0)
    picked = np.array([select(np.array(costs, dtype=float), count, rng) for _ in range(150)])
    assert picked.shape == (150, count)
    return np.bincount(picked.ravel().astype(int), minlength=len(costs)) / max(picked.size, 1)


@pytest.mark.parametrize("name", sorted(set(SELECTIONS) - {"selRandom", "selWorst"}))
def test_a_stock_selection_favours_the_cheapest(name):
    dear, cheap, middle = shares(name, [100, 1, 10], count=1)
    assert min(cheap, middle) >= dear
    assert cheap > 2 * dear
    assert shares(name, [5, math.inf, 5])[1] < 0.25


@pytest.mark.parametrize("name", SELECTIONS)
@pytest.mark.parametrize("cost", [0, 7, math.inf])
def test_a_stock_selection_returns_the_count_asked_for_on_equal_costs(name, cost):
    select = checked_selection("selection", stock(name))
    for count in (0, 1, 3, 8):
        assert len(select(np.full(3, cost, dtype=float), count, np.random.default_rng(0))) == count


@pytest.mark.parametrize(
    ("key", "operator", "cause"),
    [
        ("selection", tools.selTournament, "missing a required argument: 'tournsize'"),
        (
            "selection",
            partial(tools.selTournament, tournsize=3, size=2),
            "unexpected keyword argument 'size'",
        ),
        ("selection", partial(tools.selTournament, tournsize=0), "fails with {'tournsize': 0}"),
        ("line_mutation", partial(tools.mutShuffleIndexes, indpb="abc"), "fails with {'indpb': 'abc'}"),
        ("line_mutation", partial(tools.mutUniformInt, low=0, up=99, indpb=1), "a gene that is no family"),
        ("vehicle_crossover", tools.cxOnePoint, "would repeat centers; use cxPartialyMatched"),
        ("vehicle_crossover", lambda ind1, ind2: (ind1, ind2), "needs evo.from_deap"),
        (
            "vehicle_crossover",
            evo.from_deap(lambda one, other: tools.cxOnePoint(other, one)),
            "no permutation",
        ),
        (
            "line_crossover",
            evo.from_deap(lambda one, other: tools.cxMessyOnePoint(other, one)),
            "different lengths",
        ),
        ("line_crossover", evo.from_deap(lambda ind1, ind2: None), "a tuple of two individuals"),
        ("line_mutation", evo.from_deap(lambda individual: individual), "`return individual,`"),
        ("line_mutation", evo.from_deap(lambda row: ([gene + 0.5 for gene in row],)), "not whole numbers"),
        ("selection", evo.from_deap(lambda individuals, k: individuals[:1]), "returned 1 items"),
        ("survival", evo.from_deap(lambda individuals, k: [[]] * k), "individuals that it is given"),
    ],
)
def test_a_faulty_choice_is_refused_with_its_key_and_the_cause(key, operator, cause):
    with pytest.raises(dairy.InputError, match=f"^{key} must") as refusal:
        evo.solve(INSTANCE, short(**{key: operator}))
    assert cause in str(refusal.value)


def test_an_error_in_a_users_own_function_keeps_its_traceback():
    with pytest.raises(ZeroDivisionError):
        evo.solve(INSTANCE, short(line_mutation=evo.from_deap(lambda individual: 1 / 0)))


def test_a_users_selection_sees_genes_and_costs_and_may_return_clones():
    seen = []

    def select(individuals, k):
        seen.extend(individuals)
        return [evo.standard_toolbox(INSTANCE).clone(tools.selBest(individuals, 1)[0])] * k

    result = evo.solve(INSTANCE, short(generations=1, selection=evo.from_deap(select)))
    evaluate = evo.standard_toolbox(INSTANCE).evaluate
    assert [one.fitness.values for one in seen] == list(map(evaluate, seen))
    assert (len(seen), result.generations) == (10, 1)


OWN_OPERATORS = """
import random
import evo

def rotate(individual, most):
    steps = random.randint(1, most)
    individual[:] = individual[steps:] + individual[:steps]
    del individual.fitness.values
    return individual,

@evo.from_deap
def marked(individual, most):
    return rotate(individual, most)
"""
FILES = {
    "selection/mine": "{_target_: deap.tools.selTournament, _partial_: true, tournsize: 4}",
    "vehicle_crossover/mine": "{_target_: deap.tools.cxPartialyMatched, _partial_: true}",
    "vehicle_crossover/wrong": "{_target_: deap.tools.cxTwoPoint, _partial_: true}",
    "vehicle_mutation/named": "{_target_: evo.from_deap, function: own_rotation.rotate, most: 2}",
    "vehicle_mutation/nested": (
        "{_target_: evo.from_deap, function: {_target_: own_rotation.rotate, _partial_: true, most: 2}}"
    ),
    "vehicle_mutation/marked": "{_target_: own_rotation.marked, _partial_: true, most: 2}",
    "vehicle_mutation/missing": "{_target_: evo.from_deap, function: own_rotation.nothing}",
}


@pytest.fixture
def own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own_rotation.py").write_text(OWN_OPERATORS)
    monkeypatch.syspath_prepend(tmp_path)
    for name, text in FILES.items():
        path = Path(f"own/ga/{name}.yaml")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    return partial(configured, "--config-dir", "own", "ga=unstaged", "ga.npop=10", "ga.generations=4")


def test_a_file_that_names_a_stock_function_is_a_choice(own):
    variant = own("ga/selection=mine", "ga/vehicle_crossover=mine")
    in_python = short(
        selection=partial(tools.selTournament, tournsize=4), vehicle_crossover=tools.cxPartialyMatched
    )
    first, again, other = (whole_course(evo.solve(INSTANCE, variant, seed=seed)) for seed in (0, 0, 1))
    assert first == again == whole_course(evo.solve(INSTANCE, in_python))
    assert first != other


def test_the_wrapper_works_by_name_round_a_partial_and_as_a_decorator(own, tmp_path):
    variants = [own(f"ga/vehicle_mutation={name}") for name in ("named", "nested", "marked")]
    courses = [
        whole_course(killed_and_resumed(INSTANCE, variant, tmp_path / f"saved-{at}", generation=2))
        for at, variant in enumerate(variants)
    ]
    assert courses == [whole_course(evo.solve(INSTANCE, variants[0]))] * 3
    assert courses[0] != whole_course(evo.solve(INSTANCE, short()))
    other = own("ga/vehicle_mutation=named", "ga.vehicle_mutation.most=3")
    assert "another vehicle_mutation" in evo.checkpoint.obstacle(tmp_path / "saved-0", INSTANCE, other)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ("ga/vehicle_crossover=wrong", r"^ga\.vehicle_crossover must suit .*cxTwoPoint"),
        ("ga/vehicle_mutation=missing", r"cannot import own_rotation\.nothing"),
    ],
)
def test_a_bad_file_is_refused_with_the_settings(own, choice, message):
    with pytest.raises(dairy.InputError, match=message):
        own(choice)


def test_the_memetic_ga_takes_a_stock_selection_too(tmp_path):
    instance = stored("balanced-small-07")
    variant = evo.Memetic(npop=3, generations=4, time_limit=None, effort=2, selection=stock("selTournament"))
    assert course(killed_and_resumed(instance, variant, tmp_path / "saved", 2)) == course(
        evo.solve(instance, variant)
    )
