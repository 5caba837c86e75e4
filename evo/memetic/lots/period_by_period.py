"""First lots, laid out one day after another (after Dixon and Silver, 1981).

Each day makes what cannot wait. Time that is left lengthens those lots to cover later orders too: for as
long as that saves more in setups than it costs in holding, or the next day would be overloaded otherwise.
"""

from collections import defaultdict

import numpy as np

from dairy import Instance
from dairy.instance import Floats, Ints
from evo.memetic.lots.line_assignment import DayPacker

_NEARLY_FULL = 0.8


def period_by_period(instance: Instance, limits: Floats, orders: Floats, rng: np.random.Generator) -> Ints:
    """Lots for `orders`, `[days, products]`. `limits` are the largest lots, negative where none can run."""
    days, lines, products = limits.shape
    lots, need = np.zeros((days, lines, products + 1), np.int64), net_need(instance, orders)
    stock = np.zeros(products)
    for row in instance.opening_stock:
        stock[instance.position["products"][row.product]] += row.quantity
    can_run, horizon = limits.max(axis=1) >= 0, np.arange(days)[:, None]
    for day in range(days):
        stock = np.maximum(stock - orders[day], 0)
        following = np.where(can_run & (horizon > day), horizon, days).min(axis=0)
        window = _window(instance, day) & can_run[day]
        urgent = (need * (window & (horizon < following + instance.cooling_days))).sum(axis=0)
        packer = DayPacker(instance, day, lots[day], np.zeros((lines, products)), limits[day])
        packer.pack(np.maximum(urgent, instance.products.min_lot) * (urgent > 1e-9 * need.max()), rng)
        _cover(need, window, packer.sizes.sum(axis=0))
        for due in np.flatnonzero((window & (need > 0)).any(axis=1)).tolist():
            _lengthen(instance, packer, need, due, window[due], stock, following.min())
        stock += packer.sizes.sum(axis=0)
    return lots


def net_need(instance: Instance, orders: Floats) -> Floats:
    """`[days, products]`: what lots must add to the opening stock, for these orders and the safety stock."""
    targets = np.maximum.accumulate(instance.products.safety_stock * (instance.products.safety_cost > 0))
    need = orders + np.diff(targets, axis=0, prepend=0)
    opening: dict[int, Floats] = defaultdict(lambda: np.zeros(orders.shape[1]))
    for row in instance.opening_stock:
        opening[row.made_day - 1][instance.position["products"][row.product]] += row.quantity
    for made in sorted(opening):
        _cover(need, _window(instance, made), opening[made])
    return need


def _window(instance: Instance, made: int) -> np.ndarray:
    """`[days, products]`: when goods of that day may ship."""
    age = np.arange(instance.days)[:, None] - made
    return (age >= instance.cooling_days) & (age <= instance.max_age)


def _cover(need: Floats, window: np.ndarray, goods: Floats) -> None:
    """Take the goods off the earliest orders that they can fill."""
    reachable = need * window
    need -= np.clip(goods - (reachable.cumsum(axis=0) - reachable), 0, reachable)


def _lengthen(
    instance: Instance,
    packer: DayPacker,
    need: Floats,
    due: int,
    fresh: np.ndarray,
    stock: Floats,
    following: int,
) -> None:
    """Add the orders of day `due` to the lots of whole families, first those that take the least time."""
    day, products, family_of = packer.day, instance.products, instance.family_of_product
    made = packer.sizes.sum(axis=0)
    more = np.divide(packer.sizes, made, out=np.zeros(packer.sizes.shape), where=made > 0) * need[due] * fresh
    minutes, setups = more * packer.minutes, packer.setup_minutes
    nights = products.holding_cost[day : due - instance.cooling_days].sum(axis=0)
    pays = packer.setup_costs() - np.bincount(family_of, more.sum(axis=0) * nights, len(setups))
    overload, regular = 0.0, instance.calendar.regular_minutes[day]
    if following < len(need) and due <= following + instance.cooling_days:
        hours = np.maximum(
            instance.line_deadline[following] - instance.ready_minute[following].mean(axis=1), 0
        )
        overload = packer.work(need[due]) - _NEARLY_FULL * hours.sum()
    filling = np.bincount(family_of, minutes.sum(axis=0), len(setups))
    for family in np.argsort(filling / (setups + 1e-9), kind="stable"):
        if not filling[family] or (pays[family] <= 0 and overload <= 0):
            continue
        own = family_of == family
        busy, sizes = packer.busy + minutes[:, own].sum(axis=1), packer.sizes + more * own
        end = np.minimum(instance.line_deadline[day], np.inf if overload > 0 else regular)
        output, recipe = sizes.sum(axis=0), instance.recipe_of_family[family]
        if (
            (busy <= np.maximum(end, packer.busy)).all()
            and (sizes[:, own] <= np.maximum(packer.limits[:, own], 0)).all()
            and output.sum() <= instance.calendar.plant_capacity[day]
            and (output * products.base_per_unit)[instance.recipe_of_product == recipe].sum()
            <= instance.recipes.max_batch[day, recipe]
            and (stock + output) @ products.pallets_per_unit <= instance.storage_capacity
        ):
            packer.busy, packer.sizes = busy, sizes
            need[due] *= ~(own & more.any(axis=0))
            overload -= filling[family] + setups[family]
