"""The charts of one day: the lines' Gantt chart, and the trucks' map."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dairy import Instance, Route
from dairy.evaluation.outcome import Outcome
from dairy.evaluation.timetable import Slot
from dairy.instance import Floats
from dairy.io.labels import clock_minutes, clock_text
from experiments.report.figures import GREY, RED, Figure, color, figure, named_axis, plain

_MOST_NAMES_ON_A_MAP = 30


def gantt(instance: Instance, slots: Sequence[Slot], last_minute: float) -> Figure:
    """One day's `slots`. All days share `last_minute`, so that their charts compare."""
    lines = list(dict.fromkeys(slot.lot.line for slot in slots))
    changeovers = [slot for slot in slots if slot.changeover_minutes]

    def span(start: float, end: float) -> str:
        return f"{clock_text(clock_minutes(instance, start))} to {clock_text(clock_minutes(instance, end))}"

    def bars(
        shown: Sequence[Slot], starts: list[float], ends: list[float], what: list[str]
    ) -> dict[str, Any]:
        return {
            "type": "bar",
            "orientation": "h",
            "y": [lines.index(slot.lot.line) for slot in shown],
            "base": starts,
            "x": np.subtract(ends, starts).tolist(),
            "width": 0.8,
            "hovertext": [
                f"{label}<br>{span(start, end)}" for label, start, end in zip(what, starts, ends, strict=True)
            ],
            "hoverinfo": "text",
        }

    labels = [
        f"{plain(slot.lot.product)}<br>{slot.lot.quantity:,.{0 if slot.lot.quantity > 9 else 2}f}"
        for slot in slots
    ]
    shades = [color(instance.position["families"][slot.family]) for slot in slots]
    lots = bars(slots, [slot.start for slot in slots], [slot.end for slot in slots], labels) | {
        "text": labels,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": "white"},
        "marker": {"color": shades, "line": {"color": "white", "width": 1}},
    }
    starts = [slot.start - slot.changeover_minutes for slot in changeovers]
    changes = bars(
        changeovers, starts, [slot.start for slot in changeovers], ["Changeover"] * len(changeovers)
    )
    step = 60 * (1 + int(last_minute // 780))
    ticks = np.arange(-clock_minutes(instance, 0) % 60, last_minute + 1, step).tolist()
    regular = float(instance.calendar.regular_minutes[slots[0].lot.day - 1])
    overtime = {
        "type": "rect",
        "x0": regular,
        "x1": max(regular, last_minute),
        "yref": "paper",
        "y0": 0,
        "y1": 1,
    }
    return figure(
        [lots, changes | {"marker": {"color": "#c3c9d1"}}],
        50 + 46 * len(lines),
        barmode="overlay",
        shapes=[overtime | {"fillcolor": RED, "opacity": 0.08, "layer": "below", "line": {"width": 0}}],
        xaxis={
            "range": [0, last_minute],
            "tickvals": ticks,
            "ticktext": [clock_text(clock_minutes(instance, minute)) for minute in ticks],
        },
        yaxis=named_axis(lines) | {"range": [len(lines) - 0.5, -0.5]},
    )


def places(instance: Instance) -> Floats:
    """`[places, 2]`: the coordinates, or else a layout in which cheap legs are short (classical scaling)."""
    if instance.centers.coordinates is not None:
        return instance.centers.coordinates
    vehicles = instance.vehicles
    cost = vehicles.trip_cost[0] + vehicles.load_cost[0] * vehicles.max_load[0] / 2
    squared = ((cost + cost.T) / 2 * (1 - np.eye(len(cost)))) ** 2
    centered = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    values, vectors = np.linalg.eigh(-centered / 2)
    points = vectors[:, :-3:-1] * np.sqrt(values[:-3:-1].clip(0))
    return _spread(points / (np.abs(points).max() or 1))


def _spread(points: Floats) -> Floats:
    """Push apart the places whose names would cover each other."""
    angles = np.linspace(0, 2 * np.pi, len(points), endpoint=False)
    points = points + 0.01 * np.column_stack([np.cos(angles), np.sin(angles)])
    for _ in range(30 if len(points) <= _MOST_NAMES_ON_A_MAP + 1 else 0):
        offsets = points[:, None] - points
        apart = np.linalg.norm(offsets, axis=2, keepdims=True).clip(1e-9)
        points = points + (offsets / apart * (0.3 - apart).clip(0) / 2).sum(axis=1)
    return points


def route_map(outcome: Outcome, routes: Sequence[Route], points: Floats) -> Figure:
    instance, day = outcome.instance, routes[0].day - 1
    names = [plain(name) for name in instance.centers.name]
    delivered, unmet = outcome.delivered[day].sum(axis=1), outcome.unmet[day].sum(axis=1)
    marks = {"type": "scatter", "textposition": "top center", "hoverinfo": "text"}
    centers = (
        marks
        | _at(points[1:])
        | {
            "mode": "markers+text" if len(names) <= _MOST_NAMES_ON_A_MAP else "markers",
            "text": names,
            "textfont": {"size": 11},
            "cliponaxis": False,
            "hovertext": [
                f"{name}<br>receives {got:,.0f}, short {short:,.0f}"
                for name, got, short in zip(names, delivered, unmet, strict=True)
            ],
            "marker": {"size": 7, "color": [RED if short > 1e-4 else GREY for short in unmet]},
        }
    )
    plant = marks | _at(points[:1]) | {"mode": "markers+text", "text": ["Plant"]}
    plant["marker"] = {"size": 12, "symbol": "square", "color": "#1d2733"}
    hidden = {"visible": False}
    return figure(
        [*(_trip(instance, route, points) for route in routes), centers, plant],
        340 if len(names) <= _MOST_NAMES_ON_A_MAP else 480,
        margin={"l": 20, "r": 20, "t": 16, "b": 8},
        xaxis=hidden,
        yaxis=hidden | {"scaleanchor": "x"},
    )


def _trip(instance: Instance, route: Route, points: Floats) -> dict[str, Any]:
    path = points[[0, *(instance.position["centers"][stop.center] + 1 for stop in route.stops), 0]]
    # Each leg gets a point in its middle, to carry the arrow.
    with_middles = np.repeat(path, 2, axis=0)
    with_middles = (with_middles[:-1] + with_middles[1:]) / 2
    return _at(with_middles) | {
        "type": "scatter",
        "mode": "lines+markers",
        "line": {"color": color(instance.position["vehicles"][route.vehicle]), "width": 2},
        "marker": {
            "symbol": "arrow",
            "angleref": "previous",
            "size": [0, 11] * (len(path) - 1) + [0],
            "opacity": 1,
            "line": {"width": 0},
        },
        "hovertext": f"{plain(route.vehicle)}: load {route.load:,.0f}",
        "hoverinfo": "text",
    }


def _at(points: Floats) -> dict[str, Any]:
    return {"x": points[:, 0].tolist(), "y": points[:, 1].tolist()}
