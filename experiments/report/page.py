"""The report's content, put into its template."""

import base64
import gzip
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
import numpy as np

import dairy
from dairy import Shortage
from dairy.evaluation.costs import price
from dairy.evaluation.outcome import Outcome
from dairy.io.files import FilePath, write_atomically
from dairy.io.labels import amount_text, clock_text, day_text
from dairy.scenarios.changes import Change
from dairy.tables.parsing.notices import Notice, NoticeKind
from dairy.tables.plans.trips import has_clock, trips_of
from experiments.report import attention, day_figures, figures, maps

if TYPE_CHECKING:
    from experiments.runs.solution import Solution

_MOST_ROWS = 300


def write_report(
    path: FilePath,
    solution: "Solution",
    *,
    shortages: Sequence[Shortage] | None = None,
    changes: Sequence[Change] | None = None,
    notices: Sequence[Notice] = (),
) -> None:
    """Write the page of a solution.

    Args:
        path: The `.html` file.
        solution: A solution that has a plan.
        shortages: The plan's shortages with their reasons; by default they are worked out.
        changes: The differences from an earlier plan, if there is one.
        notices: What the reader said of the input. The warnings of `dairy.diagnose` are added.

    Raises:
        ValueError: The solution has no plan.
    """
    instance, plan = solution.instance, solution.plan
    if plan is None:
        raise ValueError("a report needs a solution with a plan")
    outcome = Outcome(instance, plan)
    shortages = dairy.explain_shortages(instance, plan) if shortages is None else shortages
    notices = attention.by_urgency([*notices, *attention.data_warnings(instance)])
    urgent = NoticeKind.ORDER_LEFT_OUT, NoticeKind.DOUBT
    history = solution.search.history if solution.search else ()
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "amount": amount_text,
        "clock": clock_text,
        "day": lambda day: day_text(instance, day),
    }
    page = templates.get_template("report.html.jinja").render(
        instance=instance,
        result=solution.result,
        warnings=[notice for notice in notices if notice.kind in urgent],
        readings=[notice for notice in notices if notice.kind not in urgent],
        orders_left_out=attention.leaves_out_orders(notices),
        nothing_short=attention.nothing_short_text(notices),
        causes=attention.by_cause(shortages),
        below_safety=_below_safety(outcome),
        timed=has_clock(outcome),
        crowded=maps.is_crowded(instance),
        most_names=maps.MOST_NAMES,
        changes=changes,
        most_rows=_MOST_ROWS,
        costs=figures.costs(price(outcome)),
        fill_rates=figures.fill_rates(outcome),
        stock=figures.stock(outcome),
        convergence=figures.convergence(history, solution.reference.history if solution.reference else ()),
        family_colors=[(name, figures.color(at)) for at, name in enumerate(instance.families.name)],
        days=_days(outcome),
        plotly=_packed_plotly(),
    )
    write_atomically(path, page)


def _below_safety(outcome: Outcome) -> list[tuple[int, str, float, float]]:
    """The day, product, target and stock of each evening that misses a safety stock."""
    products = outcome.instance.products
    return [
        (day + 1, products.name[at], products.safety_stock[day, at], outcome.kept[day, at])
        for day, at in np.argwhere(outcome.below_safety >= 0.005).tolist()
    ]


def _days(outcome: Outcome) -> list[dict[str, Any]]:
    instance, all_trips, timed = outcome.instance, trips_of(outcome), has_clock(outcome)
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
                "gantt": slots and day_figures.gantt(instance, slots, last_minute),
                "timeline": timed and duties and day_figures.timeline(instance, duties, span),
                "map": trips and maps.route_map(outcome, trips, points),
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
    from plotly.offline import get_plotlyjs

    return base64.b64encode(gzip.compress(get_plotlyjs().encode(), compresslevel=4, mtime=0)).decode()
