"""How a plan fares when demand turns out otherwise, with its lots and routes fixed.

Each day a center first gets its planned goods, up to its true order less what it holds. One that takes early
deliveries is also filled up to the evening stock that the plan has for it. Goods that no planned delivery
will need then serve the rest of the orders on the routes: dearest shortage first, within each trip's capacity
and each center's freshness, and only where that costs less than the shortage. A truck leaves even below its
minimum load, the store keeps what was not ordered even above its capacity, and a center keeps what it did not
sell.

The user's prices and excess costs are charged on what happens in each sample. No further delivery takes a
constraint outside its limits. The orders themselves can, as when a key customer wants more than there is, and
a hard constraint then counts as broken.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from dairy.errors import InputError
from dairy.evaluation.costs import price
from dairy.evaluation.outcome import Outcome
from dairy.instance import Floats, Instance, Ints, fold_prices
from dairy.plan import Plan
from dairy.scenarios.sampled_rules import SampledRules
from dairy.scenarios.spare_goods import SpareGoods
from dairy.support.ranges import require_count, require_share

TAIL = 0.05


@dataclass(frozen=True, eq=False)
class Replay:
    """The cost and fill rate of a plan under each sample of demand.

    `broken` says for each sample whether it misses a hard constraint. `short` is the mean shortage of each
    order, `[days, centers, products]`, and `product_short` each sample's, `[samples, products]`.
    """

    costs: Floats
    fill_rates: Floats
    broken: np.ndarray = field(default_factory=lambda: np.zeros(1, dtype=bool))
    short: Floats = field(default_factory=lambda: np.zeros((0, 0, 0)))
    product_short: Floats = field(default_factory=lambda: np.zeros((0, 0)))

    @property
    def breach_rate(self) -> float:
        """The share of the samples that miss a hard constraint."""
        return float(self.broken.mean())

    @property
    def mean_cost(self) -> float:
        return float(self.costs.mean())

    @property
    def tail_cost(self) -> float:
        """The mean of the dearest 5% of the samples."""
        return float(self.costs[dearest(self.costs)].mean())

    def cost_at(self, risk: float) -> float:
        """From the mean cost, at a risk of 0, to the tail cost, at 1."""
        return (1 - risk) * self.mean_cost + risk * self.tail_cost

    @property
    def fill_rate(self) -> float:
        return float(self.fill_rates.mean())


def dearest(costs: Floats) -> Ints:
    """The indices of the dearest 5% of the samples."""
    return np.argsort(costs)[-math.ceil(TAIL * len(costs)) :]


def sample_demands(instance: Instance, samples: int = 500, spread: float = 0.3, seed: int = 0) -> Floats:
    """`[samples, days, centers, products]`: each order times a triangular draw from `1 ± spread`.

    Half of a deviation is shared by all orders of its day, or they would cancel out at the plant.
    """
    require_count("samples", samples)
    require_share("spread", spread)
    rng, demand = np.random.default_rng(seed), instance.centers.demand
    of_day = rng.uniform(-1, 1, (samples, instance.days, 1, 1))
    demands = rng.uniform(-1, 1, (samples, *demand.shape))
    for sample, shared in zip(demands, of_day, strict=True):  # One at a time, to hold only one large array.
        sample[:] = demand * (1 + spread * (shared + sample) / 2)
    return demands


def replay(instance: Instance, plan: Plan, demands: Floats) -> Replay:
    """Run a plan against other orders than it was made for.

    Args:
        instance: The problem. Its orders may differ from the plan's, too.
        plan: A plan whose names and days the instance has.
        demands: `[samples, days, centers, products]`, the true orders.

    Returns:
        The cost and fill rate under each sample.

    Raises:
        InputError: If `demands` has another shape.
    """
    instance = fold_prices(instance)
    centers = instance.centers
    if demands.shape[1:] != centers.demand.shape:
        raise InputError(f"demands: expected samples of shape {centers.demand.shape}, not {demands.shape}")
    outcome = Outcome(instance, plan)
    rules = SampledRules(outcome, len(demands))
    spare, planned = SpareGoods(outcome, len(demands), rules), price(outcome)
    costs = np.full(len(demands), planned.total - planned.shortage - planned.center_holding - planned.safety)
    missed, held = np.zeros(len(demands)), centers.opening_stock
    mean_short, product_short = np.zeros(demands.shape[1:]), np.zeros((len(demands), demands.shape[3]))
    for day in range(instance.days):
        orders = demands[:, day]
        kept_ahead = outcome.center_stock.held[day] * (centers.early_days > 0)[:, None]
        received = np.minimum(outcome.delivered[day], np.maximum(orders + kept_ahead - held, 0))
        spare.release(day, outcome.delivered[day] - received)
        balance = held + received - orders
        held, short = np.maximum(balance, 0), np.maximum(-balance, 0)
        rules.add_at_centers("delivered", day, received - outcome.delivered[day])
        rules.add_at_centers("short", day, short - outcome.unmet[day])
        visits, room, haul_saved = _load_trips(outcome, day, received, rules)
        costs += _top_up(instance, day, visits, room, short, spare, rules) - haul_saved
        costs += (short * centers.shortage_cost + held * centers.holding_cost).sum(axis=(1, 2))
        missed += short.sum(axis=(1, 2))
        mean_short[day] = short.mean(axis=0)
        product_short += short.sum(axis=1)
    ordered = demands.sum(axis=(1, 2, 3))
    costs += spare.more_storage + spare.safety_cost() + rules.more_cost()
    fill_rates = 1 - missed / np.where(ordered > 0, ordered, 1)
    return Replay(costs, fill_rates, rules.broken(), mean_short, product_short)


class _Visit(NamedTuple):
    trip: int
    center: int
    haul: float
    effect: Floats  # of hauling a unit of load, on the user's expressions


def _load_trips(
    outcome: Outcome, day: int, received: Floats, rules: SampledRules
) -> tuple[list[_Visit], list[Floats], Floats]:
    """Deal `received`, `[samples, centers, products]`, to a day's visits in the plan's order, and use it up.

    Returns:
        The visits; for each trip and sample, the room left; and for each sample, the haul cost that is saved.
    """
    instance, position = outcome.instance, outcome.instance.position
    load, visits, room, saved = instance.products.load_per_unit, [], [], np.zeros(len(received))
    for trip, route in enumerate(route for route in outcome.plan.routes if route.day == day + 1):
        vehicle = position["vehicles"][route.vehicle]
        centers = [position["centers"][stop.center] for stop in route.stops]
        free = np.full(len(received), instance.vehicles.max_load[vehicle])
        places = np.add([-1, *centers], 1)
        hauls, reached = (
            instance.trip_prices(vehicle, centers)[1],
            instance.roads.km[places[:-1], places[1:]].cumsum(),
        )
        for stop, center, haul, km in zip(route.stops, centers, hauls, reached, strict=True):
            planned = np.array([stop.deliveries.get(product, 0.0) for product in instance.products.name])
            left_here = np.minimum(planned, received[:, center])
            received[:, center] -= left_here
            free -= left_here @ load
            saved += haul * ((planned - left_here) @ load)
            visits.append(_Visit(trip, center, haul, rules.of_haul(day, vehicle, km)))
            rules.add(visits[-1].effect, (left_here - planned) @ load)
        room.append(np.maximum(free, 0))
    return visits, room, saved


def _top_up(
    instance: Instance,
    day: int,
    visits: list[_Visit],
    room: list[Floats],
    short: Floats,
    spare: SpareGoods,
    rules: SampledRules,
) -> Floats:
    """Lower `short`, `[samples, centers, products]`, with spare goods, and return the cost of their haul."""
    load, cost = instance.products.load_per_unit, np.zeros(len(short))
    centers, hauls = [visit.center for visit in visits], [visit.haul for visit in visits]
    gain = instance.centers.shortage_cost[centers] - np.outer(hauls, load)
    worthwhile = np.argwhere((gain > 0) & (short.max(axis=0)[centers] > 0)).tolist()
    for at, product in sorted(worthwhile, key=lambda cell: (-gain[*cell], centers[cell[0]])):
        trip, center, haul, effect = visits[at]
        wanted = np.minimum(short[:, center, product], room[trip] / load[product])
        delivery = rules.of_filling(day, center, product) + effect * load[product]
        taken = spare.take(day, center, product, wanted, gain[at, product], delivery)
        short[:, center, product] -= taken
        room[trip] -= taken * load[product]
        cost += taken * load[product] * haul
    return cost
