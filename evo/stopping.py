"""When a search ends, and how much of its budget is spent."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from dairy import InputError
from dairy.support.ranges import require_count, require_positive


@dataclass(frozen=True, kw_only=True)
class Limits:
    """A search stops at the first limit that it meets. None switches a limit off.

    Attributes:
        generations: Generations after the first population.
        stall: Generations in a row without a better cost.
        evaluations: Individuals evaluated in all. The last generation is cut short to meet it exactly.
        time_limit: Seconds of search, without compilation.
    """

    generations: int | None = None
    stall: int | None = None
    evaluations: int | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        for name, least in (("generations", 0), ("stall", 1), ("evaluations", 1)):
            if getattr(self, name) is not None:
                require_count(name, getattr(self, name), least)
        if self.time_limit is not None:
            require_positive("time_limit", self.time_limit)
        if {self.generations, self.stall, self.evaluations, self.time_limit} == {None}:
            raise InputError(
                "generations, stall, evaluations or time_limit must be set, or the search never ends"
            )


class Budget:
    """What one search has spent. The engine keeps the counts; a variant only asks.

    Args:
        limits: The stopping rules, usually the variant itself.
        interrupted: Polled to learn whether the user has asked the search to stop.

    Attributes:
        generation: Generations finished. The first population is generation 0.
        evaluations: Individuals evaluated.
        stalled: Generations since the best cost last fell.
    """

    def __init__(self, limits: Limits, interrupted: Callable[[], bool] | None = None) -> None:
        self.limits = limits
        self.generation = 0
        self.evaluations = 0
        self.stalled = 0
        self._interrupted = interrupted or (lambda: False)
        self._started = time.monotonic()

    @property
    def seconds(self) -> float:
        """Search time so far, that before a resumed checkpoint included."""
        return time.monotonic() - self._started

    def backdate(self, seconds: float) -> None:
        """Count time that was spent before this process began."""
        self._started -= seconds

    def interrupted(self) -> bool:
        """Whether the user has asked the search to stop."""
        return self._interrupted()

    def expired(self) -> bool:
        """Whether to stop at once, in the middle of a generation."""
        return self._interrupted() or _met(self.seconds, self.limits.time_limit)

    def share(self) -> float:
        """The share spent, from 0 to 1, of the generation, else evaluation, else time limit.

        The clock comes last so that a seed repeats exactly whenever it can.
        """
        for spent, limit in (
            (self.generation, self.limits.generations),
            (self.evaluations, self.limits.evaluations),
            (self.seconds, self.limits.time_limit),
        ):
            if limit:
                return min(spent / limit, 1.0)
        return 0.0

    def stop_reason(self) -> str | None:
        """The name of the limit that is met, `interrupted`, or None to go on."""
        if self._interrupted():
            return "interrupted"
        spent = {
            "generations": self.generation,
            "stall": self.stalled,
            "evaluations": self.evaluations,
            "time_limit": self.seconds,
        }
        return next((name for name in spent if _met(spent[name], getattr(self.limits, name))), None)


def _met(spent: float, limit: float | None) -> bool:
    return limit is not None and spent >= limit
