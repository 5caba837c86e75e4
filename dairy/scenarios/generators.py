"""Random instances: Table 3 of the paper as printed, and a plant that is sized to its demand."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from dairy.errors import InputError
from dairy.instance import Floats, Instance
from dairy.io.instance_format import FORMAT, instance_from_dict
from dairy.io.limits import MAX_ARRAY_CELLS, MAX_COUNT
from dairy.support.ranges import require_count

Document = dict[str, Any]

PROFILES = ("table3", "balanced")
SIZES = {
    size: dict(
        zip(("centers", "products", "families", "recipes", "lines", "vehicles", "days"), spans, strict=True)
    )
    for size, spans in {
        "small": ((3, 5), (2, 4), (1, 2), (1, 2), (2, 3), (2, 3), (1, 3)),
        "medium": ((6, 10), (5, 8), (3, 4), (3, 4), (4, 5), (4, 5), (4, 7)),
        "large": ((11, 15), (8, 12), (5, 6), (5, 6), (6, 8), (6, 7), (8, 12)),
    }.items()
}
_MINUTES_A_DAY = 1440


@dataclass(frozen=True, kw_only=True)
class Dimensions:
    """How many of each. `days` counts days with demand; the horizon adds the cooling days."""

    centers: int
    products: int
    families: int
    recipes: int
    lines: int
    vehicles: int
    days: int

    def __post_init__(self) -> None:
        for name, count in asdict(self).items():
            require_count(name, count, most=MAX_COUNT[name])
        if self.families > self.products:
            raise InputError(f"families must be at most the {self.products} products, not {self.families}")
        cells = max(
            self.days * self.centers * self.products,
            self.days * self.lines * self.families**2,
            self.vehicles * (self.centers + 1) ** 2,
        )
        if cells > MAX_ARRAY_CELLS:
            raise InputError(f"these dimensions need an array of more than {MAX_ARRAY_CELLS:,} numbers")


def generate(size: str | Dimensions = "large", profile: str = "table3", seed: int = 0) -> Instance:
    """Draw an instance. `size` is `small`, `medium`, `large` or given dimensions."""
    if not (isinstance(size, Dimensions) or (isinstance(size, str) and size in SIZES)):
        raise InputError(f"size must be one of {', '.join(SIZES)}, not {size!r}")
    if profile not in PROFILES:
        raise InputError(f"profile must be one of {', '.join(PROFILES)}, not {profile!r}")
    require_count("seed", seed, least=0)
    draw = _Draw(seed)
    if isinstance(size, str):
        count = Dimensions(**{name: int(draw.whole(*span)) for name, span in SIZES[size].items()})
    else:
        count, size = size, "x".join(map(str, asdict(size).values()))
    document = _table3(count, draw)
    if profile == "balanced":
        _balance(document, count, draw)
    return instance_from_dict({"format": FORMAT, "name": f"{profile}-{size}-seed{seed}", **document})


class _Draw:
    """Uniform draws, rounded as a person would type them."""

    def __init__(self, seed: int) -> None:
        self._rng = np.random.default_rng(seed)

    def whole(self, low: int, high: int, *shape: int) -> Floats:
        return np.array(self._rng.integers(low, high, shape, endpoint=True), dtype=float)

    def real(self, low: float, high: float, *shape: int) -> Floats:
        return np.array(self._rng.uniform(low, high, shape).round(3))

    def happens(self, chance: float, *shape: int) -> np.ndarray:
        return self._rng.random(shape) < chance


def _names(letter: str, count: int, dealt_to: int | None = None) -> list[str]:
    return [f"{letter}{index % (dealt_to or count) + 1}" for index in range(count)]


def _off_diagonal(matrices: Floats) -> Floats:
    return matrices * (1 - np.eye(matrices.shape[-1]))


def _table3(count: Dimensions, draw: _Draw) -> Document:
    cooling = math.ceil((draw.whole(420, 480) + draw.whole(240, 360)) / _MINUTES_A_DAY)
    days, recipes, places = count.days + cooling, min(count.recipes, count.families), count.centers + 1
    products, families, lines, vehicles = count.products, count.families, count.lines, count.vehicles
    is_open, has_orders = np.arange(days) < count.days, np.arange(days) >= cooling
    return {
        "days": days,
        "cooling_days": cooling,
        "storage_capacity": float(draw.whole(500, 5000)),
        "calendar": {
            "regular_minutes": draw.whole(420, 480, days) * is_open,
            "max_minutes": draw.whole(540, 720, days) * is_open,
            "overtime_cost": draw.real(1, 3, days),
            "plant_capacity": draw.whole(500, 5000, days),
        },
        "recipes": {
            "name": _names("R", recipes),
            "prep_minutes": draw.whole(3, 5, recipes),
            "release_minutes": draw.whole(5, 15, days, recipes),
            "batch_cost": draw.whole(5, 10, days, recipes),
            "min_batch": draw.whole(300, 2000, days, recipes),
            "max_batch": draw.whole(2000, 4000, days, recipes),
        },
        "families": {"name": _names("F", families), "recipe": _names("R", families, recipes)},
        "products": {
            "name": _names("P", products),
            "family": _names("F", products, families),
            "shelf_life_days": draw.whole(15, 45, products),
            "critical_rate": draw.real(0, 0.999, products),
            "unit_cost": draw.real(0.09, 0.15, products),
            "min_lot": draw.whole(500, 2500, products),
            "max_lot": draw.whole(3000, 5000, products),
            "pallets_per_unit": draw.real(0.05, 0.08, products),
            "holding_cost": draw.real(0.05, 2, days, products),
        },
        "lines": {
            "name": _names("L", lines),
            "available_minutes": draw.whole(480, 720, days, lines),
            "opening_minutes": draw.whole(5, 10, days, lines),
            "shutdown_minutes": draw.whole(10, 20, days, lines),
            "prep_minutes": draw.whole(5, 10, days, lines),
            "fixed_cost": draw.whole(15, 30, days, lines),
            "operating_cost": draw.whole(10, 15, days, lines),
            "rate": draw.real(5, 10, lines, products),
            "setup_minutes": draw.whole(30, 50, lines, products),
            "changeover_minutes": _off_diagonal(draw.whole(5, 10, lines, families, families)),
            "changeover_cost": _off_diagonal(draw.whole(5, 10, days, lines, families, families)),
        },
        "centers": {
            "name": _names("C", count.centers),
            "demand": draw.whole(50, 100, days, count.centers, products) * has_orders[:, None, None],
            "shortage_cost": draw.real(5, 15, count.centers, products),
        },
        "vehicles": {
            "name": _names("V", vehicles),
            "min_load": draw.whole(300, 600, vehicles),
            "max_load": draw.whole(1000, 2000, vehicles),
            "fixed_cost": draw.whole(100, 150, vehicles),
            "load_cost": _off_diagonal(draw.real(1, 10, vehicles, places, places)),
        },
    }


def _balance(document: Document, count: Dimensions, draw: _Draw) -> None:
    """Redraw the capacities and costs of a `table3` document, so that every decision matters."""
    demand = document["centers"]["demand"]
    demand *= ~draw.happens(0.15, *demand.shape)
    daily = demand.sum(axis=(0, 1)) / count.days
    _balance_goods(document, count, draw, daily)
    _balance_lines(document["lines"], count, draw, daily.sum())
    _balance_fleet(document, count, draw, daily.sum())


def _balance_goods(document: Document, count: Dimensions, draw: _Draw, daily: Floats) -> None:
    products, recipes = count.products, len(document["recipes"]["name"])
    of_recipe = np.bincount(np.arange(products) % count.families % recipes, weights=daily)
    document["storage_capacity"] = math.ceil(2.5 * daily @ document["products"]["pallets_per_unit"])
    document["calendar"]["plant_capacity"] = (draw.real(1.2, 1.8, document["days"]) * daily.sum()).round()
    document["recipes"] |= {
        "min_batch": (draw.real(0.3, 1, recipes) * of_recipe).round(),
        "max_batch": (draw.real(3, 4, recipes) * of_recipe).round(),
        "batch_cost": draw.whole(100, 300, recipes),
    }
    document["products"] |= {
        "min_lot": (draw.real(0.3, 0.8, products) * daily).round(),
        "max_lot": (4 * daily).round(),
        "shelf_life_days": draw.whole(7, 14, products),
        "critical_rate": draw.real(0.5, 0.75, products),
        "holding_cost": draw.real(0.02, 0.1, products),
        "waste_cost": draw.real(0.05, 0.2, products),
    }


def _balance_lines(lines: Document, count: Dimensions, draw: _Draw, daily: float) -> None:
    makes = ~draw.happens(0.25, count.lines, count.families)
    for family in np.flatnonzero(~makes.any(axis=0)):
        makes[int(draw.whole(0, count.lines - 1)), family] = True
    rate = daily / (300 * count.lines) * draw.real(0.8, 1.2, count.lines, count.products)
    pairs = (count.lines, count.families, count.families)
    lines |= {
        "rate": rate.round(4) * makes[:, np.arange(count.products) % count.families],
        "fixed_cost": draw.whole(150, 300, count.lines),
        "changeover_minutes": _off_diagonal(draw.whole(15, 60, *pairs)),
        "changeover_cost": _off_diagonal(draw.whole(50, 200, *pairs)),
    }


def _balance_fleet(document: Document, count: Dimensions, draw: _Draw, daily: float) -> None:
    places = np.vstack([[50, 50], draw.whole(0, 100, count.centers, 2)])
    km = np.linalg.norm(places[:, None] - places, axis=2)
    trip_cost = (km * draw.real(0.8, 1.2, count.vehicles, 1, 1)).round(2)
    largest_drop = document["centers"]["demand"].sum(axis=2).max()
    max_load = np.maximum(1.3 * daily / count.vehicles * draw.real(0.8, 1.2, count.vehicles), largest_drop)
    document["centers"]["coordinates"] = places
    document["vehicles"] |= {
        "max_load": max_load.round(),
        "min_load": (0.3 * max_load).round(),
        "trip_cost": trip_cost,
        "load_cost": (0.0005 * trip_cost).round(6),
    }
