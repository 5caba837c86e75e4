"""`--forecast-error` and `--scenarios`: a plan that delivers the forecast, with buffers for its error."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import evo
from dairy import Constraint, Expression, Forecast, InputError, Instance, LoadedInput, Plan, Stochastic, Term
from dairy.evaluation.stock import produced
from dairy.replanning.actuals import Remark
from dairy.replanning.change_costs import change_costs
from dairy.replanning.freezing import Freeze
from experiments.plan.request import Request
from experiments.runs.solution import Solution
from experiments.runs.stochastic import replays_of


def forecast_of(
    request: Request, loaded: LoadedInput, frozen: Freeze
) -> tuple[Forecast | None, list[Remark]]:
    """What the orders of the time that remains may be, or None if they are known.

    Raises:
        InputError: If a table is bad, or the options do not fit together.
    """
    error, share = request.forecast_error, loaded.forecast_share
    if error is None and not request.scenarios:
        if request.risk:
            raise InputError("--risk needs --forecast-error or --scenarios")
        return None, []
    if request.bound or request.bound_time_limit:
        raise InputError("--bound is for known orders, so it cannot go with --forecast-error or --scenarios")
    table, spread = (error, 0.0) if isinstance(error, Path) else (None, error or 0.0)
    whole = Stochastic(0.0, errors=table, scenarios=request.scenarios).forecast(loaded.instance)
    whole = replace(whole, spread=(whole.spread + spread) * (1.0 if share is None else share))
    rest = _remaining(whole, frozen) if frozen.rest else None
    if rest and frozen.rest and rest.is_certain and (rest.mean == frozen.rest.centers.demand).all():
        rest = None
    return rest, list(_remarks(error is not None, share is not None, rest is not None))


def _remarks(has_error: bool, marks_forecasts: bool, is_uncertain: bool) -> Iterator[Remark]:
    if not is_uncertain:
        yield Remark(
            "the data", "Every order that remains is firm or has no error, so no buffer is planned", False
        )
    elif has_error and not marks_forecasts:
        yield Remark("the data", "No order is marked as a forecast, so all have the forecast error", False)


def _remaining(whole: Forecast, frozen: Freeze) -> Forecast:
    """The orders of a day that is under way are known."""
    assert frozen.rest
    orders, known = frozen.rest.centers.demand, int(bool(frozen.today))
    scenarios, spread = np.repeat(orders[None], len(whole.scenarios), axis=0), np.zeros(orders.shape)
    products = whole.spread.shape[2]
    scenarios[:, known:, :, :products] = whole.scenarios[:, frozen.days + known :]
    spread[known:, :, :products] = whole.spread[frozen.days + known :]
    return Forecast(scenarios, whole.probabilities, spread)


def searched_with_buffers(
    instance: Instance, variant: "evo.Variant", forecast: Forecast, risk: float, **options: Any
) -> Solution:
    """`options` are those of `evo.solve`."""
    return Solution(*evo.solve_stochastic(instance, variant, forecast, risk=risk, as_ordered=True, **options))


def weighed(
    request: Request,
    forecast: Forecast,
    free: Solution,
    kept: Solution,
    earlier: Plan,
    days: Collection[int],
    interrupted: Callable[[], bool],
) -> Solution:
    """The plan of the lowest expected cost with the charges for its changes.

    The candidates are the plan that ignores the changes, the earlier one, and the one that was kept close to
    it for known orders, each of the last two with and without new buffers.
    """
    from evo.stochastic.search import retuned

    assert free.plan
    assert kept.search
    costs = change_costs(free.instance, earlier, days, request.change_cost, free.plan)
    options = retuned(
        free.instance,
        forecast,
        request.risk,
        request.seed,
        interrupted,
        [free.plan],
        [earlier, kept.search.plan],
    )
    plan, cost = min(options, key=lambda option: option[1] + costs.charged(option[0]) - option[0].cost)
    details = kept.search.details | {"cost_of_stability": max(cost - options[0][1], 0.0)}
    return replace(kept, search=replace(kept.search, plan=plan, details=details))


def with_buffers_held(solution: Solution) -> Solution:
    """The solution of an instance in which making a case less than its plan costs as much as a shortage."""
    assert solution.plan
    instance, products = solution.instance, solution.instance.products
    least = np.floor(produced(instance, solution.plan) / products.case_size) * products.case_size
    costs = instance.centers.shortage_cost.max(axis=0)
    held = [(f"the buffer of {name}", at) for at, name in enumerate(products.name) if least[:, at].any()]
    expressions = (Expression(name, (Term("made", product=(products.name[at],)),)) for name, at in held)
    constraints = (
        Constraint(name, "day", tuple(least[:, at].tolist()), None, float(costs[at])) for name, at in held
    )
    instance = replace(
        instance,
        expressions=(*instance.expressions, *expressions),
        constraints=(*instance.constraints, *constraints),
    )
    return replace(solution, instance=instance)


def with_outlook(
    whole: Solution, part: Solution, forecast: Forecast, risk: float, frozen: Freeze
) -> Solution:
    """The solution of the whole horizon, with the replay of the time that remains."""
    assert part.plan
    replays = replays_of(part.instance, part.plan, forecast, risk)
    past = frozen.frozen.cost if frozen.past.now.day else 0.0
    return replace(whole, replays=replace(replays, outlook=replays.outlook.raised(past)))
