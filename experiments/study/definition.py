"""A file of `conf/study/`, checked."""

from typing import Annotated, Any, Self

import pydantic

from experiments.config.settings import Seed, Text
from experiments.study.columns import COLUMNS
from experiments.sweeps.campaign import Cases, EqualBudget, if_given


def _known(column: str) -> str:
    if column not in COLUMNS:
        raise ValueError(f"expected one of {', '.join(COLUMNS)}")
    return column


Column = Annotated[str, pydantic.AfterValidator(_known)]
Spread = Annotated[float, pydantic.Field(ge=0, le=1)]


class Sampling(pydantic.BaseModel, extra="forbid", frozen=True):
    """The arguments of `dairy.scenarios.replay.sample_demands`. The spread may differ by series."""

    samples: int = pydantic.Field(500, ge=1, le=10_000)
    spread: Spread | dict[Text, Spread] = 0.3
    seed: Seed = 0

    def spread_of(self, series: str) -> float:
        return self.spread[series] if isinstance(self.spread, dict) else self.spread


class Study(Cases, frozen=True):
    """One row for each of `values` in each of `series`; docs/studies.md explains the keys."""

    title: Text | None = None
    overrides: tuple[str, ...] = ()
    series: dict[Text, list[str]] = pydantic.Field({"all": []}, min_length=1)
    setting: str | None = None
    field: str | None = None
    values: list[Any] | dict[Text, Any] = pydantic.Field(min_length=1)
    row_overrides: dict[Text, list[str]] = if_given({})
    budget: EqualBudget | None = if_given(None)
    equal_time: dict[Text, Text] = if_given({})
    best_of: list[Text] = if_given([])
    base: Any = None
    redraw: pydantic.StrictBool = False
    replay: Sampling | None = None
    columns: tuple[Column, ...] = ("objective", "objective_change", "idle_cost", "gap", "QB", "II", "UnmD")
    panels: list[Column] = pydantic.Field(["objective", "QB", "II", "UnmD"], min_length=1)

    @pydantic.model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.setting is None) == (self.field is None):
            raise ValueError("give either setting (a key of experiments.run) or field (of the instance)")
        if len(self.rows) < len(self.values):
            raise ValueError("each of values must stand once")
        if self.base_row not in self.rows:
            raise ValueError(f"base must be one of {', '.join(self.rows)}")
        if self.instances and (self.redraw or self.setting in ("instance", "size", "profile")):
            raise ValueError("instances fixes the files, so the rows cannot redraw or choose the instance")
        named = [*self.row_overrides, *self.equal_time, *self.equal_time.values()]
        if unknown := [row for row in named if row not in self.rows]:
            raise ValueError(
                f"row_overrides and equal_time take the rows {', '.join(self.rows)}, not {unknown[0]}"
            )
        if self.equal_time.keys() & self.equal_time.values():
            raise ValueError("equal_time must take each time from a row that has a budget of its own")
        if (
            self.replay
            and isinstance(self.replay.spread, dict)
            and self.series.keys() - self.replay.spread.keys()
        ):
            raise ValueError("replay.spread must be one number, or give one for each series")
        if self.best_of and not (self.replay and set(self.best_of) <= set(map(self.group_of, self.rows))):
            raise ValueError("best_of needs a replay, and takes the first words of the rows' labels")
        return self

    def group_of(self, row: str) -> str:
        """The word of `best_of` that a row's label begins with, or else the label."""
        return word if (word := row.partition(" ")[0]) in self.best_of else row

    @property
    def source_column(self) -> str:
        """The column that tells the instances apart in the table by cell."""
        return "instance" if self.instances else "instance_seed"

    @property
    def varied(self) -> str:
        """The key of the setting or the field."""
        return self.setting or self.field or ""

    @property
    def rows(self) -> dict[str, Any]:
        """The values by their labels."""
        return self.values if isinstance(self.values, dict) else {str(value): value for value in self.values}

    @property
    def base_row(self) -> str:
        """The label of the row that changes are measured from."""
        return next(iter(self.rows)) if self.base is None else str(self.base)
