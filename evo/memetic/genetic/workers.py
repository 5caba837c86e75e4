"""The workers, each with its own programs and router.

Tasks and their seeds are drawn first, so a result does not depend on which worker takes which task.
"""

import queue
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from evo.memetic.cooling.rounds import Cooler
from evo.memetic.data.context import Context, Counts, OutOfTimeError, add_counts
from evo.memetic.genetic.breeding import Breeder
from evo.memetic.search.local_search import LocalSearch
from evo.memetic.search.pooled_state import PooledState
from evo.memetic.search.router import Router
from evo.memetic.search.state import SearchState

Outcome = TypeVar("Outcome")


class Worker:
    def __init__(self, context: Context) -> None:
        self.context, self.plant, self.router = context, PooledState(context), Router(context)
        self.cooler = Cooler(self.plant, self.router)

    @cached_property
    def breeder(self) -> Breeder:
        """Built on first use, as the joint program of a large plant takes long."""
        return Breeder(LocalSearch(SearchState(self.context), self.router))


class Workers:
    """Kernels release the interpreter's lock, so the workers are threads."""

    def __init__(self, context: Context, count: int) -> None:
        self.context, self.first = context, Worker(replace(context))
        self.counts: Counts = {}
        self.work = 0.0
        """The seconds of all tasks so far, as `Context.work` counts them."""
        self._pool = ThreadPoolExecutor(count, "memetic") if count > 1 else None
        self._free: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        self._free.put(self.first)

    def run(self, tasks: Sequence[Callable[[Worker], Outcome]]) -> list[Outcome | None]:
        """A task that the budget cuts off has no outcome."""
        seeds = self.context.rng.integers(2**63, size=len(tasks))
        done = list((self._pool.map if self._pool else map)(self._work, tasks, seeds))
        for _, counts, work in done:
            add_counts(self.counts, counts)
            self.work += work
        return [outcome for outcome, _, _ in done]

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def _work(self, task: Callable[[Worker], Outcome], seed: int) -> tuple[Outcome | None, Counts, float]:
        if self.context.must_stop():
            return None, {}, 0.0
        try:
            worker = self._free.get_nowait()
        except queue.Empty:
            worker = Worker(replace(self.context))
        context = worker.context
        context.rng, context.moves, context.counts = np.random.default_rng(seed), 0.0, {}
        context.multipliers, context.deadline = self.context.multipliers, self.context.deadline
        started, outcome = context.work(), None
        with suppress(OutOfTimeError):
            outcome = task(worker)
        done = outcome, context.counts, context.work() - started
        self._free.put(worker)
        return done
