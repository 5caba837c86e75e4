"""A Pyomo model as arrays, which can be varied and handed to HiGHS in milliseconds."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import highspy
import numpy as np
from pyomo.core import Var
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from exact.reference import PRECISION

Status = highspy.HighsModelStatus

FRACTIONAL = 1e-6
"""A value further than this from a whole number is not one."""

BEYOND_PRODUCTION = ("deliver", "fill", "short", "runs_out", "below_safety", "part", "excess")
"""These variables belong to no day's production, although their first index is a day."""

FOR_THE_BOUND: dict[str, Any] = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_find_analytic_centre": False,
}
"""Options that leave out HiGHS's search for solutions."""


class Columns(NamedTuple):
    """Where one Pyomo variable's entries stand: `keys[k]` is in column `at[k]`."""

    keys: np.ndarray
    at: np.ndarray

    @property
    def axes(self) -> tuple[np.ndarray, ...]:
        return tuple(self.keys.T)

    def grid(self, shape: tuple[int, ...]) -> np.ndarray:
        """The column of each index, or -1."""
        columns = np.full(shape, -1)
        columns[self.axes] = self.at
        return columns

    def chosen(self, values: np.ndarray) -> list[tuple[int, ...]]:
        return [tuple(index) for index in self.keys[values[self.at] > 0.5].tolist()]


def columns_of(model: Any, named: Collection[str] | None = None) -> tuple[list[Any], dict[str, Columns]]:
    """The entries of all variables in order, and where those of the `named` ones stand; by default of all."""
    variables: list[Any] = []
    columns = {}
    for variable in model.component_objects(Var):
        if named is None or variable.name in named:
            index = np.array(list(variable), dtype=np.int64).reshape(-1, len(variable.doc.split()))
            columns[variable.name] = Columns(index, len(variables) + np.arange(len(variable)))
        variables += variable.values()
    return variables, columns


class Answer(NamedTuple):
    """`values` is None if none were found, and `bound` is infinite if there are none."""

    values: np.ndarray | None
    bound: float


@dataclass(frozen=True)
class Matrix:
    """Minimise `cost @ x + offset` with `row_lower <= rows @ x <= row_upper` and `lower <= x <= upper`."""

    cost: np.ndarray
    offset: float
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    rows: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    columns: dict[str, Columns]

    @classmethod
    def of(cls, model: Any, named: Collection[str] | None = None) -> Self:
        """Columns keep the order of declaration, so a model's first columns are those of its core."""
        variables, columns = columns_of(model, named)
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        # The compiler leaves out variables that nothing uses.
        position = {id(entry): at for at, entry in enumerate(variables)}
        used = np.array([position[id(entry)] for entry in form.columns], dtype=np.int64)
        spread = sparse.csr_array(
            (np.ones(len(used)), (np.arange(len(used)), used)), shape=(len(used), len(variables))
        )
        sense, right = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, dtype=float)
        return cls(
            (form.c @ spread).toarray()[0],
            float(form.c_offset[0]),
            np.array([-math.inf if entry.lb is None else entry.lb for entry in variables], dtype=float),
            np.array([math.inf if entry.ub is None else entry.ub for entry in variables], dtype=float),
            np.array([entry.is_integer() for entry in variables], dtype=bool),
            sparse.csr_array(form.A @ spread),
            np.where(sense <= 0, right, -np.inf),
            np.where(sense >= 0, right, np.inf),
            columns,
        )

    @property
    def width(self) -> int:
        return len(self.cost)

    @property
    def loadable(self) -> bool:
        """Whether HiGHS accepts coefficients of this size."""
        return bool(np.abs(self.rows.data).max(initial=0) < 1e15 and self.lower.max(initial=0) < 1e20)

    def cost_of(self, values: np.ndarray) -> float:
        return float(self.cost @ values + self.offset)

    def mask(self, *names: str) -> np.ndarray:
        return np.isin(np.arange(self.width), np.concatenate([self.columns[name].at for name in names]))

    @property
    def day(self) -> np.ndarray:
        """Each column's first index."""
        values = np.full(self.width, -1)
        for index, at in self.columns.values():
            values[at] = index[:, 0]
        return values

    def with_rows(self, rows: Any, lower: Any, upper: Any) -> Self:
        return replace(
            self,
            rows=sparse.vstack([self.rows, rows], format="csr"),
            row_lower=np.append(self.row_lower, np.broadcast_to(lower, rows.shape[0])),
            row_upper=np.append(self.row_upper, np.broadcast_to(upper, rows.shape[0])),
        )

    def with_amounts(self, cost: np.ndarray) -> Self:
        """With further continuous columns, from 0 up, that no row uses yet."""
        count = len(cost)
        return replace(
            self,
            cost=np.append(self.cost, cost),
            lower=np.append(self.lower, np.zeros(count)),
            upper=np.append(self.upper, np.full(count, np.inf)),
            integer=np.append(self.integer, np.zeros(count, bool)),
            rows=sparse.hstack([self.rows, sparse.csr_array((self.rows.shape[0], count))], format="csr"),
        )

    def fixed(self, which: np.ndarray, values: np.ndarray) -> Self:
        """With the columns of the mask `which` held at `values`, the binaries rounded."""
        values = np.where(self.integer, values.round(), values)
        lower, upper = (np.where(which, values, bound) for bound in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper, integer=self.integer & ~which)

    def padded(self, values: np.ndarray) -> np.ndarray:
        """The values of a narrower or wider matrix, for this one."""
        return np.pad(values[: self.width], (0, max(self.width - len(values), 0)))

    def part(self, rows: np.ndarray, columns: np.ndarray) -> Self:
        """These rows and columns alone, with no offset and no names."""
        return type(self)(
            cost=self.cost[columns],
            offset=0.0,
            lower=self.lower[columns],
            upper=self.upper[columns],
            integer=self.integer[columns],
            rows=self.rows[:, columns][rows],
            row_lower=self.row_lower[rows],
            row_upper=self.row_upper[rows],
            columns={},
        )

    def without_fixed_columns(self) -> Self:
        """A smaller matrix for many warm re-solves, on which HiGHS skips its presolve. It has no names."""
        free = self.lower < self.upper
        constants = np.where(free, 0, self.lower)
        kept, taken = np.diff(self.rows[:, free].indptr) > 0, self.rows @ constants
        moved = replace(self, row_lower=self.row_lower - taken, row_upper=self.row_upper - taken)
        return replace(moved.part(kept, free), offset=self.cost_of(constants))

    def relaxed(self, which: np.ndarray | bool = True) -> Self:
        return replace(self, integer=self.integer & ~np.asarray(which))

    def load(self, **options: Any) -> highspy.Highs:
        highs = highspy.Highs()
        set_options(highs, output_flag=False, threads=1, **options)
        if not self.integer.any():
            # HiGHS's time limit adds up over re-solves, so this is what ends a simplex that stalls.
            set_options(highs, simplex_iteration_limit=2 * self.rows.shape[0] + self.width + 5000)
        status = highs.passModel(
            *(self.width, self.rows.shape[0], self.rows.nnz),
            *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), self.offset),
            *(self.cost, self.lower, self.upper, self.row_lower, self.row_upper),
            *(self.rows.indptr, self.rows.indices, self.rows.data, self.integer.astype(np.int32)),
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the model, most likely for a coefficient of 1e15 or more")
        return highs

    def solve(
        self,
        seconds: float = math.inf,
        *,
        start: np.ndarray | None = None,
        on_values: Callable[[np.ndarray], object] | None = None,
        on_bound: Callable[[float], object] | None = None,
        halt: Callable[[], bool] | None = None,
        **options: Any,
    ) -> Answer:
        """Solve with HiGHS, reporting better solutions and bounds as they come."""
        exactly = {"mip_rel_gap": PRECISION / 4, "mip_abs_gap": 1e-6, "time_limit": max(seconds, 0.0)}
        highs = self.load(**exactly | options)
        if start is not None:
            # Given only some binaries, HiGHS solves for the rest and reports that search's bound as ours.
            binaries = np.flatnonzero(self.integer).astype(np.int32)
            accepted(highs.setSolution(len(binaries), binaries, self.padded(start)[binaries].round()))
        if on_values:
            highs.cbMipImprovingSolution += lambda event: on_values(np.array(event.data_out.mip_solution))
        if on_bound:
            highs.cbMipInterrupt += lambda event: _report_finite(event.data_out.mip_dual_bound, on_bound)
        if halt:
            highs.cbMipInterrupt += lambda event: event.interrupt(halt())
        highs.run()
        return self._answer(highs)

    def _answer(self, highs: highspy.Highs) -> Answer:
        status, info = highs.getModelStatus(), highs.getInfo()
        # No cost is negative, so no model of ours is unbounded.
        if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
            return Answer(None, math.inf)
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        values = np.array(highs.getSolution().col_value) if found else None
        if not self.integer.any():
            return Answer(values, info.objective_function_value if status == Status.kOptimal else -math.inf)
        trusted = status in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt)
        return Answer(values, info.mip_dual_bound if trusted and info.valid else -math.inf)


def _report_finite(bound: float, report: Callable[[float], object]) -> None:
    """Only the final status may say that there is no solution."""
    if math.isfinite(bound):
        report(bound)


def accepted(status: highspy.HighsStatus) -> None:
    """HiGHS raises nothing for a change that it refuses, and would go on to solve another model."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a change to its model")


def set_options(highs: highspy.Highs, **options: Any) -> None:
    for name, value in options.items():
        # HiGHS raises nothing for a misspelt option.
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refused the option {name}={value!r}")
