"""What each generation breeds, and the workers that breed it.

The children and their seeds are drawn first, so the result does not depend on which worker takes which.
"""

import functools
import math
import queue
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from dairy import Plan
from evo.individual import Individual
from evo.memetic.data.genome import Genome
from evo.memetic.genetic.breeding import Breeder
from evo.memetic.genetic.long_cooling import Walk, advance, cools_lots, cools_routes, ends_by_clock, load_walk
from evo.memetic.genetic.parameters import GENETIC, LONG_COOLING
from evo.selection import Selection

Task = Callable[[Breeder], Genome]

_MOST_VARIABLES = 4_000_000
"""Of all workers' programs together, which is about 1 GB."""


class Generations:
    """Kernels release the interpreter's lock, so the workers are threads."""

    def __init__(
        self,
        new_breeder: Callable[[], Breeder],
        rng: np.random.Generator,
        selection: Selection,
        npop: int,
        window: int,
        workers: int,
    ) -> None:
        self.rng, self.selection, self.npop, self.window = rng, selection, npop, window
        self.breeder, self._new_breeder = new_breeder(), new_breeder
        self.state, self.budget = self.breeder.state, self.breeder.budget
        workers = max(min(workers, _MOST_VARIABLES // len(self.state.model.program.variables)), 1)
        self._pool = ThreadPoolExecutor(workers, "memetic") if workers > 1 else None
        self._free: queue.SimpleQueue[Breeder] = queue.SimpleQueue()
        self._free.put(self.breeder)
        self._workers = workers if ends_by_clock(self.budget) else 1
        """Those that the work of a generation may depend on: a seed must repeat on any number."""
        self._cools_lots = cools_lots(self.breeder.search)
        self._walks: list[Walk | None] = []
        if cools_routes(self.breeder.search) or self._cools_lots:
            self._walks = [None] * (1 if len(self.state.lot_days) else self._workers)
        self._supplied = self.state.model.cohorts.opening.sum(axis=0) >= self.state.instance.net_demand.sum(
            axis=(0, 1)
        )

    def populate(self, start: Plan | None) -> list[Genome]:
        """One layout; the first generations add the others."""
        return self._run([functools.partial(Breeder.first, start=start)])

    def breed(self, population: list[Individual]) -> list[Genome]:
        """The long cooling's next step, a newcomer while there is room or no gain, and a few children."""
        best = min(population, key=lambda member: member.cost).genome
        tasks: list[Task] = [
            functools.partial(self._walk, number, best) for number in range(len(self._walks))
        ]
        brood, size = (
            max(
                LONG_COOLING.brood if self._cools_lots else GENETIC.brood,
                3 * self._workers * (self._workers > 1),
            ),
            len(population),
        )
        if self._walks and not len(self.state.lot_days) and self._supplied.all():
            # Only routes are left to decide, and children add little to the long cooling.
            return self._run(tasks + self._children(population, int(self.budget.generation % 20 == 0)))
        has_room = size < self.npop and self.budget.share() < GENETIC.newcomers_until and not self._cools_lots
        if has_room or (
            not self._walks and self.rng.random() < self.budget.stalled * GENETIC.newcomer_per_stall
        ):
            tasks.append(Breeder.newcomer)
        children = self._run(
            tasks + self._children(population, max(min(brood - len(tasks), 2 * size - 1), 1))
        )
        return self._merged(children, best)

    def dump_state(self) -> list[Any] | None:
        return [walk and walk.dump() for walk in self._walks] or None

    def load_state(self, data: list[Any]) -> None:
        for number, walk in enumerate(data[: len(self._walks)]):
            self._walks[number] = walk and load_walk(walk, self.state.idle)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def _merged(self, children: list[Genome], best: Genome) -> list[Genome]:
        """Siblings are too alike to all survive, so the best first takes what is better in the others."""
        ranked = sorted([*children, best], key=lambda genome: genome.cost)[: GENETIC.brood]
        if self.state.instance.days == 1 or ranked[-1].cost == math.inf or self.budget.expired():
            return children
        (merged,) = self._run([functools.partial(Breeder.merge, genomes=ranked)])
        return [merged, *(child for child in children if child is not ranked[0])]

    def _walk(self, number: int, best: Genome, breeder: Breeder) -> Genome:
        walk = self._walks[number] = advance(breeder.search, self._walks[number], best)
        return walk.genome

    def _children(self, population: list[Individual], count: int) -> list[Task]:
        """Those with the most days come first, so that the workers end at about the same time."""
        size, costs = len(population), np.array([member.cost for member in population])
        spans = sorted((self._some_days() for _ in range(count)), key=len, reverse=True)
        return [
            functools.partial(
                Breeder.child,
                parent=population[parent].genome,
                mate=population[(parent + self.rng.integers(1, max(size, 2))) % size].genome,
                days=days,
            )
            for parent, days in zip(
                self.selection(costs, count, self.rng) if count else (), spans, strict=False
            )
        ]

    def _some_days(self) -> range:
        """A run of days, drawn so that the first and last days get their turn as often as the others."""
        days = self.state.instance.days
        length = min(int(self.rng.integers((self.window + 1) // 2, self.window + 1)), days)
        first = int(np.clip(self.rng.integers(-1, days - length + 2), 0, days - length))
        return range(first, first + length)

    def _run(self, tasks: list[Task]) -> list[Genome]:
        seeds = self.rng.integers(2**63, size=len(tasks))
        needed = [number == 0 for number in range(len(tasks))]
        genomes = (self._pool.map if self._pool else map)(self._work, tasks, seeds, needed)
        return [genome for genome in genomes if genome is not None]

    def _work(self, task: Task, seed: int, needed: bool) -> Genome | None:
        if not needed and self.budget.expired():
            return None
        try:
            breeder = self._free.get_nowait()
        except queue.Empty:
            breeder = self._new_breeder()
        breeder.state.rng = np.random.default_rng(seed)
        try:
            return task(breeder)
        finally:
            self._free.put(breeder)
