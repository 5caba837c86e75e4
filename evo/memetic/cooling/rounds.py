"""Take a cooling further: in each round the router anneals for the lots, and then the lots for the routes."""

import math
import time
from typing import NamedTuple

import numpy as np

from dairy.instance import Floats
from evo.memetic.cooling.chain import Chain
from evo.memetic.data.context import SECONDS_A_MOVE
from evo.memetic.data.genome import Genome
from evo.memetic.data.visits import Routes
from evo.memetic.quantities.order_book import OrderBook, follow_stock
from evo.memetic.search.annealer import STRICT
from evo.memetic.search.multipliers import Multipliers
from evo.memetic.search.pooled_state import PooledState
from evo.memetic.search.router import Router, geometric

_TRUE_PRICES = 0.85
"""The phase from which a shortage costs what it does."""
_STRETCHED = 0.6
"""A cooling that needs this share of its time takes all of it, as a second would be too short to win."""
_LOT_STEPS = 4
_MOST_SHORT_STEPS = 3
_ROUNDS_TO_ADAPT = 4
"""Multipliers need this many times the usual rounds."""
_ROUND_MOVES = 100
"""What the work between the kernels counts for."""

Pool = dict[tuple[int, ...], None]


class Round(NamedTuple):
    route_moves: int
    lot_moves: int
    phase: float
    """At its end."""


class Cooler:
    """Each worker has one."""

    def __init__(self, plant: PooledState, router: Router) -> None:
        self.plant, self.router, self.context = plant, router, plant.context
        settings, (_, centers, products) = self.context.settings, plant.instance.centers.demand.shape
        self.parameters, self.horizon = settings.cooling, range(plant.instance.days)
        self.full_moves = np.array(
            [
                self.parameters.route_moves * settings.rerouting * len(self.context.route_days) * centers**2,
                self.parameters.lot_moves * settings.effort * len(plant.lot_days) * products,
            ]
        )
        """Of routes and of lots, in one cooling."""
        self._annealed, self._overhead = 0.0, _ROUND_MOVES * SECONDS_A_MOVE
        """The seconds of a round within the kernels' moves, and outside them."""
        self._paces = np.array([SECONDS_A_MOVE * (1 + 2 * router.reschedules) / 2, SECONDS_A_MOVE])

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
        while True:
            begun, self._annealed = time.monotonic(), 0.0
            this = self._next_round(chain, seconds, seconds_left - (context.work() - started))
            chain = self._anneal_lots(self._anneal_routes(chain, book, this, pool), this)._replace(
                phase=this.phase
            )
            if chain.multipliers.steps.any():
                chain = chain._replace(
                    multipliers=chain.multipliers.adapted(
                        context.rules, plant.row_values(), plant.routes_cost()
                    )
                )
            context.moves += _ROUND_MOVES
            if context.by_clock:
                self._overhead = (self._overhead + time.monotonic() - begun - self._annealed) / 2
            if (
                chain.phase >= 1
                or context.work() - started > max(0.7 * seconds, 4 * self._overhead)
                or context.budget.expired()
            ):
                break
        chain = chain._replace(basis=plant.model.basis())
        plant.set_routes(chain.routes, book)
        plant.solve_afresh()
        return chain, plant.genome(book)

    def _next_round(self, chain: Chain, seconds: float, seconds_left: float) -> Round:
        """If time is short, routes and lots share it in the ratio of their costs."""
        plant, rest, seconds_left = self.plant, 1 - chain.phase, max(seconds_left, 0.2 * seconds)
        least_rounds = self.parameters.least_rounds * bool(self.full_moves.all())
        if chain.multipliers.steps.any():
            least_rounds = _ROUNDS_TO_ADAPT * self.parameters.least_rounds
        seconds = max(seconds, 8 * self._overhead)
        rounds = max(min(rest * least_rounds, seconds_left / (4 * self._overhead)), 1)
        needs = rest * chain.effort * self.full_moves * self._paces * [1, 0.1 if chain.holds_lots else 1]
        seconds_left = max(
            seconds_left - self._overhead * max(rounds, min(needs.sum(), seconds_left) / seconds),
            seconds_left / 2,
        )
        if needs.sum() > _STRETCHED * seconds_left and chain.effort == 1:
            needs *= max(seconds_left / needs.sum(), 1)
        if needs.sum() > seconds_left:
            routes_cost, lots_cost = (
                plant.routes_cost(),
                plant.temperature_scale() * plant.lots[:, :, 0].sum(),
            )
            share = np.clip(
                routes_cost / ((routes_cost + self.parameters.lots_weight * lots_cost) or 1.0), 0.2, 0.8
            )
            needs = np.minimum(
                needs, np.maximum(seconds_left * np.array([share, 1 - share]), seconds_left - needs[::-1])
            )
        rounds = max(needs.sum() / seconds, rounds)
        rounds = round(rounds) if rounds < 2 else rounds
        route_moves, lot_moves = np.ceil(needs / self._paces / rounds).astype(int).tolist()
        return Round(route_moves, lot_moves, 1.0 if rounds == 1 else chain.phase + rest / rounds)

    def _anneal_routes(self, chain: Chain, book: OrderBook, this: Round, pool: Pool | None) -> Chain:
        if not this.route_moves:
            return chain
        plant, router, seconds = self.plant, self.router, self.router.seconds
        self.context.multipliers = chain.multipliers.values
        held = (
            follow_stock(plant.instance, plant.model.supplied(plant.goods))[0].sum(axis=1)
            if router.reschedules
            else None
        )
        router.load(chain.routes, book, plant.model, held)
        temperature = geometric(self.parameters.routes_hot, self.parameters.routes_cold)
        routes = router.anneal(
            self.context.route_days,
            this.route_moves,
            lambda share: temperature(chain.phase + share * (this.phase - chain.phase)),
            chain.penalties,
            wanders=True,
            passed=pool,
        )
        plant.set_routes(routes, book, chain.multipliers.values)
        plant.solve_afresh()
        self._note_pace(0, router.seconds - seconds, this.route_moves)
        return chain._replace(routes=routes, penalties=router.penalties)

    def _anneal_lots(self, chain: Chain, this: Round) -> Chain:
        """The program is left with the chain's `lots`."""
        if not this.lot_moves or (chain.holds_lots and this.phase < 0.5):
            return chain
        plant, seconds = self.plant, self.plant.seconds
        temperature = geometric(self.parameters.lots_hot, self.parameters.lots_cold)
        scale = plant.temperature_scale()
        phases = np.linspace(
            chain.phase, this.phase, max(_LOT_STEPS, this.lot_moves // plant.moves_between_looks)
        )
        temperatures = np.array(list(map(temperature, phases))) * (0.0 if chain.holds_lots else scale)
        chain = self.anneal_lots(
            chain, temperatures, this.lot_moves, scale, is_last=this.phase > _TRUE_PRICES
        )
        self._note_pace(1, plant.seconds - seconds, this.lot_moves)
        return chain

    def anneal_lots(
        self, chain: Chain, temperatures: Floats, moves: int, scale: float, is_last: bool
    ) -> Chain:
        """From the chain's `lots` in the program to its new ones. The `last` rounds have true prices."""
        plant, lots, prices = self.plant, chain.lots, chain.prices
        allowed = plant.model.lost() * (1 + 1e-9) + 1e-6 * scale if plant.valid else math.inf
        setup_cost = scale / plant.lot_size()
        if is_last:
            prices = prices._replace(shortage=math.inf)
        prices.apply(plant, setup_cost)
        if not is_last:
            plant.offer(chain.trial_lots, plant.stops, math.inf)
        for temperature in temperatures:
            plant.anneal(math.ceil(moves / len(temperatures)), temperature, 0.0, self.horizon)
            is_soft = prices.shortage * setup_cost < plant.model.highest_price
            is_short = plant.model.lost() > allowed
            if plant.valid and not (is_short and is_soft):
                lots = plant.lots.copy()
            if self.context.budget.expired():
                break
            prices = prices.adapted(plant.valid, is_short, self.context.settings.annealing.slack_growth)
            prices.apply(plant, setup_cost)
            # A shortage that a higher price has not ended may take several moves at once, so start again.
            if (
                is_soft
                and is_short
                and (
                    prices.short_steps >= _MOST_SHORT_STEPS
                    or prices.shortage * setup_cost >= plant.model.highest_price
                )
            ):
                plant.offer(lots, plant.stops, math.inf)
                prices = prices._replace(short_steps=0)
        trial_lots = plant.lots.copy()
        if is_last and plant.best_cost < math.inf:
            plant.return_to_best()
            lots = plant.lots.copy()
        if prices.shortage < math.inf:
            plant.cap_shortage_costs(math.inf)
        plant.penalise(STRICT)
        plant.offer(lots, plant.stops, math.inf)
        return chain._replace(lots=plant.lots.copy(), trial_lots=trial_lots, prices=prices)

    def _note_pace(self, part: int, seconds: float, moves: int) -> None:
        self._annealed += seconds
        if self.context.by_clock and seconds:
            self._paces[part] = math.sqrt(self._paces[part] * seconds / moves)
