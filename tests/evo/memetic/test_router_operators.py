"""Each operator of the router, run uncompiled on centers along one road."""

import pytest

from evo.memetic.routing import insertion, relinking, rescheduling, string_removal, tours, truck_exchange
from evo.memetic.search.router import geometric
from tests.evo.memetic.states import Draws, on_a_road, with_routes


def loaded(instance, *days):
    search = with_routes(instance, *days)
    router = search.router
    search.load_router(whole_orders=True)
    router.anneal(search.state.route_days, 0, geometric(1))
    totals = router.routing.state[0]
    totals.load_penalty = totals.time_penalty = 1e4
    totals.move += 1
    return search.context.fleet, router.routing, router.schedules


def listed(routing):
    return [
        stops.place[1 : tour["length"] - 1].tolist()
        for tour, stops in zip(routing.tours, routing.stops, strict=True)
    ]


def reinserted(instance, routes, place):
    fleet, routing, _ = loaded(instance, routes)
    tours.loosen(routing, place)
    tours.close_gaps(fleet, routing)
    insertion.insert_cheapest(fleet, routing, Draws(0.9), place)
    return listed(routing)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        pytest.param({}, [[2, 1, 3], []], id="on the way"),
        pytest.param({"vehicles.max_load": [20, 20]}, [[1, 3], [2]], id="no room"),
        pytest.param({"vehicles.serves": [[1, 0, 1], [1, 1, 1]]}, [[1, 3], [2]], id="no access"),
        pytest.param(
            {"centers.opens_minute": [0, 99, 0], "centers.closes_minute": [40, 999, 40]},
            [[1, 3, 2], []],
            id="a late window",
        ),
        pytest.param(
            {"centers.picked_minute": [0, 50, 0], "centers.closes_minute": [40, 999, 40]},
            [[1, 3], [2]],
            id="picked late",
        ),
        pytest.param(
            {"vehicles.max_load": 20, "vehicles.max_trips": 2, "vehicles.fixed_cost": 5},
            [[2, 0, 1, 3], []],
            id="a second trip",
        ),
        pytest.param(
            {"vehicles.max_load": 20, "centers.shortage_cost": [[99], [0.1], [99]]},
            [[1, 3], []],
            id="not worth it",
        ),
    ],
)
def test_insertion_finds_the_cheapest_position_that_keeps_the_rules(changes, expected):
    assert reinserted(on_a_road([10, 5, 30], changes=changes), [[1, 3], [2]], 2) == expected


def test_string_removal_cuts_neighbouring_stops_out_of_each_trip_near_the_seed():
    fleet, routing, _ = loaded(on_a_road(range(10, 90, 10)), [[1, 2, 3, 4], [5, 6, 7, 8]])
    routing.state[0].string = 2.5
    string_removal.remove_strings(fleet, routing, Draws(0.6), 4, 4.0)
    tours.close_gaps(fleet, routing)
    assert listed(routing) == [[1, 2], [7, 8]]
    tours.undo_move(fleet, routing)
    assert listed(routing) == [[1, 2, 3, 4], [5, 6, 7, 8]]
    assert routing.tours.cost.tolist() == [80, 160]


def test_cluster_removal_takes_the_nearest_centers():
    fleet, routing, _ = loaded(on_a_road([10, 50, 12, 52]), [[1, 2], [3, 4]])
    string_removal.remove_cluster(fleet, routing, Draws(0.5), 2, 2.0)
    tours.close_gaps(fleet, routing)
    assert listed(routing) == [[1], [3]]


@pytest.mark.parametrize(
    ("operator", "arguments", "expected"),
    [
        (relinking.reverse, (0, 2, 3), [[1, 3, 2], [4, 5, 6]]),
        (relinking.exchange_tails, (0, 2, 1, 3), [[1, 6], [4, 5, 2, 3]]),
        (relinking.exchange_reversed, (0, 2, 1, 2), [[1, 5, 4], [3, 2, 6]]),
        (relinking.move_trip, (0, 0, 1, 1), [[], [4, 5, 6, 0, 1, 2, 3]]),
    ],
)
def test_relinking(operator, arguments, expected):
    instance = on_a_road(range(10, 70, 10), changes={"vehicles.max_trips": 2})
    fleet, routing, _ = loaded(instance, [[1, 2, 3], [4, 5, 6]])
    operator(routing, *arguments)
    tours.close_gaps(fleet, routing)
    assert listed(routing) == expected


MIXED = {"vehicles.max_load": [30, 10], "vehicles.fixed_cost": [50, 5]}


@pytest.mark.parametrize(("serves", "legal"), [(1, True), (0, False)])
def test_trucks_are_exchanged_where_they_may_stop(serves, legal):
    fleet, routing, _ = loaded(
        on_a_road([10, 20], changes=MIXED | {"vehicles.serves": [[1], [serves]]}), [[1, 2], []]
    )
    assert truck_exchange.exchange_trucks(fleet, routing, Draws(0.9), 1) == legal
    assert listed(routing) == [[], [1, 2]]


def test_a_tour_that_has_shrunk_gets_the_smaller_truck():
    fleet, routing, _ = loaded(on_a_road([10, 20], changes=MIXED), [[1, 2], []])
    tours.loosen(routing, 2)
    tours.close_gaps(fleet, routing)
    truck_exchange.refit_trucks(fleet, routing)
    assert listed(routing) == [[], [1]]


@pytest.mark.parametrize(
    ("changes", "weights"),
    [
        pytest.param({}, [40, 0, 0, 0], id="all merge"),
        pytest.param({"centers.early_days": 1}, [20, 0, 20, 0], id="a day early at most"),
        pytest.param({"centers.storage_capacity": 10}, [20, 0, 20, 0], id="room for one order"),
        pytest.param({"centers.holding_cost": 3}, [10, 10, 10, 10], id="holding is dearer than driving"),
        pytest.param(
            {"centers.demand": [[[10]], [[10]], [[10]], [[0]]], "vehicles.max_load": 15},
            [15, 15, 0, 0],
            id="an order split over two trucks",
        ),
    ],
)
def test_rescheduling_finds_a_centers_cheapest_visits(changes, weights):
    changes = {"centers.early_days": 3, "centers.holding_cost": 0.01} | changes
    instance = on_a_road([10], vehicles=1, days=4, changes=changes)
    fleet, routing, schedules = loaded(
        instance, *([[1] if order else []] for order in instance.centers.demand.ravel())
    )
    rescheduling.release(routing, schedules, 1)
    tours.close_gaps(fleet, routing)
    rescheduling.reschedule(fleet, routing, schedules, Draws(0.9), 1, -1)
    assert routing.drops.weight[1::2] == pytest.approx(weights)
    assert listed(routing) == [[1] if weight else [] for weight in weights]


def test_a_taxed_tour_gives_up_a_stop_that_is_on_its_way():
    fleet, routing, _ = loaded(on_a_road([10, 30, 5]), [[1, 2], [3]])
    routing.tours.tax[0] = 20
    tours.loosen(routing, 1)
    tours.close_gaps(fleet, routing)
    insertion.insert_cheapest(fleet, routing, Draws(0.9), 1)
    assert listed(routing) == [[2], [1, 3]]
    assert tours.penalised_change(routing)[0] == 10 - 20
