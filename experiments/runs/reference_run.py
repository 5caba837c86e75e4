"""The reference within one job: beside the search or after it, and never against a checked plan."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, Self

import exact
from dairy import Instance, Plan
from dairy.support.atomic import FilePath
from experiments.runs.cores import Allocation
from experiments.runs.solution import contradicted_claim, wrong_bound

POLL_SECONDS = 0.05


class ReferenceRun:
    """Use it in a `with` block, which starts a concurrent reference and stops it on any way out.

    The reference works in a process of its own, which a thread looks after while the search runs.
    Only the caller's thread calls `interrupted`.
    """

    def __init__(
        self,
        instance: Instance,
        settings: exact.Highs | exact.Plain,
        allocation: Allocation,
        cache: FilePath | None,
        observer: Callable[[Any], object] | None,
        interrupted: Callable[[], bool],
    ) -> None:
        self._instance, self._settings, self._allocation = instance, settings, allocation
        self._cache, self._observer, self._interrupted = cache, observer, interrupted
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="reference")
        self._stop = threading.Event()
        self._running: Future[exact.Reference] | None = None

    def __enter__(self) -> Self:
        if self._allocation.concurrent:
            self._running = self._thread.submit(self._solve, self._stop.is_set, None)
        return self

    def __exit__(self, *_error: object) -> None:
        self._stop.set()
        self._thread.shutdown()

    def result(self, searched: Plan | None, best_plan: Callable[[], Plan | None]) -> exact.Reference | None:
        """Wait for the reference, or run it now. None if the job was interrupted before it began.

        Args:
            searched: The search's plan, which the reference sees only if its `start` is `search`.
            best_plan: Gives the cheapest checked plan of all runs. A result that it contradicts leaves
                the cache, and is solved again if it came from there.

        Raises:
            exact.WrongBoundError: That plan contradicts a fresh result.
        """
        if self._running:
            while wait([self._running], POLL_SECONDS).not_done:
                if self._interrupted():
                    self._stop.set()
            found = self._running.result()
        elif self._interrupted():
            return None
        else:
            found = self._solve(self._interrupted, searched)
        plan = best_plan()
        while plan and (claim := contradicted_claim(found, plan)):
            dropped = self._cache is not None and exact.drop_contradicted(self._cache, self._instance, plan)
            if not (found.cached and dropped):
                raise wrong_bound(plan, claim)
            found = self._solve(self._interrupted, searched)
        return found

    def _solve(self, interrupted: Callable[[], bool], searched: Plan | None) -> exact.Reference:
        return exact.solve(
            self._instance,
            self._settings,
            cache=self._cache,
            interrupted=interrupted,
            start=searched if self._settings.start == "search" else None,
            progress=self._observer,
            cores=self._allocation.reference_cores,
        )
