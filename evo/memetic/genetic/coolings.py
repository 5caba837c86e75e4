"""The order of the coolings: a short one, a race between days of production, a full one, and then more."""

import functools
import time
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from evo.memetic.cooling.chain import Chain, load_chain
from evo.memetic.cooling.relocation import pattern_of, relocated
from evo.memetic.cooling.rounds import Pool
from evo.memetic.data.genome import Genome
from evo.memetic.data.visits import Routes, Visits
from evo.memetic.genetic.set_partitioning import partition, suits
from evo.memetic.genetic.workers import Worker, Workers
from evo.memetic.search.multipliers import Multipliers

_CLOCK_AHEAD = 0.2
"""With the clock this far ahead of the count of generations, it will be the clock that ends the search."""
_MOST_FAILURES = 6
_MOST_TRIED = 200
_RISEN = 1.15


@dataclass
class _Progress:
    begun: int = 0
    has_cooled: bool = False
    """Whether a cooling of full effort is over."""
    failures: int = 0
    """Relocations in a row without a gain."""
    tried: list[str] = field(default_factory=list)
    partitions: int = 0
    routes_share: float = 0.5
    ceilings: list[float] = field(default_factory=list)
    """The multipliers', as the last cooling left them."""
    ceilings_rose: bool = False


@dataclass(frozen=True)
class _Start:
    """A cooling that is yet to begin. The fields are those of `Chain`."""

    genome: Genome
    effort: float
    until: float
    holds_lots: bool = False
    phase: float = 0.0
    tried: list[str] | None = None
    """With these patterns, it begins with lots of another."""


class Coolings:
    """One chain for each worker if the clock ends the search. Otherwise one, as a seed must repeat."""

    def __init__(self, workers: Workers, count: int) -> None:
        self.workers, self.context, self.settings = workers, workers.context, workers.context.settings
        self.progress, self._pool = _Progress(), Pool()
        self._chains: list[Chain | None] = [None] * count

    def advance(self, best: Genome, parent: Genome, share: float) -> list[tuple[Genome, bool]]:
        """Each chain's next genome, and whether it has cooled. The chains get that `share` of the time."""
        partitions, progress = self._partitions(best), self.progress
        if partitions and self._spent() >= self.settings.partitioning.every * (progress.partitions + 1):
            progress.partitions += 1
            self._chains = [None] * len(self._chains)
            (genome,) = self.workers.run([functools.partial(_partitioned, best, self._pool)])
            return [(genome, True)] if genome else []
        pools = [Pool() if partitions else None for _ in self._chains]
        tasks = [
            functools.partial(self._advanced, chain or self._next(best, parent), best.valid_cost, share, pool)
            for chain, pool in zip(self._chains, pools, strict=True)
        ]
        outcomes = self.workers.run(tasks)
        for pool in filter(None, pools):
            self._pool = dict.fromkeys(list(self._pool | pool)[-self.settings.partitioning.routes :])
        self._chains = [outcome[0] if outcome and outcome[0].phase < 1 else None for outcome in outcomes]
        for chain, genome in filter(None, outcomes):
            self.context.multipliers = chain.multipliers.values
            if chain.phase >= 1:
                self._note_end(chain, genome, best)
        return [(genome, chain.phase >= 1) for chain, genome in filter(None, outcomes)]

    def dump(self) -> dict[str, Any]:
        chains = [chain and chain.dump() for chain in self._chains]
        multipliers = self.context.multipliers
        return {
            "multipliers": None if multipliers is None else multipliers.tolist(),
            "progress": asdict(self.progress),
            "chains": chains,
            "pool": list(self._pool),
        }

    def load(self, data: dict[str, Any]) -> None:
        self.progress, self._pool = _Progress(**data["progress"]), dict.fromkeys(map(tuple, data["pool"]))
        self.context.multipliers = None if data["multipliers"] is None else np.array(data["multipliers"])
        for number, chain in enumerate(data["chains"][: len(self._chains)]):
            self._chains[number] = chain and load_chain(chain, self.context.idle)

    def _next(self, best: Genome, parent: Genome) -> _Start:
        progress, parameters, spent, rng = (
            self.progress,
            self.settings.cooling,
            self._spent(),
            self.context.rng,
        )
        progress.begun += 1
        soon, allowed = min(spent + parameters.short_time, 1.0), self._failures_allowed(best)
        seeks_prices = progress.ceilings_rose and not progress.has_cooled and spent < parameters.prices_until
        if progress.begun <= len(self._chains) or seeks_prices:
            return _Start(best, parameters.short_effort, soon)
        if not progress.has_cooled and progress.failures < allowed and spent < parameters.relocations_until:
            return _Start(best, parameters.short_effort, soon, holds_lots=True, tried=progress.tried)
        until = parameters.end if spent < 2 * parameters.end - 1 else 1.0
        if self._partitions(best):
            return _Start(best, self.settings.partitioning.effort, until)
        if not progress.has_cooled:
            return _Start(best, 1.0, until, holds_lots=bool(allowed))
        # Later ones differ in length and first temperature, so that they end in different places.
        effort, phase = parameters.least_effort ** rng.random(), rng.uniform(-1, 1) * parameters.heat_range
        if allowed and rng.random() < self.settings.pmut:
            return _Start(parent, effort, until, holds_lots=True, tried=progress.tried)
        return _Start(parent, effort, until, holds_lots=bool(allowed), phase=phase)

    def _failures_allowed(self, best: Genome) -> int:
        """A race can try only a few changes, so it is of use only if there are few lots."""
        worker = self.workers.first
        if not (self.settings.steps.relocation and worker.router.reschedules and len(worker.plant.lot_days)):
            return 0
        return min(int(self.settings.cooling.relocations / max(best.lots[:, :, 0].sum(), 1)), _MOST_FAILURES)

    def _note_end(self, chain: Chain, genome: Genome, best: Genome) -> None:
        progress = self.progress
        progress.routes_share, ceilings = chain.routes_share, chain.multipliers.ceilings
        before = progress.ceilings or Multipliers.first(self.context).ceilings
        progress.ceilings, progress.ceilings_rose = (
            ceilings.tolist(),
            bool((ceilings > _RISEN * np.array(before)).any()),
        )
        progress.has_cooled |= chain.effort != self.settings.cooling.short_effort
        if self._failures_allowed(best):
            pattern = pattern_of(genome.lots)
            has_gained = genome.order < best.order and pattern != pattern_of(best.lots)
            progress.failures = 0 if has_gained or not chain.pattern else progress.failures + 1
            progress.tried = [*dict.fromkeys([*progress.tried, chain.pattern or pattern, pattern])][
                -_MOST_TRIED:
            ]

    def _advanced(
        self, chain: Chain | _Start, rival: float, share: float, pool: Pool | None, worker: Worker
    ) -> tuple[Chain, Genome]:
        started, cooler = time.monotonic(), worker.cooler
        if isinstance(chain, _Start):
            start, chain = chain, cooler.start(chain.genome, chain.effort, chain.until, chain.holds_lots)
            ceilings = np.array(self.progress.ceilings or chain.multipliers.ceilings)
            chain = chain._replace(
                phase=start.phase, multipliers=chain.multipliers._replace(ceilings=ceilings)
            )
            if start.tried is not None:
                chain = relocated(cooler, chain, start.tried)
        seconds, seconds_left = self._seconds(chain.until, chain.phase)
        chain, genome = cooler.advance(chain, seconds, seconds_left * share, pool)
        step = "relocation" if chain.pattern else "cooling"
        worker.context.count(step, rival - genome.valid_cost, time.monotonic() - started)
        return chain, genome

    def _spent(self) -> float:
        budget = self.context.budget
        by_clock = budget.seconds / budget.limits.time_limit if budget.limits.time_limit else 0.0
        return by_clock if by_clock > budget.share() + _CLOCK_AHEAD else budget.share()

    def _seconds(self, until: float, phase: float) -> tuple[float, float]:
        """For this generation, and until that share of the budget is spent."""
        budget, seconds = self.context.budget, self.settings.cooling.round_seconds
        limits, left = budget.limits, until - self._spent()
        if limits.time_limit and (self.context.by_clock or self._spent() > budget.share()):
            seconds = min(max(seconds, limits.time_limit / 200), limits.time_limit / 20)
            return seconds, left * limits.time_limit
        seconds *= (self.settings.rerouting / 10 + self.settings.effort / 150) / 2 or 1
        generations = left * (limits.generations or limits.evaluations or np.inf)
        return seconds, seconds * max(min(generations, (limits.stall or np.inf) * (1 - phase)), 1)

    def _partitions(self, best: Genome) -> bool:
        """Whether one day's routes are all there is to decide, and set partitioning suits them."""
        context, days = self.context, self.context.route_days
        only_routes = (
            len(days) == 1 and not len(self.workers.first.plant.lot_days) and not len(context.rules.low)
        )
        if not (self.settings.steps.partitioning and only_routes):
            return False
        return suits(context.fleet, days[0], best.stops[days[0]], self.settings.partitioning)


def _partitioned(best: Genome, pool: Pool, worker: Worker) -> Genome:
    """The best layout with routes from the pool."""
    assert best.quantities
    started, context, parameters = time.monotonic(), worker.context, worker.context.settings.partitioning
    budget, (day,), stops = context.budget, context.route_days, best.stops.copy()
    seconds = parameters.time_share * (budget.limits.time_limit or 0) if context.by_clock else np.inf

    def halt() -> bool:
        return budget.expired() or time.monotonic() > started + seconds

    book = worker.router.book(best.quantities.deliveries)
    stops[day] = partition(
        context.fleet, day, np.append(0, book.loads[day]), stops[day], pool, halt, parameters
    )
    visits = Visits(context.fleet, stops)
    worker.plant.set_routes(Routes(stops, book.loads[visits.day, visits.center]), book)
    worker.plant.load(best.lots)
    genome = worker.plant.genome(book)
    context.count("partitioning", best.valid_cost - genome.valid_cost, time.monotonic() - started)
    return genome
