"""The report's content, put into its template."""

import base64
import gzip
import importlib.util
import math
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import dairy
from dairy import Notice, NoticeKind, Shortage, Tally
from dairy.evaluation.outcome import Outcome
from dairy.replanning.changes import Change
from dairy.replanning.entries import Labels
from dairy.replanning.past import Annotations
from dairy.replanning.pins import PREFIX
from dairy.replanning.times import TimedOutcome
from dairy.support.atomic import FilePath, write_atomically
from dairy.tables.plans.trips import Trip, has_clock, trips_of
from experiments.report import attention, day_figures, figures, loads, maps, trade_offs
from experiments.report.bottlenecks import bottlenecks
from experiments.report.headline import headline
from experiments.report.naming import Names, template

if TYPE_CHECKING:
    from experiments.runs.solution import Solution

_MOST_WARNINGS = 4
_MOST_ROWS = 300


def write_report(
    path: FilePath,
    solution: "Solution",
    *,
    shortages: Sequence[Shortage] | None = None,
    changes: Sequence[Change] | None = None,
    notices: Sequence[Notice] = (),
    tallies: Sequence[Tally] = (),
    labels: Labels | None = None,
    annotations: Annotations | None = None,
) -> None:
    """Write the page of a solution.

    Args:
        path: The `.html` file.
        solution: A solution that has a plan.
        shortages: The plan's shortages with their reasons; by default they are worked out.
        changes: The differences from an earlier plan, if there is one.
        notices: What the reader said of the input. The warnings of `dairy.diagnose` are added.
        tallies: What the reader used and left out of each sheet or file.
        labels: The customers' names of `LoadedInput`.
        annotations: What has already happened, and its true times, for a plan that was made again.

    Raises:
        ValueError: The solution has no plan.
    """
    instance, plan = solution.instance, solution.plan
    if plan is None:
        raise ValueError("a report needs a solution with a plan")
    notes, names = annotations or Annotations(), Names(instance, labels or Labels())
    outcome = TimedOutcome(instance, plan, notes.times)
    shortages = dairy.explain_shortages(instance, plan) if shortages is None else shortages
    trips, figures_of_plan, line_loads = trips_of(outcome), headline(outcome), loads.line_loads(outcome)
    busy = sorted(
        {row.day for rows in (plan.lots, plan.routes) for row in rows if row.day > notes.now.days_over}
    )
    history = solution.search.history if solution.search else ()
    page = template("report.html.jinja", instance).render(
        **_attention(outcome, shortages, notices),
        **_own_rules(outcome),
        instance=instance,
        result=solution.result,
        names=names,
        tallies=tallies,
        now=notes.now,
        figures=figures_of_plan,
        trade_offs=trade_offs.section(solution),
        line_loads=line_loads,
        truck_loads=loads.truck_loads(outcome, trips),
        products=loads.product_rows(outcome, names.products),
        bottlenecks=bottlenecks(outcome, shortages, trips, line_loads, notes.now.days_over + 1),
        changes=changes,
        changes_by_kind=_by_kind(changes or (), names),
        load_unit=labels.load_unit if labels else "",
        days=_days(outcome, trips, names),
        first_day=busy[0] if busy else 1,
        timed=has_clock(outcome),
        crowded=maps.is_crowded(instance),
        most_names=maps.MOST_NAMES,
        most_rows=_MOST_ROWS,
        most_warnings=_MOST_WARNINGS,
        costs=figures.costs(figures_of_plan.costs),
        fill_rates=figures.fill_rates(outcome, names.centers),
        stock=figures.stock(outcome, names.products),
        convergence=figures.convergence(
            history, solution.reference.history if solution.reference else (), figures.measure_of(solution)
        ),
        family_colors=[(name, figures.color(at)) for at, name in enumerate(instance.families.name)],
        plotly=_packed_plotly(),
    )
    write_atomically(path, page)


def _attention(outcome: Outcome, shortages: Sequence[Shortage], notices: Sequence[Notice]) -> dict[str, Any]:
    instance, products = outcome.instance, outcome.instance.products
    notices = attention.by_urgency([*notices, *attention.data_warnings(instance)])
    urgent = NoticeKind.ORDER_LEFT_OUT, NoticeKind.DOUBT
    is_news = [attention.is_news(instance, each.product, each.quantity, each.ordered) for each in shortages]
    return {
        "warnings": [notice for notice in notices if notice.kind in urgent],
        "readings": [notice for notice in notices if notice.kind not in urgent],
        "orders_left_out": attention.leaves_out_orders(notices),
        "nothing_short": attention.nothing_short_text(notices),
        "causes": attention.by_cause([each for each, news in zip(shortages, is_news, strict=True) if news]),
        "slight": [each for each, news in zip(shortages, is_news, strict=True) if not news],
        "below_safety": [
            (day + 1, products.name[at], products.safety_stock[day, at], outcome.kept[day, at])
            for day, at in np.argwhere(outcome.below_safety >= 0.005).tolist()
            if attention.is_news(
                instance, products.name[at], outcome.below_safety[day, at], products.safety_stock[day, at]
            )
        ],
    }


def _by_kind(changes: Sequence[Change], names: Names) -> list[tuple[str, list[Change]]]:
    """Hundreds of changed orders must not hide what the floor and the drivers have to be told."""
    kinds = {"Lines and lots": ("Running order", "Lot"), "Routes": ("Route",), "Deliveries": ("Delivery",)}
    return [
        (title, [names.in_change(change) for change in changes if change.subject.startswith(starts)])
        for title, starts in kinds.items()
    ]


def _own_rules(outcome: Outcome) -> dict[str, Any]:
    """The user's constraints, expressions and pins."""
    instance, verdict = outcome.instance, dairy.check(outcome.instance, outcome.plan)
    pins = [each for each in instance.expressions if each.name.startswith(PREFIX)]
    return {
        "limits": [use for use in verdict.constraints if not use.row.expression.startswith(PREFIX)],
        "totals": [
            (each, verdict.expressions[each.name]) for each in instance.expressions if each not in pins
        ],
        "pins": [each.name.removeprefix(PREFIX) for each in pins if "made" not in each.quantities],
        "infinity": math.inf,
    }


def _days(outcome: Outcome, all_trips: Sequence[Trip], names: Names) -> list[dict[str, Any]]:
    instance, timed = outcome.instance, has_clock(outcome)
    points = maps.places(instance)
    last_minute = 1.02 * max((slot.end for slot in outcome.slots), default=0) + 1
    span = (
        min((duty.departure for duty in outcome.duties), default=0) - 10,
        max((duty.back for duty in outcome.duties), default=0) + 10,
    )
    days = []
    for day in range(1, instance.days + 1):
        slots = [slot for slot in outcome.slots if slot.lot.day == day]
        trips = [trip for trip in all_trips if trip.route.day == day]
        duties = [duty for duty in outcome.duties if duty.day == day]
        days.append(
            {
                "number": day,
                "made": outcome.produced[day - 1].sum(),
                "delivered": outcome.delivered[day - 1].sum(),
                "short": outcome.unmet[day - 1].sum(),
                "overtime": outcome.overtime_minutes[day - 1],
                "trucks": len(duties),
                "km": sum(duty.km for duty in duties),
                "gantt": slots and day_figures.gantt(instance, slots, last_minute, names.products),
                "timeline": timed and duties and day_figures.timeline(instance, duties, span, names.centers),
                "map": trips and maps.route_map(outcome, trips, points, names.centers),
                "trips": [
                    (
                        trip,
                        maps.trip_name(trip),
                        figures.color(instance.position["vehicles"][trip.route.vehicle]),
                    )
                    for trip in trips
                ],
            }
        )
    return days


@cache
def _packed_plotly() -> str:
    """Plotly's script at less than half its size, since every run of a sweep keeps a copy."""
    package = importlib.util.find_spec("plotly")  # Importing it would take longer than all of the report.
    assert package
    assert package.origin
    script = Path(package.origin).with_name("package_data") / "plotly.min.js"
    return base64.b64encode(gzip.compress(script.read_bytes(), compresslevel=4, mtime=0)).decode()
