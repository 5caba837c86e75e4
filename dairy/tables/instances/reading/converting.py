"""Bringing every figure that counts goods to the plan's unit, once.

Trucks and batches may keep a measure of their own, such as kg. Each product then says what a unit takes.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from dairy.instance import Unit
from dairy.tables.instances.reading.contents import Tables
from dairy.tables.instances.reading.measures import DOZEN, PIECE, WEIGHTS, Measures, weight_of
from dairy.tables.instances.sheets import spec_of
from dairy.tables.language.phrases import PACKS, counted_in
from dairy.tables.parsing.grid import Problems, fold
from dairy.tables.parsing.headings.matching import Glossary
from dairy.tables.parsing.notices import columns_rows, listing, rows_of, settings_rows
from dairy.tables.parsing.schema import Column, Row, Table

# These columns relate one measure to another, so they are converted first, in this order.
_SIZES = ("case_size", "units_per_pallet", "pallets_per_unit")
_LOAD, _BATCH = "load_per_unit", "base_per_unit"
_PER_UNIT = ("unit_weight", "net_weight", _LOAD, _BATCH)
_BY_ROW = ("quantity", "delivered_quantity")
_DUTCH = re.compile(r"aantal|eenheid|hoeveelheid|klant|lever|omschrijving|houdbaar|\blijn|\buur\b|kenteken")


class _Figure(NamedTuple):
    """A column that counts goods, with the measure of its heading."""

    table: Table
    column: Column
    measure: str | None

    @property
    def place(self) -> str:
        return f"{self.table.place}, column {self.column.name}"

    @property
    def power(self) -> int:
        return 1 if self.column.unit.startswith("unit") else -1

    @property
    def counted_by(self) -> str | None:
        """The column of the products that relates it to the plan's unit, for a load or a batch."""
        spec, name = spec_of(self.column), self.column.name
        if name == "max_vehicle_load" or (
            spec and spec.unit.powers[2] and spec.unit is not Unit.LOAD_PER_UNIT
        ):
            return _LOAD
        return _BATCH if name.endswith("_batch") else None


def convert_measures(source: Tables, glossaries: Mapping[str, Glossary], problems: Problems) -> None:
    """Convert, in place, every column whose heading or `unit` counts goods in another measure."""
    if "products" in source.tables:
        _Converter(source, glossaries, problems).convert()


def _rounded(value: float) -> float:
    """Without the noise of dividing and multiplying, 50 cases of 6 are 300 and no less."""
    return float(f"{value:.14g}")


def _common(sizes: Iterable[float | None]) -> float | None:
    distinct = {size and _rounded(size) for size in sizes}
    return distinct.pop() if len(distinct) == 1 else None


def _in_its_language(table: Table, measure: str | None) -> str | None:
    """Under Dutch headings, `dozen` are boxes."""
    return "case" if measure == DOZEN and _DUTCH.search(fold(table.headings)) else measure


class _Converter:
    def __init__(self, source: Tables, glossaries: Mapping[str, Glossary], problems: Problems) -> None:
        self.source, self.glossaries, self.problems = source, glossaries, problems
        self.table = source.tables["products"]
        self.products = {
            row.values["product"]: row.values for row in self.table.rows if "day" not in row.values
        }
        self.figures = list(self._figures())
        self._units: dict[tuple[str, str], tuple[str, float] | None] = {}
        orders = [x for x in self.figures if (x.table.sheet.name, x.column.name) == ("orders", "quantity")]
        ordered = [
            unit[0]
            for x in orders
            for row in x.table.rows or [Row({})]
            if (unit := self._unit(x, row)) and unit[0]
        ]
        self.is_order_unit_said = bool(ordered)
        others = [x.measure for x in self.figures if x.measure and x.counted_by != _LOAD]
        self.cases_in = next((x.measure for x in self.figures if x.column.name == "case_size"), None)
        self.measures = Measures(self.products, ordered, others, self.cases_in)

    def _figures(self) -> Iterator[_Figure]:
        for table in self.source.layouts.values():
            for name, change in table.conversions.items():
                column = table.sheet.headings[name]
                if "unit" in column.unit.split() and name not in _PER_UNIT:
                    yield _Figure(table, column, _in_its_language(table, change.goods))

    def _unit(self, figure: _Figure, row: Row) -> tuple[str | None, float] | None:
        """A row's measure and how many of it: by the heading, its `unit`, or the setting. None if unknown."""
        table, cell = figure.table, row.values.get("unit")
        if figure.measure or figure.column.name not in _BY_ROW:
            return figure.measure, 1
        if not isinstance(cell, str):
            return self.source.settings.get("order_unit") if table.sheet.name == "orders" else None, 1
        if (key := (table.sheet.name, cell)) not in self._units:
            found = counted_in(self.glossaries[table.sheet.name].cell_units.get(fold(cell), cell))
            self._units[key] = found and (str(_in_its_language(table, found[0])), found[1])
        return self._units[key]

    def convert(self) -> None:
        source, measures = self.source, self.measures
        plain = [figure for figure in self.figures if not figure.counted_by]
        for figure in sorted(plain, key=lambda x: (*_SIZES, x.column.name).index(x.column.name)):
            self._convert(figure)
        source.unit = source.load_unit = measures.base or PIECE * measures.has_weights
        self._convert_own(_LOAD, ("max_load",))
        self._convert_own(_BATCH, ("max_batch", "min_batch"))
        self._doubt_the_base(plain)
        source.unit_size = self._stock_unit_size
        for name, product in self.products.items():
            if weight := WEIGHTS.get(source.unit) or weight_of(product):
                source.kg_per_unit[name] = weight
        for table in source.tables.values():
            if "quantity" in table.sheet.headings:
                table.columns = [name for name in table.columns if name != "unit"]

    def _stock_unit_size(self, cell: Any, product: str) -> float:
        figures = (x for x in self.figures if x.table.sheet.name == "opening_stock")
        measure, count = next((self._unit(x, Row({"unit": cell})) for x in figures), None) or (None, 1)
        return (self.measures.size(measure, product) or 1) * count

    def _convert(self, figure: _Figure) -> None:
        table, name = figure.table, figure.column.name
        sizes: dict[tuple[str | None, str | None], float] = {}

        def scaled(value: Any, measure: str | None, count: float, product: str | None) -> Any:
            if not isinstance(value, float) or (product is not None and product not in self.products):
                return value
            if (measure, product) not in sizes:
                sizes[measure, product] = self._size(figure, measure, product)
            size = sizes[measure, product] * count
            return value if size == 1 else _rounded(value * size**figure.power)

        converted = set()
        for row in (row for row in table.rows if name in row.values):
            value, product, unit = row.values[name], row.values.get("product"), self._known_unit(figure, row)
            if not unit or not unit[0]:
                continue
            if isinstance(value, list):
                names = table.labels if table.across == "product" else [product] * len(value)
                row.values[name] = [scaled(x, *unit, of) for x, of in zip(value, names, strict=True)]
            elif not row.is_void or self.measures.size(unit[0], product):
                row.values[name] = scaled(value, *unit, product)
            if row.values[name] is not value and row.values[name] != value:
                converted.add(_unit_text(unit, row))
        for product in self.products:
            self.source.scales[table.sheet.name, name, product] = (
                self.measures.size(figure.measure, product) or 1
            )
        if converted:
            ours = self.measures.base or "units"
            self.problems.notice(
                table.place, f"{name} is converted from {' and '.join(sorted(converted))} to {ours}"
            )
            unsaid = [row.number for row in table.rows if row.stated and row.stated[0] and not row.stated[1]]
            if unsaid and name == "quantity":
                self.problems.warn(
                    rows_of(table.place, unsaid), f"no unit, unlike other rows; read as {ours}"
                )

    def _known_unit(self, figure: _Figure, row: Row) -> tuple[str | None, float] | None:
        """A row's unit, which is noted for the tallies. An unknown one is an error."""
        table, unit = figure.table, self._unit(figure, row)
        if figure.column.name == "quantity":
            row.stated = row.values["quantity"], _unit_text(unit, row)
        if not unit and not row.is_void:
            cell = row.values["unit"]
            self.problems.refuse(
                f"{table.place}, column {table.heading('unit')}",
                f"the unit {cell!r:.30} is unknown. To say what it is, such as 12 pieces or 1 case, "
                + columns_rows(table.sheet.name, (cell, "unit", "1 piece")),
            )
        return unit

    def _size(
        self, figure: _Figure, measure: str | None, product: str | None, *, gross: bool = False
    ) -> float:
        """The size of a measure for one product or for all. What is assumed or unknown is reported."""
        measures, names = self.measures, [product] if product else list(self.products)
        needed = measures.lacking(str(measure))
        is_general = not any(
            weight_of(x) if needed == "unit_weight" else x.get(needed) for x in self.products.values()
        )
        some = repr(product) if product else "all products, and the same for each"
        whose = "the products" if is_general else some
        if any(measures.is_assumed(measure, name) for name in names):
            text = f"counts in {measure}, and a unit is taken to weigh 1 kg; give unit_weight for {whose}"
            in_kg = f", or if the orders are in kg, {settings_rows('order_unit', 'kg')}"
            self.problems.warn(figure.place, text + in_kg * (not self.is_order_unit_said))
        sizes = [measures.size(measure, name, gross=gross) for name in names]
        if size := sizes[0] if product else _common(sizes):
            return size
        if measures.base is None and is_general and not self.is_order_unit_said:
            self.problems.warn(
                figure.place, f"counts in {measure!r}, which is taken to be the unit of the other figures"
            )
        else:
            ours = measures.base or "another unit"
            self.problems.refuse(
                figure.place, f"counts in {measure!r}, and the plan in {ours}; expected {needed} for {whose}"
            )
        return 1.0

    def _convert_own(self, per_unit: str, leading: tuple[str, ...]) -> None:
        """Loads or batches. If products differ in their measure, it stays, and sets each one's `per_unit`."""
        figures, gross = [x for x in self.figures if x.counted_by == per_unit], per_unit == _LOAD
        lead = next((x for name in leading for x in figures if x.column.name == name and x.measure), None)
        own = lead.measure if lead else None
        is_given = self.source.gives("products", per_unit)
        if lead and not is_given:
            sizes = {name: self._size(lead, own, name, gross=gross) for name in self.products}
            if {*sizes.values()} != {1} and ((gross and own in PACKS) or not _common(sizes.values())):
                for name, size in sizes.items():
                    self.products[name][per_unit] = _rounded(1 / size) if math.isfinite(size) else 1.0
                self.table.columns = list(dict.fromkeys([*self.table.columns, per_unit]))
                what = "trucks" if gross else "batches"
                self.problems.notice(
                    self.table.place, f"{per_unit} is set in {own}, in which the {what} are measured"
                )
                is_given = True
        elif lead and not gross and own in WEIGHTS:
            own = "kg"  # That is the unit of the column.
        if gross and is_given:
            self.source.load_unit = own or ""
        for figure in figures:
            is_alike = figure.column.name.endswith("_load") or not (gross or self.measures.base in WEIGHTS)
            measure = figure.measure or (lead.measure if lead and is_alike else None)
            if measure and not (is_given and measure == own):
                self._convert_to_own(figure, measure, own if is_given else None, lead)

    def _convert_to_own(self, figure: _Figure, measure: str, own: str | None, lead: _Figure | None) -> None:
        name, per_unit = figure.column.name, str(figure.counted_by)
        size: float | None
        if measure in WEIGHTS and own in WEIGHTS:
            size = WEIGHTS[measure] / WEIGHTS[own]
        else:
            size = _common(
                (each := self.measures.size(measure, product, gross=per_unit == _LOAD))
                and each * values.get(per_unit, 1)
                for product, values in self.products.items()
            )
        if size is None and figure is not lead:  # The lead's has been reported.
            other = lead.column.name if lead else "max_load"
            self.problems.refuse(figure.place, f"counts in {measure}; expected the measure of {other}")
        elif size and size != 1:
            for row in (row for row in figure.table.rows if isinstance(row.values.get(name), float)):
                row.values[name] = _rounded(row.values[name] * size**figure.power)
            self.problems.notice(
                figure.table.place, f"{name} is converted from {measure}, at {size:g} to one"
            )

    def _doubt_the_base(self, plain: list[_Figure]) -> None:
        """Warn where the orders leave the plan's unit open, and other figures depend on it."""
        base, orders = self.measures.base, self.source.layouts.get("orders")
        weighed = [x.column.name for x in plain if x.measure in WEIGHTS]
        if orders and not self.is_order_unit_said and base not in (self.cases_in, "piece"):
            if base or (weighed and self.measures.has_weights):
                remedy = settings_rows("order_unit", base or "kg", "pieces")
                text = f"the orders name no unit, and are read as {base or 'pieces'}; to be sure, {remedy}"
                self.problems.warn(orders.place, text)
        elif base in WEIGHTS and any(weight_of(values) not in (None, 1) for values in self.products.values()):
            counts = (x for x in self.figures if not x.measure and x.column.name not in _BY_ROW)
            if names := [
                x.column.name for x in counts if self.source.gives(x.table.sheet.name, x.column.name)
            ]:
                text = f"the plan counts in {base}, so a unit of {listing(names)} is no piece but 1 {base}"
                self.problems.warn(self.table.place, text)


def _unit_text(unit: tuple[str | None, float] | None, row: Row) -> str:
    return unit[0] or "" if unit and unit[1] == 1 else str(row.values["unit"])
