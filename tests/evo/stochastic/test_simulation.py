from dataclasses import replace

import numpy as np
import pytest

import dairy
import evo
from dairy.scenarios.replay import replay
from dairy.scenarios.reservations import as_reserved, with_orders
from evo.stochastic.layout import Layout
from evo.stochastic.program import Program
from evo.stochastic.rerouting import rerouted
from evo.stochastic.simulation import Simulation
from tests.instances import one_of_everything, random_mixed, with_random_rules

BRIEF = evo.Memetic(generations=1, time_limit=None, effort=5, rerouting=1)
STORES = dairy.Dimensions(centers=8, products=3, families=2, recipes=1, lines=2, vehicles=3, days=3)


def laid_out(instance, *, as_ordered=False):
    """The layout of a quick plan, its program, and allowed quantities that sit on no kink."""
    most = with_orders(instance, instance.centers.demand * (1 if as_ordered else 1.3)).max_delivery
    layout = Layout(dairy.fold_prices(instance), evo.solve(instance, BRIEF).plan, most)
    program, rng = Program(layout, as_ordered=as_ordered, seconds=lambda: 60), np.random.default_rng(0)
    start = program.nearest(layout.planned())
    corners = [program.step(start, rng.normal(size=layout.size), 0.2 * start + 1) for _ in range(6)]
    return layout, np.mean(corners, axis=0)


def samples(instance, count=20):
    return dairy.Stochastic().forecast(instance).sample(count, np.random.default_rng(1))


@pytest.fixture(scope="module", params=["balanced", "regional"])
def case(request):
    instance = dairy.with_fields(dairy.generate(STORES, request.param, 1), {"centers.critical_rate": 0})
    return instance, *laid_out(instance)


def test_the_simulation_differs_from_the_replay_only_by_the_layouts_fixed_costs(case):
    instance, layout, values = case
    demands = samples(instance)
    replayed = replay(instance, layout.plan(values), demands).costs
    assert np.ptp(replayed) > 100
    assert np.ptp(replayed - Simulation(layout).run(values, demands).costs) < 1e-6


def test_the_gradient_is_that_of_finite_differences(case):
    instance, layout, values = case
    simulation, demands = Simulation(layout), samples(instance)
    larger_lots = 1e-6 * values * np.isin(np.arange(layout.size), layout.lots)
    for step in (larger_lots, -1e-6 * values):
        before, after = simulation.run(values, demands), simulation.run(values + step, demands)
        assert after.costs.mean() - before.costs.mean() == pytest.approx(before.gradient @ step, rel=1e-3)


@pytest.mark.parametrize("as_ordered", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_any_quantities_of_the_program_make_a_valid_plan(seed, as_ordered):
    instance = with_random_rules(random_mixed(seed), seed, hard=False)
    instance = replace(instance, storage_capacity=instance.storage_capacity + 100)
    layout, values = laid_out(instance, as_ordered=as_ordered)
    plan = layout.plan(values)
    assert dairy.check(instance if as_ordered else as_reserved(instance, plan), plan).violations == ()


def test_new_routes_keep_the_visits_and_the_rules_of_the_road(case):
    instance, layout, values = case
    plan = rerouted(layout, values, samples(instance), 1, 300, np.random.default_rng(0), bool)

    def visits(plan):
        return sorted((route.day, stop.center) for route in plan.routes for stop in route.stops)

    assert visits(plan) == visits(layout.plan(values))
    assert {each.rule for each in dairy.check(as_reserved(instance, plan), plan).violations} <= {
        "vehicle_load"
    }


@pytest.mark.parametrize(("shortage_cost", "trucks"), [(2, 1), (100, 2)])
def test_a_full_truck_gets_a_second_only_where_a_shortage_is_dear(shortage_cost, trucks):
    instance = one_of_everything(
        {
            "centers": {"name": ["A", "B"], "demand": [[[0]], [[50]]], "shortage_cost": shortage_cost},
            "vehicles": {"name": ["V1", "V2"], "max_load": 100, "fixed_cost": 30},
        }
    )
    trip = dairy.Route(2, "V1", (dairy.Stop("A", {}), dairy.Stop("B", {})))
    layout = Layout(
        instance, dairy.Plan("", 0, (dairy.Lot(1, "L1", "P1", 130),), (trip,)), instance.max_delivery
    )
    plan = rerouted(layout, layout.planned(), samples(instance, 200), 1, 200, np.random.default_rng(0), bool)
    assert len(plan.routes) == trucks
