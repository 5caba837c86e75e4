"""What the compiled router predicts, against the checker, and how good its routes are."""

import itertools

import numba
import numpy as np
import pytest
from hypothesis import given, settings

import dairy
from dairy.evaluation.duty import duty_of
from dairy.support.packing import packed
from evo.memetic.routing.annealing import RouterPass, reroute
from evo.memetic.search.router import geometric
from tests.evo.memetic.states import (
    constructed_search,
    idle_search,
    on_a_road,
    plan_of,
    with_routes,
    worker_of,
)
from tests.instances import mixed_instances, stored

BEST_KNOWN_OF_300_STOPS = 28_765
"""From a run of `evo.Memetic` with twelve times the moves."""


def checked_tour(instance, routing, number):
    """The checker's cost, load beyond the limits and punctuality of one of the router's tours."""
    tour, vehicles = routing.tours[number], instance.vehicles
    stops = routing.stops[number, : tour["length"]]
    trips = [list(trip) for is_stop, trip in itertools.groupby(stops, lambda stop: stop.place > 0) if is_stop]
    centers = [[int(stop.place) - 1 for stop in trip] for trip in trips]
    assert len(trips) <= vehicles.max_trips[tour.day, tour.vehicle]
    cost, misfit = vehicles.fixed_cost[tour.vehicle], 0
    for trip, visited in zip(trips, centers, strict=True):
        assert vehicles.serves[tour.vehicle, visited].all()
        weights = routing.drops.weight[[stop.drop for stop in trip]]
        empty, hauls = instance.trip_prices(tour.vehicle, visited)
        cost += empty + weights @ hauls
        misfit += max(
            weights.sum() - vehicles.max_load[tour.vehicle],
            vehicles.min_load[tour.vehicle] - weights.sum(),
            0,
        )
    duty = duty_of(instance, tour.day, tour.vehicle, centers)
    in_time = duty.in_time and duty.minutes <= vehicles.max_duty_minutes[tour.vehicle]
    return cost + duty.minutes * vehicles.minute_cost[tour.vehicle], misfit, in_time


@settings(max_examples=50)
@given(mixed_instances(most=5))
def test_after_each_move_the_predicted_cost_is_the_checkers(instance):
    search = constructed_search(instance)
    state, router = search.state, search.router
    routing, days = router.routing, state.route_days
    if not len(days):
        return
    search.load_router(whole_orders=True)
    router.anneal(days, 0, geometric(1))
    job = RouterPass(days, 1, 300.0, 300.0, 0.5 * router.schedules.centers.flexible.any())

    def added_up():
        on_days = np.isin(routing.drops.day, days)
        lost = routing.drops.worth[on_days & (routing.drops.tour < 0)].sum()
        limits = router.schedules.limits[: router.schedules.first_limit[-1]]
        overrun = np.maximum(-limits.room, 0) @ limits.surcharge
        return routing.tours.cost.sum() + lost + router.schedules.centers.cost.sum() + overrun

    for _ in range(12):
        reroute(packed(router.fleet), packed(routing), packed(router.schedules), search.context.rng, job)
        assert routing.state[0].cost == pytest.approx(added_up(), abs=1e-6)
        for number in np.flatnonzero(routing.tours["length"] > 1):
            tour, places = (
                routing.tours[number],
                routing.stops[number].place[: routing.tours[number]["length"]],
            )
            if (places[1:] == places[:-1]).any():
                continue  # Two parts of an order in a row become one stop.
            cost, misfit, in_time = checked_tour(instance, routing, number)
            assert (tour.misfit, tour.lateness == 0) == (pytest.approx(misfit, abs=1e-6), in_time)
            assert not in_time or tour.cost == pytest.approx(cost)


def three_hundred_stops():
    rng = np.random.default_rng(0)
    points, orders = np.r_[[[500, 500]], rng.uniform(0, 1000, (300, 2))], rng.integers(1, 100, (300, 1))
    changes = {
        "roads.km": np.linalg.norm(points[:, None] - points, axis=2).round(),
        "centers.demand": orders,
        "vehicles.max_load": 600,
        "opening_stock": [{"product": "P1", "made_day": 0, "quantity": orders.sum().item()}],
    }
    return on_a_road(range(300), vehicles=32, changes=changes)


def test_routes_of_300_stops_come_close_to_the_best_known():
    search = constructed_search(three_hundred_stops())
    state, router = search.state, search.router
    search.load_router(whole_orders=True)
    state.offer(state.lots, router.anneal(state.route_days, 100_000, geometric(0.4)).stops)
    plan = plan_of(state)
    assert dairy.check(state.instance, plan).costs.shortage == 0
    assert plan.cost < 1.02 * BEST_KNOWN_OF_300_STOPS


def test_a_long_lone_tour_is_put_in_order():
    positions = np.random.default_rng(0).permutation(np.arange(1, 31))
    changes = {"vehicles.max_load": 300, "vehicles.cost_per_unit_km": 0.1}
    search = with_routes(on_a_road(positions, vehicles=1, changes=changes), [list(range(1, 31))])
    search.load_router(whole_orders=True)
    route = search.router.anneal(search.state.route_days, 5000, geometric(0.2)).stops[0, 0, 1:31]
    assert positions[route - 1].tolist() == list(range(1, 31))


@pytest.mark.parametrize("name", ["knot-01", "knot-05", "regional-040", "table3-medium-01", "rule-no-demand"])
def test_no_instance_needs_the_kernels_compiled_again(name):
    def types(instance):
        search = idle_search(instance)
        return [
            numba.typeof(part.sample_call()[1])
            for part in (search.state, search.router, worker_of(instance).plant)
        ]

    joint, _, pooled = found = types(stored(name))
    assert found == types(dairy.generate("small", "balanced"))
    assert joint == pooled
