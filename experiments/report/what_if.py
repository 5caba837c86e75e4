"""`what-if.html`: the cost, the service and the changed lots and routes of several inputs, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from dairy.evaluation.outcome import Outcome
from dairy.replanning.changes import Change
from dairy.replanning.entries import Labels
from dairy.support.atomic import FilePath, write_atomically
from experiments.report.headline import headline
from experiments.report.naming import Names, template
from experiments.runs.solution import Solution


@dataclass(frozen=True)
class Column:
    """One input of the page.

    Attributes:
        name: The input's name.
        verdict: In a few words, how it compares with the base.
        solution: Its plan, if it has one.
        change: Its cost less the base's.
        noise: The size up to which a change means nothing.
        changes: The differences from the base's plan.
        labels: Its customers' names.
        folder: The folder beside the page that has its report.
        failure: Why it has no plan.
    """

    name: str
    verdict: str
    solution: Solution | None = None
    change: float | None = None
    noise: float | None = None
    changes: Sequence[Change] = ()
    labels: Labels = field(default_factory=Labels)
    folder: str = ""
    failure: str = ""


def write_what_if(path: FilePath, columns: Sequence[Column]) -> None:
    """Write the page. The first column is the base, and has a plan."""
    base, shown = columns[0].solution, [_content(column) for column in columns]
    assert base
    costs = [each["figures"].costs.as_dict() for each in shown if each["figures"]]
    components = [name for name in costs[0] if any(each[name] for each in costs)]
    page = template("what-if.html.jinja", base.instance)
    write_atomically(path, page.render(instance=base.instance, columns=shown, components=components))


def _content(column: Column) -> dict[str, Any]:
    if not (column.solution and column.solution.plan):
        return vars(column) | {"figures": None}
    instance = column.solution.instance
    names = Names(instance, column.labels)
    return vars(column) | {
        "figures": headline(Outcome(instance, column.solution.plan)),
        "lots": [names.in_change(each) for each in column.changes if each.subject.startswith("Lot of")],
        "routes": [names.in_change(each) for each in column.changes if each.subject.startswith("Route of")],
    }
