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

_OF_THE_QUANTITIES = 0.25
"""The share of the time after the first search that is kept back for the quantities."""
_BEFORE_THE_CHECKS = 0.7
"""Of that time, the share in which the LPs must end."""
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
        """Choose lots and routes. `seconds` is the limit for all steps, and `start` has the pinned lots."""
        assert self._free.search
        started, instance, found = time.monotonic(), self._limited(self._cheapest), list[Plan]()
        left = (seconds - self._free.search.seconds) * (1 - _OF_THE_QUANTITIES)
        variant = searching.memetic(max(left, _LEAST_SECONDS), cores)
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
        left = seconds / 2 if whole else seconds - solution.search.seconds
        found = self._requantified(instance, plan, whole, left) if self._costs.changes(plan) else ()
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
        search, best = solution.search, solution.search.plan
        least = self._costs.charged(best)
        for options in chain([(self._known,)], ((_without_idle_work(plan), plan) for plan in found)):
            for plan in options:
                verdict = dairy.check(instance, plan)
                if verdict.valid and (not whole or _is_whole(instance, plan)):
                    priced = replace(plan, instance=instance.name, cost=verdict.cost)
                    if (charged := self._costs.charged(priced)) < least:
                        best, least = priced, charged
                    break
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


def _without_idle_work(plan: Plan) -> Plan:
    """An empty lot or stop would spare a change of a running order or a route, but nobody makes one."""
    routes = (
        replace(route, stops=tuple(stop for stop in route.stops if stop.deliveries)) for route in plan.routes
    )
    lots = tuple(lot for lot in plan.lots if lot.quantity > TOLERANCE)
    return replace(plan, lots=lots, routes=tuple(route for route in routes if route.stops))
