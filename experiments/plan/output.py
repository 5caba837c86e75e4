"""What the planner is handed: the workbook, the report, and a summary on the screen."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import dairy
from dairy import Plan, Shortage
from dairy.io.labels import amount_text, day_text
from dairy.scenarios.changes import Change, changes
from experiments.console.summary import aligned, print_summary
from experiments.report import write_report
from experiments.runs.folder import REPORT
from experiments.runs.solution import Solution

WORKBOOK = "plan.xlsx"
_CHANGES_SHOWN = 12
_WIDEST_CELL = 48


def hand_over(folder: Path, solution: Solution, frozen_days: int, earlier: Plan | None) -> None:
    instance, plan = solution.instance, solution.plan
    assert plan
    changed = changes(earlier, plan) if earlier else None
    shortages = dairy.explain_shortages(instance, plan, frozen_days)
    bound = solution.reference.bound if solution.reference else None
    dairy.write_plan_workbook(
        instance, plan, folder / WORKBOOK, bound=bound, shortages=shortages, changes=changed
    )
    write_report(folder / REPORT, solution, shortages=shortages, changes=changed)
    if changed is not None:
        _print_changes(instance, changed)
    _print_shortages(shortages)
    # How the two solvers compare is a researcher's question.
    print_summary(solution.result | {"gap": None, "saving_gap": None}, folder)
    print(f"Open {folder / REPORT} in a browser, and {folder / WORKBOOK} for the floor and the drivers.")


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


def _clipped(text: str) -> str:
    return text if len(text) <= _WIDEST_CELL else f"{text[: _WIDEST_CELL - 3]}..."


def _print_shortages(shortages: Sequence[Shortage]) -> None:
    units: dict[str, float] = defaultdict(float)
    for shortage in shortages:
        units[shortage.cause] += shortage.quantity
    rows = [
        (f"  {cause}", amount_text(units[cause])) for cause in sorted(units, key=lambda cause: -units[cause])
    ]
    print(f"\nUnits short, by cause:\n{aligned(rows, '<>')}" if rows else "\nEvery order is met in full.")
