"""The plant's stock, as an assignment of days made to days shipped."""

import math
from collections import defaultdict

import numpy as np
from pyomo.core import quicksum

from dairy import Instance
from exact.core.preprocessing import Preprocessed, indices
from exact.model.parts import Constraints, Model, Rows, continuous, grouped, stays

constraints = Constraints()


def add_plant_stock(model: Model, data: Preprocessed) -> None:
    """Add `ship` by day made and day shipped, `unshipped` and `below_safety`."""
    instance, ordered = data.instance, data.orders.sum(axis=1)
    shipments = [
        (made, day, product)
        for made, product in data.cohorts
        for day in instance.shipping_days(made, product)
        if ordered[day, product] > 0
    ]
    model.ship = continuous("day day product", shipments)
    model.unshipped = continuous("day product", data.cohorts)
    model.below_safety = continuous("day product", indices(data.safety_stock > 0))
    constraints.impose(model, data)


@constraints.over("day product")
def goods_ship_or_stay(model: Model, _: Instance, data: Preprocessed) -> Rows:
    """A day's output, or opening stock, either ships or stays until it is written off or the plan ends."""
    shipped = grouped(model.ship, lambda made, _, product: (made, product))
    for at, left in model.unshipped.items():
        goods = (model.output[at] if at in model.output else 0) + data.opening_stock.get(at, 0)  # noqa: SIM401
        yield at, quicksum(shipped[at]) + left == goods


@constraints.over("day product")
def shipments_are_delivered(model: Model, _instance: Instance, _: Preprocessed) -> Rows:
    """What leaves the store on a day is what the centers receive."""
    shipped = grouped(model.ship, lambda _, day, product: (day, product))
    for at, delivered in grouped(model.deliver, lambda day, _, product: (day, product)).items():
        yield at, quicksum(shipped[at]) == quicksum(delivered)


@constraints.over("day product age")
def fresh_enough_for_centers(model: Model, instance: Instance, _: Preprocessed) -> Rows:
    """Deliveries to the centers that accept nothing above an age are covered by shipments within it.

    The sets of acceptable goods are nested, so by Hall's theorem each center can then be given its own.
    """
    oldest = instance.center_max_age
    shipped = grouped(model.ship, lambda _, day, product: (day, product))
    for (day, product), delivered in grouped(model.deliver, lambda day, _, product: (day, product)).items():
        limits = np.array([oldest[each.index()[1:]] for each in delivered])
        for age in np.unique(limits).tolist():
            young = [goods for goods in shipped[day, product] if day - goods.index()[0] <= age]
            if len(young) < len(shipped[day, product]):
                strict = (each for each, limit in zip(delivered, limits, strict=True) if limit <= age)
                yield (day, product, age), quicksum(strict) <= quicksum(young)


@constraints.over("day")
def storage_capacity(model: Model, instance: Instance, data: Preprocessed) -> Rows:
    """Each evening's stock, cooling goods included, fits on the store's pallets."""
    pallets = defaultdict(list)
    for goods, product, nights in stays(model, data):
        if instance.products.pallets_per_unit[product] > 0 and instance.storage_capacity < math.inf:
            for day in nights:
                pallets[day].append(instance.products.pallets_per_unit[product] * goods)
    for day, stored in pallets.items():
        yield (day,), quicksum(stored) <= instance.storage_capacity


@constraints.over("day product")
def safety_stock(model: Model, _: Instance, data: Preprocessed) -> Rows:
    """The evening's stock after the write-off, plus the shortfall, reaches the target."""
    stored = defaultdict(list)
    for goods, product, nights in stays(model, data) if model.below_safety else ():
        for day in nights:
            stored[day, product].append(goods)
    for at, lacking in model.below_safety.items():
        yield at, quicksum(stored[at]) + lacking >= data.safety_stock[at]
