"""The dual simplex method: its objective only rises, so it can stop at a cutoff."""

import math

from dairy.support.jit import helper
from evo.memetic.data.records import NONE, Records
from evo.memetic.simplex.factorise import factorise
from evo.memetic.simplex.inverse import add_column, add_work, append_eta, clear_work, solve_forward
from evo.memetic.simplex.journal import note
from evo.memetic.simplex.program import MAX_UPDATES, Program
from evo.memetic.simplex.ratio_test import ratio_test, step_prices, weigh_columns
from evo.memetic.simplex.row_lists import can_move, enlist

_PATIENCE = 200
"""Pivots after which a trial is given up, and a solve that makes no progress varies its leaving row."""


@helper
def reoptimise(lp: Program, cutoff: float, patient: bool) -> float:
    """The optimum after the noted changes; infinite if there is none or it is above `cutoff`.

    Unless it is `patient`, it also gives up on a trial that takes many pivots.
    """
    state = lp.state[0]
    _follow_costs(lp)
    _follow_bounds(lp)
    if state.objective > cutoff:
        clear_work(lp.rows, state)
        return math.inf
    move_basics(lp)
    stalled = 0
    for _ in range(20 * len(lp.rows) + 10 * _PATIENCE if patient or cutoff == math.inf else _PATIENCE):
        row = _leaving_row(lp, stalled)
        if row == NONE:
            return state.objective
        if state.work > state.pause_at:
            state.paused = True
            break
        before = state.objective
        if not _pivot(lp, row, cutoff) or not _keep_etas_short(lp):
            break
        stalled = stalled + 1 if state.objective == before else 0
    clear_suspects(lp.rows, state)
    return math.inf


@helper
def _follow_costs(lp: Program) -> None:
    """Change the prices of the rows so that basic variables have no reduced cost."""
    state = lp.state[0]
    for at in range(state.noted):
        variable = lp.variables[lp.journal[at].variable]
        if variable.row != NONE and variable.reduced:
            add_work(lp.rows, state, variable.row, variable.reduced)
            variable.reduced = 0.0
    if state.nonzeros:
        weigh_columns(lp)
        step_prices(lp, 1.0)


@helper
def _follow_bounds(lp: Program) -> None:
    """Put each noted nonbasic variable at the bound that its reduced cost asks for."""
    state = lp.state[0]
    for at in range(state.noted):
        saved = lp.journal[at]
        variable = lp.variables[saved.variable]
        if saved.low == saved.high and can_move(lp, saved.variable):
            enlist(lp, saved.variable)
        if variable.row != NONE:
            _suspect(lp.rows, state, variable.row)
            continue
        if variable.hidden:
            continue
        if (saved.low == saved.high or variable.low == variable.high) and saved.variable >= len(lp.rows):
            variable.reduced = _reduced_cost(lp, saved.variable)  # it is not kept up while fixed
        stays_high = variable.value == saved.high > saved.low
        threshold = state.dual_tolerance if stays_high else -state.dual_tolerance
        target = variable.high if variable.reduced < threshold else variable.low
        if target != variable.value:
            state.objective += variable.reduced * (target - variable.value)
            add_column(lp, saved.variable, target - variable.value)
            variable.value = target


@helper
def _reduced_cost(lp: Program, column: int) -> float:
    reduced = lp.variables[column].cost
    for at in range(lp.variables[column].start, lp.variables[column].end):
        reduced += lp.by_column[at].value * lp.variables[lp.by_column[at].index].reduced
    return reduced


@helper
def move_basics(lp: Program) -> None:
    """Let the basic variables make up for the columns in the work vector."""
    if lp.state[0].nonzeros:
        solve_forward(lp.rows, lp.etas, lp.eta_entries, lp.state[0], 0)
        _subtract_work(lp, 1.0)
        clear_work(lp.rows, lp.state[0])


@helper
def _subtract_work(lp: Program, times: float) -> None:
    for at in range(lp.state[0].nonzeros):
        row = lp.rows[at].nonzero
        if lp.rows[row].work:
            note(lp, lp.rows[row].basic).value -= times * lp.rows[row].work
            _suspect(lp.rows, lp.state[0], row)


@helper
def _suspect(rows: Records, state: Records, row: int) -> None:
    if not rows[row].is_suspect:
        rows[row].is_suspect = True
        rows[state.suspects].suspect = row
        state.suspects += 1


@helper
def clear_suspects(rows: Records, state: Records) -> None:
    for at in range(state.suspects):
        rows[rows[at].suspect].is_suspect = False
    state.suspects = 0


@helper
def _leaving_row(lp: Program, stalled: int) -> int:
    """The row whose basic variable is farthest outside its bounds; suspects that are inside are cleared."""
    rows, state = lp.rows, lp.state[0]
    worst, largest, kept = NONE, 0.0, 0
    state.work += state.suspects // 2
    for at in range(state.suspects):
        row = rows[at].suspect
        variable = lp.variables[rows[row].basic]
        excess = max(variable.low - variable.value, variable.value - variable.high)
        if excess <= state.primal_tolerance:
            rows[row].is_suspect = False
            continue
        rows[kept].suspect = row
        kept += 1
        if excess > largest:
            worst, largest = row, excess
    state.suspects = kept
    return rows[stalled * stalled // 7 % kept].suspect if kept and stalled > _PATIENCE else worst


@helper
def _pivot(lp: Program, row: int, cutoff: float) -> bool:
    rows, state = lp.rows, lp.state[0]
    leaving = note(lp, rows[row].basic)
    side, bound = (1.0, leaving.high) if leaving.value > leaving.high else (-1.0, leaving.low)
    add_work(rows, state, row, side)
    weigh_columns(lp)
    column, step, rise, first, last = ratio_test(lp, abs(leaving.value - bound), cutoff - state.objective)
    step_prices(lp, step)
    if column == NONE:
        return False
    for at in range(first, last):
        flipped = note(lp, lp.breakpoints[at].variable)
        target = flipped.high if flipped.value == flipped.low else flipped.low
        add_column(lp, lp.breakpoints[at].variable, target - flipped.value)
        flipped.value = target
    move_basics(lp)
    add_column(lp, column, 1.0)
    solve_forward(rows, lp.etas, lp.eta_entries, state, 0)
    if abs(rows[row].work) < 1e-9:
        clear_work(rows, state)
        return False
    amount = (leaving.value - bound) / rows[row].work
    _subtract_work(lp, amount)
    append_eta(rows, lp.etas, lp.eta_entries, state, row)
    entering = note(lp, column)
    entering.value, entering.reduced, entering.row = entering.value + amount, 0.0, row
    leaving.value, leaving.reduced, leaving.row = bound, -side * step, NONE
    rows[row].basic = column
    state.objective += rise
    return True


@helper
def _keep_etas_short(lp: Program) -> bool:
    state = lp.state[0]
    if state.etas - state.base_etas < MAX_UPDATES and state.eta_entries + len(lp.rows) < len(lp.eta_entries):
        return True
    for row in range(len(lp.rows)):
        _suspect(lp.rows, state, row)  # the basis is about to be reordered
    return factorise(lp)
