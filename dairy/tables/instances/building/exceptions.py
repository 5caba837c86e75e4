"""Windows, shifts, days off and hired trucks, restated as the plain figures that fill an instance."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

from dairy.instance import Unit
from dairy.io.labels import clock_text
from dairy.tables.instances.sheets import spec_of
from dairy.tables.parsing.grid import Problems
from dairy.tables.parsing.notices import NoticeKind
from dairy.tables.parsing.rows import REFUSED
from dairy.tables.parsing.schema import Row, Table

_MIDNIGHT = 24 * 60.0


class _Hours(NamedTuple):
    """The columns that say when a center or vehicle is at work."""

    period: str
    first: str
    last: str
    turns: str
    capacity: str


_HOURS = {
    "centers": _Hours("window", "opens", "closes", "max_visits", "storage_capacity"),
    "vehicles": _Hours("shift", "start", "end", "max_trips", "max_load"),
}


def restate_hours(table: Table, problems: Problems) -> None:
    """Give each center or vehicle one general row, and leave in its others only what may differ by day."""
    hours, key = _HOURS[table.sheet.name], str(table.sheet.declares)
    rows_of: dict[str, list[Row]] = defaultdict(list)
    for row in table.rows:
        rows_of[row.values[key]].append(replace(row, values=dict(row.values)))
    table.rows = []
    for name, rows in rows_of.items():
        dated = [row for row in rows if "day" in row.values]
        general = next((row for row in rows if "day" not in row.values), None)
        is_hired = key == "vehicle" and bool(dated) and not (general and general.values.get("max_load"))
        general = general or Row({key: name}, dated[0].number)
        if is_hired:
            general.values.pop("max_load", None)
        is_closed = general.values.get(hours.period) == ()
        usual_turns = general.values.get(hours.turns, 1)
        _split_period(table, general, hours, problems)
        for row in dated:
            if row.values.get(hours.capacity) == 0:
                row.values[hours.turns] = row.values.pop(hours.capacity)
            elif is_hired or (is_closed and row.values.get(hours.period)):
                row.values.setdefault(hours.turns, usual_turns)
            _split_period(table, row, hours, problems)
            _lift_constants(table, row, general, problems, has_own_row=general in rows and not is_hired)
        if is_hired:
            general.values[hours.turns] = 0
            _check_hired(table, general, problems)
        table.rows += [general, *dated]


def _split_period(table: Table, row: Row, hours: _Hours, problems: Problems) -> None:
    period = row.values.get(hours.period, REFUSED)
    if period == ():
        row.values[hours.turns] = 0
    elif period is not REFUSED:
        if row.values.keys() & {hours.first, hours.last}:
            problems.refuse(
                table.cell(row, hours.period), f"give this, or {hours.first} and {hours.last}, not both"
            )
        row.values |= {hours.first: period[0], hours.last: period[1] or _MIDNIGHT}


def _lift_constants(table: Table, row: Row, general: Row, problems: Problems, *, has_own_row: bool) -> None:
    """A row for one day may repeat what holds on all days, as a copied row does."""
    for name in list(row.values):
        column = table.sheet.headings[name]
        if (
            column.axis
            or name in ("window", "shift", "note")
            or ((spec := spec_of(column)) and "days" in spec.axes)
        ):
            continue
        value: Any = row.values.pop(name)
        usual = general.values.get(name) if has_own_row else general.values.setdefault(name, value)
        if value != (usual or 0) and value is not REFUSED and usual is not REFUSED:
            other = ", or list it as another vehicle with rows for its days only" * (
                table.sheet.name == "vehicles"
            )
            problems.refuse(table.cell(row, name), f"cannot differ by day; leave it empty{other}")


def _check_hired(table: Table, general: Row, problems: Problems) -> None:
    if "max_load" in general.values:
        text = f"{general.values['vehicle']!r} has no row for every day, so it runs only on the days listed"
        problems.notice(f"{table.place}, row {general.number}", text, NoticeKind.READ_AS)
    else:
        problems.refuse(table.cell(general, "max_load"), "is empty or 0; expected the most that it carries")


def check_ranges(table: Table, problems: Problems) -> None:
    """Refuse a least figure above its most, and a window that closes before it opens."""
    by_target = {column.target: column.name for column in table.sheet.columns}
    key = str(table.sheet.declares)
    general = (
        {row.values.get(key): row.values for row in table.rows if "day" not in row.values}
        if table.sheet.declares
        else {}
    )
    for column in table.sheet.columns:
        if not (spec := spec_of(column)) or not spec.at_most:
            continue
        upper = by_target[f"{table.sheet.name}.{spec.at_most}"]
        for row in (row for row in table.rows if row.values.keys() & {column.name, upper}):
            # Only the clock is taken over from the general row: the days of a batch are checked as a whole.
            values = general.get(row.values[key], {}) | row.values if spec.unit is Unit.CLOCK else row.values
            least, most = values.get(column.name, 0), values.get(upper, math.inf)
            if least > most and spec.unit is Unit.CLOCK:
                period = _HOURS[table.sheet.name].period
                problems.refuse(
                    table.cell(
                        row, next(name for name in (period, upper, column.name) if name in row.values)
                    ),
                    f"the {period} ends at {clock_text(most)}, before it begins at {clock_text(least)}; "
                    f"for a time after midnight, write {clock_text(most + _MIDNIGHT)}",
                )
            elif least > most:
                problems.refuse(table.cell(row, column.name), f"{least:g} is above {upper}, {most:g}")
