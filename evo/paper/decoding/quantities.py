"""The linear program for the best quantities, once the lots and the routes are chosen.

Its columns are the size of each lot, the goods of each cohort (one product's goods of one day) that ship on
each day or never, the shortage of each order, each line's end and each day's overtime. Stock, batches and
capacity give rows that every layout shares. A layout adds rows for its lines' clocks and its trucks' loads.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from dairy import Instance, Plan
from dairy.evaluation.assemble import assemble_plan
from dairy.instance import Floats, Ints
from evo.paper.decoding.program import Program, Row

_MOST_BLOCKS = 20_000


class Layout(NamedTuple):
    """A plan without its quantities, by indices."""

    lots: Sequence[tuple[int, int, int]]
    """(day, line, product), in running order."""
    routes: Sequence[tuple[int, int, Sequence[int]]]
    """(day, vehicle, centers)."""


class _Block(NamedTuple):
    """What one line's day, or one route, adds to the program. A route has its shortages as `columns`."""

    cost: float
    rows: list[Row]
    columns: Ints = np.empty(0, np.int64)
    haul: Floats = np.empty(0)


class QuantityModel:
    """The part of the program that all layouts share. Of the optional rules it knows `BASE_PER_UNIT`."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._shared = instance, Program()
        demand, size = instance.centers.demand, instance.size
        shared = self._shared
        shape = (instance.days, size["lines"], size["products"])
        self._lot = shared.add_columns(np.broadcast_to(instance.products.unit_cost, shape), 0.0, 0.0)
        self._short = shared.add_columns(
            np.broadcast_to(instance.centers.shortage_cost, demand.shape), demand, demand
        )
        self._end = shared.add_columns(np.zeros(shape[:2]), 0.0, np.maximum(instance.line_deadline, 0))
        self._shipments: dict[tuple[int, int, int], int] = {}
        self._blocks: dict[tuple[str, int, int, tuple[int, ...]], _Block] = {}
        self._add_stock()
        self._add_plant()
        shared.pack()

    def cost(self, layout: Layout) -> float:
        """The least cost of a layout, or infinity if HiGHS finds no quantities that meet the rules."""
        program, constant = self._program(layout)
        values = program.solve()
        return math.inf if values is None else constant + math.fsum((program.cost * values).tolist())

    def plan(self, layout: Layout) -> Plan:
        """The checked plan of a layout whose `cost` is finite."""
        values = self._program(layout)[0].solve()
        assert values is not None
        lots = [(*lot, values[self._lot[lot]]) for lot in layout.lots]
        shipments = [(*shipment, values[column]) for shipment, column in self._shipments.items()]
        return assemble_plan(self._instance, lots, layout.routes, self._delivered(values), shipments)

    def _delivered(self, values: Floats) -> Floats:
        return self._instance.centers.demand - values[self._short]

    def _add_stock(self) -> None:
        instance, shared = self._instance, self._shared
        opening: dict[tuple[int, int], float] = defaultdict(float)
        for row in instance.opening_stock:
            opening[row.made_day - 1, instance.position["products"][row.product]] += row.quantity
        stored: list[dict[int, float]] = [{} for _ in range(instance.days)]
        shipped: dict[tuple[int, int], list[int]] = defaultdict(list)
        for made_day, product in [*opening, *np.ndindex(instance.days, instance.size["products"])]:
            days = instance.shipping_days(made_day, product)
            uses = [self._add_use(made_day, product, day, stored) for day in (*days, None)]
            for day, column in zip(days, uses, strict=False):
                self._shipments[day, product, made_day] = column
                shipped[day, product].append(column)
            lots = self._lot[made_day, :, product].tolist() if made_day >= 0 else []
            on_hand = opening.get((made_day, product), 0.0)
            shared.add_row([*uses, *lots], [1.0] * len(uses) + [-1.0] * len(lots), on_hand, on_hand)
        for (day, product), orders in np.ndenumerate(instance.centers.demand.sum(axis=1)):
            shared.add_sum([*shipped[day, product], *self._short[day, :, product].tolist()], orders, orders)
        if instance.storage_capacity < math.inf:
            for pallets in stored:
                shared.add_row(list(pallets), list(pallets.values()), -math.inf, instance.storage_capacity)

    def _add_use(self, made_day: int, product: int, day: int | None, stored: list[dict[int, float]]) -> int:
        """A column for the goods of a cohort that ship on `day`, or never, with the nights that they stay."""
        instance, products = self._instance, self._instance.products
        write_off = max(made_day + int(instance.max_age[product]), made_day, 0)
        nights = range(max(made_day, 0), min(write_off if day is None else day, instance.days))
        cost = products.holding_cost[nights.start : nights.stop, product].sum()
        if day is None and write_off < instance.days:
            cost += products.waste_cost[product]
        column = int(self._shared.add_columns(np.array(cost), 0.0, math.inf))
        for night in nights:
            stored[night][column] = products.pallets_per_unit[product]
        return column

    def _add_plant(self) -> None:
        calendar, shared = self._instance.calendar, self._shared
        for day, overtime in enumerate(shared.add_columns(calendar.overtime_cost, 0.0, math.inf).tolist()):
            shared.add_sum(self._lot[day].ravel().tolist(), -math.inf, calendar.plant_capacity[day])
            for end in self._end[day].tolist():
                shared.add_row([end, overtime], [1.0, -1.0], -math.inf, calendar.regular_minutes[day])

    def _program(self, layout: Layout) -> tuple[Program, float]:
        """The whole program of a layout, and the part of its cost that is no column's."""
        instance, program = self._instance, self._shared.copy()
        blocks = [
            self._recalled(self._line_block, day, line, tuple(lot[2] for lot in lots))
            for (day, line), lots in groupby(layout.lots, itemgetter(0, 1))
        ]
        for day, vehicle, centers in layout.routes:
            blocks.append(block := self._recalled(self._route_block, day, vehicle, tuple(centers)))
            program.lower[block.columns] = 0.0
            program.cost[block.columns] -= block.haul
        batches: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)
        if layout.lots:
            days, lines, products = np.transpose(layout.lots)
            columns = self._lot[days, lines, products]
            program.lower[columns] = instance.products.min_lot[products]
            program.upper[columns] = instance.products.max_lot[products]
            cells = (
                days,
                instance.recipe_of_product[products],
                columns,
                instance.products.base_per_unit[products],
            )
            for day, recipe, column, base in zip(*(part.tolist() for part in cells), strict=True):
                batches[day, recipe][column] = base
        for batch, members in batches.items():
            limits = instance.recipes.min_batch[batch], instance.recipes.max_batch[batch]
            program.add_row(list(members), list(members.values()), *limits)
        for block in blocks:
            for row in block.rows:
                program.add_row(*row)
        batch_cost = sum(instance.recipes.batch_cost[batch] for batch in batches)
        return program, float(batch_cost + sum(block.cost for block in blocks))

    def _recalled(self, build: Callable[..., _Block], day: int, owner: int, items: tuple[int, ...]) -> _Block:
        """Layouts of one search differ in few of their lines and routes."""
        key = build.__name__, day, owner, items
        if (block := self._blocks.get(key)) is None:
            if len(self._blocks) >= _MOST_BLOCKS:
                self._blocks.clear()
            block = self._blocks[key] = build(day, owner, items)
        return block

    def _route_block(self, day: int, vehicle: int, centers: tuple[int, ...]) -> _Block:
        """All orders on the route are charged their haul, which a shortage then saves."""
        instance, fleet = self._instance, self._instance.vehicles
        columns = self._short[day, list(centers)].ravel()
        orders = instance.centers.demand[day, list(centers)].sum(axis=1)
        trip, haul = instance.trip_prices(vehicle, centers)
        least, most = orders.sum() - fleet.max_load[vehicle], orders.sum() - fleet.min_load[vehicle]
        return _Block(
            fleet.fixed_cost[vehicle] + trip + haul @ orders,
            [(columns.tolist(), [1.0] * len(columns), least, most)],
            columns,
            haul.repeat(instance.size["products"]),
        )

    def _line_block(self, day: int, line: int, run: tuple[int, ...]) -> _Block:
        """A line ends no sooner than any family's ready time plus all the work from there on."""
        instance, lines, products = self._instance, self._instance.lines, list(run)
        families, end = instance.family_of_product[products].tolist(), int(self._end[day, line])
        columns, paces = self._lot[day, line, products].tolist(), (1 / lines.rate[line, products]).tolist()
        cost, minutes, rows = instance.line_day_cost[day, line], 0.0, list[Row]()
        for first in reversed(range(len(products))):
            family, before = families[first], families[first - 1] if first else None
            minutes += lines.setup_minutes[line, products[first]]
            if family == before:
                continue
            if before is not None:
                minutes += lines.changeover_minutes[line, before, family]
                cost += lines.changeover_cost[day, line, before, family]
            ready = instance.ready_minute[day, line, instance.recipe_of_family[family]]
            rows.append(([*columns[first:], end], [*paces[first:], -1.0], -math.inf, -ready - minutes))
        return _Block(cost, rows)
