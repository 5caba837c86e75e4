"""From the rows of orders to the demand. Each quantity is used, or booked with the reason why it is not."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from dairy.instance import Floats, without_repeats
from dairy.io.labels import amount_text
from dairy.tables.instances.building.arrays import Axes
from dairy.tables.instances.building.horizon import day_fault, day_numbers
from dairy.tables.instances.building.ledger import USED, Ledger
from dairy.tables.instances.reading.statuses import Statuses
from dairy.tables.language.dates import Weekday
from dairy.tables.parsing.notices import NoticeKind, listing
from dairy.tables.parsing.schema import Row, Table

_CONSUMED = "a forecast that firm orders consume"
_CREDITED = "credits above the day's orders"


@dataclass(slots=True)
class _Order:
    """One quantity on one day. `worth` is one of the plan's units in the row's own."""

    row: Row
    quantity: float
    worth: float
    delivered: float
    is_forecast: bool


def demand(axes: Axes) -> tuple[Floats, dict[tuple[int, str], tuple[str, ...]]]:
    """`[days, centers, products]`, and the order numbers of each day and center.

    If some orders are forecasts, their share of the demand is left in the tables as `forecast_share`.
    """
    table = axes.source.tables.get("orders")
    if not table:
        return axes.full([], 0), {}
    array, ledger = axes.full(["days", "centers", "products"], 0), Ledger(table)
    numbers: dict[tuple[int, str], dict[str, None]] = defaultdict(dict)
    centers, products = (axes.source.names[axis].position for axis in ("centers", "products"))
    cells, returns, shares = _by_cell(axes, table, ledger), [], array.copy()
    for (day, center, product), orders in cells.items():
        net = _net(orders, ledger)
        array[day - 1, centers[center], products[product]] = max(net, 0)
        if net > 0 and any(order.is_forecast for order in orders):
            firm = sum(
                order.quantity - min(order.delivered, order.quantity)
                for order in orders
                if not order.is_forecast
            )
            shares[day - 1, centers[center], products[product]] = 1 - min(max(firm, 0) / net, 1)
            axes.source.forecast_share = shares
        if net < -1e-9:
            returns.append(f"{amount_text(-net)} of {product} at {center} on {axes.day_label(day)}")
        for order in orders if net > 0 and "order_number" in table.positions else ():
            if "order_number" in order.row.values and not order.is_forecast:
                numbers[day, center][order.row.values["order_number"]] = None
    if returns:
        text = f"credits are larger than the day's orders, which count as 0: {listing(returns, 5)}"
        axes.problems.warn(table.place, text)
    _report_repeats(axes, table, list(cells.values()))
    kinds = dict.fromkeys((_CONSUMED, _CREDITED), NoticeKind.READ_AS)
    ledger.close("ordered", axes.problems, kinds, NoticeKind.ORDER_LEFT_OUT)
    return without_repeats(array), {key: tuple(found) for key, found in numbers.items()}


def _quantities(table: Table, row: Row) -> Iterator[tuple[dict[str, Any], float, float]]:
    """The keys of each quantity in a row, and that quantity in the plan's unit and as it was stated."""
    value = row.values.get("quantity")
    stated: Any = row.stated[0] if row.stated else value
    if not table.across:
        yield (row.values, value, stated) if isinstance(value, float) else (row.values, 0.0, 0.0)
        return
    for label, quantity, given in zip(table.labels, value or (), stated or (), strict=False):
        if quantity:
            yield row.values | {table.across: label}, quantity, given


def _by_cell(axes: Axes, table: Table, ledger: Ledger) -> dict[tuple[int, str, str], list[_Order]]:
    """The orders of each day, center and product of the plan."""
    statuses, days_of = Statuses("orders", axes.source.settings), cache(partial(day_numbers, axes))
    is_known = {"centers", "products"} <= axes.source.names.keys()
    cells = defaultdict(list)
    for row in sorted(table.rows, key=lambda row: not isinstance(row.values.get("day"), Weekday)):
        delivered = row.values.get("delivered_quantity", 0.0)
        is_forecast, is_empty = statuses.is_forecast(row.values), True
        for keys, quantity, stated in _quantities(table, row):
            is_empty = False
            if row.left_out or not (days := days_of(keys["day"])):
                ledger.enter(row, stated, row.left_out or _outside(axes, table, row, keys["day"]))
                continue
            for day in days if is_known else ():
                worth = stated / quantity / len(days) if quantity else 0.0
                order = _Order(row, quantity, worth, delivered, is_forecast)
                cells[day, keys["center"], keys["product"]].append(order)
        if is_empty:
            ledger.enter(row, 0.0, row.left_out)
    return cells


def _outside(axes: Axes, table: Table, row: Row, day: Any) -> str:
    if cause := day_fault(axes, day):
        axes.problems.refuse(
            f"{table.place}, column {day}" if table.across == "day" else table.cell(row, "day"), cause
        )
    if isinstance(day, Weekday):
        return f"the plan has no {day}"
    if axes.day_number(day) < 1:
        return f"before the first day, {axes.day_label(1)}"
    return f"after the last day, {axes.day_label(axes.days)}"


def _net(orders: list[_Order], ledger: Ledger) -> float:
    """What is still due of the orders of one day, center and product. Firm orders consume its forecasts."""
    firm = max(sum(order.quantity for order in orders if not order.is_forecast), 0)
    due, net = [], 0.0
    for order in orders:
        taken, reason = order.delivered, "already delivered"
        if order.is_forecast:
            taken, reason = firm, _CONSUMED
        if taken := max(min(taken, order.quantity), 0):
            firm -= taken * order.is_forecast
            ledger.enter(order.row, taken * order.worth, reason)
        if not taken or taken < order.quantity:
            due.append((order, order.quantity - taken))
            net += order.quantity - taken
    for order, quantity in due:
        ledger.enter(order.row, quantity * order.worth, _CREDITED if net < -1e-9 else USED)
    return net


def _report_repeats(axes: Axes, table: Table, cells: list[list[_Order]]) -> None:
    repeats = {}
    for orders in (orders for orders in cells if len(orders) > 1):
        first: dict[bool, int] = {}
        for order in orders:
            if first.setdefault(order.is_forecast, order.row.number) != order.row.number:
                repeats[order.row.number] = first[order.is_forecast]
    if repeats:
        number, others = min(repeats), f", as are {len(repeats) - 1} more" * (len(repeats) > 1)
        axes.problems.notice(
            f"{table.place}, row {number}", f"repeats row {repeats[number]}; the two are added up{others}"
        )
