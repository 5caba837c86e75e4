"""`exact.build`, `model.total` and `exact.to_plan`, as a researcher uses them."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.solvers.highs import Highs

import dairy
import exact
from dairy.instance import QUANTITIES
from tests.exact.optima import drawn, draws
from tests.exact.solvers import same
from tests.instances import one_of_everything, random_term, reference_cost, stored


def solved(model):
    """Whether the model has a solution, which it then holds."""
    result = Highs().solve(
        model, threads=1, rel_gap=1e-7, load_solutions=False, raise_exception_on_nonoptimal_result=False
    )
    if result.incumbent_objective is not None:
        result.solution_loader.load_vars()
    return result.incumbent_objective is not None


@pytest.mark.parametrize(
    "name", ["rule-huge-capacity-tiny-order", "road-order-split-over-trucks", "rule-no-demand"]
)
def test_the_model_as_it_is_gives_the_optimum(name):
    model = exact.build(stored(name))
    assert solved(model)
    assert exact.to_plan(model).cost == same(reference_cost(name))


@draws(3, "mixed with rules", "tiny with rules", first=12)
def test_preprocessing_loses_nothing_against_this_model_and_its_totals_are_the_checkers(kind, seed):
    instance, best = drawn(kind, seed)
    model, rng = exact.build(instance), np.random.default_rng(seed)
    assert solved(model) == (best < math.inf)
    if best < math.inf:
        plan = exact.to_plan(model)
        assert plan.cost == same(best)
        terms = {f"all {name}": random_term(rng, instance, [name]) for name in QUANTITIES}
        counting = dairy.with_rules(
            instance, [{"name": name, "terms": [term]} for name, term in terms.items()]
        )
        for name, value in dairy.expression_values(counting, plan, terms).items():
            total = pyo.value(model.total(terms[name]))
            assert (
                total >= value - 1e-3
                if name in ("all overtime", "all duty")
                else total == pytest.approx(value, abs=1e-3)
            )


def test_an_added_constraint_may_ask_for_what_preprocessing_would_have_cut_off():
    model = exact.build(instance := one_of_everything())
    model.surplus = pyo.Constraint(expr=model.total({"of": "made", "day": 2}) >= 150)
    model.empty_trip = pyo.Constraint(expr=model.total({"of": "trips", "day": 1}) >= 1)
    model.never_binds = pyo.Constraint(expr=model.total("waste") <= 5)
    assert solved(model)
    plan = dairy.certify(instance, exact.to_plan(model))
    assert [(lot.day, lot.quantity) for lot in plan.lots] == [(1, same(100)), (2, same(150))]
    assert [(route.day, route.load) for route in plan.routes] == [(1, 0), (2, same(100))]


def test_a_user_may_add_variables_and_change_the_objective_of_a_clone():
    model = exact.build(one_of_everything()).clone()
    model.shifts = pyo.Var(["early", "late"], domain=pyo.Binary)
    model.crew = pyo.Constraint(expr=model.total("made") <= 30 * pyo.quicksum(model.shifts.values()))
    model.cost.deactivate()
    model.service = pyo.Objective(expr=model.total("delivered"), sense=pyo.maximize)
    assert solved(model)
    assert exact.to_plan(model).routes[0].load == same(60)


def test_quantities_that_lean_on_a_solvers_tolerance_are_solved_again():
    model = exact.build(one_of_everything())
    assert solved(model)
    model.deliver[1, 0, 0].set_value(100.01, skip_validation=True)
    assert exact.to_plan(model).cost == same(180)


def test_kilometres_come_from_the_coordinates_and_are_never_a_silent_zero():
    with pytest.raises(dairy.InputError, match="no distances"):
        exact.build(one_of_everything()).total("km")
    model = exact.build(one_of_everything({"centers.coordinates": [[0, 0], [3, 4]]}))
    assert solved(model)
    assert pyo.value(model.total({"of": "km"})) == same(10)


def test_a_total_has_a_value_on_a_day_when_the_plant_is_closed():
    model = exact.build(one_of_everything({"calendar.max_minutes": [600, 0], "calendar.overtime_cost": 0}))
    assert solved(model)
    assert pyo.value(model.total({"of": "overtime", "day": 2})) == 0


def test_mistakes_are_named():
    model = exact.build(one_of_everything())
    with pytest.raises(dairy.InputError, match="holds no solution"):
        exact.to_plan(model)
    with pytest.raises(dairy.InputError, match=r"a model from exact\.build"):
        exact.to_plan(pyo.ConcreteModel())
    with pytest.raises(dairy.InputError, match="did you mean 'waste'"):
        model.total("wast")
    with pytest.raises(dairy.InputError, match="P9"):
        model.total({"of": "made", "product": "P9"})
