"""The reference's first routes."""

import numpy as np
from hypothesis import given, settings

from exact.core.preprocessing import Scope
from exact.heuristics.fix_and_optimise import Planner
from exact.heuristics.insertion import tours_by_insertion
from exact.heuristics.relax_and_fix import relax_and_fix
from tests.exact.solvers import layered
from tests.instances import reference_cost, stored, tiny_instances


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(tiny_instances())
def test_each_center_has_one_visit_and_each_route_its_minimum_load(instance):
    scope = Scope(instance)
    tours = tours_by_insertion(scope, scope.orders)
    visits = [(tour.day, center) for tour in tours for center in tour.centers]
    assert len(set(visits)) == len(visits)
    assert len({(tour.day, tour.vehicle) for tour in tours}) == len(tours)
    for tour in tours:
        assert (
            scope.orders[tour.day, list(tour.centers)].sum()
            >= instance.vehicles.min_load[tour.vehicle] - 1e-9
        )


def test_nothing_to_deliver_needs_no_route():
    scope = Scope(stored("balanced-small-05"))
    assert tours_by_insertion(scope, np.zeros(scope.orders.shape)) == []


def test_there_is_a_good_plan_with_no_time_to_search_for_routes():
    board, layers, record = layered(stored("balanced-medium-01"))
    idle_cost = record.cost
    Planner(board, layers, usual_tours=()).realise(relax_and_fix(layers.lines, 0), hoped_cost=0, seconds=0)
    assert record.cost < 2 * reference_cost("balanced-medium-01") < idle_cost / 5
