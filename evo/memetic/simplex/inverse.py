"""The inverse of the basis as a product of elementary matrices (etas), applied to one sparse work vector.

A pivot appends one eta, so taking a trial back only shortens the list. An eta is marked as due when a
nonzero meets it, and so is its block of etas, so that a solve skips most blocks unread.
"""

from dairy.support.jit import helper
from evo.memetic.data.records import NONE, Records
from evo.memetic.simplex.program import Program

TINY = 1e-12
_BLOCK = 16


@helper
def add_work(rows: Records, state: Records, row: int, amount: float) -> None:
    rows[row].work += amount
    if not rows[row].is_nonzero:
        rows[row].is_nonzero = True
        rows[state.nonzeros].nonzero = row
        state.nonzeros += 1


@helper
def add_column(lp: Program, variable: int, times: float) -> None:
    for at in range(lp.variables[variable].start, lp.variables[variable].end):
        add_work(lp.rows, lp.state[0], lp.by_column[at].index, times * lp.by_column[at].value)


@helper
def clear_work(rows: Records, state: Records) -> None:
    for at in range(state.nonzeros):
        row = rows[rows[at].nonzero]
        row.work, row.is_nonzero = 0.0, False
    state.nonzeros = 0


@helper
def solve_forward(rows: Records, etas: Records, entries: Records, state: Records, first: int) -> None:
    """Multiply the work vector, as a column, by the inverse; etas before `first` are known to miss it."""
    for at in range(state.nonzeros if state.base_etas else 0):
        _call_later(etas, rows[rows[at].nonzero].base_eta, NONE)
    for block in range((state.base_etas + _BLOCK - 1) // _BLOCK):
        if etas[block].block_due:
            for number in range(block * _BLOCK, min((block + 1) * _BLOCK, state.base_etas)):
                if etas[number].due:
                    etas[number].due = False
                    _apply_forward(rows, etas, entries, state, number)
            etas[block].block_due = False
    for number in range(max(first, state.base_etas), state.etas):
        _apply_forward(rows, etas, entries, state, number)


@helper
def _apply_forward(rows: Records, etas: Records, entries: Records, state: Records, number: int) -> None:
    eta = etas[number]
    if abs(rows[eta.row].work) > TINY:
        amount = rows[eta.row].work / eta.pivot
        rows[eta.row].work = amount
        state.work += (eta.end - eta.start) // 4
        for at in range(eta.start + 1, eta.end):
            add_work(rows, state, entries[at].row, -amount * entries[at].value)
            _call_later(etas, rows[entries[at].row].base_eta, number)


@helper
def _call_later(etas: Records, number: int, current: int) -> None:
    if number > current:
        etas[number].due = etas[number // _BLOCK].block_due = True


@helper
def solve_backward(rows: Records, etas: Records, entries: Records, state: Records) -> None:
    """Multiply the work vector, as a row, by the inverse."""
    for at in range(state.nonzeros):
        _call_etas(etas, entries, rows[rows[at].nonzero].newest)
    for block in range((state.etas - 1) // _BLOCK, -1, -1):
        if etas[block].block_due:
            for number in range(min((block + 1) * _BLOCK, state.etas) - 1, block * _BLOCK - 1, -1):
                if etas[number].due:
                    etas[number].due = False
                    _apply_backward(rows, etas, entries, state, number)
            etas[block].block_due = False


@helper
def _apply_backward(rows: Records, etas: Records, entries: Records, state: Records, number: int) -> None:
    eta = etas[number]
    total = rows[eta.row].work
    state.work += (eta.end - eta.start) // 4
    for at in range(eta.start + 1, eta.end):
        total -= entries[at].value * rows[entries[at].row].work
    if rows[eta.row].is_nonzero:
        rows[eta.row].work = total / eta.pivot
    elif abs(total) > TINY:
        add_work(rows, state, eta.row, total / eta.pivot)
        _call_etas(etas, entries, entries[eta.start].older)


@helper
def _call_etas(etas: Records, entries: Records, entry: int) -> None:
    while entry != NONE:
        _call_later(etas, entries[entry].eta, NONE)
        entry = entries[entry].older


@helper
def append_eta(rows: Records, etas: Records, entries: Records, state: Records, pivot_row: int) -> None:
    """Turn the work vector into the eta of a pivot in `pivot_row`, which becomes its first entry."""
    eta = etas[state.etas]
    eta.row, eta.pivot, eta.start = pivot_row, rows[pivot_row].work, state.eta_entries
    _append_entry(rows, entries, state, pivot_row)
    for at in range(state.nonzeros):
        row = rows[at].nonzero
        if row != pivot_row and abs(rows[row].work) > TINY:
            _append_entry(rows, entries, state, row)
    eta.end = state.eta_entries
    state.etas += 1
    clear_work(rows, state)


@helper
def _append_entry(rows: Records, entries: Records, state: Records, row: int) -> None:
    entry = entries[state.eta_entries]
    entry.row, entry.value, entry.eta, entry.older = row, rows[row].work, state.etas, rows[row].newest
    rows[row].newest = state.eta_entries
    state.eta_entries += 1


@helper
def drop_etas(lp: Program, keep: int) -> None:
    state = lp.state[0]
    if keep < state.etas:
        for at in range(state.eta_entries - 1, lp.etas[keep].start - 1, -1):
            lp.rows[lp.eta_entries[at].row].newest = lp.eta_entries[at].older
        state.etas, state.eta_entries = keep, lp.etas[keep].start
