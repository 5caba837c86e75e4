"""Changes to the program, each noted first so that a trial can be taken back."""

from dairy.support.jit import helper
from evo.memetic.data.records import NONE, Records
from evo.memetic.simplex.inverse import drop_etas
from evo.memetic.simplex.program import Program


@helper
def note(lp: Program, index: int) -> Records:
    """The variable, ready to be changed."""
    variable, state = lp.variables[index], lp.state[0]
    if not variable.noted:
        variable.noted = True
        saved = lp.journal[state.noted]
        saved.variable, saved.row, saved.cost = index, variable.row, variable.cost
        saved.low, saved.high = variable.low, variable.high
        saved.value, saved.reduced = variable.value, variable.reduced
        state.noted += 1
    return variable


@helper
def set_bounds(lp: Program, index: int, low: float, high: float) -> None:
    if lp.variables[index].low != low or lp.variables[index].high != high:
        variable = note(lp, index)
        variable.low, variable.high = low, high


@helper
def set_cost(lp: Program, index: int, cost: float) -> None:
    if lp.variables[index].cost != cost:
        variable = note(lp, index)
        lp.state[0].objective += (cost - variable.cost) * variable.value
        variable.reduced += cost - variable.cost
        variable.cost = cost


@helper
def commit(lp: Program) -> None:
    state = lp.state[0]
    for at in range(state.noted):
        lp.variables[lp.journal[at].variable].noted = False
    state.noted, state.saved_etas, state.saved_objective = 0, state.etas, state.objective


@helper
def roll_back(lp: Program) -> bool:
    """Return to the last commit. False if its etas are gone, and the program must be solved afresh."""
    state = lp.state[0]
    for at in range(state.noted):
        saved = lp.journal[at]
        variable = lp.variables[saved.variable]
        variable.noted, variable.row, variable.cost = False, saved.row, saved.cost
        variable.low, variable.high = saved.low, saved.high
        variable.value, variable.reduced = saved.value, saved.reduced
        if saved.row != NONE:
            lp.rows[saved.row].basic = saved.variable
    state.noted, state.objective = 0, state.saved_objective
    if state.saved_etas == NONE:
        return False
    drop_etas(lp, state.saved_etas)
    return True
