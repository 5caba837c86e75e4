"""`--whole-units`: the plan in whole cases, and what the rounding gave up."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from dairy import InfeasibleError, Instance, Plan
from dairy.evaluation.outcome import Outcome
from dairy.instance import TOLERANCE
from dairy.io.labels import amount_text
from dairy.replanning.actuals import Remark
from exact.whole_units import in_whole_units
from experiments.runs.solution import Solution

_MOST_NAMED = 3


def rounded(
    solution: Solution, seconds: float, interrupted: Callable[[], bool]
) -> tuple[Solution, list[Remark]]:
    """The solution in whole cases, with `cost_of_whole_units` in its details; unchanged if there is none."""
    instance, search, plan = solution.instance, solution.search, solution.plan
    assert search
    assert plan
    try:
        whole = in_whole_units(instance, plan, seconds, interrupted)
    except InfeasibleError as error:
        return solution, [Remark("the plan", f"{error}, so the quantities are left as they were", True)]
    details = search.details | {"cost_of_whole_units": whole.cost - plan.cost}
    return replace(solution, search=replace(search, plan=whole, details=details)), list(
        _losses(instance, plan, whole)
    )


def _losses(instance: Instance, before: Plan, after: Plan) -> Iterator[Remark]:
    was, now = (Outcome(instance, plan).unmet for plan in (before, after))
    if (lost := now.sum() - was.sum()) <= TOLERANCE:
        return
    # Less than a case of an order is lost to any rounding. More than that needs a look.
    whole_cases = ((now - was) >= instance.products.case_size - TOLERANCE).sum()
    text = f"Rounding to whole cases (--whole-units) gave up {amount_text(lost)} units of deliveries"
    if whole_cases:
        text += f", with a case or more of {whole_cases:,} order{'s' * int(whole_cases > 1)}"
    yield Remark("the plan", " ".join([f"{text}.", *_clashes(instance, before, after)]), bool(whole_cases))


def _clashes(instance: Instance, before: Plan, after: Plan) -> Iterator[str]:
    products, case = instance.products, instance.products.case_size
    least = np.maximum(np.ceil(products.min_lot / case - 1e-9), 1) * case
    for at in np.flatnonzero(
        (least > products.max_lot + TOLERANCE) & instance.centers.demand.any(axis=(0, 1))
    ):
        sizes = (amount_text(size[at]) for size in (case, products.min_lot, products.max_lot))
        yield "No lot of {} is whole cases of {} between min_lot {} and max_lot {}.".format(
            products.name[at], *sizes
        )
    driven, minimum = {(route.day, route.vehicle) for route in after.routes}, instance.vehicles.min_load
    dropped = [
        f"{route.vehicle} stays home on day {route.day}, since no load of whole cases was found that reaches "
        "its "
        f"min_load of {amount_text(least_load)}."
        for route in before.routes
        if (route.day, route.vehicle) not in driven
        and (least_load := minimum[instance.position["vehicles"][route.vehicle]])
    ]
    yield from list(dict.fromkeys(dropped))[:_MOST_NAMED]
