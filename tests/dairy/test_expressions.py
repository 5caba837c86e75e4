"""A user's own costs and constraints: their file, their values, and the forms that solvers translate."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import dairy
from dairy import Lot, Plan, Route, Rule, Shipment, Stop
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.quantities import Tally
from dairy.instance import QUANTITIES
from dairy.instance.folding import COST_FIELD
from dairy.io.expression_format import read_term
from dairy.replanning.remaining import remaining_rules
from tests.instances import busy_plan, one_of_everything, ruled_instances

PLANT = dairy.instance_from_dict(
    {
        "format": "instance/3",
        "name": "plant",
        "days": 3,
        "cooling_days": 1,
        "calendar": {"regular_minutes": 90, "max_minutes": 600},
        "recipes": {"name": ["Base"]},
        "families": {"name": ["Set"], "recipe": ["Base"]},
        "products": {"name": ["Plain", "Greek"], "family": ["Set", "Set"], "shelf_life_days": 3},
        "lines": {"name": ["L1", "L2"], "rate": 1},
        "centers": {"name": ["North", "South"], "demand": [[[0]], [[30]], [[10]]], "shortage_cost": 0},
        "vehicles": {"name": ["Van", "Lorry"], "max_load": 500, "max_trips": 2, "reload_minutes": 5},
        "roads": {"km": [[0, 10, 20], [11, 0, 7], [21, 8, 0]], "minutes": 30},
    }
)
PLAN = Plan(
    "plant",
    0,
    (Lot(1, "L1", "Plain", 100), Lot(1, "L2", "Greek", 30)),
    (
        Route(2, "Van", (Stop("North", {"Plain": 30}), Stop("South", {"Plain": 20, "Greek": 30}))),
        Route(3, "Lorry", (Stop("North", {"Plain": 10}),)),
        Route(3, "Lorry", (Stop("South", {"Plain": 10}),)),
    ),
    (Shipment(2, "Plain", 1, 50), Shipment(2, "Greek", 1, 30), Shipment(3, "Plain", 1, 20)),
)
MILK = {"name": "milk", "unit": "kg", "terms": [{"of": "made", "weight": 2}]}


def test_each_quantity_counts_what_the_plan_does():
    assert dairy.check(PLANT, PLAN).valid
    assert dairy.expression_values(PLANT, PLAN, QUANTITIES) == {
        "made": 130,
        "lots": 2,
        "lines": 2,
        "batches": 1,
        "overtime": 10,
        "stock": 130 + 50,
        "waste": 30,
        "age": 80 + 2 * 20,
        "delivered": 100,
        "short": 160 - 100,
        "vehicles": 2,
        "trips": 3,
        "visits": 4,
        "km": 38 + 21 + 41,
        "load_km": 10 * 30 + 17 * 50 + 10 * 10 + 20 * 10,
        "duty": 90 + 125,
    }


def test_terms_choose_along_their_axes_and_a_price_is_a_component():
    terms = [
        {"of": "km", "weight": 0.5, "vehicle": "Lorry"},
        {"of": "delivered", "day": [2, 2], "center": ["South"], "product": "Plain"},
    ]
    verdict = dairy.check(dairy.with_rules(PLANT, [{"name": "co2", "price": 3, "terms": terms}]), PLAN)
    assert verdict.expressions == {"co2": 31 + 20}
    assert verdict.costs.priced == verdict.cost == 153


@pytest.mark.parametrize(
    ("constraint", "breaches", "excess"),
    [
        ({"expression": "milk", "min": 260, "max": 259.99995 + 1e-4}, [], 0),
        (
            {"expression": "milk", "max": 250},
            ["milk over the plan: 260 kg is 10 above the maximum of 250"],
            10,
        ),
        (
            {"expression": "trips", "over": "day", "min": [None, 2, 2]},
            ["trips on day 2: 1 is 1 below the minimum of 2"],
            1,
        ),
        (
            {"expression": "visits", "over": "so_far", "max": 1},
            [f"visits up to day {day}: {n} is {n - 1} above the maximum of 1" for day, n in ((2, 2), (3, 4))],
            4,
        ),
    ],
)
def test_a_constraint_is_a_rule_or_with_an_excess_cost_a_cost(constraint, breaches, excess):
    hard = dairy.check(dairy.with_rules(PLANT, [MILK], [constraint]), PLAN)
    assert [str(violation) for violation in hard.violations] == [f"constraint: {text}" for text in breaches]
    assert hard.cost == 0
    soft = dairy.check(dairy.with_rules(PLANT, [MILK], [constraint | {"excess_cost": 2}]), PLAN)
    assert (soft.valid, soft.costs.excess) == (True, 2 * excess)


def test_a_batch_is_measured_by_base_per_unit():
    changes = {"products.base_per_unit": [0.5, 2], "recipes.max_batch": 110}
    assert dairy.check(dairy.with_fields(PLANT, changes), PLAN).valid
    (breach,) = dairy.check(dairy.with_fields(PLANT, changes | {"recipes.max_batch": 109}), PLAN).violations
    assert breach.rule == "batch_size"


def term(**keys):
    return {"expressions": [{"name": "x", "terms": [{"of": "made"} | keys]}]}


def constraint(**keys):
    return {"constraints": [{"expression": "made"} | keys]}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (term(of="mode"), "expressions[0].terms[0].of: unknown name 'mode'; did you mean 'made'?"),
        (
            term(product=["Plain", "Greak"]),
            "terms[0].product[1]: unknown name 'Greak'; did you mean 'Greek'?",
        ),
        (term(of="KM"), "unknown name 'KM'; did you mean 'km'?"),
        (term(weight=-1), "expressions[0].terms[0].weight: -1 is negative"),
        (term(weight=[1, 2]), "terms[0].weight: has the shape 2, expected one number"),
        (term(day=4), "terms[0].day: expected a whole number from 1 to 3, found 4"),
        (term(line=[]), "terms[0].line: the list is empty"),
        (
            term(vehicle="Van"),
            "terms[0].vehicle: 'made' is not counted by vehicle, only by day, line, product",
        ),
        (term(products="Plain"), "terms[0].products: unknown key; did you mean 'product'?"),
        ({"expressions": [MILK | {"price": -1}]}, "expressions[0].price: -1 is negative"),
        ({"expressions": [MILK | {"name": "km"}]}, "expressions[0].name: 'km' is built in"),
        (
            {"expressions": [MILK | {"terms": []}]},
            "expressions[0].terms: expected a list of at least one term",
        ),
        ({"expressions": [MILK, MILK]}, "expressions[1].name: the name 'milk' is repeated"),
        ({"expressions": MILK}, "expressions: expected a list"),
        ({"constraints": ["made"]}, "constraints[0]: expected an object"),
        (constraint(expression="c02", max=1), "constraints[0].expression: unknown name 'c02'"),
        (constraint(expression=["made"], max=1), "constraints[0].expression: expected a name as text"),
        (constraint(expression="cost", max=1), "the cost cannot be constrained"),
        (
            constraint(expression="waste", min=1),
            "constraints[0].min: 'waste' counts waste, which may have no min",
        ),
        (
            constraint(over="day", max=[1, 2]),
            "constraints[0].max: has 2 values, expected one for each of the 3",
        ),
        (constraint(max=[1, 2, 3]), "constraints[0].max: a limit over the plan is one number"),
        (
            constraint(over="days", max=1),
            "over: expected plan, day or so_far, found 'days'; did you mean 'day'?",
        ),
        (constraint(min=5, max=4), "constraints[0].min: 5 is above the max of 4"),
        (constraint(over="day", min=5, max=[None, 6, 4]), "min: 5 is above the max of 4 on day 3"),
        (constraint(), "constraints[0]: has neither a min nor a max"),
        (constraint(max="5"), "constraints[0].max: expected a number, found '5'"),
    ],
)
def test_a_bad_rule_is_refused_with_its_place_and_cause(rules, message):
    for add in (lambda: dairy.with_rules(PLANT, **rules), lambda: dairy.with_fields(PLANT, rules)):
        with pytest.raises(dairy.InputError) as refused:
            add()
        (problem,) = refused.value.problems
        assert message in problem


def test_added_expressions_replace_those_of_their_name_and_constraints_add_up():
    first = dairy.with_rules(PLANT, [MILK], [dairy.Constraint("milk", max=500)])
    again = dairy.Expression("milk", (dairy.Term("made", 3, product=("Greek",)),))
    verdict = dairy.check(dairy.with_rules(first, [again], [{"expression": "milk", "min": 1}]), PLAN)
    assert verdict.expressions == {"milk": 90}
    assert [str(use) for use in verdict.constraints] == [
        "milk over the plan: 90, with a maximum of 500",
        "milk over the plan: 90, with a minimum of 1",
    ]
    assert (
        dairy.fingerprint(dairy.without_rules(first)) == dairy.fingerprint(PLANT) != dairy.fingerprint(first)
    )
    assert read_term(PLANT, {"of": "made", "day": 1}) == dairy.Term("made", day=(1,))


def test_kilometres_are_never_a_silent_zero(caplog):
    bare, by_km = one_of_everything(), [{"expression": "km", "max": 9}]
    with pytest.raises(dairy.InputError, match=r"roads\.km: the expression 'km' counts kilometres"):
        dairy.with_rules(bare, constraints=by_km)
    with pytest.raises(dairy.InputError, match=r"roads\.km"):
        dairy.expression_values(bare, dairy.idle_plan(bare), ["load_km"])
    placed = dairy.with_fields(bare, {"centers.coordinates": [[0, 0], [3, 4]]})
    assert dairy.with_distances(placed, ["cost", "waste"]) is placed
    assert not caplog.records
    for instance in (
        dairy.with_rules(placed, constraints=by_km),
        dairy.with_distances(placed, ["km"]),
        dairy.with_distances(dairy.with_fields(placed, {"vehicles.cost_per_km": 2})),
    ):
        assert dairy.instance_to_dict(instance)["roads"] == {"km": [[0, 5], [5, 0]]}
    assert caplog.text.count("straight lines") == 3
    labelled = dairy.instance_from_dict(dairy.instance_to_dict(placed), label_km=np.array([[0, 7], [8, 0]]))
    assert dairy.with_rules(labelled, constraints=by_km).roads.km.tolist() == [[0, 7], [8, 0]]
    dairy.with_distances(dairy.with_fields(bare, {"vehicles.cost_per_km": 2}))
    assert "vehicles.cost_per_km adds no cost" in caplog.text


def test_no_plan_names_what_the_closest_attempt_misses_and_says_infeasible_only_with_a_proof():
    instance = dairy.with_rules(PLANT, [MILK], [{"expression": "milk", "min": 300}])
    error = pickle.loads(pickle.dumps(dairy.no_plan(instance, [None, PLAN])))
    assert "milk over the plan: 260 kg is 40 below the minimum of 300" in str(error)
    assert "infeasible" not in str(error)
    assert (error.proven, error.closest, error.unmet[0].excess) == (False, PLAN, 40)
    assert "infeasible" in str(dairy.no_plan(instance, proven=True))
    assert dairy.certify(instance, PLAN, allow_unmet=True) == PLAN
    with pytest.raises(dairy.BrokenPlanError, match="in_stock"):
        dairy.certify(instance, replace(PLAN, lots=()), allow_unmet=True)


@pytest.mark.parametrize("quantity", COST_FIELD)
def test_a_price_folds_into_the_cost_that_charges_for_its_quantity(quantity):
    instance = dairy.with_rules(PLANT, [{"name": "x", "price": 2, "terms": [{"of": quantity}]}])
    folded = dairy.fold_prices(instance)
    assert Rule.PRICES not in dairy.rules_in_use(folded)
    assert dairy.check(folded, PLAN).cost == dairy.check(instance, PLAN).cost > 0


@settings(max_examples=40)
@given(ruled_instances())
def test_every_form_of_random_rules_agrees_with_the_checker(instance):
    plan = busy_plan(instance)
    verdict, tally = dairy.check(instance, plan), Tally(Outcome(instance, plan))
    for use in verdict.constraints:
        weights, days = instance.weights(use.row.expression), list(use.row.days)
        value = sum((weights[name] * tally.quantity(name))[days].sum() for name in weights)
        assert value == pytest.approx(use.value)
    priced = sum((weights * tally.quantity(name)).sum() for name, weights in instance.prices.items())
    assert priced == pytest.approx(verdict.costs.priced)
    assert dairy.check(dairy.fold_prices(instance), plan).cost == pytest.approx(verdict.cost)
    document = json.loads(json.dumps(dairy.instance_to_dict(instance)))
    again = dairy.instance_from_dict(document)
    assert document["format"] == "instance/3"
    assert (again.expressions, again.constraints) == (instance.expressions, instance.constraints)


@settings(max_examples=40)
@given(ruled_instances())
def test_the_past_and_the_remaining_rules_add_up_to_the_whole(instance):
    plan = busy_plan(instance)
    verdict, tally = dairy.check(instance, plan), Tally(Outcome(instance, plan))
    for past in range(instance.days + 1):
        rest, days = remaining_rules(instance, plan, past), instance.days - past
        later = replace(instance, **rest.fields)  # Its first days stand for the days that remain.

        def by_day(name, later=later, past=past, days=days):
            sums = (
                (weights[:days] * tally.quantity(quantity)[past:]).sum(axis=tuple(range(1, weights.ndim)))
                for quantity, weights in later.weights(name).items()
            )
            return sum(sums, np.zeros(days))

        rows = [row for each in rest.constraints for row in each.rows(0, days)]
        uses = [dairy.ConstraintUse(row, by_day(row.expression)[list(row.days)].sum()) for row in rows]
        cost = sum(each.price * by_day(each.name).sum() for each in rest.expressions)
        cost += rest.settled_cost + math.fsum(use.cost for use in uses)
        assert cost == pytest.approx(verdict.costs.priced + verdict.costs.excess)
        assert bool(verdict.unmet) == bool(rest.broken or any(use.row.hard and not use.met for use in uses))


def test_limits_shift_into_a_longer_horizon():
    limits = [
        {"expression": "milk", "over": "so_far", "min": [200, 300, None], "max": [250, 400, 500]},
        {"expression": "trips", "over": "day", "max": [1, 2, 3]},
    ]
    rest = remaining_rules(dairy.with_rules(PLANT, [MILK], limits), PLAN, 1, like=[1, 2, 0])
    assert rest.constraints == (
        dairy.Constraint("milk", "so_far", (40, None, None), (140, 240, None)),
        dairy.Constraint("trips", "day", None, (2, 3, 1)),
    )
    assert [use.row.label for use in rest.broken] == ["milk up to day 1"]
