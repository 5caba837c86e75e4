"""What the cells of a column suggest that it holds."""

from collections.abc import Sequence
from typing import Any

from dairy.tables.instances.vocabulary import MATTERS, OF_MONEY
from dairy.tables.language.phrases import measure_of
from dairy.tables.language.statuses import Status, says_no, status_of
from dairy.tables.language.words import words_of

_FEW = 50  # A status or a unit has no more different cells than this.


def are_measures(values: Sequence[Any]) -> bool:
    known = [value for value in values[:_FEW] if isinstance(value, str) and value[1:] and measure_of(value)]
    return bool(known) and 2 * len(known) >= len(values)


def are_statuses(values: Sequence[Any]) -> bool:
    return any(words_of(str(value)) == ("cancelled",) for value in values[:_FEW])


def matters(table: str, heading: str, values: Sequence[Any]) -> bool:
    """Whether a column that is not read may be a status, a type, a unit, a delivered quantity or a limit."""
    words = words_of(heading)
    if status_of(heading) is Status.OPEN:  # Such as Active or Released.
        return any(map(says_no, values))
    said = {status_of(str(value)) for value in values[:_FEW] if not says_no(value)}
    if said <= {Status.OPEN} or all(measure_of(str(value)) in ("piece", "unit") for value in values[:_FEW]):
        return False
    if table in MATTERS and len(values) < _FEW and said - {Status.OPEN, Status.UNKNOWN}:
        return True
    watched = f"{MATTERS['*']} {MATTERS.get(table, '')}".split()
    is_watched = words[:1] == ("min",) or any(word in watched for word in words)
    return (is_watched and OF_MONEY.isdisjoint(words)) or are_measures(values)
