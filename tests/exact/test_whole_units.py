from dataclasses import replace

import numpy as np
import pytest

import dairy
import exact
from dairy.instance import OpeningStock
from exact.whole_units import diving, in_whole_units, solving
from exact.whole_units.problem import WholeUnitsProblem
from tests.instances import one_of_everything, random_mixed, random_tiny, stored
from tests.optimum import optimum


def quantities(plan):
    stops = [stop for route in plan.routes for stop in route.stops]
    return [
        *(x.quantity for x in (*plan.lots, *plan.shipments)),
        *(x for stop in stops for x in stop.deliveries.values()),
    ]


def rounded(instance):
    plan = optimum(instance)
    whole = in_whole_units(instance, plan)
    verdict = dairy.check(instance, whole)
    assert (verdict.violations, verdict.cost) == ((), pytest.approx(whole.cost))
    case = dict(zip(instance.products.name, instance.products.case_size, strict=True))
    counted = [(row.product, row.quantity) for row in (*whole.lots, *whole.shipments)]
    counted += [item for route in whole.routes for stop in route.stops for item in stop.deliveries.items()]
    assert all(units % case[product] == 0 for product, units in counted)
    return plan, whole


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 6])
def test_whole_quantities_obey_every_rule_and_lose_little(seed):
    instance = random_tiny(seed)
    plan, whole = rounded(instance)
    dearest_unit = instance.centers.shortage_cost.max() + 5
    assert plan.cost - 1e-3 <= whole.cost <= plan.cost + dearest_unit * len(quantities(plan))


def test_a_limit_between_two_units_rounds_down_and_a_minimum_up():
    assert quantities(rounded(one_of_everything({"vehicles.max_load": 60.9}))[1]) == [60, 60, 60]
    assert quantities(rounded(one_of_everything({"products.min_lot": 100.1}))[1]) == [101, 100, 100]


def test_a_lot_that_cannot_be_whole_is_dropped_and_the_others_stay():
    changes = {"products.min_lot": [99.2, 0], "products.max_lot": [99.8, 1000]}
    _, whole = rounded(dairy.with_fields(stored("rule-late-recipe-runs-second"), changes))
    assert [(lot.product, lot.quantity) for lot in whole.lots] == [("P2", 100)]


def test_a_route_that_cannot_be_whole_is_dropped():
    plan, whole = rounded(one_of_everything({"vehicles.min_load": 60.2, "vehicles.max_load": 60.8}))
    assert (len(plan.routes), whole.routes, whole.lots) == (1, (), ())


def test_a_store_that_only_a_fraction_relieves_has_no_whole_plan():
    stock = {
        "opening_stock": [{"product": "P1", "made_day": 0, "quantity": 100}],
        "products.pallets_per_unit": 1,
    }
    instance = one_of_everything(stock | {"storage_capacity": 49.6, "centers.demand": 50.5})
    with pytest.raises(dairy.InfeasibleError, match="no plan in whole units"):
        in_whole_units(instance, optimum(instance))


def test_lots_alone_can_be_dropped_where_there_is_no_route():
    changes = {"products.min_lot": 50.2, "products.max_lot": 50.8}
    plan, whole = rounded(dairy.with_fields(stored("stock-target-without-orders"), changes))
    assert (len(plan.lots), plan.routes, whole.lots) == (1, (), ())


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 6, 8, 9])
def test_whole_cases_obey_the_rules_of_the_road_and_of_stock(seed):
    instance = dairy.with_fields(random_mixed(seed), {"storage_capacity": 999})
    cases = np.resize([6, 1, 2.5], instance.size["products"])
    plan, whole = rounded(dairy.with_fields(instance, {"products.case_size": cases}))
    dearest_case = 6 * (instance.centers.shortage_cost.max() + instance.products.safety_cost.max() + 5)
    assert plan.cost - 1e-3 <= whole.cost <= plan.cost + dearest_case * len(quantities(plan))


def test_a_plan_in_whole_units_is_still_rounded_to_cases():
    assert quantities(rounded(one_of_everything({"products.case_size": 6}))[1]) == [96, 96, 96]
    changes = {"products.case_size": 6, "products.min_lot": 100}
    assert quantities(rounded(one_of_everything(changes))[1]) == [102, 96, 96]


def test_each_part_of_a_split_order_is_whole_cases():
    instance = dairy.with_fields(stored("road-order-split-over-trips"), {"products.case_size": 8})
    most = instance.vehicles.max_load[0] // 8 * 8
    loads = sorted(route.load for route in rounded(instance)[1].routes)
    assert len(loads) == 2
    assert loads[1] <= most
    assert sum(loads) == min(2 * most, instance.centers.demand.sum() // 8 * 8)


def test_an_early_delivery_may_spread_a_case_over_two_orders():
    changes = {"products.case_size": 12, "centers.demand": [[[0]], [[90]], [[90]]]}
    _, whole = rounded(dairy.with_fields(stored("stock-early-delivery-saves-a-trip"), changes))
    assert [route.load for route in whole.routes] == [180]


def test_a_closing_stock_is_met_with_the_case_above_it():
    instance = dairy.with_fields(stored("stock-target-without-orders"), {"products.case_size": 13})
    assert quantities(rounded(instance)[1]) == [52]


def test_a_dive_fixes_every_delivery_close_to_the_best_whole_plan(monkeypatch):
    instance = one_of_everything({"products.case_size": 7, "vehicles.max_load": 60})
    matrix = WholeUnitsProblem(instance, optimum(instance)).keeping_all
    monkeypatch.setattr(diving, "FEW_FRACTIONS", 0)
    near, at = diving.dive(matrix, lambda: False), matrix.mask("deliver")
    assert near.matrix.lower[at].tolist() == near.matrix.upper[at].tolist() == [8]
    assert near.bound < near.matrix.solve().bound == pytest.approx(matrix.solve().bound)


def test_a_large_plan_is_rounded_by_a_dive(monkeypatch):
    instance = dairy.with_fields(stored("weave-04"), {"products.case_size": 3})
    plan, best = rounded(instance)
    monkeypatch.setattr(solving, "_MANY_QUANTITIES", 0)
    monkeypatch.setattr(diving, "FEW_FRACTIONS", 0)
    assert best.cost - 1e-3 <= in_whole_units(instance, plan).cost <= 1.003 * best.cost


def test_a_dear_shortage_does_not_hide_a_needless_surplus():
    """Any solution that is short of only four units is within the solver's gap."""
    instance = one_of_everything({"products.case_size": 6, "centers.shortage_cost": 1e10})
    problem = WholeUnitsProblem(instance, optimum(one_of_everything()))
    matrix = problem.keeping_all
    sloppy = replace(matrix, lower=np.where(matrix.mask("lot"), matrix.upper, matrix.lower)).solve().values
    assert quantities(problem.plan(sloppy)) == [102, 96, 96]
    assert quantities(problem.plan(solving.polished(matrix, sloppy, lambda: False))) == [96, 96, 96]


def test_a_route_whose_whole_cases_are_below_the_minimum_load_gives_way_to_one_with_another_stop():
    """The order of 100 is 96 in cases of 12. A second center's case fills the truck, at a detour of 5."""
    changes = {"centers.name": ["C1", "C2"], "centers.demand": [[[0], [0]], [[100], [12]]]}
    changes |= {"centers.shortage_cost": [[10], [1]], "vehicles.trip_cost": 5, "vehicles.load_cost": 0}
    plan, whole = rounded(one_of_everything(changes | {"vehicles.min_load": 98, "products.case_size": 12}))
    assert [[len(route.stops) for route in each.routes] for each in (plan, whole)] == [[1], [2]]
    assert whole.routes[0].load == 108


@pytest.mark.parametrize(
    "name", ["limit-pinned-visit-with-nothing-to-drop", "limit-pinned-lot-nobody-ordered", "weave-04"]
)
def test_whole_cases_keep_every_constraint(name):
    plan, whole = rounded(dairy.with_fields(stored(name), {"products.case_size": 7}))
    assert len(whole.routes) == len(plan.routes) > 0


def test_a_route_that_carries_nothing_stays_if_a_min_needs_it():
    pin = {"name": "pin", "terms": [{"of": "trips", "day": 1}]}
    instance = dairy.with_rules(
        one_of_everything({"products.case_size": 7}), [pin], [{"expression": "pin", "min": 1}]
    )
    assert [route.load for route in rounded(instance)[1].routes] == [0, 98]


def test_a_constraint_that_allows_no_whole_cases_is_named():
    instance = dairy.with_fields(stored("limit-pinned-lot"), {"products.case_size": 7})
    with pytest.raises(dairy.InfeasibleError, match="pin over the plan: 98 is 2 below the minimum of 100"):
        in_whole_units(instance, optimum(instance))


def test_goods_made_earlier_on_the_first_day_add_to_that_days_output():
    instance = one_of_everything({"products.case_size": 6})
    plan = optimum(instance)
    instance = replace(instance, opening_stock=(OpeningStock("P1", 1, 30.0),))
    assert quantities(in_whole_units(instance, dairy.certify(instance, plan))) == [66, 96, 96]
    with pytest.raises(dairy.InputError, match="made_day of 0 or less"):
        exact.solve(instance)
