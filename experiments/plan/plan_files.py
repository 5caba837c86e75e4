"""Stored plans: writing one with its dates, and reading one with its days matched to the data."""

import datetime
import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

from dairy import InputError, Instance, Plan
from dairy.io.files import read_json, write_json
from dairy.io.labels import day_text
from dairy.io.plan_format import plan_from_dict, plan_to_dict
from dairy.loading import WORKBOOK_SUFFIXES
from dairy.replanning.alignment import between, days_gone_by, shifted
from dairy.replanning.past import Annotations, Now, read_now
from dairy.replanning.times import Times
from dairy.tables.parsing.notices import Notice, NoticeKind
from dairy.tables.plans.reading import LoadedPlan, load_plan_workbook

_log = logging.getLogger(__name__)


def write_dated_plan(path: Path, instance: Instance, plan: Plan, notes: Annotations) -> None:
    """A `plan/1` file with the further keys `days`, `start_date`, `now` and `times`, where they apply."""
    document = plan_to_dict(plan)
    further: dict[str, Any] = {
        "start_date": instance.start_date and instance.start_date.isoformat(),
        "days": instance.days,
    }
    further["now"] = notes.now.day and notes.now.stamp(instance)
    times = [
        *(
            {"day": day, "line": line, "product": name, "minute": at}
            for (day, line, name), at in notes.times.lots.items()
        ),
        *(
            {"day": day, "vehicle": name, "trip": trip, "minute": at}
            for (day, name, trip), at in notes.times.trips.items()
        ),
    ]
    further = {key: value for key, value in further.items() if value}
    write_json(
        path, {"format": document["format"]} | further | document | ({"times": times} if times else {})
    )


def read_dated_plan(path: Path, instance: Instance) -> LoadedPlan:
    """A workbook or a `plan.json`. If it has dates, its days are numbered as the instance's."""
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        return load_plan_workbook(path, instance)
    document = read_json(path)
    try:
        plan, count, start = plan_from_dict(document), document.get("days"), _start_date(document)
        notes = Annotations(_now(document, replace(instance, start_date=start)), _times(document))
    except InputError as error:
        raise error.within(path) from None
    loaded = LoadedPlan(plan, days=range(1, count + 1) if type(count) is int else None, annotations=notes)
    if not (instance.start_date and start):
        return loaded
    return replace(_moved(loaded, (start - instance.start_date).days), dated=True)


def _start_date(document: dict[str, Any]) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text) if (text := document.get("start_date")) else None
    except (TypeError, ValueError):
        raise InputError(f"start_date: expected a date such as 2024-03-31, found {text!r:.60}") from None


def _now(document: dict[str, Any], instance: Instance) -> Now:
    try:
        return read_now(str(document["now"]), instance) if document.get("now") else Now()
    except ValueError as error:
        raise InputError(f"now: {error}") from None


def _times(document: dict[str, Any]) -> Times:
    lots, trips = {}, {}
    try:
        for row in document.get("times") or ():
            if "line" in row:
                lots[int(row["day"]), str(row["line"]), str(row["product"])] = float(row["minute"])
            else:
                trips[int(row["day"]), str(row["vehicle"]), int(row["trip"])] = float(row["minute"])
    except (KeyError, TypeError, ValueError, OverflowError):
        raise InputError(
            "times: expected rows with a day, a minute, and a line and product or a vehicle and trip"
        ) from None
    return Times(lots, trips)


def read_earlier_plan(path: Path, instance: Instance) -> LoadedPlan:
    """The part of a stored plan that falls on the instance's days, which are then its `days`."""
    loaded, notices = read_dated_plan(path, instance), []
    if not loaded.dated:
        gone = days_gone_by(instance, loaded.plan)
        loaded = _moved(loaded, -gone)
        if gone or instance.start_date:
            why = ", because its deliveries then fit the orders best" if gone else ""
            text = f"has no dates, so its day {gone + 1} is taken as the data's {day_text(instance, 1)}{why}"
            notices.append(Notice(str(path), text))
    plan = between(loaded.plan, 1, instance.days)
    made_for = loaded.days or range(1, instance.days + 1)
    days = range(max(made_for.start, 1), min(made_for.stop, instance.days + 1))
    if not days or (loaded.plan.lots + loaded.plan.routes and not plan.lots + plan.routes):
        notices.append(Notice(str(path), "has nothing on the days of this plan", NoticeKind.DOUBT))
    for notice in notices:
        _log.warning("%s", notice)
    named = (replace(notice, place=f"{path}, {notice.place}") for notice in loaded.notices)
    notes = loaded.annotations
    pins, made = (
        tuple(replace(row, place=f"{path}, {row.place}") for row in rows) for rows in (notes.pins, notes.made)
    )
    return LoadedPlan(plan, loaded.dated, days, (*named, *notices), replace(notes, pins=pins, made=made))


def _moved(loaded: LoadedPlan, by: int) -> LoadedPlan:
    days = loaded.days and range(loaded.days.start + by, loaded.days.stop + by)
    return replace(
        loaded, plan=shifted(loaded.plan, by), days=days, annotations=loaded.annotations.shifted(by)
    )
