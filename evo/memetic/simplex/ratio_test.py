"""The pivot row, and the long-step ratio test that picks the entering variable from it."""

import math

from dairy.support.jit import helper
from evo.memetic.data.records import NONE, Records
from evo.memetic.simplex.inverse import TINY, clear_work, solve_backward
from evo.memetic.simplex.journal import note
from evo.memetic.simplex.program import Program
from evo.memetic.simplex.row_lists import can_move, strike_off

_SMALLEST_PIVOT = 1e-8


@helper
def weigh_columns(lp: Program) -> None:
    """Set each free nonbasic variable's `weight` to work vector x inverse x its column, and list them."""
    rows, state = lp.rows, lp.state[0]
    solve_backward(rows, lp.etas, lp.eta_entries, state)
    state.work += state.etas // 4
    reached = 0
    for at in range(state.nonzeros):
        row = rows[rows[at].nonzero]
        if abs(row.work) <= TINY:
            continue
        state.work += row.end - row.start
        for entry in range(row.end - 1, row.start - 1, -1):
            index = lp.by_row[entry].index
            variable = lp.variables[index]
            if not can_move(lp, index):
                if not variable.noted:  # or taking the trial back might free it again
                    strike_off(lp, row, entry)
            elif variable.row == NONE:
                if variable.weight == 0:
                    lp.breakpoints[reached].reached = index
                    reached += 1
                # Never exactly 0, which would list the variable twice.
                variable.weight = (variable.weight + row.work * lp.by_row[entry].value) or 1e-300
    state.reached = reached
    clear_work(rows, state)


@helper
def step_prices(lp: Program, step: float) -> None:
    """Move the reduced costs along the weights, and clear those."""
    for at in range(lp.state[0].reached):
        index = lp.breakpoints[at].reached
        if step:
            note(lp, index).reduced -= step * lp.variables[index].weight
        lp.variables[index].weight = 0.0


@helper
def ratio_test(lp: Program, excess: float, headroom: float) -> tuple[int, float, float, int, int]:
    """Raise the price of the leaving row until its `excess` is gone.

    Returns the entering variable, the step, the rise of the objective, and the range of the breakpoints
    whose variables change bound on the way. The variable is NONE if the rise would exceed `headroom`.
    """
    heap, state = lp.breakpoints, lp.state[0]
    size = total = _collect_breakpoints(lp)
    step = rise = 0.0
    while size:
        rise += excess * (heap[0].step - step)
        step = heap[0].step
        if rise > headroom:
            break
        variable = lp.variables[heap[0].variable]
        excess -= abs(variable.weight) * (variable.high - variable.low)
        if excess <= state.primal_tolerance:
            return _steadiest(lp, size), step, rise, size, total
        size -= 1
        _exchange(heap, 0, size)
        _sift_down(heap, 0, size)
    return NONE, 0.0, math.inf, 0, 0


@helper
def _collect_breakpoints(lp: Program) -> int:
    heap, size = lp.breakpoints, 0
    for at in range(lp.state[0].reached):
        variable = lp.variables[heap[at].reached]
        direction = 1.0 if variable.value == variable.low else -1.0
        if direction * variable.weight > _SMALLEST_PIVOT and variable.low < variable.high:
            heap[size].variable = heap[at].reached
            heap[size].step = max(variable.reduced / variable.weight, 0.0)
            size += 1
    for at in range(size // 2 - 1, -1, -1):
        _sift_down(heap, at, size)
    return size


@helper
def _steadiest(lp: Program, size: int) -> int:
    """The next breakpoint's variable, or one tied with it that makes a much larger pivot."""
    heap = lp.breakpoints
    best = heap[0].variable
    if abs(lp.variables[best].weight) < 0.1:
        for at in range(1, size):
            weight = abs(lp.variables[heap[at].variable].weight)
            tied = (heap[at].step - heap[0].step) * weight <= lp.state[0].dual_tolerance
            if tied and weight > abs(lp.variables[best].weight):
                best = heap[at].variable
    return best


@helper
def _sift_down(heap: Records, at: int, size: int) -> None:
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and heap[child + 1].step < heap[child].step:
            child += 1
        if heap[at].step <= heap[child].step:
            return
        _exchange(heap, at, child)
        at = child


@helper
def _exchange(heap: Records, one: int, other: int) -> None:
    heap[one].step, heap[other].step = heap[other].step, heap[one].step
    heap[one].variable, heap[other].variable = heap[other].variable, heap[one].variable
