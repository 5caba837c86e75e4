"""The tables with which a sweep ends, on the terminal and in its folder."""

import sys
import textwrap
from collections import Counter
from collections.abc import Collection, Iterable
from pathlib import Path

from dairy.support.atomic import write_atomically
from experiments.config.overrides import label, value_of
from experiments.console.summary import UNPROVEN_NOTE, record_notes, shown, shown_gap, unproven
from experiments.console.table_files import Lines, as_markdown, write_numbers
from experiments.console.tables import table_text
from experiments.sweeps.jobs import JobReport
from experiments.sweeps.outcome import CHANGED, Outcome, Result, mean

COLUMNS = {
    "cost": ",.2f",
    "idle_cost": ",.2f",
    "gap": ".2%",
    "gap_to_bound": ".2%",
    "gap_to_best": ".2%",
    "seconds": ".1f",
}
FRONT_COLUMNS = {"hypervolume": ",.0f", "front_size": ".0f"}
REPLAY_COLUMNS = {"replay_cost": ",.2f", "replay_tail_cost": ",.2f"}
CHANGES = [f"{name}_change" for name in CHANGED]
NUMBERS, TEXT = "table.csv", "table.md"


def print_sweep(outcome: Outcome) -> None:
    """Print a row for each job, the means for each setting, and each failure with its cause."""
    reports = outcome.reports
    print(f"\n{_as_text(_by_job(outcome))}\n")
    if by_setting := _by_setting(outcome):
        print(f"{_as_text(by_setting)}\n")
    for note in _notes(outcome):
        print(note)
    counts = Counter(report.status for report in reports)
    print(", ".join(f"{count} {status}" for status, count in counts.items()), flush=True)
    for number, report in enumerate(reports):
        if report.error:
            cause = textwrap.indent(report.error, "  ")
            print(f"#{number} {_name(report)}: {report.status}\n{cause}", file=sys.stderr)


def write_tables(outcome: Outcome, folder: Path) -> str:
    """Write the printed tables as Markdown and the jobs' numbers as CSV. Returns a `description`."""
    keys = [*_columns(outcome), *CHANGED[1:], *(CHANGES if outcome.compares else [])]
    rows = []
    for report, values, changes in zip(outcome.reports, outcome.values, outcome.job_changes(), strict=True):
        numbers = (report.result or {}) | changes
        reference = (report.result or {}).get("reference") or {}
        rows.append([_name(report), report.status, *map(numbers.get, keys), reference.get("status"), *values])
    write_numbers(folder / NUMBERS, ["job", "status", *keys, "reference_status", *outcome.varied], rows)
    *others, last = filter(None, (_by_job(outcome), _by_setting(outcome)))
    write_atomically(
        folder / TEXT, "\n".join([*map(as_markdown, others), as_markdown(last, _notes(outcome))])
    )
    return description(_as_text(last), _notes(outcome))


def description(table: str, notes: Iterable[str]) -> str:
    """For a parent run. It is a block of code, since MLflow shows a Markdown table with no gaps."""
    return textwrap.indent("\n".join([table, "", *notes]).rstrip(), "    ")


def gap_notes(results: Iterable[Result]) -> list[str]:
    """What a table's marks mean, and why some of its gaps are missing."""
    results = list(results)
    reasons = Counter(result["gap_note"] for result in results if result.get("gap_note"))
    missing = [f"no gap in {count} of {len(results)} runs: {reason}" for reason, count in reasons.items()]
    return [UNPROVEN_NOTE] * any(map(unproven, results)) + missing


def _as_text(lines: Lines) -> str:
    numbers = {"#", "runs", *COLUMNS, *FRONT_COLUMNS, *REPLAY_COLUMNS, *CHANGES}
    return table_text(lines, "".join(">" if heading in numbers else "<" for heading in lines[0]))


def _by_job(outcome: Outcome) -> Lines:
    names = list(map(_name, outcome.reports))
    # Files of one name in several folders differ only in their jobs' names.
    by_key = outcome.varied and len(set(map(tuple, outcome.values))) == len(names)
    keys, values = (outcome.varied, outcome.values) if by_key else (["job"], [[name] for name in names])
    rows = [["#", *keys, "status", *_columns(outcome)]]
    for number, (report, own) in enumerate(zip(outcome.reports, values, strict=True)):
        rows.append(
            [str(number), *own, report.status, *_means(outcome, [report.result] if report.result else [])]
        )
    finished, blank = _finished(outcome), [""] * (len(keys) + 1)
    counts = (str(sum(result.get(key) is not None for result in finished)) for key in _columns(outcome))
    return [*rows, [*blank, "mean", *_means(outcome, finished)], [*blank, "runs in the mean", *counts]]


def _by_setting(outcome: Outcome) -> Lines:
    """The means for each setting; nothing if they would only repeat the jobs' rows."""
    changes = CHANGES if outcome.compares else []
    if not outcome.keys or (len(outcome.results) == len(outcome.reports) and not changes):
        return []
    rows = [[*outcome.keys, "runs", *_columns(outcome), *changes]]
    for setting, cases in outcome.results.items():
        shares = (shown(outcome.changes(setting).get(key), ".2%") for key in changes)
        rows.append([*map(value_of, setting), str(len(cases)), *_means(outcome, cases.values()), *shares])
    return rows


def _columns(outcome: Outcome) -> dict[str, str]:
    is_replayed = any(result.get("replay_cost") is not None for result in _finished(outcome))
    return COLUMNS | (FRONT_COLUMNS if outcome.has_fronts else {}) | (REPLAY_COLUMNS if is_replayed else {})


def _means(outcome: Outcome, results: Collection[Result]) -> list[str]:
    return [shown_gap(key, mean(results, key), results, form) for key, form in _columns(outcome).items()]


def _notes(outcome: Outcome) -> list[str]:
    measure = "highest mean hypervolume" if outcome.has_fronts else "lowest mean cost"
    best = [f"{measure}: {outcome.best}"] if outcome.best else []
    return [*gap_notes(_finished(outcome)), *record_notes(_finished(outcome)), *best]


def _finished(outcome: Outcome) -> list[Result]:
    return [report.result for report in outcome.reports if report.result]


def _name(report: JobReport) -> str:
    return report.job.name or label(report.job.overrides)
