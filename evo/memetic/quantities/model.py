"""The linear program that sets the quantities of any layout.

A layout says which lots run where in what order, and which truck visits whom in what order. The program has
a column for every lot and drop that could exist; a layout opens some of them by their bounds.
"""

import numpy as np

from dairy import Instance
from dairy.instance import Ints
from evo.memetic.data.records import Records, records
from evo.memetic.data.tables import Dispatch, Plant, fleet_of
from evo.memetic.quantities.cohorts import Sources
from evo.memetic.quantities.lot_limits import lot_limits, most_waits
from evo.memetic.simplex.program import Builder, Program

_LOOSE = 1.01
"""Bounds that the rows imply are set a little wider: a variable resting on one would distort the prices."""


class Model:
    """Rows and columns are kept as index arrays, shaped by the axes that they stand for."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        demand = instance.centers.demand
        self.typical_order = float(demand[demand > 0].mean()) if demand.any() else 1.0
        self.highest_price = (
            float(instance.centers.shortage_cost.max() + instance.products.waste_cost.max()) or 1.0
        )
        self.sources = Sources(instance)
        self._limit = lot_limits(instance, _LOOSE * self.sources.sellable[: instance.days])
        self._lp = Builder()
        self._add_rows()
        self._add_stock()
        self.plant, self.fleet, self.dispatch = self._add_lots(), fleet_of(instance), self._add_drops()
        self.excuses = self._add_excuses()
        self.program: Program = self._lp.program(
            primal_tolerance=min(1e-9 * self.typical_order, 1e-5), dual_tolerance=1e-11 * self.highest_price
        )

    def _add_rows(self) -> None:
        instance, lp, sources = self.instance, self._lp, self.sources
        demand, days = instance.centers.demand, instance.days
        self.supply_rows = lp.rows(sources.opening, sources.opening)
        self.product_rows = lp.rows(demand.sum(axis=1), demand.sum(axis=1))
        self.center_rows = lp.rows(demand.sum(axis=2), demand.sum(axis=2))
        self._most_load = np.minimum(
            instance.vehicles.max_load, demand.sum(axis=(1, 2))[:, None] + instance.vehicles.min_load
        )
        self.load_rows = lp.rows(0, self._most_load)
        output = np.maximum(self._limit, 0).sum(axis=(1, 2))
        self.plant_rows = lp.rows(0, np.minimum(instance.calendar.plant_capacity, output))
        self._most_batch = np.minimum(
            instance.recipes.max_batch, output[:, None] + instance.recipes.min_batch
        )
        self.batch_rows = lp.rows(0, self._most_batch)
        # Rows of minutes and pallets are scaled to units of product, so that one tolerance serves all.
        fastest = np.minimum(instance.lines.rate.max(axis=1), np.maximum(self._limit, 0).max(axis=(0, 2)))
        self._pace = np.where(fastest > 0, fastest, 1.0)
        deadline = np.maximum(instance.line_deadline, 0)
        most = np.repeat((deadline * self._pace)[:, :, None], most_waits(instance, self._limit) + 1, axis=2)
        self.deadline_rows, self.overtime_rows = (
            lp.rows(0, most),
            lp.rows(-2 * deadline.max() * self._pace[:, None], most),
        )
        bulkiest = instance.products.pallets_per_unit.max() or 1.0
        self._most_made = sources.opening.copy()
        self._most_made[:days] += np.maximum(self._limit, 0).sum(axis=1)
        can_fill = instance.storage_capacity < (self._most_made @ instance.products.pallets_per_unit).sum()
        self._bulk = instance.products.pallets_per_unit / bulkiest * can_fill
        room = instance.storage_capacity / bulkiest if can_fill else 0.0
        self.store_rows = lp.rows(np.zeros(days), room)

    def _add_stock(self) -> None:
        """Goods of one day made either ship on some day or are left over; orders are met or go short."""
        instance, lp, sources = self.instance, self._lp, self.sources
        self.shipping = np.argwhere(sources.may_ship)
        source, product, day = self.shipping.T
        wanted = _LOOSE * instance.centers.demand.sum(axis=1)[day, product]
        high = wanted * (sources.opening[source, product] > 0)
        self.shipments = lp.columns(0, high, sources.holding(source, product, day))
        self._shipments = records(len(wanted), column=self.shipments, most=wanted)
        lp.add(self.supply_rows[source, product], self.shipments)
        lp.add(self.product_rows[day, product], self.shipments)
        self._occupy_store(self.shipments, source, product, day)
        source, product = np.indices(sources.opening.shape).reshape(2, -1)
        write_off = np.maximum(sources.made[source] + instance.max_age[product], 0)
        waste = instance.products.waste_cost[product] * (write_off < instance.days)
        until = np.minimum(write_off, instance.days)
        leftovers = lp.columns(
            0, _LOOSE * self._most_made.ravel(), sources.holding(source, product, until) + waste
        )
        lp.add(self.supply_rows.ravel(), leftovers)
        self._occupy_store(leftovers, source, product, until)
        self.shortages = lp.columns(
            instance.centers.demand, instance.centers.demand, instance.centers.shortage_cost
        )
        lp.add(self.product_rows[:, None, :], self.shortages)
        lp.add(self.center_rows[:, :, None], self.shortages)

    def _occupy_store(self, columns: Ints, source: Ints, product: Ints, until: Ints) -> None:
        for day, row in enumerate(self.store_rows):
            kept = (self.sources.made[source] <= day) & (day < until)
            self._lp.add(row, columns[kept], self._bulk[product[kept]])

    def _add_lots(self) -> Plant:
        """A lot has a column for each number of times that its line may have waited for a recipe."""
        instance, lp, lines = self.instance, self._lp, self.instance.lines
        days, tiers = instance.days, self.deadline_rows.shape[2]
        self.lots = lp.columns(0, np.zeros((*self._limit.shape, tiers)), instance.products.unit_cost[:, None])
        minutes = np.divide(1, lines.rate, out=np.zeros(lines.rate.shape), where=lines.rate > 0)
        lp.add(self.supply_rows[:days, None, :, None], self.lots, -1)
        lp.add(self.plant_rows[:, None, None, None], self.lots)
        lp.add(self.batch_rows[:, None, instance.recipe_of_product, None], self.lots)
        for tier in range(tiers):
            for rows in (self.deadline_rows, self.overtime_rows):
                busy = (minutes * self._pace[:, None])[:, :, None]
                lp.add(rows[:, :, tier, None, None], self.lots[..., tier:], busy)
        pace, calendar = self._pace.mean(), instance.calendar
        most_overtime = np.maximum(instance.line_deadline.max(axis=1) - calendar.regular_minutes, 0)
        overtime = lp.columns(0, most_overtime * pace, calendar.overtime_cost / pace)
        lp.add(self.overtime_rows, overtime[:, None, None], -self._pace[:, None] / pace)
        return Plant(
            line_days=records(
                instance.line_deadline.shape,
                cost=instance.line_day_cost,
                deadline=np.maximum(instance.line_deadline, 0),
                regular=np.clip(instance.line_deadline, 0, calendar.regular_minutes[:, None]),
                pace=self._pace,
                minute_cost=instance.line_day_cost / np.maximum(instance.line_deadline, 1),
                tiers=tiers,
                deadline_row=self.deadline_rows[:, :, 0],
                overtime_row=self.overtime_rows[:, :, 0],
            ),
            lots=records(
                self._limit.shape,
                least=instance.products.min_lot,
                most=self._limit,
                setup=lines.setup_minutes,
                shortest=instance.products.min_lot * minutes,
                ready=instance.ready_minute[:, :, instance.recipe_of_product],
                family=instance.family_of_product,
                column=self.lots[..., 0],
            ),
            changeovers=records(
                lines.changeover_cost.shape, cost=lines.changeover_cost, minutes=lines.changeover_minutes
            ),
            batches=records(
                self.batch_rows.shape,
                cost=instance.recipes.batch_cost,
                least=instance.recipes.min_batch,
                most=self._most_batch,
                row=self.batch_rows,
                used=False,
            ),
            goods=self._goods(),
            shipments=self._shipments,
            split_lots=instance.split_lots,
            split_families=instance.split_families,
        )

    def _goods(self) -> Records:
        instance = self.instance
        counts = self.sources.may_ship[: instance.days].sum(axis=2)
        ends = counts.cumsum().reshape(counts.shape)
        return records(
            counts.shape,
            first_shipment=ends - counts,
            end_shipment=ends,
            recipe=instance.recipe_of_product,
            family=instance.family_of_product,
            made=False,
        )

    def _add_drops(self) -> Dispatch:
        lp, ordered = self._lp, self.instance.centers.demand.sum(axis=2)
        self.drops = lp.columns(0, np.zeros((*ordered.shape, self.load_rows.shape[1])), 0)
        lp.add(self.center_rows[:, :, None], self.drops)
        lp.add(self.load_rows[:, None, :], self.drops)
        with_plant = ((0, 0), (1, 0))
        return Dispatch(
            trips=records(self.load_rows.shape, row=self.load_rows, most=self._most_load),
            visits=records(
                (len(ordered), ordered.shape[1] + 1),
                most=np.pad(_LOOSE * ordered, with_plant),
                drop=np.pad(self.drops[:, :, 0], with_plant),
                first_shortage=np.pad(self.shortages[:, :, 0], with_plant),
                end_shortage=np.pad(self.shortages[:, :, -1] + 1, with_plant),
                gained=0,
            ),
        )

    def _add_excuses(self) -> Records:
        """Columns that, at a penalty, make up a minimum load or batch, or enlarge the store."""
        lp, instance = self._lp, self.instance
        light = lp.columns(0, np.broadcast_to(instance.vehicles.min_load, self.load_rows.shape), 0)
        small = lp.columns(0, instance.recipes.min_batch, 0)
        self.light_loads, self.small_batches = light, small
        crowded = lp.columns(np.zeros(instance.days), (self._most_made @ self._bulk).sum(), 0)
        lp.add(self.load_rows, light)
        lp.add(self.batch_rows, small)
        lp.add(self.store_rows, crowded, -1)
        columns = np.concatenate([light.ravel(), small.ravel(), crowded])
        return records(len(columns), column=columns, penalty=0.0)
