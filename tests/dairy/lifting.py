"""For each cause of a shortage that names a limit, the same instance without that limit."""

import numpy as np

import dairy
from dairy import Cause

_LONG = 100_000


def lifted(instance, cause):
    """None for a cause that names no limit."""
    calendar, lines = instance.calendar, instance.lines
    visits, trips = instance.centers.max_visits, instance.vehicles.max_trips
    load = (instance.centers.demand @ instance.products.load_per_unit).sum()
    changes = {
        Cause.NO_LINE: {"lines.rate": np.where(lines.rate.any(axis=0), lines.rate, 1)},
        Cause.NEVER_FRESH: {"products.shelf_life_days": 1000},
        Cause.NOT_FRESH: {"products.shelf_life_days": 1000},
        Cause.NOT_COOLED: {"cooling_days": 0},
        Cause.FAMILY_ON_ONE_LINE: {"split_families": True},
        Cause.PRODUCT_ON_ONE_LINE: {"split_lots": True},
        Cause.TRUCK_FULL: {"vehicles.max_load": instance.vehicles.max_load + load},
        Cause.PLANT_FULL: {"calendar.plant_capacity": None},
        Cause.STORE_FULL: {"storage_capacity": None},
        Cause.LINES_FULL: {
            "calendar.max_minutes": np.where(calendar.max_minutes > 0, _LONG, 0),
            "lines.available_minutes": None,
        },
        Cause.MAX_BATCH: {"recipes.max_batch": None},
        Cause.MAX_LOT: {"products.max_lot": None},
        Cause.MIN_LOAD: {"vehicles.min_load": 0},
        Cause.MIN_LOT: {"products.min_lot": 0},
        Cause.MIN_BATCH: {"recipes.min_batch": 0},
        Cause.CENTER_CLOSED: {"centers.max_visits": visits.clip(1)},
        Cause.NO_VISIT_LEFT: {"centers.max_visits": visits + (visits > 0)},
        Cause.TRUCK_OFF: {"vehicles.max_trips": trips.clip(1)},
        Cause.NO_TRIP_LEFT: {"vehicles.max_trips": trips + (trips > 0)},
        Cause.NO_ACCESS: {"vehicles.serves": 1},
        Cause.WINDOW: {f"centers.{event}_minute": None for event in ("opens", "closes", "picked")},
        Cause.NO_DUTY_TIME: {"vehicles.max_duty_minutes": None, "vehicles.end_minute": None},
        Cause.TOO_OLD_FOR_CENTER: {"centers.critical_rate": 0},
        Cause.CENTER_FULL: {"centers.storage_capacity": None},
        Cause.CONSTRAINT: {"constraints": []},
        Cause.SAFETY_STOCK: {"products.safety_stock": 0},
    }
    return dairy.with_fields(instance, changes[cause]) if cause in changes else None
