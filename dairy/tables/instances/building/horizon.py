"""The days of the plan, and the rows that fall on them."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dairy.io.labels import amount_text
from dairy.io.limits import MAX_COUNT
from dairy.tables.instances.building.arrays import Axes
from dairy.tables.instances.reading import Tables, days_in, is_cancelled
from dairy.tables.instances.reading.contents import Day
from dairy.tables.language.dates import Weekday
from dairy.tables.parsing.grid import Problems, fold
from dairy.tables.parsing.notices import NoticeKind, listing, rows_of
from dairy.tables.parsing.schema import Row, Table

_WEEK = 7
_STILL_OPEN = {
    "open",
    "confirmed",
    "released",
    "new",
    "active",
    "approved",
    "open order",
    "sales order",
    "offen",
}


def drop_void_orders(source: Tables, problems: Problems) -> None:
    """Leave out the orders that are cancelled, or that may be sums."""
    if not (table := source.tables.get("orders")):
        return
    cancelled = [row for row in table.rows if is_cancelled(row.values)]
    unknown = [row for row in table.rows if row.unknown and not is_cancelled(row.values)]
    if cancelled:
        _report_left_out(table, cancelled, "cancelled", problems)
    for row in unknown[:10]:
        cause = f"{row.unknown!r:.60} is none of the centers or products (add it there, unless it is a sum)"
        _report_left_out(table, [other for other in unknown if other.unknown == row.unknown], cause, problems)
    if cancelled or unknown:
        table.rows = [row for row in table.rows if not row.unknown and not is_cancelled(row.values)]
    statuses = Counter(str(row.values["status"]) for row in table.rows if "status" in row.values)
    if unusual := [
        f"{name!r:.40} ({count})" for name, count in statuses.items() if fold(name) not in _STILL_OPEN
    ]:
        text = f"orders with the status {listing(unusual)} are planned; only cancelled ones are left out"
        problems.notice(table.place, text, NoticeKind.DOUBT)


def _report_left_out(table: Table, rows: Sequence[Row], cause: str, problems: Problems) -> None:
    cells = [row.values.get("quantity") for row in rows]
    amounts = [item for cell in cells for item in (cell if isinstance(cell, list) else [cell])]
    if total := sum(abs(amount) for amount in amounts if isinstance(amount, float)):
        place = rows_of(table.place, [row.number for row in rows])
        problems.notice(
            place, f"{cause}; {amount_text(total)} ordered and left out", NoticeKind.ORDER_LEFT_OUT
        )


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
    numbers = {day: _numbers(axes, day) for day in set(days_in(table))}
    if all(found and not isinstance(day, Weekday) for day, found in numbers.items()):
        return
    if table.across == "day":
        _keep_columns(axes, table, numbers)
        return
    weekly, kept, outside = [], [], []
    for row in table.rows:
        day = row.values.get("day")
        if day is None or (numbers[day] and not isinstance(day, Weekday)):
            kept.append(row)
        elif cause := _fault(axes, day):
            axes.problems.refuse(table.cell(row, "day"), cause)
        elif isinstance(day, Weekday):
            weekly += [replace(row, values=row.values | {"day": number}) for number in numbers[day]]
        else:
            outside.append(row)
    table.rows = weekly + kept  # A date overrides its weekday.
    if table.sheet.name == "orders":
        past = [row for row in outside if axes.day_number(row.values["day"]) < 1]
        later = [row for row in outside if axes.day_number(row.values["day"]) > 1]
        _report_left_out(table, past, f"before the first day, {axes.day_label(1)}", axes.problems)
        _report_left_out(table, later, f"after the last day, {axes.day_label(axes.days)}", axes.problems)
    elif outside:
        place = rows_of(table.place, [row.number for row in outside])
        axes.problems.notice(place, f"outside the plan, {_span(axes)}, and not used", NoticeKind.NOT_READ)


def _keep_columns(axes: Axes, table: Table, numbers: dict[Day, list[int]]) -> None:
    for label in table.labels:
        if not numbers[label] and (cause := _fault(axes, label)):
            axes.problems.refuse(f"{table.place}, column {label}", cause)
            axes.problems.raise_any()
    spread = str(table.sheet.spreads)
    outside = [
        (label, total)
        for at, label in enumerate(table.labels)
        if not numbers[label] and (total := sum(abs(row.values[spread][at] or 0) for row in table.rows))
    ]
    if outside:
        axes.problems.notice(
            f"{table.place}, column{'s' * (len(outside) > 1)} {listing([label for label, _ in outside])}",
            f"outside the plan, {_span(axes)}; {amount_text(sum(total for _, total in outside))} ordered "
            f"and left out",
            NoticeKind.ORDER_LEFT_OUT,
        )
    kept = [(at, number) for at, label in enumerate(table.labels) for number in numbers[label]]
    table.labels = [number for _, number in kept]
    table.label_positions = [table.label_positions[at] for at, _ in kept]
    table.rows = [
        replace(row, values=row.values | {spread: [row.values[spread][at] for at, _ in kept]})
        for row in table.rows
    ]


def _span(axes: Axes) -> str:
    return f"{axes.day_label(1)} to {axes.day_label(axes.days)}"


def _numbers(axes: Axes, day: Day) -> list[int]:
    """The days of the plan that a cell stands for."""
    if not isinstance(day, int) and not axes.start_date:
        return []
    if isinstance(day, Weekday):
        return list(
            range(
                (day.value - (axes.start_date or datetime.date.min).weekday()) % _WEEK + 1,
                axes.days + 1,
                _WEEK,
            )
        )
    return [number] if 1 <= (number := axes.day_number(day)) <= axes.days else []


def _fault(axes: Axes, day: Day) -> str:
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
