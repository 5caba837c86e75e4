"""Goods from the line to the center: what a plan makes, stores, writes off and delivers."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dairy.instance import Floats, Instance
from dairy.plan import Plan, Route


@dataclass(frozen=True)
class StockRow:
    """What became of one product's goods of one `made_day` on `day`.

    Attributes:
        day: The day, counted from 1.
        product: The product's name.
        made_day: When the goods were made; 0 or less for opening stock.
        on_hand: What there is before shipping.
        shipped: What leaves for the centers.
        written_off: What is too old to keep.
        kept: What stays overnight.
    """

    day: int
    product: str
    made_day: int
    on_hand: float
    shipped: float
    written_off: float
    kept: float

    @property
    def age(self) -> int:
        """The days since the goods were made."""
        return self.day - self.made_day


def produced(instance: Instance, plan: Plan) -> Floats:
    """`[days, products]`: the output of all lines."""
    output = np.zeros((instance.days, len(instance.products.name)))
    for lot in plan.lots:
        output[lot.day - 1, instance.position["products"][lot.product]] += lot.quantity
    return output


def delivered(instance: Instance, plan: Plan) -> Floats:
    """`[days, centers, products]`: what the trucks leave at the centers."""
    centers, products = instance.position["centers"], instance.position["products"]
    received = np.zeros(instance.centers.demand.shape)
    for route in plan.routes:
        for stop in route.stops:
            for product, quantity in stop.deliveries.items():
                received[route.day - 1, centers[stop.center], products[product]] += quantity
    return received


def stop_loads(instance: Instance, route: Route) -> Floats:
    """`[stops]`: what each stop takes off the truck, in the measure of `max_load`."""
    products, load = instance.position["products"], instance.products.load_per_unit.tolist()
    return np.array(
        [
            sum(quantity * load[products[product]] for product, quantity in stop.deliveries.items())
            for stop in route.stops
        ],
        dtype=np.float64,
    )


def arrivals(instance: Instance, plan: Plan) -> dict[tuple[str, int], float]:
    """All goods that enter the store, opening stock included, by product and day made."""
    goods: dict[tuple[str, int], float] = defaultdict(float)
    for row in instance.opening_stock:
        goods[row.product, row.made_day] += row.quantity
    for lot in plan.lots:
        goods[lot.product, lot.day] += lot.quantity
    return dict(goods)


def stock_by_age(instance: Instance, plan: Plan) -> tuple[StockRow, ...]:
    """The ledger of the plant's store. A day makes, ships, and then writes off.

    Args:
        instance: The problem.
        plan: A plan whose names and days the instance has.

    Returns:
        A row for each day, product and day made with goods on hand, in that order.
    """
    shipped: dict[tuple[str, int, int], float] = defaultdict(float)
    for shipment in plan.shipments:
        shipped[shipment.product, shipment.made_day, shipment.day] += shipment.quantity

    def follow(product: str, made_day: int, on_hand: float) -> Iterator[StockRow]:
        last_day = made_day + int(instance.max_age[instance.position["products"][product]])
        for day in range(max(made_day, 1), instance.days + 1):
            if on_hand <= 1e-9:
                return
            out = shipped.get((product, made_day, day), 0.0)
            left = max(on_hand - out, 0.0)
            kept = left if day < last_day else 0.0
            yield StockRow(day, product, made_day, on_hand, out, left - kept, kept)
            on_hand = kept

    rows = [row for key, quantity in arrivals(instance, plan).items() for row in follow(*key, quantity)]
    order = instance.position["products"]
    return tuple(sorted(rows, key=lambda row: (row.day, order[row.product], row.made_day)))
