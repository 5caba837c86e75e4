"""One study from its command line to its tables."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from dairy.support.atomic import write_atomically
from experiments.config.hydra_app import CommandLine, parse
from experiments.console.exit_status import run_command
from experiments.console.summary import GAPS_TO_REFERENCE, record_notes
from experiments.console.table_files import as_latex, as_markdown
from experiments.console.tables import table_text
from experiments.runs.manifest import read_manifest
from experiments.study.cells import Cell, cells_of
from experiments.study.columns import CHANGES, COLUMNS, MEASURED
from experiments.study.definition import Study
from experiments.sweeps.campaign import Campaign
from experiments.sweeps.jobs import JobReport, exit_status
from experiments.sweeps.launch import remeasured
from experiments.sweeps.outcome import Result
from experiments.sweeps.parent_run import ParentRun
from experiments.sweeps.table import description, gap_notes
from experiments.tracking.upload import log_metrics

if TYPE_CHECKING:
    import pandas as pd


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, and return the exit status."""
    return run_command(lambda: _run(parse("study", argv)))


def _run(command: CommandLine) -> int:
    campaign = Campaign.read(command, "study")
    chosen = {"instances": list(campaign.instances)} if campaign.instances else {}
    if "factors" in campaign.node:
        from experiments.study.sensitivity import (
            Sensitivity,
            run_sensitivity,
        )  # SciPy's statistics load slowly.

        status = run_sensitivity(campaign, campaign.definition(Sensitivity, **chosen))
    else:
        status = _run_rows(campaign, campaign.definition(Study, **chosen))
    print(f"\nfiles: {campaign.folder}\nMLflow tag: study = {campaign.name}")
    return status


def _run_rows(campaign: Campaign, study: Study) -> int:
    cells = cells_of(campaign, study)
    artifacts = ["cells.csv", "table.*", "figure.*"]
    with campaign.parent_run(study.model_dump(mode="json"), cells[0].experiment, artifacts) as parent:
        reports = _launch(campaign, study, cells, parent)
        parent.note_unfinished(reports)
        _report(campaign, study, cells, reports, parent)
    return exit_status(reports)


def _launch(campaign: Campaign, study: Study, cells: list[Cell], parent: ParentRun) -> list[JobReport]:
    """A report for each cell. The rows of `equal_time` run last, once the times of the others are known."""
    first = [cell for cell in cells if cell.row not in study.equal_time]
    launched = campaign.launch([cell.job for cell in first], parent)
    reports = {(cell.row, cell.case): report for cell, report in zip(first, launched, strict=True)}
    if not study.equal_time:
        return launched
    timed = []
    for cell in cells:
        if (other := study.equal_time.get(cell.row)) is None:
            continue
        if result := reports[other, cell.case].result:
            timed.append(cell.timed(result["seconds"]))
        else:
            reports[cell.row, cell.case] = JobReport(
                cell.job, "skipped", f"the run of {other} did not finish"
            )
    launched = campaign.launch([cell.job for cell in timed], parent, first_number=len(first))
    reports |= {(cell.row, cell.case): report for cell, report in zip(timed, launched, strict=True)}
    return remeasured([reports[cell.row, cell.case] for cell in cells])


def _report(
    campaign: Campaign, study: Study, cells: list[Cell], reports: list[JobReport], parent: ParentRun
) -> None:
    from experiments.study import figure, results, tables  # pandas and Matplotlib take seconds to import.

    by_cell = results.by_cell(study, cells, reports)
    by_row = results.by_row(study, by_cell)
    behind = defaultdict[tuple[str, str], list[Result]](list)
    for cell, report in zip(cells, reports, strict=True):
        behind[cell.series, cell.row] += [report.result] if report.result else []
    shown = results.best_rows(study, by_row)
    text, title = tables.as_text(study, shown, behind), study.title or campaign.name
    shows_gaps = set(GAPS_TO_REFERENCE) & set(study.columns)
    notes = gap_notes(report.result for report in reports if report.result) if shows_gaps else []
    notes += record_notes(report.result for report in reports if report.result)
    tables.write_numbers(by_cell, campaign.folder / "cells.csv")
    tables.write_numbers(by_row, campaign.folder / "table.csv")
    write_atomically(campaign.folder / "table.md", as_markdown(text, notes))
    write_atomically(campaign.folder / "table.tex", as_latex(text, notes))
    printed = table_text(text, ">" * len(text[0]))
    print(f"\n{title}", printed, *notes, sep="\n")
    figure.write_figures(
        study, title, shown.assign(value=shown["value"].map(study.group_of)), campaign.folder
    )
    _log_cells(by_cell, [report.folder for report in reports])
    parent.tag({"mlflow.note.content": description(printed, notes), "varied": study.setting or ""})
    for series, rows in by_row.groupby("series", sort=False):
        log_metrics(parent.manifest, rows[list(COLUMNS)].add_prefix(f"{series} ").to_dict("records"))


def _log_cells(by_cell: "pd.DataFrame", folders: list[Path | None]) -> None:
    """Give each cell's run the numbers that only the study knows."""
    added = [*CHANGES, *(name for name in MEASURED if name.startswith("replay_"))]
    for folder, numbers in zip(folders, by_cell[added].to_dict("records"), strict=True):
        if folder and (manifest := read_manifest(folder)):
            log_metrics(manifest, [numbers])
