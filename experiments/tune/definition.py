"""A file of `conf/tune/`, checked."""

from typing import Annotated, Any, Self

import pydantic

from experiments.config.settings import Seed
from experiments.sweeps.campaign import LIMITS, Cases, EqualBudget, if_given

Number = pydantic.StrictInt | pydantic.StrictFloat
Choices = Annotated[list[str | bool | Number | None], pydantic.Field(min_length=1)]
OneOrMore = Annotated[Choices, pydantic.BeforeValidator(lambda it: it if isinstance(it, list) else [it])]


class _Conditional(pydantic.BaseModel, extra="forbid", frozen=True):
    when: dict[str, OneOrMore] = if_given({})
    """The setting is drawn only if each of these keys has one of its listed choices."""


class Span(_Conditional, frozen=True):
    """A range of numbers, which are whole if both ends are."""

    low: Number
    high: Number
    log: bool = False

    @pydantic.model_validator(mode="after")
    def _rising(self) -> Self:
        if self.low > self.high or (self.log and self.low <= 0):
            raise ValueError("low must be at most high, and above 0 with log")
        return self

    @property
    def whole(self) -> bool:
        """Whether it holds whole numbers only."""
        return isinstance(self.low, int) and isinstance(self.high, int)


class Choice(_Conditional, frozen=True):
    """A list of choices in the long form, which can have a condition."""

    choices: Choices


def _form(given: Any) -> str:
    if isinstance(given, list):
        return "choices"
    return (
        "choice" if isinstance(given, Choice) or (isinstance(given, dict) and "choices" in given) else "range"
    )


Range = Annotated[
    Annotated[Span, pydantic.Tag("range")]
    | Annotated[Choices, pydantic.Tag("choices")]
    | Annotated[Choice, pydantic.Tag("choice")],
    pydantic.Discriminator(_form),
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

    @pydantic.model_validator(mode="after")
    def _conditions_can_hold(self) -> Self:
        earlier: dict[str, list[Any]] = {}
        for key, given in self.ranges.items():
            for other, allowed in given.when.items():
                if other not in earlier:
                    raise ValueError(f"when of {key} names {other}, which must be a list of choices above it")
                if unknown := [value for value in allowed if value not in earlier[other]]:
                    raise ValueError(f"when of {key} names {unknown[0]!r}, which is no choice of {other}")
            if isinstance(given, Choice):
                earlier[key] = given.choices
        return self

    @property
    def ranges(self) -> dict[str, Span | Choice]:
        """The space in the order of drawing: config groups first, since they decide which keys there are."""
        ranges = {key: Choice(choices=it) if isinstance(it, list) else it for key, it in self.space.items()}
        return dict(sorted(ranges.items(), key=lambda item: "/" not in item[0] or bool(item[1].when)))
