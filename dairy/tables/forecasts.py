"""The tables of uncertain demand: errors by day, center or product, and a user's own scenarios."""

import datetime
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from dairy.errors import InputError
from dairy.instance import Floats, Instance
from dairy.io.labels import day_text
from dairy.io.limits import MAX_ARRAY_CELLS
from dairy.tables.parsing import cells
from dairy.tables.parsing.csv_files import read_csv
from dairy.tables.parsing.grid import Grid, Problems, slug
from dairy.tables.parsing.names import NameList
from dairy.tables.parsing.notices import NoticeKind
from dairy.tables.parsing.rows import parse_table
from dairy.tables.parsing.schema import NOTE, Column, Row, Sheet, Table
from dairy.tables.parsing.spelling import Spelling

_ROUNDED = 0.011
"""Probabilities such as three times 0.33 miss 1 by this much."""


def _keys(*, required: bool) -> tuple[Column, ...]:
    return (
        Column("day", cells.day, "A day's number or date.", required, "days", aliases="date"),
        Column("center", cells.text, "A center's name.", required, "centers", aliases="centre"),
        Column("product", cells.text, "A product's name.", required, "products"),
    )


def _probability(cell: Any, spelling: Spelling) -> float:
    return 1.0 if cell == "100%" or cells.number(cell, spelling) == 1 else cells.share(cell, spelling)


ERRORS = Sheet(
    "errors",
    "By how much the orders may be off. An empty day, center or product stands for all.",
    (
        *_keys(required=False),
        Column("spread", _probability, "A share, such as 0.2 or 20%.", True, aliases="error"),
    ),
    required=True,
)
SCENARIOS = Sheet(
    "scenarios",
    "Orders that may come.",
    (
        Column("scenario", cells.text, "A scenario's name.", True, "scenarios"),
        *_keys(required=True),
        Column("quantity", cells.amount, "The units ordered.", True, aliases="qty demand"),
        Column("probability", _probability, "The chance of the scenario."),
    ),
    required=True,
)


def read_errors(path: Path, instance: Instance, spread: Floats) -> Floats:
    """`spread` with the table's. A row overrides those that name less, and earlier ones that name as much."""
    problems, spread = Problems(), spread.copy()
    rows = list(_located(_table(path, ERRORS, instance, problems), instance, problems))
    problems.raise_any()
    for row, place in sorted(rows, key=lambda each: -each[1].count(None)):
        spread[tuple(slice(None) if at is None else at for at in place)] = row.values["spread"]
    return spread


def read_scenarios(path: Path, instance: Instance) -> tuple[Floats, Floats]:
    """The scenarios and their probabilities. An order that a scenario does not list is the instance's."""
    problems, orders = Problems(), instance.centers.demand
    table = _table(path, SCENARIOS, instance, problems)
    rows = list(_located(table, instance, problems))
    index = {name: at for at, name in enumerate(dict.fromkeys(row.values["scenario"] for row, _ in rows))}
    if len(index) * orders.size > MAX_ARRAY_CELLS:
        problems.refuse(
            table.place, f"{len(index):,} scenarios are more than {MAX_ARRAY_CELLS:,} orders in all"
        )
    problems.raise_any()
    scenarios = np.full((len(index), *orders.shape), np.nan)
    for row, place in rows:
        scenarios[index[row.values["scenario"]], *place] = row.values["quantity"]
    if kept := int((np.isnan(scenarios) & (orders > 0)).sum()):
        text = f"a scenario keeps the orders that it does not list, {kept:,} in all; give 0 to cancel one"
        problems.notice(table.place, text)
    return np.where(np.isnan(scenarios), orders, scenarios), _probabilities(table, list(index), problems)


def _probabilities(table: Table, names: list[str], problems: Problems) -> Floats:
    given: dict[str, float] = {}
    for row in (row for row in table.rows if "probability" in row.values):
        name, value = row.values["scenario"], row.values["probability"]
        if given.setdefault(name, value) != value:
            problems.refuse(
                table.cell(row, "probability"), f"scenario {name!r} has {given[name]:g} in a row above"
            )
    if given and (missing := [name for name in names if name not in given]):
        problems.refuse(table.place, f"scenario {missing[0]!r} has no probability, but others have")
    elif given and abs((total := math.fsum(given.values())) - 1) > _ROUNDED:
        problems.refuse(table.place, f"the probabilities of the scenarios add up to {total:g}, not to 1")
    problems.raise_any()
    weights = np.array([given.get(name, 1.0) for name in names])
    return np.asarray(weights / weights.sum())


def _table(path: Path, sheet: Sheet, instance: Instance, problems: Problems) -> Table:
    names = {
        axis: NameList(f"a {axis[:-1]} of the instance", instance.position[axis])
        for axis in ("centers", "products")
    }
    grid = _grid(path, sheet, problems)
    table = parse_table(sheet, Spelling(grid, [grid]), names, problems)
    # A misspelt key would make a row hold for all days, centers or products.
    for notice in problems.notices:
        if notice.kind is NoticeKind.NOT_READ:
            problems.refuse(
                notice.place, f"{notice.text}. Remove it, or put it under the heading {NOTE.name}"
            )
    if not (table and table.rows):
        problems.raise_any()
        raise InputError(f"{grid.place}: has no rows")
    return table


def _grid(path: Path, sheet: Sheet, problems: Problems) -> Grid:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        return read_csv(path, sheet.column, None, problems)
    from dairy.tables.parsing.workbook import Workbook  # Its library is slow to import.

    book = Workbook(path)
    titles = [title for title in book.titles if slug(title) == sheet.name or len(book.titles) == 1]
    if not titles:
        raise InputError(f"{path.name}: expected one sheet, or a sheet named {sheet.name}")
    return book.grid(titles[0])


def _located(table: Table, instance: Instance, problems: Problems) -> Iterator[tuple[Row, tuple[Any, ...]]]:
    """Each row with the indices of its day, center and product, or None for one that it leaves open."""
    first: dict[tuple[Any, ...], int] = {}
    for row in table.rows:
        day = row.values.get("day")
        if isinstance(day, datetime.date):
            if not instance.start_date:
                problems.refuse(table.cell(row, "day"), "a date, but the data has no start_date")
                continue
            day = (day - instance.start_date).days + 1
        if day is not None and not 1 <= day <= instance.days:
            span = f"from {day_text(instance, 1)} to {day_text(instance, instance.days)}"
            problems.refuse(table.cell(row, "day"), f"expected a day {span}, found {row.values['day']}")
            continue
        center, product = (
            instance.position[f"{key}s"].get(row.values.get(key, "")) for key in ("center", "product")
        )
        place = day and day - 1, center, product
        if (earlier := first.setdefault((row.values.get("scenario"), *place), row.number)) != row.number:
            problems.refuse(f"{table.place}, row {row.number}", f"repeats row {earlier}")
        yield row, place
