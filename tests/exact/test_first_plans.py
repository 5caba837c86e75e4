"""The heuristics that give the reference its first plan."""

import numpy as np
import pytest
from hypothesis import assume, given, settings

import dairy
from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour
from exact.core.warm_start import binaries_of_sequence
from exact.heuristics.fix_and_optimise import FixAndOptimise
from exact.heuristics.insertion import tours_by_insertion
from exact.heuristics.line_packing import pack_lines
from exact.heuristics.relax_and_fix import relax_and_fix
from exact.heuristics.repacking import repack
from tests.exact.solvers import optimum, with_relaxations
from tests.instances import one_of_everything, reference_cost, stored, tiny_instances


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(tiny_instances())
def test_each_center_has_one_visit_and_each_route_its_minimum_load(instance):
    data = Preprocessed(instance)
    tours = tours_by_insertion(data, data.orders)
    visits = [(tour.day, center) for tour in tours for center in tour.centers]
    assert len(set(visits)) == len(visits)
    assert len({(tour.day, tour.vehicle) for tour in tours}) == len(tours)
    for tour in tours:
        assert (
            data.orders[tour.day, list(tour.centers)].sum() >= instance.vehicles.min_load[tour.vehicle] - 1e-9
        )


def test_nothing_to_deliver_needs_no_route():
    data = Preprocessed(stored("balanced-small-05"))
    assert tours_by_insertion(data, np.zeros(data.orders.shape)) == []


def test_there_is_a_good_plan_with_no_time_to_search_for_routes():
    state, relaxations, record = with_relaxations(stored("balanced-medium-01"))
    idle_cost = record.cost
    FixAndOptimise(state, relaxations, usual_tours=()).to_plan(
        relax_and_fix(relaxations.lines, 0), master_cost=0, seconds=0
    )
    assert record.cost < 2 * reference_cost("balanced-medium-01") < idle_cost / 5


def test_full_lines_are_packed_so_that_every_lot_fits():
    """Only 60 + 40 and 50 + 30 + 20 fit two lines of 100 minutes."""
    names = [f"P{at}" for at in range(5)]
    document = dairy.instance_to_dict(one_of_everything())
    document["calendar"] = {"regular_minutes": 100, "max_minutes": 100}
    document["products"] = {"name": names, "family": ["F1"] * 5, "shelf_life_days": 10}
    document["lines"] = {"name": ["L1", "L2"], "rate": 1}
    document["centers"] = {"name": ["C1"], "demand": 100, "shortage_cost": 9}
    output = dict(enumerate([60, 50, 40, 30, 20]))
    lots = pack_lines(Preprocessed(dairy.instance_from_dict(document)), 0, output)
    assert sorted(product for _, _, product in lots) == list(output)
    assert [sum(output[product] for _, on, product in lots if on == line) for line in (0, 1)] == [100, 100]


@pytest.mark.parametrize("method", ["repack", "move_lots"])
def test_a_line_that_the_lots_can_do_without_is_closed(method):
    document = dairy.instance_to_dict(one_of_everything())
    document["products"] |= {"name": ["P1", "P2"], "family": ["F1", "F1"]}
    document["lines"]["name"] = ["L1", "L2"]
    document["centers"]["demand"] = [[[0, 0]], [[100, 100]]]
    state, relaxations, record = with_relaxations(dairy.instance_from_dict(document))
    apart = binaries_of_sequence(state.instance, [(0, 0, 0), (0, 1, 1)], relaxations.core)
    solution = state.offer(apart, [Tour(1, 0, (0,))])
    assert record.cost == pytest.approx(optimum(state.instance) + 20)
    if method == "repack":
        repack(state, solution, 60)
    else:
        FixAndOptimise(state, relaxations, usual_tours=()).move_lots(60)
    assert record.cost == pytest.approx(optimum(state.instance))


@settings(max_examples=15)
@given(tiny_instances())
def test_relax_and_fix_with_packing_obeys_the_rules_of_the_lines(instance):
    state, relaxations, _ = with_relaxations(instance)
    lines, values = relaxations.lines, relax_and_fix(relaxations.lines, 0, state.data)
    assume(values is not None)
    assert np.allclose(values[lines.integer], values[lines.integer].round(), atol=1e-5)
    assert (lines.row_lower - 1e-4 <= lines.rows @ values).all()
    assert (lines.rows @ values <= lines.row_upper + 1e-4).all()
