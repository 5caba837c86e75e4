"""The runs of a study: one for each series, instance, value and seed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import dairy
from dairy import InputError, Instance
from experiments.config.overrides import overrides_for, quoted
from experiments.study.definition import Study
from experiments.sweeps.launch import Job
from experiments.sweeps.parent_run import Campaign


@dataclass(frozen=True)
class Cell:
    """`instance` is the one from before uncertainty, so its orders are the true ones."""

    series: str
    row: str
    instance_seed: int
    seed: int
    instance: Instance
    experiment: str
    job: Job


def cells_of(campaign: Campaign, study: Study) -> list[Cell]:
    """All cells. A bad value raises InputError here, before any of them runs."""
    campaign.refuse_overrides_of(["seed", "instance_seed", study.varied])
    grid = product(study.series, study.instance_seeds, study.rows)
    return [cell for place in grid for cell in _seeds_of(campaign, study, *place)]


def _seeds_of(campaign: Campaign, study: Study, series: str, instance_seed: int, row: str) -> Iterator[Cell]:
    overrides = ["report=false", *study.overrides, *study.series[series], *campaign.run_overrides]
    drawn = instance_seed * len(study.rows) + list(study.rows).index(row) if study.redraw else instance_seed
    overrides.append(f"instance_seed={drawn}")
    if study.setting:
        overrides += overrides_for(study.setting, study.rows[row])
    settings = campaign.settings(overrides)
    instance = settings.instance
    # Comparisons pair runs on `source_hash`, so rows that edit an instance keep the unedited one's.
    tags = {
        "study": campaign.name,
        "series": series,
        "value": row,
        "source_hash": dairy.fingerprint(instance),
    }
    if study.field:
        instance = _edited(instance, study.field, study.rows[row])
        path = campaign.folder / "instances" / f"{dairy.fingerprint(instance)[:16]}.json"
        dairy.write_instance(instance, path)
        overrides.append(f"instance={quoted(path)}")
    for seed in study.seeds:
        name = f"{series}: {study.varied}={row} instance_seed={drawn} seed={seed}"
        job = Job([*overrides, f"seed={seed}"], name, tags)
        yield Cell(series, row, instance_seed, seed, instance, settings.manifest.experiment, job)


def _edited(instance: Instance, field: str, value: Any) -> Instance:
    try:
        return dairy.with_fields(instance, {field: value})
    except InputError as error:
        raise error.within(f"study.field with the value {value!r:.60}") from None
