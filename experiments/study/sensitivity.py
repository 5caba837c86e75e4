"""A study with `factors`: several settings vary at once, and Sobol's indices apportion the change."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any, Self

import numpy as np
import pydantic

from dairy import InputError
from dairy.support.atomic import write_atomically
from experiments.config.overrides import label, overrides_for
from experiments.config.settings import Seed, Text
from experiments.console.summary import shown
from experiments.console.table_files import as_latex, as_markdown, write_numbers
from experiments.console.tables import table_text
from experiments.runs.keys import flattened
from experiments.study import sobol
from experiments.sweeps.campaign import Campaign, Cases, source_override
from experiments.sweeps.jobs import Job, JobReport, exit_status
from experiments.sweeps.parent_run import ParentRun
from experiments.sweeps.table import description
from experiments.tracking.upload import log_metrics

Point = tuple[float, ...]
Indices = dict[str, dict[str, sobol.Index]]
"""By output, and then by factor."""


class Factor(pydantic.BaseModel, extra="forbid", frozen=True):
    """A range in which every value is as likely, of whole numbers if both ends are."""

    low: pydantic.StrictInt | pydantic.StrictFloat
    high: pydantic.StrictInt | pydantic.StrictFloat

    @pydantic.model_validator(mode="after")
    def _rising(self) -> Self:
        if not self.low < self.high:
            raise ValueError("low must be below high")
        return self

    def at(self, share: float) -> float:
        """The value at a share of the range, from 0 to below 1."""
        if isinstance(self.low, int) and isinstance(self.high, int):
            return self.low + math.floor(share * (self.high - self.low + 1))
        return float(f"{self.low + share * (self.high - self.low):.6g}")


class Sensitivity(Cases, frozen=True):
    """docs/studies.md explains the keys."""

    title: Text | None = None
    overrides: tuple[str, ...] = ()
    factors: dict[Text, Factor] = pydantic.Field(min_length=2)
    samples: int = pydantic.Field(64, ge=2)
    seed: Seed = 0
    outputs: list[Text] = pydantic.Field(["cost", "QB", "II", "UnmD"], min_length=1)

    @pydantic.field_validator("samples")
    @classmethod
    def _power_of_two(cls, samples: int) -> int:
        if samples.bit_count() > 1:
            raise ValueError("expected a power of 2, as a Sobol sequence needs")
        return samples

    def points(self) -> list[Point]:
        """The factors' values at each point of the design, in its order."""
        shares = sobol.design(len(self.factors), self.samples, self.seed).reshape(-1, len(self.factors))
        return [tuple(map(Factor.at, self.factors.values(), row)) for row in shares.tolist()]


def run_sensitivity(campaign: Campaign, study: Sensitivity) -> int:
    """Run each point on each case under one parent run, and return the exit status."""
    campaign.refuse_overrides_of(
        ["seed", "instance_seed", *study.factors, *["instance"] * bool(study.instances)]
    )
    cases, points = list(product(study.sources(), study.seeds)), study.points()
    for end in ("low", "high"):  # A bad key or range is refused before any run.
        corner = tuple(getattr(factor, end) for factor in study.factors.values())
        experiment = campaign.settings(_job(campaign, study, corner, *cases[0]).overrides).manifest.experiment
    distinct = list(dict.fromkeys(points))
    settings = study.model_dump(mode="json", exclude={"outputs"})
    with campaign.parent_run(settings, experiment, ["points.csv", "table.*", "figure.*"]) as parent:
        reports = campaign.launch([_job(campaign, study, *run) for run in _runs(distinct, cases)], parent)
        parent.note_unfinished(reports)
        if parent.error:
            print(f"no indices: they need every run, and {parent.error}")
        else:
            means = dict(zip(distinct, _means(study, reports, len(cases)), strict=True))
            rows = [[*point, *outputs] for point, outputs in means.items()]
            write_numbers(campaign.folder / "points.csv", [*study.factors, *study.outputs], rows)
            _report(campaign, study, np.array([means[point] for point in points]), parent)
    return exit_status(reports)


def _runs(
    points: Sequence[Point], cases: Sequence[tuple[int | str, int]]
) -> list[tuple[Point, int | str, int]]:
    return [(point, source, seed) for point in points for source, seed in cases]


def _job(campaign: Campaign, study: Sensitivity, point: Point, source: int | str, seed: int) -> Job:
    own = [
        text for key, value in zip(study.factors, point, strict=True) for text in overrides_for(key, value)
    ]
    own += [source_override(source), f"seed={seed}"]
    overrides = ["exact=none", "report=false", *study.overrides, *campaign.run_overrides, *own]
    return Job(overrides, label(own).replace("++", ""), {"study": campaign.name})


def _means(study: Sensitivity, reports: Sequence[JobReport], cases: int) -> list[list[float]]:
    """Each point's outputs, as means over its cases."""
    results = [flattened(report.result or {}) for report in reports]
    for name in study.outputs:
        if not all(type(result.get(name)) in (int, float) for result in results):
            raise InputError(f"study.outputs: {name!r} is not a number in every run's result.json")
    values = [[result[name] for name in study.outputs] for result in results]
    # Rounded, or a shortage of 1e-15 would count as variance.
    return np.reshape(values, (-1, cases, len(study.outputs))).mean(axis=1).round(9).tolist()


def _report(campaign: Campaign, study: Sensitivity, outputs: Any, parent: ParentRun) -> None:
    from experiments.study.figure import write_indices

    indices: Indices = {
        name: dict(
            zip(study.factors, sobol.indices(values.reshape(-1, study.samples), study.seed), strict=True)
        )
        for name, values in zip(study.outputs, outputs.T, strict=True)
    }
    cells = [(name, factor, index) for name, own in indices.items() for factor, index in own.items()]
    lines = [["output", "factor", "alone", "interval", "in total", "interval"]]
    lines += [[name, factor, *_shown(*index[:3]), *_shown(*index[3:])] for name, factor, index in cells]
    notes = [
        f"Sobol's indices from {study.samples} samples, with {sobol.CONFIDENCE:.0%} bootstrap intervals."
    ]
    notes += [
        f"{name} does not vary."
        for name, values in zip(study.outputs, outputs.T, strict=True)
        if not np.ptp(values)
    ]
    rows = [[name, factor, *index] for name, factor, index in cells]
    write_numbers(campaign.folder / "table.csv", ["output", "factor", *sobol.Index._fields], rows)
    write_atomically(campaign.folder / "table.md", as_markdown(lines, notes))
    write_atomically(campaign.folder / "table.tex", as_latex(lines, notes))
    title, printed = study.title or campaign.name, table_text(lines, "<<>>>>")
    print(f"\n{title}", printed, *notes, sep="\n")
    write_indices(title, indices, campaign.folder)
    parent.tag({"mlflow.note.content": description(printed, notes)})
    numbers = {
        f"{name} {key} {factor}": value
        for name, factor, index in cells
        for key, value in index._asdict().items()
    }
    log_metrics(parent.manifest, [numbers])


def _shown(estimate: float, low: float, high: float) -> tuple[str, str]:
    return shown(estimate, ".2f"), f"{shown(low, '.2f')} to {shown(high, '.2f')}"
