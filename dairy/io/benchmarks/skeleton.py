"""What the benchmarks share: one product that does not perish, and orders that must be met."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dairy.errors import InputError
from dairy.instance import Floats, Instance
from dairy.io.files import FilePath, read_bytes
from dairy.io.instance_format import FORMAT, instance_from_dict
from dairy.io.text import unicode_encoding

Document = dict[str, Any]

_LEAST_SHORTAGE_COST = 100_000.0
_LONG_LIFE_DAYS = 100
_ROUNDINGS: dict[str, tuple[str, Callable[[Floats], Floats]]] = {
    "nearest": ("rounded to whole numbers", lambda km: np.floor(km + 0.5)),  # TSPLIB takes a half up.
    "none": ("not rounded", lambda km: km.round(6)),
    "tenths": ("cut to one decimal", lambda km: np.floor(10 * km) / 10),
    "down": ("rounded down", np.floor),
    "up": ("rounded up", np.ceil),
}
ROUNDINGS = tuple(_ROUNDINGS)


class Remark(NamedTuple):
    """What a reader has to tell about a file. It is a warning if the reading may not be the one meant."""

    text: str
    is_warning: bool = False


class Conventions:
    """The rounding that the user has asked for, if any, and the remarks on how a file was read."""

    def __init__(self, rounding: str | None, remarks: list[Remark] | None) -> None:
        if rounding not in (None, *ROUNDINGS):
            raise InputError(f"rounding: expected one of {', '.join(ROUNDINGS)}, found {rounding!r:.60}")
        self.rounding, self.remarks = rounding, [] if remarks is None else remarks

    def distances(self, points: Floats, usual: str, *, doubt: str = "") -> Floats:
        """`[places, places]`: the straight lines, rounded as is `usual` for the file unless the user says."""
        rounding = self.rounding or usual
        words, rounded = _ROUNDINGS[rounding]
        text = f"distances are {words} (rounding {rounding})"
        if not self.rounding:
            others = ", ".join(name for name in ROUNDINGS if name != usual)
            text += f"{doubt}; published costs under another convention need --rounding with one of {others}"
        self.remarks.append(Remark(text, bool(doubt) and not self.rounding))
        return rounded(np.sqrt(((points[:, None] - points) ** 2).sum(axis=2)))


def read_benchmark(
    path: FilePath, parse: Callable[[str, Conventions], Document], conventions: Conventions
) -> Instance:
    """The instance of a text file, named after it. `parse` gives all that differs from an idle plant."""
    content = read_bytes(path)
    text = content.decode(unicode_encoding(content), errors="replace").replace("\x1a", "")
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    if text[-1].isdigit() and text.split()[-1] != "-1":
        cause = "ends in a number without a line end; if the file was cut short, that number is wrong"
        conventions.remarks.append(Remark(cause, is_warning=True))
    try:
        given = parse(text, conventions)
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


def shortage_cost(dearest_unit: float) -> float:
    """A price for a shortage, above the most that serving one more unit can cost."""
    cost = _LEAST_SHORTAGE_COST
    while cost < min(dearest_unit, 1e14):
        cost *= 10
    return cost
