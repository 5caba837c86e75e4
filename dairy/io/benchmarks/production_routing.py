"""The `.prp` files of the production routing problem, as Archetti et al. (2011) set it.

Distances are rounded to whole numbers. Goods ship on the day on which they are made. Holding costs and a
customer's limit apply to the evening's stock.
"""

import math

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

_HEADER = {
    "Type": "the kind of file",
    "n": "the number of customers",
    "l": "the number of periods",
    "u": "the cost of making a unit",
    "f": "the cost of a setup",
    "C": "the production capacity",
    "Q": "the capacity of a vehicle",
    "k": "the number of vehicles",
}
_NODE = "NUMBER X Y : h HOLDING L LIMIT L0 STOCK"
# The files of this size state a large fleet, but the published results have one vehicle.
_SINGLE_VEHICLE_CUSTOMERS, _STATED_FLEET = 14, 2085
_MINUTES_A_DAY = 1440

Line = tuple[int, list[str]]


def read_prp(path: FilePath, rounding: str | None = None, remarks: list[Remark] | None = None) -> Instance:
    """Read a production routing benchmark of `Type 1`.

    Args:
        path: A `.prp` file.
        rounding: One of `ROUNDINGS`, for the distances. None: to whole numbers.
        remarks: Receives what there is to tell about the reading.

    Returns:
        An instance with one product and early delivery, where a shortage costs more than any way to avoid it.

    Raises:
        InputError: With the line and the cause.
    """
    return read_benchmark(path, _parse, Conventions(rounding, remarks))


def _parse(text: str, conventions: Conventions) -> Document:
    numbered_lines = enumerate(text.splitlines(), start=1)
    lines = [(at, words) for at, line in numbered_lines if (words := line.replace(":", " : ").split())]
    header = _header(lines)
    count, days = int(header["n"]), int(header["l"])
    body = lines[len(_HEADER) :]
    if len(body) != 2 * count + 2 or body[count + 1][1] != ["d"]:
        raise InputError(
            f"expected a line for the plant and each of {count} customers, a line 'd', and {count} lines of "
            f"demands; found {len(body)} lines after the header"
        )
    nodes = np.array([_node(line, number) for number, line in enumerate(body[: count + 1])])
    demand = np.array([_demands(line, at, days) for at, line in enumerate(body[count + 2 :], start=1)]).T
    return _document(header, nodes, demand, conventions.distances(nodes[:, :2], "nearest"))


def _header(lines: list[Line]) -> dict[str, float]:
    header = {}
    for index, (key, meaning) in enumerate(_HEADER.items()):
        if index == len(lines):
            raise InputError(f"ends before the line '{key}', {meaning}")
        at, words = lines[index]
        if len(words) != 2 or words[0] != key:
            raise InputError(f"line {at}: expected '{key}' and {meaning}, found {' '.join(words)!r:.60}")
        value = header[key] = _number(at, words[1])
        most = {"n": MAX_COUNT["centers"], "l": MAX_COUNT["days"], "k": MAX_NUMBER}.get(key)
        if most and not (1 <= value <= most and value.is_integer()):
            raise InputError(f"line {at}: {meaning} must be a whole number from 1 to {most:g}, not {value:g}")
        if key == "Q" and value == 0:
            raise InputError(f"line {at}: {meaning} must be above 0")
        if key == "Type" and value != 1:
            raise InputError(
                f"line {at}: only Type 1 is read; Type {value:g} has other rules of timing and cost"
            )
    return header


def _node(line: Line, number: int) -> list[float]:
    """x, y, the holding cost, the limit on stock and the opening stock."""
    at, words = line
    if len(words) != len(_NODE.split()) or [words[0], words[3], *words[4::2]] != [
        str(number),
        ":",
        "h",
        "L",
        "L0",
    ]:
        raise InputError(f"line {at}: expected node {number} as '{_NODE}', found {' '.join(words)!r:.60}")
    return [*(_number(at, word, signed=True) for word in words[1:3]), *(_number(at, w) for w in words[5::2])]


def _demands(line: Line, customer: int, days: int) -> list[float]:
    at, words = line
    if words[0] != str(customer) or len(words) != days + 1:
        raise InputError(
            f"line {at}: expected customer {customer} and its {days} demands, found {' '.join(words)!r:.60}"
        )
    return [_number(at, word) for word in words[1:]]


def _number(at: int, word: str, *, signed: bool = False) -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not (-MAX_NUMBER if signed else 0) <= value <= MAX_NUMBER:
        raise InputError(
            f"line {at}: expected a number{'' if signed else ' of 0 or more'}, found {word!r:.60}"
        )
    return value


def _document(header: dict[str, float], nodes: Floats, demand: Floats, km: Floats) -> Document:
    (days, count), total = demand.shape, float(demand.sum())
    holding, room, stock = nodes[:, 2:].T
    document: Document = {
        "days": days,
        "calendar": {"regular_minutes": _MINUTES_A_DAY, "max_minutes": _MINUTES_A_DAY},
        "recipes": {"batch_cost": header["f"]},
        "products": {"unit_cost": header["u"], "holding_cost": holding[0]},
        "lines": {"rate": max(math.ceil(total / 1000), 1)},  # A day is long enough to make everything.
        "roads": {"km": km},
        "centers": {
            "name": numbered("C", count),
            "coordinates": nodes[:, :2],
            "demand": demand[:, :, None],
            "shortage_cost": shortage_cost(header["f"] + header["u"] + 2 * km.max() + days * holding.max()),
            "early_days": days,
            "storage_capacity": room[1:],
            "holding_cost": holding[1:, None],
            "opening_stock": stock[1:, None],
        },
        "vehicles": {
            "name": numbered("V", _fleet_size(header, demand, room[1:], stock[1:])),
            "max_load": header["Q"],
            "cost_per_km": 1,
        },
    }
    if header["C"] < total:
        document["calendar"]["plant_capacity"] = header["C"]
    if room[0] < total + stock[0]:
        document["storage_capacity"], document["products"]["pallets_per_unit"] = room[0], 1
    if stock[0]:
        document["opening_stock"] = [{"product": "P1", "made_day": 0, "quantity": stock[0]}]
    return document


def _fleet_size(header: dict[str, float], demand: Floats, room: Floats, stock: Floats) -> int:
    """The stated fleet, or if that is far too large, one vehicle more than the fullest day could load."""
    if (header["n"], header["k"]) == (_SINGLE_VEHICLE_CUSTOMERS, _STATED_FLEET):
        return 1
    fullest_day = np.minimum(room + demand.max(axis=0), np.maximum(demand.sum(axis=0) - stock, 0)).sum()
    return int(min(header["k"], np.ceil(fullest_day / header["Q"]) + 1, MAX_COUNT["vehicles"]))
