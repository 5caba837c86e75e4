"""Goods from the line to the center: what a plan makes, stores, writes off and delivers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise
from typing import NamedTuple, Self

import numpy as np

from dairy.instance import Floats, Instance, Ints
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


class Drops(NamedTuple):
    """All deliveries of some routes as flat arrays, since a large plan has a million of them.

    Stops are numbered through all the routes, in order.
    """

    stop: Ints
    product: Ints
    quantity: Floats

    @classmethod
    def of(cls, instance: Instance, routes: Sequence[Route]) -> Self:
        deliveries = [stop.deliveries for route in routes for stop in route.stops]
        index = instance.position["products"].__getitem__
        return cls(
            np.repeat(np.arange(len(deliveries)), list(map(len, deliveries))),
            np.fromiter(map(index, chain.from_iterable(deliveries)), np.int64),
            np.fromiter(chain.from_iterable(each.values() for each in deliveries), np.float64),
        )

    def delivered(self, instance: Instance, routes: Sequence[Route]) -> Floats:
        """`[days, centers, products]`"""
        (days, centers, products), index = instance.centers.demand.shape, instance.position["centers"]
        visits = [(route.day - 1) * centers + index[stop.center] for route in routes for stop in route.stops]
        cells = np.array(visits, np.int64)[self.stop] * products + self.product
        return _sums(cells, self.quantity, days * centers * products).reshape(days, centers, products)

    def loads(self, instance: Instance, routes: Sequence[Route]) -> tuple[Floats, ...]:
        """For each route, what each of its stops takes off the truck."""
        ends = [0, *accumulate(len(route.stops) for route in routes)]
        loads = _sums(self.stop, self.quantity * instance.products.load_per_unit[self.product], ends[-1])
        return tuple(loads[first:last] for first, last in pairwise(ends))


def _sums(cells: Ints, values: Floats, count: int) -> Floats:
    return np.bincount(cells, values, count).astype(np.float64, copy=False)  # Without values, they are ints.


def delivered(instance: Instance, plan: Plan) -> Floats:
    """`[days, centers, products]`: what the trucks leave at the centers."""
    return Drops.of(instance, plan.routes).delivered(instance, plan.routes)


def stop_loads(instance: Instance, route: Route) -> Floats:
    """`[stops]`: what each stop takes off the truck, in the measure of `max_load`."""
    return Drops.of(instance, [route]).loads(instance, [route])[0]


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
