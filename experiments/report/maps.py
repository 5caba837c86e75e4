"""The map of a day's routes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dairy import Instance
from dairy.evaluation.outcome import Outcome
from dairy.instance import Floats
from dairy.tables.plans.trips import Trip
from experiments.report.figures import GREY, INK, RED, Figure, color, figure, plain

MOST_NAMES = 30
"""A map with more centers is crowded. It names them only once it is zoomed in."""

# As shares of a crowded map's side: the room of one letter of a label, and of its height.
_LETTER, _LINE = 0.012, 0.028


def places(instance: Instance) -> Floats:
    """`[places, 2]`: the coordinates, or else a layout by the legs' lengths (classical scaling)."""
    if instance.centers.coordinates is not None:
        return instance.centers.coordinates
    cost = instance.known_km
    if cost is None:
        cost = instance.networks.trip[0] + instance.networks.haul[0] * instance.vehicles.max_load[0] / 2
    squared = ((cost + cost.T) / 2 * (1 - np.eye(len(cost)))) ** 2
    centered = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    values, vectors = np.linalg.eigh(-centered / 2)
    points = vectors[:, :-3:-1] * np.sqrt(values[:-3:-1].clip(0))
    return _spread(points / (np.abs(points).max() or 1))


def _spread(points: Floats) -> Floats:
    """Push apart the places whose names would cover each other."""
    angles = np.linspace(0, 2 * np.pi, len(points), endpoint=False)
    points = points + 0.01 * np.column_stack([np.cos(angles), np.sin(angles)])
    for _ in range(30 if len(points) <= MOST_NAMES + 1 else 0):
        offsets = points[:, None] - points
        apart = np.linalg.norm(offsets, axis=2, keepdims=True).clip(1e-9)
        points = points + (offsets / apart * (0.3 - apart).clip(0) / 2).sum(axis=1)
    return points


def is_crowded(instance: Instance) -> bool:
    """Whether the centers are too many to name at once."""
    return len(instance.centers.name) > MOST_NAMES


def route_map(outcome: Outcome, trips: Sequence[Trip], points: Floats, shown: Mapping[str, str]) -> Figure:
    """One trace for each of the day's `trips`, in their order, and then the places."""
    instance, day = outcome.instance, trips[0].route.day - 1
    crowded = is_crowded(instance)
    names = [plain(shown[name]) for name in instance.centers.name]
    delivered, unmet = outcome.delivered[day].sum(axis=1), outcome.unmet[day].sum(axis=1)
    is_short = unmet > 1e-4
    marks = {"type": "scatter", "textposition": "top center", "hoverinfo": "text"}
    centers = (
        marks
        | _at(points[1:])
        | {
            "meta": "centers",
            "mode": "markers" if crowded else "markers+text",
            "text": names,
            "textfont": {"size": 11},
            "hovertext": [
                f"{name}<br>receives {got:,.0f}, short {short:,.0f}"
                for name, got, short in zip(names, delivered, unmet, strict=True)
            ],
            "marker": {
                "size": np.where(is_short, 9, 5 if crowded else 7).tolist(),
                "color": np.where(is_short, RED, np.where(delivered > 0, INK, "#c3c9d1")).tolist(),
                "opacity": 1,
                "line": {"width": 0},
            },
            "cliponaxis": crowded,
        }
    )
    plant = marks | _at(points[:1]) | {"mode": "markers+text", "text": ["Plant"]}
    plant["marker"] = {"size": 12, "symbol": "square", "color": INK}
    paths = [
        points[[0, *(instance.position["centers"][stop.center] + 1 for stop in trip.route.stops), 0]]
        for trip in trips
    ]
    traces = [_trip(instance, trip, path, crowded) for trip, path in zip(trips, paths, strict=True)]
    hidden = {"visible": False}
    return figure(
        [*traces, *([_plant_legs(paths)] if crowded else []), centers, plant],
        min(400 + 2 * len(names), 820) if crowded else 340,
        margin={"l": 20, "r": 20, "t": 16, "b": 8},
        xaxis=hidden,
        yaxis=hidden | {"scaleanchor": "x"},
        annotations=_truck_labels(instance, trips, paths, points) if crowded else [],
    )


def _trip(instance: Instance, trip: Trip, path: Floats, crowded: bool) -> dict[str, Any]:
    # Each leg gets a point in its middle, to carry the arrow.
    with_middles = np.repeat(path, 2, axis=0)
    with_middles = (with_middles[:-1] + with_middles[1:]) / 2
    sizes = [0, 8 if crowded else 11] * (len(path) - 1) + [0]
    if crowded:
        # The legs from and to the plant would cover all else, so only stubs of them are drawn in colour.
        with_middles, sizes = with_middles[1:-1], [0, *sizes[2:-2], 0]
        with_middles[[0, -1]] = 0.85 * path[[1, -2]] + 0.15 * path[0]
    return _at(with_middles) | {
        "type": "scatter",
        "mode": "lines+markers",
        "line": {"color": color(instance.position["vehicles"][trip.route.vehicle]), "width": 2},
        "marker": {
            "symbol": "arrow",
            "angleref": "previous",
            "size": sizes,
            "opacity": 1,
            "line": {"width": 0},
        },
        "hovertext": f"{plain(trip_name(trip))}: load {trip.load:,.0f}",
        "hoverinfo": "text",
    }


def _plant_legs(paths: Sequence[Floats]) -> dict[str, Any]:
    spokes = np.concatenate([path[[0, 1, 0, -2]] for path in paths])
    line = {"color": GREY, "width": 0.6}
    return _at(spokes) | {
        "type": "scatter",
        "mode": "lines",
        "line": line,
        "opacity": 0.3,
        "hoverinfo": "skip",
    }


def _truck_labels(
    instance: Instance, trips: Sequence[Trip], paths: Sequence[Floats], points: Floats
) -> list[dict[str, Any]]:
    """Each trip's name at the farthest of its stops where it covers no other, if there is one."""
    side = np.ptp(points, axis=0).max() or 1.0
    placed: list[tuple[Floats, float]] = [(points[0], 5 * _LETTER)]
    labels = []
    for trip, path in zip(trips, paths, strict=True):
        name = trip_name(trip)
        width = (len(name) + 1) * _LETTER
        for stop in sorted(path[1:-1], key=lambda stop: -np.linalg.norm(stop - points[0])):
            if all((np.abs(stop - at) / side > ((width + other) / 2, _LINE)).any() for at, other in placed):
                placed.append((stop, width))
                shade = color(instance.position["vehicles"][trip.route.vehicle])
                labels.append(
                    {"x": float(stop[0]), "y": float(stop[1]), "text": plain(name), "showarrow": False}
                    | {
                        "yshift": -12,
                        "bgcolor": shade,
                        "borderpad": 1,
                        "font": {"size": 11, "color": "white"},
                    }
                )
                break
    return labels


def trip_name(trip: Trip) -> str:
    """The truck, with the trip's number if it makes several."""
    return trip.route.vehicle + f"/{trip.number}" * (len(trip.duty.trips) > 1)


def _at(points: Floats) -> dict[str, Any]:
    return {"x": points[:, 0].tolist(), "y": points[:, 1].tolist()}
