"""The words that label a sum."""

import re
from typing import Any

from dairy.tables.parsing.grid import fold

_SUM = r"(?:grand |sub-? ?)?(?:totals?|totale|totaal|sum|summe|gesamt)"
_TOTAL = re.compile(rf"{_SUM}(?: .*|:)?|.* total")
_ONLY_TOTAL = re.compile(
    rf"(?:{_SUM}|\**\s*(?:gesamt|zwischen)(?:summe|ergebnis)|sous-total|overall result)"
    r"(?: (?:demand|qty|quantity|orders?|units|kg|cases|general|général))?:?"
)


def is_total(cell: Any) -> bool:
    """Whether a cell may label a sum. `Total Garage` may also be a customer."""
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(fold(cell)) or is_only_total(cell))


def is_only_total(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_ONLY_TOTAL.fullmatch(fold(cell)))
