"""What a plan leaves for the days after a given one."""

import datetime
from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass
from typing import Any

import numpy as np

from dairy.errors import InfeasibleError, InputError
from dairy.evaluation.center_stock import center_stock
from dairy.evaluation.checker import check
from dairy.evaluation.stock import delivered, stock_by_age
from dairy.instance import Floats, Instance, OpeningStock, array_fields
from dairy.io.instance_format import with_fields, without_rules
from dairy.io.limits import MAX_COUNT
from dairy.plan import Plan
from dairy.replanning.entries import Entry
from dairy.replanning.past import IS_A_FACT, Now, is_of_day, settle
from dairy.replanning.remaining import remaining_rules
from dairy.tables.parsing.grid import Problems
from dairy.tables.parsing.notices import NoticeKind

_DECIMALS = 6  # Below that, a stock is a solver's noise.


@dataclass(frozen=True, eq=False)
class Carried:
    """The state on the eve of the next input's first day.

    Attributes:
        shift: The number of days that are past.
        start_date: The date of the next day 1, if the input has dates.
        plant: The goods in the cold store, with their days numbered as in the next input.
        centers: `[centers, products]`: what the centers hold.
        past: What happened until then, with the days of the old input.
    """

    shift: int
    start_date: datetime.date | None
    plant: tuple[OpeningStock, ...]
    centers: Floats
    past: Plan


def carry(
    instance: Instance,
    plan: Plan,
    start: datetime.date | int | None,
    actuals: Sequence[Entry] = (),
    problems: Problems | None = None,
) -> Carried:
    """Follow the plan and the actuals up to the eve of `start`. After its last day, goods only age."""
    shift = _first_day(instance, start) - 1
    last, problems = min(shift, instance.days), problems or Problems()
    try:
        past = settle(instance, plan, Now(last), [row for row in actuals if 1 <= row.day <= last])
    except InfeasibleError as error:
        raise InputError(f"the plan does not fit this input, so its stock is unknown: {error}") from None
    instance, plan = past.instance, past.plan
    for place, text, is_doubt in past.remarks:
        problems.notice(place, text, NoticeKind.DOUBT if is_doubt else NoticeKind.READ_AS)
    for each in check(without_rules(instance), plan).violations:
        if is_of_day(each, last):
            problems.notice("the past", f"{each.message}. {IS_A_FACT}")
    oldest = dict(zip(instance.products.name, instance.max_age.tolist(), strict=True))
    plant = tuple(
        OpeningStock(row.product, row.made_day - shift, kept)
        for row in stock_by_age(instance, plan)
        if row.day == last and shift - row.made_day < oldest[row.product]
        if (kept := round(row.kept, _DECIMALS)) > 0
    )
    held = center_stock(instance, delivered(instance, plan)).held[last - 1]
    date = instance.start_date and instance.start_date + datetime.timedelta(shift)
    return Carried(shift, date, plant, held.round(_DECIMALS).clip(0), plan)


def _first_day(instance: Instance, start: datetime.date | int | None) -> int:
    if isinstance(start, datetime.date):
        if not instance.start_date:
            raise InputError(f"{start}: the input has no dates; give the day's number")
        day = start.toordinal() - instance.start_date.toordinal() + 1
    else:
        day = instance.days + 1 if start is None else start
    if not 2 <= day <= instance.days + MAX_COUNT["days"]:
        first = instance.start_date or "day 1"
        raise InputError(f"{start}: expected a day after {first}, and at most a year after the plan's end")
    return day


def require_carried(instance: Instance, carried: Carried, rolled: Instance) -> None:
    """Refuse a next input that does not read back with the stock and the orders that are left."""
    days = max(min(instance.days - carried.shift, rolled.days), 0)
    orders = instance.centers.demand[carried.shift :]
    lots = [sorted(map(astuple, stock)) for stock in (carried.plant, rolled.opening_stock)]
    pairs: dict[str, tuple[Any, Any]] = {
        "orders": (orders[:days], rolled.centers.demand[:days]),
        "last orders": (orders[days:].sum(), 0),
        "stock at the centers": (carried.centers, rolled.centers.opening_stock),
        "stock at the plant": ([lot[1:] for lot in lots[0]], [lot[1:] for lot in lots[1]]),
    }
    for what, (left, read) in pairs.items():
        if np.shape(left) != np.shape(read) or not np.allclose(left, read):
            raise InputError(
                f"the {what} would not read back from these tables once the past days are gone; "
                "convert the input to our own layout, and roll that"
            )


def model_day(day: int, days: int) -> int:
    """The day of a plan of `days` that a later day takes after: the same weekday, or else the last day."""
    same_weekday = day - 7 * -((days - day) // 7)
    return same_weekday if same_weekday >= 1 else days


def rolled_instance(instance: Instance, carried: Carried) -> Instance:
    """The days that remain. If none does, as many days as before, like them and without orders."""
    remaining = np.arange(carried.shift, instance.days)
    later = range(carried.shift + 1, carried.shift + instance.days + 1)
    days = remaining if remaining.size else np.array([model_day(day, instance.days) - 1 for day in later])
    changes = {
        f"{group}.{key}": instance.array(f"{group}.{key}")[days]
        for group, key, spec in array_fields()
        if spec.axes[0] == "days"
    }
    if not remaining.size:
        # A target for the last evening stays there.
        changes |= {"centers.demand": np.zeros(()), "products.safety_stock": instance.products.safety_stock}
    return with_fields(
        instance,
        changes
        | remaining_rules(instance, carried.past, carried.shift, days.tolist()).fields
        | {
            "days": len(days),
            "start_date": carried.start_date and carried.start_date.isoformat(),
            "opening_stock": [asdict(row) for row in carried.plant],
            "centers.opening_stock": carried.centers,
        },
    )
