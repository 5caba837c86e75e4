"""`--start`: the plan that is cheapest with a charge for each change from the earlier one."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from itertools import chain

import dairy
from dairy import Instance, Plan
from dairy.evaluation.checker import known_part
from dairy.instance import TOLERANCE
from dairy.replanning.change_costs import change_costs, with_shortage_limit
from experiments.plan import searching
from experiments.runs.solution import Solution

SEARCH_SHARE = 0.75
"""Of the time after the search without charges, that of the search with them."""
_BEFORE_THE_CHECKS = 0.7
"""Of the time for the quantities, the share in which the LPs must end."""
_LEAST_SECONDS = 1.0


def free_share(change_cost: float | None) -> float:
    """The share of the time limit for the search that ignores the charges."""
    return 0.8 if change_cost == 0 else 0.25


class Keeper:
    """Weighs the changes from an earlier plan.

    Args:
        free: The solution of a search without charges. It shows what can be served, and at what cost.
        earlier: A plan with the same day numbers.
        days: Those that it covered.
        change_cost: The planner's own. Only with one may an order be left short to spare a change.
        interrupted: Polled. Once it is true, each step returns what it has.
    """

    def __init__(
        self,
        free: Solution,
        earlier: Plan,
        days: Collection[int],
        change_cost: float | None,
        interrupted: Callable[[], bool],
    ) -> None:
        assert free.plan
        self._free, self._cheapest, self._interrupted = free, free.plan, interrupted
        self._costs = change_costs(free.instance, earlier, days, change_cost, free.plan)
        self._known, self._serves_all = known_part(free.instance, earlier)[0], change_cost is None
        self._has_searched = False

    def search(self, start: Plan, seconds: float, seed: int, cores: int) -> Solution:
        """Choose the lots and routes. `start` is the earlier plan with the pinned lots."""
        started, instance, found = time.monotonic(), self._limited(self._cheapest), list[Plan]()
        variant = searching.memetic(max(seconds, _LEAST_SECONDS), cores)
        if self._costs.changes(self._cheapest) and not searching.declined(instance):
            from evo.memetic.replanning.search import replan

            found = replan(instance, variant, self._costs, start, self._cheapest, seed, self._interrupted)
        self._has_searched = bool(found)
        return self._with_best(self._free, instance, found, started)

    def with_nearest_quantities(self, solution: Solution, seconds: float) -> Solution:
        """The same lots and routes, with the earlier quantities where that pays. Whole cases stay whole."""
        assert solution.search
        plan, started = solution.search.plan, time.monotonic()
        whole, instance = "cost_of_whole_units" in solution.search.details, self._limited(plan)
        found = self._requantified(instance, plan, whole, seconds) if self._costs.changes(plan) else ()
        return self._with_best(solution, instance, found, started, whole)

    def _limited(self, plan: Plan) -> Instance:
        return with_shortage_limit(self._free.instance, plan) if self._serves_all else self._free.instance

    def _requantified(self, instance: Instance, plan: Plan, whole: bool, seconds: float) -> Iterator[Plan]:
        deadline = time.monotonic() + seconds * _BEFORE_THE_CHECKS
        from exact.whole_units.nearest import nearest_quantities  # Pyomo is slow to import.

        deadline, known = max(deadline, time.monotonic() + _LEAST_SECONDS), self._known
        layouts = [plan] if self._has_searched else [known, replace(plan, lots=known.lots), plan]
        for layout in layouts:
            if time.monotonic() < deadline and not self._interrupted():
                yield from nearest_quantities(
                    instance, layout, known, self._costs.by_day, whole=whole, deadline=deadline
                )

    def _with_best(
        self,
        solution: Solution,
        instance: Instance,
        found: Iterable[Plan],
        started: float,
        whole: bool = False,
    ) -> Solution:
        """With the best of its own plan, the earlier one and those found, of those that are valid."""
        assert solution.search
        search, own = solution.search, solution.search.plan
        known = [plan] if (plan := _checked(instance, self._known)) else []
        others = chain(known, (_tidied(instance, plan) for plan in found))
        plans = (plan for plan in others if plan and (not whole or _is_whole(instance, plan)))
        best = min(chain([_tidied(instance, own) or own], plans), key=self._costs.charged)
        rounding = search.details.get("cost_of_whole_units", 0.0)
        details = search.details | {
            "change_cost": self._costs.threshold,
            "cost_of_stability": max(best.cost - rounding - self._cheapest.cost, 0.0),
        }
        seconds = search.seconds + time.monotonic() - started
        return replace(solution, search=replace(search, plan=best, details=details, seconds=seconds))


def _is_whole(instance: Instance, plan: Plan) -> bool:
    from exact.whole_units.solving import is_whole

    return is_whole(instance, plan)


def _checked(instance: Instance, plan: Plan) -> Plan | None:
    verdict = dairy.check(instance, plan)
    return replace(plan, instance=instance.name, cost=verdict.cost) if verdict.valid else None


def _tidied(instance: Instance, plan: Plan) -> Plan | None:
    """Checked, and without the empty lots and stops that would do nothing but spare a change."""
    routes = (
        replace(route, stops=tuple(stop for stop in route.stops if stop.deliveries)) for route in plan.routes
    )
    lots = tuple(lot for lot in plan.lots if lot.quantity > TOLERANCE)
    tidy = replace(plan, lots=lots, routes=tuple(route for route in routes if route.stops))
    plans = filter(None, (_checked(instance, each) for each in ([plan] if tidy == plan else [tidy, plan])))
    return min(plans, key=lambda each: round(each.cost, 4), default=None)
