"""Each move of stops, trips and visits, run uncompiled on a case worked out beforehand."""

import numpy as np
import pytest

from evo.memetic.data.fleet import fleet_of
from evo.memetic.data.records import NONE
from evo.memetic.stops import links, routes, trips, visits
from tests.evo.memetic.states import Draws, items, on_a_road, values


def day_of(*lists):
    return np.array([items(*places) for places in lists])


def listed(day):
    return [values(route) for route in day]


@pytest.mark.parametrize(("draw", "left"), [(0.1, [1, 3]), (0.7, [1]), (0.9, [])])
def test_drop_stops_takes_one_the_rest_or_all(draw, left):
    route = items(1, 2, 3)
    links.drop_stops(route, 2, Draws(draw))
    assert values(route) == left


@pytest.mark.parametrize(
    ("place", "draw", "expected"),
    [
        pytest.param(6, 0.1, [[1, 6, 3, 4], [5, 2, 7]], id="swap"),
        pytest.param(8, 0.1, [[1, 8, 3, 4], [5, 6, 7]], id="replace by an unvisited center"),
        pytest.param(8, 0.9, [[1, 8, 2, 3, 4], [5, 6, 7]], id="insert"),
        pytest.param(6, 0.4, [[1, 6, 7], [5, 2, 3, 4]], id="2-opt*"),
        pytest.param(4, 0.4, [[1, 4, 3, 2], [5, 6, 7]], id="2-opt"),
        pytest.param(6, 0.9, [[1, 6, 2, 3, 4], [5, 7]], id="relocate"),
    ],
)
def test_link_makes_a_place_follow_the_first_stop(place, draw, expected):
    day = day_of([1, 2, 3, 4], [5, 6, 7])
    links.link(day, 0, 1, place, items(), Draws(draw))
    assert listed(day) == expected


def test_relocate_can_take_a_string_backwards():
    day = day_of([1, 2], [5, 6, 7])
    links.relocate(day[0], 1, day[1], 3, items(), Draws(0.1, 0.1, 0.9))
    assert listed(day) == [[1, 7, 6, 2], [5]]


def test_whole_routes_exchange_their_trucks():
    day = day_of([1, 0, 2], [3])
    routes.exchange_tails(day[0], 1, day[1], 1, items())
    assert listed(day) == [[3], [1, 0, 2]]


def test_a_full_list_takes_no_further_stop():
    day = np.array([items(1, 2, room=3), items(3, room=3)])
    links.link(day, 0, 1, 4, items(), Draws(0.9))
    assert listed(day) == [[1, 2], [3]]


def test_trips_split_and_merge():
    route = items(1, 2, 3)
    trips.split_trip(route, 3)
    assert values(route) == [1, 2, 0, 3]
    trips.merge_trips(route)
    assert values(route) == [1, 2, 3]


@pytest.mark.parametrize(
    ("at", "own_trip", "expected"),
    [(5, False, [1, 2, 0, 3, 9, 4]), (5, True, [1, 2, 0, 9, 0, 3, 4]), (6, True, [1, 2, 0, 3, 4, 0, 9])],
)
def test_add_visit_joins_a_trip_or_makes_one(at, own_trip, expected):
    route = items(1, 2, 0, 3, 4)
    trips.add_visit(route, at, 9, own_trip)
    assert values(route) == expected


@pytest.mark.parametrize(("target", "expected"), [(0, [[3, 4, 0, 1, 2], [5]]), (1, [[1, 2], [3, 4, 0, 5]])])
def test_move_trip_leaves_no_empty_trip(target, expected):
    day = day_of([1, 2, 0, 3, 4], [5])
    trips.move_trip(day[0], 5, day[target], True, items())
    routes.drop_empty_trips(day)
    assert listed(day) == expected


def test_a_borrowed_route_takes_its_stops_from_the_others():
    day = day_of([1, 2], [3, 4])
    visits.borrow_route(day, items(4, 5), 0)
    assert listed(day) == [[4, 5], [3]]


def test_toggle_visit_adds_the_cheapest_stop_that_is_allowed_or_removes_it():
    fleet = fleet_of(on_a_road([10, 20, 30, -5], changes={"vehicles.serves": [[1, 1, 1, 0], [1, 1, 1, 1]]}))
    day = day_of([1, 3], [])
    for place in (2, 4, 1):
        visits.toggle_visit(fleet, day, 0, place, NONE)
    assert listed(day) == [[2, 3], [4]]


def test_shift_route_merges_with_the_other_days_visits():
    fleet, route, others = fleet_of(on_a_road([10, 20, 30], days=2)), items(1, 2), day_of([2, 3], [])
    visits.shift_route(fleet, route, others, 1, NONE)
    assert (values(route), listed(others)) == ([], [[1, 2, 3], []])
