"""What the planner is handed: the workbook, the report, and a summary on the screen."""

import shlex
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import dairy
from dairy import Notice, Shortage
from dairy.io.labels import amount_text, day_text
from dairy.replanning.change_costs import NEXT_DAYS
from dairy.replanning.changes import Change
from dairy.replanning.pins import PREFIX
from experiments.console import invocation
from experiments.console.summary import print_summary
from experiments.console.tables import table_text
from experiments.plan.folder import WORKBOOK, PlanFolder
from experiments.plan.planning import Result
from experiments.report import write_report
from experiments.report.attention import nothing_short_text
from experiments.report.naming import Names
from experiments.report.trade_offs import trade_offs
from experiments.runs.folder import FRONT, REPORT, front_plan

_CHANGES_SHOWN = 12
_WIDEST_CELL = 48
# How the two solvers compare is a researcher's question.
_NOT_SHOWN = dict.fromkeys(("gap", "saving_gap", "gap_to_best", "gap_note", "hypervolume"))


def hand_over(folder: PlanFolder, result: Result) -> None:
    """Write the workbook and the report beside the saved plan, and publish them all."""
    solution, loaded = result.solution, result.problem.loaded
    parts: dict[str, Any] = {
        "shortages": result.shortages,
        "changes": result.changes,
        "notices": result.notices,
        "tallies": loaded.tallies,
        "labels": loaded.labels,
        "annotations": result.problem.annotations(result.plan),
    }
    bound = solution.reference.bound if solution.reference else None
    dairy.write_plan_workbook(solution.instance, result.plan, folder.draft / WORKBOOK, bound=bound, **parts)
    write_report(folder.draft / REPORT, solution, **parts)
    folder.publish()


def print_result(result: Result, folder: Path) -> None:
    """Say what has changed, what is short, what it costs and where the files are."""
    if result.changes is not None:
        names = Names(result.solution.instance, result.problem.loaded.labels)
        _print_changes(result.solution.instance, result.changes, names)
        _print_threshold(
            result.solution.result["details"], is_default=result.problem.request.change_cost is None
        )
    _print_shortages(result.shortages, result.notices)
    numbers = result.solution.result
    own = {
        name: value for name, value in (numbers["expressions"] or {}).items() if not name.startswith(PREFIX)
    }
    print_summary(numbers | _NOT_SHOWN | {"expressions": own}, folder)
    _print_trade_offs(result, folder)
    print(
        f"Open {folder / REPORT} in a browser. Print the sheets drivers, floor and base of "
        f"{folder / WORKBOOK}."
    )


def _print_trade_offs(result: Result, folder: Path) -> None:
    if front := result.solution.front:
        for each in trade_offs(result.solution.instance, front):
            print("\n  ".join([f"\nCost against {each.name}:", *each.sentences]))
        source, example = (
            shlex.quote(result.problem.request.input),
            folder / front_plan(len(front.plans) // 10),
        )
        print(
            f"\nThe files are of the cheapest plan. For another one of {folder / FRONT}, run for example\n"
            f"  {invocation.command('plan')} workbook {source} {shlex.quote(str(example))}\n"
        )


def _print_changes(instance: dairy.Instance, changes: Sequence[Change], names: Names) -> None:
    print(f"\nChanges from the earlier plan: {len(changes):,}")
    rows = [
        (f"  {day_text(instance, change.day)}", change.subject, change.before, "->", change.after)
        for change in map(names.in_change, changes[:_CHANGES_SHOWN])
    ]
    if rows:
        print(table_text(([_clipped(cell) for cell in row] for row in rows), "<<<<<"))
    if len(changes) > _CHANGES_SHOWN:
        print(f"  and {len(changes) - _CHANGES_SHOWN:,} more, in the sheet changes of {WORKBOOK}")


def _print_threshold(details: Mapping[str, Any], *, is_default: bool) -> None:
    if "change_cost" in details:
        forgone = details["cost_of_stability"]
        price = f" Leaving out those that save less costs {forgone:,.2f}." if forgone >= 0.005 else ""
        soon = f", and up to {NEXT_DAYS[0]:g} times that on the next days" * is_default
        print(f"A change must save {amount_text(details['change_cost'])}{soon} (--change-cost).{price}")


def _clipped(text: str) -> str:
    return text if len(text) <= _WIDEST_CELL else f"{text[: _WIDEST_CELL - 3]}..."


def _print_shortages(shortages: Sequence[Shortage], notices: Sequence[Notice]) -> None:
    units: dict[str, float] = defaultdict(float)
    for shortage in shortages:
        units[shortage.cause] += shortage.quantity
    rows = [
        (f"  {cause}", amount_text(units[cause])) for cause in sorted(units, key=lambda cause: -units[cause])
    ]
    print(
        f"\nUnits short, by cause:\n{table_text(rows, '<>')}" if rows else f"\n{nothing_short_text(notices)}"
    )
