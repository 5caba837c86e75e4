"""`--start`: the search's plan without the changes from the earlier one that do not pay."""

import time
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

import dairy
from dairy import Instance, Plan
from dairy.evaluation.checker import known_part
from dairy.scenarios.change_costs import with_change_costs
from dairy.scenarios.changes import changes
from dairy.scenarios.stability import by_day, default_change_cost, keep_what_pays
from exact.whole_units.nearest import nearest_quantities
from exact.whole_units.solving import is_whole
from experiments.runs.solution import Solution


def kept_close(
    solution: Solution,
    earlier: Plan,
    days: Collection[int],
    change_cost: float | None,
    deadline: float,
    interrupted: Callable[[], bool],
    search_again: Callable[[Instance, Plan], Plan | None] | None = None,
) -> Solution:
    """The solution with a plan nearer to `earlier` on its `days`. Its details say what that costs.

    `search_again` goes on from a plan, in the problem with costs for changes. `deadline` does not bind it.
    """
    instance, search, cheapest = solution.instance, solution.search, solution.plan
    assert search
    assert cheapest
    shortage = dairy.check(instance, cheapest).costs.shortage
    threshold = default_change_cost(instance, cheapest) if change_cost is None else change_cost
    whole, known = "cost_of_whole_units" in search.details, known_part(instance, earlier)[0]

    charges = by_day(threshold, instance.days) if change_cost is None else [threshold] * instance.days

    def admissible(plan: Plan) -> bool:
        # Only a threshold that the planner chose may leave an order short.
        if change_cost is None and dairy.check(instance, plan).costs.shortage > shortage * (1 + 1e-9) + 1e-3:
            return False
        return not whole or is_whole(instance, plan)

    def requantify(structure: Plan) -> Iterable[Plan]:
        return nearest_quantities(instance, structure, known, threshold, whole=whole, deadline=deadline)

    plan = keep_what_pays(
        instance,
        earlier,
        cheapest,
        charges,
        days=days,
        requantify=requantify,
        admissible=admissible,
        should_stop=lambda: interrupted() or time.monotonic() > deadline,
    )
    if search_again and changes(earlier, plan, days):
        charged = with_change_costs(instance, known, charges, days, orders_first=change_cost is None)
        if not interrupted() and (found := search_again(charged, plan)):
            plan = keep_what_pays(
                instance,
                earlier,
                plan,
                charges,
                days=days,
                candidates=[found],
                admissible=admissible,
                should_stop=lambda: True,
            )
    details = search.details | {"change_cost": threshold, "cost_of_stability": plan.cost - cheapest.cost}
    return replace(solution, search=replace(search, plan=plan, details=details))
