"""From a request to the problem that is solved: the data, the earlier plan, the past and the pins."""

import datetime
import logging
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import dairy
from dairy import InfeasibleError, InputError, Instance, LoadedInput, Notice, NoticeKind, Plan
from dairy.io.labels import date_of, day_text
from dairy.replanning.actuals import Remark, merged
from dairy.replanning.entries import Entry
from dairy.replanning.freezing import Freeze, split
from dairy.replanning.past import Annotations, Now, read_now, settle
from dairy.replanning.pins import clashes, open_pins, with_pins
from dairy.tables.plans.reading import LoadedPlan
from experiments.plan.plan_files import read_earlier_plan
from experiments.plan.request import Request
from experiments.plan.uncertain import forecast_of

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Problem:
    """All that a request's files say.

    Attributes:
        request: What was asked for.
        loaded: The input as it was read.
        earlier: The `--start` plan, on the input's days.
        frozen: The past, and the problem that remains. Its instances have the pins as constraints.
        pins: The pins that still bind.
        notices: What there is to tell of the files. Each has been logged as a warning too.
        forecast: What the orders of `frozen.rest` may be, unless they are known.
    """

    request: Request
    loaded: LoadedInput
    earlier: LoadedPlan | None
    frozen: Freeze
    pins: tuple[Entry, ...]
    notices: tuple[Notice, ...]
    forecast: dairy.Forecast | None = None

    @property
    def instance(self) -> Instance:
        return self.frozen.instance

    def annotations(self, plan: Plan) -> Annotations:
        """What the files of a whole plan say besides its rows. Pins that were marked stay marked."""
        marked = self.earlier.annotations.pins if self.earlier else ()
        return Annotations(self.frozen.past.now, self.frozen.times(plan), marked)


def pose(request: Request) -> Problem:
    """Read the files, and settle what has happened.

    Raises:
        InputError: If a file or an option is bad.
        InfeasibleError: If the data alone shows that there is no plan.
    """
    _require_compatible(request)
    loaded = dairy.load_input(request.input, rounding=request.rounding)
    instance = dairy.with_distances(loaded.instance, _objectives(request, loaded.instance))
    earlier = read_earlier_plan(request.start, instance) if request.start else None
    notes = earlier.annotations if earlier else Annotations()
    actuals = merged(loaded.actuals, notes.made)
    now, remarks = _now(request, instance, actuals, notes.now.within(instance))
    if now.under_way and (request.bound or request.bound_time_limit):
        raise InputError(
            "--bound cannot prove anything of a day that is under way; use it with --freeze-through"
        )
    if now.day and request.trade_off and (request.bound or request.bound_time_limit):
        raise InputError("--bound cannot prove anything of a trade-off once days have passed or are frozen")
    past = settle(instance, earlier.plan if earlier else Plan("", 0.0), now, actuals, notes.times)
    pins = open_pins((*loaded.pins, *notes.pins), past)
    if broken := clashes(instance, pins, certain=True):
        raise InfeasibleError("\n  ".join(["these pins cannot hold:", *broken]))
    frozen = split(replace(past, instance=with_pins(past.instance, pins)))
    if not now.day:
        dairy.require_feasible(frozen.instance)
    remarks += [*past.remarks, *(Remark("the data", text, True) for text in dairy.diagnose(past.instance))]
    forecast, doubts = forecast_of(request, loaded, frozen)
    remarks += doubts
    notices = (*loaded.notices, *(earlier.notices if earlier else ()), *noted(remarks))
    return Problem(request, loaded, earlier, frozen, tuple(pins), notices, forecast)


def noted(remarks: Iterable[Remark]) -> list[Notice]:
    """The remarks as notices. Each is logged as a warning."""
    notices = [
        Notice(*each[:2], NoticeKind.DOUBT if each.is_doubt else NoticeKind.READ_AS) for each in remarks
    ]
    for notice in notices:
        _log.warning("%s", notice.text if notice.place in ("the data", "the plan") else notice)
    return notices


def _objectives(request: Request, instance: Instance) -> tuple[str, ...]:
    try:
        return dairy.require_objectives(instance, ["cost", *request.trade_off])
    except InputError as error:
        raise InputError(*(each.replace("objectives", "--trade-off", 1) for each in error.problems)) from None


def _require_compatible(request: Request) -> None:
    if request.trade_off and request.whole_units:
        raise InputError(
            "--trade-off gives many plans; choose one, and round it with `workbook --whole-units`"
        )
    if request.trade_off and request.change_cost:
        raise InputError("--trade-off does not charge for changes; leave out --change-cost")
    if request.trade_off and (request.forecast_error is not None or request.scenarios):
        raise InputError("--trade-off is for known orders; leave out --forecast-error and --scenarios")
    if request.freeze_through and not request.start:
        raise InputError("--freeze-through needs --start, the plan whose days it keeps")
    if request.change_cost is not None and not request.start:
        raise InputError("--change-cost needs --start, the plan from which changes are counted")


def _now(request: Request, instance: Instance, actuals: list[Entry], before: Now) -> tuple[Now, list[Remark]]:
    """The later of `--now` and the end of the frozen days. `before` is that of the earlier plan."""
    moments, remarks = [], []
    if request.freeze_through:
        moments.append(
            Now(day_number("--freeze-through", request.freeze_through, instance, range(1, instance.days + 1)))
        )
    if request.now:
        try:
            now = read_now(request.now, instance)
        except ValueError as error:
            raise InputError(f"--now: {error}") from None
        if now.day > instance.days:
            last = day_text(instance, instance.days)
            raise InputError(
                f"--now: {request.now} is after the last day, {last}; `roll` writes the next input"
            )
        moments.append(now.within(instance))
    if not moments and actuals:
        moments.append(Now(max(row.day for row in actuals)).within(instance))
        text = (
            f"all up to {moments[0].text(instance)} is taken to have happened. If that day is not over, give "
            "--now"
        )
        remarks.append(Remark("the actuals", text, True))
    now = max(moments, default=Now())
    if now < before:
        text = (
            f"was a record up to {before.text(instance)}, and some of that is planned again. To keep it, "
            "give --now"
        )
        remarks.append(Remark(str(request.start), text, True))
    return now, remarks


def day_number(option: str, text: str, instance: Instance, days: range) -> int:
    """The day that an option gives by its number or its date. `days` are those to suggest."""
    with suppress(ValueError):
        if instance.start_date and "-" in text:
            return (datetime.date.fromisoformat(text) - instance.start_date).days + 1
        return int(text)
    dates = f", or a date such as {date_of(instance, days[0])}" if instance.start_date else ""
    raise InputError(f"{option}: expected a day from {days[0]} to {days[-1]}{dates}, found {text!r}")
