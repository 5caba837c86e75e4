"""Search states for tests."""

import math

import numpy as np

import dairy
import evo
from evo.memetic.data.sequences import from_lists
from evo.memetic.genetic.workers import Worker
from evo.memetic.search import plans
from evo.memetic.variant import context_of
from evo.stopping import Budget
from tests.instances import one_of_everything, ruled_instances

RULED = ruled_instances(most=3).filter(
    lambda instance: dairy.Rule.HOLDING_BACK not in dairy.rules_in_use(instance)
)


def worker_of(instance, seed=0, **settings):
    variant = evo.Memetic(**{"generations": 1, "time_limit": None, "effort": 10, "rerouting": 1} | settings)
    evo.warm_up(variant)
    rng = np.random.default_rng(seed)
    return Worker(context_of(instance, variant, Budget(variant), rng))


def idle_search(instance, seed=0):
    search = worker_of(instance, seed).breeder.search
    search.state.load(search.context.idle)
    return search


def constructed_search(instance, seed=0):
    breeder = worker_of(instance, seed).breeder
    breeder.construct()
    return breeder.search


def constructed(instance):
    return constructed_search(instance).state


def plan_of(state, genome=None):
    """The checked plan of a genome, or of the state's current layout."""
    if genome is None:
        state.forget_best()
    plan = plans.plan_of(state.instance, state.model, genome or state.genome())
    return dairy.certify(state.instance, plan, allow_unmet=True)


def on_a_road(positions, vehicles=2, days=1, changes=None):
    """Centers along one road, each ordering 10 a day from stock. A km costs 1 and takes a minute."""
    places = np.array([0, *positions])
    km = np.abs(places[:, None] - places)
    fields = {
        "days": days,
        "cooling_days": 0,
        "calendar.max_minutes": 0,
        "calendar.regular_minutes": 0,
        "products.holding_cost": 0,
        "opening_stock": [{"product": "P1", "made_day": 0, "quantity": 10 * days * len(positions)}],
        "centers.name": [f"C{number}" for number in range(1, len(places))],
        "centers.demand": 10,
        "centers.shortage_cost": 1000,
        "vehicles.name": [f"V{number}" for number in range(1, vehicles + 1)],
        "vehicles.fixed_cost": 0,
        "vehicles.trip_cost": 0,
        "vehicles.cost_per_km": 1,
        "roads.km": km,
        "roads.minutes": km,
    }
    return one_of_everything(fields | (changes or {}))


def with_routes(instance, *days):
    """A search whose current layout has these routes: for each day, a list of places for each vehicle."""
    search = idle_search(instance)
    assert search.state.offer(search.state.lots, from_lists(days, search.state.stops.shape), math.inf)
    return search


def items(*values, room=12):
    """A list as the kernels keep it."""
    return np.array([len(values), *values, *[0] * (room - len(values))])


def values(array):
    return array[1 : array[0] + 1].tolist()


class Draws:
    """A generator that gives these numbers, and then the last again and again."""

    def __init__(self, *numbers):
        self.numbers = list(numbers)

    def random(self):
        return self.numbers.pop(0) if len(self.numbers) > 1 else self.numbers[0]
