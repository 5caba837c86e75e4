"""Solving from a basis alone, with every value and price worked out afresh."""

import math

from dairy.support.jit import helper
from evo.memetic.data.records import NONE
from evo.memetic.simplex.dual import clear_suspects, move_basics, reoptimise
from evo.memetic.simplex.factorise import factorise
from evo.memetic.simplex.inverse import add_column
from evo.memetic.simplex.journal import commit, note, roll_back
from evo.memetic.simplex.program import Program
from evo.memetic.simplex.row_lists import relist

_COMMITTED_UPDATES = 24
_REFRESH_EVERY = 50
"""Factorisations between two fresh starts, which clear the rounding errors that have gathered."""


@helper
def solve_afresh(lp: Program) -> float:
    """Solve and commit, from the variables marked as basic or else from the rows' activities.

    If it pauses, the objective is only a lower bound.
    """
    objective, lp.state[0].paused = math.inf, False
    for attempt in range(2):
        if _gather_basis(lp, attempt > 0) and factorise(lp):
            _recompute(lp)
            lp.state[0].objective = 0.0
            objective = reoptimise(lp, math.inf, True)
        if objective < math.inf or lp.state[0].paused:
            objective = 0.0
            for index in range(len(lp.variables)):
                objective += lp.variables[index].cost * lp.variables[index].value
            break
    lp.state[0].objective, lp.state[0].refactors = objective, 0
    commit(lp)
    return objective


@helper
def conclude(lp: Program, keep: bool) -> None:
    """End a trial: keep its changes, or take them back."""
    state = lp.state[0]
    if keep and state.paused:
        commit(lp)
        return
    state.paused = False
    if keep:
        sound = state.etas - state.base_etas < _COMMITTED_UPDATES or factorise(lp)
        sound &= state.refactors < _REFRESH_EVERY
        commit(lp)
    else:
        sound = roll_back(lp)
    if not sound:
        solve_afresh(lp)


@helper
def _gather_basis(lp: Program, activities_only: bool) -> bool:
    count = 0
    for index in range(len(lp.variables)):
        basic = index < len(lp.rows) if activities_only else lp.variables[index].row != NONE
        lp.variables[index].row = NONE
        if basic and count < len(lp.rows):
            lp.variables[index].row, lp.rows[count].basic = count, index
            count += 1
    return count == len(lp.rows)


@helper
def _recompute(lp: Program) -> None:
    """Derive the basic values from the others, and note every variable so that its price is derived too."""
    commit(lp)
    relist(lp)
    lp.state[0].work += len(lp.variables)
    clear_suspects(lp.rows, lp.state[0])
    for index in range(len(lp.variables)):
        variable = lp.variables[index]
        variable.reduced = variable.cost
        if variable.row != NONE:
            variable.value = 0.0
        elif variable.value:
            add_column(lp, index, variable.value)
        note(lp, index)
    move_basics(lp)
