"""Each row's list of the variables that can move. Most are fixed, and a pivot must not pay for those.

A variable is listed when its bounds part, and struck off by the next pivot that finds it fixed.
"""

from dairy.support.jit import helper
from evo.memetic.data.records import Records
from evo.memetic.simplex.program import Program


@helper
def can_move(lp: Program, index: int) -> bool:
    """Activities count even when fixed, as their reduced costs are the prices of the rows."""
    variable = lp.variables[index]
    return (variable.low < variable.high and not variable.hidden) or index < len(lp.rows)


@helper
def enlist(lp: Program, index: int) -> None:
    for twin in range(lp.variables[index].start, lp.variables[index].end):
        source = lp.by_column[twin]
        if not source.listed:
            entry = lp.by_row[lp.rows[source.index].end]
            entry.value, entry.index, entry.twin = source.value, index, twin
            lp.rows[source.index].end += 1
            source.listed = True


@helper
def strike_off(lp: Program, row: Records, at: int) -> None:
    """The row's last entry takes the place of this one."""
    row.end -= 1
    entry, last = lp.by_row[at], lp.by_row[row.end]
    lp.by_column[entry.twin].listed = False
    entry.value, entry.index, entry.twin = last.value, last.index, last.twin


@helper
def relist(lp: Program) -> None:
    """Put the lists in an order that owes nothing to earlier pivots."""
    for row in range(len(lp.rows)):
        lp.rows[row].end = lp.rows[row].start
    for twin in range(len(lp.by_column)):
        lp.by_column[twin].listed = False
    for index in range(len(lp.variables)):
        if can_move(lp, index):
            enlist(lp, index)


@helper
def set_entry(lp: Program, twin: int, value: float) -> None:
    """Change an entry of a column that is fixed at 0 and not basic."""
    source = lp.by_column[twin]
    source.value = value
    for at in range(lp.rows[source.index].start, lp.rows[source.index].end if source.listed else 0):
        if lp.by_row[at].twin == twin:
            lp.by_row[at].value = value
