"""The full MILP, given to one solver."""

import logging
import math
from typing import Any

import numpy as np
from pyomo.core import Var

from exact.core.matrix import Matrix
from exact.core.state import SolverState
from exact.model import add_routing, build_core
from exact.model.parts import Model
from exact.model.routing.arcs import binaries_of, routes_of
from exact.model.routing.subtour_cuts import with_subtour_cuts
from exact.reference import PRECISION

METHOD = "arc MILP"

# Pyomo has no common name for the gap, and only some of its interfaces pass a time limit on.
_TIME_AND_GAP_OPTIONS = {
    "gurobi": ("TimeLimit", "MIPGap"),
    "cplex": ("timelimit", "mip_tolerances_mipgap"),
    "cbc": ("sec", "ratio"),
    "glpk": ("tmlim", "mipgap"),
    "scip": ("limits/time", "limits/gap"),
    "highs": ("time_limit", "mip_rel_gap"),
}


def solve_plain(state: SolverState, solver: str) -> None:
    """Solve the model with no valid inequalities, by HiGHS or by any solver that Pyomo knows by this name."""
    model = build_core(state.data)
    state.set_core(Matrix.of(model))
    add_routing(model, state.data)
    if solver == "highs":
        solve_with_highs(state, Matrix.of(model))
    else:
        _solve_with_other(state, model, solver)


def solve_tightened(state: SolverState, full: Matrix) -> None:
    """Add subtour cuts to `Relaxations.full` for up to a quarter of the time, and branch for the rest."""
    tightened = with_subtour_cuts(full, state.seconds_left / 4, lambda bound: state.prove(bound, METHOD))
    if not state.done:
        solve_with_highs(state, tightened)


def solve_with_highs(state: SolverState, full: Matrix, seconds: float = math.inf, **options: Any) -> None:
    """Start from the incumbent, and use the time that is left."""

    def offer(values: np.ndarray) -> None:
        state.offer(values, routes_of(full.columns["arc"].chosen(values), state.data.instance))

    def prove(bound: float) -> None:
        state.prove(bound, METHOD)

    values, bound = state.solve(
        full,
        min(seconds, state.seconds_left),
        start=_start(state, full),
        on_values=offer,
        on_bound=prove,
        **options,
    )
    if values is not None:
        offer(values)
    prove(bound)


def _start(state: SolverState, full: Matrix) -> np.ndarray | None:
    if state.best is None:
        return None
    start = full.padded(state.best.values)
    for name, chosen in binaries_of(state.best.tours, state.data.instance).items():
        start[full.columns[name].at] = [tuple(index) in chosen for index in full.columns[name].keys.tolist()]
    return start


def _solve_with_other(state: SolverState, model: Model, name: str) -> None:
    """Such a solver reports only at its end, so it is told to end well before the deadline."""
    from pyomo.environ import SolverFactory, TerminationCondition

    solver, seconds = SolverFactory(name), max(int(0.9 * state.seconds_left - 1), 1)
    results = solver.solve(model, load_solutions=False, **_limits(name, seconds))
    # No cost is negative, so the model is never unbounded.
    infeasible = (TerminationCondition.infeasible, TerminationCondition.infeasibleOrUnbounded)
    if (
        results.solver.termination_condition in infeasible
        and state.best is None
        and not state.ill_conditioned
    ):
        state.prove(math.inf, METHOD)
        return
    if len(results.solution):
        logging.getLogger("pyomo.core").setLevel(logging.ERROR)  # It calls a time limit "aborted".
        model.solutions.load_from(results)
        values = np.array([entry.value or 0.0 for entry in model.component_data_objects(Var)])
        arcs = (at for at, arc in model.arc.items() if (arc.value or 0) > 0.5)
        state.offer(values, routes_of(arcs, state.data.instance))
    bound = results.problem.lower_bound
    if bound is not None and math.isfinite(bound) and not state.ill_conditioned:
        state.prove(bound, METHOD)


def _limits(solver: str, seconds: int) -> dict[str, object]:
    for family, (time_option, gap_option) in _TIME_AND_GAP_OPTIONS.items():
        if family in solver:
            on_the_clock = {"timeMode": "elapsed"} if family == "cbc" else {}  # or it counts CPU time
            return {"options": on_the_clock | {time_option: seconds, gap_option: PRECISION / 4}}
    return {"timelimit": seconds}
