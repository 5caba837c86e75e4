"""Quantities for given lots and routes that differ from an earlier plan's in few places.

A charge for each quantity that differs would need a binary for each. Iteratively reweighted L1 minimisation
comes close with a few LPs: each charges a unit of difference by the inverse of the difference in the last.
"""

import contextlib
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from dairy import BrokenPlanError, Instance, Plan
from dairy.evaluation.stock import delivered
from exact.core.matrix import Matrix
from exact.whole_units.problem import WholeUnitsProblem

_ROUNDS = 3
_LEAST_DIFFERENCE = 1e-3  # As a share of a usual quantity.
_LEAST_CHARGE = 1e-3  # Even if changes are free, quantities should not move between equal optima.


class _AnyUnitsProblem(WholeUnitsProblem):
    """The same programme with quantities that need not be whole."""

    def _with_rounded_reach(self, problem: Matrix) -> Matrix:
        return problem

    def _in_cases(self, problem: Matrix) -> Matrix:
        self._unit = np.ones(problem.width)
        return problem


def nearest_quantities(
    instance: Instance,
    structure: Plan,
    earlier: Plan,
    charges: Sequence[float],
    *,
    whole: bool,
    deadline: float,
) -> Iterator[Plan]:
    """Valid plans with the lots and routes of `structure`, each with fewer changes than the last, as a rule.

    Args:
        instance: The problem.
        structure: Its lots, their order and its routes are kept, and its quantities are not read.
        earlier: The plan whose quantities are to be kept. It may break rules, but its names must be known.
        charges: For a lot or delivery that differs, on each day.
        whole: Whether quantities must be whole cases.
        deadline: By `time.monotonic`.

    Yields:
        Checked plans; none if the structure has no valid quantities.
    """
    problem = (WholeUnitsProblem if whole else _AnyUnitsProblem)(instance, structure)
    matrix = problem.keeping_all
    if math.isinf(matrix.offset) or not matrix.loadable:
        return
    columns, target, usual, day = _earlier_values(instance, matrix, earlier, whole)
    count = len(columns)
    chosen = sparse.csr_array((np.ones(count), (np.arange(count), columns)), shape=(count, matrix.width))
    identity = sparse.eye_array(count)
    # Each quantity is its earlier value, plus one new column and less another.
    near = matrix.with_amounts(np.zeros(2 * count))
    near = near.with_rows(sparse.hstack([chosen, -identity, identity]), target, target)
    difference = np.maximum(target, usual)
    for _ in range(_ROUNDS):
        charge = np.tile(np.maximum(charges, _LEAST_CHARGE)[day] / difference, 2)
        values = replace(near, cost=np.append(matrix.cost, charge)).solve(deadline - time.monotonic()).values
        if values is None:
            return
        with contextlib.suppress(BrokenPlanError):  # Within the solver's tolerance, but not ours.
            yield problem.plan(values)
        difference = np.maximum(np.abs(values[columns] - target), _LEAST_DIFFERENCE * usual)


def _earlier_values(instance: Instance, matrix: Matrix, earlier: Plan, whole: bool) -> tuple[np.ndarray, ...]:
    """The columns of lots and deliveries, with the earlier value, the usual size and the day of each."""
    lots, at = np.zeros((instance.days, *instance.lines.rate.shape)), instance.position
    for lot in earlier.lots:
        lots[lot.day - 1, at["lines"][lot.line], at["products"][lot.product]] += lot.quantity
    parts = []
    for name, quantities in (("lot", lots), ("deliver", delivered(instance, earlier))):
        counted, own = quantities / (instance.products.case_size if whole else 1), matrix.columns[name]
        usual = counted[counted > 0].mean() if (counted > 0).any() else 1.0
        parts.append((own.at, counted[own.axes], np.full(len(own.at), usual), own.axes[0]))
    return tuple(np.concatenate(part) for part in zip(*parts, strict=True))
