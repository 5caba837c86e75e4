"""One budget and one history for a search that runs a variant several times."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dairy import Instance, Plan
from evo.engine import Observer, Row
from evo.solving import Result, solve
from evo.stopping import Budget, Limits
from evo.variant import Variant

_SHORTEST = 0.01
_FEW_GENERATIONS = 2


class Stages:
    """The clock shares out the budget only if nothing else limits the search, so that a seed repeats.

    Attributes:
        best: The cost that the history shows. The variant's own costs are those of a stand-in.
    """

    def __init__(
        self,
        variant: Limits,
        rng: np.random.Generator,
        observer: Observer | None,
        interrupted: Callable[[], bool] | None,
    ) -> None:
        self._variant, self._rng, self._observer = variant, rng, observer
        self.budget, self._counted = Budget(variant, interrupted), 0.0
        self.seconds = None if variant.generations is not None or variant.evaluations else variant.time_limit
        """The time limit, if the clock shares out the budget."""
        self.history: list[Row] = []
        self.best = math.inf

    @property
    def spent(self) -> float:
        """From 0 to 1."""
        if self.budget.expired():
            return 1.0
        return self.budget.seconds / self.seconds if self.seconds else self._counted

    def seconds_left(self) -> float:
        return (self._variant.time_limit or math.inf) - self.budget.seconds

    def timer(self, share: float) -> Callable[[], float]:
        """Tells how much is gone of that share of the time, from now on. Without a clock, none is."""
        start = self.spent
        span = max(min(share, 1 - start), 1e-9)
        return lambda: 1.0 if self.budget.expired() else (self.spent - start) / span

    def run(self, instance: Instance, share: float, start: Plan | None, *, briefly: bool = False) -> Result:
        """Run the variant for a share of each of its limits. `briefly` ends it after a few generations."""
        variant, budget, evaluations = self._variant, self.budget, self.budget.evaluations
        assert isinstance(variant, Variant)
        limited = replace(
            variant,
            generations=variant.generations and math.ceil(share * variant.generations),
            evaluations=variant.evaluations and math.ceil(share * variant.evaluations),
            time_limit=variant.time_limit
            and max(min(self.seconds_left(), share * (self.seconds or math.inf)), _SHORTEST),
        )
        if briefly and self.seconds:
            limited = replace(limited, generations=_FEW_GENERATIONS)

        def observe(row: Row) -> None:
            budget.evaluations = evaluations + int(row["evaluations"])
            self.record(row)

        self._counted += share
        seed = int(self._rng.integers(2**31))
        return solve(
            instance, limited, seed=seed, start=start, observer=observe, interrupted=budget.interrupted
        )

    def record(self, row: Row | None = None) -> None:
        """Add a row to the history: a generation of the variant, or else a better plan."""
        budget = self.budget
        budget.generation = len(self.history)
        counts = {
            "generation": budget.generation,
            "seconds": budget.seconds,
            "evaluations": budget.evaluations,
        }
        self.history.append(
            (row or (self.history or [{}])[-1]) | counts | {"best": self.best, "mean": self.best}
        )
        if self._observer:
            self._observer(dict(self.history[-1]))

    @property
    def stop_reason(self) -> str:
        if self.budget.interrupted():
            return "interrupted"
        if self.seconds or self.budget.expired():
            return "time_limit"
        return next(
            name
            for name in ("generations", "evaluations", "stall")
            if getattr(self._variant, name) is not None
        )
