"""The goods of a plan that could serve a further order."""

from collections import defaultdict

import numpy as np

from dairy.diagnosis.reach import Mask
from dairy.evaluation.outcome import Outcome
from dairy.instance import TOLERANCE, Floats, Instance


def spare_stock(outcome: Outcome, oldest: float = np.inf) -> Floats:
    """Shippable goods up to an age that the plan never ships, as three arrays `[days, products]`.

    They are the quantity; the most that shipping a unit saves, were there no safety stock; and the most that
    it saves as things are, with the cost of the evenings that would then fall below the safety stock.
    """
    instance, products = outcome.instance, outcome.instance.products
    spare, saving, net_saving = found = np.zeros((3, *outcome.produced.shape))
    saving[:] = net_saving[:] = -np.inf
    at_target = (products.safety_stock > 0) & (outcome.kept < products.safety_stock + TOLERANCE)
    unused: dict[tuple[str, int], float] = {}
    still_to_pay, safety_cost = (
        defaultdict[tuple[str, int], float](float),
        defaultdict[tuple[str, int], float](float),
    )
    for row in reversed(outcome.ledger):
        goods, cell = (row.product, row.made_day), (row.day - 1, instance.position["products"][row.product])
        unused.setdefault(goods, row.kept + row.written_off)
        still_to_pay[goods] += products.holding_cost[cell] if row.kept else products.waste_cost[cell[1]]
        safety_cost[goods] += products.safety_cost[cell[1]] if row.kept and at_target[cell] else 0
        if unused[goods] > 1e-9 and row.age in instance.shippable_ages(cell[1]) and row.age <= oldest:
            spare[cell] += unused[goods]
            # Without a safety stock, what was made only to fill it would have to be paid for by the order.
            for_safety = safety_cost[goods] and row.made_day > 0
            gross = -products.unit_cost[cell[1]] if for_safety else still_to_pay[goods]
            net_saving[cell] = max(net_saving[cell], still_to_pay[goods] - safety_cost[goods])
            saving[cell] = max(saving[cell], net_saving[cell], gross)
    return found


def _can_be_new(instance: Instance) -> Mask:
    """`[days, products]`: whether goods that are made within the horizon can ship."""
    can_make = (instance.line_deadline > 0) @ (instance.lines.rate > 0)
    return np.asarray((may_ship(instance) & can_make[:, None]).any(axis=0))


def replaceable_stock(outcome: Outcome, oldest: float = np.inf) -> Floats:
    """`[days, later days, products]`: goods up to an age that could ship sooner, if a lot took their place.

    Only days on which no new lot can ship have any.
    """
    instance, new = outcome.instance, _can_be_new(outcome.instance)
    stock = np.zeros((instance.days, *new.shape))
    for row in outcome.plan.shipments:
        product, later = instance.position["products"][row.product], row.day - 1
        for day in instance.shipping_days(row.made_day - 1, product):
            if day < later and day + 1 - row.made_day <= oldest and new[later, product] > new[day, product]:
                stock[day, later, product] += row.quantity
    return stock


def may_ship(instance: Instance) -> Mask:
    """`[day made, day shipped, products]`"""
    age = (np.arange(instance.days) - np.arange(instance.days)[:, None])[:, :, None]
    return np.asarray((age >= instance.cooling_days) & (age <= instance.max_age))


def fresh_to_spare(outcome: Outcome, oldest: int) -> Floats:
    """`[days, products]`: the shipments up to an age that go to centers which would take older goods."""
    instance = outcome.instance
    spare = -(outcome.delivered * (instance.center_max_age <= oldest)).sum(axis=1)
    for shipment in outcome.plan.shipments:
        if shipment.day - shipment.made_day <= oldest:
            spare[shipment.day - 1, instance.position["products"][shipment.product]] += shipment.quantity
    return np.asarray(spare)
