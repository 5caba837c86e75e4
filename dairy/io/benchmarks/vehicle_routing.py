"""VRPLIB files as one day with the goods in stock, under the conventions of the set that each belongs to.

| The file has | Set | Distances |
| --- | --- | --- |
| One capacity | Uchoa et al. (2017), and the older CVRP sets | Rounded to whole numbers |
| A capacity for each vehicle | Pessoa, Sadykov and Uchoa (2018) | Not rounded; costs are in hundredths |
| Time windows | Solomon (1987); Gehring and Homberger (1999) | Cut to one decimal, and equal to the time |
| Release times or reloading too | Yang (2023) | The same, with several trips and no time to reload |
"""

import math
import re
from typing import Any

import numpy as np

from dairy.errors import InputError
from dairy.instance import Floats, Instance
from dairy.io.benchmarks.skeleton import (
    Conventions,
    Document,
    Remark,
    numbered,
    read_benchmark,
    shortage_cost,
)
from dairy.io.files import FilePath
from dairy.io.limits import MAX_COUNT, MAX_NUMBER

_LABELS = {"name", "comment", "type", "display_data_type", "display_data", "node_coord_type"}
_READ = {
    *("dimension", "depot", "node_coord", "edge_weight", "edge_weight_type", "edge_weight_format", "demand"),
    *("capacity", "vehicles", "vehicles_fixed_cost", "vehicles_unit_distance_cost"),
    *("time_window", "service_time", "release_time", "vehicles_reload_depot", "vehicles_max_reloads"),
    *("vehicles_max_duration", "distance"),
}
_CLOSED_ROUTES = re.compile(r"(?:A|D|HF|MT)?C?VRP(?:TW)?R?|FSM\w*|HD|HVRP")
_OPEN_ROUTES = re.compile(r"C?OC?VRP(?:TW)?")
_WEIGHTS = re.compile(r"(?ms)^[ \t]*EDGE_WEIGHT_SECTION[ \t:]*(.*?)(?=^[ \t]*(?:\w+_SECTION|EOF)|\Z)")
# A triangle by columns has the same numbers as the other one by rows.
_TRIANGLES = {
    f"{side}{diagonal}_{order}": (np.tril_indices, -offset) if is_lower else (np.triu_indices, offset)
    for side in ("LOWER", "UPPER")
    for diagonal, offset in (("", 1), ("_DIAG", 0))
    for order in ("ROW", "COL")
    for is_lower in [(side == "LOWER") == (order == "ROW")]
}
_TRIPS_WITHOUT_LIMIT = 20
_MOST_LISTED = 1_000_000
_SPARE_SHARE, _SPARE_VEHICLES = 1.1, 5


def read_vrp(path: FilePath, rounding: str | None = None, remarks: list[Remark] | None = None) -> Instance:
    """Read a vehicle routing benchmark with one depot.

    Args:
        path: A `.vrp` file in the VRPLIB format.
        rounding: One of `ROUNDINGS`, for the distances. None: as is usual for the file's set.
        remarks: Receives what there is to tell about the reading.

    Returns:
        An instance of one day, where a shortage costs more than any detour.

    Raises:
        InputError: If the file is malformed, or has a section whose rule would be lost.
    """
    return read_benchmark(path, _parse, Conventions(rounding, remarks))


class _Sections:
    """The parsed file, whose values are checked as they are taken."""

    def __init__(self, text: str) -> None:
        from vrplib.parse import parse_vrplib

        # The library knows two of the nine layouts of a matrix, so it is not shown that section.
        plain = "\n".join(line for line in text.splitlines() if not line.lstrip().startswith("#"))
        weights = _WEIGHTS.search(plain)
        self.weights = weights[1].split() if weights else None
        try:
            self.data: dict[str, Any] = parse_vrplib(_WEIGHTS.sub("", plain, 1), compute_edge_weights=False)
        except (ValueError, RuntimeError, TypeError, IndexError, OverflowError) as error:
            raise InputError(f"not a VRPLIB file that can be read: {error!s:.200}") from None
        if unknown := sorted(self.data.keys() - _READ - _LABELS):
            raise InputError(*(f"{key.upper():.60}: this rule is not supported" for key in unknown))
        self.places = self.count("dimension", 2, MAX_COUNT["centers"] + 1)
        if np.ravel(self.data.get("depot", 0)).tolist() != [0]:
            raise InputError("DEPOT_SECTION: expected one depot, which is node 1")
        _require_rows_in_order(text)

    def __contains__(self, key: str) -> bool:
        return key in self.data

    def count(self, key: str, least: int, most: int) -> int:
        value = self.data.get(key)
        if not (isinstance(value, int) and least <= value <= most):
            found = "nothing" if value is None else f"{value!r:.60}"
            raise InputError(f"{key.upper()}: expected a whole number from {least} to {most}, found {found}")
        return value

    def numbers(self, key: str, *shape: int, absent: float | None = None) -> Floats:
        """A section of this shape. Where it has one column, a single number may stand for all its rows."""
        value = self.data.get(key, absent)
        if value is None:
            raise InputError(f"{key.upper()}: is missing")
        expected = f"{shape[0]} rows of {math.prod(shape[1:])} number{'s' * (len(shape) > 1)}"
        try:
            values = np.asarray(value, dtype=np.float64)
        except (ValueError, OverflowError):
            raise InputError(f"{key.upper()}: expected {expected}, found text or uneven rows") from None
        if values.shape != shape and (values.ndim or len(shape) > 1):
            raise InputError(f"{key.upper()}: expected {expected}, found the shape {values.shape}")
        wrong = ~(np.abs(values) <= MAX_NUMBER) | ((values < 0) & (key != "node_coord"))
        if key in self and wrong.any():
            row = f", row {np.argwhere(wrong)[0, 0] + 1}" if values.ndim else ""
            raise InputError(f"{key.upper()}{row}: {values[wrong][0]:g} is out of range")
        return np.broadcast_to(values, shape)


def _require_rows_in_order(text: str) -> None:
    """The library drops each row's number unread, so rows out of order would go to the wrong nodes."""
    section, expected = "", 1
    for at, line in enumerate(text.splitlines(), start=1):
        first = next(iter(line.split()), "#")
        if first == "EOF":
            return
        if "_SECTION" in line:
            section, expected = first.strip(":"), 1
        elif section and not first.startswith("#") and not re.match("DEPOT|EDGE_WEIGHT", section):
            if first != str(expected):
                raise InputError(f"line {at}: expected row {expected} of {section:.60}, found {first!r:.60}")
            expected += 1


def _parse(text: str, conventions: Conventions) -> Document:
    file = _Sections(text)
    demand, km = file.numbers("demand", file.places)[1:], _distances(file, conventions)
    kind = str(file.data.get("type", "CVRP")).upper()
    if _OPEN_ROUTES.fullmatch(kind):
        km = np.where(np.arange(file.places) > 0, km, 0)
        conventions.remarks.append(
            Remark("the routes are open, so the way back to the depot counts for nothing")
        )
    elif not _CLOSED_ROUTES.fullmatch(kind):
        cause = f"the TYPE {kind!r:.40} is unknown, so it is read as closed routes with one visit a customer"
        conventions.remarks.append(Remark(cause, is_warning=True))
    vehicles = _within_limit(_fleet(file, demand), demand, conventions)
    vehicles["name"] = numbered("V", len(vehicles["max_load"]))
    dearest_trip = np.max(vehicles["fixed_cost"] + 2 * km.max() * vehicles["cost_per_km"])
    centers: Document = {
        "name": numbered("C", len(demand)),
        "demand": demand[:, None],
        "shortage_cost": shortage_cost(dearest_trip / demand[demand > 0].min(initial=1)),
    }
    if "node_coord" in file:
        centers["coordinates"] = file.numbers("node_coord", file.places, 2)
    roads = {"km": km}
    if "time_window" in file or "max_duty_minutes" in vehicles:
        roads["minutes"] = km
        _add_clock(file, centers, vehicles)
    stock = [{"product": "P1", "made_day": 0, "quantity": demand.sum()}]
    return {"days": 1, "roads": roads, "centers": centers, "vehicles": vehicles, "opening_stock": stock}


def _has_mixed_fleet(file: _Sections) -> bool:
    return isinstance(file.data.get("capacity"), list | np.ndarray)


def _distances(file: _Sections, conventions: Conventions) -> Floats:
    kind = file.data.get("edge_weight_type")
    if kind == "EXPLICIT":
        if conventions.rounding:
            conventions.remarks.append(
                Remark("its distances are explicit, so no rounding applies", is_warning=True)
            )
        return _matrix(file)
    usual = "tenths" if "time_window" in file else "none" if _has_mixed_fleet(file) else "nearest"
    if not (usual := {"EUC_2D": usual, "FLOOR_2D": "down", "CEIL_2D": "up"}.get(str(kind), "")):
        raise InputError(
            f"EDGE_WEIGHT_TYPE: expected EUC_2D, FLOOR_2D, CEIL_2D or EXPLICIT, found {kind!r:.60}"
        )
    points = file.numbers("node_coord", file.places, 2)
    # The sets of Christofides, Mingozzi and Toth and of Golden et al. are published without rounding.
    has_decimals = (points % 1).any() or re.search(r"\d\.\d", str(file.data.get("comment")))
    doubt = ", though its coordinates or its comment have decimals" * bool(
        has_decimals and usual == "nearest"
    )
    return conventions.distances(points, usual, doubt=doubt)


def _matrix(file: _Sections) -> Floats:
    layout, places = str(file.data.get("edge_weight_format")), file.places
    if file.weights is None:
        raise InputError("EDGE_WEIGHT: is missing")
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise InputError(
            f"EDGE_WEIGHT_FORMAT: expected FULL_MATRIX, {', '.join(_TRIANGLES)}; found {layout!r:.60}"
        )
    indices, offset = _TRIANGLES.get(layout, (np.tril_indices, places))
    rows, columns = indices(places, offset)
    if len(file.weights) != len(rows):
        raise InputError(f"EDGE_WEIGHT: expected {len(rows)} numbers as {layout}, found {len(file.weights)}")
    file.data["edge_weight"], km = file.weights, np.zeros((places, places))
    km[columns, rows] = km[rows, columns] = file.numbers("edge_weight", len(rows))  # The stated way last.
    return km


def _fleet(file: _Sections, demand: Floats) -> Document:
    if "vehicles" in file:
        count = file.count("vehicles", 1, _MOST_LISTED)
    elif _has_mixed_fleet(file):
        count = len(file.data["capacity"])
    elif capacity := file.numbers("capacity", 1)[0]:  # Any number may go; this many leave a search room.
        count = min(_enough(demand, capacity), MAX_COUNT["vehicles"])
    else:
        raise InputError("CAPACITY: expected a number above 0")
    money = 100 if _has_mixed_fleet(file) else 1
    fleet = {
        "max_load": file.numbers("capacity", count),
        "cost_per_km": file.numbers("vehicles_unit_distance_cost", count, absent=money) / money,
        "fixed_cost": file.numbers("vehicles_fixed_cost", count, absent=0) / money,
    }
    if "vehicles_reload_depot" in file and (file.numbers("vehicles_reload_depot", count) != 1).any():
        raise InputError("VEHICLES_RELOAD_DEPOT_SECTION: expected the depot, node 1, for every vehicle")
    if "vehicles_reload_depot" in file or str(file.data.get("type")).startswith("MT"):
        fleet["max_trips"] = 1 + file.numbers("vehicles_max_reloads", count, absent=_TRIPS_WITHOUT_LIMIT - 1)
    for key in ("distance", "vehicles_max_duration"):  # The older sets limit a route's length and service.
        if key in file:
            fleet["max_duty_minutes"] = file.numbers(key, count)
    return fleet


def _enough(demand: Floats, capacity: float) -> int:
    """How many vehicles of one size could carry all the orders that fit, with room for a search."""
    needed = np.ceil(_SPARE_SHARE * demand.sum() / capacity) + _SPARE_VEHICLES
    return int(min(max(needed, (demand > capacity / 2).sum()), _MOST_LISTED))


def _within_limit(fleet: Document, demand: Floats, conventions: Conventions) -> Document:
    """A file says that a type is unlimited by listing one for every customer. Keep enough of each type."""
    most, listed = MAX_COUNT["vehicles"], np.column_stack(list(fleet.values()))
    if len(listed) <= most:
        return fleet
    types, counts = np.unique(listed, axis=0, return_counts=True)
    if len(types) > most:
        raise InputError(f"VEHICLES: expected at most {most} different ones, found {len(types)}")
    counts = np.minimum(
        counts, [_enough(demand[demand <= load], load) if load else 1 for load in types[:, 0]]
    )
    each = max(cap for cap in range(1, most + 1) if np.minimum(counts, cap).sum() <= most)
    kept = np.repeat(types, np.minimum(counts, each), axis=0)
    extent = "enough to serve all that fits it" if each >= counts.max() else f"at most {each}"
    text = (
        f"{len(kept)} of {len(listed)} vehicles are kept: of each type, {extent}. Bounds are for that fleet"
    )
    conventions.remarks.append(Remark(text, is_warning=each < counts.max()))
    return dict(zip(fleet, kept.T, strict=True))


def _add_clock(file: _Sections, centers: Document, vehicles: Document) -> None:
    centers["service_minutes"] = file.numbers("service_time", file.places, absent=0)[1:]
    centers["picked_minute"] = file.numbers("release_time", file.places, absent=0)[1:]
    if "time_window" in file:
        opens, closes = file.numbers("time_window", file.places, 2).T
        for node in np.flatnonzero(opens > closes)[:1]:
            raise InputError(
                f"TIME_WINDOW, row {node + 1}: closes at {closes[node]:g}, before it opens at {opens[node]:g}"
            )
        centers |= {"opens_minute": opens[1:], "closes_minute": closes[1:]}
        vehicles |= {"start_minute": opens[0], "end_minute": closes[0]}
