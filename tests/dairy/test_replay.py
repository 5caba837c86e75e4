from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import dairy
import evo
from dairy.evaluation.assemble import assemble_plan
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.stock import delivered
from dairy.scenarios.replay import Replay, replay, sample_demands
from tests.instances import one_of_everything, stored, stored_names, tiny_instances, with_random_rules
from tests.optimum import optimum


def making(instance, made, delivered):
    return assemble_plan(instance, [(0, 0, 0, made)], [(1, 0, [0])], orders(delivered)[0])


def orders(*quantities):
    return np.array([[[[0.0]], [[quantity]]] for quantity in quantities])


@pytest.mark.parametrize("shelf_life", [2, 10])
@pytest.mark.parametrize(("order", "served"), [(0, 0), (60, 60), (100, 100), (115, 115), (500, 130)])
def test_the_cost_is_the_checkers_for_the_deliveries_that_follow(order, served, shelf_life):
    changes = {
        "products.holding_cost": [[0.3], [0.7]],
        "products.waste_cost": 2,
        "products.shelf_life_days": shelf_life,
        "products.critical_rate": 0,
        "vehicles.load_cost": 0.4,
    }
    instance = one_of_everything(changes)
    true = dairy.with_fields(instance, {"centers.demand": orders(order)[0]})
    outcome = replay(instance, making(instance, 130, 100), orders(order))
    assert outcome.mean_cost == pytest.approx(making(true, 130, served).cost)
    assert outcome.fill_rate == pytest.approx(served / order if order else 1)


@pytest.mark.parametrize(
    ("changes", "served"), [({"vehicles.max_load": 110}, 110), ({"vehicles.load_cost": 50}, 100)]
)
def test_spare_goods_ship_only_within_the_truck_and_at_a_gain(changes, served):
    instance = one_of_everything(changes)
    assert replay(instance, making(instance, 130, 100), orders(200)).fill_rate == pytest.approx(served / 200)


def test_goods_that_are_planned_for_tomorrow_do_not_ship_today():
    instance = one_of_everything({"days": 3, "centers.demand": [[[0]], [[50]], [[50]]]})
    plan = assemble_plan(instance, [(0, 0, 0, 100)], [(1, 0, [0]), (2, 0, [0])], instance.centers.demand)
    early, late = np.array([0, 80, 20.0]), np.array([0, 20, 80.0])
    outcome = replay(instance, plan, np.array([early, late]).reshape(2, 3, 1, 1))
    assert outcome.fill_rates == pytest.approx([0.7, 1.0])


@settings(max_examples=25, derandomize=True, deadline=None)
@given(tiny_instances())
def test_a_plan_costs_what_it_states_under_exactly_the_demand_that_it_serves(instance):
    instance = dairy.with_fields(instance, {"storage_capacity": None})
    plan = evo.solve(instance, evo.PaperGA(npop=4, generations=0)).plan
    as_served, as_ordered = replay(
        instance, plan, np.array([delivered(instance, plan), instance.centers.demand])
    ).costs
    assert as_served == pytest.approx(plan.cost - dairy.check(instance, plan).costs.shortage)
    assert as_ordered <= plan.cost + 1e-6


def test_samples_lie_round_the_orders_and_repeat():
    instance = dairy.generate("small", "balanced")
    demands = sample_demands(instance, samples=2000, spread=0.2)
    assert (demands == sample_demands(instance, samples=2000, spread=0.2)).all()
    assert (np.abs(demands - instance.centers.demand) <= 0.2 * instance.centers.demand).all()
    assert demands.mean(axis=0) == pytest.approx(instance.centers.demand, rel=0.01)


def test_the_tail_is_the_mean_of_the_dearest_twentieth():
    assert Replay(np.arange(100.0), np.ones(100)).tail_cost == 97


def test_demands_of_another_shape_are_refused():
    instance = one_of_everything()
    with pytest.raises(dairy.InputError, match="shape"):
        replay(instance, dairy.idle_plan(instance), np.zeros((5, 3, 1, 1)))


@pytest.mark.parametrize("name", stored_names("road-*", "stock-*", "limit-*", "weave-04"))
def test_under_its_own_orders_an_optimal_plan_with_any_rule_costs_what_it_states(name):
    instance = stored(name)
    plan = optimum(instance)
    assert replay(instance, plan, instance.centers.demand[None]).mean_cost == pytest.approx(
        plan.cost, abs=1e-3
    )


def test_a_center_that_sold_less_gets_less_the_next_time():
    changes = {"days": 4, "centers.demand": [[[0]], [[30]], [[30]], [[30]]], "centers.early_days": 1}
    instance = one_of_everything(changes | {"centers.holding_cost": 0.5, "vehicles.load_cost": 0.2})

    def plan(instance, second):
        return assemble_plan(instance, [(0, 0, 0, 90)], [(1, 0, [0], [[60]]), (3, 0, [0], [[second]])])

    true = dairy.with_fields(
        instance, {"centers.demand": [[[0]], [[30]], [[20]], [[30]]], "centers.early_days": 2}
    )
    assert replay(instance, plan(instance, 30), true.centers.demand[None]).mean_cost == pytest.approx(
        plan(true, 20).cost
    )


@pytest.mark.parametrize(
    ("changes", "served"),
    [
        ({"products.safety_stock": [[0], [20]], "products.safety_cost": 50}, 110),
        ({"products.safety_stock": [[0], [20]], "products.safety_cost": 1}, 130),
        ({"products.load_per_unit": 2, "vehicles.max_load": 210}, 105),
    ],
)
def test_spare_goods_respect_the_safety_stock_and_the_load(changes, served):
    instance = one_of_everything(changes)
    true = dairy.with_fields(instance, {"centers.demand": orders(200)[0]})
    outcome = replay(instance, making(instance, 130, 100), orders(200))
    assert outcome.mean_cost == pytest.approx(making(true, 130, served).cost)


def test_spare_goods_that_are_too_old_for_a_center_stay():
    stock = [{"product": "P1", "made_day": -1, "quantity": 50}]
    lenient = one_of_everything(
        {"opening_stock": stock, "products.shelf_life_days": 10, "products.critical_rate": 0}
    )
    strict = dairy.with_fields(lenient, {"centers.critical_rate": 0.8})
    plan = making(strict, 100, 100)
    assert [replay(instance, plan, orders(200)).fill_rate for instance in (lenient, strict)] == [0.75, 0.5]


@pytest.fixture(scope="module")
def balanced_plan():
    return evo.solve(stored("balanced-small-07"), evo.PaperGA(npop=4, generations=0)).plan


@pytest.mark.parametrize("seed", range(10))
def test_under_smaller_orders_the_users_rules_cost_what_the_checker_says_of_the_smaller_plan(
    balanced_plan, seed
):
    plain = dairy.with_fields(stored("balanced-small-07"), {"vehicles.min_load": 0, "storage_capacity": None})
    instance, plan = with_random_rules(plain, seed, base=False), balanced_plan
    orders = 0.7 * Outcome(instance, plan).delivered
    routes = [
        replace(
            route,
            stops=[dairy.Stop(x.center, {k: 0.7 * v for k, v in x.deliveries.items()}) for x in route.stops],
        )
        for route in plan.routes
    ]
    # Of the goods that were meant for a day, the newest stay.
    due, shipments = 0.7 * Outcome(instance, plan).delivered.sum(axis=1), []
    for row in sorted(plan.shipments, key=lambda row: row.made_day):
        cell = row.day - 1, instance.position["products"][row.product]
        shipments.append(replace(row, quantity=min(row.quantity, due[cell])))
        due[cell] -= shipments[-1].quantity
    smaller = dairy.with_fields(instance, {"centers.demand": orders})
    verdict = dairy.check(smaller, replace(plan, routes=routes, shipments=shipments))
    found = replay(instance, plan, orders[None])
    assert (found.mean_cost, found.breach_rate) == (pytest.approx(verdict.cost), bool(verdict.unmet))


@pytest.mark.parametrize(
    ("rules", "fill_rate", "breach_rate"),
    [
        ({}, 1, 0),
        ({"constraints": [{"expression": "delivered", "max": 110}]}, 110 / 140, 0),
        ({"constraints": [{"expression": "stock", "over": "day", "min": [None, 30]}]}, 120 / 140, 0),
        (
            {"constraints": [{"expression": "age", "max": 100}, {"expression": "short", "max": 0}]},
            100 / 140,
            1,
        ),
        ({"expressions": [{"name": "fee", "price": 50, "terms": [{"of": "delivered"}]}]}, 100 / 140, 0),
    ],
)
def test_spare_goods_fill_a_larger_order_only_within_the_users_rules(rules, fill_rate, breach_rate):
    instance = one_of_everything(rules)
    plan = assemble_plan(instance, [(0, 0, 0, 150)], [(1, 0, [0])], instance.centers.demand)
    found = replay(instance, plan, 1.4 * instance.centers.demand[None])
    assert (found.fill_rate, found.breach_rate) == (pytest.approx(fill_rate), breach_rate)
