"""Which string each operator acts on as the search goes by."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any

from dairy import InputError
from dairy.support.ranges import require_share

STRINGS = ("lines", "vehicles", "both")


@dataclass(frozen=True)
class Stage:
    """A part of the search in which each operator acts on the same strings.

    Attributes:
        until: The share of the budget, from 0 to 1, at which the stage ends.
        crossover: What is crossed: `lines`, `vehicles` or `both`.
        mutation: What is mutated, likewise.

    Raises:
        InputError: If a field has another value.
    """

    until: float
    crossover: str
    mutation: str

    def __post_init__(self) -> None:
        require_share("schedule: until", self.until)
        for name in ("crossover", "mutation"):
            if (value := getattr(self, name)) not in STRINGS:
                raise InputError(f"schedule: {name} must be one of {', '.join(STRINGS)}, not {value!r}")


SECTION_5_1_9 = (
    Stage(1 / 3, "lines", "vehicles"),
    Stage(2 / 3, "vehicles", "lines"),
    Stage(1, "both", "both"),
)


def as_schedule(stages: Any) -> tuple[Stage, ...]:
    """Check a list of stages, each a `Stage` or a mapping of its fields."""
    if not isinstance(stages, Sequence) or isinstance(stages, str) or not stages:
        raise InputError(f"schedule must be a list of stages, not {stages!r}")
    schedule = tuple(map(_as_stage, stages))
    ends = [stage.until for stage in schedule]
    if ends[-1] != 1 or any(earlier >= later for earlier, later in pairwise(ends)):
        raise InputError(f"schedule: until must rise from stage to stage and end at 1, not {ends}")
    return schedule


def stage_at(schedule: Sequence[Stage], share: float) -> Stage:
    """The stage in force when `share` of the budget is spent."""
    return next((stage for stage in schedule if share < stage.until), schedule[-1])


def _as_stage(stage: Any) -> Stage:
    if isinstance(stage, Stage):
        return stage
    if isinstance(stage, Mapping) and set(stage) == {item.name for item in fields(Stage)}:
        return Stage(**stage)
    raise InputError(f"schedule: a stage must have the keys until, crossover and mutation, not {stage!r}")
