"""One study from its command line to its tables."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from experiments.config.hydra_app import CommandLine, parse
from experiments.console.exit_status import run_command
from experiments.console.summary import aligned
from experiments.runs.manifest import Manifest, read_manifest
from experiments.study.cells import Cell, cells_of
from experiments.study.columns import CHANGES, COLUMNS, MEASURED
from experiments.study.definition import Study
from experiments.sweeps.launch import JobReport, exit_status
from experiments.sweeps.parent_run import Campaign
from experiments.tracking.upload import log_metrics

if TYPE_CHECKING:
    import pandas as pd


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, and return the exit status."""
    return run_command(lambda: _run(parse("study", argv)))


def _run(command: CommandLine) -> int:
    campaign = Campaign.read(command, "study")
    study = campaign.definition(Study)
    cells = cells_of(campaign, study)
    artifacts = ["cells.csv", "table.*", "figure.*"]
    with campaign.parent_run(study.model_dump(mode="json"), cells[0].experiment, artifacts) as parent:
        reports = campaign.launch([cell.job for cell in cells], parent)
        _report(campaign, study, cells, reports, parent.manifest)
    print(f"\nfiles: {campaign.folder}\nMLflow tag: study = {campaign.name}")
    return exit_status(reports)


def _report(
    campaign: Campaign, study: Study, cells: list[Cell], reports: list[JobReport], parent: Manifest
) -> None:
    from experiments.study import figure, results, tables  # pandas and Matplotlib take seconds to import.

    by_cell = results.by_cell(study, cells, reports)
    by_row = results.by_row(study, by_cell)
    text, title = tables.as_text(study, by_row), study.title or campaign.name
    tables.write_numbers(by_cell, campaign.folder / "cells.csv")
    tables.write_numbers(by_row, campaign.folder / "table.csv")
    tables.write_markdown(text, campaign.folder / "table.md")
    tables.write_latex(text, campaign.folder / "table.tex")
    print(f"\n{title}\n{aligned([list(text), *text.to_numpy()], '>' * len(text.columns))}")
    figure.write_figures(study, title, by_row, campaign.folder)
    _log_cells(by_cell, [report.folder for report in reports])
    for series, rows in by_row.groupby("series", sort=False):
        log_metrics(parent, rows[list(COLUMNS)].add_prefix(f"{series} ").to_dict("records"))


def _log_cells(by_cell: "pd.DataFrame", folders: list[Path | None]) -> None:
    """Give each cell's run the numbers that only the study knows."""
    added = [*CHANGES, *(name for name in MEASURED if name.startswith("replay_"))]
    for folder, numbers in zip(folders, by_cell[added].to_dict("records"), strict=True):
        if folder and (manifest := read_manifest(folder)):
            log_metrics(manifest, [numbers])
