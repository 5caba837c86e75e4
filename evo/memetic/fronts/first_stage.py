"""The search for the cheapest plan, as with one objective, within a share of the budget."""

import math
from collections.abc import Callable
from typing import Any

from evo.memetic.genetic.generation import Generations
from evo.stopping import Budget, Limits

_SETTLED = 40, 0.75
"""It ends early after so many generations without a gain, if they are also this share of all."""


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
        self._budget, self._is_over = Portion(budget, share), False
        self.generations = start(self._budget)

    def is_over(self) -> bool:
        budget, (least, share) = self._budget, _SETTLED
        budget.follow()
        self._is_over |= bool(budget.stop_reason()) or budget.stalled >= max(least, share * budget.generation)
        return self._is_over

    def dump(self) -> dict[str, Any]:
        return {"is_over": self._is_over, "generations": self.generations.dump_state()}

    def load(self, data: dict[str, Any]) -> None:
        self._is_over = data["is_over"]
        self.generations.load_state(data["generations"])
