"""Trouble that shows in the data before any search."""

from collections.abc import Iterator

import numpy as np

from dairy.diagnosis.blind_spots import blind_spots
from dairy.diagnosis.causes import FACTS
from dairy.diagnosis.reach import on_every_delivery_day, out_of_reach
from dairy.evaluation.no_plan import NoPlanError
from dairy.evaluation.rules import TOLERANCE
from dairy.instance import Instance


def diagnose(instance: Instance) -> tuple[str, ...]:
    """Look for trouble in the data, before any search.

    Args:
        instance: The problem.

    Returns:
        A warning for each thing that forces a shortage or leaves no choice, and for each from which the
        model cannot protect the plant.
    """
    return (
        *_fleet(instance),
        *_roads(instance),
        *_products(instance),
        *_first_days(instance),
        *_store(instance),
        *blind_spots(instance),
    )


def require_feasible(instance: Instance) -> None:
    """Refuse an instance that is shown to have no valid plan.

    Args:
        instance: The problem.

    Raises:
        NoPlanError: If opening stock overfills the store whatever ships.
    """
    pallets, shippable = _opening_pallets(instance)
    if pallets - shippable > instance.storage_capacity + TOLERANCE:
        raise NoPlanError(
            f"No plan is feasible: opening stock overfills the store. At least {pallets - shippable:g} "
            f"pallets remain after day 1, and storage_capacity is {instance.storage_capacity:g}.",
            proven=True,
        )


def _fleet(instance: Instance) -> Iterator[str]:
    vehicles, centers, load = instance.vehicles, instance.centers, instance.products.load_per_unit
    orders, measure = instance.net_demand @ load, "units" if (load == 1).all() else "of load"
    largest, least = (vehicles.max_load[:, None] * vehicles.serves).max(axis=0), vehicles.min_load.min()
    most = np.where(
        (centers.early_days == 0) & vehicles.serves.any(axis=0), largest * centers.max_visits, np.inf
    )
    too_large = (orders > most + TOLERANCE) & (centers.max_visits > 0)
    if count := int(too_large.sum()):
        day, center = np.unravel_index((orders * too_large).argmax(), orders.shape)
        visits = centers.max_visits[day, center]
        yield (
            f"{centers.name[center]} orders {orders[day, center]:g} {measure} on day {day + 1}, above every "
            f"truck: the largest takes {largest[center]:g}, and the center gets "
            f"{'one visit' if visits == 1 else f'{visits:g} visits'} a day (max_visits)"
            f"{_others(count, 'order')}."
        )
    daily = (instance.max_delivery @ load).sum(axis=1)
    too_small = orders.any(axis=1) & (daily < least - TOLERANCE)
    if not centers.early_days.any() and len(days := np.flatnonzero(too_small)):
        yield (
            f"The orders of day {days[0] + 1} come to {daily[days[0]]:g} {measure}, below every truck's "
            f"minimum load of at least {least:g}{_others(len(days), 'day')}."
        )


def _roads(instance: Instance) -> Iterator[str]:
    causes = out_of_reach(instance)
    lost = instance.net_demand.any(axis=2) & on_every_delivery_day(
        instance, np.any(list(causes.values()), axis=0)
    )
    for cause, applies in causes.items():
        if len(cells := np.argwhere(lost & applies)):
            day, center = cells[0]
            yield (
                f"{instance.centers.name[center]} cannot get its order of day {day + 1}"
                f"{_others(len(cells), 'order')}. {FACTS[cause]}"
            )
        lost &= ~applies


def _products(instance: Instance) -> Iterator[str]:
    for product in np.flatnonzero(instance.net_demand.any(axis=(0, 1))):
        name, max_age = instance.products.name[product], instance.max_age[product]
        stock = sum(row.quantity for row in instance.opening_stock if row.product == name)
        ordered = instance.net_demand[:, :, product].sum()
        if max_age < instance.cooling_days:
            yield (
                f"{name} can never ship: its freshness window is shorter than cooling. It may ship up to "
                f"the age of {max_age} days, and cools for {instance.cooling_days}."
            )
        elif not instance.lines.rate[:, product].any() and stock < ordered - TOLERANCE:
            yield f"No line makes {name}: {ordered:g} units are ordered, and {stock:g} are in stock."
        too_strict = instance.center_max_age[:, product] < instance.cooling_days
        centers = np.flatnonzero(too_strict & instance.net_demand[:, :, product].any(axis=0))
        if len(centers) and max_age >= instance.cooling_days:
            yield (
                f"{instance.centers.name[centers[0]]} can never get {name}: by its critical_rate it accepts "
                f"nothing old enough to have cooled{_others(len(centers), 'center')}."
            )


def _first_days(instance: Instance) -> Iterator[str]:
    ordered = instance.net_demand[: instance.cooling_days].sum(axis=(0, 1))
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

    Only day 1 can overfill the store for good: from then on, doing nothing lets the stock fall.
    """
    kept, cooled = np.zeros((2, len(instance.products.name)))
    for row in instance.opening_stock:
        product, age = instance.position["products"][row.product], 1 - row.made_day
        if age < instance.max_age[product]:
            kept[product] += row.quantity
            cooled[product] += row.quantity if age >= instance.cooling_days else 0
    demand, vehicles, products = instance.max_delivery[0], instance.vehicles, instance.products
    bulk, load = products.pallets_per_unit, products.load_per_unit
    usable = (vehicles.min_load <= (demand @ load).sum() + TOLERANCE) & (vehicles.max_trips[0] > 0)
    at_center = instance.centers.max_visits[0] * vehicles.max_load[usable].max(initial=0)
    room = min(
        (vehicles.max_load * vehicles.max_trips[0])[usable].sum(), np.minimum(demand @ load, at_center).sum()
    )
    shippable = 0.0
    for product in np.argsort(-bulk / load):
        taken = min(room / load[product], cooled[product], demand[:, product].sum())
        shippable += taken * bulk[product]
        room -= taken * load[product]
    return float(kept @ bulk), shippable


def _others(count: int, noun: str) -> str:
    return f" (the same holds for {count - 1} more {noun}{'s' * (count > 2)})" if count > 1 else ""
