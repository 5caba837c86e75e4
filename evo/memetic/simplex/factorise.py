"""A fresh, short list of etas for the current basis.

Bases here are nearly triangular. A row that only one waiting column meets is pivoted at once and fills
nothing in; the few columns left over are pivoted on their largest entry.
"""

from dairy.support.jit import helper
from evo.memetic.data.records import NONE, Records
from evo.memetic.simplex.inverse import add_column, append_eta, clear_work, solve_forward
from evo.memetic.simplex.program import Program

_WAITING = -2
_SMALLEST_PIVOT = 1e-10


@helper
def factorise(lp: Program) -> bool:
    """Rebuild the etas, which reorders the basis. False if the basis has turned out singular."""
    rows, state = lp.rows, lp.state[0]
    waiting = _set_columns_aside(lp)
    singles = 0
    for row in range(len(rows)):
        if rows[row].count == 1 and not rows[row].taken:
            rows[singles].single = row
            singles += 1
    first_fill, cursor, sound = len(lp.etas), 0, True
    while singles or cursor < waiting:
        if singles:
            singles -= 1
            row = rows[singles].single
            if rows[row].taken or rows[row].count != 1:
                continue
            column = rows[row].link
        else:
            row, column = NONE, rows[cursor].queue
            cursor += 1
            if lp.variables[column].row != _WAITING:
                continue
            first_fill = min(first_fill, state.etas)
        sound &= _pivot_in(lp, column, row, first_fill)
        singles = _release_rows(lp, column, singles)
    state.base_etas = state.etas
    for number in range(state.etas):
        rows[lp.etas[number].row].base_eta = number
    state.saved_etas = NONE
    state.refactors += 1
    state.work += len(rows)
    return sound


@helper
def _set_columns_aside(lp: Program) -> int:
    """Queue the basic columns. Each row counts those that meet it, and `link` is their exclusive-or."""
    rows, variables, state = lp.rows, lp.variables, lp.state[0]
    state.etas = state.base_etas = state.eta_entries = waiting = 0
    for row in range(len(rows)):
        rows[row].count = rows[row].link = 0
        rows[row].newest = rows[row].base_eta = NONE
        if rows[row].basic >= len(rows):
            rows[waiting].queue = rows[row].basic
            waiting += 1
        rows[row].taken = variables[row].row != NONE
        if rows[row].taken:
            rows[row].basic = variables[row].row = row
    for at in range(waiting):
        column = rows[at].queue
        variables[column].row = _WAITING
        for entry in range(variables[column].start, variables[column].end):
            rows[lp.by_column[entry].index].count += 1
            rows[lp.by_column[entry].index].link ^= column
    return waiting


@helper
def _pivot_in(lp: Program, column: int, row: int, first_fill: int) -> bool:
    rows, state = lp.rows, lp.state[0]
    add_column(lp, column, 1.0)
    if first_fill < len(lp.etas):
        solve_forward(rows, lp.etas, lp.eta_entries, state, first_fill)
        row = _stable_row(rows, state, row)
    if row == NONE or state.eta_entries + 2 * len(rows) > len(lp.eta_entries):
        lp.variables[column].row = NONE
        clear_work(rows, state)
        return False
    append_eta(rows, lp.etas, lp.eta_entries, state, row)
    rows[row].taken, rows[row].basic, lp.variables[column].row = True, column, row
    return True


@helper
def _stable_row(rows: Records, state: Records, preferred: int) -> int:
    best, largest = NONE, _SMALLEST_PIVOT
    for at in range(state.nonzeros):
        row = rows[at].nonzero
        size = abs(rows[row].work) * (10 if row == preferred else 1)
        if size > largest and not rows[row].taken:
            best, largest = row, size
    return best


@helper
def _release_rows(lp: Program, column: int, singles: int) -> int:
    for entry in range(lp.variables[column].start, lp.variables[column].end):
        row = lp.rows[lp.by_column[entry].index]
        row.count -= 1
        row.link ^= column
        if row.count == 1 and not row.taken:
            lp.rows[singles].single = lp.by_column[entry].index
            singles += 1
    return singles
