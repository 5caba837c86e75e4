"""One layout at a time, under the kernels' hands: load it, try changes, anneal it, take the best out."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from dairy import Instance, Plan
from dairy.evaluation.assemble import assemble_plan
from dairy.instance import Floats, Ints
from evo.memetic.data.genome import Genome
from evo.memetic.data.layouts import BEST, CURRENT, DRAFT, empty_layouts
from evo.memetic.data.sequences import as_lists, occupied, remove_all
from evo.memetic.quantities.column_fixing import focus_on_lots
from evo.memetic.quantities.model import Model
from evo.memetic.search.annealing import Bench, Pass, anneal

STRICT = 1e4
"""The severity at which no excuse is used that can be avoided."""
_WORK_A_MOVE = 3000.0
"""About 0.1 ms. Where moves cost more on average, fewer are made, so that annealing gets to cool."""
_MANY_DELIVERIES = 20_000


class Workbench:
    def __init__(self, instance: Instance, rng: np.random.Generator) -> None:
        self.instance, self.rng = instance, rng
        self.model = model = Model(instance)
        self.layouts = empty_layouts(instance)
        self._bench = Bench(
            model.plant, model.fleet, model.dispatch, model.program, self.layouts, model.excuses
        )
        self.lot_days = np.flatnonzero((model.plant.lots.most >= 0).any(axis=(1, 2)))
        self.route_days = np.flatnonzero(instance.centers.demand.any(axis=(1, 2)))
        self.idle = Genome(self.lots.copy(), self.stops.copy(), np.arange(len(model.program.rows)))
        self._unopened = np.asarray(model.program.variables).copy()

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
        return not self._in_use(self.model.excuses.column).any()

    @property
    def crowded(self) -> bool:
        """Whether so many orders are served that a move which shifts their prices takes milliseconds."""
        return bool(np.count_nonzero(self.deliveries()) > _MANY_DELIVERIES)

    def values(self, columns: Ints) -> Floats:
        return self.model.program.variables.value[columns]

    def days_within(self, days: range) -> tuple[Ints, Ints]:
        """Those of `days` on which lots can run, and the days with orders that they or their lots concern."""
        served = range(days.start, days.stop + self.instance.cooling_days)
        return _within(self.lot_days, days), _within(self.route_days, served)

    def fill_rate(self) -> float:
        return 1 - self.values(self.model.shortages).sum() / max(self.instance.centers.demand.sum(), 1e-12)

    def stake(self) -> float:
        """What one lot or stop costs on average, apart from the goods: the unit of temperature."""
        model, days = self.model, self.layouts.days
        decisions = self.lots[:, :, 0].sum() + self.stops[:, :, 0].sum()
        variables = model.program.variables
        moved = np.concatenate([model.shipments, model.drops.ravel()])
        cost = days.lots_cost.sum() + days.routes_cost.sum() + variables.cost[moved] @ variables.value[moved]
        return (
            float(cost / decisions) if cost > 0 and decisions else model.typical_order * model.highest_price
        )

    def load(self, genome: Genome) -> None:
        """Start from `genome`. Nothing of earlier work remains, so that a resumed search repeats exactly."""
        layouts, variables = self.layouts, self.model.program.variables
        np.copyto(np.asarray(variables), self._unopened)
        # Any row marks a variable as basic. A basis is only a hint: one that does not fit is dropped.
        variables.row[genome.basis[genome.basis < len(variables)]] = 0
        self.model.excuses.penalty = STRICT * self.model.highest_price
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
        for day in np.flatnonzero(_differing_days(lots, self.lots)):
            for line in range(-1, lots.shape[1]):
                draft = self.lots.copy()
                draft[day, line] = lots[day, line]
                draft[day, :, 0] *= line >= 0  # first clear the day
                self.offer(draft, self.stops, math.inf)

    def cancel_undersized(self) -> None:
        """Cancel routes and batches that miss their minimum. On a large plant, moves seldom hit them."""
        while not self.valid:
            self.penalise(STRICT)
            lots, stops = self.lots.copy(), self.stops.copy()
            stops[self._in_use(self.model.light_loads), 0] = 0
            small = self._in_use(self.model.small_batches)[:, self.instance.recipe_of_product]
            for runs, products in zip(lots, small, strict=True):
                remove_all(runs, products)
            if not self.offer(lots, stops, math.inf):
                return

    def anneal(self, moves: int, temperature: float, route_share: float, days: range) -> None:
        lot_days, route_days = self.days_within(days)
        if len(lot_days) or len(route_days):
            share = route_share if len(lot_days) and len(route_days) else float(len(route_days) > 0)
            job = Pass(moves, temperature, share, lot_days, route_days, math.inf, work=moves * _WORK_A_MOVE)
            anneal(self._bench, self.rng, job)

    @contextmanager
    def lots_only(self) -> Iterator[None]:
        """Within this, routes must stay as they are, and moves of lots run faster."""
        with focus_on_lots(self.model):
            yield
        self._run(allowance=math.inf, afresh=True)

    def penalise(self, severity: float) -> None:
        """Price the excuses at `severity` times the highest price of goods."""
        if self.model.excuses.penalty[0] != severity * self.model.highest_price:
            self.model.excuses.penalty = severity * self.model.highest_price
            self._run(allowance=math.inf)

    def return_to_best(self) -> None:
        self.penalise(STRICT)
        if self.best_cost < math.inf:
            self.offer(self.layouts.lots[BEST], self.layouts.stops[BEST], math.inf)

    def forget_best(self) -> None:
        self.layouts.costs[BEST] = math.inf

    def genome(self) -> Genome:
        """The best valid layout, or else the current one at an infinite cost."""
        self.return_to_best()
        basis = np.sort(self.model.program.rows.basic).astype(np.int64)
        return Genome(self.lots.copy(), self.stops.copy(), basis, self.cost if self.valid else math.inf)

    def deliveries(self) -> Floats:
        """`[days, centers, products]`"""
        return np.maximum(self.instance.centers.demand - self.values(self.model.shortages), 0)

    def plan_of(self, genome: Genome) -> Plan:
        self.load(genome)
        return self.plan()

    def plan(self) -> Plan:
        """The current layout with its quantities, checked."""
        model = self.model
        sizes = self.values(model.lots).sum(axis=3)
        source, product, day = model.shipping.T
        return assemble_plan(
            self.instance,
            [
                (day, line, product, sizes[day, line, product])
                for day, runs in enumerate(as_lists(self.lots))
                for line, run in enumerate(runs)
                for product in run
            ],
            [
                (day, vehicle, [place - 1 for place in route])
                for day, routes in enumerate(as_lists(self.stops))
                for vehicle, route in enumerate(routes)
                if route
            ],
            self.deliveries(),
            zip(day, product, model.sources.made[source], self.values(model.shipments), strict=True),
        )

    def _in_use(self, columns: Ints) -> np.ndarray:
        return self.values(columns) > self.model.program.state[0].primal_tolerance

    def _draft(self, lots: Ints, stops: Ints, every_day: bool = False) -> bool:
        """Put a layout in the draft, and say whether it differs from the current one."""
        days = self.layouts.days
        days.lots_edited = _differing_days(lots, self.lots) | every_day
        days.routes_edited = _differing_days(stops, self.stops) | every_day
        self.layouts.lots[DRAFT], self.layouts.stops[DRAFT] = lots, stops
        return bool(days.lots_edited.any() or days.routes_edited.any())

    def _run(self, allowance: float, afresh: bool = False) -> bool:
        job = Pass(0, 0.0, 0.0, self.lot_days, self.route_days, allowance, afresh)
        return anneal(self._bench, self.rng, job) > 0


def _within(numbers: Ints, span: range) -> Ints:
    return numbers[(numbers >= span.start) & (numbers < span.stop)]


def _differing_days(one: Ints, other: Ints) -> np.ndarray:
    differs = one != other
    return differs[:, :, 0].any(axis=1) | (differs[:, :, 1:] & occupied(one)).any(axis=(1, 2))
