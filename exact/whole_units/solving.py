"""Solve for whole quantities, first with every lot and route kept."""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import replace

import highspy
import numpy as np

import dairy
from dairy import InfeasibleError, Instance, Plan
from exact.core.matrix import Matrix
from exact.core.preprocessing import Preprocessed
from exact.core.user_rules import with_elastic_constraints
from exact.reference import PRECISION
from exact.whole_units.diving import dive
from exact.whole_units.problem import WholeUnitsMilp, WholeUnitsProblem

_GOOD_ENOUGH_GAP = 1e-3
_SECONDS_TO_SEEK_BETTER = 2
_MANY_QUANTITIES = 3000
_GOOD_ENOUGH_DIVE = 3e-3
"""As a share of the relaxation's cost, which is itself below any whole plan's."""
_FEW_ARCS = 2500
"""Up to here the full MILP can be expected to find a good plan in seconds."""

_Attempt = Callable[[WholeUnitsProblem, Callable[[], bool]], np.ndarray | None]


def in_whole_units(
    instance: Instance, plan: Plan, time_limit: float = 30, interrupted: Callable[[], bool] | None = None
) -> Plan:
    """The cheapest whole quantities for the lots and routes of a plan.

    Lots, shipments and deliveries become whole cases of a product that has a `case_size`, and whole units
    of any other. A lot or route is dropped if it ends up empty and of no use, or if not all can be kept.
    In that case a small instance is also planned afresh in whole cases, and the cheaper plan is taken.

    Args:
        instance: The problem that the plan solves.
        plan: A valid plan.
        time_limit: Seconds on the clock.
        interrupted: Polled; once it is true, the best so far is returned.

    Returns:
        A checked plan, which is `plan` itself if that is whole already.

    Raises:
        InfeasibleError: If no plan in whole quantities is found. It names any constraint that prevents one.
    """
    if is_whole(instance, plan):
        return plan
    deadline = time.monotonic() + time_limit

    def stop() -> bool:
        return time.monotonic() > deadline or bool(interrupted and interrupted())

    snapped = dairy.snap_limits(instance)
    problem = WholeUnitsProblem(snapped, plan)
    if whole := _rounded(problem, _solve_keeping_all, stop):
        return _without_useless_lots(instance, whole)
    found = [_rounded(problem, _solve_dropping_some, stop)]
    if Preprocessed(snapped).arc_count <= _FEW_ARCS:
        found.append(_planned_afresh(snapped, time_limit / 3, stop))
    if any(found):
        return _without_useless_lots(instance, min(filter(None, found), key=lambda each: each.cost))
    why = " in time" if stop() else " for these routes" + _clashing_constraints(snapped, plan, stop)
    raise InfeasibleError(f"no plan in whole units was found{why}")


def _rounded(problem: WholeUnitsProblem, attempt: _Attempt, stop: Callable[[], bool]) -> Plan | None:
    if problem.keeping_all.loadable and (values := attempt(problem, stop)) is not None:
        with contextlib.suppress(dairy.BrokenPlanError):  # Within the solver's tolerance, but not ours.
            return problem.plan(values)
    return None


def _planned_afresh(instance: Instance, seconds: float, stop: Callable[[], bool]) -> Plan | None:
    """Other lots and routes may do in whole cases what the plan's own cannot, such as fill a minimum load."""
    deadline, milp = time.monotonic() + seconds, WholeUnitsMilp(instance)
    if stop() or not milp.matrix.loadable:
        return None
    if (values := _solve(milp.matrix, lambda: stop() or time.monotonic() > deadline)) is not None:
        with contextlib.suppress(dairy.BrokenPlanError):
            return _rounded(WholeUnitsProblem(instance, milp.plan(values)), _solve_keeping_all, stop)
    return None


def _clashing_constraints(instance: Instance, plan: Plan, stop: Callable[[], bool]) -> str:
    """The constraints that the nearest whole quantities miss, as the end of a sentence."""
    if not any(row.hard for row in instance.constraint_rows):
        return ""
    nearest = _rounded(
        WholeUnitsProblem(with_elastic_constraints(instance), plan), _solve_dropping_some, stop
    )
    unmet = dairy.check(instance, nearest).unmet if nearest else ()
    return f"; whole cases cannot meet these constraints: {'; '.join(map(str, unmet))}" if unmet else ""


def is_whole(instance: Instance, plan: Plan) -> bool:
    """Whether every lot, shipment and delivery is whole cases, or else whole units."""
    case = dict(zip(instance.products.name, instance.products.case_size.tolist(), strict=True))
    quantities = [(row.product, row.quantity) for rows in (plan.lots, plan.shipments) for row in rows]
    quantities += [item for route in plan.routes for stop in route.stops for item in stop.deliveries.items()]
    return all(round(units / case[product]) * case[product] == units for product, units in quantities)


def _without_useless_lots(instance: Instance, plan: Plan) -> Plan:
    """An empty lot is of use only where it shortens a changeover."""
    leaner = replace(plan, lots=tuple(lot for lot in plan.lots if lot.quantity))
    if leaner == plan:
        return plan
    verdict = dairy.check(instance, leaner)
    return dairy.certify(instance, leaner) if verdict.valid and verdict.cost <= plan.cost else plan


def _solve_keeping_all(problem: WholeUnitsProblem, stop: Callable[[], bool]) -> np.ndarray | None:
    matrix, found = problem.keeping_all, []
    near = dive(matrix, stop) if matrix.integer.sum() > _MANY_QUANTITIES else None
    if near and (values := _solve(near.matrix, stop)) is not None:
        if matrix.cost_of(values) <= near.bound * (1 + _GOOD_ENOUGH_DIVE):
            return polished(matrix, values, stop)
        found.append(values)
    if not (found and stop()) and (values := _solve(matrix, stop)) is not None:
        found.append(values)
    return polished(matrix, min(found, key=matrix.cost_of), stop) if found else None


def _solve_dropping_some(problem: WholeUnitsProblem, stop: Callable[[], bool]) -> np.ndarray | None:
    values = None if stop() else _solve(problem.dropping_some, stop)
    return None if values is None else polished(problem.dropping_some, values, stop)


def polished(matrix: Matrix, values: np.ndarray, stop: Callable[[], bool]) -> np.ndarray:
    """Where shortages are most of the cost, a small gap says little about the rest, so solve that alone."""
    rest = replace(matrix, cost=np.where(matrix.mask("short"), 0, matrix.cost), offset=0.0)
    if rest.cost_of(values) >= matrix.cost_of(values) / 2 or stop():
        return values
    better = _solve(rest.fixed(matrix.mask("deliver"), values), stop)
    return values if better is None else min(better, values, key=rest.cost_of)


def _solve(matrix: Matrix, stop: Callable[[], bool]) -> np.ndarray | None:
    highs, started, gap = matrix.load(mip_rel_gap=PRECISION), time.monotonic(), [math.inf]
    highs.cbMipInterrupt += lambda event: gap.append(event.data_out.mip_gap)
    highs.HandleUserInterrupt = True
    highs.startSolve()  # On a thread of its own, so that this one still hears Ctrl-C.
    while not highs.wait(0.05)[0]:
        if stop() or (gap[-1] < _GOOD_ENOUGH_GAP and time.monotonic() > started + _SECONDS_TO_SEEK_BETTER):
            highs.cancelSolve()
    found = highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return np.array(highs.getSolution().col_value) if found else None
