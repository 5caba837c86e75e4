"""The runs of a study: one for each series, instance, value and seed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import dairy
from dairy import InputError, Instance
from experiments.config.overrides import label, overrides_for, quoted
from experiments.study.definition import Study
from experiments.sweeps.campaign import LIMIT_KEYS, Campaign, EqualBudget, source_override
from experiments.sweeps.jobs import Job


@dataclass(frozen=True)
class Cell:
    """One run of a study.

    Attributes:
        series: The label of its series.
        row: The label of its value.
        source: The generator's seed, or the instance's file.
        seed: That of the search.
        instance: The one from before uncertainty, so its orders are the true ones.
        experiment: The name of its MLflow experiment.
        job: How to run it.
    """

    series: str
    row: str
    source: int | str
    seed: int
    instance: Instance
    experiment: str
    job: Job

    @property
    def case(self) -> tuple[str, int | str, int]:
        """What it shares with the cells of the other rows."""
        return self.series, self.source, self.seed

    def timed(self, seconds: float) -> "Cell":
        """The cell with a time limit in place of all its other limits."""
        budget = EqualBudget(time_limit=max(round(seconds, 3), 0.001))
        return replace(self, job=replace(self.job, overrides=[*self.job.overrides, *budget.overrides]))


def cells_of(campaign: Campaign, study: Study) -> list[Cell]:
    """All cells. A bad value raises InputError here, before any of them runs."""
    campaign.refuse_overrides_of(["seed", "instance_seed", study.varied, f"fields.{study.field}"])
    campaign.refuse_overrides_of(
        [*(LIMIT_KEYS if study.budget else ()), *["instance"] * bool(study.instances)]
    )
    grid = product(study.series, study.sources(), study.rows)
    return [cell for place in grid for cell in _seeds_of(campaign, study, *place)]


def _seeds_of(campaign: Campaign, study: Study, series: str, source: int | str, row: str) -> Iterator[Cell]:
    drawn = source
    if study.redraw and isinstance(source, int):
        drawn = source * len(study.rows) + list(study.rows).index(row)
    overrides = [
        "report=false",
        *study.overrides,
        *study.series[series],
        *campaign.run_overrides,
        source_override(drawn),
        *(overrides_for(study.setting, study.rows[row]) if study.setting else ()),
        *(study.budget.overrides if study.budget else ()),
        *study.row_overrides.get(row, ()),
    ]
    settings = campaign.settings(overrides)
    if settings.forecast and study.replay and isinstance(study.replay.spread, dict):
        overrides.append(f"uncertainty.spread={study.replay.spread_of(series)}")
    if settings.variant is None and row in {*study.equal_time, *study.equal_time.values()}:
        raise InputError(f"study.equal_time: the row {row} has no search to time")
    instance = settings.instance
    # Comparisons pair runs on `source_hash`, so rows that edit an instance keep the unedited one's.
    tags = {
        "study": campaign.name,
        "series": series,
        "value": row,
        "source_hash": dairy.fingerprint(settings.given),
    }
    if study.field:
        given, instance = (_edited(it, study.field, study.rows[row]) for it in (settings.given, instance))
        path = campaign.folder / "instances" / f"{dairy.fingerprint(given)[:16]}.json"
        dairy.write_instance(given, path)
        overrides.append(f"instance={quoted(path)}")
    for seed in study.seeds:
        words = [
            f"{study.varied}={row}",
            *[series] * (len(study.series) > 1),
            label([source_override(drawn)]),
        ]
        job = Job([*overrides, f"seed={seed}"], f"{' '.join(words)} seed={seed}", tags)
        yield Cell(series, row, source, seed, instance, settings.manifest.experiment, job)


def _edited(instance: Instance, field: str, value: Any) -> Instance:
    try:
        return dairy.with_fields(instance, {field: value})
    except InputError as error:
        raise error.within(f"study.field with the value {value!r:.60}") from None
