"""One layout at a time, with its quantities: load it, try changes, anneal it, and take the best out."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from dairy import Instance
from dairy.instance import Ints
from dairy.support.compiling import Call
from dairy.support.packing import packed
from evo.memetic.data.fleet import Fleet
from evo.memetic.data.genome import Genome
from evo.memetic.data.layouts import BEST, CURRENT, DRAFT, empty_layouts
from evo.memetic.data.sequences import differing_days, remove_all
from evo.memetic.quantities.column_fixing import focus_on_lots
from evo.memetic.quantities.model import Model
from evo.memetic.search.annealing import Pass, Workspace, anneal

STRICT = 1e4
"""The severity at which no slack is used that can be avoided."""
_WORK_A_MOVE = 3000.0
"""About 0.1 ms. Where moves cost more on average, fewer are made, so that annealing gets to cool."""
_MANY_DELIVERIES = 20_000


class SearchState:
    """Each worker has one. `rng` is replaced for each child."""

    def __init__(self, instance: Instance, fleet: Fleet, rng: np.random.Generator) -> None:
        self.instance, self.fleet, self.rng = instance, fleet, rng
        self.model = model = Model(instance, fleet)
        self.layouts = empty_layouts(instance, fleet)
        self.repeats = repeats = bool(fleet.trucks.trips.max() > 1 or fleet.sites.visits.max() > 1)
        self._workspace = packed(
            Workspace(model.plant, fleet, model.dispatch, model.program, self.layouts, model.slacks, repeats)
        )
        self.lot_days = np.flatnonzero((model.production.limits >= 0).any(axis=(1, 2)))
        open_for_goods = instance.max_delivery.any(axis=2) & (fleet.sites.visits[:, 1:] > 0)
        self.route_days = np.flatnonzero(open_for_goods.any(axis=1) & fleet.trucks.trips.any(axis=1))
        self.idle = Genome(self.lots.copy(), self.stops.copy(), np.arange(len(model.program.rows)))
        self._variables = np.asarray(model.program.variables)
        self._unopened = self._variables.view(np.uint8).copy()
        self._severity = STRICT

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
    def crowded(self) -> bool:
        """Whether so many orders are served that a move which shifts their duals takes milliseconds."""
        many = self.instance.net_demand.size > _MANY_DELIVERIES
        return bool(many and np.count_nonzero(self.model.deliveries()) > _MANY_DELIVERIES)

    def sample_call(self) -> Call:
        return anneal, (self._workspace, self.rng, Pass(0, 0.0, 0.0, self.lot_days, self.route_days))

    def days_within(self, days: range) -> tuple[Ints, Ints]:
        """Those of `days` on which lots can run, and the days with routes that they or their lots concern."""
        served = range(days.start, days.stop + self.instance.cooling_days)
        return _within(self.lot_days, days), _within(self.route_days, served)

    def fill_rate(self) -> float:
        return 1 - self.model.unmet().sum() / max(self.instance.net_demand.sum(), 1e-12)

    def temperature_scale(self) -> float:
        """What one lot or stop costs on average, apart from the goods."""
        model, variables, (lots_cost, routes_cost) = self.model, self._variables, self._fixed_costs()
        moved = np.concatenate([model.supply.shipments, model.trips.drops.ravel()])
        stops = self.stops[:, :, 0].sum() if routes_cost or self.fleet.hauled else 0
        decisions = self.lots[:, :, 0].sum() + stops
        cost = lots_cost + routes_cost + variables["cost"][moved] @ variables["value"][moved]
        return (
            float(cost / decisions) if cost > 0 and decisions else model.typical_order * model.highest_price
        )

    def load(self, genome: Genome) -> None:
        """Start from `genome`. Nothing of earlier work remains, so that a resumed search repeats exactly."""
        layouts, variables = self.layouts, self._variables
        np.copyto(variables.view(np.uint8), self._unopened)
        # Any row marks a variable as basic. A basis is only a hint: one that does not fit is dropped.
        variables["row"][genome.basis[genome.basis < len(variables)]] = 0
        self._set_severity(STRICT)
        layouts.lots[CURRENT], layouts.stops[CURRENT], layouts.costs[:] = 0, 0, math.inf
        self._draft(genome.lots, genome.stops, every_day=True)
        self._run(allowance=math.inf, afresh=True)

    def offer(self, lots: Ints, stops: Ints, allowance: float = 0.0) -> bool:
        """Make this layout the current one, if it costs at most `allowance` more."""
        return self._draft(lots, stops) and self._run(allowance=allowance)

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
        """Cancel routes and batches that miss their minimum. On a large plant, moves seldom hit them."""
        while not self.valid:
            self.penalise(STRICT)
            lots, stops, trips = self.lots.copy(), self.stops.copy(), self.model.trips
            day, slot = np.nonzero(self._in_use(trips.light_loads))
            stops[day, trips.vehicle[slot], 0] = 0
            small = self._in_use(self.model.production.small_batches)[:, self.instance.recipe_of_product]
            for runs, products in zip(lots, small, strict=True):
                remove_all(runs, products)
            if not self.offer(lots, stops, math.inf):
                return

    def anneal(self, moves: int, temperature: float, route_share: float, days: range) -> None:
        lot_days, route_days = self.days_within(days)
        if len(lot_days) or len(route_days):
            share = route_share if len(lot_days) and len(route_days) else float(len(route_days) > 0)
            job = Pass(moves, temperature, share, lot_days, route_days, math.inf, work=moves * _WORK_A_MOVE)
            anneal(self._workspace, self.rng, job)

    @contextmanager
    def lots_only(self) -> Iterator[None]:
        """Within this, routes must stay as they are, and moves of lots run faster."""
        with focus_on_lots(self.model):
            yield
        self._run(allowance=math.inf, afresh=True)

    def penalise(self, severity: float) -> None:
        """Set the cost of slack to `severity` times the highest price of goods."""
        if severity != self._severity and len(self.model.slacks):
            self._set_severity(severity)
            self._run(allowance=math.inf)

    def cap_shortage_costs(self, margin: float) -> None:
        """Let a shortage cost at most `margin` more than the goods. The best layout is forgotten."""
        self.model.set_shortage_costs(
            np.minimum(self.model.shortage_cost, self.instance.products.unit_cost + margin)
        )
        self.forget_best()
        self._run(allowance=math.inf, afresh=True)

    def return_to_best(self) -> None:
        self.penalise(STRICT)
        if self.best_cost < math.inf:
            self.offer(self.layouts.lots[BEST], self.layouts.stops[BEST], math.inf)

    def forget_best(self) -> None:
        self.layouts.costs[BEST] = math.inf

    def genome(self) -> Genome:
        """The best valid layout, or else the current one at an infinite cost."""
        self.return_to_best()
        return self.snapshot()

    def snapshot(self) -> Genome:
        """The current layout; at an infinite cost if it is not valid."""
        basis = np.sort(self.model.program.rows["basic"]).astype(np.int64)
        cost = sum(self._fixed_costs()) + self.model.cost() if self.valid else math.inf
        return Genome(self.lots.copy(), self.stops.copy(), basis, cost)

    def _fixed_costs(self) -> tuple[float, float]:
        days = np.asarray(self.layouts.days)
        return float(days["lots_cost"].sum()), float(days["routes_cost"].sum())

    def _set_severity(self, severity: float) -> None:
        self._severity = severity
        self.model.slacks["penalty"] = severity * self.model.highest_price

    def _in_use(self, columns: Ints) -> np.ndarray:
        return self.model.values(columns) > self.model.tolerance

    def _draft(self, lots: Ints, stops: Ints, every_day: bool = False) -> bool:
        """Put a layout in the draft, and say whether it differs from the current one."""
        days = np.asarray(self.layouts.days)
        days["lots_edited"] = lots_edited = differing_days(lots, self.lots) | every_day
        days["routes_edited"] = routes_edited = differing_days(stops, self.stops) | every_day
        self.layouts.lots[DRAFT], self.layouts.stops[DRAFT] = lots, stops
        return bool(lots_edited.any() or routes_edited.any())

    def _run(self, allowance: float, afresh: bool = False) -> bool:
        job = Pass(0, 0.0, 0.0, self.lot_days, self.route_days, allowance, afresh)
        return anneal(self._workspace, self.rng, job) > 0


def _within(numbers: Ints, span: range) -> Ints:
    return numbers[(numbers >= span.start) & (numbers < span.stop)]
