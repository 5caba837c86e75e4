"""One search from end to end: an instance and a variant in, a checked plan out."""

import logging
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from deap import base

import dairy
from dairy import Front, Instance, Plan
from dairy.instance.distances import counting_km
from dairy.io.files import FilePath
from dairy.support.ranges import require_count
from evo import views
from evo.archive import Archive
from evo.checkpoint import Checkpoint
from evo.engine import Observer, Row, Search, Statistics, best_plan, closing, evolve
from evo.global_random import GlobalRandom
from evo.identity import Identity
from evo.individual import Individual
from evo.stopping import Budget
from evo.variant import Variant, is_ours
from evo.warming import warm_up

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


log = logging.getLogger(__name__)


@dataclass(frozen=True, repr=False)
class Result:
    """The answer of a search.

    Attributes:
        plan: The cheapest valid plan, at the checker's cost.
        history: A row for each generation, with the keys `generation`, `seconds`, `evaluations`, `best`,
            `mean` and `diversity`. Several objectives add `hypervolume` and `front_size`, and a variant's
            statistics add their own. `best` and `mean` are of valid plans, and infinite while there is none.
        seconds: The time of the search, without compilation.
        generations: Generations after the first population.
        evaluations: Individuals evaluated.
        stop_reason: `generations`, `stall`, `evaluations`, `time_limit` or `interrupted`.
        details: `source` is `search`, `start` or `idle`, whichever gave the plan. A variant adds its own.
            `unchecked_fitness` names a decoder or variant whose costs in the history are not the checker's.
        population: The last generation, best first.
        front: With several objectives, the checked non-dominated plans; `plan` is the cheapest of them.
    """

    plan: Plan
    history: tuple[Row, ...]
    seconds: float
    generations: int
    evaluations: int
    stop_reason: str
    details: dict[str, Any]
    population: tuple[Individual, ...] = field(default=(), compare=False)
    front: Front | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return (
            f"<Result on {self.plan.instance!r}: cost={self.plan.cost:,.2f} generations={self.generations} "
            f"seconds={self.seconds:.1f} stop_reason={self.stop_reason}>"
        )

    def history_frame(self) -> "pd.DataFrame":
        """The history, indexed by generation."""
        return views.history_frame(self.history)

    def lots_frame(self) -> "pd.DataFrame":
        """A row for each lot of the plan, in running order: `day`, `line`, `product` and `quantity`."""
        return views.lots_frame(self.plan)

    def routes_frame(self) -> "pd.DataFrame":
        """A row for each delivery: `day`, `vehicle`, `trip`, `stop`, `center`, `product` and `quantity`.

        Trips and stops count from 1. A stop that leaves nothing has one row without a product.
        """
        return views.routes_frame(self.plan)

    def population_frame(self) -> "pd.DataFrame":
        """The last generation, cheapest first: `cost`, and the `genome` or each of its named parts."""
        return views.population_frame(self.population)

    def plot(self, ax: "Axes | None" = None, x: str = "generation") -> "Axes":
        """Draw the best and the mean cost as the search went on.

        Args:
            ax: The Matplotlib axes to draw on; by default those of a new figure.
            x: `generation`, `evaluations` or `seconds`.

        Returns:
            The axes.
        """
        return views.plot_history(self.history, ax, x)


def solve(
    instance: Instance,
    variant: Variant,
    *,
    seed: int = 0,
    start: Plan | None = None,
    observer: Observer | None = None,
    interrupted: Callable[[], bool] | None = None,
    checkpoint: FilePath | None = None,
    objectives: Sequence[str] = ("cost",),
) -> Result:
    """Search for a cheap plan.

    Args:
        instance: The problem.
        variant: The algorithm and its settings.
        seed: Seeds the search's generator, and for the length of the search also the global `random`
            and `numpy.random`. Without a time limit, a seed repeats exactly.
        start: A plan to begin from. It need not be valid.
        observer: Is given each row of the history, those of a resumed checkpoint included.
        interrupted: Is polled. When it returns true, the best plan so far is the answer.
        checkpoint: A file that is written every few seconds and at the end. If it exists, the search goes
            on from it, also under other limits than it was written with.
        objectives: `cost`, and up to two expressions or quantities more, to search for a front.

    Returns:
        The result, whose plan is never dearer than a valid `start` or a valid idle plan.

    Raises:
        InputError: If the variant does not support a rule of the instance or the objectives, an operator
            returns something invalid, or the checkpoint is of another search.
        NoPlanError: If the idle plan is not valid and the search finds no plan that is. It names the
            constraints that the closest plan misses.
    """
    require_count("seed", seed, least=0)
    objectives = dairy.require_objectives(instance, objectives)
    variant.require_objectives(objectives)
    variant.require_supported(instance)
    several = len(objectives) > 1
    if several and counting_km(instance, objectives):
        instance = dairy.with_distances(instance, objectives)
    warm_up(variant)
    search = Search(archive=_empty_archive(instance, objectives, start) if several else None)
    budget = Budget(variant, interrupted)
    rng, global_random = np.random.default_rng(seed), GlobalRandom(seed)
    with global_random.in_use():
        snapped = dairy.snap_limits(instance)
        if several:
            toolbox = variant.front_toolbox(snapped, objectives, rng, start, budget)
            if hasattr(toolbox, "use_archive"):
                toolbox.use_archive(search.archive)
        else:
            toolbox = variant.toolbox(snapped, rng, start, budget)
    with closing(toolbox):
        saver = None
        if checkpoint is not None:
            identity = Identity(instance, variant, seed, start, objectives)
            saver = Checkpoint(Path(checkpoint), identity, search, toolbox, budget, rng, global_random)
            saver.resume()
        observer = observer or (lambda row: None)
        for row in search.logbook:
            observer(dict(row))
        for row in _each_under(global_random, evolve(search, toolbox, budget, _statistics(variant, toolbox))):
            if saver:
                saver.note_generation()
            observer(row)
        seconds, stop_reason = budget.seconds, budget.stop_reason() or "interrupted"
        if saver:
            saver.write()
        with global_random.in_use():
            found, details = best_plan(search, toolbox)
            members = search.archive.members if search.archive else []
            archived = [toolbox.to_plan(one.genome) for one in members]
    source, plan = _cheapest_valid(instance, found, start)
    if found and "unchecked_fitness" not in details and not is_ours(variant):
        details |= _doubts(variant, search.hall_of_fame[0].cost, dairy.check(instance, found).cost)
    front = None
    if several:
        plans = [plan, *archived, *_without_genome(instance, start)]
        front = dairy.front_of(instance, objectives, plans)
        plan, kept = front.plans[0], {id(each.routes) for each in front.plans}
        for left_out in (each for each in archived if id(each.routes) not in kept):
            dairy.certify(instance, left_out, allow_unmet=True)  # A broken plan is a fault, and raises.
    return Result(
        plan,
        tuple(dict(row) for row in search.logbook),
        seconds,
        budget.generation,
        budget.evaluations,
        stop_reason,
        details | {"source": source},
        tuple(sorted(search.population, key=attrgetter("order"))),
        front,
    )


def _statistics(variant: Variant, toolbox: base.Toolbox) -> list[Statistics]:
    own = getattr(variant.statistics, "compile", variant.statistics)
    return [each for each in (getattr(toolbox, "statistics", None), own) if each is not None]


def _doubts(variant: Variant, fitness: float, cost: float) -> dict[str, str]:
    """Warn of a user's variant whose best fitness is not what its plan costs."""
    if math.isclose(fitness, cost, rel_tol=1e-6, abs_tol=1e-3):
        return {}
    log.warning(
        "the variant %s gives a cost of %.10g for a plan that costs %.10g, so the history shows the search's "
        "own fitness and not checked costs",
        *(type(variant).__name__, fitness, cost),
    )
    return {"unchecked_fitness": type(variant).__name__}


def _without_genome(instance: Instance, start: Plan | None) -> list[Plan]:
    """The start plan and the idle plan, as far as they are valid."""
    return [plan for plan in (start, Plan(instance.name, 0.0)) if plan and dairy.check(instance, plan).valid]


def _empty_archive(instance: Instance, objectives: Sequence[str], start: Plan | None) -> Archive:
    values = (
        dairy.expression_values(instance, plan, objectives) for plan in _without_genome(instance, start)
    )
    return Archive(dairy.reference_point(instance, objectives), [tuple(each.values()) for each in values])


def _each_under(global_random: GlobalRandom, generations: Iterator[Row]) -> Iterator[Row]:
    """Run each generation on the search's own random state, which an observer then cannot disturb."""
    while True:
        with global_random.in_use():
            row = next(generations, None)
        if row is None:
            return
        yield row


def _cheapest_valid(instance: Instance, found: Plan | None, start: Plan | None) -> tuple[str, Plan]:
    """The source and the plan to answer with.

    The search's plan may miss hard constraints. If it breaks any other rule, that is a fault, and raises.
    """
    plans = {"search": found, "start": start, "idle": Plan(instance.name, 0.0)}
    verdicts = {source: (plan, dairy.check(instance, plan)) for source, plan in plans.items() if plan}
    if found and not verdicts["search"][1].valid:
        dairy.certify(instance, found, allow_unmet=True)
    valid = {
        source: replace(plan, instance=instance.name, cost=verdict.cost)
        for source, (plan, verdict) in verdicts.items()
        if verdict.valid
    }
    if not valid:
        raise dairy.no_plan(instance, plans.values())
    return min(valid.items(), key=lambda candidate: candidate[1].cost)
