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
from vrplib.parse import parse_vrplib

from dairy.errors import InputError
from dairy.instance import Floats, Instance
from dairy.io.benchmarks.skeleton import (
    Document,
    nearest_whole,
    numbered,
    read_benchmark,
    shortage_cost,
    straight_lines,
)
from dairy.io.files import FilePath
from dairy.io.limits import MAX_COUNT, MAX_NUMBER

_LABELS = {"name", "comment", "type", "display_data_type", "display_data", "node_coord_type"}
_READ = {
    *("dimension", "depot", "node_coord", "edge_weight", "edge_weight_type", "edge_weight_format", "demand"),
    *("capacity", "vehicles", "vehicles_fixed_cost", "vehicles_unit_distance_cost"),
    *("time_window", "service_time", "release_time", "vehicles_reload_depot", "vehicles_max_reloads"),
    "vehicles_max_duration",
}
_TRIPS_WITHOUT_LIMIT = 20
_SPARE_SHARE, _SPARE_VEHICLES = 1.1, 5


def read_vrp(path: FilePath) -> Instance:
    """Read a vehicle routing benchmark with one depot.

    Args:
        path: A `.vrp` file in the VRPLIB format.

    Returns:
        An instance of one day, where a shortage costs more than any detour.

    Raises:
        InputError: If the file is malformed, or has a section whose rule would be lost.
    """
    return read_benchmark(path, _parse)


class _Sections:
    """The parsed file, whose values are checked as they are taken."""

    def __init__(self, text: str) -> None:
        try:
            self.data: dict[str, Any] = parse_vrplib(text, compute_edge_weights=False)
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


def _parse(text: str) -> Document:
    file = _Sections(text)
    demand, km = file.numbers("demand", file.places)[1:], _distances(file)
    vehicles = _fleet(file, demand)
    dearest_trip = np.max(vehicles["fixed_cost"] + 2 * km.max() * vehicles["cost_per_km"])
    centers: Document = {
        "name": numbered("C", len(demand)),
        "demand": demand[:, None],
        "shortage_cost": shortage_cost(dearest_trip / demand[demand > 0].min(initial=1)),
    }
    if "node_coord" in file:
        centers["coordinates"] = file.numbers("node_coord", file.places, 2)
    roads = {"km": km}
    if "time_window" in file or "vehicles_max_duration" in file:
        roads["minutes"] = km
        _add_clock(file, centers, vehicles)
    stock = [{"product": "P1", "made_day": 0, "quantity": demand.sum()}]
    return {"days": 1, "roads": roads, "centers": centers, "vehicles": vehicles, "opening_stock": stock}


def _has_mixed_fleet(file: _Sections) -> bool:
    return isinstance(file.data.get("capacity"), list | np.ndarray)


def _distances(file: _Sections) -> Floats:
    kind = file.data.get("edge_weight_type")
    if kind == "EXPLICIT":
        return file.numbers("edge_weight", file.places, file.places)
    if kind not in ("EUC_2D", "FLOOR_2D", "CEIL_2D"):
        raise InputError(
            f"EDGE_WEIGHT_TYPE: expected EUC_2D, FLOOR_2D, CEIL_2D or EXPLICIT, found {kind!r:.60}"
        )
    km = straight_lines(file.numbers("node_coord", file.places, 2))
    if kind != "EUC_2D":
        return np.floor(km) if kind == "FLOOR_2D" else np.ceil(km)
    if "time_window" in file:
        return np.floor(10 * km) / 10
    return km.round(6) if _has_mixed_fleet(file) else nearest_whole(km)


def _fleet(file: _Sections, demand: Floats) -> Document:
    if "vehicles" in file:
        count = file.count("vehicles", 1, MAX_COUNT["vehicles"])
    elif _has_mixed_fleet(file):
        count = len(file.data["capacity"])
    elif capacity := file.numbers("capacity", 1)[0]:  # Any number may go; this many leave a search room.
        needed = np.ceil(_SPARE_SHARE * demand.sum() / capacity) + _SPARE_VEHICLES
        count = int(min(max(needed, (demand > capacity / 2).sum()), MAX_COUNT["vehicles"]))
    else:
        raise InputError("CAPACITY: expected a number above 0")
    money = 100 if _has_mixed_fleet(file) else 1
    fleet = {
        "name": numbered("V", count),
        "max_load": file.numbers("capacity", count),
        "cost_per_km": file.numbers("vehicles_unit_distance_cost", count, absent=money) / money,
        "fixed_cost": file.numbers("vehicles_fixed_cost", count, absent=0) / money,
    }
    if "vehicles_reload_depot" in file and (file.numbers("vehicles_reload_depot", count) != 1).any():
        raise InputError("VEHICLES_RELOAD_DEPOT_SECTION: expected the depot, node 1, for every vehicle")
    if "vehicles_reload_depot" in file or str(file.data.get("type")).startswith("MT"):
        fleet["max_trips"] = 1 + file.numbers("vehicles_max_reloads", count, absent=_TRIPS_WITHOUT_LIMIT - 1)
    return fleet


def _add_clock(file: _Sections, centers: Document, vehicles: Document) -> None:
    centers["service_minutes"] = file.numbers("service_time", file.places, absent=0)[1:]
    centers["picked_minute"] = file.numbers("release_time", file.places, absent=0)[1:]
    vehicles["max_duty_minutes"] = file.numbers(
        "vehicles_max_duration", len(vehicles["name"]), absent=math.inf
    )
    if "time_window" in file:
        opens, closes = file.numbers("time_window", file.places, 2).T
        for node in np.flatnonzero(opens > closes)[:1]:
            raise InputError(
                f"TIME_WINDOW, row {node + 1}: closes at {closes[node]:g}, before it opens at {opens[node]:g}"
            )
        centers |= {"opens_minute": opens[1:], "closes_minute": closes[1:]}
        vehicles |= {"start_minute": opens[0], "end_minute": closes[0]}
