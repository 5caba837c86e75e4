"""The search for the cheapest plan, as with one objective, within a share of the budget."""

import math
from collections.abc import Callable
from typing import Any

from evo.memetic.genetic.generation import Generations
from evo.stopping import Budget, Limits

_LEAST_SHARE, _PATIENCE = 0.3, 4.0
"""After that share of it, the stage ends once it has run so many times as long as up to its last gain."""


class Portion(Budget):
    """A share of each of a budget's limits. The clock is the same, and `follow` copies the counts."""

    def __init__(self, whole: Budget, share: float) -> None:
        limits = whole.limits
        counts = {
            name: limit and math.ceil(limit * share)
            for name in ("generations", "stall", "evaluations")
            if (limit := getattr(limits, name)) is not None
        }
        seconds = limits.time_limit and limits.time_limit * share
        super().__init__(Limits(**counts, time_limit=seconds), whole.interrupted)
        self._whole = whole

    @property
    def seconds(self) -> float:
        return self._whole.seconds

    def follow(self) -> None:
        whole = self._whole
        self.generation, self.evaluations, self.stalled = whole.generation, whole.evaluations, whole.stalled


class FirstStage:
    def __init__(self, budget: Budget, share: float, start: Callable[[Budget], Generations]) -> None:
        self._budget, self._is_over, self._last_gain = Portion(budget, share), False, 0.0
        self.generations = start(self._budget)

    def is_over(self) -> bool:
        """Call it once before each generation. A first cooling counts as gaining, though it is long hot."""
        budget = self._budget
        budget.follow()
        if not budget.stalled or self.generations.is_first_cooling:
            self._last_gain = budget.share()
        is_settled = budget.share() > max(_LEAST_SHARE, _PATIENCE * self._last_gain)
        self._is_over |= is_settled or bool(budget.stop_reason())
        return self._is_over

    def dump(self) -> dict[str, Any]:
        return {
            "is_over": self._is_over,
            "last_gain": self._last_gain,
            "search": self.generations.dump_state(),
        }

    def load(self, data: dict[str, Any]) -> None:
        self._is_over, self._last_gain = data["is_over"], data["last_gain"]
        self.generations.load_state(data["search"])
