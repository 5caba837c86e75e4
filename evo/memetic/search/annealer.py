"""One layout at a time in a linear program: load it, try changes, anneal it, and go back to the best."""

import math
import time

import numpy as np

from dairy.instance import Floats, Ints
from dairy.support.compiling import Call
from dairy.support.packing import packed
from evo.memetic.data.context import Context, OutOfTimeError
from evo.memetic.data.fleet import most_items
from evo.memetic.data.layouts import BEST, CURRENT, DRAFT, empty_layouts
from evo.memetic.data.records import NONE
from evo.memetic.data.sequences import differing_days, remove_all
from evo.memetic.lots.estimate import estimator_of
from evo.memetic.lots.period_by_period import net_need
from evo.memetic.quantities.model import Model
from evo.memetic.search.annealing import TRIPS, VISITS, Pass, Workspace, anneal
from evo.memetic.search.charges import Charges, no_charges

STRICT = 1e4
"""The penalty at which no slack is used that can be avoided, as a multiple of the highest price of goods."""
_WORK_A_MOVE = 4500.0
"""About 0.1 ms. Where moves cost more on average, fewer are made, so that annealing gets to cool."""
_WORK_BETWEEN_PAUSES = 5e6
_IDLE_PAUSES = 20
"""A solve whose objective does not rise in so many is cycling."""
_ESTIMATED = 0.25
"""What a move counts for that the estimate screens."""
_MOVES_A_CALL = 5
"""What a call from Python counts for."""


class Annealer:
    def __init__(self, context: Context, model: Model, charges: Charges | None = None) -> None:
        self.context, self.instance, self.model = context, context.instance, model
        fleet, vehicles = context.fleet, model.dispatch.tours.shape[1]
        self.layouts = empty_layouts(self.instance, vehicles, most_items(fleet) if vehicles else 0)
        self.repeats = bool(fleet.trucks.trips.max() > 1 or fleet.sites.visits.max() > 1)
        self.estimator = estimator_of(self.instance)
        weights = np.array(context.settings.moves)
        weights[[TRIPS, VISITS]] *= self.repeats, model.dispatch.early.shape[2] > 1
        parts = (
            model.plant,
            fleet,
            model.dispatch,
            model.program,
            self.layouts,
            model.slacks,
            model.usage,
            self.estimator,
            charges or no_charges(),
        )
        self._workspace = packed(Workspace(*parts, weights.cumsum(), self.repeats))
        self.lot_days = np.flatnonzero((model.production.limits >= 0).any(axis=(1, 2)))
        self.route_days = context.route_days if vehicles else context.route_days[:0]
        self.moves_between_looks = max(1_000_000 // len(model.program.rows), 200)
        """At the clock."""
        self._solver = np.asarray(model.program.state)[0]
        self._penalty = STRICT
        self.seconds = 0.0
        """What the moves have taken."""

    @property
    def lots(self) -> Ints:
        return self.layouts.lots[CURRENT]

    @property
    def stops(self) -> Ints:
        return self.layouts.stops[CURRENT]

    @property
    def cost(self) -> float:
        """Of the current layout, penalties included."""
        return float(self.layouts.costs[CURRENT])

    @property
    def best_cost(self) -> float:
        """Of the best valid layout since the last `load` or `forget_best`."""
        return float(self.layouts.costs[BEST])

    @property
    def valid(self) -> bool:
        return not self._in_use(self.model.slacks["column"]).any()

    @property
    def keeps_own_rules(self) -> bool:
        """Whether it is valid but for the user's constraints."""
        return not self._in_use(self.model.hard_slacks).any()

    def sample_call(self) -> Call:
        return anneal, (self._workspace, self.context.rng, Pass(0, 0.0, 0.0, self.lot_days, self.route_days))

    def days_within(self, days: range) -> tuple[Ints, Ints]:
        """Those of `days` on which lots can run, and the days with routes that they or their lots concern."""
        served = range(days.start, days.stop + self.instance.cooling_days)
        return _within(self.lot_days, days), _within(self.route_days, served)

    def fixed_costs(self) -> tuple[float, float]:
        """What the lots and the routes cost, whatever their quantities."""
        days = np.asarray(self.layouts.days)
        return float(days["lots_cost"].sum()), float(days["routes_cost"].sum())

    def lot_size(self) -> float:
        """The mean, or without lots what is ordered of a product on a day."""
        count = self.lots[:, :, 0].sum()
        return max(self.model.lot_sizes().sum() / count if count else 0.0, self.context.daily_orders)

    def load_layout(self, lots: Ints, stops: Ints, basis: Ints) -> None:
        """Nothing of earlier work remains, so that a resumed search repeats exactly."""
        for draft, hint in ((lots, basis), (np.zeros_like(lots), basis[:0])):
            self.model.reset(hint)
            self._set_penalty(STRICT)
            self.layouts.lots[CURRENT], self.layouts.stops[CURRENT], self.layouts.costs[:] = 0, 0, math.inf
            self._draft(draft, stops, every_day=True)
            if self._try(math.inf, afresh=True) and self.cost < math.inf:
                break
        self.adopt_lots(lots)

    def offer(self, lots: Ints, stops: Ints, allowance: float = 0.0) -> bool:
        """Make this layout the current one, if it costs at most `allowance` more."""
        return self._draft(lots, stops) and self._try(allowance)

    def adopt_lots(self, lots: Ints) -> None:
        """Take these lots whatever they cost, but for lines that break a rule at any quantities."""
        if self.offer(lots, self.stops, math.inf):
            return
        for day in np.flatnonzero(differing_days(lots, self.lots)):
            for line in range(-1, lots.shape[1]):
                draft = self.lots.copy()
                draft[day, line] = lots[day, line]
                draft[day, :, 0] *= line >= 0  # first clear the day
                self.offer(draft, self.stops, math.inf)

    def cancel_undersized(self) -> None:
        """Cancel what misses its minimum. On a large plant, moves seldom hit it."""
        self.penalise(STRICT)
        while not self.keeps_own_rules:
            lots = self.lots.copy()
            small = self._in_use(self.model.production.small_batches)[:, self.instance.recipe_of_product]
            for runs, products in zip(lots, small, strict=True):
                remove_all(runs, products)
            if not self.offer(lots, self._without_light_loads(), math.inf):
                return

    def screening(self, orders: Floats, fill_rate: float, lot_cost: float) -> float:
        """The `margin` for annealing lots that supply these orders, `[days, products]`.

        It is infinite where the estimate is of no use: it knows a constraint only by a multiplier, and does
        not know which orders to give up.
        """
        settings, rules, model = self.context.settings, self.context.rules, self.model
        is_priced = rules.counting(model.priced)
        binds = (model.variables["row"][model.constraints.rows] == NONE) & ~is_priced
        if fill_rate < settings.breeding.well_supplied or binds.any() or not settings.steps.screening:
            return math.inf
        if is_priced.any() and self.context.multipliers is not None:
            lines, lots = (
                rules.prices(name, is_priced * self.context.multipliers) for name in ("lines", "lots")
            )
            self.estimator.prices[:] = np.concatenate([lines[:, :, None], lots], axis=2)
        margin = self.context.shortage_cost.mean(axis=0) - self.instance.products.unit_cost
        self.estimator.goods["need"] = net_need(self.instance, orders).cumsum(axis=0)
        self.estimator.products["margin"] = np.maximum(margin, 0)
        return settings.annealing.screening_margin * lot_cost

    def anneal(
        self, moves: int, temperature: float, route_share: float, days: range, margin: float = math.inf
    ) -> None:
        """`margin` is from `screening`, and applies only where no stop moves."""
        lot_days, route_days = self.days_within(days)
        if len(lot_days) or len(route_days):
            share = route_share if len(lot_days) and len(route_days) else float(len(route_days) > 0)
            work, margin = moves * _WORK_A_MOVE, math.inf if share else float(margin)
            self._run(
                Pass(moves, float(temperature), share, lot_days, route_days, math.inf, False, work, margin)
            )

    def penalise(self, penalty: float) -> None:
        """Set the cost of slack to `penalty` times the highest price of goods."""
        if penalty != self._penalty and len(self.model.slacks):
            self._set_penalty(penalty)
            self._try(math.inf)

    def adapted(self, penalty: float, growth: float) -> float:
        """Slack gets dearer while the layout uses it, and cheaper again once it does not."""
        return min(max(penalty * (0.5 if self.valid else growth), 1), STRICT)

    def cap_shortage_costs(self, margin: float) -> None:
        """Let a shortage cost at most `margin` more than the goods. The best layout is forgotten."""
        self.model.cap_shortage_costs(margin)
        self.solve_afresh()

    def solve_afresh(self) -> None:
        """After a change to the program. The best layout is forgotten."""
        self.forget_best()
        self._try(math.inf, afresh=True)

    def return_to_best(self) -> None:
        self.penalise(STRICT)
        if self.best_cost < math.inf:
            self.offer(self.layouts.lots[BEST], self.layouts.stops[BEST], math.inf)

    def forget_best(self) -> None:
        self.layouts.costs[BEST] = math.inf

    def _without_light_loads(self) -> Ints:
        return self.stops

    def _set_penalty(self, penalty: float) -> None:
        self._penalty = penalty
        self.model.slacks["penalty"] = penalty * self.model.highest_price

    def _in_use(self, columns: Ints) -> np.ndarray:
        return self.model.values(columns) > self.model.tolerance

    def _draft(self, lots: Ints, stops: Ints, every_day: bool = False) -> bool:
        """Put a layout in the draft, and say whether it differs from the current one."""
        days = np.asarray(self.layouts.days)
        days["lots_edited"] = lots_edited = differing_days(lots, self.lots) | every_day
        days["routes_edited"] = routes_edited = differing_days(stops, self.stops) | every_day
        self.layouts.lots[DRAFT], self.layouts.stops[DRAFT] = lots, stops
        return bool(lots_edited.any() or routes_edited.any())

    def _try(self, allowance: float, afresh: bool = False) -> bool:
        return self._run(Pass(0, 0.0, 0.0, self.lot_days, self.route_days, allowance, afresh)) > 0

    def _run(self, job: Pass) -> int:
        """A long solve pauses now and then, for a look at the clock."""
        accepted, idle, bound = self._call(job), 0, -math.inf
        while self._solver["paused"]:
            idle, bound = (idle + 1) * (self._solver["objective"] <= bound), self._solver["objective"]
            if self.context.must_stop() or idle > _IDLE_PAUSES:
                raise OutOfTimeError
            self._call(Pass(0, 0.0, 0.0, self.lot_days, self.route_days, math.inf, afresh=True))
        return accepted

    def _call(self, job: Pass) -> int:
        allowed = _WORK_BETWEEN_PAUSES + 10 * len(self.model.variables) + job.moves * _WORK_A_MOVE
        self._solver["pause_at"] = self._solver["work"] + allowed
        self.context.moves += job.moves * (1 if job.margin == math.inf else _ESTIMATED) + _MOVES_A_CALL
        started, accepted = time.monotonic(), anneal(self._workspace, self.context.rng, job)
        self.seconds += (time.monotonic() - started) * (job.moves > 0)
        return accepted


def _within(numbers: Ints, span: range) -> Ints:
    return numbers[(numbers >= span.start) & (numbers < span.stop)]
