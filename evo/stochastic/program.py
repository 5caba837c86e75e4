"""The quantities that a layout allows, as a linear program."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from dairy.evaluation.quantities import Tally
from dairy.instance import ConstraintRow, Floats, Ints
from evo.stochastic.layout import Layout

_LOT_WEIGHT = 10.0
"""A start keeps its lots rather than its drops."""
_AGE_WEIGHT = 1e-3
_OF_THE_LAYOUT = ("lots", "lines", "batches", "vehicles", "trips", "visits", "km", "duty")


class Program:
    """The layout's vector comes first. Overtime, stock at centers, shortage and excess follow.

    Only the columns that follow have a `cost`, since the simulation prices the others. The orders are no
    limit on the drops, unless the plan is to deliver them `as_ordered`. It then pays for what it leaves out.
    `seconds` tells how long a solve may take.
    """

    def __init__(self, layout: Layout, *, as_ordered: bool, seconds: Callable[[], float]) -> None:
        self._seconds = seconds
        self._layout, self._instance, products = layout, layout.instance, layout.instance.products
        self.cost, self._lower, self._upper = (
            np.zeros(layout.size),
            np.zeros(layout.size),
            np.full(layout.size, np.inf),
        )
        self._lower[layout.lots] = products.min_lot[layout.lot_product]
        self._upper[layout.lots] = products.max_lot[layout.lot_product]
        self._upper[layout.drops] = layout.most[layout.drop_cell]
        self._entries: list[Floats] = []
        self._least, self._most = np.empty(0), np.empty(0)
        self._overtime = self._columns(self._instance.calendar.overtime_cost)
        self._add_lines()
        self._add_batches()
        self._add_stock()
        self._add_trips()
        self._short = self._add_centers(as_ordered)
        tally = Tally(layout.outcome)
        for row in self._instance.constraint_rows:
            self._add_constraint(row, tally)
        rows, columns, weights = np.hstack(self._entries)
        shape = len(self._least), len(self.cost)
        self._matrix = sparse.csc_array((weights, (rows.astype(np.int32), columns.astype(np.int32))), shape)
        self._matrix.eliminate_zeros()
        self._highs = self._loaded(self._matrix, self.cost, self._lower, self._upper)

    def nearest(self, target: Floats) -> Floats | None:
        """The allowed vector whose lots and drops are nearest to these, shipped oldest first."""
        layout, cost, upper = self._layout, self.cost.copy(), self._upper.copy()
        aimed = np.concatenate([layout.lots, layout.drops])
        weights = np.where(aimed < len(layout.lots), _LOT_WEIGHT, 1.0)
        cost[self._overtime] = 0
        cost[aimed], upper[aimed] = -weights, target[aimed].clip(self._lower[aimed], self._upper[aimed])
        cost[layout.shipments] = _AGE_WEIGHT * layout.cohort_day[layout.ship_cohort] / self._instance.days
        # A twin of each column takes what is above its target.
        highs = self._loaded(
            sparse.hstack([self._matrix, self._matrix[:, aimed]], format="csc"),
            np.append(cost, weights),
            np.append(self._lower, 0 * weights),
            np.append(upper, self._upper[aimed] - upper[aimed]),
        )
        if (values := _solved(highs, self._seconds())) is None:
            return None
        values[aimed] += values[len(cost) :]
        return values[: layout.size]

    def step(self, values: Floats, gradient: Floats, reach: Floats) -> Floats | None:
        """The allowed vector within `reach` of `values` that the gradient calls the cheapest."""
        size = self._layout.size
        columns, lower, upper = np.arange(size, dtype=np.int32), self._lower[:size], self._upper[:size]
        self._highs.changeColsCost(size, columns, gradient)
        self._highs.changeColsBounds(
            size, columns, (values - reach).clip(lower, upper), (values + reach).clip(lower, upper)
        )
        found = _solved(self._highs, self._seconds())
        return None if found is None else found[:size]

    def _loaded(self, matrix: Any, cost: Floats, lower: Floats, upper: Floats) -> highspy.Highs:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("threads", 1)
        highs.passModel(
            *(
                len(cost),
                len(self._least),
                matrix.nnz,
                int(highspy.MatrixFormat.kColwise),
                int(highspy.ObjSense.kMinimize),
                0.0,
            ),
            *(cost, lower, upper, self._least, self._most, matrix.indptr, matrix.indices, matrix.data),
            np.zeros(len(cost), np.int32),
        )
        return highs

    def _columns(self, cost: Floats) -> Ints:
        """Further columns, from 0 up."""
        self.cost, self._lower = np.append(self.cost, cost), np.append(self._lower, np.zeros(len(cost)))
        self._upper = np.append(self._upper, np.full(len(cost), np.inf))
        return np.arange(len(self.cost) - len(cost), len(self.cost))

    def _rows(self, least: Any, most: Any, *parts: tuple[Any, Any, Any]) -> None:
        """Further rows. Each part has rows among these, columns and weights."""
        for rows, columns, weights in parts:
            self._entries.append(
                np.reshape(np.broadcast_arrays(len(self._least) + rows, columns, weights), (3, -1))
            )
        least, most = np.broadcast_arrays(least, most)
        self._least, self._most = np.append(self._least, least), np.append(self._most, most)

    def _add_lines(self) -> None:
        """A line ends no sooner than any family's ready time plus all the work from there on."""
        layout, instance, lines = self._layout, self._instance, self._instance.lines
        runs = defaultdict(list)
        for lot, run in enumerate(zip(layout.lot_day.tolist(), layout.lot_line.tolist(), strict=True)):
            runs[run].append(lot)
        for (day, line), lots in runs.items():
            products = layout.lot_product[lots]
            families, paces = instance.family_of_product[products], 1 / lines.rate[line, products]
            changes = np.append(False, families[1:] != families[:-1])
            minutes = (
                lines.setup_minutes[line, products]
                + changes * lines.changeover_minutes[line, np.roll(families, 1), families]
            )
            for first in (0, *np.flatnonzero(changes)):
                fixed = (
                    instance.ready_minute[day, line, instance.recipe_of_product[products[first]]]
                    + minutes[first:].sum()
                )
                ends = np.array([instance.line_deadline[day, line], instance.calendar.regular_minutes[day]])
                work = np.array([[0], [1]]), lots[first:], paces[first:]
                self._rows(-np.inf, ends - fixed, work, (1, self._overtime[day], -1.0))

    def _add_batches(self) -> None:
        layout, instance, recipes = self._layout, self._instance, self._instance.recipes
        keys = layout.lot_day * len(recipes.name) + instance.recipe_of_product[layout.lot_product]
        batches, of_lot = np.unique(keys, return_inverse=True)
        base = instance.products.base_per_unit[layout.lot_product]
        self._rows(
            recipes.min_batch.ravel()[batches],
            recipes.max_batch.ravel()[batches],
            (of_lot, layout.lots, base),
        )
        self._rows(-np.inf, instance.calendar.plant_capacity, (layout.lot_day, layout.lots, 1.0))

    def _add_stock(self) -> None:
        layout, instance = self._layout, self._instance
        made, shipped = (layout.lot_cohort, layout.lots, -1.0), (layout.ship_cohort, layout.shipments, 1.0)
        self._rows(-np.inf, layout.cohort_opening, made, shipped)
        dropped = layout.drop_group, layout.drops, -1.0
        self._rows(np.zeros(layout.groups), 0.0, dropped, (layout.ship_group, layout.shipments, 1.0))
        if instance.storage_capacity < np.inf:
            days = np.arange(instance.days)
            pallets = layout.stored() * instance.products.pallets_per_unit[layout.cohort_product, None]
            gone = pallets[layout.ship_cohort] * (days >= layout.ship_day[:, None])
            self._rows(
                -np.inf,
                instance.storage_capacity - layout.cohort_opening @ pallets,
                (days, layout.lots[:, None], pallets[layout.lot_cohort]),
                (days, layout.shipments[:, None], -gone),
            )

    def _add_trips(self) -> None:
        layout, fleet = self._layout, self._instance.vehicles
        loads = (
            layout.visit_trip[layout.drop_visit],
            layout.drops,
            self._instance.products.load_per_unit[layout.drop_product],
        )
        self._rows(fleet.min_load[layout.trip_vehicle], fleet.max_load[layout.trip_vehicle], loads)

    def _add_centers(self, as_ordered: bool) -> Ints:
        """Balance the centers' stock where its room or its shortage is limited, and return the shortages."""
        layout, instance, centers = self._layout, self._instance, self._instance.centers
        shape, load = centers.demand.shape, instance.products.load_per_unit
        is_counted, holds = np.full(shape, as_ordered), np.zeros(shape, bool)
        for name in {row.expression for row in instance.constraint_rows}:
            is_counted |= np.broadcast_to(instance.weights(name).get("short", 0), shape).any(axis=0)
        day, center, product = layout.drop_cell
        for nights in range(min(int(centers.early_days.max()), instance.days)):
            kept = (nights < centers.early_days[center]) & (day + nights < instance.days - 1)
            holds[day[kept] + nights, center[kept], product[kept]] = True
        row, held, short = np.full((3, *shape), -1)
        balanced = holds | is_counted
        row[balanced] = np.arange(balanced.sum())
        held[holds] = self._columns(np.zeros(holds.sum()))
        short[is_counted] = self._columns(
            np.broadcast_to(centers.shortage_cost * as_ordered, shape)[is_counted]
        )
        if as_ordered:
            self._upper[held[holds]] = (instance.max_delivery - instance.net_demand)[holds]
        carried, inflow = holds[:-1] & balanced[1:], balanced[layout.drop_cell]
        self._rows(
            np.where(is_counted, instance.net_demand, -np.inf)[balanced],
            np.where(holds | as_ordered, instance.net_demand, np.inf)[balanced],
            (row[layout.drop_cell][inflow], layout.drops[inflow], 1.0),
            (row[1:][carried], held[:-1][carried], 1.0),
            (row[is_counted], short[is_counted], 1.0),
            (row[holds], held[holds], -1.0),
        )
        day, center, product = np.nonzero(holds)
        evenings, of_cell = np.unique(day * shape[1] + center, return_inverse=True)
        room = np.maximum(centers.storage_capacity - instance.opening_stock_left @ load, 0)
        self._rows(-np.inf, room.ravel()[evenings], (of_cell, held[holds], load[product]))
        return short

    def _add_constraint(self, row: ConstraintRow, tally: Tally) -> None:
        layout, instance = self._layout, self._instance
        counts = np.isin(np.arange(instance.days), row.days)
        weights = {name: (each.T * counts).T for name, each in instance.weights(row.expression).items()}
        fixed = sum(
            (weights[name] * tally.quantity(name)).sum() for name in _OF_THE_LAYOUT if name in weights
        )
        none = np.zeros((instance.days, instance.size["products"]))
        keeping = layout.keeping(weights.get("stock", none), weights.get("waste", none))
        fixed += layout.cohort_opening @ keeping[:, 0]
        cohort, visit = layout.ship_cohort, layout.drop_visit
        ages = weights.get("age", none)[layout.ship_day, layout.cohort_product[cohort]] * (
            layout.ship_day - layout.cohort_day[cohort]
        )
        parts = [
            (layout.lots, keeping[layout.lot_cohort, 0]),
            (layout.shipments, ages - keeping[cohort, layout.ship_day]),
        ]
        if "made" in weights:
            parts.append((layout.lots, weights["made"][layout.lot_day, layout.lot_line, layout.lot_product]))
        if "overtime" in weights:
            parts.append((self._overtime, weights["overtime"]))
        if "delivered" in weights:
            parts.append((layout.drops, weights["delivered"][layout.drop_cell]))
        if "short" in weights:
            parts.append((self._short[weights["short"] > 0], weights["short"][weights["short"] > 0]))
        if "load_km" in weights:
            by_visit = weights["load_km"][layout.visit_day, layout.visit_vehicle] * layout.visit_km
            parts.append(
                (layout.drops, by_visit[visit] * instance.products.load_per_unit[layout.drop_product])
            )
        if not row.hard:
            parts.append((self._columns(np.full(2, row.excess_cost)), np.array([1.0, -1.0])))
        self._rows(row.min - fixed, row.max - fixed, *((0, *part) for part in parts))


def _solved(highs: highspy.Highs, seconds: float) -> Floats | None:
    highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0.0))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
        # HiGHS refuses a count of threads other than the one that this thread first used; 0 takes that one.
        highs.setOptionValue("threads", 0)
        highs.run()
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(highs.getSolution().col_value) if is_optimal else None
