"""The exchangeable parts under our own calling conventions, and what all variants on the strings share."""

import threading
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import dairy
import evo
from evo.paper.crossover import one_point, one_point_with_repair
from evo.paper.mutation import swap_centers, swap_families
from evo.paper.population import encoded, half_seeded
from evo.selection import keep_best, roulette
from experiments.config.hydra_app import SHIPPED_CONFIGS
from tests.evo.searches import BOTH, assert_costs_match_genomes, configured, whole_course
from tests.evo.toy import after
from tests.instances import one_of_everything, stored, stored_names

INSTANCE = stored("balanced-medium-01")
SHORT = evo.PaperGA(npop=10, generations=4, schedule=BOTH)
VARIANTS = [evo.PaperGA, evo.SimpleGA, evo.MuPlusLambda, evo.Islands]


def scribbling(operator):
    """The operator, but it then wipes the arrays and genomes that it was given."""

    def wipe(argument):
        if isinstance(argument, np.ndarray) and argument.ndim < 3:
            argument[:] = 0
        elif isinstance(argument, list):
            for member in argument:
                member.genome.lines[:] = member.cost = 0

    def call(*arguments):
        returned = operator(*arguments)
        for argument in arguments:
            wipe(argument)
        return returned

    return call


@pytest.mark.parametrize(
    ("key", "operator"),
    [
        ("selection", roulette),
        ("line_crossover", one_point),
        ("vehicle_crossover", one_point_with_repair),
        ("line_mutation", swap_families),
        ("vehicle_mutation", swap_centers),
        ("survival", keep_best),
    ],
)
def test_an_operator_that_edits_its_arguments_leaves_the_parents_and_their_costs_unchanged(key, operator):
    result = evo.solve(INSTANCE, replace(SHORT, **{key: scribbling(operator)}))
    assert whole_course(result) == whole_course(evo.solve(INSTANCE, SHORT))
    assert_costs_match_genomes(INSTANCE, result)


class ByPlans(evo.Decoder):
    """The least that a decoder must have. It edits its argument, as a careless one might."""

    def __init__(self, instance, rng, change=lambda plan: plan):
        super().__init__(instance, rng)
        self.paper, self.change = evo.PaperDecoder(instance, rng), change

    def plan(self, chromosome):
        plan = self.paper.plan(chromosome)
        chromosome.lines[:] = 0
        return self.change(plan)


def with_costs(costs, change=lambda plan: plan):
    return partial(
        type("Faulty", (ByPlans,), {"costs": lambda self, batch: costs(len(batch))}), change=change
    )


def test_a_decoder_with_only_a_plan_is_priced_by_the_checker():
    instance = stored("balanced-small-07")
    result = evo.solve(instance, replace(SHORT, generations=1, decoder=ByPlans))
    assert result.details["decoder"] == "ByPlans"
    costs = evo.PaperDecoder(instance, np.random.default_rng(0)).costs(
        [one.genome for one in result.population]
    )
    assert [one.cost for one in result.population] == pytest.approx(costs)


@pytest.mark.parametrize(
    ("key", "operator", "cause"),
    [
        ("selection", "roulette", "be a function"),
        ("selection", lambda costs, count, rng: [0], "returned [0]"),
        ("mutant_selection", lambda costs, count, rng: [len(costs)] * count, "indices into the costs"),
        ("line_crossover", lambda first, second, rng: (first + 99, second), "no family"),
        ("line_crossover", lambda first, second, rng: (first[:, 1:], second), "the shape"),
        ("line_crossover", lambda first, second, rng: None, "two strings"),
        ("line_mutation", lambda genes, rng: genes.astype(int) + 2**16, "no family"),
        ("vehicle_crossover", lambda first, second, rng, transport: (first * 0, second), "no permutation"),
        ("vehicle_crossover", one_point, "take (first, second, rng, transport)"),
        ("vehicle_mutation", swap_families, "no permutation"),
        ("survival", lambda parents, children, count, rng: [], "1 to 10"),
        (
            "survival",
            lambda parents, children, count, rng: [evo.Individual(parents[0].genome, 0)],
            "it is given",
        ),
        ("first_population", lambda instance, count, rng: half_seeded(instance, 3, rng), "returned 3"),
        ("first_population", lambda instance, count, rng: None, "a list of chromosomes"),
        ("first_population", lambda instance, count, rng: [([[0]], [[0]])] * count, "the shape"),
        ("decoder", lambda instance, rng: None, "make an evo.Decoder"),
        ("decoder", partial(ByPlans, change=lambda plan: replace(plan, lots=())), "valid plans"),
        ("decoder", with_costs(lambda count: [np.nan] * count), "a cost for each"),
        ("decoder", with_costs(lambda count: [1.0]), "a cost for each"),
        ("decoder", with_costs(lambda count: [1.0] * count, lambda plan: None), "a plan where"),
    ],
)
def test_a_faulty_part_from_outside_is_named(key, operator, cause):
    with pytest.raises(dairy.InputError, match=f"^{key} must") as refusal:
        evo.solve(stored("balanced-small-07"), replace(SHORT, **{key: operator}))
    assert cause in str(refusal.value)


def test_an_unknown_method_of_the_papers_decoder_is_refused():
    with pytest.raises(dairy.InputError, match=r"^decoder\.methods must"):
        evo.solve(INSTANCE, replace(SHORT, decoder=partial(evo.PaperDecoder, methods=["PBX"])))


def test_an_invalid_chromosome_from_a_variant_never_reaches_a_kernel():
    class Careless(evo.StringGA):
        def breed(self, population, operators, budget):
            return [population[0].genome._replace(vehicles=population[0].genome.vehicles + 1)]

    with pytest.raises(dairy.InputError, match="no permutation"):
        evo.solve(INSTANCE, Careless(npop=2))


def test_every_shipped_choice_runs_and_differs_from_the_others():
    groups = {folder.name: sorted(folder.glob("*.yaml")) for folder in SHIPPED_CONFIGS.glob("ga/*/")}
    del groups["constraint_handling"]  # These, and the survivals for fronts, have tests of their own.
    groups["survival"] = [file for file in groups["survival"] if file.stem not in ("nsga2", "nsga3", "spea2")]
    instance, courses = stored("table3-small-09"), {group: [] for group in groups}
    for turn in range(max(map(len, groups.values()))):
        chosen = {group: files[turn].stem for group, files in groups.items() if turn < len(files)}
        variant = configured(*(f"ga/{group}={name}" for group, name in chosen.items()))
        for group in chosen:
            result = evo.solve(instance, replace(SHORT, **{group: getattr(variant, group)}))
            assert whole_course(result) not in courses[group], chosen[group]
            courses[group].append(whole_course(result))


@pytest.mark.parametrize(
    "variant", [SHORT, evo.Islands(npop=12, generations=6), replace(SHORT, npop=4, decoder=evo.LPDecoder)]
)
def test_results_do_not_depend_on_the_number_of_workers(variant):
    threads = threading.active_count()
    assert whole_course(evo.solve(INSTANCE, replace(variant, workers=3))) == whole_course(
        evo.solve(INSTANCE, variant)
    )
    assert threading.active_count() == threads


def test_workers_decode_at_the_same_time():
    meeting = threading.Barrier(2, timeout=60)

    class Meeting(evo.PaperDecoder):
        def costs(self, chromosomes):
            meeting.wait()
            return super().costs(chromosomes)

    assert evo.solve(INSTANCE, replace(SHORT, generations=0, workers=2, decoder=Meeting)).evaluations == 10


def test_a_slow_decoder_is_interrupted_within_a_generation():
    result = evo.solve(stored("balanced-small-07"), evo.PaperGA(decoder=ByPlans), interrupted=after(1))
    assert (result.stop_reason, result.details["source"]) == ("interrupted", "search")
    assert result.evaluations == 2 * ByPlans.batch_size


def test_a_start_plan_seeds_the_population():
    start = evo.solve(INSTANCE, evo.PaperGA(generations=15, schedule=BOTH)).plan
    seeded, unseeded = (
        evo.solve(INSTANCE, replace(SHORT, generations=0), start=plan) for plan in (start, None)
    )
    assert len(seeded.population) == 10
    assert seeded.history[0]["best"] - start.cost < (unseeded.history[0]["best"] - start.cost) / 2


def test_the_strings_of_a_plan_hold_its_families_and_routes_and_pass_over_unknown_names():
    instance = one_of_everything(
        {
            "families.name": ["F1", "F2"],
            "families.recipe": ["R1", "R1"],
            "products.name": ["P1", "P2"],
            "products.family": ["F1", "F2"],
            "centers.name": ["C1", "C2", "C3"],
            "vehicles.trip_cost": 1,
            "vehicles.load_cost": 0,
        }
    )
    lots = [
        dairy.Lot(1, line, product, 5)
        for line, product in (("L1", "P2"), ("L9", "P1"), ("L1", "P9"), ("L1", "P1"))
    ]
    routes = [
        dairy.Route(day, vehicle, tuple(dairy.Stop(center, {}) for center in centers))
        for day, vehicle, centers in (
            (1, "V1", ["C3", "C9", "C3"]),
            (2, "V1", ["C2", "C1"]),
            (2, "V9", ["C1"]),
        )
    ]
    strings = [
        (one.lines.tolist(), one.vehicles.tolist())
        for one in encoded(instance, dairy.Plan("", 0, lots, routes))
    ]
    assert strings == [([[1, 0, 1]], [[2, 1, 0]]), ([[1, 0, 1]], [[1, 0, 2]])]
    assert encoded(instance, dairy.idle_plan(instance)) == []


@pytest.mark.parametrize("name", stored_names("road-*", "stock-*"))
def test_a_rule_beyond_the_paper_is_declined_with_its_field_and_the_remedy(name):
    instance = stored(name)
    rules = dairy.rules_in_use(instance)
    if not rules:
        assert dairy.check(instance, evo.solve(instance, SHORT).plan).valid
        return
    for attempt in (*(partial(evo.solve, variant=variant()) for variant in VARIANTS), evo.standard_toolbox):
        with pytest.raises(dairy.InputError, match="use ga=memetic") as refusal:
            attempt(instance)
        assert all(any(field in str(refusal.value) for field in rule.fields) for rule in rules)


@pytest.mark.parametrize("decoder", [evo.PaperDecoder, evo.LPDecoder])
def test_costs_by_the_km_count_as_the_same_leg_costs_would(decoder):
    instance = stored("balanced-small-10")
    km, rates = np.round(instance.vehicles.trip_cost[0]), np.array([2.0, 1.0, 2.0])
    by_leg = {"vehicles.trip_cost": rates[:, None, None] * km, "vehicles.load_cost": km / 1024}
    by_km = dict.fromkeys(by_leg, 0) | {
        "roads.km": km,
        "vehicles.cost_per_km": rates,
        "vehicles.cost_per_unit_km": 1 / 1024,
    }
    first, second = (
        evo.solve(dairy.with_fields(instance, fields), replace(SHORT, decoder=decoder))
        for fields in (by_leg, by_km)
    )
    assert whole_course(first) == whole_course(second)
