"""Blending a new plan with an earlier one, without the search."""

import math
from dataclasses import replace

import numpy as np
import pytest

import dairy
import evo
from dairy.scenarios.change_costs import with_change_costs
from dairy.scenarios.changes import changes
from dairy.scenarios.relabelling import relabelled
from experiments.plan.keeping import kept_close
from experiments.runs.solution import Solution
from tests.instances import one_of_everything, random_mixed, stored
from tests.optimum import optimum


def kept(instance, earlier, new, change_cost):
    solution = Solution(instance, evo.Result(new, (), 0, 0, 0, "generations", {}))
    return kept_close(solution, earlier, range(1, instance.days + 1), change_cost, math.inf, bool).plan


def searched(instance, seed):
    return evo.solve(instance, evo.Memetic(npop=2, generations=1, time_limit=None, effort=20), seed=seed).plan


def test_identical_trucks_and_lines_swap_their_work_back():
    twins = {
        "vehicles.name": ["V1", "V2", "Dearer"],
        "vehicles.fixed_cost": [5, 5, 6],
        "lines.name": ["L1", "L2"],
    }
    instance = one_of_everything(twins)
    plan = optimum(instance)

    def on(vehicle, line):
        return replace(
            plan, routes=(replace(plan.routes[0], vehicle=vehicle),), lots=(replace(plan.lots[0], line=line),)
        )

    assert relabelled(instance, on("V1", "L1"), on("V2", "L2")) == on("V2", "L2")
    assert relabelled(instance, on("V1", "L1"), on("Dearer", "L1")) == on("V1", "L1")


def test_the_search_is_charged_for_new_lots_and_stops_and_for_the_part_of_a_lot_that_goes():
    instance = one_of_everything({"vehicles.name": ["V1", "V2"], "lines.name": ["L1", "L2"]})
    earlier = optimum(one_of_everything())
    charged = with_change_costs(instance, earlier, [7, 3], (1, 2), orders_first=False)

    def charge(**rows):
        costs = dairy.check(charged, replace(earlier, **rows)).costs
        return costs.priced + costs.excess

    [lot], [route] = earlier.lots, earlier.routes
    assert charge() == 0
    assert charge(lots=(replace(lot, quantity=150),)) == pytest.approx(7)
    assert charge(lots=(replace(lot, line="L2"),)) == pytest.approx(4 * 7)
    assert charge(routes=(replace(route, vehicle="V2"),)) == 3


def test_another_plan_for_the_same_data_gives_way_to_the_earlier_one():
    instance = stored("balanced-medium-01")
    new, earlier = sorted((searched(instance, seed) for seed in (0, 1)), key=lambda plan: plan.cost)
    assert changes(earlier, new)
    assert changes(earlier, kept(instance, earlier, new, earlier.cost - new.cost + 1)) == ()


def test_one_cancelled_order_changes_little_else():
    instance = stored("balanced-medium-01")
    earlier, demand = searched(instance, 0), np.array(instance.centers.demand)
    route = earlier.routes[-1]
    center, product = route.stops[0].center, next(iter(route.stops[0].deliveries))
    demand[route.day - 1, instance.position["centers"][center], instance.position["products"][product]] = 0
    instance = dairy.with_fields(instance, {"centers.demand": demand})
    new = searched(instance, 1)
    found = changes(earlier, kept(instance, earlier, new, new.cost / 20))
    assert f"Delivery of {product} to {center}" in {change.subject for change in found}
    assert len(found) <= 3 < len(changes(earlier, new))


@pytest.mark.parametrize("seed", range(0, 12, 2))
def test_under_every_rule_the_blend_is_valid_and_pays(seed):
    """The earlier plan is for other orders, another fleet and closed lines, so that it breaks rules."""
    before, rng = random_mixed(seed), np.random.default_rng(seed)
    now = {
        "centers.demand": before.centers.demand * rng.choice([0, 1, 1, 1.3], before.centers.demand.shape),
        "vehicles.max_trips": before.vehicles.max_trips * (rng.random(before.vehicles.max_trips.shape) > 0.2),
        "calendar.max_minutes": before.calendar.max_minutes * (rng.random(before.days) > 0.2),
        "centers.opening_stock": 0,
        "storage_capacity": None,
    }
    instance = dairy.with_fields(before, now)
    earlier, new = optimum(dairy.with_fields(before, {"storage_capacity": None})), optimum(instance)
    plan = kept(instance, earlier, new, 30)
    assert dairy.check(instance, plan).valid
    assert plan.cost + 30 * len(changes(earlier, plan)) <= new.cost + 30 * len(changes(earlier, new)) + 1e-6
