import numpy as np
import pytest

import dairy
import exact
from dairy.scenarios.replay import replay
from dairy.scenarios.reservations import as_reserved
from tests.instances import busy_plan, one_of_everything, random_tiny


def test_three_scenarios_of_one_order_give_the_values_worked_out_by_hand():
    instance = one_of_everything()
    scenarios = np.multiply.outer([0.5, 1, 1.5], instance.centers.demand)
    model = exact.solve_two_stage(
        instance, dairy.Forecast(scenarios, np.array([0.25, 0.5, 0.25]), 0 * scenarios[0])
    )
    # Fixed costs are 70. A unit costs 1.1, and 0.1 more if it is left. A lot of 100 is 12.5 short.
    best, for_the_mean, foreseen = 70 + 165 + 5, 70 + 110 + 1.25 + 125, 70 + 110
    assert model.status == "optimal"
    assert model.plan.lots[0].quantity == pytest.approx(150)
    assert (model.objective, model.bound, model.cost_of(instance, model.plan)) == pytest.approx([best] * 3)
    assert model.vss.low < for_the_mean - best < model.vss.high
    assert model.evpi.low < best - foreseen < model.evpi.high


@pytest.mark.parametrize("seed", [3, 9, 24, 27])
def test_no_valid_plan_replays_below_the_bound(seed, monkeypatch):
    monkeypatch.setattr("exact.two_stage._MOST_FORESEEN", 2)
    instance = random_tiny(seed)
    model = exact.solve_two_stage(instance, dairy.Stochastic().forecast(instance), scenarios=3)
    assert dairy.check(as_reserved(instance, model.plan), model.plan).valid
    assert model.bound == pytest.approx(model.objective, rel=1e-5)
    for plan in (model.plan, busy_plan(instance), dairy.idle_plan(instance)):
        if plan is model.plan or dairy.check(instance, plan).valid:
            assert replay(instance, plan, model.scenarios).mean_cost >= model.bound * (1 - 1e-6)


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (one_of_everything({"centers.early_days": 1}), "early delivery"),
        (dairy.with_rules(one_of_everything(), constraints=[{"expression": "short", "max": 0}]), "on short"),
        (dairy.generate("large", "balanced"), "variables"),
    ],
)
def test_what_the_model_does_not_know_is_declined(instance, message):
    with pytest.raises(dairy.InputError, match=message):
        exact.solve_two_stage(instance, dairy.Stochastic().forecast(instance))
