"""The charts that cover the whole plan, as Plotly figures in their JSON form."""

import html
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from dairy import Costs, Instance
from dairy.evaluation.outcome import Outcome
from dairy.instance import Floats
from dairy.io.labels import date_of

if TYPE_CHECKING:
    from experiments.runs.solution import Solution

Figure = dict[str, Any]

BLUE, RED, GREY, INK = "#2f6db3", "#d1495b", "#8a94a0", "#1d2733"
_PALETTE = ("#2f6db3", "#e08a1e", "#2a9d6f", "#8b5fbf", "#c9518f", "#1fa3b8", "#8c6d31", "#7a9a01", "#5c677d")
_MOST_POINTS = 400
_MOST_CENTERS = 30
_LEGEND_BELOW = {"orientation": "h", "y": 0, "yref": "container", "yanchor": "bottom"}


def plain(text: str) -> str:
    """A user's text for a label, in which Plotly would otherwise obey tags and `%{...}`."""
    return html.escape(text, quote=False).replace("%", "&#37;")


def color(index: int) -> str:
    """Past the palette, hues that are a golden angle apart."""
    if index < len(_PALETTE):
        return _PALETTE[index]
    return f"hsl({round(index * 137.5) % 360},{55 + 10 * (index % 3)}%,{34 + 9 * (index % 2)}%)"


def figure(traces: Sequence[dict[str, Any]], height: float, **layout: Any) -> Figure:
    for axis in ("xaxis", "yaxis"):
        layout[axis] = {
            "automargin": True,
            "gridcolor": "#e6e9ed",
            "zeroline": False,
            "ticklabelstandoff": 4,
        } | layout.get(axis, {})
    common = {
        "height": round(height),
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "minreducedheight": 16,  # By default, a chart of one row gets no room for its axis labels.
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "legend": _LEGEND_BELOW,
        "showlegend": False,
        "modebar": {"remove": ["select2d", "lasso2d"]},
    }
    return {"data": list(traces), "layout": common | layout}


def named_axis(names: Sequence[str]) -> dict[str, Any]:
    """Names at 0, 1, 2 and so on, since on an axis of categories `007` would turn into a number."""
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [plain(name) for name in names],
        "showgrid": False,
        "ticklabeloverflow": "allow",
    }


def _day_axis(instance: Instance) -> dict[str, Any]:
    days = range(1, instance.days + 1, 1 + instance.days // 16)
    labels = [
        str(date) if isinstance(date, int) else f"{date:%d %b}"
        for date in (date_of(instance, day) for day in days)
    ]
    return {
        "tickvals": list(days),
        "ticktext": labels,
        "title": {"text": "day"},
        "range": [0.5, instance.days + 0.5],
    }


def costs(components: Costs) -> Figure:
    """The components that cost something, and the shortage in any case."""
    shown = {
        name.replace("_", " "): cost
        for name, cost in components.as_dict().items()
        if cost or name == "shortage"
    }
    names, values = zip(*sorted(shown.items(), key=lambda item: item[1]), strict=True)
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": values,
        "y": names,
        "text": [f"{value:,.2f}" for value in values],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "marker": {"color": [RED if name == "shortage" else BLUE for name in names]},
    }
    return figure([bars], 340, xaxis={"range": [0, 1.25 * max(values) or 1]})


def fill_rates(outcome: Outcome, shown: Mapping[str, str]) -> Figure:
    """Of many centers, those that are served worst."""
    ordered, unmet = outcome.instance.centers.demand.sum(axis=(0, 2)), outcome.unmet.sum(axis=(0, 2))
    names = [shown[name] for name, units in zip(outcome.instance.centers.name, ordered, strict=True) if units]
    short = unmet[ordered > 0] / ordered[ordered > 0]
    caption = {}
    if len(names) > _MOST_CENTERS:
        worst = np.argsort(-short.round(6), kind="stable")[:_MOST_CENTERS]
        caption = {"title": {"text": f"the {_MOST_CENTERS} lowest of {len(names):,} centers"}}
        names, short = [names[at] for at in worst], short[worst]
    hover = [f"{plain(name)}: {1 - share:.1%} delivered" for name, share in zip(names, short, strict=True)]
    traces = [
        {"type": "bar", "name": name, "y": shares.round(5).tolist(), "marker": {"color": shade}}
        | {"hovertext": hover, "hoverinfo": "text"}
        for name, shares, shade in (("delivered", 1 - short, BLUE), ("short", short, RED))
    ]
    slant = {"tickangle": -45} if sum(map(len, names)) > 50 else {}
    centers = named_axis([_clipped(name) for name in names]) | slant | caption
    return figure(traces, 300, barmode="stack", showlegend=True, xaxis=centers, yaxis={"tickformat": ".0%"})


def _clipped(name: str) -> str:
    return name if len(name) <= 18 else f"{name[:17]}\N{HORIZONTAL ELLIPSIS}"


def stock(outcome: Outcome, shown: Mapping[str, str]) -> Figure:
    """Each evening's stock by age, with what the centers hold, the safety stock and a menu of products."""
    instance = outcome.instance
    products = instance.products.name
    by_age: dict[int, np.ndarray] = defaultdict(lambda: np.zeros((len(products), instance.days)))
    for row in (row for row in outcome.ledger if row.kept > 1e-6):
        by_age[row.age][instance.position["products"][row.product], row.day - 1] += row.kept
    ages = sorted(by_age)
    series = [by_age[age] for age in ages] + [outcome.written_off.T]
    names = [f"{age} day{'s' * (age != 1)} old" if age else "made today" for age in ages] + ["written off"]
    shades = [f"hsl(210,60%,{round(75 - 55 * at / max(len(ages) - 1, 1))}%)" for at in range(len(ages))]
    looks: list[dict[str, Any]] = [
        {"type": "bar", "name": name, "marker": {"color": shade}}
        for name, shade in zip(names, [*shades, RED], strict=True)
    ]
    if (at_centers := outcome.center_stock.held.sum(axis=1).T).any():
        series.append(at_centers)
        looks.append({"type": "bar", "name": "at the centers", "marker": {"color": "#9fd3b8"}})
    if instance.products.safety_stock.any():
        series.append(instance.products.safety_stock.T)
        mark = {"symbol": "line-ew", "size": 26, "line": {"color": "#e08a1e", "width": 3}}
        looks.append({"type": "scatter", "mode": "markers", "name": "safety stock", "marker": mark})

    def view(units: Iterable[Floats]) -> list[list[float | None]]:
        return [[value or None for value in each.round(1).tolist()] for each in units]

    choices = [
        ("All products", view(each.sum(axis=0) for each in series)),
        *((shown[product], view(each[at] for each in series)) for at, product in enumerate(products)),
    ]
    traces = [look | {"x0": 1, "y": y} for look, y in zip(looks, choices[0][1], strict=True)]
    menu = {
        "buttons": [{"label": plain(name), "method": "restyle", "args": [{"y": y}]} for name, y in choices],
        "x": 0,
        "xanchor": "left",
        "y": 1.02,
        "yanchor": "bottom",
    }
    units = {"title": {"text": "units"}, "rangemode": "nonnegative"}
    legend = _LEGEND_BELOW | {"traceorder": "normal"}
    return figure(
        traces, 340, barmode="stack", showlegend=True, legend=legend, updatemenus=[menu],
        xaxis=_day_axis(instance), yaxis=units,
    )  # fmt: skip


def measure_of(solution: "Solution") -> str:
    """What the search's history is in. A user's decoder may have costs that the checker does not confirm."""
    unchecked = solution.search and "unchecked_fitness" in solution.search.details
    return "the search's own fitness" if unchecked else "cost"


def convergence(
    history: Sequence[Mapping[str, Any]], reference: Sequence[Sequence[Any]], measure: str
) -> Figure | None:
    """The best cost over time, with the reference's plan and bound on their own clock."""
    curves = {
        ("best plan", BLUE, "solid"): [(row["seconds"], row["best"]) for row in history],
        ("reference's plan", GREY, "solid"): [(seconds, cost) for seconds, cost, _ in reference],
        ("proven bound", RED, "dash"): [(seconds, bound) for seconds, _, bound in reference],
    }
    finite = {
        key: [(x, y) for x, y in points if y is not None and np.isfinite(y)] for key, points in curves.items()
    }
    drawn = {
        key: points[:: 1 + len(points) // _MOST_POINTS] + points[-1:]
        for key, points in finite.items()
        if points
    }
    if not drawn:
        return None
    # The first plans can cost many times the last, and would flatten all that follows.
    lowest, first = min(points[-1][1] for points in drawn.values()), next(iter(drawn.values()))
    highest = max(min(first[0][1], 1.5 * first[-1][1]), first[-1][1])
    pad = 0.06 * (highest - lowest) or 1
    end = max(points[-1][0] for points in drawn.values())
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": name if points[-1][1] <= highest else f"{name}: {points[-1][1]:,.0f}, above the chart",
            "x": [*(x for x, _ in points), end],
            "y": [*(y for _, y in points), points[-1][1]],
            "line": {"shape": "hv", "color": shade, "dash": dash},
        }
        for (name, shade, dash), points in drawn.items()
    ]
    cost_axis = {"title": {"text": measure}, "range": [lowest - pad, highest + pad], "tickformat": ",.6~r"}
    return figure(traces, 340, showlegend=True, xaxis={"title": {"text": "seconds"}}, yaxis=cost_axis)
