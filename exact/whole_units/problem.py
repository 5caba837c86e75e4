"""The MILP's core, held to a plan's lots and routes, with its quantities counted in whole cases."""

import contextlib
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

import numpy as np
from scipy import sparse

from dairy import BrokenPlanError, Instance, Plan
from exact.core.decoding import plan_from
from exact.core.matrix import Matrix
from exact.core.preprocessing import Index, Preprocessed
from exact.core.routes import tours_of, with_routes
from exact.model import add_routing, build_core
from exact.model.solution import plan_at

ROUNDING = 1e-7
"""A number of cases this close to a whole number is one."""
_COUNTED = ("lot", "ship", "deliver", "share")


@dataclass(frozen=True)
class _InCases(Preprocessed):
    """Lets each lot grow to the whole case above what is worthwhile."""

    @cached_property
    def worthwhile_lot(self) -> np.ndarray:
        case = self.instance.products.case_size
        return np.ceil(Preprocessed(self.instance).worthwhile_lot.clip(0) / case) * case


@dataclass(frozen=True)
class _GivenLots(_InCases):
    """Has only these lots."""

    lots: tuple[Index, ...]

    @cached_property
    def lot_limit(self) -> np.ndarray:
        unrestricted = super().lot_limit
        limit = np.full(unrestricted.shape, -1.0)
        for lot in self.lots:
            limit[lot] = unrestricted[lot]
        return limit


class WholeUnitsProblem:
    """The integer programmes for a plan's quantities. A column of a quantity counts cases.

    Attributes:
        keeping_all: With every lot and route of the plan.
    """

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._instance, at = instance, instance.position
        lots = [(lot.day - 1, at["lines"][lot.line], at["products"][lot.product]) for lot in plan.lots]
        self._data = _GivenLots(instance, tuple(lots))
        self._tours = tours_of(instance, plan)
        blocks = [(day, line, int(instance.family_of_product[product])) for day, line, product in lots]
        in_line_order = sorted(dict.fromkeys(blocks), key=lambda block: block[:2])
        self._blocks = [block for block in in_line_order if self._data.can_run[block]]
        problem = with_routes(self._tours, Matrix.of(build_core(self._data)), self._data)
        self._load_rows = np.arange(problem.rows.shape[0] - len(self._tours), problem.rows.shape[0])
        self._binaries, self._unit = (
            problem.integer & ~problem.mask("runs_out"),
            _case_sizes(instance, problem),
        )
        self._problem = self._in_cases(self._with_rounded_reach(problem))
        self.keeping_all = self._problem.fixed(self._binaries, self._binaries_of_plan())

    @cached_property
    def dropping_some(self) -> Matrix:
        """Any lot or route may be left out, but the families that remain keep their order."""
        problem, count = self._problem, len(self._tours)
        rank = {block: at for at, block in enumerate(self._blocks)}
        upper, row_lower = problem.upper.copy(), problem.row_lower.copy()
        for (day, line, family, next_family), at in zip(*problem.columns["family_follows"], strict=True):
            upper[at] = rank[day, line, family] < rank[day, line, next_family]
        least, row_lower[self._load_rows] = problem.row_lower[self._load_rows], 0
        most = np.array([self._data.max_load[tour[:2]] for tour in self._tours])
        # One more binary for each route says whether it is driven.
        wider = replace(problem, upper=upper, row_lower=row_lower).with_amounts(np.zeros(count))
        wider.upper[problem.width :], wider.integer[problem.width :] = 1, True
        for limit, lower, upper_side in ((least, 0, np.inf), (most, -np.inf, 0)):
            rows = sparse.hstack(
                [problem.rows[self._load_rows], -sparse.diags_array(limit, shape=(count, count))]
            )
            wider = wider.with_rows(rows, lower, upper_side)
        return wider

    def plan(self, values: np.ndarray) -> Plan:
        """The checked plan for a solution of either programme, without the routes that carry nothing.

        Raises:
            BrokenPlanError: If rounding the solver's values breaks a rule.
        """
        problem = self._problem
        values = problem.padded(values)
        values = np.where(problem.integer, values.round(), values)
        loaded = problem.rows[self._load_rows] @ values > 0
        plan = partial(plan_from, self._instance, problem.columns, values * self._unit, self._tours)
        if not self._data.user_rules.enough:
            return plan(driven=loaded)
        # A `min` may need a route that carries nothing.
        plans = []
        for driven in (loaded | (problem.row_lower[self._load_rows] == 0), loaded):
            with contextlib.suppress(BrokenPlanError):
                plans.append(plan(driven=driven))
        return min(plans, key=lambda each: each.cost) if plans else plan(driven=loaded)

    def _binaries_of_plan(self) -> np.ndarray:
        columns, values = self._problem.columns, np.ones(self._problem.width)
        follows = {(*block, after[2]) for block, after in pairwise(self._blocks) if block[:2] == after[:2]}
        first = set(self._blocks) - {(day, line, later) for day, line, _, later in follows}
        for name, chosen in (("family_first", first), ("family_follows", follows)):
            values[columns[name].at] = [tuple(key) in chosen for key in columns[name].keys.tolist()]
        return values

    def _with_rounded_reach(self, problem: Matrix) -> Matrix:
        """Early deliveries over any run of visits are at most the whole cases in the orders that they serve.

        These Chvátal-Gomory cuts leave the relaxation nearly whole when the orders themselves are not.
        """
        data, case = self._data, self._instance.products.case_size
        deliver = problem.columns["deliver"].grid(data.orders.shape)
        visited = np.zeros(data.orders.shape[:2], bool)
        for tour in self._tours:
            visited[tour.day, list(tour.centers)] = True
        runs, limits = [], []
        for center in np.flatnonzero(self._instance.centers.early_days).tolist():
            days = np.flatnonzero(visited[:, center])
            for first, last in zip(*np.triu_indices(len(days), 1), strict=True):
                served = slice(days[first], data.days_served(days[last], center).stop)
                cases = self._instance.net_demand[served, center].sum(axis=0) / case
                for product in np.flatnonzero(abs(cases - cases.round()) > ROUNDING):
                    run = deliver[days[first : last + 1], center, product]
                    runs.append(run[run >= 0])
                    limits.append(np.floor(cases[product]) * case[product])
        if not runs:
            return problem
        entries, starts = np.concatenate(runs), np.cumsum([0, *map(len, runs)])
        rows = sparse.csr_array((np.ones(len(entries)), entries, starts), shape=(len(runs), problem.width))
        return problem.with_rows(rows, -np.inf, np.array(limits))

    def _in_cases(self, problem: Matrix) -> Matrix:
        return _counted_in(self._unit, problem)


class WholeUnitsMilp:
    """The full MILP in whole cases, which may choose other lots and routes.

    Attributes:
        matrix: Where trips share a center, only the sum of their parts is whole in it.
    """

    def __init__(self, instance: Instance) -> None:
        model = build_core(data := _InCases(instance))
        add_routing(model, data)
        problem = Matrix.of(model)
        self._instance, self._unit = instance, _case_sizes(instance, problem)
        self.matrix = _counted_in(self._unit, problem)

    def plan(self, values: np.ndarray) -> Plan:
        """The checked plan of a solution; raises `BrokenPlanError` if rounding its values breaks a rule."""
        values = np.where(self.matrix.integer, values.round(), values)
        return plan_at(self._instance, self.matrix.columns, values * self._unit)


def _case_sizes(instance: Instance, problem: Matrix) -> np.ndarray:
    """For each column: the case of its product if it is to be whole, and else 1."""
    unit = np.ones(problem.width)
    for name in problem.columns.keys() & _COUNTED:
        unit[problem.columns[name].at] = instance.products.case_size[problem.columns[name].axes[-1]]
    return unit


def _counted_in(unit: np.ndarray, problem: Matrix) -> Matrix:
    counted = problem.mask(*problem.columns.keys() & _COUNTED)
    return replace(
        problem,
        cost=problem.cost * unit,
        upper=np.where(counted, np.floor(problem.upper / unit + ROUNDING), problem.upper),
        integer=problem.integer | counted,
        rows=sparse.csr_array(problem.rows @ sparse.diags_array(unit)),
    )
