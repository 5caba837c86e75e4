"""The edits that turn a planner's tables into those of the next plan."""

import datetime
import math
from collections import Counter, defaultdict
from typing import Any

import numpy as np

from dairy.instance import Instance, OpeningStock
from dairy.tables.instances.reading import Tables
from dairy.tables.parsing.grid import Page, Problems
from dairy.tables.parsing.notices import NoticeKind, listing, rows_of
from dairy.tables.parsing.schema import Row, Table
from dairy.tables.rolling.carrying import Carried, model_day
from dairy.tables.rolling.editing import Edit
from dairy.tables.rolling.own_rules import reduce_limits, shift_terms

# A row for one day is an event in these tables. In the others, rows for all days are a schedule.
_EVENTS = ("orders", "centers", "vehicles", "constraints", "pins", "actuals")


def _counted_in(size: float, quantity: float) -> float:
    return quantity if size == 1 else float(f"{quantity / size:.15g}")


class Revision:
    """All that changes in a source as its past days go and its stock is carried over.

    Attributes:
        edits: Of each table that changes, by our name for it.
        pages: The tables that the input lacks and now needs.
    """

    def __init__(self, source: Tables, instance: Instance, carried: Carried, problems: Problems) -> None:
        self.source, self.instance, self.carried, self.problems = source, instance, carried, problems
        self.edits: dict[str, Edit] = {}
        self.pages: list[Page] = []
        # A horizon that the settings give keeps its length, and so does one that is all past.
        moves = "days" in source.settings or carried.shift >= instance.days
        self.last_day = instance.days + carried.shift * moves
        for table in source.tables.values():
            if table.across == "day":
                self._drop_past_columns(table)
            elif "day" in table.positions:
                self._drop_past_rows(table)
        if source.gives("expressions", "days"):
            shift_terms(self._edit(source.tables["expressions"]), carried)
        if "constraints" in source.tables:
            reduce_limits(
                self._edit(source.tables["constraints"]), source.constraint_rows, instance, carried, problems
            )
        self._restock_plant()
        self._restock_centers()
        self._reset_settings()

    def _edit(self, table: Table) -> Edit:
        return self.edits.setdefault(table.sheet.name, Edit(table))

    def _number(self, day: Any) -> int | None:
        """The number of a day in the old input. None for a weekday, or for no day at all."""
        if isinstance(day, datetime.date) and self.instance.start_date:
            return (day - self.instance.start_date).days + 1
        return day if isinstance(day, int) else None

    def _written(self, number: int, like: Any = None) -> int | datetime.date:
        """A day of the old input as the next one has it: a number if `like` is one, and otherwise a date."""
        if isinstance(like, int) or not self.instance.start_date:
            return number - self.carried.shift
        return self.instance.start_date + datetime.timedelta(number - 1)

    def _drop_past_rows(self, table: Table) -> None:
        at, groups = table.positions["day"], defaultdict(list)
        for row in table.rows:
            if (number := self._number(row.values.get("day"))) is not None:
                others = tuple(row.values.get(key.name) for key in table.sheet.keys if key.name != "day")
                groups[others].append((number, row))
        for rows in groups.values():
            kept = self._still_needed(table, rows)
            for number, row in rows:
                day = row.values["day"]
                if self._is_closing_target(row, number, rows):
                    self._edit(table).put(row.number, at, self._written(self.last_day, day))
                elif number <= self.carried.shift and not kept:
                    self._edit(table).dropped_rows.add(row.number)
                elif isinstance(day, int) and row.repeated and at in row.repeated:
                    row.repeated = {**row.repeated, at: self._written(number, day)}  # The cell stays empty.
                elif isinstance(day, int):
                    self._edit(table).put(row.number, at, self._written(number, day))
        if table.sheet.name not in _EVENTS:
            self._extend_schedules(table, [dict(rows) for rows in groups.values()])
        elif table.sheet.name == "orders":
            self._report_unplanned(table, [entry for rows in groups.values() for entry in rows])

    def _still_needed(self, table: Table, rows: list[tuple[int, Row]]) -> bool:
        """Whether these are the only rows of something that other tables may name."""
        key = table.sheet.declares
        if not key or any(number > self.carried.shift for number, _ in rows):
            return False
        name, numbers = rows[0][1].values[key], {row.number for _, row in rows}
        if any(row.values[key] == name and row.number not in numbers for row in table.rows):
            return False
        others = (other for other in self.source.tables.values() if other is not table)
        return (
            key != "vehicle"
            or len(self.instance.vehicles.name) == 1
            or any(
                name in other.labels or any(row.values.get(key) == name for row in other.rows)
                for other in others
            )
        )

    def _is_closing_target(self, row: Row, number: int, rows: list[tuple[int, Row]]) -> bool:
        targets = (
            [other for _, other in rows if other.values.get("safety_stock")]
            if "safety_stock" in row.values
            else []
        )
        return targets == [row] and number == self.instance.days < self.last_day

    def _extend_schedules(self, table: Table, schedules: list[dict[int, Row]]) -> None:
        days, added = self.instance.days, set()
        for rows in schedules:
            if all(day in rows for day in range(1, days + 1)) and (
                days > 1 or table.sheet.name == "calendar"
            ):
                for day in range(max(days, self.carried.shift) + 1, self.last_day + 1):
                    if day not in rows:
                        model = rows[model_day(day, days)]
                        written = self._written(day, model.values["day"])
                        self._edit(table).added.append((model.number, {table.positions["day"]: written}))
                        added.add(day)
        if added:
            days_added = listing([self._written(day) for day in sorted(added)], 7)
            text = f"the rows for {days_added} repeat the same weekday, or else the last day; check them"
            self.problems.notice(table.place, text, NoticeKind.DOUBT)

    def _report_unplanned(self, table: Table, orders: list[tuple[int, Row]]) -> None:
        skipped = [
            row.number
            for number, row in orders
            if self.instance.days < number <= self.carried.shift and not row.left_out
        ]
        if skipped:
            text = "orders between the plan's end and the new first day are in neither plan"
            self.problems.notice(rows_of(table.place, sorted(skipped)), text, NoticeKind.ORDER_LEFT_OUT)

    def _drop_past_columns(self, table: Table) -> None:
        numbers = [self._number(label) for label in table.labels]
        all_past = all(number is not None and number <= self.carried.shift for number in numbers)
        for label, number, at in zip(table.labels, numbers, table.label_positions, strict=True):
            if number is None:
                continue
            edit = self._edit(table)
            if all_past:  # Without any day the table would lose its form, so it gets the next ones, empty.
                edit.put(table.header_row, at, self._written(number + self.carried.shift, label))
                edit.cleared_columns.add(at)
            elif number <= self.carried.shift:
                edit.dropped_columns.add(at)
            elif isinstance(label, int):
                edit.put(table.header_row, at, self._written(number, label))

    def _in_own_unit(self, table: Table, column: str, product: str, quantity: float) -> float:
        return _counted_in(self.source.scales.get((table.sheet.name, column, product), 1), quantity)

    def _restock_plant(self) -> None:
        table, shift = self.source.layouts.get("opening_stock"), self.carried.shift
        lots: dict[tuple[str, Any], OpeningStock] = {
            (lot.product, lot.made_day + shift): lot for lot in self.carried.plant
        }
        if not table:
            rows = [[product, self._written(made), lot.quantity] for (product, made), lot in lots.items()]
            self.pages += [Page("opening_stock", ["product", "made_day", "quantity"], rows)] * bool(rows)
            return
        edit, used = self._edit(table), [row for row in table.rows if not row.is_void]
        for row in table.rows:
            if row.left_out:  # Blocked goods are still there, and may be released.
                if isinstance(made := row.values.get("made_day"), int):
                    edit.put(row.number, table.positions["made_day"], made - shift)
            # What is left of an old lot keeps its row, with its batch number, its unit and its notes.
            elif not row.is_void and (lot := lots.pop((row.values["product"], self._made(row)), None)):
                for at, value in self._stock_cells(table, lot, row.values.get("unit")).items():
                    if at not in (table.positions["product"], table.positions.get("unit")):
                        edit.put(row.number, at, value)
            else:
                edit.dropped_rows.add(row.number)
        edit.added += [
            (None, self._stock_cells(table, lot, self._usual_unit(used, lot.product)))
            for lot in lots.values()
        ]

    def _usual_unit(self, rows: list[Row], product: str) -> Any:
        """The unit in which the planner counts a product's stock, or else most other stock."""
        if own := [row for row in rows if row.values["product"] == product]:
            return own[-1].values.get("unit")
        units = Counter(row.values.get("unit") for row in rows)
        # A size of 1 may mean that this product cannot be counted in that unit.
        return next(
            (unit for unit, _ in units.most_common() if self.source.unit_size(unit, product) != 1), None
        )

    def _life(self, product: str) -> int:
        return math.ceil(self.instance.products.shelf_life_days[self.instance.position["products"][product]])

    def _made(self, row: Row) -> int | None:
        if "made_day" in row.values:
            return self._number(row.values["made_day"])
        best_before = self._number(row.values.get("best_before"))
        return None if best_before is None else best_before - self._life(row.values["product"])

    def _stock_cells(self, table: Table, lot: OpeningStock, unit: Any) -> dict[int, Any]:
        made = lot.made_day + self.carried.shift
        values = {
            "product": lot.product,
            "made_day": self._written(made),
            "best_before": self._written(made + self._life(lot.product))
            if self.instance.start_date
            else None,
            "quantity": _counted_in(self.source.unit_size(unit, lot.product), lot.quantity),
            "unit": unit,
        }
        cells = {table.positions[name]: value for name, value in values.items() if name in table.positions}
        if "made_day" not in table.positions and not self.instance.start_date:
            cells[self._edit(table).column("made_day")] = values["made_day"]
        return cells

    def _restock_centers(self) -> None:
        centers, products = self.instance.centers.name, self.instance.products.name
        held = {
            (centers[center], products[product]): self.carried.centers[center, product].item()
            for center, product in np.argwhere(self.carried.centers)
        }
        if not (table := self.source.layouts.get("center_products")):
            rows = [[*key, quantity] for key, quantity in held.items()]
            self.pages += [Page("center_products", ["center", "product", "opening_stock"], rows)] * bool(rows)
            return
        if not held and "opening_stock" not in table.positions:
            return
        edit = self._edit(table)
        at = edit.column("opening_stock")
        held = {key: self._in_own_unit(table, "opening_stock", key[1], value) for key, value in held.items()}
        for row in table.rows:
            quantity = held.pop((row.values["center"], row.values["product"]), None)
            if quantity is None and row.values.keys() <= {"center", "product", "opening_stock"}:
                edit.dropped_rows.add(row.number)
            else:
                edit.put(row.number, at, quantity)
        for (center, product), quantity in held.items():
            keys = {table.positions["center"]: center, table.positions["product"]: product}
            edit.added.append((None, keys | {at: quantity}))

    def _reset_settings(self) -> None:
        source, table = self.source, self.source.layouts["settings"]
        values: dict[str, Any] = {"start_date": self.carried.start_date} if self.carried.start_date else {}
        # The rows that showed how dates and numbers are written may be gone now.
        values |= {
            name: min(seen)
            for name, seen in source.spelling.items()
            if len(seen) == 1 and name not in source.settings
        }
        if all(other.grid and other.grid.separator == "," for other in source.layouts.values()):
            values = {name: value for name, value in values.items() if value != "point"}
        if self.pages and self.pages[-1].name == "center_products" and "format" in source.settings:
            values["format"] = "tables/2"
        for name, value in values.items():
            edit = self._edit(table)
            if name in source.setting_rows:
                edit.put(source.setting_rows[name], edit.column("value"), value)
            else:
                edit.added.append((None, {table.positions["setting"]: name, edit.column("value"): value}))
