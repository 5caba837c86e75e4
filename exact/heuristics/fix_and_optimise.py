"""The reference's own plans: a master's production made real, then fix-and-optimise."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from exact.core import clock
from exact.core.incumbent import Board, Incumbent
from exact.core.matrix import FRACTIONAL
from exact.core.routes import Tour, along
from exact.heuristics.insertion import tours_by_insertion
from exact.heuristics.repacking import repack
from exact.heuristics.rerouting import reroute_day, route_all_days
from exact.model.relaxations import Layers

CLOSE = 0.002
"""A plan within this share of what was hoped for is not worth another try."""
WIDEST = 2
COMPLETION_SECONDS = 4
LOT_WINDOW_DAYS, LOT_WINDOW_STEP, LOT_WINDOW_SECONDS = 6, 4, 0.7

# A small MIP is mostly its root, and these take longer there than they save.
_QUICKLY: dict[str, Any] = {
    "mip_allow_restart": False,
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 1,
}


class Planner:
    """`usual_tours` are tried before any are searched for."""

    def __init__(self, board: Board, layers: Layers, usual_tours: Sequence[Tour]) -> None:
        self._board, self._layers, self._scope, self._usual_tours = board, layers, board.scope, usual_tours

    def realise(self, values: np.ndarray, hoped_cost: float, seconds: float) -> None:
        """Turn a master's solution into a plan: give it routes, and lines if it has none.

        Routes are searched for only if there are `seconds` for it. Lines of its own are then repacked.
        """
        deliver, deliveries = self._layers.stock.columns["deliver"], np.zeros(self._scope.orders.shape)
        deliveries[deliver.axes] = np.where(values[deliver.at] > FRACTIONAL, values[deliver.at], 0)
        found = [self.complete(values, tours_by_insertion(self._scope, deliveries))]
        if self._usual_tours:
            found.append(self.complete(values, self._usual_tours))
        if seconds > 0 and self._board.cost > hoped_cost * (1 + CLOSE):
            tours = route_all_days(self._layers.stock, self._scope, values, seconds)
            found.append(self.complete(values, tours))
        if len(values) >= self._layers.lines.width and any(found):
            cheapest = min(filter(None, found), key=lambda each: each.cost)
            repack(self._board, cheapest, self._board.seconds_left / 8)

    def complete(self, values: np.ndarray, tours: Sequence[Tour]) -> Incumbent | None:
        """Keep the master's lines if it has any, or else what it makes, or else a part of that."""
        lines = self._layers.lines
        if len(values) >= lines.width and (solution := self._board.offer(values[: lines.width], tours)):
            return solution
        same_products = lines.fixed(lines.mask("makes"), lines.padded(values))
        for problem in (same_products, replace(lines, upper=same_products.upper)):
            found, _ = along(tours, problem, self._scope).solve(
                COMPLETION_SECONDS, mip_rel_gap=CLOSE, **_QUICKLY
            )
            if found is not None and (solution := self._board.offer(found, tours)):
                return solution
        return None

    def move_lots(self, seconds: float) -> None:
        """Fix-and-optimise on one recipe's lots over a few days, with the orders that are met held so.

        These MILPs are small and many, which on full lines gains far more in a second than `improve`.
        """
        board, lines, deadline = self._board, self._layers.lines, clock.now() + seconds
        days, recipe, deliver = (
            np.unique(lines.day[lines.integer]),
            self._recipe_of_column(),
            lines.columns["deliver"],
        )
        firsts = range(0, max(len(days) - LOT_WINDOW_DAYS + LOT_WINDOW_STEP, 1), LOT_WINDOW_STEP)
        before, held = math.inf, np.zeros(lines.width, bool)
        while board.best and board.cost < before * (1 - CLOSE):
            before = board.cost
            for first, chosen in itertools.product(firsts, np.unique(recipe[recipe >= 0])):
                if (left := deadline - clock.now()) <= 0 or board.done:
                    return
                free = np.isin(lines.day, days[first : first + LOT_WINDOW_DAYS]) & np.isin(
                    recipe, [-1, chosen]
                )
                held[deliver.at] = board.best.values[deliver.at] >= self._scope.orders[deliver.axes] - 1e-9
                self._replan((lines.integer & ~free) | held, min(left, LOT_WINDOW_SECONDS))

    def improve(self, seconds: float, *, reroute: bool = True) -> None:
        """Fix-and-optimise, with wider windows once a pass finds little."""
        board, deadline, width = self._board, clock.now() + seconds, 1
        days = self._scope.driving_days if reroute else []
        while board.best and width <= WIDEST:
            before = board.cost
            for free, day in itertools.zip_longest(self._short_first(list(self._windows(width))), days):
                if (left := deadline - clock.now()) <= 0 or board.done:
                    return
                if day is not None:
                    self._reroute(day, min(left, seconds / 100))
                if free is not None:
                    self._replan(self._layers.lines.integer & ~free, min(left, max(seconds / 12, 2)))
            width += board.cost > before * (1 - CLOSE)

    def _short_first(self, windows: list[np.ndarray]) -> Iterator[np.ndarray]:
        """The windows in their order, but first any that frees the last chance to make what is short."""
        lines, instance = self._layers.lines, self._scope.instance
        short, makes = lines.columns["short"], lines.columns["makes"]
        while windows and self._board.best:
            lost = np.zeros(self._scope.can_make.shape)
            day, _, product = short.axes
            amounts = self._board.best.values[short.at] * lines.cost[short.at]
            np.add.at(lost, (np.maximum(day - instance.cooling_days, 0), product), amounts)
            urgency = [lost[makes.axes] @ free[makes.at] / np.sqrt(free.sum()) for free in windows]
            # Where much is short, that is the plant's limit and no fault of the plan.
            mendable = CLOSE < lost.sum() / max(self._board.cost, 1e-9) < 0.5
            yield windows.pop(int(np.argmax(urgency)) if mendable else 0)

    def _windows(self, width: int) -> Iterator[np.ndarray]:
        """Masks of the binaries to set free: by turns `width` recipes, and `width + 1` days in a row."""
        lines, instance = self._layers.lines, self._scope.instance
        recipes, days = range(len(instance.recipes.name)), np.unique(lines.day[lines.integer])
        recipe = self._recipe_of_column()
        by_recipe = (np.isin(recipe, [-1, *chosen]) for chosen in itertools.combinations(recipes, width))
        by_day = (np.isin(lines.day, days[first : first + width + 1]) for first in range(0, len(days), width))
        return (
            free for both in itertools.zip_longest(by_recipe, by_day) for free in both if free is not None
        )

    def _recipe_of_column(self) -> np.ndarray:
        """-1 for the columns that no recipe has to itself."""
        lines, instance = self._layers.lines, self._scope.instance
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
        assert self._board.best
        lines, tours = self._layers.lines, self._board.best.tours
        values = lines.padded(self._board.best.values)
        problem = along(tours, lines.fixed(held, values), self._scope)
        found, _ = problem.solve(seconds, start=values, mip_rel_gap=CLOSE / 5, **_QUICKLY)
        if found is not None and problem.cost_of(found) < self._board.cutoff:
            self._board.offer(found, tours)

    def _reroute(self, day: int, seconds: float) -> None:
        assert self._board.best
        _, values, tours = self._board.best
        if (better := reroute_day(self._layers.stock, self._scope, values, tours, day, seconds)) is not None:
            self._board.offer(values, better)
