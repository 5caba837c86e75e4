"""The stock that a plan starts with, and the stock that it should end with."""

import datetime
import math
from collections import defaultdict
from typing import Any

import numpy as np

from dairy.io.labels import amount_text
from dairy.tables.instances.building.arrays import Axes
from dairy.tables.instances.building.ledger import USED, Ledger
from dairy.tables.parsing.notices import NoticeKind, rows_of
from dairy.tables.parsing.rows import REFUSED
from dairy.tables.parsing.schema import Row, Table


def opening_stock(axes: Axes) -> list[dict[str, Any]]:
    """The rows of the instance's `opening_stock`."""
    if not (table := axes.source.tables.get("opening_stock")):
        return []
    if not {"made_day", "best_before"} & {*table.columns}:
        axes.problems.refuse(
            f"{table.place}, row {table.header_row}", "expected a column 'made_day' or 'best_before'"
        )
        return []
    lives = {
        row.values["product"]: row.values["shelf_life_days"]
        for row in axes.source.rows("products")
        if "shelf_life_days" in row.values
    }
    ledger, lots = Ledger(table), []
    net: dict[tuple[str, int], float] = defaultdict(float)
    for row in table.rows:
        if not row.is_void and (made_day := _made_day(axes, table, row, lives)) is not None:
            lots.append((row, (row.values["product"], made_day)))
            net[lots[-1][1]] += row.values["quantity"]
        else:
            ledger.enter(row, _stated(row), row.left_out or "no stock")
    for row, lot in lots:
        ledger.enter(row, _stated(row), USED if net[lot] >= 0 else "a stock below 0")
    ledger.close("in stock", axes.problems, {}, NoticeKind.DOUBT)
    held = [(*lot, row.values["quantity"]) for row, lot in lots]
    if negative := [row.number for row, _ in lots if row.values["quantity"] < 0]:
        text = "a negative stock is taken off the same product and date, down to 0"
        axes.problems.warn(rows_of(table.place, negative), text)
        held = [(*lot, quantity) for lot, quantity in net.items() if quantity > 0]
    return [{"product": product, "made_day": day, "quantity": quantity} for product, day, quantity in held]


def _stated(row: Row) -> float:
    return row.stated[0] if row.stated and isinstance(row.stated[0], float) else 0.0


def _made_day(axes: Axes, table: Table, row: Row, lives: dict[str, float]) -> int | None:
    column = "made_day" if "made_day" in row.values or "best_before" not in table.columns else "best_before"
    given, life = row.values.get(column), lives.get(row.values["product"], REFUSED)
    if given is None:
        if row.values["quantity"]:
            axes.problems.refuse(table.cell(row, column), "is empty; expected the date of these goods")
        return None
    if isinstance(given, datetime.date) and not axes.start_date:
        axes.problems.refuse(table.cell(row, column), "a date needs the setting `start_date`")
        return None
    if column == "best_before" and math.isnan(life):
        return None
    made_day = axes.day_number(given) - (math.ceil(life) if column == "best_before" else 0)
    if made_day > 0:
        before = axes.start_date or "day 1, which is 0 or less"
        found = (
            given
            if column == "made_day"
            else f"{given}, which less {life:g} days of shelf life is {axes.day_label(made_day)}"
        )
        axes.problems.refuse(
            table.cell(row, column), f"expected goods made on a day before {before}, found {found}"
        )
    return made_day


def add_closing_stock(document: dict[str, Any], axes: Axes) -> None:
    """The closing stock is the safety stock of the last day."""
    source, products = axes.source, document["products"]
    if not source.gives("products", "closing_stock"):
        return
    table, closing = source.tables["products"], axes.full(["products"], 0)
    axes.fill(closing, ["products"], table, "closing_stock")
    targets = products["safety_stock"] = axes.full(["days", "products"], products["safety_stock"])
    targets[-1] = np.maximum(targets[-1], closing)
    costs = axes.full(["products"], np.nan)
    axes.fill(costs, ["products"], table, "safety_cost")
    if (unpriced := np.isnan(costs) & (closing > 0)).any() and not axes.problems.found:
        # Worth making, and never worth more than an order, however many evenings it is missing.
        shortage = np.atleast_2d(document["centers"]["shortage_cost"]).min(axis=0)
        midway = (products["unit_cost"] + shortage) / 2 / np.maximum((targets > 0).sum(axis=0), 1)
        products["safety_cost"] = np.where(unpriced, midway, products["safety_cost"])
        example = amount_text(products["safety_cost"][unpriced][0])
        axes.problems.notice(
            f"{table.place}, column closing_stock",
            f"has no safety_cost, so a missing unit costs midway between unit_cost and shortage_cost, "
            f"such as {example}",
        )
