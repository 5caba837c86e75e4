"""What a researcher's own variant, decoder and statistics can rely on."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from deap import tools

import dairy
import evo
from evo.paper.mutation import swap_centers
from tests.evo.searches import killed_and_resumed, whole_course
from tests.evo.toy import Toy
from tests.instances import one_of_everything, stored

PLANT = stored("balanced-medium-01")


class Flattering(evo.PaperDecoder):
    def costs(self, chromosomes):
        return [0.9 * cost for cost in super().costs(chromosomes)]


class Honest(evo.PaperDecoder):
    pass


def test_a_decoder_whose_costs_are_not_its_plans_is_named(caplog):
    variant = evo.PaperGA(npop=6, generations=2)
    assert "unchecked_fitness" not in evo.solve(PLANT, replace(variant, decoder=Honest)).details
    assert not caplog.records
    result = evo.solve(PLANT, replace(variant, decoder=Flattering))
    assert result.details["unchecked_fitness"].endswith(".Flattering")
    assert result.plan.cost == pytest.approx(result.history[-1]["best"] / 0.9)
    assert caplog.text.count("Flattering gives a cost of") == 1


def test_so_is_a_variant_with_a_genome_of_its_own(caplog):
    assert evo.solve(one_of_everything(), Toy()).details["unchecked_fitness"] == "Toy"
    assert "the variant Toy gives a cost of" in caplog.text


def test_the_warm_up_cannot_crash_a_valid_variant():
    @dataclass(frozen=True, kw_only=True)
    class Particular(Toy):
        def toolbox(self, instance, rng, start, budget):
            sizes.append(self.npop)
            assert instance.name == "rule-one-of-everything"
            return super().toolbox(instance, rng, start, budget)

    sizes = []
    assert evo.solve(one_of_everything(), Particular(npop=10)).generations == 20
    assert sizes == [10, 10]


def test_a_variant_of_ones_own_may_have_a_single_individual():
    class Climber(evo.StringGA):
        def breed(self, population, operators, budget):
            return [operators.mutate(population[0].genome)]

    result = evo.solve(PLANT, Climber(npop=1, generations=30))
    assert (result.evaluations, len(result.population)) == (31, 1)
    assert result.plan.cost < result.history[0]["best"]
    with pytest.raises(dairy.InputError, match="npop must be a whole number of 2 or more"):
        evo.MuPlusLambda(npop=1)


def test_deaps_statistics_become_columns_of_the_history():
    chapters = tools.MultiStatistics(fitness=tools.Statistics(lambda one: one.fitness.values))
    chapters.register("max", np.max, axis=0)
    result = evo.solve(one_of_everything(), Toy(statistics=chapters))
    assert result.history_frame()["fitness.max"].iloc[-1] == result.population[-1].cost


@pytest.mark.parametrize(
    ("statistics", "message"),
    [
        (lambda population: {"best": 1}, "already has a column 'best'"),
        (lambda population: {"kind": "swap"}, "'kind' must be a number"),
        (len, "must return a mapping"),
        ("mean", "must be a function"),
    ],
)
def test_wrong_statistics_are_refused(statistics, message):
    with pytest.raises(dairy.InputError, match=f"^statistics.*{message}"):
        evo.solve(one_of_everything(), Toy(statistics=statistics))


class Adaptive(evo.StringGA):
    """Draws each mutation in proportion to its successes so far."""

    def breed(self, population, operators, budget):
        pool = {
            "swap": operators.mutation("vehicle_mutation", swap_centers),
            "invert": operators.mutation("vehicle_mutation", tools.mutInversion),
        }
        wins = operators.state.setdefault("wins", dict.fromkeys(pool, 1))
        names = operators.rng.choice(list(wins), self.npop, p=np.divide([*wins.values()], sum(wins.values())))
        return [
            evo.Offspring(pool[name](parent.genome), name, [parent])
            for name, parent in zip(names.tolist(), population, strict=True)
        ]

    def survive(self, parents, children, operators, budget):
        for parent, child in zip(parents, children, strict=True):
            assert child.gain == parent.cost - child.cost
            assert (child.genome.lines == parent.genome.lines).all()
            operators.state["wins"][child.operator] += np.int64(child.gain > 0)
        operators.metrics |= operators.state["wins"] | {"lowest": -math.inf}
        return super().survive(parents, children, operators, budget)


def test_a_variant_learns_which_operator_gained_and_a_checkpoint_keeps_what_it_learnt(tmp_path):
    variant = Adaptive(npop=8, generations=6)
    result = evo.solve(PLANT, variant)
    assert "swap" not in result.history[0]
    assert min(result.history[-1]["swap"], result.history[-1]["invert"]) > 1
    assert whole_course(killed_and_resumed(PLANT, variant, tmp_path / "saved", 3)) == whole_course(result)


def test_a_crossover_of_one_string_leaves_the_other_and_must_suit_its_own():
    operators = evo.Operators(evo.PaperGA(), PLANT, np.random.default_rng(0))
    first, second = operators.populate(2)
    one, other = operators.crossover("vehicle_crossover", tools.cxOrdered)(first, second)
    assert (one.lines is first.lines, other.lines is second.lines) == (True, True)
    assert (one.vehicles != first.vehicles).any()
    with pytest.raises(dairy.InputError, match="would repeat centers"):
        operators.crossover("vehicle_crossover", tools.cxOnePoint)
    with pytest.raises(dairy.InputError, match="not for 'line_mutation'"):
        operators.crossover("line_mutation", tools.cxOnePoint)
