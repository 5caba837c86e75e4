"""What has happened by a given moment. It is a fact: no rule judges it, and no new plan changes it."""

import datetime
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dairy.errors import InfeasibleError, InputError
from dairy.evaluation.checker import Violation, known_part
from dairy.evaluation.duty import routes_by_vehicle
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.timetable import Slot
from dairy.instance import TOLERANCE, Instance
from dairy.instance.fields import frozen
from dairy.io.labels import amount_text, clock_minutes, clock_text, date_of, day_text
from dairy.plan import Plan, Route
from dairy.replanning import actuals as facts
from dairy.replanning.actuals import Remark
from dairy.replanning.alignment import between
from dairy.replanning.entries import Entry
from dairy.replanning.times import TimedOutcome, Times, begin_of, times_of

IS_A_FACT = "It stands as it is, since the past is a fact"

_DAY = 24 * 60
_MOMENT = re.compile(
    r"(?:(?P<date>\d{4}-\d\d-\d\d)|(?P<number>\d{1,4}))"
    r"(?:[Tt ](?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::[0-5]\d)?)?"
)


class Now(NamedTuple):
    """A moment: a day counted from 1, and the minutes since its midnight. By default that day is over."""

    day: int = 0
    minute: float = math.inf

    @property
    def under_way(self) -> bool:
        """Whether a part of the day is still to come."""
        return self.minute < math.inf

    @property
    def days_over(self) -> int:
        return self.day - self.under_way

    def text(self, instance: Instance) -> str:
        """Such as `Day 2, Tue 2027-01-12, 11:00`."""
        day = day_text(instance, self.day)
        return f"{day}, {clock_text(self.minute)}" if self.under_way else f"the end of {day}"

    def stamp(self, instance: Instance) -> str:
        """As `read_now` reads it."""
        return f"{date_of(instance, self.day)}T{clock_text(min(self.minute, _DAY))}"

    def within(self, instance: Instance) -> "Now":
        """Before the horizon nothing has happened, and after it everything."""
        return Now() if self.day < 1 else min(self, Now(instance.days))


def read_now(text: str, instance: Instance) -> Now:
    """A moment such as `2027-01-12T11:00`, or `2T11:00` by the day's number. A day alone is its midnight.

    Raises:
        ValueError: With what was expected.
    """
    found = _MOMENT.fullmatch(text.strip())
    with suppress(ValueError):
        if found and (instance.start_date or not found["date"]):
            minute = 60 * int(found["hour"] or 0) + int(found["minute"] or 0)
            if found["date"] and instance.start_date:
                day = (datetime.date.fromisoformat(found["date"]) - instance.start_date).days + 1
            else:
                day = int(found["number"])
            if minute <= _DAY:
                return Now(day, minute) if minute % _DAY else Now(day - (minute == 0))
    dates = "" if instance.start_date else " (the data has no start_date)"
    raise ValueError(f"expected a local time such as {date_of(instance, 1)}T11:00{dates}, found {text!r:.60}")


@dataclass(frozen=True)
class Annotations:
    """What a stored plan says besides its rows.

    Attributes:
        now: The moment up to which it is a record of what happened.
        times: Its times, where they are not the model's.
        pins: The lots and stops that are marked as pinned.
        made: What the floor has entered under Made.
    """

    now: Now = field(default_factory=Now)
    times: Times = field(default_factory=Times)
    pins: tuple[Entry, ...] = ()
    made: tuple[Entry, ...] = ()

    def shifted(self, days: int) -> "Annotations":
        """With `days` added to each day's number."""
        now = self.now._replace(day=self.now.day + days) if self.now.day else self.now
        pins, made = (
            tuple(replace(row, day=row.day + days) for row in rows) for rows in (self.pins, self.made)
        )
        return Annotations(now, self.times.shifted(days), pins, made)


@dataclass(frozen=True)
class Past:
    """The lots, trips and shipments that stand.

    Attributes:
        instance: The data, with the orders that were delivered and the stock that was counted.
        now: The moment up to which things have happened.
        plan: What has happened or has started. Its cost is not set.
        times: When each of its lots and trips began.
        busy_until: For each line that is still running a lot, its end in minutes from the start of the shift.
        remarks: What had to be mended or is doubtful.
    """

    instance: Instance
    now: Now
    plan: Plan
    times: Times = field(default_factory=Times)
    busy_until: dict[str, float] = field(default_factory=dict)
    remarks: tuple[Remark, ...] = ()


def settle(
    instance: Instance, plan: Plan, now: Now, actuals: Sequence[Entry] = (), times: Times | None = None
) -> Past:
    """Work out what has happened.

    Args:
        instance: The data as they are now.
        plan: The plan that was being followed, with the instance's day numbers.
        now: Its earlier days stand whole, and so do the lots and trips that began before this moment.
        actuals: What was really made, delivered or counted. It replaces the plan's figures.
        times: The plan's times, where they are not the model's.

    Raises:
        InputError: If `now` is outside the horizon, or an actual is incomplete or lies after `now`.
        InfeasibleError: If the past names a line, truck, center or product that the data lacks.
    """
    if not 0 <= now.day <= instance.days:
        raise InputError(f"cannot freeze through day {now.day}: the days run from 1 to {instance.days}")
    _require_past(instance, actuals, now)
    if not now.day:
        return Past(instance, now, Plan(instance.name, 0.0))
    made, deliveries = facts.totals(actuals, "line"), facts.totals(actuals, "center")
    planned = TimedOutcome(instance, _known(instance, between(plan, 1, now.day)), times or Times())
    slots = list(_started_slots(planned, now, made)) if now.under_way else []
    plan = _started(planned, now, slots, deliveries) if now.under_way else planned.plan
    plan = facts.with_deliveries_made(instance, facts.with_lots_made(plan, made), deliveries)
    running = [slot for slot in slots if (now.day, slot.lot.line, slot.lot.product) not in made]
    remarks = list(_overruns(instance, running, now))
    counts = sorted((row for row in actuals if not (row.line or row.center)), key=lambda row: row.day)
    for day, rows in groupby(counts, lambda row: row.day):
        # A count changes what later trucks can take, so only the days up to it are settled first.
        so_far, cuts = facts.within_stock(instance, between(plan, 1, day), deliveries)
        instance, so_far, booked = facts.with_counts(instance, so_far, list(rows))
        plan, remarks = joined(so_far, between(plan, day + 1, now.day)), remarks + cuts + booked
    plan, cuts = facts.within_stock(instance, plan, deliveries)
    instance, restored = _with_delivered_orders(instance, plan, now)
    begun = Times(planned.times.lots, times_of(planned).trips if now.under_way else planned.times.trips)
    return Past(
        instance,
        now,
        replace(plan, instance=instance.name),
        times_of(TimedOutcome(instance, plan, begun)),
        {slot.lot.line: slot.end for slot in running},
        (*remarks, *cuts, *restored),
    )


def is_of_day(violation: Violation, last: int) -> bool:
    """Whether a rule is broken on one of the days up to `last`."""
    found = re.match(r"day (\d+)", violation.message)
    return bool(found and int(found[1]) <= last)


def joined(first: Plan, later: Plan) -> Plan:
    """The rows of one plan, followed by those of another."""
    rows = first.lots + later.lots, first.routes + later.routes, first.shipments + later.shipments
    return Plan(first.instance, 0.0, *rows)


def _require_past(instance: Instance, actuals: Sequence[Entry], now: Now) -> None:
    facts.require_complete(actuals)
    problems = []
    for row in actuals:
        if row.day > now.day:
            problems.append(f"{row.place}: is of {day_text(instance, row.day)}, after {now.text(instance)}")
        elif row.day > now.days_over and not (row.line or row.center):
            problems.append(f"{row.place}: a count is of the evening; date this morning's count yesterday")
    if problems:
        raise InputError(*problems)


def _known(instance: Instance, plan: Plan) -> Plan:
    if unknown := known_part(instance, plan)[1]:
        lines = ["the frozen days no longer fit the data:", *map(str, unknown)]
        remedy = "Keep what those days use in the tables. A line or truck that is gone can have days off."
        raise InfeasibleError("\n  ".join(lines) + f"\n{remedy}")
    return plan


def _started_slots(planned: Outcome, now: Now, made: dict[tuple[int, str, str], float]) -> Iterator[Slot]:
    """Each line's lots, up to the last that has begun, was reported, or has gone out on a truck."""
    instance, minute = planned.instance, now.minute - clock_minutes(planned.instance, 0)
    trips = zip(_trips_of_day(planned, now.day), _departures(planned, now.day), strict=True)
    on_the_road = {
        name for trip, left in trips if left < now.minute for stop in trip.stops for name in stop.deliveries
    }
    on_the_road &= {row.product for row in planned.plan.shipments if row.made_day == now.day}
    for line, group in groupby(
        (slot for slot in planned.slots if slot.lot.day == now.day), lambda x: x.lot.line
    ):
        slots, deadline = list(group), instance.line_deadline[now.day - 1, instance.position["lines"][line]]
        started = [
            # A line begins nothing once it has closed. After a changeover, its lot stands if it still fits.
            slot.start < min(minute, deadline)
            or (begin_of(slot) < minute and slot.end <= deadline + TOLERANCE)
            or bool(made.get((now.day, line, slot.lot.product)))
            or slot.lot.product in on_the_road
            for slot in slots
        ]
        yield from slots[: max((at + 1 for at, has in enumerate(started) if has), default=0)]


def _trips_of_day(planned: Outcome, day: int) -> list[Route]:
    by_vehicle = sorted(routes_by_vehicle(planned.instance, planned.plan).items())
    return [route for (index, _), routes in by_vehicle if index == day - 1 for route in routes]


def _departures(planned: Outcome, day: int) -> list[float]:
    """In the order of `_trips_of_day`."""
    return [trip.departure for duty in planned.duties if duty.day == day for trip in duty.trips]


def _started(
    planned: Outcome, now: Now, slots: Sequence[Slot], reported: dict[facts.Delivery, float]
) -> Plan:
    """The days that are over, with these lots and the trips that have left or whose goods have arrived."""
    trips = list(zip(_trips_of_day(planned, now.day), _departures(planned, now.day), strict=True))
    served = {center for (day, center, _), quantity in reported.items() if day == now.day and quantity}
    served -= {stop.center for trip, left in trips if left < now.minute for stop in trip.stops}
    last_left = {
        trip.vehicle: at
        for at, (trip, left) in enumerate(trips)
        if left < now.minute or any(stop.center in served for stop in trip.stops)
    }
    routes = tuple(trip for at, (trip, _) in enumerate(trips) if at <= last_left.get(trip.vehicle, -1))
    loaded = {product for route in routes for stop in route.stops for product in stop.deliveries}
    shipments = tuple(row for row in planned.plan.shipments if row.day == now.day and row.product in loaded)
    today = Plan("", 0.0, tuple(slot.lot for slot in slots), routes, shipments)
    return joined(between(planned.plan, 1, now.days_over), today)


def _overruns(instance: Instance, running: Sequence[Slot], now: Now) -> Iterator[Remark]:
    for slot in running:
        deadline = instance.line_deadline.item(now.day - 1, instance.position["lines"][slot.lot.line])
        if slot.end > deadline + TOLERANCE:
            ends, closes = (clock_text(clock_minutes(instance, minute)) for minute in (slot.end, deadline))
            text = (
                f"the lot of {amount_text(slot.lot.quantity)} {slot.lot.product} on {slot.lot.line} has "
                "started "
                f"and counts in full, but it runs until {ends} and the line stops at {closes}. Give what was "
                "really made in actuals, or under Made on the floor's sheet"
            )
            yield Remark(day_text(instance, now.day), text, True)


def _with_delivered_orders(instance: Instance, plan: Plan, now: Now) -> tuple[Instance, list[Remark]]:
    """An export of open orders lacks those that were delivered, so they are put back."""
    stock, remarks = Outcome(instance, plan).center_stock, []
    surplus, demand = stock.surplus * (stock.surplus > TOLERANCE), instance.centers.demand
    if count := np.count_nonzero(surplus):
        day, center, product = np.argwhere(surplus)[0].tolist()
        text = (
            f"{count:,} deliver{'ies have' if count > 1 else 'y has'} no order of that size in the data, "
            "such "
            f"as {instance.products.name[product]} to {instance.centers.name[center]} on "
            f"{day_text(instance, day + 1)}. The {amount_text(surplus.sum())} units stand, and count as "
            "ordered"
        )
        remarks.append(Remark("the past", text))
        instance = replace(instance, centers=replace(instance.centers, demand=frozen(demand + surplus)))
    early = Outcome(instance, plan).center_stock.held[now.day - 1] - instance.opening_stock_left[now.day - 1]
    if (count or not demand[: now.day].any()) and early.max() > TOLERANCE:
        center = early.sum(axis=1).argmax()
        text = (
            f"{amount_text(early.sum())} delivered units, most of them at {instance.centers.name[center]}, "
            "count as early deliveries for open orders. If they were for orders that the data no longer has, "
            "export the delivered orders too"
        )
        remarks.append(Remark("the past", text, True))
    return instance, remarks
