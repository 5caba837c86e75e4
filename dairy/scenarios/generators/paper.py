"""Plants under the paper's rules: its Table 3 as printed, and a plant that is sized to its demand."""

import math

import numpy as np

from dairy.instance import Floats
from dairy.scenarios.generators.dimensions import Dimensions, require_room
from dairy.scenarios.generators.draws import Document, Draw, names, off_diagonal

_MINUTES_A_DAY = 1440


def table3(count: Dimensions, draw: Draw) -> Document:
    """Every parameter as Table 3 prints it."""
    require_room(count.vehicles * (count.centers + 1) ** 2)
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
            "name": names("R", recipes),
            "prep_minutes": draw.whole(3, 5, recipes),
            "release_minutes": draw.whole(5, 15, days, recipes),
            "batch_cost": draw.whole(5, 10, days, recipes),
            "min_batch": draw.whole(300, 2000, days, recipes),
            "max_batch": draw.whole(2000, 4000, days, recipes),
        },
        "families": {"name": names("F", families), "recipe": names("R", families, recipes)},
        "products": {
            "name": names("P", products),
            "family": names("F", products, families),
            "shelf_life_days": draw.whole(15, 45, products),
            "critical_rate": draw.real(0, 0.999, products),
            "unit_cost": draw.real(0.09, 0.15, products),
            "min_lot": draw.whole(500, 2500, products),
            "max_lot": draw.whole(3000, 5000, products),
            "pallets_per_unit": draw.real(0.05, 0.08, products),
            "holding_cost": draw.real(0.05, 2, days, products),
        },
        "lines": {
            "name": names("L", lines),
            "available_minutes": draw.whole(480, 720, days, lines),
            "opening_minutes": draw.whole(5, 10, days, lines),
            "shutdown_minutes": draw.whole(10, 20, days, lines),
            "prep_minutes": draw.whole(5, 10, days, lines),
            "fixed_cost": draw.whole(15, 30, days, lines),
            "operating_cost": draw.whole(10, 15, days, lines),
            "rate": draw.real(5, 10, lines, products),
            "setup_minutes": draw.whole(30, 50, lines, products),
            "changeover_minutes": off_diagonal(draw.whole(5, 10, lines, families, families)),
            "changeover_cost": off_diagonal(draw.whole(5, 10, days, lines, families, families)),
        },
        "centers": {
            "name": names("C", count.centers),
            "demand": draw.whole(50, 100, days, count.centers, products) * has_orders[:, None, None],
            "shortage_cost": draw.real(5, 15, count.centers, products),
        },
        "vehicles": {
            "name": names("V", vehicles),
            "min_load": draw.whole(300, 600, vehicles),
            "max_load": draw.whole(1000, 2000, vehicles),
            "fixed_cost": draw.whole(100, 150, vehicles),
            "load_cost": off_diagonal(draw.real(1, 10, vehicles, places, places)),
        },
    }


def balanced(count: Dimensions, draw: Draw) -> Document:
    """`table3` with its capacities and costs redrawn, so that every decision matters."""
    document = table3(count, draw)
    demand = document["centers"]["demand"]
    demand *= ~draw.happens(0.15, *demand.shape)
    daily = demand.sum(axis=(0, 1)) / count.days
    _balance_goods(document, count, draw, daily)
    _balance_lines(document["lines"], count, draw, daily.sum())
    _balance_fleet(document, count, draw, daily.sum())
    return document


def _balance_goods(document: Document, count: Dimensions, draw: Draw, daily: Floats) -> None:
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


def _balance_lines(lines: Document, count: Dimensions, draw: Draw, daily: float) -> None:
    makes = ~draw.happens(0.25, count.lines, count.families)
    for family in np.flatnonzero(~makes.any(axis=0)):
        makes[int(draw.whole(0, count.lines - 1)), family] = True
    rate = daily / (300 * count.lines) * draw.real(0.8, 1.2, count.lines, count.products)
    pairs = (count.lines, count.families, count.families)
    lines |= {
        "rate": rate.round(4) * makes[:, np.arange(count.products) % count.families],
        "fixed_cost": draw.whole(150, 300, count.lines),
        "changeover_minutes": off_diagonal(draw.whole(15, 60, *pairs)),
        "changeover_cost": off_diagonal(draw.whole(50, 200, *pairs)),
    }


def _balance_fleet(document: Document, count: Dimensions, draw: Draw, daily: float) -> None:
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
