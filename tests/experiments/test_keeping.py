"""The search that pays for each change from an earlier plan."""

from dataclasses import replace

import numpy as np
import pytest

import dairy
import evo
from dairy.replanning.change_costs import change_costs
from dairy.replanning.changes import changes
from evo.memetic.genetic.breeding import Breeder
from evo.memetic.replanning.rerouting import ChargedSearch
from evo.memetic.replanning.search import layout_as_genome
from evo.memetic.replanning.state import ChargedState, Earlier
from evo.memetic.search.plans import plan_of
from evo.memetic.variant import context_of
from evo.stopping import Budget
from experiments.plan.keeping import Keeper
from experiments.runs.solution import Solution
from tests.experiments.planning import planner_at_work as planner_at_work
from tests.instances import one_of_everything, random_mixed, stored
from tests.optimum import optimum

BRIEF = evo.Memetic(npop=2, generations=1, time_limit=None, effort=20)


def kept(instance, earlier, new, change_cost):
    solution = Solution(instance, evo.Result(new, (), 0, 0, 0, "generations", {}))
    keeper = Keeper(solution, earlier, range(1, instance.days + 1), change_cost, bool)
    return keeper.with_nearest_quantities(keeper.search(earlier, 600, 0, 1), 600).plan


def searched(instance, seed):
    return evo.solve(instance, BRIEF, seed=seed).plan


def test_the_search_counts_the_changes_as_the_list_of_changes_does():
    instance = stored("balanced-medium-01")
    before, rng = searched(instance, 0), np.random.default_rng(0)
    demand = instance.centers.demand * rng.choice([1, 1, 1, 1.5], instance.centers.demand.shape)
    instance = dairy.with_fields(instance, {"centers.demand": demand})
    costs = change_costs(instance, before, range(2, instance.days + 1), None, other := searched(instance, 1))
    earlier = Earlier(instance, costs)
    state = ChargedState(context_of(earlier.stated_in(instance), BRIEF, Budget(BRIEF), rng), earlier)
    breeder = Breeder(ChargedSearch(state))
    genomes = [breeder.requantified(layout_as_genome(state, plan)) for plan in (before, other)]
    for genome in (*genomes, breeder.child(*genomes, breeder.horizon)):
        plan = dairy.certify(instance, plan_of(instance, state.model, genome))
        assert genome.cost == pytest.approx(costs.charged(plan), abs=0.01)
        assert genome.cost > plan.cost


def test_even_if_changes_are_free_identical_trucks_and_lines_keep_their_work():
    twins = {"vehicles.name": ["V1", "V2"], "lines.name": ["L1", "L2"]}
    plan, instance = (
        optimum(one_of_everything()),
        one_of_everything(twins | {"centers.demand": [[[0]], [[90]]]}),
    )

    def on(plan, vehicle, line):
        return replace(
            plan, routes=(replace(plan.routes[0], vehicle=vehicle),), lots=(replace(plan.lots[0], line=line),)
        )

    found = kept(instance, on(plan, "V2", "L2"), on(optimum(instance), "V1", "L1"), 0)
    assert [(each.subject, each.after) for each in changes(on(plan, "V2", "L2"), found)] == [
        ("Lot of P1 on L2", "90"),
        ("Delivery of P1 to C1", "90"),
    ]


def test_the_stops_of_a_truck_that_is_off_move_and_the_other_days_stay():
    instance = stored("balanced-medium-01")
    earlier, trips = searched(instance, 0), np.array(instance.vehicles.max_trips)
    route = earlier.routes[-1]
    trips[route.day - 1, instance.position["vehicles"][route.vehicle]] = 0
    instance = dairy.with_fields(instance, {"vehicles.max_trips": trips})
    plan = kept(instance, earlier, searched(instance, 1), earlier.cost / 100)
    assert {(each.day, each.subject[:5]) for each in changes(earlier, plan)} == {(route.day, "Route")}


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
def test_under_every_rule_the_plan_is_valid_and_pays(seed):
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
