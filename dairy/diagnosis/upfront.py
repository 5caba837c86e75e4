"""Trouble that shows in the data before any search."""

from collections.abc import Iterator

import numpy as np

from dairy.errors import InfeasibleError
from dairy.evaluation.rules import TOLERANCE
from dairy.instance import Instance


def diagnose(instance: Instance) -> tuple[str, ...]:
    """A warning for each thing in the data that forces a shortage or leaves no choice."""
    return (*_fleet(instance), *_products(instance), *_first_days(instance), *_store(instance))


def require_feasible(instance: Instance) -> None:
    """Raise `InfeasibleError` if opening stock overfills the store whatever ships."""
    pallets, shippable = _opening_pallets(instance)
    if pallets - shippable > instance.storage_capacity + TOLERANCE:
        raise InfeasibleError(
            f"No plan is feasible: opening stock overfills the store. At least {pallets - shippable:g} "
            f"pallets remain after day 1, and storage_capacity is {instance.storage_capacity:g}."
        )


def _fleet(instance: Instance) -> Iterator[str]:
    vehicles, orders = instance.vehicles, instance.centers.demand.sum(axis=2)
    largest, least = vehicles.max_load.max(), vehicles.min_load.min()
    if count := int((orders > largest + TOLERANCE).sum()):
        day, center = np.unravel_index(orders.argmax(), orders.shape)
        yield (
            f"{instance.centers.name[center]} orders {orders.max():g} units on day {day + 1}, above every "
            f"truck: the largest takes {largest:g}, and a center gets one visit a day"
            f"{_others(count, 'order')}."
        )
    daily = orders.sum(axis=1)
    if len(days := np.flatnonzero((daily > 0) & (daily < least - TOLERANCE))):
        yield (
            f"The orders of day {days[0] + 1} come to {daily[days[0]]:g} units, below every truck's minimum "
            f"load of at least {least:g}{_others(len(days), 'day')}."
        )


def _products(instance: Instance) -> Iterator[str]:
    for product in np.flatnonzero(instance.centers.demand.any(axis=(0, 1))):
        name, max_age = instance.products.name[product], instance.max_age[product]
        stock = sum(row.quantity for row in instance.opening_stock if row.product == name)
        ordered = instance.centers.demand[:, :, product].sum()
        if max_age < instance.cooling_days:
            yield (
                f"{name} can never ship: its freshness window is shorter than cooling. It may ship up to "
                f"the age of {max_age} days, and cools for {instance.cooling_days}."
            )
        elif not instance.lines.rate[:, product].any() and stock < ordered - TOLERANCE:
            yield f"No line makes {name}: {ordered:g} units are ordered, and {stock:g} are in stock."


def _first_days(instance: Instance) -> Iterator[str]:
    ordered = instance.centers.demand[: instance.cooling_days].sum(axis=(0, 1))
    for row in instance.opening_stock:
        ordered[instance.position["products"][row.product]] -= row.quantity
    if (missing := ordered.clip(0).sum()) > TOLERANCE:
        yield (
            f"Nothing that is made has cooled before day {instance.cooling_days + 1}, and opening stock is "
            f"at least {missing:g} units short of the orders until then. Add the stock, or start earlier."
        )


def _store(instance: Instance) -> Iterator[str]:
    pallets, _ = _opening_pallets(instance)
    if pallets > instance.storage_capacity + TOLERANCE:
        yield (
            f"Opening stock overfills the store: {pallets:g} pallets, with a storage_capacity of "
            f"{instance.storage_capacity:g}. The excess has to ship on day 1."
        )


def _opening_pallets(instance: Instance) -> tuple[float, float]:
    """The opening stock that outlasts day 1, and a ceiling on how much of it ships then, in pallets.

    Only day 1 can make an instance infeasible: from then on, doing nothing lets the stock fall.
    """
    kept, cooled = np.zeros((2, len(instance.products.name)))
    for row in instance.opening_stock:
        product, age = instance.position["products"][row.product], 1 - row.made_day
        if age < instance.max_age[product]:
            kept[product] += row.quantity
            cooled[product] += row.quantity if age >= instance.cooling_days else 0
    demand, vehicles, bulk = instance.centers.demand[0], instance.vehicles, instance.products.pallets_per_unit
    usable = vehicles.max_load[vehicles.min_load <= demand.sum() + TOLERANCE]
    room = min(usable.sum(), demand.sum(axis=1).clip(max=usable.max(initial=0)).sum())
    shippable = 0.0
    for product in np.argsort(-bulk):
        taken = min(room, cooled[product], demand[:, product].sum())
        shippable += taken * bulk[product]
        room -= taken
    return float(kept @ bulk), shippable


def _others(count: int, noun: str) -> str:
    return f" (the same holds for {count - 1} more {noun}{'s' * (count > 2)})" if count > 1 else ""
