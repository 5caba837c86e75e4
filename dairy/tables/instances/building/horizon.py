"""The days of the plan, and the rows that fall on them."""

import datetime
from dataclasses import replace
from typing import Any

from dairy.io.limits import MAX_COUNT
from dairy.tables.instances.building.arrays import Axes
from dairy.tables.instances.reading import Tables, days_in
from dairy.tables.instances.reading.contents import Day
from dairy.tables.language.dates import Weekday
from dairy.tables.parsing.grid import Problems
from dairy.tables.parsing.notices import NoticeKind, rows_of
from dairy.tables.parsing.schema import Row, Table

_WEEK = 7


def horizon(source: Tables, problems: Problems) -> Axes:
    """The first day and the number of days, from the settings or else from the calendar and the orders."""
    calendar, orders = (
        [*days_in(source.tables[name])] if name in source.tables else [] for name in ("calendar", "orders")
    )
    days = [day for day in {*calendar, *orders} if not isinstance(day, Weekday)]
    dates = [day for day in days if isinstance(day, datetime.date)]
    start = source.settings.get("start_date")
    if not start and dates and len(dates) == len(days):
        # A calendar that lists every day says when the plan begins, and older orders are past.
        is_listed = all(isinstance(row.values.get("day"), datetime.date) for row in source.rows("calendar"))
        start = min(day for day in dates if day in calendar or not is_listed)
    numbering = Axes(source, start, 0, problems)
    least = _WEEK if any(isinstance(day, Weekday) for day in orders) else 1
    last = min(max([least, *map(numbering.day_number, days)]), MAX_COUNT["days"])
    return Axes(source, start, source.settings.get("days", last), problems)


def keep_days_within(axes: Axes, table: Table) -> None:
    """Drop the rows and columns of other days, and repeat those of a weekday on each such day."""
    numbers = {day: day_numbers(axes, day) for day in set(days_in(table))}
    weekly, kept, outside = [], [], []
    for row in table.rows:
        day = row.values.get("day")
        if day is None or (numbers[day] and not isinstance(day, Weekday)):
            kept.append(row)
        elif cause := day_fault(axes, day):
            axes.problems.refuse(table.cell(row, "day"), cause)
        elif numbers[day]:
            weekly += [replace(row, values=row.values | {"day": number}) for number in numbers[day]]
        else:
            outside.append(row)
    table.rows = weekly + kept  # A date overrides its weekday.
    table.skipped[f"outside the plan, {_span(axes)}"] = [row.number for row in outside]
    if dated := [row.number for row in outside if not isinstance(row.values["day"], Weekday)]:
        text = f"outside the plan, {_span(axes)}, and not used"
        axes.problems.notice(rows_of(table.place, dated), text, NoticeKind.NOT_READ)


def _span(axes: Axes) -> str:
    return f"{axes.day_label(1)} to {axes.day_label(axes.days)}"


def day_numbers(axes: Axes, day: Day) -> list[int]:
    """The days of the plan that a cell stands for."""
    if not isinstance(day, int) and not axes.start_date:
        return []
    if isinstance(day, Weekday):
        first = (day.value - (axes.start_date or datetime.date.min).weekday()) % _WEEK + 1
        return list(range(first, axes.days + 1, _WEEK))
    return [number] if 1 <= (number := axes.day_number(day)) <= axes.days else []


def day_fault(axes: Axes, day: Day) -> str:
    """Why a day that is not in the plan cannot just be left out; empty if it can."""
    if not isinstance(day, int) and not axes.start_date:
        what = "a weekday without a date" if isinstance(day, Weekday) else "a date among day numbers"
        return f"{what}; set `start_date` in the settings"
    if (
        isinstance(day, Weekday)
        or "days" in axes.source.settings
        or axes.day_number(day) <= MAX_COUNT["days"]
    ):
        return ""
    return f"expected a day from {_span(axes)}, found {day}; or set `days` in the settings"


def check_repeats(axes: Axes, table: Table) -> None:
    """Rows with the same keys are added up where the table allows them, and refused elsewhere."""
    first: dict[tuple[Any, ...], Row] = {}
    repeats = []
    names = [key.name for key in table.sheet.keys]
    dated = [at for at, key in enumerate(table.sheet.keys) if key.axis == "days" and axes.start_date]
    for row in table.rows:
        keys = [*map(row.values.get, names)]
        for at in dated:
            keys[at] = axes.day_number(day) if isinstance(day := keys[at], datetime.date) else day
        if first.setdefault(same := tuple(keys), row) is not row and not row.is_void:
            repeats.append((f"{table.place}, row {row.number}", f"repeats row {first[same].number}"))
    if repeats and table.sheet.repeats:
        others = f", as are {len(repeats) - 1} more" if len(repeats) > 1 else ""
        axes.problems.notice(repeats[0][0], f"{repeats[0][1]}; the two are added up{others}")
    for place, cause in () if table.sheet.repeats else repeats:
        axes.problems.refuse(place, f"{cause}; expected each to be listed once")
