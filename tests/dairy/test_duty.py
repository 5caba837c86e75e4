import numpy as np
import pytest
from scipy.optimize import linprog

import dairy
from dairy.evaluation.duty import duty_of
from dairy.io.instance_format import with_km_labels
from tests.instances import one_of_everything

THREE = {
    "centers.name": ["A", "B", "C"],
    "centers.demand": 1,
    "vehicles.trip_cost": 0,
    "vehicles.load_cost": 0,
}


def town(changes):
    roads = {"roads.minutes": 30, "roads.km": 20, "centers.service_minutes": 10, "vehicles.max_trips": 3}
    return one_of_everything(THREE | roads | changes)


def test_a_truck_leaves_as_late_as_spares_it_a_wait():
    instance = town({"centers.opens_minute": [0, 400, 0], "centers.closes_minute": [300, 500, 500]})
    duty = duty_of(instance, 0, 0, [[0, 1]])
    (trip,) = duty.trips
    assert [(stop.arrival, stop.start, stop.end) for stop in trip.stops] == [(300, 300, 310), (340, 400, 410)]
    assert (duty.departure, duty.back, duty.minutes, duty.km) == (270, 440, 170, 60)


def test_a_second_trip_waits_at_the_plant_for_reloading_and_for_its_goods():
    changes = {
        "vehicles.reload_minutes": 15,
        "centers.picked_minute": [0, 0, 300],
        "centers.closes_minute": [30, 999, 999],
    }
    duty = duty_of(town(changes), 0, 0, [[0], [1], [2]])
    assert [(trip.departure, trip.back) for trip in duty.trips] == [(0, 70), (85, 155), (300, 370)]


def test_a_late_duty_says_where_and_by_how_much():
    duty = duty_of(town({"centers.closes_minute": 60, "vehicles.end_minute": 100}), 0, 0, [[0, 1]])
    assert ([stop.late for stop in duty.trips[0].stops], duty.late, duty.in_time) == ([0, 10], 10, False)


def test_kilometres_that_only_label_reach_the_timetable_and_not_the_file():
    plain = one_of_everything()
    labelled = dairy.with_fields(with_km_labels(plain, np.array([[0, 7.0], [8, 0]])), {"name": "other"})
    assert duty_of(labelled, 0, 0, [[0]]).km == 15
    assert dairy.fingerprint(labelled) == dairy.fingerprint(plain)


def shortest_by_lp(instance, trips):
    """The same question put to an LP over the time of each event; None if it has no answer."""
    centers, fleet, minutes = instance.centers, instance.vehicles, instance.roads.minutes
    bounds, gaps = [], []
    for trip in trips:
        places = [0, *(center + 1 for center in trip), 0]
        service = [0, *centers.service_minutes[trip]]
        bounds.append((max(fleet.start_minute[0, 0], *centers.picked_minute[0, trip]), None))
        bounds += [(centers.opens_minute[0, center], centers.closes_minute[0, center]) for center in trip]
        bounds.append((0, fleet.end_minute[0, 0]))
        gaps += [*(service + minutes[places[:-1], places[1:]]), fleet.reload_minutes[0]]
    events = np.eye(len(bounds))
    return linprog(events[-1] - events[0], events[:-1] - events[1:], -np.array(gaps[:-1]), bounds=bounds).fun


@pytest.mark.parametrize("seed", range(40))
def test_the_duty_is_the_shortest_there_is(seed):
    rng = np.random.default_rng(seed)
    opens = np.sort(rng.integers(0, 400, 3))
    instance = town(
        {
            "roads.minutes": rng.integers(0, 50, (4, 4)),
            "centers.opens_minute": opens,
            "centers.closes_minute": opens + rng.integers(0, 200, 3),
            "centers.picked_minute": opens * rng.random(3),
            "vehicles.reload_minutes": rng.integers(0, 30),
            "vehicles.start_minute": rng.integers(0, 60),
            "vehicles.end_minute": rng.integers(350, 700),
        }
    )
    trips = [[[0, 1, 2]], [[0], [1, 2]], [[0, 1], [2]], [[0], [1], [2]]][seed % 4]
    duty, shortest = duty_of(instance, 0, 0, trips), shortest_by_lp(instance, trips)
    assert duty.in_time == (shortest is not None)
    assert shortest is None or duty.minutes == pytest.approx(shortest)
