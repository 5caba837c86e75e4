"""The report's content, put into its template."""

import base64
import gzip
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2

import dairy
from dairy import Shortage
from dairy.evaluation.outcome import Outcome
from dairy.io.files import FilePath, write_atomically
from dairy.io.labels import amount_text, day_text
from dairy.scenarios.changes import Change
from experiments.report import day_figures, figures

if TYPE_CHECKING:
    from experiments.runs.solution import Solution

_MOST_ROWS = 300


def write_report(
    path: FilePath,
    solution: "Solution",
    *,
    shortages: Sequence[Shortage] | None = None,
    changes: Sequence[Change] | None = None,
) -> None:
    """Write the page of a solution that has a plan. `changes` are those from an earlier plan, if any."""
    instance, plan = solution.instance, solution.plan
    if plan is None:
        raise ValueError("a report needs a solution with a plan")
    outcome = Outcome(instance, plan)
    shortages = dairy.explain_shortages(instance, plan) if shortages is None else shortages
    history = solution.search.history if solution.search else ()
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"amount": amount_text, "day": lambda day: day_text(instance, day)}
    page = templates.get_template("report.html.jinja").render(
        instance=instance,
        result=solution.result,
        warnings=dairy.diagnose(instance),
        causes=_by_cause(shortages),
        changes=changes,
        most_rows=_MOST_ROWS,
        costs=figures.costs(dairy.check(instance, plan).costs),
        fill_rates=figures.fill_rates(outcome),
        stock=figures.stock(outcome),
        convergence=figures.convergence(history, solution.reference.history if solution.reference else ()),
        family_colors=[(name, figures.color(at)) for at, name in enumerate(instance.families.name)],
        days=_days(outcome),
        plotly=_packed_plotly(),
    )
    write_atomically(path, page)


def _by_cause(shortages: Sequence[Shortage]) -> list[list[Shortage]]:
    """The costliest cause first, and within it the costliest shortage."""
    groups = defaultdict(list)
    for shortage in sorted(shortages, key=lambda shortage: -shortage.cost):
        groups[shortage.cause].append(shortage)
    return sorted(groups.values(), key=lambda group: -sum(shortage.cost for shortage in group))


def _days(outcome: Outcome) -> list[dict[str, Any]]:
    instance = outcome.instance
    points = day_figures.places(instance)
    last_minute = 1.02 * max((slot.end for slot in outcome.slots), default=0) + 1
    days = []
    for day in range(1, instance.days + 1):
        slots = [slot for slot in outcome.slots if slot.lot.day == day]
        routes = [route for route in outcome.plan.routes if route.day == day]
        days.append(
            {
                "number": day,
                "made": outcome.produced[day - 1].sum(),
                "delivered": outcome.delivered[day - 1].sum(),
                "short": outcome.unmet[day - 1].sum(),
                "overtime": outcome.overtime_minutes[day - 1],
                "gantt": slots and day_figures.gantt(instance, slots, last_minute),
                "map": routes and day_figures.route_map(outcome, routes, points),
                "routes": [
                    (route, figures.color(instance.position["vehicles"][route.vehicle])) for route in routes
                ],
            }
        )
    return days


@cache
def _packed_plotly() -> str:
    """Plotly's script at less than half its size, since every run of a sweep keeps a copy."""
    from plotly.offline import get_plotlyjs

    return base64.b64encode(gzip.compress(get_plotlyjs().encode(), compresslevel=4, mtime=0)).decode()
