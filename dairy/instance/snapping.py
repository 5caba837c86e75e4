"""Moves a limit onto the data that misses it only by rounding, once and for all solvers alike.

Three orders of 33.333333 are meant to fill a truck whose minimum load is 100, and the checker accepts that
plan. Solvers keep to the exact rules, so without this they would prove a bound above its cost. A limit moves
only as far as such a sum, and never as far as the checker's tolerance.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from dairy.instance.fields import TOLERANCE, Floats, compact, frozen
from dairy.instance.problem import Instance

_FARTHEST = 0.9 * TOLERANCE  # The rest is left for the solvers' own arithmetic.
_FARTHEST_SHARE = 2e-5
_NOISE = 1e-13
_MOST_SUMS = 4096


def snap_limits(instance: Instance) -> Instance:
    """The instance that solvers work on: limits that its own data just misses are moved to meet it.

    Loads are compared with sums of a day's orders and with the opening stock; batches and the plant's
    capacity with sums of lot limits; minimum lots with what a line can make; and the store with its opening
    stock. Where times on the road have five to nine decimals, each deadline gains half the tolerance.

    Args:
        instance: The problem as given.

    Returns:
        `instance` itself if nothing is missed so narrowly. Otherwise a copy whose plans cost the same and
        pass the checker on the original.
    """
    for path, values in (_loads(instance) | _lots(instance) | _deadlines(instance)).items():
        if (values != instance.array(path)).any():
            group, key = path.split(".")
            changed = replace(getattr(instance, group), **{key: frozen(values)})
            instance = replace(instance, **{group: changed})
    pallets = _opening_stock(instance) @ instance.products.pallets_per_unit
    storage = float(_raised(np.array(instance.storage_capacity), np.array([pallets])))
    return instance if storage == instance.storage_capacity else replace(instance, storage_capacity=storage)


def _loads(instance: Instance) -> dict[str, Floats]:
    load = instance.products.load_per_unit
    orders = instance.net_demand @ load
    sums = _sums([*orders, _opening_stock(instance) * load])
    return {
        "vehicles.min_load": _lowered(instance.vehicles.min_load, sums),
        "vehicles.max_load": _raised(instance.vehicles.max_load, sums),
    }


def _lots(instance: Instance) -> dict[str, Floats]:
    products, lines, recipes = instance.products, instance.lines, instance.recipes
    minutes = instance.line_deadline[:, :, None] - instance.ready_minute[:, :, instance.recipe_of_product]
    line_output = (minutes - lines.setup_minutes) * lines.rate
    min_lot = [_lowered(least, np.unique(line_output[..., at])) for at, least in enumerate(products.min_lot)]
    ordered, base = instance.net_demand.sum(axis=1), products.base_per_unit
    return {
        "products.min_lot": np.array(min_lot),
        "recipes.min_batch": _lowered(recipes.min_batch, _sums([products.max_lot * base])),
        "recipes.max_batch": _raised(recipes.max_batch, _sums([products.min_lot * base, *ordered * base])),
        "calendar.plant_capacity": _raised(
            instance.calendar.plant_capacity, _sums([products.min_lot, *ordered])
        ),
    }


def _deadlines(instance: Instance) -> dict[str, Floats]:
    times = ("roads.minutes", "centers.service_minutes", "vehicles.reload_minutes")
    minutes = np.concatenate([compact(instance.array(path)).ravel() for path in times])
    if _has_decimals(minutes, 4) or not _has_decimals(minutes, 9):
        return {}
    deadlines = ("centers.closes_minute", "vehicles.end_minute", "vehicles.max_duty_minutes")
    return {path: instance.array(path) + TOLERANCE / 2 for path in deadlines}


def _opening_stock(instance: Instance) -> Floats:
    """`[products]`"""
    stock = np.zeros(instance.size["products"])
    for row in instance.opening_stock:
        stock[instance.position["products"][row.product]] += row.quantity
    return stock


def _has_decimals(values: Floats, most: int) -> bool:
    return bool((np.abs(values - values.round(most)) <= _NOISE * values).all())


def _sums(sets: Iterable[Floats]) -> Floats:
    """Sorted sums of members of each set: all if they are few, and always the singles and the total."""
    found = [np.zeros(1)]
    for given in sets:
        values = given[(given > 0) & np.isfinite(given)]
        sums = np.zeros(1)
        for value in values.tolist():
            if len(sums) < _MOST_SUMS:
                sums = np.union1d(sums, sums + value)
        found += [sums, values, values.sum(keepdims=True)]
    return np.unique(np.concatenate(found))


def _reach(limits: Floats) -> Floats:
    return np.minimum(_FARTHEST, _FARTHEST_SHARE * limits)


def _lowered(limits: Floats, sums: Floats) -> Floats:
    """Each lower limit, or the smallest of the sorted `sums` that falls just short of it."""
    nearest = sums[np.searchsorted(sums, limits - _reach(limits)).clip(max=len(sums) - 1)]
    just_short = (nearest >= limits - _reach(limits)) & (nearest < limits * (1 - _NOISE))
    return np.where(just_short, nearest, limits)


def _raised(limits: Floats, sums: Floats) -> Floats:
    """Each upper limit, or the largest of the sorted `sums` that is just above it."""
    nearest = sums[(np.searchsorted(sums, limits + _reach(limits), side="right") - 1).clip(0)]
    just_above = (nearest <= limits + _reach(limits)) & (nearest > limits * (1 + _NOISE))
    return np.where(just_above, nearest, limits)
