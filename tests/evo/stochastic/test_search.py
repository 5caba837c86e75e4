import math

import numpy as np
import pytest

import dairy
import evo
from dairy.scenarios.replay import replay, sample_demands
from tests.instances import one_of_everything, stored

BRIEF = evo.Memetic(generations=4, time_limit=None, effort=10, rerouting=1)
SMALL = stored("balanced-small-05")


def solved(instance, variant=BRIEF, spread=0.3, **options):
    return evo.solve_stochastic(instance, variant, dairy.Stochastic(spread).forecast(instance), **options)


def replayed(instance, plan):
    return replay(instance, plan, sample_demands(instance, 2000, 0.3, seed=5))


@pytest.fixture(scope="module")
def small():
    return solved(SMALL)


@pytest.mark.parametrize("shortage_cost", [10, 1.9])
def test_one_order_gets_the_newsvendors_quantity(shortage_cost):
    instance = one_of_everything(
        {"centers.shortage_cost": shortage_cost, "vehicles.fixed_cost": 0, "lines.fixed_cost": 0}
    )
    under, over = shortage_cost - 1.1, 1.2  # A unit costs 1, and 0.1 for each night.
    ratio = under / (under + over)
    best = 70 + 30 * math.sqrt(2 * ratio) if ratio < 0.5 else 130 - 30 * math.sqrt(2 * (1 - ratio))
    (lot,) = solved(instance)[1].plan.lots
    assert lot.quantity == pytest.approx(best, rel=0.004)


def test_the_plan_is_valid_for_its_instance_and_beats_every_mark_up(small):
    instance, result = small
    assert dairy.check(instance, result.plan).valid
    assert result.plan.cost == pytest.approx(dairy.check(instance, result.plan).cost)
    for alpha in (1, 0.75, 0.5, 0.25):
        rival = evo.solve(dairy.Uncertainty(alpha, "protect").apply(SMALL), BRIEF).plan
        assert replayed(SMALL, result.plan).mean_cost < replayed(SMALL, rival).mean_cost
    best = [row["best"] for row in result.history]
    assert best == sorted(best, reverse=True)
    assert best[-1] == pytest.approx(replayed(SMALL, result.plan).mean_cost, rel=0.01)


def test_a_seed_repeats(small):
    assert solved(SMALL)[1].plan == small[1].plan


def test_without_a_spread_the_search_is_the_deterministic_one():
    assert solved(SMALL, spread=0, seed=3)[1].plan == evo.solve(SMALL, BRIEF, seed=3).plan


def test_risk_buys_a_lower_tail_with_a_higher_mean(small):
    neutral, averse = (replayed(SMALL, result.plan) for _, result in (small, solved(SMALL, risk=1)))
    assert averse.tail_cost < neutral.tail_cost
    assert averse.mean_cost > neutral.mean_cost


def test_a_plan_as_ordered_delivers_the_orders_and_keeps_a_hard_limit():
    instance = dairy.with_rules(one_of_everything(), constraints=[{"expression": "made", "max": 108}])
    valid_for, result = solved(instance, as_ordered=True)
    assert valid_for is instance
    assert result.plan.routes[0].load == pytest.approx(100)
    assert result.plan.lots[0].quantity == pytest.approx(108)


def test_a_center_that_is_not_visited_holds_a_buffer_within_its_room():
    instance = one_of_everything(
        {
            "days": 3,
            "centers.demand": [[[0]], [[100]], [[100]]],
            "centers.max_visits": [[1], [1], [0]],
            "centers.early_days": 1,
            "centers.storage_capacity": 110,
        }
    )
    valid_for, result = solved(instance)
    assert result.plan.routes[0].load == pytest.approx(210, abs=0.1)
    assert valid_for.centers.demand.ravel() == pytest.approx([0, 100, 110], abs=0.1)


def test_the_papers_ga_can_propose_and_scenarios_need_not_be_near_the_orders():
    instance = one_of_everything()
    scenarios = np.multiply.outer([2, 3, 4], instance.centers.demand)
    forecast = dairy.Forecast(scenarios, np.array([0.5, 0.45, 0.05]), 0 * instance.centers.demand)
    _, result = evo.solve_stochastic(instance, evo.PaperGA(generations=5, npop=6), forecast)
    assert result.plan.lots[0].quantity == pytest.approx(300, rel=0.005)


def test_an_interrupted_search_answers_with_a_valid_plan():
    rows = []
    instance, result = solved(SMALL, observer=rows.append, interrupted=lambda: len(rows) > 3)
    assert result.stop_reason == "interrupted"
    assert dairy.check(instance, result.plan).valid
