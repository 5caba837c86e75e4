"""Days, minutes and amounts as a planner reads them."""

import datetime

from dairy.instance import Instance
from dairy.io.limits import YEARS

DEFAULT_SHIFT_START = 6 * 60.0
_SPREADSHEET_DATES = range(*(datetime.date(year, 1, 1).toordinal() for year in (YEARS.start, YEARS.stop)))


def date_of(instance: Instance, day: int) -> datetime.date | int:
    """The date of a day if the instance has dates, and otherwise its number."""
    ordinal = instance.start_date.toordinal() + day - 1 if instance.start_date else 0
    return datetime.date.fromordinal(ordinal) if ordinal in _SPREADSHEET_DATES else day


def day_text(instance: Instance, day: int) -> str:
    date = date_of(instance, day)
    return f"Day {day}" if isinstance(date, int) else f"Day {day}, {date:%a %Y-%m-%d}"


def clock_minutes(instance: Instance, minute: float) -> float:
    """A minute of the working day, counted from midnight instead."""
    return minute + (DEFAULT_SHIFT_START if instance.shift_start is None else instance.shift_start)


def clock_text(minutes: float, *, seconds: bool = False) -> str:
    """Minutes after midnight as `06:30`. The hours run past 24, so that the night shift stays in its day."""
    whole, rest = divmod(round(minutes * 60), 60) if seconds else (round(minutes), 0)
    return f"{whole // 60:02}:{whole % 60:02}" + (f":{rest:02}" if rest else "")


def amount_text(value: float) -> str:
    """A quantity such as `1,250` or `12.5`, to two decimals unless it is smaller."""
    return (
        f"{value:.2g}" if 1e-4 < abs(value) < 0.1 else f"{round(value, 2) + 0:,.2f}".rstrip("0").rstrip(".")
    )
