"""From the folders of a study's cells to its numbers: one table by cell, and one by row."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

import dairy
from dairy.scenarios.replay import replay, sample_demands
from experiments.runs import folder as files
from experiments.runs.solution import MEASURES
from experiments.study.cells import Cell
from experiments.study.columns import COMPARED, MEASURED
from experiments.study.definition import Sampling, Study
from experiments.sweeps.jobs import JobReport

ROW = ["series", "value"]


def by_cell(study: Study, cells: Sequence[Cell], reports: Sequence[JobReport]) -> pd.DataFrame:
    """A line for each cell, with each number's change from the base row's cell of the same seeds."""
    places = pd.DataFrame(
        [
            (cell.series, cell.row, cell.source, cell.seed, report.status)
            for cell, report in zip(cells, reports, strict=True)
        ],
        columns=[*ROW, study.source_column, "seed", "status"],
    )
    numbers = [_numbers(study, cell, report) for cell, report in zip(cells, reports, strict=True)]
    # Rounding, as a shortage of 1e-15 would otherwise serve as a base and as an axis.
    table = places.join(pd.DataFrame(numbers, columns=list(MEASURED), dtype=float).round(9))
    return table.join(_change(table[list(COMPARED)], _base_of(study, table)))


def by_row(study: Study, cells: pd.DataFrame) -> pd.DataFrame:
    """Means over each row's finished cells. A change compares only cells that finished in both rows."""
    row = [cells[key] for key in ROW]
    finished = cells["status"] == "finished"
    counts = pd.DataFrame({"runs": finished, "unfinished": ~finished}).groupby(row, sort=False).sum()
    own, base = cells[list(COMPARED)], _base_of(study, cells)
    paired = (side.where(own.notna() & base.notna()).groupby(row, sort=False).mean() for side in (own, base))
    means = cells[list(MEASURED)].groupby(row, sort=False).mean()
    return pd.concat([counts, means, _change(*paired)], axis=1).reset_index()


def best_rows(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows to show: of each group of `best_of`, only that with the lowest replay cost in its series."""
    groups = [rows["series"], rows["value"].map(study.group_of)]
    return rows[rows["replay_cost"].groupby(groups).rank(method="first", na_option="bottom") == 1]


def _base_of(study: Study, cells: pd.DataFrame) -> pd.DataFrame:
    case = ["series", study.source_column, "seed"]
    return cells[case].merge(cells[cells["value"] == study.base_row], how="left", on=case)[list(COMPARED)]


def _change(own: pd.DataFrame, base: pd.DataFrame) -> pd.DataFrame:
    """As a share of the base. From 0 to anything else there is no such share."""
    return (own / base.where(base != 0) - 1).mask(own == base, 0.0).add_suffix("_change")


def _numbers(study: Study, cell: Cell, report: JobReport) -> dict[str, Any]:
    if report.result is None or report.folder is None:
        return {}
    numbers = {name: report.result[name] for name in MEASURED if name in report.result}
    if cuts := report.result.get("cuts"):
        numbers |= {f"cut_{key}": cut for key, cut in next(iter(cuts.values())).items()}
    if report.result["reference"]:
        numbers |= _reference_numbers(report.result, report.folder)
    if study.replay:
        numbers |= _replay_numbers(study.replay, cell, report.folder)
    return numbers


def _reference_numbers(result: dict[str, Any], folder: Path) -> dict[str, Any]:
    reference = result["reference"]
    numbers = {
        "reference_bound": reference["bound"],
        "reference_proven": reference["status"] == "optimal",
        "reference_seconds": reference["seconds"],
    }
    if reference["cost"] is None:
        return numbers
    solved = dairy.read_instance(folder / files.INSTANCE)
    measures = dairy.measure(solved, dairy.read_plan(folder / files.REFERENCE_PLAN))
    numbers |= {f"reference_{name}": getattr(measures, MEASURES[name]) for name in ("QB", "II", "UnmD")}
    return numbers | {"reference_objective": reference["cost"] + result["penalty"]}


def _replay_numbers(sampling: Sampling, cell: Cell, folder: Path) -> dict[str, float]:
    demands = sample_demands(cell.instance, sampling.samples, sampling.spread_of(cell.series), sampling.seed)
    outcome = replay(cell.instance, dairy.read_plan(folder / files.PLAN), demands)
    return {
        "replay_cost": outcome.mean_cost,
        "replay_tail_cost": outcome.tail_cost,
        "replay_fill_rate": outcome.fill_rate,
    }
