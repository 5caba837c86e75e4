"""A front in words and charts: what a little more cost buys, and how those plans differ from the cheapest."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from dairy import Front, Instance
from dairy.evaluation.outcome import Outcome
from dairy.instance import Floats
from experiments.report.figures import BLUE, GREY, Figure, color, figure, plain
from experiments.report.headline import Headline, headline
from experiments.report.naming import rough
from experiments.runs.folder import front_plan
from experiments.runs.front_numbers import EXTRA_COSTS, best_within

if TYPE_CHECKING:
    from experiments.runs.solution import Solution

NEAR = 0.1
"""The extra cost up to which the closer view goes."""
_CUT = 0.1
"""The share of an objective whose price is named."""
_NOTABLE = 0.005
"""A smaller change of a figure is not put into words."""


@dataclass(frozen=True)
class Choice:
    """A plan of the front, under the title that says why it is shown."""

    title: str
    file: str
    cost: float
    value: float
    lots: int
    figures: Headline


@dataclass(frozen=True)
class TradeOff:
    """The cost against one other objective. The first of the `choices` is the cheapest plan."""

    name: str
    unit: str
    sentences: list[str]
    choices: list[Choice]


def trade_offs(instance: Instance, front: Front) -> list[TradeOff]:
    return [_trade_off(instance, front, axis) for axis in range(1, len(front.objectives))]


def _trade_off(instance: Instance, front: Front, axis: int) -> TradeOff:
    name, (costs, values) = front.objectives[axis], front.values[:, [0, axis]].T
    unit, choices, sentences = instance.expression(name).unit, dict[int, Choice](), list[str]()

    def choose(at: int, title: str, opening: str = "") -> None:
        if at in choices:
            sentences.append(f"{opening} That is the same plan, {choices[at].file}.")
            return
        plan = front.plans[at]
        figures = headline(Outcome(instance, plan))
        choices[at] = Choice(title, front_plan(at), plan.cost, float(values[at]), len(plan.lots), figures)
        if opening:
            differences = _listed(list(_differences(choices[0], choices[at]))) or "differs only slightly"
            sentences.append(f"{opening} That plan, {choices[at].file}, {differences}.")

    choose(0, "Cheapest")
    if values.min() >= values[0]:
        return TradeOff(name, unit, [f"No plan was found with less {name} than the cheapest."], [choices[0]])
    for extra in EXTRA_COSTS:
        if at := best_within(front, axis, extra):
            saved = f"{rough(values[0] - values[at])} {unit}".strip()
            opening = f"{extra}% more cost buys {1 - values[at] / values[0]:.1%} less {name} ({saved})."
            choose(at, f"Up to {extra}% dearer", opening)
        else:
            sentences.append(f"No plan with less {name} was found for {extra}% more cost.")
    for at in np.flatnonzero(values <= (1 - _CUT) * values[0])[:1].tolist():
        share = f" ({costs[at] / costs[0] - 1:.1%})" if costs[0] else ""
        title = f"{_CUT:.0%} less {name}"
        choose(at, title, f"{title} costs {rough(costs[at] - costs[0])} more{share}.")
    return TradeOff(name, unit, sentences, [choices[at] for at in sorted(choices)])


def _differences(base: Choice, other: Choice) -> Iterator[str]:
    old, new = base.figures, other.figures
    for before, after, text, less in (
        (old.ordered - old.short, new.ordered - new.short, "delivers {} {} unit{}", "fewer"),
        (base.lots, other.lots, "runs {} {} lot{}", "fewer"),
        (old.trips, new.trips, "makes {} {} trip{}", "fewer"),
        (old.km, new.km, "drives {} km {}", "less"),
        (old.waste, new.waste, "writes off {} {} unit{}", "fewer"),
        (old.overtime_hours, new.overtime_hours, "has {} {} hour{} of overtime", "fewer"),
    ):
        if (change := abs(after - before)) >= 0.5:
            yield text.format(rough(change), "more" if after > before else less, "s" * (rough(change) != "1"))
    if old.mean_age and new.mean_age and abs(change := new.mean_age - old.mean_age) > _NOTABLE:
        yield f"ships goods {abs(change):.2f} days {'older' if change > 0 else 'fresher'}"


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def bound_steps(bound_set: Floats, axis: int, until: float) -> tuple[list[float], list[float]]:
    """The levels of an objective, up to `until`, and the least cost from each to the next."""
    bounds = bound_set[np.argsort(bound_set[:, axis])]
    least = np.minimum.accumulate(bounds[:, 0]).tolist()
    return [*bounds[:, axis].tolist(), max(until, float(bounds[-1, axis]))], [*least, least[-1]]


def view(solution: "Solution", axis: int, *, is_near: bool) -> tuple[list[float], list[float]]:
    """The ranges of the objective and the cost that show all plans, or those near the cheapest."""
    points = np.vstack([it.values for it in (solution.front, solution.reference_front) if it])[:, [axis, 0]]
    top = points[:, 1].min() * (1 + NEAR) if is_near else points[:, 1].max()
    points = points[points[:, 1] <= top]
    low, high = points.min(axis=0), np.array([points[:, 0].max(), top])
    if solution.bound_set is not None and len(solution.bound_set):
        low[1] = max(min(low[1], solution.bound_set[:, 0].min()), low[1] * (1 - NEAR))
    margin = 0.04 * np.where(high > low, high - low, np.maximum(high, 1))
    x, y = np.column_stack([low - margin, high + margin]).tolist()
    return x, y


def front_chart(solution: "Solution", axis: int, *, is_near: bool) -> Figure:
    front, rival, traces = solution.front, solution.reference_front, list[dict[str, Any]]()
    assert front
    x, y = view(solution, axis, is_near=is_near)
    for name, own, marker in (
        ("search", front is not rival and front, {"color": BLUE, "size": 6}),
        ("reference", rival, {"color": color(1), "size": 8, "symbol": "x-thin-open"}),
    ):
        if own:
            files = [front_plan(at) if own is front else name for at in range(len(own.plans))]
            traces.append(
                {"name": name, "mode": "markers", "marker": marker, "text": files}
                | {"x": own.values[:, axis].tolist(), "y": own.values[:, 0].tolist()}
                | {"hovertemplate": "%{text}<br>%{x:,.1f} at a cost of %{y:,.2f}<extra></extra>"}
            )
    if solution.bound_set is not None and len(solution.bound_set):
        levels, least = bound_steps(solution.bound_set, axis, x[1])
        line = {"shape": "hv", "dash": "dot", "color": GREY}
        traces.append(
            {
                "name": "lower bound",
                "mode": "lines",
                "x": levels,
                "y": least,
                "line": line,
                "hoverinfo": "skip",
            }
        )
    label = plain(axis_label(solution.instance, front.objectives[axis]))
    return figure(
        traces,
        340,
        showlegend=len(traces) > 1,
        xaxis={"title": {"text": label}, "range": x, "tickformat": ",~r"},
        yaxis={"title": {"text": "cost"}, "range": y, "tickformat": ",~r"},
    )


def axis_label(instance: Instance, name: str) -> str:
    unit = instance.expression(name).unit
    return f"{name} ({unit})" if unit else name


def section(solution: "Solution") -> list[tuple[TradeOff, Figure, Figure]]:
    """For the report: each trade-off with its near and its whole chart."""
    found = trade_offs(solution.instance, solution.front) if solution.front else []
    return [
        (each, front_chart(solution, axis, is_near=True), front_chart(solution, axis, is_near=False))
        for axis, each in enumerate(found, 1)
    ]
