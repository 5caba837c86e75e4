"""A short search on a tiny instance, so that kernels compile outside the time of a real one."""

import logging

import numpy as np

import dairy
from evo.engine import Search, best_plan, closing, evolve
from evo.global_random import GlobalRandom
from evo.stopping import Budget
from evo.variant import Variant, is_ours

_REHEARSAL = dairy.Dimensions(centers=4, products=3, families=2, recipes=2, lines=2, vehicles=2, days=2)
_warm: set[type[Variant]] = set()

log = logging.getLogger(__name__)


def warm_up(variant: Variant) -> None:
    """Compile a variant's kernels, or load them from the cache. Call it before a sweep forks.

    Args:
        variant: Any settings of the algorithm. Each class of variant is warmed up once in a process.
    """
    if type(variant) in _warm:
        return
    try:
        _rehearse(variant.rehearsal())
    except Exception:
        if is_ours(variant):
            raise
        # A user's variant need not work on our tiny instance. If it has a fault, the search will show it.
        log.debug("the warm-up of %s failed", type(variant).__name__, exc_info=True)
    _warm.add(type(variant))


def _rehearse(rehearsal: Variant) -> None:
    search = Search()
    instance, budget = dairy.generate(_REHEARSAL, "balanced"), Budget(rehearsal)
    with (
        GlobalRandom(0).in_use(),
        closing(rehearsal.toolbox(instance, np.random.default_rng(0), None, budget)) as toolbox,
    ):
        list(evolve(search, toolbox, budget))
        best_plan(search, toolbox)
