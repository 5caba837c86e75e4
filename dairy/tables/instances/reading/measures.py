"""Bringing cases, pallets and weights to the one unit in which a plan counts goods: that of its orders."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from dairy.instance import Unit
from dairy.tables.instances.reading.contents import Tables
from dairy.tables.instances.sheets import spec_of
from dairy.tables.language.phrases import KILOGRAMS, PACKS, measure_of
from dairy.tables.parsing.grid import Problems
from dairy.tables.parsing.notices import NoticeKind
from dairy.tables.parsing.schema import Column, Row, Table

# These columns relate one measure to another, so they are converted first, in this order.
_SIZES = ("case_size", "units_per_pallet", "pallets_per_unit")
_NEEDED = {"case": "case_size", "pallet": "units_per_pallet"}


def convert_measures(source: Tables, problems: Problems) -> None:
    """Convert, in place, every column whose heading or `unit` counts goods in another measure."""
    if "products" in source.tables:
        _Converter(source, problems).convert()


def _is_load(column: Column) -> bool:
    spec = spec_of(column)
    return column.name == "max_vehicle_load" or bool(
        spec and spec.unit.powers[2] and spec.unit is not Unit.LOAD_PER_UNIT
    )


def _rounded(value: float) -> float:
    """Without the noise of dividing and multiplying, 50 cases of 6 are 300 and no less."""
    return float(f"{value:.14g}")


class _Converter:
    def __init__(self, source: Tables, problems: Problems) -> None:
        self.source, self.problems = source, problems
        self.table = source.tables["products"]
        self.products = {
            row.values["product"]: row.values for row in reversed(self.table.rows) if "day" not in row.values
        }
        self.stated = list(self._stated())
        self.base = self._base()

    def _stated(self) -> Iterator[tuple[Table, Column, str | None]]:
        """The columns that count goods, with the measure that each heading gives."""
        for table in self.source.layouts.values():
            for name, change in table.conversions.items():
                column = table.sheet.headings[name]
                goods = change.goods or (
                    self.source.settings.get("order_unit") if table.sheet.name == "orders" else None
                )
                if "unit" in column.unit.split() and name not in ("unit_weight", "load_per_unit"):
                    yield table, column, goods

    def _row_measure(self, row: Row, column: Column, heading: str | None) -> str | None:
        """A heading's own measure comes first, then that of the row, and last the setting."""
        is_headed = heading not in (None, self.source.settings.get("order_unit"))
        if column.name != "quantity" or is_headed or not isinstance(row.values.get("unit"), str):
            return heading
        return measure_of(row.values["unit"]) or row.values["unit"]

    def _base(self) -> str | None:
        """The measure of the orders. Where they are in cases of a known size, that of the other tables."""
        ordered = Counter(
            self._row_measure(row, column, goods)
            for table, column, goods in self.stated
            if table.sheet.name == "orders"
            for row in table.rows
        )
        if not ordered:
            ordered.update(goods for table, _, goods in self.stated if table.sheet.name == "orders")
        others = Counter(goods for _, column, goods in self.stated if not _is_load(column))
        for measure, _ in (*ordered.most_common(), *others.most_common()):
            is_sized = measure in PACKS and any(
                self._pack(str(measure), values) for values in self.products.values()
            )
            if measure not in (None, "unit") and not is_sized:
                return "kg" if measure in KILOGRAMS and measure not in ordered else measure
        return None

    @staticmethod
    def _pack(measure: str, product: dict[str, Any]) -> float | None:
        if measure == "pallet" and product.get("pallets_per_unit"):
            return 1 / product["pallets_per_unit"]
        return product.get(_NEEDED[measure]) or None

    def size(self, measure: str | None, product: str | None) -> float | None:
        """The plan's units in one of `measure`, or None if the tables do not say."""
        values = self.products.get(product, {})
        if measure in (None, "unit", self.base):
            return 1.0
        if measure in PACKS:
            return self._pack(str(measure), values)
        weight = values.get("unit_weight")
        if measure in KILOGRAMS:
            if self.base in KILOGRAMS:
                return float(KILOGRAMS[measure] / KILOGRAMS[self.base])
            if weight or self.base in (None, "litre"):  # A litre of yogurt weighs about a kilogram.
                return float(KILOGRAMS[measure]) / (weight or 1)
        elif self.base in KILOGRAMS and (measure == "litre" or (measure == "piece" and weight)):
            return (1 if measure == "litre" else weight or 1) / float(KILOGRAMS[self.base])
        return 1.0 if self.base is None and measure in ("piece", "litre") else None

    def convert(self) -> None:
        ordinary = [entry for entry in self.stated if not _is_load(entry[1])]
        for table, column, goods in sorted(
            ordinary, key=lambda entry: (*_SIZES, entry[1].name).index(entry[1].name)
        ):
            if goods or (column.name == "quantity" and "unit" in table.columns):
                self._convert_column(table, column, goods)
        self._convert_loads()
        for table in self.source.tables.values():
            if "unit" in table.columns and "quantity" in table.sheet.headings:
                table.columns = [name for name in table.columns if name != "unit"]

    def _convert_column(self, table: Table, column: Column, heading: str | None) -> None:
        power = 1 if column.unit.startswith("unit") else -1
        measures_of = defaultdict(set)
        for row in table.rows:
            measures_of[row.values.get("product")].add(self._row_measure(row, column, heading))
        converted = set()

        def scaled(value: Any, measure: str | None, product: str | None) -> Any:
            if not isinstance(value, float) or (product is not None and product not in self.products):
                return value
            size = (
                self.size(measure, product)
                if product
                else self._common(self.size(measure, name) for name in self.products)
            )
            if size is None:
                is_own_unit = measure != heading and measure not in PACKS and len(measures_of[product]) == 1
                self._report(table, column, str(measure), product, firm=not is_own_unit)
            elif size != 1:
                converted.add(measure)
            return _rounded(value * size**power) if size not in (None, 1) else value

        for row in (row for row in table.rows if column.name in row.values):
            value, measure, product = (
                row.values[column.name],
                self._row_measure(row, column, heading),
                row.values.get("product"),
            )
            if isinstance(value, list):
                names = table.labels if table.across == "product" else [product] * len(value)
                row.values[column.name] = [
                    scaled(item, measure, name) for item, name in zip(value, names, strict=True)
                ]
            else:
                row.values[column.name] = scaled(value, measure, product)
        for product in self.products:
            self.source.scales[table.sheet.name, column.name, product] = self.size(heading, product) or 1
        if converted:
            ours = self.base or "units"
            self.problems.notice(
                table.place,
                f"{column.name} is converted from {' and '.join(sorted(map(str, converted)))} to {ours}",
            )

    @staticmethod
    def _common(sizes: Iterator[float | None]) -> float | None:
        distinct = {size and _rounded(size) for size in sizes}
        return distinct.pop() if len(distinct) == 1 else None

    def _report(self, table: Table, column: Column, measure: str, product: str | None, *, firm: bool) -> None:
        """A measure that cannot be converted is an error, unless it may be the plan's own."""
        place, ours = f"{table.place}, column {column.name}", self.base or "another unit"
        if not firm or (self.base is None and not any(self.size(measure, name) for name in self.products)):
            self.problems.notice(
                place,
                f"counts in {measure!r:.30}, which is taken to be the unit of the other figures",
                NoticeKind.DOUBT,
            )
            return
        needed = _NEEDED.get(measure, "case_size" if self.base == "case" else "unit_weight")
        is_general = not any(values.get(needed) for values in self.products.values())
        whose = (
            "the products"
            if is_general
            else repr(product)
            if product
            else "all products, and the same for each"
        )
        self.problems.refuse(
            place, f"counts in {measure!r:.30}, and the plan in {ours}; expected {needed} for {whose}"
        )

    def _convert_loads(self) -> None:
        """Trucks may be measured in their own way, which then sets each product's `load_per_unit`."""
        loads = [entry for entry in self.stated if _is_load(entry[1])]
        own = next((entry for entry in loads if entry[1].name == "max_load"), None)
        fleet = own and own[2]
        sizes = {name: self.size(fleet, name) for name in self.products}
        is_given = self.source.gives("products", "load_per_unit")
        if own and not is_given and (unknown := [name for name, size in sizes.items() if size is None]):
            self._report(own[0], own[1], str(fleet), unknown[0], firm=True)
            return
        if (
            not is_given
            and (fleet in PACKS or not self._common(iter(sizes.values())))
            and {*sizes.values()} != {1}
        ):
            for name, size in sizes.items():
                if size and math.isfinite(size):
                    self.products[name]["load_per_unit"] = _rounded(1 / size)
            self.table.columns = list(dict.fromkeys([*self.table.columns, "load_per_unit"]))
            self.problems.notice(
                self.table.place, f"load_per_unit is set in {fleet}, in which the trucks are measured"
            )
            is_given = True
        for table, column, goods in loads:
            measure = goods or (fleet if column.name.endswith("_load") else None)
            if measure and not (is_given and measure == fleet):
                self._convert_load(table, column, measure)

    def _convert_load(self, table: Table, column: Column, measure: str) -> None:
        size = self._common(
            (each := self.size(measure, name)) and each * values.get("load_per_unit", 1)
            for name, values in self.products.items()
        )
        if size is None:
            self.problems.refuse(
                f"{table.place}, column {column.name}",
                f"counts in {measure}; expected the measure of max_load",
            )
        elif size != 1:
            factor = size if column.unit.startswith("unit") else 1 / size
            for row in (row for row in table.rows if isinstance(row.values.get(column.name), float)):
                row.values[column.name] = _rounded(row.values[column.name] * factor)
            self.problems.notice(
                table.place, f"{column.name} is converted from {measure}, at {size:g} to one"
            )
