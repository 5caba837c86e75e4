"""A regional dairy that supplies stores in a few towns, with every rule of the road and of stock.

Its weeks have six working days and a day of rest, and a day of rest also ends the horizon. It opens with
stock for the first orders, and is to close with as much.
"""

import math

import numpy as np

from dairy.instance import Floats
from dairy.scenarios.generators.dimensions import Dimensions
from dairy.scenarios.generators.draws import Document, Draw, names, off_diagonal

_WEEK = (1.1, 0.9, 0.9, 1.0, 1.25, 1.2)  # Orders from Monday to Saturday, against a usual day's.
_CASE = 6
_STORE_ORDER = 330  # Units on a usual day.
_STOCK_DAYS = 1.4
_REGION_KM, _TOWN_KM, _STORES_A_TOWN = 45, 9, 12
_DETOUR, _KM_A_MINUTE, _MINUTES_TO_PARK = 1.3, 1.0, 4
_UNITS_A_PALLET = 600


def regional(count: Dimensions, draw: Draw) -> Document:
    """The document of such a dairy."""
    weeks = math.ceil(count.days / len(_WEEK))
    level = np.array([*_WEEK, 0] * weeks)[: count.days + weeks]
    level[-1] = 0
    load = draw.among((0.15, 0.5, 1), count.products)  # In kg.
    load[0] = 0.5
    centers = _stores(count, draw, level, load)
    daily = centers["demand"].sum(axis=(0, 1)) / count.days
    stock = np.ceil(_STOCK_DAYS * daily)
    closing = np.arange(len(level))[:, None] == len(level) - 1
    return {
        "days": len(level),
        "cooling_days": 1,
        "storage_capacity": math.ceil(3 * daily.sum() / _UNITS_A_PALLET),
        "calendar": {
            "regular_minutes": 480 * (level > 0),
            "max_minutes": 600 * (level > 0),
            "overtime_cost": 3,
        },
        **_goods(count, draw, daily, {"load_per_unit": load, "safety_stock": stock * closing}),
        "lines": _lines(count, draw, daily.sum()),
        "centers": centers,
        "roads": _roads(centers["coordinates"]),
        "vehicles": _fleet(count, draw, level > 0, centers["demand"] @ load),
        "opening_stock": [
            {"product": product, "made_day": -1, "quantity": quantity}
            for product, quantity in zip(names("P", count.products), stock.tolist(), strict=True)
        ],
    }


def _goods(count: Dimensions, draw: Draw, daily: Floats, more: Document) -> Document:
    recipes = min(count.recipes, count.families)
    of_recipe = np.bincount(np.arange(count.products) % count.families % recipes, weights=daily)
    life = draw.among((14, 21, 28), count.products)
    return {
        "recipes": {
            "name": names("R", recipes),
            "prep_minutes": draw.whole(20, 40, recipes),
            "batch_cost": draw.whole(80, 200, recipes),
            "min_batch": (0.5 * of_recipe).round(),
        },
        "families": {"name": names("F", count.families), "recipe": names("R", count.families, recipes)},
        "products": {
            "name": names("P", count.products),
            "family": names("F", count.products, count.families),
            "shelf_life_days": life,
            "critical_rate": 0.66,
            "unit_cost": draw.real(0.6, 1.2, count.products).round(2),
            "holding_cost": 0.01,
            "waste_cost": 0.1,
            "min_lot": (0.5 * daily).round(),
            "pallets_per_unit": 1 / _UNITS_A_PALLET,
            "safety_cost": 3,
            "case_size": _CASE,
            **more,
        },
    }


def _lines(count: Dimensions, draw: Draw, daily: float) -> Document:
    makes = ~draw.happens(0.3, count.lines, count.families)
    makes[np.arange(count.families) % count.lines, np.arange(count.families)] = True
    rate = daily / (280 * min(count.lines, count.families)) * draw.real(0.8, 1.2, count.lines, count.products)
    pairs = count.families, count.families
    return {
        "name": names("L", count.lines),
        "available_minutes": 600,
        "opening_minutes": 15,
        "shutdown_minutes": 30,
        "setup_minutes": 10,
        "fixed_cost": draw.whole(200, 280, count.lines),
        "rate": rate.round(2).clip(0.01) * makes[:, np.arange(count.products) % count.families],
        "changeover_minutes": off_diagonal(draw.whole(15, 60, *pairs)),
        "changeover_cost": off_diagonal(draw.whole(40, 150, *pairs)),
    }


def _stores(count: Dimensions, draw: Draw, level: Floats, load: Floats) -> Document:
    stores, days = count.centers, len(level)
    size = 2 ** draw.real(-1.3, 1, stores)
    share = draw.real(0.2, 1, count.products) * ~draw.happens(0.15, stores, count.products)
    share[:, 0] += 0.2  # Every store lists the first product.
    usual = _STORE_ORDER * size[:, None] * share / share.sum(axis=1, keepdims=True)
    demand = _CASE * np.ceil(level[:, None, None] * usual * draw.real(0.7, 1.2, days, *usual.shape) / _CASE)
    small, large = size <= np.quantile(size, 0.5), size >= np.quantile(size, 0.9)
    fullest = (demand @ load).max(axis=0)
    opens = draw.among((330, 360, 420, 480, 600), stores)
    # A few small stores take no delivery on one day, and must be supplied the day before.
    visits = (1 + large) * (level > 0)[:, None]
    closed = np.flatnonzero(small)[draw.some(0.2, small.sum())]
    visits[draw.whole(1, max(count.days - 1, 1), len(closed)).astype(int), closed] = 0
    return {
        "name": names("C", stores),
        "demand": demand,
        "shortage_cost": 6,
        "coordinates": _places(stores, draw),
        "service_minutes": (8 + 6 * size).round(),
        "opens_minute": opens,
        "closes_minute": opens + draw.among((120, 180, 300, 420), stores),
        "picked_minute": 360 * (opens >= 480),
        "max_visits": visits,
        "critical_rate": 0.75 * draw.some(0.2, stores)[:, None],
        "early_days": 1 * small,
        "storage_capacity": np.ceil(1.2 * fullest),
        "holding_cost": 0.02,
        "opening_stock": small[:, None] * _CASE * np.ceil(0.2 * demand[0] / _CASE),
    }


def _places(stores: int, draw: Draw) -> Floats:
    towns = draw.real(-_REGION_KM, _REGION_KM, 2 + stores // _STORES_A_TOWN, 2)
    town = draw.whole(0, len(towns) - 1, stores).astype(int)
    return np.vstack([[0, 0], towns[town] + draw.real(-_TOWN_KM, _TOWN_KM, stores, 2)]).round(1)


def _roads(places: Floats) -> Document:
    km = (_DETOUR * np.linalg.norm(places[:, None] - places, axis=2)).round(1)
    return {"km": km, "minutes": off_diagonal((km / _KM_A_MINUTE).round() + _MINUTES_TO_PARK)}


def _fleet(count: Dimensions, draw: Draw, working: np.ndarray, orders: Floats) -> Document:
    """Vans and trucks in turn. `orders` is `[days, centers]`, in kg."""
    vehicles = count.vehicles
    is_truck = np.arange(vehicles) % 2 == 1
    share = np.where(is_truck, 1.9, 1)
    van = max(1.1 * orders.sum(axis=1).max() / share.sum(), 0.7 * orders.max())
    trips = np.repeat(2 * working[:, None], vehicles, axis=1)
    if vehicles > 2:  # One is in the workshop for a day.
        trips[int(draw.whole(0, len(working) - 2)), -1] = 0
    typical = orders.sum(axis=0)
    narrow_street = typical <= np.quantile(typical, 0.15)
    return {
        "name": names("V", vehicles),
        "max_load": 10 * np.ceil(van * share / 10),
        "fixed_cost": np.where(is_truck, 120, 70),
        "cost_per_km": np.where(is_truck, 0.9, 0.5),
        "cost_per_unit_km": 0.0001,
        "minute_cost": 0.4,
        "start_minute": 240,
        "end_minute": 1080,
        "max_duty_minutes": 600,
        "max_trips": trips,
        "reload_minutes": 30,
        "serves": 1 - is_truck[:, None] * narrow_street,
    }
