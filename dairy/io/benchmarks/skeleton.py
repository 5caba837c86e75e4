"""What the benchmarks share: one product that does not perish, and orders that must be met."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from dairy.errors import InputError
from dairy.instance import Floats, Instance
from dairy.io.files import FilePath, read_bytes
from dairy.io.instance_format import FORMAT, instance_from_dict
from dairy.io.text import unicode_encoding

Document = dict[str, Any]

_LEAST_SHORTAGE_COST = 100_000.0
_LONG_LIFE_DAYS = 100


def read_benchmark(path: FilePath, parse: Callable[[str], Document]) -> Instance:
    """The instance of a text file, named after it. `parse` gives all that differs from an idle plant."""
    content = read_bytes(path)
    text = content.decode(unicode_encoding(content), errors="replace").replace("\x1a", "")
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    try:
        given = parse(text)
        life = max(_LONG_LIFE_DAYS, given["days"] + 1)
        plant: Document = {
            "format": FORMAT,
            "name": os.fsencode(Path(path).stem).decode(errors="replace").strip() or "benchmark",
            "cooling_days": 0,
            "calendar": {"regular_minutes": 0, "max_minutes": 0},
            "recipes": {"name": ["R1"]},
            "families": {"name": ["F1"], "recipe": ["R1"]},
            "products": {"name": ["P1"], "family": ["F1"], "shelf_life_days": life},
            "lines": {"name": ["L1"], "rate": 0},
        }
        for key, value in given.items():
            plant[key] = plant.get(key, {}) | value if isinstance(value, dict) else value
        return instance_from_dict(plant)
    except InputError as error:
        raise error.within(path) from None


def numbered(letter: str, count: int) -> list[str]:
    """Names such as C1, C2, C3."""
    return [f"{letter}{number}" for number in range(1, count + 1)]


def straight_lines(points: Floats) -> Floats:
    """`[places, places]`: the Euclidean distances."""
    return np.sqrt(((points[:, None] - points) ** 2).sum(axis=2))


def nearest_whole(values: Floats) -> Floats:
    """TSPLIB's rounding, which takes a half up."""
    return np.floor(values + 0.5)


def shortage_cost(dearest_unit: float) -> float:
    """A price for a shortage, above the most that serving one more unit can cost."""
    cost = _LEAST_SHORTAGE_COST
    while cost < min(dearest_unit, 1e14):
        cost *= 10
    return cost
