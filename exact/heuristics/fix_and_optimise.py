"""The reference's own plans: routes and lines for a master's production, then fix-and-optimise."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from exact.core import clock
from exact.core.matrix import FRACTIONAL
from exact.core.routes import Tour, with_routes
from exact.core.state import Solution, SolverState
from exact.core.user_rules import ON_THE_ROAD
from exact.heuristics.insertion import tours_by_insertion
from exact.heuristics.repacking import repack
from exact.heuristics.repair import repair
from exact.heuristics.rerouting import reroute_day, route_all_days
from exact.model.relaxations import Relaxations

CLOSE = 0.002
"""A plan within this share of the master's cost is not worth a search for better routes."""
WIDEST = 2
COMPLETION_SECONDS = 4
LOT_WINDOW_DAYS, LOT_WINDOW_STEP, LOT_WINDOW_SECONDS = 6, 4, 0.7

# A small MIP is mostly its root, and these take longer there than they save.
_QUICKLY: dict[str, Any] = {
    "mip_allow_restart": False,
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 1,
}


class FixAndOptimise:
    """Builds and improves plans. `usual_tours` are routes to try before any are searched for."""

    def __init__(self, state: SolverState, relaxations: Relaxations, usual_tours: Sequence[Tour]) -> None:
        self._state, self._relaxations, self._data, self._usual_tours = (
            state,
            relaxations,
            state.data,
            usual_tours,
        )

    def to_plan(self, values: np.ndarray, master_cost: float, seconds: float) -> None:
        """Turn a master's solution into a plan: give it routes, and lines if it has none.

        Routes are searched for only if there are `seconds` for it. Lines of its own are then repacked.
        """
        deliver, deliveries = self._relaxations.stock.columns["deliver"], np.zeros(self._data.orders.shape)
        deliveries[deliver.axes] = np.where(values[deliver.at] > FRACTIONAL, values[deliver.at], 0)
        found = [self.complete(values, tours := tours_by_insertion(self._data, deliveries))]
        if self._usual_tours:
            found.append(self.complete(values, self._usual_tours))
        if seconds > 0 and self._state.cost > master_cost * (1 + CLOSE):
            tours = route_all_days(self._relaxations.stock, self._data, values, seconds)
            found.append(self.complete(values, tours))
        if not any(found) and self._data.user_rules.quantities & ON_THE_ROAD:
            self._repair(values, tours)
        if len(values) >= self._relaxations.lines.width and any(found):
            cheapest = min(filter(None, found), key=lambda each: each.cost)
            repack(self._state, cheapest, self._state.seconds_left / 8)

    def complete(self, values: np.ndarray, tours: Sequence[Tour]) -> Solution | None:
        """A solution with these routes, which keeps as much of the master's production as the lines allow.

        If the master has lines, its lots and their order are fixed. If it has none, or they miss a deadline,
        only the products of each day are fixed and a MILP assigns the lines. If those products do not fit on
        the lines, the MILP may also leave some out.
        """
        lines = self._relaxations.lines
        if len(values) >= lines.width and (solution := self._state.offer(values[: lines.width], tours)):
            return solution
        same_products = lines.fixed(lines.mask("makes"), lines.padded(values))
        for problem in (same_products, replace(lines, upper=same_products.upper)):
            found, _ = with_routes(tours, problem, self._data).solve(
                COMPLETION_SECONDS, mip_rel_gap=CLOSE, **_QUICKLY
            )
            if found is not None and (solution := self._state.offer(found, tours)):
                return solution
        return None

    def _repair(self, values: np.ndarray, tours: Sequence[Tour]) -> None:
        """The lines are assigned with the routes left open, since no lines could make these routes valid."""
        lines = self._relaxations.lines
        if len(values) < lines.width:
            allowed = replace(lines, upper=lines.fixed(lines.mask("makes"), lines.padded(values)).upper)
            if (found := allowed.solve(COMPLETION_SECONDS, mip_rel_gap=CLOSE, **_QUICKLY).values) is None:
                return
            values = found
        repair(self._state, values[: lines.width], tours)

    def move_lots(self, seconds: float) -> None:
        """Fix-and-optimise on one recipe's lots over a few days, with the orders that are met held so.

        These MILPs are small and many, which on full lines gains far more in a second than `improve`.
        """
        state, lines, deadline = self._state, self._relaxations.lines, clock.now() + seconds
        days, recipe, deliver = (
            np.unique(lines.day[lines.integer]),
            self._recipe_of_column(),
            lines.columns["deliver"],
        )
        firsts = range(0, max(len(days) - LOT_WINDOW_DAYS + LOT_WINDOW_STEP, 1), LOT_WINDOW_STEP)
        before, held = math.inf, np.zeros(lines.width, bool)
        while state.best and state.cost < before * (1 - CLOSE):
            before = state.cost
            for first, chosen in itertools.product(firsts, np.unique(recipe[recipe >= 0])):
                if (left := deadline - clock.now()) <= 0 or state.done:
                    return
                free = np.isin(lines.day, days[first : first + LOT_WINDOW_DAYS]) & np.isin(
                    recipe, [-1, chosen]
                )
                held[deliver.at] = state.best.values[deliver.at] >= self._data.orders[deliver.axes] - 1e-9
                self._replan((lines.integer & ~free) | held, min(left, LOT_WINDOW_SECONDS))

    def improve(self, seconds: float, *, reroute: bool = True) -> None:
        """Fix-and-optimise, with wider windows once a pass finds little."""
        state, deadline, width = self._state, clock.now() + seconds, 1
        days = self._data.driving_days if reroute else []
        while state.best and width <= WIDEST:
            before = state.cost
            for free, day in itertools.zip_longest(self._short_first(list(self._windows(width))), days):
                if (left := deadline - clock.now()) <= 0 or state.done:
                    return
                if day is not None:
                    self._reroute(day, min(left, seconds / 100))
                if free is not None:
                    self._replan(self._relaxations.lines.integer & ~free, min(left, max(seconds / 12, 2)))
            width += state.cost > before * (1 - CLOSE)

    def _short_first(self, windows: list[np.ndarray]) -> Iterator[np.ndarray]:
        """The windows in their order, but first any that frees the last chance to make what is short."""
        lines, instance = self._relaxations.lines, self._data.instance
        short, makes = lines.columns["short"], lines.columns["makes"]
        while windows and self._state.best:
            lost = np.zeros(self._data.can_make.shape)
            day, _, product = short.axes
            amounts = self._state.best.values[short.at] * lines.cost[short.at]
            np.add.at(lost, (np.maximum(day - instance.cooling_days, 0), product), amounts)
            urgency = [lost[makes.axes] @ free[makes.at] / np.sqrt(free.sum()) for free in windows]
            # Where much is short, that is the plant's limit and no fault of the plan.
            mendable = CLOSE < lost.sum() / max(self._state.cost, 1e-9) < 0.5
            yield windows.pop(int(np.argmax(urgency)) if mendable else 0)

    def _windows(self, width: int) -> Iterator[np.ndarray]:
        """Masks of the binaries to set free: by turns `width` recipes, and `width + 1` days in a row."""
        lines, instance = self._relaxations.lines, self._data.instance
        recipes, days = range(len(instance.recipes.name)), np.unique(lines.day[lines.integer])
        recipe = self._recipe_of_column()
        by_recipe = (np.isin(recipe, [-1, *chosen]) for chosen in itertools.combinations(recipes, width))
        by_day = (np.isin(lines.day, days[first : first + width + 1]) for first in range(0, len(days), width))
        return (
            free for both in itertools.zip_longest(by_recipe, by_day) for free in both if free is not None
        )

    def _recipe_of_column(self) -> np.ndarray:
        """-1 for the columns that no recipe has to itself."""
        lines, instance = self._relaxations.lines, self._data.instance
        recipe = np.full(lines.width, -1)
        for name, of_last_axis in {
            "batch_runs": np.arange(len(instance.recipes.name)),
            "family_runs": instance.recipe_of_family,
            "lot_runs": instance.recipe_of_product,
            "makes": instance.recipe_of_product,
        }.items():
            recipe[lines.columns[name].at] = of_last_axis[lines.columns[name].axes[-1]]
        return recipe

    def _replan(self, held: np.ndarray, seconds: float) -> None:
        assert self._state.best
        lines, tours = self._relaxations.lines, self._state.best.tours
        values = lines.padded(self._state.best.values)
        problem = with_routes(tours, lines.fixed(held, values), self._data)
        found, _ = problem.solve(seconds, start=values, mip_rel_gap=CLOSE / 5, **_QUICKLY)
        if found is not None and problem.cost_of(found) < self._state.cutoff:
            self._state.offer(found, tours)

    def _reroute(self, day: int, seconds: float) -> None:
        assert self._state.best
        _, values, tours = self._state.best
        if (
            better := reroute_day(self._relaxations.stock, self._data, values, tours, day, seconds)
        ) is not None:
            self._state.offer(values, better)
