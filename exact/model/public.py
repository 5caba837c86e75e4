"""The model that `exact.build` hands out: it leaves out no plan, and gives the total of any term."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Var, quicksum

import dairy
from dairy import Expression, InputError, Instance, Plan, Term
from dairy.instance import QUANTITIES
from dairy.instance.expressions import BY_THE_KM
from dairy.io.expression_format import read_term
from dairy.io.validation import nearest
from exact.core.matrix import Matrix, columns_of
from exact.core.preprocessing import Preprocessed
from exact.core.user_rules import Stage
from exact.model import add_production, add_routing, build_supply
from exact.model.production.timing import add_line_timing
from exact.model.production.valid_inequalities import tighten_lines, tighten_supply
from exact.model.solution import IN_A_PLAN, plan_at
from exact.model.sums.quantities import daily_sums


class PlanModel(ConcreteModel):
    """The MILP of `planned`, the instance as it was given."""

    planned: Instance

    def total(self, term: Mapping[str, Any] | Term | str) -> Any:
        """The linear expression of a term, or of an expression or a quantity by its name.

        Raises:
            InputError: If the term is not valid, or counts kilometres and the instance has no distances.
        """
        instance = self.planned
        if isinstance(term, str):
            known = [*QUANTITIES, *(each.name for each in instance.expressions)]
            if term not in known:
                raise InputError(f"total: unknown expression {term!r}{nearest(term, known)}")
            asked = replace(instance.expression(term), name="total")
        else:
            asked = Expression("total", (read_term(instance, term),))
        data = self._preprocessed
        if asked.quantities & BY_THE_KM:
            data = Preprocessed(
                dairy.with_distances(replace(data.instance, expressions=(asked,), constraints=()))
            )
        weights = instance.weights(asked.terms)
        terms = [each for stage in Stage for each in daily_sums(self, data, weights, stage)]
        # Pyomo refuses a constraint on a plain number, which the total of nothing would be.
        return quicksum([*terms, self.nothing])


def build_for_users(instance: Instance) -> PlanModel:
    """As `exact.build`."""
    data = Preprocessed(dairy.snap_limits(instance), keep_every_plan=True)
    data.require_no_stock_of_today()
    if reason := data.too_large(with_arcs=True):
        raise InputError(f"the Pyomo model cannot be built for this instance: {reason}")
    model = build_supply(data, PlanModel(name="plan"))
    # A lot's big-M is now all that its line can make. These keep a sliver of a setup from serving an order.
    tighten_supply(model, data)
    add_production(model, data)
    tighten_lines(model, data)
    add_line_timing(model, data)
    add_routing(model, data)
    model.nothing = Var(bounds=(0, 0), initialize=0)
    for minutes in model.overtime.values():  # On a day without lines it is in no row, so no solver sets it.
        minutes.value = 0
    model.planned, model._preprocessed = instance, data
    return model


def plan_of(model: PlanModel) -> Plan:
    """As `exact.to_plan`."""
    if not isinstance(model, PlanModel):
        raise InputError("to_plan needs a model from exact.build")
    variables, columns = columns_of(model, IN_A_PLAN)
    if any(entry.value is None for name in ("short", "lot") for entry in model.component(name).values()):
        raise InputError("the model holds no solution; solve it first, and load the solution if there is one")
    values = np.array([entry.value or 0.0 for entry in variables])
    try:
        return plan_at(model.planned, columns, values)
    except dairy.BrokenPlanError:
        # A solver's binaries are whole only within its tolerance, so round them and solve for the rest.
        matrix = Matrix.of(model, IN_A_PLAN)
        held = matrix.integer | np.array([entry.fixed for entry in variables])
        if (solved := matrix.fixed(held, values).solve(primal_feasibility_tolerance=1e-9).values) is None:
            raise
        return plan_at(model.planned, columns, solved)
