"""Search states for tests."""

import numpy as np

from evo.memetic.data.fleet import fleet_of
from evo.memetic.genetic.construction import construct
from evo.memetic.genetic.mutation import Resizer
from evo.memetic.search.local_search import LocalSearch
from evo.memetic.search.state import SearchState
from evo.stopping import Budget, Limits


def idle_search(instance, seed=0):
    state = SearchState(instance, fleet_of(instance), np.random.default_rng(seed))
    state.load(state.idle)
    return LocalSearch(state, Budget(Limits(generations=1)), effort=10, rerouting=1)


def constructed_search(instance, seed=0):
    search = idle_search(instance, seed)
    construct(search, Resizer(search.state))
    return search


def constructed(instance):
    return constructed_search(instance).state
