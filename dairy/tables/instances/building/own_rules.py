"""The tables `expressions` and `constraints`, as the documents that an instance has.

The instance's format decides what is valid, and its messages are given the places of the cells.
"""

import csv
import math
import re
from typing import Any

from dairy.instance import QUANTITIES
from dairy.instance.expressions import BY_THE_KM, KEY_OF_AXIS
from dairy.io.expression_format import read_constraints, read_expressions
from dairy.io.validation import Validator
from dairy.tables.instances.building.arrays import Axes
from dairy.tables.instances.building.horizon import day_fault, day_numbers
from dairy.tables.language.dates import Weekday
from dairy.tables.parsing.grid import slug
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.notices import NoticeKind
from dairy.tables.parsing.rows import REFUSED
from dairy.tables.parsing.schema import Row, Table
from dairy.tables.parsing.spelling import CellError

Document = dict[str, Any]

_PROBLEM = re.compile(r"(\w+\[\d+\](?:\.terms\[\d+\])?)(?:\.(\w+))?[^:]*: (.*)", re.DOTALL)
_COLUMN_OF_KEY = {"name": "expression", "of": "counts"}


def add_own_rules(document: Document, axes: Axes, *, has_km: bool) -> None:
    """Add `expressions` and `constraints` to the document of an instance, whose names are in it already."""
    if axes.source.tables.keys() & {"expressions", "constraints"}:
        _Rules(document, axes).add(has_km=has_km)


def _has_a_limit(constraint: Document) -> bool:
    limits = (constraint.get(key) for key in ("min", "max"))
    return any(
        x not in (None, math.inf) for each in limits for x in (each if isinstance(each, list) else [each])
    )


class _Rules:
    def __init__(self, document: Document, axes: Axes) -> None:
        self.document, self.axes, self.refuse = document, axes, axes.problems.refuse
        self.origins: dict[str, tuple[Table, Row]] = {}

    def add(self, *, has_km: bool) -> None:
        source, before = self.axes.source, len(self.axes.problems.found)
        if any(
            REFUSED in x.values.values() for name in ("expressions", "constraints") for x in source.rows(name)
        ):
            return
        expressions = self.document["expressions"] = self._expressions()
        constraints = self.document["constraints"] = self._constraints([x["name"] for x in expressions])
        if len(self.axes.problems.found) > before:
            return
        valid, names = Validator(), {axis: known.position for axis, known in source.names.items()}
        read_constraints(
            valid, constraints, read_expressions(valid, expressions, names, self.axes.days), self.axes.days
        )
        for origin, key, cause in (
            found.groups() for found in map(_PROBLEM.fullmatch, valid.problems) if found
        ):
            table, row = self.origins[origin]
            place = (
                table.cell(row, _COLUMN_OF_KEY.get(key, key)) if key else f"{table.place}, row {row.number}"
            )
            self.refuse(place, cause)
        for table, row in () if has_km else self.origins.values():
            column = "counts" if "counts" in row.values else "expression"
            if row.values[column] in BY_THE_KM:
                self.refuse(table.cell(row, column), "needs a table of distances, or coordinates")

    def _expressions(self) -> list[Document]:
        known, found = NameList(""), list[Document]()
        for row in self.axes.source.rows("expressions"):
            table, name = self.axes.source.tables["expressions"], row.values["expression"]
            if not known.matches(name):
                known.add(name)
                self.origins[f"expressions[{len(found)}]"] = table, row
                found.append({"name": name, "terms": []})
            at = known.position[known.matches(name)[0]]
            for key in row.values.keys() & {"unit", "price"}:
                if found[at].setdefault(key, row.values[key]) != row.values[key]:
                    self.refuse(table.cell(row, key), f"differs from an earlier row; {name!r} has one {key}")
            self.origins[f"expressions[{at}].terms[{len(found[at]['terms'])}]"] = table, row
            found[at]["terms"].append(self._term(table, row))
        return found

    def _term(self, table: Table, row: Row) -> Document:
        term = {"of": row.values["counts"], "weight": row.values.get("weight")}
        for axis, key in KEY_OF_AXIS.items():
            try:
                if axis != "days" and key in row.values and axis in self.axes.source.names:
                    term[key] = self._members(axis, row.values[key])
            except CellError as error:
                self.refuse(table.cell(row, key), str(error))
        if "days" in row.values:
            term["day"] = [
                number for day in row.values["days"] for number in self._days(table, row, "days", day)
            ]
            if not term["day"]:
                term |= {"day": None, "weight": 0}
        return term

    def _members(self, axis: str, cell: str) -> list[str]:
        """The names that a cell lists. A family stands for its products."""
        names, products = self.axes.source.names, self.document["products"]

        def family(text: str) -> list[str]:
            found = names["families"].matches(text) if axis == "products" else []
            return [
                name for name, its in zip(products["name"], products["family"], strict=True) if its in found
            ]

        parts = [cell]
        if not names[axis].matches(cell) and not family(cell) and re.search("[;,]", cell):
            lists = csv.reader([cell], delimiter=";" if ";" in cell else ",", skipinitialspace=True)
            try:
                parts = [part.strip() for part in next(lists)]
            except csv.Error:
                parts = [cell]
            if ";" not in cell and not all(map(names[axis].resolve, parts)) and names[axis].resolve(cell):
                parts = [cell]  # A description with a comma in it.
        return [
            name
            for x in parts
            for name in (not names[axis].matches(x) and family(x)) or [names[axis].find(x)]
        ]

    def _days(self, table: Table, row: Row, column: str, day: Any) -> list[int]:
        if not (numbers := day_numbers(self.axes, day)):
            if cause := day_fault(self.axes, day):
                self.refuse(table.cell(row, column), cause)
            elif not isinstance(day, Weekday):
                self.axes.problems.notice(
                    table.cell(row, column), f"{day} is outside the plan", NoticeKind.NOT_READ
                )
        return numbers

    def _constraints(self, declared: list[str]) -> list[Document]:
        """Each row without a day is a constraint. A row with one changes the nearest that it fits."""
        rows, found = self.axes.source.rows("constraints"), dict[int, Document]()
        if not rows:
            return []
        table, known = self.axes.source.tables["constraints"], NameList("", declared)
        rows_of: dict[int, list[Row]] = {row.number: [row] for row in rows}
        given: set[tuple[int, Any, str]] = set()
        for row in sorted(
            rows, key=lambda x: ("day" in x.values, not isinstance(x.values.get("day"), Weekday))
        ):
            name = row.values["expression"]
            name = next(iter(known.matches(name)), slug(name) if slug(name) in QUANTITIES else name)
            own = {key: row.values.get(key) for key in ("over", "excess_cost")} | {"expression": name}
            if "day" not in row.values:
                found[row.number] = own | {key: row.values.get(key) for key in ("min", "max")}
                continue
            number = self._changed_by(table, row, own, found)
            rows_of[number] += [row] * (number != row.number)
            constraint = found.setdefault(number, own | {"over": own["over"] or "day"})
            for key in row.values.keys() & {"min", "max"}:
                if (number, row.values["day"], key) in given:
                    self.refuse(table.cell(row, key), "an earlier row gives this limit for the same day")
                given.add((number, row.values["day"], key))
                if not isinstance(constraint.get(key), list):
                    constraint[key] = [constraint.get(key)] * self.axes.days
                for day in self._days(table, row, "day", row.values["day"]):
                    constraint[key][day - 1] = row.values[key]
        numbers = sorted(found)
        self.origins |= {f"constraints[{at}]": (table, rows_of[x][0]) for at, x in enumerate(numbers)}
        self.axes.source.constraint_rows += [rows_of[x] for x in numbers if _has_a_limit(found[x])]
        return [found[number] for number in numbers]

    def _changed_by(self, table: Table, row: Row, own: Document, found: dict[int, Document]) -> int:
        """The number of the row whose constraint a row with a day changes; its own if there is none."""
        alike = [
            x for x, other in found.items() if all(value in (None, other[key]) for key, value in own.items())
        ]
        fitting = [number for number in alike if found[number]["over"] in ("day", "so_far")]
        if own["over"] == "plan" or (not fitting and any(found[number]["over"] is None for number in alike)):
            self.refuse(table.cell(row, "over"), "expected each day or so far, since the row has a day")
        return min(
            fitting, key=lambda number: (number > row.number, abs(number - row.number)), default=row.number
        )
