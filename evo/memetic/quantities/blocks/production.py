"""Lot sizes, within the limits of the lines' hours, the batches and the plant."""

import numpy as np

from dairy import Instance
from dairy.instance import Floats
from evo.memetic.data.records import Records, records
from evo.memetic.data.tables import Plant
from evo.memetic.quantities.blocks.lot_limits import most_waits
from evo.memetic.quantities.blocks.supply import Supply
from evo.memetic.simplex.program import Builder


class Production:
    """A lot has a column for each number of times that its line may have waited for a recipe.

    Rows of minutes are scaled to units of product by a line's `pace`, so that one tolerance serves all.
    """

    def __init__(self, instance: Instance, lp: Builder, limits: Floats) -> None:
        self._instance, self._lp, self.limits = instance, lp, limits
        largest, rate = np.maximum(limits, 0), instance.lines.rate
        output = largest.sum(axis=(1, 2))
        self.plant_rows = lp.rows(0, np.minimum(instance.calendar.plant_capacity, output))
        of_recipe, base = instance.recipe_of_product, instance.products.base_per_unit
        self._batch_unit = unit = np.zeros(len(instance.recipes.name))
        np.maximum.at(unit, of_recipe, base)
        unit[unit == 0] = 1
        self.base_per_unit = base / unit[of_recipe]
        """Rows of batches are scaled to units of the recipe's largest product."""
        self._least_batch = instance.recipes.min_batch / unit
        self._most_batch = np.minimum(instance.recipes.max_batch / unit, output[:, None] + self._least_batch)
        self.batch_rows = lp.rows(0, self._most_batch)
        fastest = np.minimum(rate.max(axis=1), largest.max(axis=(0, 2)))
        self.pace = np.where(fastest > 0, fastest, 1.0)
        self.minutes = np.divide(1, rate, out=np.zeros(rate.shape), where=rate > 0)
        """`[lines, products]`: for one unit."""
        deadline = np.maximum(instance.line_deadline, 0)
        most = np.repeat((deadline * self.pace)[:, :, None], most_waits(instance, limits) + 1, axis=2)
        self.deadline_rows = lp.rows(0, most)
        self._overtime_rows = lp.rows(-2 * deadline.max() * self.pace[:, None], most)

    def add_columns(self, supply: Supply) -> None:
        instance, lp, calendar = self._instance, self._lp, self._instance.calendar
        tiers = self.deadline_rows.shape[2]
        self.lots = lp.columns(0, np.zeros((*self.limits.shape, tiers)), instance.products.unit_cost[:, None])
        """`[days, lines, products, tiers]`"""
        lp.add(supply.rows[: instance.days, None, :, None], self.lots, -1)
        lp.add(self.plant_rows[:, None, None, None], self.lots)
        lp.add(
            self.batch_rows[:, None, instance.recipe_of_product, None], self.lots, self.base_per_unit[:, None]
        )
        busy = (self.minutes * self.pace[:, None])[:, :, None]
        for tier in range(tiers):
            for rows in (self.deadline_rows, self._overtime_rows):
                lp.add(rows[:, :, tier, None, None], self.lots[..., tier:], busy)
        pace = self.pace.mean()
        most_overtime = np.maximum(instance.line_deadline.max(axis=1) - calendar.regular_minutes, 0)
        overtime = lp.columns(0, most_overtime * pace, calendar.overtime_cost / pace)
        self.overtime, self.overtime_minutes = overtime, 1 / pace
        lp.add(self._overtime_rows, overtime[:, None, None], -self.pace[:, None] / pace)
        self.small_batches = lp.columns(0, self._least_batch, 0)
        """Slack that makes up a minimum batch."""
        lp.add(self.batch_rows, self.small_batches)

    def tables(self, supply: Supply) -> Plant:
        instance, lines = self._instance, self._instance.lines
        return Plant(
            line_days=records(
                instance.line_deadline.shape,
                cost=instance.line_day_cost,
                deadline=np.maximum(instance.line_deadline, 0),
                regular=np.clip(instance.line_deadline, 0, instance.calendar.regular_minutes[:, None]),
                pace=self.pace,
                minute_cost=instance.line_day_cost / np.maximum(instance.line_deadline, 1),
                tiers=self.deadline_rows.shape[2],
                deadline_row=self.deadline_rows[:, :, 0],
                overtime_row=self._overtime_rows[:, :, 0],
            ),
            lots=records(
                self.limits.shape,
                least=instance.products.min_lot,
                most=self.limits,
                setup=lines.setup_minutes,
                shortest=instance.products.min_lot * self.minutes,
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
                least=self._least_batch,
                most=self._most_batch,
                row=self.batch_rows,
                unit=self._batch_unit,
                used=False,
                **dict.fromkeys(("output", "unit_cost", "margin"), 0.0),  # For `estimate`.
            ),
            goods=self._goods(supply),
            shipments=supply.shipment_records(),
            split_lots=instance.split_lots,
            split_families=instance.split_families,
        )

    def _goods(self, supply: Supply) -> Records:
        instance = self._instance
        counts = supply.cohorts.may_ship[: instance.days].sum(axis=2)
        ends = counts.cumsum().reshape(counts.shape)
        return records(
            counts.shape,
            first_shipment=ends - counts,
            end_shipment=ends,
            recipe=instance.recipe_of_product,
            family=instance.family_of_product,
            made=False,
        )
