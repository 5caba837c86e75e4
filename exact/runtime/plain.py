"""The full MILP, given to one solver."""

import logging
import math
from typing import Any

import numpy as np
from pyomo.core import Var

from exact.core.incumbent import Board
from exact.core.matrix import Matrix
from exact.model import add_arcs, build_core, routes_of
from exact.model.parts import Model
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


def solve_plain(board: Board, solver: str) -> None:
    model = build_core(board.scope)
    board.start_idle(Matrix.of(model))
    add_arcs(model, board.scope)
    if solver == "highs":
        solve_with_highs(board, Matrix.of(model))
    else:
        _solve_with_other(board, model, solver)


def solve_with_highs(board: Board, full: Matrix, **options: Any) -> None:
    """Start from the board's best plan, and use all the time that is left."""

    def offer(values: np.ndarray) -> None:
        board.offer(values, routes_of(full.columns["arc"].chosen(values)))

    def prove(bound: float) -> None:
        board.prove(bound, METHOD)

    values, bound = full.solve(
        board.seconds_left, start=_start(board, full), on_values=offer, on_bound=prove, **options
    )
    if values is not None:
        offer(values)
    prove(bound)


def _start(board: Board, full: Matrix) -> np.ndarray | None:
    if board.best is None:
        return None
    start, tours = np.zeros(full.width), board.best.tours
    start[: board.core.width] = board.best.values
    in_use: dict[str, set[tuple[int, ...]]] = {
        "drives": {tour[:2] for tour in tours},
        "visits": {(*tour[:2], center) for tour in tours for center in tour.centers},
        "arc": {(*tour[:2], *arc) for tour in tours for arc in zip(*tour.arcs, strict=True)},
    }
    for name, chosen in in_use.items():
        start[full.columns[name].at] = [tuple(index) in chosen for index in full.columns[name].keys.tolist()]
    return start


def _solve_with_other(board: Board, model: Model, name: str) -> None:
    """Such a solver reports only at its end, so it is told to end well before the deadline."""
    from pyomo.environ import SolverFactory, TerminationCondition

    solver, seconds = SolverFactory(name), max(int(0.9 * board.seconds_left - 1), 1)
    results = solver.solve(model, load_solutions=False, **_limits(name, seconds))
    # No cost is negative, so the model is never unbounded.
    infeasible = (TerminationCondition.infeasible, TerminationCondition.infeasibleOrUnbounded)
    if results.solver.termination_condition in infeasible and board.best is None:
        board.prove(math.inf, METHOD)
        return
    if len(results.solution):
        logging.getLogger("pyomo.core").setLevel(logging.ERROR)  # It calls a time limit "aborted".
        model.solutions.load_from(results)
        values = np.array([entry.value or 0.0 for entry in model.component_data_objects(Var)])
        board.offer(values, routes_of(at for at, arc in model.arc.items() if (arc.value or 0) > 0.5))
    bound = results.problem.lower_bound
    if bound is not None and math.isfinite(bound):
        board.prove(bound, METHOD)


def _limits(solver: str, seconds: int) -> dict[str, object]:
    for family, (time_option, gap_option) in _TIME_AND_GAP_OPTIONS.items():
        if family in solver:
            on_the_clock = {"timeMode": "elapsed"} if family == "cbc" else {}  # or it counts CPU time
            return {"options": on_the_clock | {time_option: seconds, gap_option: PRECISION / 4}}
    return {"timelimit": seconds}
