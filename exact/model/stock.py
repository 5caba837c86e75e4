"""Stock as an assignment of days made to days shipped."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from pyomo.core import quicksum

from dairy import Instance
from exact.core.preprocessing import Scope, indices
from exact.model.parts import Model, Rows, Rules, amount, grouped

rules = Rules()


def declare(model: Model, scope: Scope) -> None:
    goods, ordered = [*scope.opening_stock, *indices(scope.can_make)], scope.orders.sum(axis=1)
    shipments = [
        (made, day, product)
        for made, product in goods
        for day in scope.shipping_days(made, product)
        if ordered[day, product] > 0
    ]
    model.ship = amount("day day product", shipments)
    model.unshipped = amount("day product", goods)
    model.deliver = amount("day center product", indices(scope.orders > 0), scope.orders.__getitem__)


def cost(model: Model, instance: Instance) -> Any:
    holding, shortage = instance.products.holding_cost, instance.centers.shortage_cost
    expiring = (
        (product, left)
        for (made, product), left in model.unshipped.items()
        if made + instance.max_age[product] < instance.days
    )
    return (
        quicksum(holding[nights, product].sum() * goods for goods, product, nights in _stays(model, instance))
        + quicksum(instance.products.waste_cost[product] * left for product, left in expiring)
        + float((instance.centers.demand * shortage).sum())
        - quicksum(shortage[at[1:]] * delivered for at, delivered in model.deliver.items())
    )


def _stays(model: Model, instance: Instance) -> Iterator[tuple[Any, int, list[int]]]:
    """Each part of the goods, its product, and the days at whose end it is in the store."""
    for (made, day, product), goods in model.ship.items():
        yield goods, product, list(range(max(made, 0), day))
    for (made, product), goods in model.unshipped.items():
        yield goods, product, list(range(max(made, 0), min(made + instance.max_age[product], instance.days)))


@rules.over("day product")
def goods_ship_or_stay(model: Model, _: Instance, scope: Scope) -> Rows:
    shipped = grouped(model.ship, lambda made, _, product: (made, product))
    for at, left in model.unshipped.items():
        goods = model.output[at] if at[0] >= 0 else scope.opening_stock[at]
        yield at, quicksum(shipped[at]) + left == goods


@rules.over("day product")
def shipments_are_delivered(model: Model, _instance: Instance, _: Scope) -> Rows:
    shipped = grouped(model.ship, lambda _, day, product: (day, product))
    for at, delivered in grouped(model.deliver, lambda day, _, product: (day, product)).items():
        yield at, quicksum(shipped[at]) == quicksum(delivered)


@rules.over("day")
def storage_capacity(model: Model, instance: Instance, _: Scope) -> Rows:
    pallets = defaultdict(list)
    for goods, product, nights in _stays(model, instance):
        if instance.products.pallets_per_unit[product] > 0 and instance.storage_capacity < float("inf"):
            for day in nights:
                pallets[day].append(instance.products.pallets_per_unit[product] * goods)
    for day, stored in pallets.items():
        yield (day,), quicksum(stored) <= instance.storage_capacity
