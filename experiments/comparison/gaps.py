"""Logged gaps worked out afresh, since the best known cost falls as runs are added."""

import numpy as np
import pandas as pd

from experiments.console.summary import GAPS_TO_REFERENCE
from experiments.runs.gaps import below, is_only_idle

SOLVED = "tags.instance_hash"
COST, REFERENCE_COST, BEST_COST = "metrics.cost", "metrics.reference.cost", "metrics.best_known.cost"
CHECKED_COSTS = (COST, REFERENCE_COST, BEST_COST)
"""Each is the cost of a plan that has passed the checker."""
UNCHECKED = "tags.details.unchecked_fitness"
_REPLAYED = "metrics.stochastic.objective"
_STATUS, _BOUND = "tags.reference.status", "metrics.reference.bound"


def lowest_costs(runs: pd.DataFrame) -> pd.Series:
    """For each run, the lowest cost that any of these runs knows for its instance."""
    return runs.reindex(columns=CHECKED_COSTS).min(axis=1).groupby(runs[SOLVED]).transform("min")


def has_own_fitness(runs: pd.DataFrame) -> pd.Series:
    """Whether a run's curve is not of checked costs: it says so, or its curve ends below its plan's cost."""
    known = runs.reindex(columns=["metrics.best", COST, UNCHECKED])
    return known[UNCHECKED].notna() | np.array(list(map(below, known["metrics.best"], known[COST])), bool)


def afresh(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs with one best known cost for each instance, and without gaps to the idle plan.

    The column `unproven` tells whether a run's gap is to a plan that is not proven optimal, and `refuted`
    whether its bound is above the best known cost. Such a bound proves nothing, and gives no gap.
    """
    if _REPLAYED in runs:  # With uncertain demand, only the replay's cost ranks plans.
        is_replayed = runs[_REPLAYED].notna()
        runs = runs.assign(**{name: runs[name].mask(is_replayed) for name in CHECKED_COSTS if name in runs})
        runs[COST] = runs[COST].fillna(runs[_REPLAYED])
    known = runs.reindex(columns=[COST, REFERENCE_COST, "metrics.idle_cost", _STATUS])
    cost, best = known[COST], lowest_costs(runs)
    to_nothing = np.array(
        [is_only_idle(status, rival, idle) for _, rival, idle, status in known.itertuples(index=False)]
    )
    logged = [f"metrics.{key}" for key in GAPS_TO_REFERENCE if f"metrics.{key}" in runs]
    changes = {column: runs[column].mask(to_nothing) for column in logged}
    changes |= {BEST_COST: best, "metrics.gap_to_best": ((cost - best) / cost).mask(cost == best, 0.0)}
    bound = runs.reindex(columns=[_BOUND])[_BOUND]
    refuted = np.array(list(map(below, best, bound)), dtype=bool)
    changes |= {name: runs[name].mask(refuted) for name in (_BOUND, "metrics.gap_to_bound") if name in runs}
    has_gap = changes["metrics.gap"].notna() if "metrics.gap" in changes else False
    unproven = ((known[_STATUS] != "optimal") | refuted) & has_gap
    return runs.assign(**changes, unproven=unproven, refuted=refuted)
