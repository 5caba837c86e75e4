import numpy as np
import pytest

import dairy
from dairy import Plan, Route, Stop
from dairy.scenarios.mending import with_drivable_routes
from tests.instances import one_of_everything, random_mixed

KM = np.abs(np.arange(4)[:, None] - np.arange(4)) * 10  # The plant, A, B and C along one road.
STREET = {
    "centers.name": ["A", "B", "C"],
    "vehicles.name": ["V1", "V2"],
    "vehicles.trip_cost": KM,
    "vehicles.load_cost": 0,
    "vehicles.max_load": 30,
    "roads.minutes": KM,
}
A, B, C = (Stop(center, {"P1": 10}) for center in "ABC")
EARLIER = Plan("", 0, routes=(Route(2, "V1", (A, B)), Route(2, "V2", (C,))))
ROAD_RULES = {
    *("one_route_per_vehicle", "trips_per_vehicle", "one_visit_per_center", "visits_per_center"),
    *("one_stop_per_trip", "vehicle_access", "time_window", "back_in_time", "duty_limit", "route_has_stops"),
}


def test_routes_that_can_still_be_driven_are_left_alone():
    assert with_drivable_routes(one_of_everything(STREET), EARLIER) is EARLIER


@pytest.mark.parametrize(
    ("changes", "trips"),
    [
        ({"vehicles.max_trips": [1, 0]}, ["V1 ABC"]),
        ({"vehicles.max_trips": [2, 0], "vehicles.max_load": 20}, ["V1 AB", "V1 C"]),
        ({"vehicles.max_trips": [1, 0], "vehicles.max_load": 20}, ["V1 AB"]),
        ({"vehicles.serves": [[0, 1, 1], [1, 1, 1]]}, ["V1 B", "V2 AC"]),
        ({"centers.max_visits": [1, 0, 1]}, ["V1 A", "V2 C"]),
        ({"vehicles.max_duty_minutes": [20, 60]}, ["V1 A", "V2 BC"]),
    ],
)
def test_only_the_stops_that_no_longer_fit_are_moved(changes, trips):
    mended = with_drivable_routes(one_of_everything(STREET | changes), EARLIER)
    found = [
        f"{route.vehicle} {''.join(sorted(stop.center for stop in route.stops))}" for route in mended.routes
    ]
    assert sorted(found) == trips


def test_a_stop_whose_window_now_closes_earlier_goes_first():
    changes = {
        "centers.service_minutes": 5,
        "centers.closes_minute": [99, 20, 99],
        "vehicles.serves": [[1, 1, 1], [0, 0, 1]],
    }
    assert with_drivable_routes(one_of_everything(STREET | changes), EARLIER).routes[0].stops == (B, A)


@pytest.mark.parametrize("seed", range(40))
def test_any_routes_are_mended_to_obey_the_road(seed):
    instance, rng = random_mixed(seed), np.random.default_rng(seed)
    routes = tuple(
        Route(
            int(rng.integers(instance.days)) + 1,
            str(rng.choice(instance.vehicles.name)),
            tuple(Stop(str(center), {"P1": 1}) for center in rng.choice(instance.centers.name, 3)),
        )
        for _ in range(6)
    )
    mended = with_drivable_routes(instance, Plan("", 0, routes=routes))
    assert not ROAD_RULES & {violation.rule for violation in dairy.check(instance, mended).violations}
    assert with_drivable_routes(instance, mended) is mended
