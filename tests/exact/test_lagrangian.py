"""The Lagrangian bound and the two-phase heuristic, under every rule and however early they are stopped."""

import itertools
import threading

import numpy as np
import pytest
from scipy.optimize import linprog

import dairy
from exact.branch_price.master import RouteLp
from exact.core import clock
from exact.core.preprocessing import Preprocessed
from exact.core.routes import Tour, driving_cost
from exact.heuristics.dispatch import dispatch
from exact.lagrangian import column_generation, loads
from exact.lagrangian.column_generation import ColumnGeneration
from exact.lagrangian.loads import Loads, shortest_paths, vehicle_classes
from exact.lagrangian.pricing import Effort, TripPrices, TripPricing
from exact.lagrangian.radial import radial_cut
from exact.runtime import strategy
from tests.exact.optima import drawn, draws
from tests.exact.solvers import at_most, lagrangian, state_for, with_relaxations
from tests.instances import (
    one_of_everything,
    random_mixed,
    reference_cost,
    stored,
    stored_names,
)

SCHEDULES = "PHASES", "SHORT_OF_TIME", "WITH_WAITING"


def limit_rounds(patch, rounds):
    for name in SCHEDULES:
        phases = getattr(column_generation, name)
        patch.setattr(column_generation, name, [each._replace(rounds=rounds) for each in phases])


@pytest.fixture(autouse=True, scope="module")
def _few_rounds():
    """Tiny instances converge in few rounds, and a bound must hold after any number."""
    with pytest.MonkeyPatch.context() as patch:
        limit_rounds(patch, 3)
        yield


def decomposed(instance, seconds=60):
    state, record = state_for(instance, 2 * seconds)
    lagrangian(state, seconds)
    return record


def cost_of_time(instance, tour, instants, prices):
    """The least that a trip pays for its minutes and instants, over many departures."""
    fleet, centers, day, vehicle = instance.vehicles, instance.centers, tour.day, tour.vehicle
    first = max(fleet.start_minute[day, vehicle], *centers.picked_minute[day, list(tour.centers)])
    leaves = np.r_[first + np.arange(0, 1000, 2.5), instants[np.isfinite(instants)]]
    now, here, allowed = leaves, 0, leaves >= first
    for center in tour.centers:
        now = np.maximum(now + instance.roads.minutes[here, center + 1], centers.opens_minute[day, center])
        allowed &= now <= centers.closes_minute[day, center]
        now, here = now + centers.service_minutes[center], center + 1
    now = now + instance.roads.minutes[here, 0]
    allowed &= (now <= fleet.end_minute[day, vehicle]) & (now - leaves <= fleet.max_duty_minutes[vehicle])
    out = (leaves[:, None] < instants) & (instants < (now + fleet.reload_minutes[vehicle])[:, None])
    cost = (fleet.minute_cost[vehicle] + prices.minute) * (now - leaves) + out @ prices.instant
    return cost[allowed].min(initial=np.inf)


def profit_of_best_trip(data, day, vehicle, instants, prices):
    """By trying every trip that the rules allow, each loaded by an LP."""
    instance, orders, best = data.instance, Loads(data), -np.inf
    sizes = orders.within_reach(day, orders.load) * (data.max_drop[day] > 0)[:, None]
    unpaid = dairy.with_fields(instance, {"vehicles.minute_cost": 0, "vehicles.fixed_cost": 0})
    nights, centers = np.arange(sizes.shape[1]), range(len(sizes))
    for stops in (each for count in centers for each in itertools.permutations(centers, count + 1)):
        tour, at = Tour(day, vehicle, stops), list(stops)
        cost = driving_cost([tour], unpaid) + prices.visit[at].sum()
        if np.isfinite(cost := cost + cost_of_time(instance, tour, instants, prices)):
            margin = prices.load[at] - tour.carriage(instance)[:, None] - orders.holding[at, None] * nights
            rows = np.vstack([np.ones(margin.size), np.kron(np.eye(len(at)), nights > 0)])
            limits = np.minimum(np.append(data.max_load[day, vehicle], data.center_room[day, at]), 1e9)
            bounds = [(0, size) for size in sizes[at].ravel()]
            best = max(best, -linprog(-margin.ravel(), rows, limits, bounds=bounds).fun - cost)
    return best


def with_shifts(seed):
    """Four stores with windows, and trucks that make two trips."""
    size = dairy.Dimensions(days=2, centers=4, vehicles=2, recipes=1, families=1, products=2, lines=1)
    return dairy.generate(size, "regional", seed=seed)


@pytest.mark.parametrize(
    "draw", [lambda seed: random_mixed(seed, most=4), with_shifts], ids=["mixed", "shifts"]
)
@pytest.mark.parametrize("seed", range(12))
def test_no_trip_earns_more_than_labelling_says_with_buckets_of_any_size(draw, seed):
    data, rng = Preprocessed(draw(seed)), np.random.default_rng(seed)
    instance, orders = data.instance, Loads(data)
    minutes = shortest_paths(instance.roads.minutes + np.append(0, instance.centers.service_minutes)[:, None])
    for day, vehicle in np.argwhere(data.max_trips)[:1].tolist():
        kind = loads.VehicleClass(data, np.array([vehicle]))
        pricing, instants = TripPricing(orders, kind, day, minutes), kind.instants[day]
        shape = orders.within_reach(day, orders.load).shape
        scale = 0.1 if draw is with_shifts else 1  # So that time decides between trips.
        prices = TripPrices(
            scale * rng.uniform(-1, 6, shape),
            rng.uniform(0, 40, shape[0]),
            rng.uniform(0, 0.3) * (kind.max_trips[day] > 1),
            rng.uniform(-20, 20, len(instants)).clip(0) * np.isfinite(instants),
        )
        best = profit_of_best_trip(data, day, vehicle, instants, prices)
        # A floor just below the best trip makes the completion bounds prune all that they can.
        for waiting, floor in itertools.product((False, True), (-1e6, max(best - 1e-3, -1e6))):
            found = [
                pricing.solve(prices, floor, Effort(width, None, waiting=waiting), np.array([halted]))[0]
                for width, halted in ((50, True), (1, False), (2, False), (5, False), (50, False))
            ]
            assert min(found) >= best - 1e-6
            assert found[-1] <= min(found) + 1e-6


def routing_bound(instance):
    data = Preprocessed(instance)
    orders, classes = Loads(data), vehicle_classes(data, 8)
    routes = ColumnGeneration(orders, classes, radial_cut(orders, classes), orders.demand, 1e6)
    routes.run(1e6)
    return (routes.cut.prices * orders.load).sum() - routes.cut.rebate


def test_a_trip_pays_for_its_whole_truck_if_no_other_fits_before_or_after_it(monkeypatch):
    limit_rounds(monkeypatch, 30)
    instance = one_of_everything(
        {"vehicles.max_trips": 2, "vehicles.fixed_cost": 40, "centers.max_visits": 2, "roads.minutes": 30}
    )
    early = dairy.with_fields(instance, {"centers.opens_minute": 60, "centers.closes_minute": 70})
    assert routing_bound(early) > routing_bound(instance) + 10


@draws(8, "mixed", "mixed with rules", "dated shortages", first=20)
def test_the_bound_is_below_the_optimum_and_the_plan_above_it(kind, seed, monkeypatch):
    instance, best = drawn(kind, seed)
    width, most_classes, readings = [1, 2, 24][seed % 3], [1, 9][seed % 2], [30, 10_000][seed % 4 > 0]
    for name in SCHEDULES:
        *heuristic, last = getattr(column_generation, name)
        monkeypatch.setattr(
            column_generation, name, [*heuristic, last._replace(efforts=(Effort(width, None),))]
        )
    monkeypatch.setattr(
        "exact.runtime.lagrangian.vehicle_classes", lambda data, _: vehicle_classes(data, most_classes)
    )
    monkeypatch.setattr("exact.heuristics.dispatch.MOST_ITERATIONS_A_JOB", 24)
    monkeypatch.setattr("exact.heuristics.line_packing.MOVES_A_JOB", 20)
    monkeypatch.setattr(clock, "now", itertools.count().__next__)
    record = decomposed(instance, readings)
    assert at_most(record.bound.value, best)
    assert record.bound.value > 0 or best == 0 or instance.expressions
    assert at_most(best, record.cost)


def test_each_rule_alone_is_bracketed_and_most_closely():
    close_bounds = good_plans = 0
    for name in (names := stored_names("road-*", "stock-*")):
        record, best = decomposed(stored(name)), reference_cost(name)
        assert at_most(record.bound.value, best), name
        assert at_most(best, record.cost), name
        close_bounds += record.bound.value > 0.8 * best
        good_plans += record.cost < 1.01 * best
    assert min(close_bounds, good_plans) > len(names) / 2


def test_dispatched_trips_obey_the_rules_of_the_road():
    trips = 0
    for instance in (random_mixed(seed, most=5) for seed in range(40)):
        data = Preprocessed(instance)
        deliveries = dispatch(data, Loads(data).demand, 0.002)
        assert np.isfinite(driving_cost([each.tour for each in deliveries], instance))
        brought = np.zeros(data.orders.shape)
        for tour, drops in deliveries:
            load = (drops @ instance.products.load_per_unit).sum()
            assert at_most(instance.vehicles.min_load[tour.vehicle], load)
            assert at_most(load, instance.vehicles.max_load[tour.vehicle])
            brought[tour.day, list(tour.centers)] += drops
        assert (brought <= data.orders + 1e-6).all()
        assert (brought.sum(axis=0) <= instance.net_demand.sum(axis=0) + 1e-6).all()
        trips += len(deliveries)
    assert trips > 40


def test_on_a_regional_dairy_pricing_is_far_above_the_radial_bound_and_below_hasty_routes(monkeypatch):
    limit_rounds(monkeypatch, 10)
    monkeypatch.setattr(column_generation, "WITH_WAITING", [])
    data = Preprocessed(stored("regional-040"))
    orders, classes = Loads(data), vehicle_classes(data, 8)
    radial = radial_cut(orders, classes)
    routes = ColumnGeneration(orders, classes, radial, orders.demand)
    routes.run(1e6, cores=2)
    first, last = ((cut.prices * orders.load).sum() - cut.rebate for cut in (radial, routes.cut))
    deliveries = dispatch(data, orders.demand, 0, routes.visits)
    assert sum(each.drops.sum() for each in deliveries) > 0.99 * orders.demand.sum()
    assert 1.2 * first < last < driving_cost([each.tour for each in deliveries], data.instance) < 1.75 * last


def test_pricing_that_is_halted_at_any_point_gives_no_more_than_a_bound():
    data = Preprocessed(stored("regional-040"))
    orders, classes = Loads(data), vehicle_classes(data, 8)
    routes = ColumnGeneration(orders, classes, radial_cut(orders, classes), orders.demand, 1e6)
    pricing, (prices, floor) = routes._pricing[0, 0], routes._master.trip_prices(routes._master.duals, 0, 0)
    prices = prices._replace(load=1.6 * prices.load)
    best = pricing.solve(prices, floor, Effort(24, None), np.array([False]))[0]
    for seconds in (0, 0.002, 0.01):
        halt = np.array([False])
        threading.Timer(seconds, halt.fill, [True]).start()
        assert pricing.solve(prices, floor, Effort(24, None), halt)[0] >= best > floor


def test_the_radial_bound_needs_no_solver_and_is_well_above_the_unit_costs():
    state, record = state_for(stored("balanced-medium-01"))
    strategy.Methods(state).radial_bound(0)
    unit_costs = state.data.unit_cost_bound() * state.units.money
    assert 1.2 * unit_costs < record.bound.value < reference_cost("balanced-medium-01")


def test_a_start_plan_is_the_incumbent_of_the_core():
    instance = stored("road-order-split-over-trips")
    plan = decomposed(instance).plan
    state, _, _ = with_relaxations(instance, start=plan)
    assert at_most(state.best.cost * state.units.money, plan.cost)
    assert state.best.tours


def test_a_method_declines_a_rule_that_it_does_not_list(monkeypatch):
    instance = one_of_everything({"vehicles.max_trips": 2})
    state, relaxations, _ = with_relaxations(instance)
    with pytest.raises(dairy.InputError, match=r"vehicles\.max_trips: branch and price cannot"):
        RouteLp(relaxations.core, state.data, [0])
    monkeypatch.setattr(loads, "SUPPORTED_RULES", loads.SUPPORTED_RULES - {dairy.Rule.MULTIPLE_TRIPS})
    with pytest.raises(dairy.InputError, match=r"vehicles\.max_trips: the Lagrangian bound cannot"):
        Loads(state.data)


@pytest.mark.parametrize(("most_changeovers", "share"), [(10**6, 0.6), (0, 0.5)], ids=["lines", "no lines"])
def test_two_cores_give_a_plan_and_a_bound_around_the_optimum(most_changeovers, share, monkeypatch):
    monkeypatch.setattr("exact.heuristics.two_phase.MOST_CHANGEOVERS", most_changeovers)
    state, record = state_for(stored("balanced-small-04"))
    state.cores, best = 2, reference_cost("balanced-small-04")
    lagrangian(state, 60)
    assert share * best < record.bound.value <= best + 1e-3
    assert best - 1e-3 <= record.cost < 1.2 * best
