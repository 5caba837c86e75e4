"""A file of `conf/tune/`, checked."""

from typing import Annotated, Any, Self

import pydantic

from experiments.config.overrides import overrides_for
from experiments.config.settings import Seed
from experiments.sweeps.parent_run import Cases

LIMITS = ("generations", "stall", "evaluations", "time_limit")
Number = pydantic.StrictInt | pydantic.StrictFloat


class Span(pydantic.BaseModel, extra="forbid", frozen=True):
    """A range of numbers, which are whole if both ends are."""

    low: Number
    high: Number
    log: bool = False

    @pydantic.model_validator(mode="after")
    def _rising(self) -> Self:
        if self.low > self.high or (self.log and self.low <= 0):
            raise ValueError("low must be at most high, and above 0 with log")
        return self


class EqualBudget(pydantic.BaseModel, extra="forbid", frozen=True):
    """Generations are no fair budget, as their size is among the settings."""

    evaluations: int | None = None
    time_limit: float | None = None

    @pydantic.model_validator(mode="after")
    def _given(self) -> Self:
        if self.evaluations is None and self.time_limit is None:
            raise ValueError("give evaluations or time_limit")
        return self


Choices = Annotated[list[str | bool | Number | None], pydantic.Field(min_length=1)]
Range = Annotated[
    Annotated[Span, pydantic.Tag("range")] | Annotated[Choices, pydantic.Tag("choices")],
    pydantic.Discriminator(lambda value: "choices" if isinstance(value, list) else "range"),
]


class Tuning(pydantic.BaseModel, extra="forbid", frozen=True):
    """docs/tuning.md explains the keys."""

    overrides: list[str] = []
    budget: EqualBudget
    space: dict[str, Range] = pydantic.Field(min_length=1)
    trials: int = pydantic.Field(ge=1)
    seed: Seed = 0
    training: Cases
    test: Cases

    @pydantic.model_validator(mode="after")
    def _fair(self) -> Self:
        for key in self.space:
            if not key.startswith(("ga.", "ga/")) or key.removeprefix("ga.") in LIMITS:
                raise ValueError(f"space holds {key}, but takes only settings of ga other than its limits")
        if set(self.training.seeds) & set(self.test.seeds):
            raise ValueError("training and test must not share a seed")
        return self

    @property
    def budget_overrides(self) -> list[str]:
        """Every limit is set, so that none of the variant's own cuts a run short."""
        limits: dict[str, Any] = dict.fromkeys(LIMITS) | self.budget.model_dump()
        return overrides_for("++ga", limits)

    @property
    def extremes(self) -> list[dict[str, Any]]:
        """Each end of a range and each choice, alone."""
        return [
            {key: value}
            for key, given in self.space.items()
            for value in ((given.low, given.high) if isinstance(given, Span) else given)
        ]
