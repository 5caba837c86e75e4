"""Everything that follows from a plan, worked out once for the rules, the costs and the measures."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dairy.evaluation.center_stock import CenterStock, center_stock
from dairy.evaluation.duty import Duty, duties
from dairy.evaluation.stock import Drops, StockRow, produced, stock_by_age
from dairy.evaluation.timetable import Slot, timetable
from dairy.instance import Floats, Instance
from dairy.plan import Plan


@dataclass(frozen=True)
class Outcome:
    """The plan's names and days must exist in the instance."""

    instance: Instance
    plan: Plan

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        return timetable(self.instance, self.plan)

    @cached_property
    def ledger(self) -> tuple[StockRow, ...]:
        return stock_by_age(self.instance, self.plan)

    @cached_property
    def produced(self) -> Floats:
        """`[days, products]`"""
        return produced(self.instance, self.plan)

    @cached_property
    def drops(self) -> Drops:
        return Drops.of(self.instance, self.plan.routes)

    @cached_property
    def delivered(self) -> Floats:
        """`[days, centers, products]`"""
        return self.drops.delivered(self.instance, self.plan.routes)

    @cached_property
    def unmet(self) -> Floats:
        """`[days, centers, products]`: the shortages, on the days of their orders."""
        return self.center_stock.unmet

    @cached_property
    def center_stock(self) -> CenterStock:
        return center_stock(self.instance, self.delivered)

    @cached_property
    def duties(self) -> tuple[Duty, ...]:
        return duties(self.instance, self.plan)

    @cached_property
    def stop_loads(self) -> tuple[Floats, ...]:
        """For each of the plan's routes, the load that each of its stops takes off the truck."""
        return self.drops.loads(self.instance, self.plan.routes)

    @cached_property
    def below_safety(self) -> Floats:
        """`[days, products]`: by how much the evening's stock at the plant is below the safety stock."""
        return np.maximum(self.instance.products.safety_stock - self.kept, 0)

    @cached_property
    def kept(self) -> Floats:
        """`[days, products]`: the stock at the end of a day."""
        return self._ledger_total("kept")

    @cached_property
    def written_off(self) -> Floats:
        """`[days, products]`"""
        return self._ledger_total("written_off")

    @cached_property
    def batches(self) -> dict[tuple[int, int], float]:
        """The size of each batch in the measure of `base_per_unit`, by the indices of its day and recipe."""
        sizes: dict[tuple[int, int], float] = {}
        for lot in self.plan.lots:
            product = self.instance.position["products"][lot.product]
            key = lot.day - 1, int(self.instance.recipe_of_product[product])
            sizes[key] = sizes.get(key, 0.0) + lot.quantity * self.instance.products.base_per_unit.item(
                product
            )
        return sizes

    @cached_property
    def line_ends(self) -> dict[tuple[int, int], float]:
        """The minute at which each line in use ends, by the indices of its day and line."""
        lines = self.instance.position["lines"]
        return {(slot.lot.day - 1, lines[slot.lot.line]): slot.end for slot in self.slots}

    @cached_property
    def overtime_minutes(self) -> Floats:
        """`[days]`"""
        latest = np.zeros(self.instance.days)
        for (day, _), end in self.line_ends.items():
            latest[day] = max(latest[day], end)
        return np.maximum(latest - self.instance.calendar.regular_minutes, 0)

    def _ledger_total(self, column: str) -> Floats:
        total = np.zeros(self.produced.shape)
        for row in self.ledger:
            total[row.day - 1, self.instance.position["products"][row.product]] += getattr(row, column)
        return total
