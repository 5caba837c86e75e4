"""`experiments.run -m`: from the command line's grid to the closing table and the parent run."""

import re
from collections.abc import Sequence
from pathlib import Path

from omegaconf import DictConfig

from experiments.config.hydra_app import CommandLine, store_environment
from experiments.config.overrides import key_of, label
from experiments.job import earlier_manifest
from experiments.sweeps import table
from experiments.sweeps.jobs import Job, JobReport, was_interrupted
from experiments.sweeps.launch import launch
from experiments.sweeps.outcome import Outcome, differing, mean
from experiments.sweeps.parent_run import ParentRun
from experiments.tracking.upload import log_metrics

CHART = "chart.png"


def run_sweep(command: CommandLine, root: DictConfig, folder: Path) -> list[JobReport]:
    """Run the jobs of the sweep whose config is `root` in `folder`, and print and log its outcome."""
    grid = command.grid(root)
    own = differing(grid)
    names = [label(texts) for texts in own]
    if len(set(names)) < len(names):  # Files of one name in several folders
        names = [label(texts, whole_paths=True) for texts in own]
    jobs = [Job(overrides, name or None) for overrides, name in zip(grid, names, strict=True)]
    varied = [key_of(text) for text in own[0]]
    title = f"{', '.join(varied)}{': ' * bool(varied)}sweep {folder.resolve().name}"
    parent = ParentRun(folder, "sweep", title, [table.NUMBERS, table.TEXT, CHART])
    with store_environment(root), parent:
        parent.tag({"varied": " ".join(varied)})
        outcome = Outcome(launch(command, root, jobs, parent))
        parent.note_unfinished(outcome.reports)
        table.print_sweep(outcome)
        if parent.started:
            _record(outcome, title, parent)
            print(
                f"files: {folder}\nMLflow tags: sweep = {folder.resolve().name}, sweep_id = {parent.sweep_id}"
            )
    return list(outcome.reports)


def _record(outcome: Outcome, title: str, parent: ParentRun) -> None:
    closing = table.write_tables(outcome, parent.own_folder)
    best = outcome.best or ""
    parent.tag(
        {"mlflow.note.content": closing, "best": best, "best_values": re.sub(r"(?<!\S)[^\s=]+=", "", best)}
    )
    if was_interrupted(outcome.reports) or not any(outcome.results.values()):
        return
    from experiments.sweeps.chart import write_chart  # Matplotlib takes a second to import.

    write_chart(outcome, title, parent.own_folder / CHART)
    _log_changes(outcome.reports, outcome.job_changes())
    if outcome.numbers:
        steps = [
            {"value": value, "cost": mean(cases.values(), "cost"), **outcome.changes(setting)}
            for value, (setting, cases) in zip(outcome.numbers, outcome.results.items(), strict=True)
        ]
        log_metrics(
            parent.manifest, [{f"sweep {key}": number for key, number in step.items()} for step in steps]
        )


def _log_changes(reports: Sequence[JobReport], changes: Sequence[dict[str, float]]) -> None:
    for report, numbers in zip(reports, changes, strict=True):
        if numbers and report.folder and (manifest := earlier_manifest(report.folder)):
            log_metrics(manifest, [numbers])
