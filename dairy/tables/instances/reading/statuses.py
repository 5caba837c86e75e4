"""The orders and lots of stock that their status or type leaves out, and the orders that are forecasts."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import cache
from typing import Any

from dairy.tables.language.statuses import Status, says_no, status_of
from dairy.tables.parsing.grid import Problems, fold
from dairy.tables.parsing.notices import listing, settings_rows
from dairy.tables.parsing.schema import Table

# What each status means in a table. Any other is used with a warning.
_LEFT_OUT = {
    "orders": (Status.CANCELLED, Status.QUOTE, Status.RETURN),
    "opening_stock": (Status.CANCELLED, Status.BLOCKED),
}
_SETTINGS = {
    "statuses_used": Status.OPEN,
    "statuses_forecast": Status.FORECAST,
    "statuses_left_out": Status.CANCELLED,
}


@cache
def _parts(text: str) -> tuple[str, ...]:
    """Several columns of statuses are joined by commas."""
    return tuple(filter(None, map(str.strip, re.split("[,;]", text))))


class Statuses:
    """Judges the rows of one table by the usual words, and by the user's own in the settings."""

    def __init__(self, table: str, settings: Mapping[str, Any]) -> None:
        self.table = table
        self.own = {
            fold(part): status
            for name, status in _SETTINGS.items()
            for part in _parts(settings.get(name, ""))
        }
        self._of = cache(self._statuses)

    def _statuses(self, text: str) -> dict[str, Status]:
        return {part: self.own.get(fold(part)) or status_of(part) for part in _parts(text)}

    def of(self, row: Mapping[str, Any]) -> dict[str, Status]:
        return self._of(str(row.get("status", "")))

    def reason(self, row: Mapping[str, Any]) -> str:
        """Why a row is left out; empty if it is not."""
        if "cancelled" in row and not says_no(row["cancelled"]):
            return str(Status.CANCELLED)
        if row.get("blocked") is True:
            return str(Status.BLOCKED)
        quantity = row.get("quantity")
        for text, status in self.of(row).items():
            is_credit = status is Status.RETURN and isinstance(quantity, float) and quantity < 0
            if status in _LEFT_OUT.get(self.table, ()) and not is_credit:
                is_plain = self.table == "orders" and fold(text) not in self.own
                return str(status) if is_plain else f"the status {text!r:.40}"
        return ""

    def is_forecast(self, row: Mapping[str, Any]) -> bool:
        return self.table == "orders" and Status.FORECAST in self.of(row).values()

    def mark(self, table: Table, problems: Problems) -> None:
        """Mark the rows that are left out, and warn of the statuses whose meaning is not sure."""
        unsure: Counter[str] = Counter()
        for row in table.rows:
            if reason := self.reason(row.values):
                row.left_out, row.is_void = reason, True
            elif not row.is_void and "status" in row.values:
                sure = (Status.OPEN, Status.FORECAST if self.table == "orders" else None)
                unsure.update(text for text, status in self.of(row.values).items() if status not in sure)
        if unsure:
            first = next(iter(unsure))[:40]
            found = listing([f"{text!r:.40} ({count})" for text, count in unsure.items()])
            problems.warn(
                table.place,
                f"rows with the status or type {found} are used; "
                f"if they are not meant, {settings_rows('statuses_left_out', first)}, and if they are, "
                f"`statuses_used,{first}`",
            )
