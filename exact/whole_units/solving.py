"""Solve for whole quantities, first with every lot and route kept."""

import math
import time
from collections.abc import Callable

import highspy
import numpy as np

from dairy import InfeasibleError, Instance, Plan
from exact.core.matrix import Matrix
from exact.reference import PRECISION
from exact.whole_units.programme import Programme

_GOOD_ENOUGH_GAP = 1e-3
_SECONDS_TO_SEEK_BETTER = 2


def in_whole_units(
    instance: Instance, plan: Plan, time_limit: float = 30, interrupted: Callable[[], bool] | None = None
) -> Plan:
    """The cheapest whole quantities for the lots and routes of a valid plan.

    A lot or route is dropped only if not all can be kept. Raises `InfeasibleError` if no plan is found.
    """
    quantities = [lot.quantity for lot in plan.lots] + [shipment.quantity for shipment in plan.shipments]
    quantities += [
        units for route in plan.routes for stop in route.stops for units in stop.deliveries.values()
    ]
    if all(float(units).is_integer() for units in quantities):
        return plan
    deadline = time.monotonic() + time_limit
    programme = Programme(instance, plan)
    matrix = Matrix.of(programme.model)
    switches = np.zeros(matrix.width, dtype=bool)
    switches[np.concatenate([matrix.columns[name].at for name in ("runs", "mixed", "drives")])] = True

    def stop() -> bool:
        return time.monotonic() > deadline or bool(interrupted and interrupted())

    for attempt in (matrix.fixed(switches, np.ones(matrix.width)), matrix):
        if (values := _solve(attempt, stop)) is not None:
            return programme.plan_from(
                {name: values[at].round().tolist() for name, (_, at) in matrix.columns.items()}
            )
    raise InfeasibleError(
        "no plan in whole units was found" + (" in time" if stop() else " for these routes")
    )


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
