import math
from dataclasses import replace

import pytest

import dairy
import evo
from dairy.evaluation.assemble import assemble_plan
from tests.evo.toy import Toy, after, course
from tests.instances import one_of_everything

OVERFULL = {
    "storage_capacity": 1,
    "products.pallets_per_unit": 1,
    "opening_stock": [{"product": "P1", "made_day": 0, "quantity": 500}],
}


def best_plan(instance):
    return assemble_plan(instance, [(0, 0, 0, 100)], [(1, 0, [0])], instance.centers.demand)


def test_history_has_a_row_a_generation_and_the_observer_sees_each():
    seen = []
    result = evo.solve(one_of_everything(), Toy(), observer=seen.append)
    assert seen == list(result.history)
    assert [row["generation"] for row in seen] == list(range(21))
    assert list(seen[0]) == ["generation", "seconds", "evaluations", "best", "mean", "diversity"]
    best = [row["best"] for row in seen]
    assert best == sorted(best, reverse=True)
    assert best[-1] < best[0]
    assert (result.generations, result.evaluations) == (20, 21 * 6)


def test_a_seed_repeats_and_seeds_differ():
    first, again, other = (course(evo.solve(one_of_everything(), Toy(), seed=seed)) for seed in (0, 0, 1))
    assert first == again
    assert first != other


@pytest.mark.parametrize(
    ("variant", "reason", "generations"),
    [
        (Toy(generations=0), "generations", 0),
        (Toy(generations=3), "generations", 3),
        (Toy(generations=None, stall=4, step=0), "stall", 4),
        (Toy(generations=None, evaluations=13), "evaluations", 2),
    ],
)
def test_the_limit_that_is_met_is_the_stop_reason(variant, reason, generations):
    result = evo.solve(one_of_everything(), variant)
    assert (result.stop_reason, result.generations) == (reason, generations)


def test_an_evaluation_budget_is_met_exactly():
    assert evo.solve(one_of_everything(), Toy(evaluations=13)).evaluations == 13


def test_a_time_limit_ends_the_search():
    result = evo.solve(one_of_everything(), Toy(generations=None, time_limit=0.05))
    assert result.stop_reason == "time_limit"
    assert result.seconds >= 0.05


def test_an_interruption_in_the_middle_of_a_generation_keeps_the_children_so_far():
    result = evo.solve(one_of_everything(), Toy(), interrupted=after(9))
    assert (result.stop_reason, result.evaluations) == ("interrupted", 8)


def test_an_interruption_before_any_individual_gives_the_idle_plan():
    result = evo.solve(one_of_everything(), Toy(), interrupted=lambda: True)
    assert (result.stop_reason, result.history, result.details) == ("interrupted", (), {"source": "idle"})


def test_a_cheaper_start_is_the_answer_at_the_checkers_cost():
    instance = one_of_everything()
    result = evo.solve(instance, Toy(), start=replace(best_plan(instance), cost=1))
    assert (result.plan.cost, result.details["source"]) == (180, "start")


def test_a_start_that_breaks_a_rule_is_not_the_answer():
    instance = one_of_everything()
    result = evo.solve(instance, Toy(), start=replace(best_plan(instance), lots=()))
    assert (result.plan.cost, result.details["source"]) == (1000, "search")


def test_no_valid_plan_names_the_store():
    with pytest.raises(dairy.InfeasibleError, match="store"):
        evo.solve(one_of_everything(OVERFULL), Toy(offset=math.inf))


def test_the_share_spent_follows_generations_before_the_clock():
    budget = evo.Budget(Toy(generations=10, time_limit=100))
    budget.generation = 2
    budget.backdate(50)
    assert budget.share() == 0.2
    timed = evo.Budget(Toy(generations=None, time_limit=1000))
    timed.backdate(500)
    assert timed.share() == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("pcross", 1.5),
        ("pcross", "abc"),
        ("pmut", math.nan),
        ("pmut", True),
        ("npop", 0),
        ("npop", 2.5),
        ("generations", -1),
        ("generations", None),
        ("stall", 0),
        ("time_limit", 0),
    ],
)
def test_a_bad_setting_is_refused_by_name(key, value):
    with pytest.raises(dairy.InputError, match=f"^{key}.* must be"):
        Toy(**{key: value})


def test_a_negative_seed_is_refused():
    with pytest.raises(dairy.InputError, match="seed must be"):
        evo.solve(one_of_everything(), Toy(), seed=-1)


def test_the_result_has_the_last_population_cheapest_first():
    result = evo.solve(one_of_everything(), Toy())
    costs = [member.cost for member in result.population]
    assert costs == sorted(costs)
    assert (len(costs), result.population[0].genome) == (6, result.details["genome"])
    assert sum(costs) / 6 == pytest.approx(result.history[-1]["mean"])


def test_a_gain_ends_a_stall_under_a_prohibitive_shortage_cost():
    result = evo.solve(one_of_everything(), Toy(offset=1e12, generations=8, stall=3))
    assert result.stop_reason == "generations"
