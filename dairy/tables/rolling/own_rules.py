"""The edits of the tables `expressions` and `constraints`: days shift, and limits lose what the past used."""

import datetime
from collections.abc import Sequence
from typing import Any

from dairy.evaluation.outcome import Outcome
from dairy.evaluation.quantities import Tally
from dairy.instance import Instance
from dairy.io.labels import amount_text
from dairy.tables.parsing.grid import Problems
from dairy.tables.parsing.notices import NoticeKind
from dairy.tables.parsing.schema import Row
from dairy.tables.rolling.carrying import Carried
from dairy.tables.rolling.editing import Edit

_LIMITS = {"min", "max"}


def shift_terms(edit: Edit, carried: Carried) -> None:
    """A term loses its past days. One that has no other counts for nothing, and stays for its name's sake."""

    def moved(day: Any) -> Any:
        if isinstance(day, datetime.date):
            return day if not carried.start_date or day >= carried.start_date else None
        if type(day) is int:
            return day - carried.shift if day > carried.shift else None
        return day

    for row in (row for row in edit.table.rows if "days" in row.values):
        days = [day for day in map(moved, row.values["days"]) if day is not None]
        if not days:
            edit.put(row.number, edit.column("days"), None)
            edit.put(row.number, edit.column("weight"), 0)
        elif days != list(row.values["days"]):
            edit.put(row.number, edit.column("days"), "; ".join(map(str, days)))


def reduce_limits(
    edit: Edit, groups: Sequence[Sequence[Row]], instance: Instance, carried: Carried, problems: Problems
) -> None:
    """`groups` has the rows of each constraint. Those of past days must be marked as dropped already."""
    tally = Tally(Outcome(instance, carried.past))
    for constraint, group in zip(instance.constraints, groups, strict=True):
        rows = [row for row in group if row.number not in edit.dropped_rows]
        if not any(_LIMITS & row.values.keys() for row in rows):
            edit.dropped_rows.update(row.number for row in rows)
            continue
        if len(rows) < len(group) and all("day" in row.values for row in rows):
            # A row that is gone may have said this for them all.
            for row in rows:
                edit.put(row.number, edit.column("over"), constraint.over)
                if constraint.excess_cost is not None:
                    edit.put(row.number, edit.column("excess_cost"), constraint.excess_cost)
        if constraint.over == "day":
            continue
        name, shift = constraint.expression, carried.shift
        used = float(tally.by_day(name)[:shift].sum())
        is_over = all(term.day and max(term.day) <= shift for term in instance.expression(name).terms)
        for row, key in [(each, key) for each in rows for key in sorted(_LIMITS & each.values.keys())]:
            left = 0.0 if is_over and key == "min" else float(f"{max(row.values[key] - used, 0):.12g}")
            if left != row.values[key]:
                edit.put(row.number, edit.column(key), left)
                text = (
                    f"the past days used {amount_text(used)} of {name}, so this is now {amount_text(left)}. "
                    "Change it if the new days bring more"
                )
                problems.notice(edit.table.cell(row, key), text, NoticeKind.DOUBT)
