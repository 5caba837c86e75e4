"""The charts of one day: the Gantt charts of the lines and of the trucks."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dairy import Instance
from dairy.evaluation.duty import Duty
from dairy.evaluation.timetable import Slot
from dairy.io.labels import amount_text, clock_minutes, clock_text
from experiments.report.figures import INK, RED, Figure, color, figure, named_axis, plain

_PAUSE = "#c3c9d1"
_MOST_TICKS = 13


def _bars(spans: Sequence[tuple[int, float, float, str]], offset: float = 0.0) -> dict[str, Any]:
    """Each span is a row, a start, an end and a label. `offset` turns its minutes into clock times."""
    return {
        "type": "bar",
        "orientation": "h",
        "y": [row for row, *_ in spans],
        "base": [round(start, 2) for _, start, _, _ in spans],
        "x": [round(end - start, 2) for _, start, end, _ in spans],
        "width": 0.8,
        "hovertext": [
            f"{label}<br>{clock_text(start + offset)} to {clock_text(end + offset)}"
            for _, start, end, label in spans
        ],
        "hoverinfo": "text",
    }


def _clock_axis(first: float, last: float, offset: float = 0.0) -> dict[str, Any]:
    step = 60 * (1 + (last - first) // (60 * _MOST_TICKS))
    ticks = np.arange(first + -(first + offset) % 60, last + 1, step).tolist()
    return {
        "range": [first, last],
        "tickvals": ticks,
        "ticktext": [clock_text(tick + offset) for tick in ticks],
    }


def _rough(quantity: float) -> str:
    return amount_text(round(quantity) if quantity > 9 else quantity)


def _rows_axis(names: Sequence[str]) -> dict[str, Any]:
    return named_axis(names) | {"range": [len(names) - 0.5, -0.5]}


def gantt(instance: Instance, slots: Sequence[Slot], last_minute: float, names: Mapping[str, str]) -> Figure:
    """One day's `slots`. All days share `last_minute`, so that their charts compare."""
    lines, offset = list(dict.fromkeys(slot.lot.line for slot in slots)), clock_minutes(instance, 0)
    labels = [f"{plain(names[slot.lot.product])}<br>{_rough(slot.lot.quantity)}" for slot in slots]
    runs = [
        (lines.index(slot.lot.line), slot.start, slot.end, label)
        for slot, label in zip(slots, labels, strict=True)
    ]
    shades = [color(instance.position["families"][slot.family]) for slot in slots]
    lots = _bars(runs, offset) | {
        "text": labels,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": "white"},
        "marker": {"color": shades, "line": {"color": "white", "width": 1}},
    }
    changeovers = [
        (lines.index(slot.lot.line), slot.start - slot.changeover_minutes, slot.start, "Changeover")
        for slot in slots
        if slot.changeover_minutes
    ]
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
        [lots, _bars(changeovers, offset) | {"marker": {"color": _PAUSE}}],
        50 + 46 * len(lines),
        barmode="overlay",
        uniformtext={"mode": "hide", "minsize": 9},  # Smaller labels could not be read.
        shapes=[overtime | {"fillcolor": RED, "opacity": 0.08, "layer": "below", "line": {"width": 0}}],
        xaxis=_clock_axis(0, last_minute, offset),
        yaxis=_rows_axis(lines),
    )


def timeline(
    instance: Instance, duties: Sequence[Duty], span: tuple[float, float], names: Mapping[str, str]
) -> Figure:
    """One day's trucks: a bar for each trip, with its stops and waits on it. All days share `span`."""
    trips, visits, waits, shades = [], [], [], []
    for row, duty in enumerate(duties):
        for number, trip in enumerate(duty.trips, start=1):
            trips.append((row, trip.departure, trip.back, f"{plain(duty.vehicle)}, trip {number}"))
            shades.append(color(instance.position["vehicles"][duty.vehicle]))
            for stop in trip.stops:
                visits.append((row, stop.start, stop.end, plain(names[stop.center])))
                if stop.start > stop.arrival + 0.5:
                    waits.append((row, stop.arrival, stop.start, f"Waiting for {plain(names[stop.center])}"))
    return figure(
        [
            _bars(trips) | {"marker": {"color": shades}, "width": 0.45},
            _bars(waits) | {"marker": {"color": _PAUSE}, "width": 0.45},
            _bars(visits) | {"marker": {"color": INK, "line": {"color": INK, "width": 0.5}}, "width": 0.7},
        ],
        50 + (28 if len(duties) < 12 else 18) * len(duties),
        barmode="overlay",
        xaxis=_clock_axis(*span),
        yaxis=_rows_axis([duty.vehicle for duty in duties]),
    )
