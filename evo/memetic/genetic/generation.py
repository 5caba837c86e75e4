"""What each generation does: take the coolings further, or breed children."""

import functools
import logging
import math
import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from dairy import Plan
from dairy.instance import Floats
from evo.individual import Individual
from evo.memetic.data.context import Context, planned_seconds
from evo.memetic.data.genome import Genome
from evo.memetic.genetic.construction import first_plan
from evo.memetic.genetic.coolings import Coolings
from evo.memetic.genetic.time_shares import CHILDREN, COOLING, TimeShares
from evo.memetic.genetic.workers import Worker, Workers
from evo.memetic.quantities.joint_model import joint_columns
from evo.memetic.quantities.order_book import fill_rate, follow_stock
from evo.memetic.search.local_search import scarcity
from evo.memetic.search.plans import plan_of
from evo.selection import Selection

log = logging.getLogger(__name__)

Task = Callable[[Worker], Genome]

MOST_COLUMNS = 2_000_000
"""Of all workers' joint programs together, which is about 1 GB."""
_LEAST_ODDS, _LOTS_ODDS, _MOST_ODDS = 0.25, 4.0, 8.0
"""Children are favoured as the lots cost more: recombination does most for lots, and cooling for routes."""
_SHARE_WITHOUT_PLAN = 0.2
"""The children's, while no plan is valid."""


class Generations:
    def __init__(self, context: Context, selection: Selection) -> None:
        self.context, self.selection, self.settings = context, selection, context.settings
        self.rng, self.budget, self.parameters = context.rng, context.budget, context.settings.breeding
        self._parallel = self.settings.workers if context.by_clock else 1
        """The workers that a generation's tasks may depend on: a seed must repeat on any number."""
        self.workers = Workers(context, self.settings.workers)
        self._coolings, self._shares = Coolings(self.workers, self._parallel), TimeShares()
        seconds = planned_seconds(context)
        affordable = min(self.parameters.columns_a_second * max(seconds, 1), MOST_COLUMNS / self._parallel)
        steps, is_affordable = (
            self.settings.steps,
            joint_columns(context.instance, context.fleet) <= affordable,
        )
        self._breeds = steps.children and (is_affordable or not steps.cooling)
        self._scarcity = 0.0

    @property
    def is_first_cooling(self) -> bool:
        return self.settings.steps.cooling and not self._coolings.progress.has_cooled

    def populate(self, start: Plan | None) -> list[Genome]:
        """One plan; later generations add the others."""

        def constructed(worker: Worker) -> Genome:
            started = time.monotonic()
            genome, unconstrained = first_plan(worker.plant, worker.router, start)
            self._scarcity = self._scarcity_of(unconstrained)
            worker.context.count("construction", 0.0, time.monotonic() - started)
            return worker.breeder.requantified(genome) if start and self._breeds else genome

        return self._run([constructed])

    def breed(self, population: list[Individual]) -> list[Genome]:
        best, work = min(population, key=lambda member: member.order).genome, self.workers.work
        share, had_cooled = self._share_of_children(best), self._coolings.progress.has_cooled
        step = CHILDREN if share == 1 or (share and self._shares.owed >= 0) else COOLING
        if step == CHILDREN:
            offspring = self._children(population, best, share)
        else:
            offspring = self._cooled(population, best, 1 - share)
        seconds, cheapest = self.workers.work - work, min(genome.valid_cost for genome in [best, *offspring])
        self._shares.note(step, seconds, share)
        if had_cooled:
            self._shares.credit(step, best.valid_cost, cheapest, seconds, self.workers.work)
        return offspring or [best]

    def to_plan(self, genome: Genome) -> Plan:
        if not self.budget.generation and self.budget.stop_reason() == "time_limit":
            log.warning(
                "the time limit ended before the search could improve its first plan; allow more time"
            )
        return plan_of(self.context.instance, self.workers.first.plant.model, genome)

    def load(self, data: dict[str, Any]) -> Genome:
        genome = self.context.idle.load(data)
        return genome if genome.quantities else self.workers.first.breeder.requantified(genome)

    def details(self, _: Genome) -> dict[str, Any]:
        return {"steps": self.workers.counts}

    def dump_state(self) -> dict[str, Any]:
        counts = {"counts": dict(self.workers.counts), "work": self.workers.work, "scarcity": self._scarcity}
        return counts | {"coolings": self._coolings.dump(), "shares": asdict(self._shares)}

    def load_state(self, data: dict[str, Any] | list[Any]) -> None:
        if isinstance(data, dict):  # A checkpoint of version 2 has a list, and its cooling begins again.
            self.workers.counts, self.workers.work = data["counts"], data["work"]
            self._shares, self._scarcity = TimeShares(**data["shares"]), data["scarcity"]
            self._coolings.load(data["coolings"])

    def _share_of_children(self, best: Genome) -> float:
        """The first full cooling comes first, unless goods are scarce: it plans lots and routes in turn."""
        if not self._breeds or not self.settings.steps.cooling:
            return float(self._breeds)
        least = self.parameters.least_share
        if self._coolings.progress.has_cooled:
            routes = max(self._coolings.progress.routes_share, 1e-9)
            odds = min(_LEAST_ODDS + _LOTS_ODDS * (1 - routes) / routes, _MOST_ODDS)
            return self._shares.of_children(least, odds)
        if not self._coolings.progress.begun:
            return 0.0
        if self._scarcity and best.quantities:
            self._scarcity = min(self._scarcity, self._scarcity_of(best.quantities.deliveries))
        return (1 - least) * max(self._scarcity, _SHARE_WITHOUT_PLAN * (best.valid_cost == math.inf))

    def _scarcity_of(self, deliveries: Floats) -> float:
        instance = self.context.instance
        return scarcity(self.context, fill_rate(instance, follow_stock(instance, deliveries)[1]))

    def _cooled(self, population: list[Individual], best: Genome, share: float) -> list[Genome]:
        """A chain that is still hot joins the population only as the best so far."""
        parent = population[self._parents(population, 1)[0]].genome
        stood = self._coolings.advance(best, parent, share)
        genomes = [genome for genome, is_cold in stood if is_cold or genome.order < best.order]
        requantifies = self._breeds and self._coolings.progress.has_cooled
        cold = [genome for genome, is_cold in stood if is_cold and requantifies]
        cold = self._run([functools.partial(_requantified, genome) for genome in cold])
        return (self._merged(cold, best) if cold else []) + genomes

    def _children(self, population: list[Individual], best: Genome, share: float) -> list[Genome]:
        """A newcomer while there is room or no gain, and a few children, within their `share` of the time."""
        size, parameters, tasks = len(population), self.parameters, list[Task]()
        has_room = size < self.settings.npop and self.budget.share() < parameters.newcomers_until
        if self.settings.steps.newcomers and (
            has_room or self.rng.random() < self.budget.stalled * parameters.newcomer_per_stall
        ):
            tasks.append(lambda worker: worker.breeder.newcomer(best.valid_cost))
        brood = max(parameters.brood, 3 * self._parallel * (self._parallel > 1))
        count = max(min(brood - len(tasks), 2 * size - 1), 1)
        # Those with the most days come first, so that the workers end at about the same time.
        spans = sorted((some_days(self.context) for _ in range(count)), key=len, reverse=True)
        for parent, days in zip(self._parents(population, count), spans, strict=False):
            mate = population[(parent + self.rng.integers(1, max(size, 2))) % size]
            tasks.append(functools.partial(_child, population[parent].genome, mate.genome, days))
        if self.context.by_clock and share < 1:  # One slow child must not take the cooling's time.
            self.context.deadline = self.budget.seconds + share * (self.budget.limits.time_limit or 0) / 2
        children = self._merged(self._run(tasks), best)
        self.context.deadline = math.inf
        return children

    def _merged(self, children: list[Genome], best: Genome) -> list[Genome]:
        """Siblings are too alike to all survive, so the best first takes what is better in the others."""
        ranked = sorted([*children, best], key=lambda genome: genome.order)[: self.parameters.brood]
        if self.context.instance.days == 1 or ranked[-1].cost == math.inf or not self.settings.pcross:
            return children
        merged = self._run([lambda worker: worker.breeder.merge(ranked)])
        return merged + [child for child in children if not merged or child is not ranked[0]]

    def _parents(self, population: list[Individual], count: int) -> Any:
        """One that misses a constraint counts as dearer than all that meet them."""
        costs, violations = np.array([(member.cost, member.violation) for member in population]).T
        dearest = costs[costs < math.inf].max(initial=0)
        return self.selection(np.where(violations > 0, dearest * (1 + violations), costs), count, self.rng)

    def _run(self, tasks: list[Task]) -> list[Genome]:
        return [genome for genome in self.workers.run(tasks) if genome]


def some_days(context: Context) -> range:
    """A run of days, drawn so that the first and last days get their turn as often as the others."""
    days, window, rng = context.instance.days, context.settings.window, context.rng
    length = min(int(rng.integers((window + 1) // 2, window + 1)), days)
    first = int(np.clip(rng.integers(-1, days - length + 2), 0, days - length))
    return range(first, first + length)


def _child(parent: Genome, mate: Genome, days: range, worker: Worker) -> Genome:
    return worker.breeder.child(parent, mate, days)


def _requantified(genome: Genome, worker: Worker) -> Genome:
    return worker.breeder.requantified(genome)
