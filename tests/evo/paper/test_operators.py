import numpy as np
import pytest

import dairy
from evo.paper.chromosome import GENE, Chromosome, diversity
from evo.paper.crossover import one_point, one_point_with_repair, order
from evo.paper.mutation import swap_centers, swap_families
from evo.paper.population import half_seeded
from evo.paper.schedule import SECTION_5_1_9, as_schedule, stage_at
from tests.instances import stored


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def permutations(rng, centers, vehicles=3):
    return rng.permuted(np.tile(np.arange(centers, dtype=GENE), (vehicles, 1)), axis=1)


def test_the_first_population_is_half_seeded_and_half_random(rng):
    instance = stored("balanced-large-01")
    population = half_seeded(instance, 100, rng)
    seeded, families = population[0].lines, len(instance.families.name)
    assert len(population) == 100
    assert seeded.shape == (len(instance.lines.name), 3 * (instance.days - 1))
    assert set(seeded.ravel()) == set(range(families))
    for rates, row in zip(instance.lines.rate, seeded, strict=True):
        assert set(row) <= set(instance.family_of_product[rates > 0])
        assert (np.bincount(row) > 1).sum() <= 3
    same_genes = [(np.sort(one.lines, axis=0) == np.sort(seeded, axis=0)).all() for one in population]
    assert same_genes == [True] * 50 + [False] * 50
    assert all((np.sort(one.vehicles) == np.arange(len(instance.centers.name))).all() for one in population)


def test_one_point_cuts_all_rows_at_one_inner_point(rng):
    zeros, ones, cuts = np.zeros((2, 5), GENE), np.ones((2, 5), GENE), set()
    for _ in range(50):
        child, sibling = one_point(zeros, ones, rng)
        assert (child == np.sort(child[0])).all()
        assert (child + sibling == 1).all()
        cuts.add(5 - child[0].sum())
    assert cuts == {1, 2, 3, 4}


@pytest.mark.parametrize("cross", [one_point_with_repair, order])
@pytest.mark.parametrize("centers", [1, 2, 3, 12])
def test_children_are_permutations_and_parents_are_left_alone(rng, cross, centers):
    transport = rng.random((3, centers + 1, centers + 1))
    for _ in range(50):
        parents = np.array([permutations(rng, centers), permutations(rng, centers)])
        before = parents.copy()
        assert (np.sort(cross(*parents, rng, transport)) == np.arange(centers)).all()
        assert (parents == before).all()


@pytest.mark.parametrize(("dear_arc", "expected"), [((0, 1), [1, 0]), ((0, 2), [0, 1])])
def test_the_repair_replaces_the_repeat_whose_replacement_costs_least(rng, dear_arc, expected):
    transport = np.ones((1, 3, 3))
    transport[0][dear_arc] = 100
    children = one_point_with_repair(np.array([[0, 1]], GENE), np.array([[1, 0]], GENE), rng, transport)
    assert [child.tolist() for child in children] == [[expected]] * 2


def test_order_crossover_keeps_a_stretch_and_the_other_parents_order():
    class Cuts:
        def choice(self, *_, **__):
            return [5, 2]

    child, _ = order(np.array([range(7)]), np.array([[6, 4, 1, 3, 0, 2, 5]]), Cuts(), None)
    assert child.tolist() == [[1, 0, 2, 3, 4, 5, 6]]


@pytest.mark.parametrize("lines", [[[0, 1, 2]], [[0, 0, 0], [0, 0, 1]], [[0, 1], [1, 2], [2, 2]]])
def test_a_swap_exchanges_two_different_families_between_lines(rng, lines):
    lines = np.array(lines, GENE)
    for _ in range(30):
        mutant = swap_families(lines, rng)
        (first, _), (second, _) = np.argwhere(mutant != lines)
        assert first != second or len(lines) == 1
        assert sorted(mutant.ravel()) == sorted(lines.ravel())


def test_a_swap_exchanges_two_centers_of_one_vehicle(rng):
    for _ in range(30):
        vehicles = permutations(rng, 4)
        mutant = swap_centers(vehicles, rng)
        (first, _), (second, _) = np.argwhere(mutant != vehicles)
        assert first == second
        assert (np.sort(mutant) == np.arange(4)).all()


@pytest.mark.parametrize(("swap", "shape"), [(swap_families, (2, 3)), (swap_centers, (2, 1))])
def test_a_string_with_nothing_to_swap_is_unchanged(rng, swap, shape):
    assert not swap(np.zeros(shape, GENE), rng).any()


def test_diversity_is_the_share_of_genes_that_differ_from_the_best():
    best, other = (Chromosome(np.array([genes]), np.array([[0]])) for genes in ([0, 0, 0], [0, 1, 1]))
    assert (diversity([best]), diversity([best, best]), diversity([best, other])) == (0, 0, 0.5)


def test_the_papers_stages_change_after_100_and_200_of_300_generations():
    acts_on = [stage_at(SECTION_5_1_9, done / 300).crossover for done in range(300)]
    assert acts_on == ["lines"] * 100 + ["vehicles"] * 100 + ["both"] * 100


@pytest.mark.parametrize(
    "stages",
    [
        [],
        "both",
        [{"until": 0.5, "crossover": "both", "mutation": "both"}],
        [{"until": 1, "crossover": "both", "mutation": "both"}] * 2,
        [{"until": 100, "crossover": "both", "mutation": "both"}],
        [{"until": 1, "crossover": "trucks", "mutation": "both"}],
        [{"until": 1, "crossover": "both"}],
    ],
)
def test_a_bad_schedule_is_refused(stages):
    with pytest.raises(dairy.InputError, match=r"^schedule"):
        as_schedule(stages)
