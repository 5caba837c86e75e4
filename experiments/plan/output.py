"""What the planner is handed: the workbook, the report, and a summary on the screen."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import dairy
from dairy import Shortage
from dairy.evaluation.outcome import Outcome
from dairy.io.labels import amount_text, day_text
from dairy.scenarios.changes import Change, changes
from dairy.scenarios.closing_stock import closing_stock_warning
from dairy.tables.parsing.notices import Notice, NoticeKind
from dairy.tables.plans.reading import LoadedPlan
from experiments.console.summary import aligned, print_summary
from experiments.plan.plan_files import WORKBOOK, clear_workbook, note_workbook
from experiments.report import write_report
from experiments.report.attention import by_urgency, nothing_short_text
from experiments.runs.folder import REPORT
from experiments.runs.solution import Solution

_CHANGES_SHOWN = 12
_WIDEST_CELL = 48
# How the two solvers compare is a researcher's question.
_NOT_SHOWN = dict.fromkeys(("gap", "saving_gap", "gap_to_best", "gap_note"))

_log = logging.getLogger(__name__)


def hand_over(
    folder: Path, solution: Solution, frozen_days: int, earlier: LoadedPlan | None, notices: Sequence[Notice]
) -> None:
    """Write the workbook and the report, each with all `notices`, and say what is in them."""
    instance, plan = solution.instance, solution.plan
    assert plan
    changed = changes(earlier.plan, plan, earlier.days) if earlier else None
    shortages = dairy.explain_shortages(instance, plan, frozen_days)
    if warning := closing_stock_warning(Outcome(instance, plan)):
        _log.warning("%s", warning)
        notices = [Notice("the plan", warning, NoticeKind.DOUBT), *notices]
    notices = by_urgency(notices)
    bound = solution.reference.bound if solution.reference else None
    clear_workbook(folder)
    dairy.write_plan_workbook(
        instance, plan, folder / WORKBOOK, bound=bound, shortages=shortages, changes=changed, notices=notices
    )
    note_workbook(folder)
    write_report(folder / REPORT, solution, shortages=shortages, changes=changed, notices=notices)
    if changed is not None:
        _print_changes(instance, changed)
        _print_threshold(solution.result["details"])
    _print_shortages(shortages, notices)
    print_summary(solution.result | _NOT_SHOWN, folder)
    print(f"Open {folder / REPORT} in a browser. Print the sheets drivers and floor of {folder / WORKBOOK}.")


def _print_changes(instance: dairy.Instance, changes: Sequence[Change]) -> None:
    print(f"\nChanges from the earlier plan: {len(changes):,}")
    rows = [
        (f"  {day_text(instance, change.day)}", change.subject, change.before, "->", change.after)
        for change in changes[:_CHANGES_SHOWN]
    ]
    if rows:
        print(aligned(([_clipped(cell) for cell in row] for row in rows), "<<<<<"))
    if len(changes) > _CHANGES_SHOWN:
        print(f"  and {len(changes) - _CHANGES_SHOWN:,} more, in the sheet changes of {WORKBOOK}")


def _print_threshold(details: Mapping[str, Any]) -> None:
    if "change_cost" in details:
        forgone = details["cost_of_stability"]
        price = f" Leaving out those that save less costs {forgone:,.2f}." if forgone >= 0.005 else ""
        print(f"A change must save {amount_text(details['change_cost'])} (--change-cost).{price}")


def _clipped(text: str) -> str:
    return text if len(text) <= _WIDEST_CELL else f"{text[: _WIDEST_CELL - 3]}..."


def _print_shortages(shortages: Sequence[Shortage], notices: Sequence[Notice]) -> None:
    units: dict[str, float] = defaultdict(float)
    for shortage in shortages:
        units[shortage.cause] += shortage.quantity
    rows = [
        (f"  {cause}", amount_text(units[cause])) for cause in sorted(units, key=lambda cause: -units[cause])
    ]
    print(f"\nUnits short, by cause:\n{aligned(rows, '<>')}" if rows else f"\n{nothing_short_text(notices)}")
