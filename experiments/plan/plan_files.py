"""Stored plans: reading one with its days matched to the data, and never losing one that was edited."""

import datetime
import filecmp
import hashlib
import itertools
import logging
from dataclasses import replace
from pathlib import Path

from dairy import InputError, Instance, Plan
from dairy.io.files import read_bytes, read_json, write_atomically, write_json
from dairy.io.labels import day_text
from dairy.io.plan_format import plan_from_dict, plan_to_dict
from dairy.loading import WORKBOOK_SUFFIXES
from dairy.scenarios.alignment import between, days_gone_by, shifted
from dairy.tables.parsing.notices import Notice, NoticeKind
from dairy.tables.plans.reading import LoadedPlan, load_plan_workbook

WORKBOOK = "plan.xlsx"
_WORKBOOK_CHECKSUM = ".plan.xlsx.sha256"

_log = logging.getLogger(__name__)


def write_dated_plan(path: Path, instance: Instance, plan: Plan) -> None:
    """A `plan/1` file with the further keys `days` and, if the data has one, `start_date`."""
    dates = {"start_date": instance.start_date.isoformat()} if instance.start_date else {}
    document = plan_to_dict(plan)
    write_json(path, {"format": document["format"], **dates, "days": instance.days} | document)


def read_dated_plan(path: Path, instance: Instance) -> LoadedPlan:
    """A workbook or a `plan.json`. If it has dates, its days are numbered as the instance's."""
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        return load_plan_workbook(path, instance)
    document = read_json(path)
    try:
        plan, count = plan_from_dict(document), document.get("days")
    except InputError as error:
        raise error.within(path) from None
    loaded = LoadedPlan(plan, days=range(1, count + 1) if type(count) is int else None)
    if not (instance.start_date and (text := document.get("start_date"))):
        return loaded
    try:
        start = datetime.date.fromisoformat(text)
    except (TypeError, ValueError):
        raise InputError(
            f"{path}: start_date: expected a date such as 2024-03-31, found {text!r:.60}"
        ) from None
    return replace(_moved(loaded, (start - instance.start_date).days), dated=True)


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
    return LoadedPlan(plan, loaded.dated, days, (*named, *notices))


def _moved(loaded: LoadedPlan, by: int) -> LoadedPlan:
    days = loaded.days and range(loaded.days.start + by, loaded.days.stop + by)
    return replace(loaded, plan=shifted(loaded.plan, by), days=days)


def keep_copy(path: Path) -> Path:
    """Copy a file to `earlier_NAME` beside it, or to a numbered name if another file has that one."""
    content = read_bytes(path)
    names = (path.with_stem(f"earlier_{path.stem}" + f"_{n}" * (n > 1)) for n in itertools.count(1))
    copy = next(name for name in names if not name.exists() or filecmp.cmp(name, path, shallow=False))
    write_atomically(copy, content)
    return copy


def clear_workbook(folder: Path) -> None:
    """Make way for a new workbook. A copy is kept of one that is not byte for byte as it was written."""
    path, record = folder / WORKBOOK, folder / _WORKBOOK_CHECKSUM
    if path.exists() and not (record.is_file() and record.read_bytes() == _checksum(path)):
        _log.warning("%s may have been edited, so it is kept as %s", path, keep_copy(path))
    path.unlink(missing_ok=True)


def note_workbook(folder: Path) -> None:
    """Remember the workbook as it was just written."""
    write_atomically(folder / _WORKBOOK_CHECKSUM, _checksum(folder / WORKBOOK))


def _checksum(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest().encode()
