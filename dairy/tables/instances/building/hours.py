"""Windows, shifts, days off and hired trucks, restated as the plain figures that fill an instance."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dairy.instance import Unit
from dairy.io.labels import clock_text
from dairy.tables.instances.building.arrays import Axes
from dairy.tables.instances.sheets import spec_of
from dairy.tables.parsing.grid import Problems
from dairy.tables.parsing.notices import listing, settings_rows
from dairy.tables.parsing.rows import REFUSED
from dairy.tables.parsing.schema import Row, Table

_MIDNIGHT = 24 * 60.0
_NOON = 12 * 60.0
_FREE_TEXT = ("window", "shift", "note", "phone", "instructions")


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
        is_hired &= (
            not general or "max_load" not in general.values or any(x.values.get("max_load") for x in dated)
        )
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
        _run_past_midnight(general, dated, hours)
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


def _run_past_midnight(general: Row, dated: list[Row], hours: _Hours) -> None:
    """`22:00-06:00` ends on the next morning. `9-5` is not taken so, since it more likely ends at 17:00."""

    def wraps(times: dict[str, Any]) -> bool:
        first, last = times.get(hours.first, 0), times.get(hours.last, math.inf)
        return _NOON <= first < _MIDNIGHT and last < first

    usual = {name: general.values[name] for name in (hours.first, hours.last) if name in general.values}
    for row in (*dated, general):
        own = {name: row.values[name] for name in (hours.first, hours.last) if name in row.values}
        if own and (wraps(times := usual | own) or wraps(usual)):
            row.values |= times | {hours.last: times[hours.last] + _MIDNIGHT * wraps(times)}


def align_with_shifts(document: dict[str, Any], axes: Axes) -> None:
    """Count a center's times from the midnight that its trucks count from.

    For trucks that work 22:00-30:00, the window 02:00-05:00 is 26:00-29:00. For trucks that work
    03:00-12:00, the window 22:00-30:00 is 00:00-06:00. A time that some truck can reach as it is stays.
    """
    centers, vehicles, shape = document["centers"], document["vehicles"], ["days", "centers"]
    is_late = [
        ((x > _MIDNIGHT) & (x < np.inf)).any() for x in (vehicles["end_minute"], centers["closes_minute"])
    ]
    if not any(is_late) or not axes.source.settings.get("night_windows", True):
        return
    start, end, trips = (
        axes.full(["days", "vehicles"], vehicles[x]) for x in ("start_minute", "end_minute", "max_trips")
    )
    serves = axes.full(["vehicles", "centers"], vehicles["serves"]) > 0
    first, last, night = axes.full(shape, np.inf), axes.full(shape, 0), axes.full(shape, 0)
    for vehicle, reach in enumerate(serves):
        works = (trips[:, [vehicle]] > 0) & reach
        np.minimum(first, start[:, [vehicle]], out=first, where=works)
        np.maximum(last, end[:, [vehicle]], out=last, where=works)
        np.maximum(night, end[:, [vehicle]], out=night, where=works & (end[:, [vehicle]] < np.inf))
    opens, closes, picked = (axes.full(shape, centers[f"{x}_minute"]) for x in ("opens", "closes", "picked"))
    later = (closes <= first) & (opens + _MIDNIGHT < night)
    earlier = (opens >= last) & (closes - _MIDNIGHT > first) & (opens < _MIDNIGHT) & (closes < np.inf)
    picked_later = (picked > 0) & (picked < first) & (picked + _MIDNIGHT < night)
    if (moved := (later | earlier | picked_later).any(axis=0)).any():
        shift = _MIDNIGHT * later - _MIDNIGHT * earlier
        centers["opens_minute"], centers["closes_minute"] = (opens + shift).clip(0), closes + shift
        centers["picked_minute"] = picked + _MIDNIGHT * picked_later
        names = listing([centers["name"][at] for at in np.flatnonzero(moved)])
        axes.problems.notice(
            axes.source.tables["centers"].place,
            f"the times of {names} are moved by 24 hours, "
            f"into the trucks' shifts; to keep them, {settings_rows('night_windows', 'no')}",
        )


def _lift_constants(table: Table, row: Row, general: Row, problems: Problems, *, has_own_row: bool) -> None:
    """A row for one day may repeat what holds on all days, as a copied row does."""
    for name in list(row.values):
        column = table.sheet.headings[name]
        if column.axis or name in _FREE_TEXT or ((spec := spec_of(column)) and "days" in spec.axes):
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
        problems.notice(f"{table.place}, row {general.number}", text)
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
                    f"write {clock_text(most + _NOON)} for the afternoon, "
                    f"or {clock_text(most + _MIDNIGHT)} for after midnight",
                )
            elif least > most:
                problems.refuse(table.cell(row, column.name), f"{least:g} is above {upper}, {most:g}")
