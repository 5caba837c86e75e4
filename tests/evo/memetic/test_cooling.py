"""The search that needs no joint program: the first plan, the pooled program and the coolings."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings

import dairy
import evo
from evo.memetic.cooling.borrowing import borrowed
from evo.memetic.cooling.relocation import holding_at_plant
from evo.memetic.data.sequences import as_lists, from_lists
from evo.memetic.data.visits import Routes, Visits
from evo.memetic.genetic.construction import first_plan
from evo.memetic.genetic.time_shares import CHILDREN, COOLING, TimeShares
from evo.memetic.search.multipliers import Multipliers
from tests.evo.memetic.states import RULED, on_a_road, plan_of, worker_of
from tests.instances import mixed_instances, stored, tiny_instances


def cooled(instance, generations, **settings):
    variant = evo.Memetic(generations=generations, time_limit=None, steps={"children": False}, **settings)
    return evo.solve(instance, variant)


@settings(max_examples=60)
@given(tiny_instances(most=4) | mixed_instances(most=4) | RULED)
def test_after_each_round_the_predicted_cost_is_the_checkers(instance):
    worker = worker_of(instance)
    genomes = [first_plan(worker.plant, worker.router, None)[0]]
    chain = worker.cooler.start(genomes[0], 1.0, 1.0)
    for _ in range(3):
        chain, genome = worker.cooler.advance(chain, 1e-3, 1.0)
        genomes.append(genome)
    for genome in genomes:
        if genome.cost < np.inf:
            verdict = dairy.check(instance, plan_of(worker.plant, genome))
            assert (verdict.cost, verdict.violation) == pytest.approx(
                (genome.cost, genome.violation), rel=1e-9, abs=1e-5
            )


def test_the_first_plan_of_a_plant_that_is_short_of_time_for_setups_fills_nearly_all_orders():
    shape = dairy.Dimensions(centers=20, products=84, families=21, recipes=21, lines=4, vehicles=4, days=6)
    instance = dairy.generate(shape, "regional")
    result = evo.solve(instance, evo.Memetic(generations=0))
    assert set(result.details["steps"]) == {"construction"}
    assert dairy.check(instance, result.plan).costs.shortage < 0.05 * 6 * instance.centers.demand.sum()


def test_a_search_that_gets_no_further_than_its_first_plan_says_so(caplog):
    result = evo.solve(stored("regional-040"), evo.Memetic(time_limit=1e-6))
    assert result.details["source"] == "search"
    assert "first plan" in caplog.text


def test_goods_that_would_be_left_at_the_plant_go_to_a_center_that_holds_them_for_less():
    changes = {
        "centers.demand": [[[10], [10]], [[0], [0]], [[30], [30]]],
        "centers.max_visits": [[1], [0], [0]],
        "centers.early_days": 2,
        "centers.holding_cost": [[0.1], [5]],
        "centers.shortage_cost": [[0.2], [0.2]],
        "vehicles.cost_per_km": 0,
        "products.holding_cost": 1,
        "products.shelf_life_days": 9,
    }
    plan = cooled(on_a_road([1, 2], vehicles=1, days=3, changes=changes), 4).plan
    assert {stop.center: stop.deliveries["P1"] for stop in plan.routes[0].stops} == pytest.approx(
        {"C1": 40, "C2": 10}
    )


def test_a_setup_is_saved_where_visits_must_move_with_the_lots():
    """Twelve days of orders need three full lots, and only the centers can hold them cheaply."""
    changes = {
        "opening_stock": [],
        "calendar.max_minutes": 480,
        "calendar.regular_minutes": 480,
        "calendar.plant_capacity": 160,
        "recipes.batch_cost": 2000,
        "products.holding_cost": 20,
        "products.shelf_life_days": 30,
        "centers.early_days": 12,
        "centers.storage_capacity": 30,
        "vehicles.max_load": 80,
    }
    result = cooled(on_a_road([10, 12, -9, -11], days=12, changes=changes), 12)
    assert [(lot.day, lot.quantity) for lot in result.plan.lots] == [
        (day, pytest.approx(160)) for day in (1, 5, 9)
    ]
    assert {route.day for route in result.plan.routes} == {1, 5, 9}


@pytest.mark.parametrize(
    ("lot_days", "unit_nights"), [([0], 20 + 10), ([0, 2], 0), ([0, 3], 10), ([0, 1], 10)]
)
def test_a_relocation_counts_the_goods_that_wait_for_a_busy_centers_room(lot_days, unit_nights):
    """Together the centers have room for all orders, but the first holds only one day's."""
    changes = {
        "opening_stock": [],
        "products.holding_cost": 3,
        "products.shelf_life_days": 30,
        "centers.early_days": 4,
        "centers.holding_cost": 1,
        "centers.storage_capacity": [10, 100],
    }
    instance = on_a_road([1, 2], days=4, changes=changes)
    worker = worker_of(instance)
    lots = np.zeros_like(worker.plant.lots)
    lots[lot_days, 0, 0] = 1
    holding = holding_at_plant(instance, worker.router.book(instance.net_demand))
    assert holding(lots) == pytest.approx((3 - 1) * unit_nights)


@pytest.mark.parametrize("winner", [COOLING, CHILDREN])
def test_time_goes_to_what_gains(winner):
    shares, seconds = TimeShares(), [0, 0]
    for total in itertools.islice(itertools.count(1), 100):
        share, step = shares.of_children(0.1), CHILDREN if shares.owed >= 0 else COOLING
        shares.note(step, 1, share)
        shares.credit(step, 100, 100 - 0.1 * (step == winner), 1, total)
        seconds[step] += 1
    assert seconds[winner] == pytest.approx(90, abs=2)


@pytest.mark.parametrize("changes", [{}, {"vehicles.max_trips": [[1, 1], [0, 1]]}], ids=["alike", "day off"])
def test_a_day_borrows_the_cheaper_routes_of_a_day_with_the_same_stops(changes):
    """One trip along the road costs 80. The second day has the same stops in the worst order."""
    instance = on_a_road([10, 20, 30, 40], days=2, changes=changes)
    worker = worker_of(instance, cooling={"borrowing_moves": 1})
    stops = from_lists([[[1, 2, 3, 4], []], [[], [3, 1, 4, 2]]], worker.context.idle.stops.shape)
    routes, gain = borrowed(worker.router, Routes(stops, np.full(8, 10.0)), worker.router.all_orders, 4)
    visits = Visits(worker.context.fleet, routes.stops)
    assert (visits.driving_cost(), gain) == pytest.approx((160, 40))
    assert visits.by_center(routes.loads).tolist() == [[10] * 4] * 2
    assert as_lists(routes.stops)[1].count([]) == 1


def test_a_multiplier_that_ends_above_its_ceiling_raises_it_half_the_way():
    instance = dairy.with_rules(on_a_road([10, 20]), [], [{"expression": "km", "max": 30}])
    context = worker_of(instance).context
    first, ends = Multipliers.first(context), (context.rules, np.array([40.0]), 40.0)
    for times, rise in ((0.5, 1), (2.25, 1.5), (1e6, 2)):
        ended = first._replace(values=times * first.ceilings)
        assert ended.for_next_cooling(*ends).ceilings == pytest.approx(rise * first.ceilings)
