"""One search from end to end: an instance and a variant in, a checked plan out."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import dairy
from dairy import Instance, Plan
from dairy.io.files import FilePath
from dairy.support.ranges import require_count
from evo.checkpoint import Checkpoint, describe
from evo.engine import Observer, Row, Search, evolve
from evo.stopping import Budget
from evo.variant import Variant

_REHEARSAL = dairy.Dimensions(centers=4, products=3, families=2, recipes=2, lines=2, vehicles=2, days=2)
_warm: set[type[Variant]] = set()


@dataclass(frozen=True)
class Result:
    """The answer of a search.

    history: a row a generation: `generation`, `seconds`, `evaluations`, `best`, `mean`, `diversity`.
    seconds: of the search, without compilation.
    stop_reason: `generations`, `stall`, `evaluations`, `time_limit` or `interrupted`.
    details: `source` is `search`, `start` or `idle`, whichever gave the plan; a variant adds its own.
    """

    plan: Plan
    history: tuple[Row, ...]
    seconds: float
    generations: int
    evaluations: int
    stop_reason: str
    details: dict[str, Any]


def solve(
    instance: Instance,
    variant: Variant,
    *,
    seed: int = 0,
    start: Plan | None = None,
    observer: Observer | None = None,
    interrupted: Callable[[], bool] | None = None,
    checkpoint: FilePath | None = None,
) -> Result:
    """Search for a cheap plan. It is never dearer than a valid `start` or a valid idle plan.

    `observer` is given each row of the history, those of a resumed checkpoint included.
    `interrupted` is polled; when it returns true, the best plan so far is the answer.
    `checkpoint` is a file that is written every few seconds, and resumed from if it exists.
    """
    require_count("seed", seed, least=0)
    warm_up(variant)
    search, rng, budget = Search(), np.random.default_rng(seed), Budget(variant, interrupted)
    toolbox = variant.toolbox(instance, rng, start, budget)
    saver = None
    if checkpoint is not None:
        saver = Checkpoint(
            checkpoint, _identity(instance, variant, seed, start), search, toolbox, budget, rng
        )
        saver.resume()
    observer = observer or (lambda row: None)
    for row in search.logbook:
        observer(dict(row))
    for row in evolve(search, toolbox, budget):
        if saver:
            saver.note_generation()
        observer(row)
    seconds, stop_reason = budget.seconds, budget.stop_reason() or "interrupted"
    if saver:
        saver.write()
    found, details = None, dict[str, Any]()
    if search.best_cost < math.inf:
        genome = search.hall_of_fame[0].genome
        found = toolbox.to_plan(genome)
        details = toolbox.details(genome) if hasattr(toolbox, "details") else {}
    source, plan = _cheapest_valid(instance, found, start)
    history = tuple(dict(row) for row in search.logbook)
    return Result(
        plan,
        history,
        seconds,
        budget.generation,
        budget.evaluations,
        stop_reason,
        details | {"source": source},
    )


def warm_up(variant: Variant) -> None:
    """Compile a variant's kernels, or load them from the cache. Call it before a sweep forks."""
    if type(variant) in _warm:
        return
    rehearsal, search = variant.rehearsal(), Search()
    budget = Budget(rehearsal)
    toolbox = rehearsal.toolbox(
        dairy.generate(_REHEARSAL, "balanced"), np.random.default_rng(0), None, budget
    )
    list(evolve(search, toolbox, budget))
    if search.best_cost < math.inf:
        toolbox.to_plan(search.hall_of_fame[0].genome)
    _warm.add(type(variant))


def _identity(instance: Instance, variant: Variant, seed: int, start: Plan | None) -> dict[str, Any]:
    problem = {"instance": dairy.fingerprint(instance), "start plan": start, "seed": seed}
    return problem | {"variant": type(variant).__name__} | describe(variant)


def _cheapest_valid(instance: Instance, found: Plan | None, start: Plan | None) -> tuple[str, Plan]:
    """The source and the plan to answer with. A broken plan from the search is a fault, and raises."""
    valid = {"search": dairy.certify(instance, found)} if found else {}
    for source, plan in (("start", start), ("idle", dairy.idle_plan(instance))):
        if plan and dairy.check(instance, plan).valid:
            valid[source] = dairy.certify(instance, plan)
    if not valid:
        raise dairy.InfeasibleError(
            f"opening stock overfills the store (storage_capacity is {instance.storage_capacity:g} pallets), "
            "and the search found no plan that ships enough of it"
        )
    return min(valid.items(), key=lambda candidate: candidate[1].cost)
