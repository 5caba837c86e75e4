"""Take a cooling further: in each round the router anneals for the lots, and then the lots for the routes."""

import math
import time

import numpy as np

from dairy.instance import Floats
from evo.memetic.cooling.borrowing import borrowed
from evo.memetic.cooling.chain import Chain
from evo.memetic.cooling.pacing import Pacer, Round
from evo.memetic.data.genome import Genome
from evo.memetic.data.visits import Routes, Visits
from evo.memetic.quantities.order_book import OrderBook, follow_stock
from evo.memetic.search.annealer import STRICT
from evo.memetic.search.multipliers import Multipliers
from evo.memetic.search.pooled_state import PooledState
from evo.memetic.search.router import Router, geometric

_LAST_ROUNDS = 0.85
"""The phase from which each round ends with its best lots."""
_LOT_STEPS = 4
_COLDER = 0.3
"""Lots that get only a share of their moves begin colder by this power of it, so that they can settle."""

Pool = dict[tuple[int, ...], None]


class Cooler:
    """Each worker has one."""

    def __init__(self, plant: PooledState, router: Router) -> None:
        self.plant, self.router, self.context = plant, router, plant.context
        self.parameters, self.horizon = self.context.settings.cooling, range(plant.instance.days)
        self._pacer = Pacer(self.context, len(plant.lot_days), router.reschedules)
        days_are_apart = len(self.context.route_days) > 1 and not router.reschedules
        self._borrows = self.context.settings.steps.borrowing and days_are_apart

    def start(self, genome: Genome, effort: float, until: float, holds_lots: bool = False) -> Chain:
        """A hot chain. Where less than half of a product's orders are supplied, it plans for that share."""
        assert genome.quantities
        plant, context, model = self.plant, self.context, self.plant.model
        routes, multipliers = Routes(genome.stops, genome.quantities.loads), Multipliers.first(context)
        plant.set_routes(routes, self.router.all_orders, multipliers.values)
        plant.load(genome.lots)
        offered, supplied = plant.goods.sum(axis=1), model.supplied(plant.goods).sum(axis=1)
        share = np.divide(supplied, offered, out=np.ones(offered.shape), where=offered > 0)
        supplied = np.where((share < 0.5) & (2 * supplied.sum(axis=0) < offered.sum(axis=0)), share, 1.0)
        if context.multipliers is not None:
            multipliers = multipliers._replace(values=context.multipliers)
        return Chain(
            genome.lots, genome.lots, routes, model.basis(), supplied, multipliers, effort, until, holds_lots
        )

    def book(self, supplied: Floats) -> OrderBook:
        if (supplied == 1).all():
            return self.router.all_orders
        return self.router.book(self.plant.instance.net_demand * supplied[:, None])

    def advance(
        self, chain: Chain, seconds: float, seconds_left: float, pool: Pool | None = None
    ) -> tuple[Chain, Genome]:
        """The chain after about so many of the seconds that it has left, and where it stands as a genome."""
        plant, context, book = self.plant, self.context, self.book(chain.supplied)
        started = context.work()
        plant.set_routes(chain.routes, book, chain.multipliers.values)
        plant.load(chain.lots, chain.basis)
        is_over = False
        while not is_over:
            chain = self._round(chain, book, seconds, seconds_left - (context.work() - started), pool)
            has_had_its_turn = context.work() - started > max(0.7 * seconds, 4 * self._pacer.overhead)
            is_over = chain.phase >= 1 or has_had_its_turn or context.expired()
        chain = chain._replace(basis=plant.model.basis())
        visits = Visits(context.fleet, chain.routes.stops)
        is_late = self.router.late[visits.day, visits.vehicle][visits.first]
        plant.set_routes(visits.without(is_late, chain.routes.loads), book)
        plant.solve_afresh()
        return chain, plant.genome(book)

    def _round(
        self, chain: Chain, book: OrderBook, seconds: float, seconds_left: float, pool: Pool | None
    ) -> Chain:
        plant, router, started = self.plant, self.router, time.monotonic()
        self.context.multipliers = chain.multipliers.values
        router.seconds, plant.seconds, router.late[:] = 0.0, 0.0, False
        routes_cost, lots_cost = plant.routes_cost(), plant.temperature_scale() * plant.lots[:, :, 0].sum()
        chain = chain._replace(routes_share=float(routes_cost / (routes_cost + lots_cost or 1.0)))
        this = self._pacer.next_round(chain, seconds, seconds_left)
        if this.route_moves:
            chain = self._anneal_routes(chain, book, this, pool)
        if this.lot_moves and not (chain.holds_lots and this.phase < 0.5):
            chain = self._anneal_lots(chain, this)
        multipliers = chain.multipliers
        if multipliers.steps.any():
            rows = self.context.rules, plant.row_values(), routes_cost
            multipliers = multipliers.adapted(*rows, this.phase)
            multipliers = multipliers.for_next_cooling(*rows) if this.phase >= 1 else multipliers
        self._pacer.note(this, (router.seconds, plant.seconds), time.monotonic() - started)
        return chain._replace(phase=this.phase, multipliers=multipliers)

    def _anneal_routes(self, chain: Chain, book: OrderBook, this: Round, pool: Pool | None) -> Chain:
        plant, router, held = self.plant, self.router, None
        if router.reschedules:
            held = follow_stock(plant.instance, plant.model.supplied(plant.goods))[0].sum(axis=1)
        router.load(chain.routes, book, plant.model, held)
        temperature = geometric(self.parameters.routes_hot, self.parameters.routes_cold)
        cooling = geometric(temperature(chain.phase), temperature(this.phase))
        routes = router.anneal(
            self.context.route_days, this.route_moves, cooling, chain.penalties, wanders=True, passed=pool
        )
        chain = chain._replace(routes=routes, penalties=router.penalties)
        if self._borrows and temperature(this.phase) < self.parameters.borrows_below:
            started = time.monotonic()
            routes, gain = borrowed(router, routes, book, round(self.parameters.borrowing * this.route_moves))
            self.context.count("borrowing", gain, time.monotonic() - started)
        plant.set_routes(routes, book, chain.multipliers.values)
        plant.solve_afresh()
        return chain._replace(routes=routes)

    def _anneal_lots(self, chain: Chain, this: Round) -> Chain:
        """The program is left with the chain's new `lots`."""
        plant, lots, penalty = self.plant, chain.lots, chain.slack_penalty
        scale, is_last = plant.temperature_scale(), this.phase > _LAST_ROUNDS
        margin = plant.screening(plant.goods.sum(axis=1), plant.model.supplied_share(), scale)
        # A line's day is saved only with its last lot, so the first temperature allows for its cost.
        hot = self.parameters.lots_hot * (1 + plant.line_cost() / scale) * this.lots_effort**_COLDER
        temperature = geometric(max(hot, self.parameters.lots_cold), self.parameters.lots_cold)
        steps = max(_LOT_STEPS, this.lot_moves // plant.moves_between_looks)
        plant.penalise(penalty)
        if not is_last:
            plant.offer(chain.trial_lots, plant.stops, math.inf)
        for phase in np.linspace(chain.phase, this.phase, steps):
            heat = 0.0 if chain.holds_lots else scale * temperature(phase)
            plant.anneal(math.ceil(this.lot_moves / steps), heat, 0.0, self.horizon, margin)
            lots = plant.lots.copy() if plant.valid else lots
            if self.context.expired():
                break
            penalty = plant.adapted(penalty, self.context.settings.annealing.slack_growth)
            plant.penalise(penalty)
        trial_lots = plant.lots.copy()
        if is_last and plant.best_cost < math.inf:
            plant.return_to_best()
        else:
            plant.penalise(STRICT)
            plant.offer(lots, plant.stops, math.inf)
        return chain._replace(lots=plant.lots.copy(), trial_lots=trial_lots, slack_penalty=penalty)
